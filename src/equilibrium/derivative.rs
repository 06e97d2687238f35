//! Total derivatives in the leader's strategy, through the followers' equilibrium.

use serde::Serialize;

use super::kkt::{ActiveSet, Kkt};
use crate::game::{Game, KktSystem, Layout, Linearised, Outcome, Row, Unknown};
use crate::vector::{all_finite, unit_vector};
use crate::{Error, Result};

/// The most entries that the full dx/dπ may have.
const MAX_SENSITIVITY_ENTRIES: usize = 20_000_000;
/// The most unknowns of a KKT system that is written out.
const MAX_UNKNOWNS: usize = 1000;

/// The total derivatives of the leader's objective and constraints.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Gradient {
    /// df/dπ.
    pub objective: Vec<f64>,
    /// The part of it with the followers held still: ∂f/∂π.
    pub direct: Vec<f64>,
    /// The part through the followers: ∂f/∂x · dx/dπ.
    pub indirect: Vec<f64>,
    /// dg/dπ, one row per constraint.
    pub constraints: Vec<Vec<f64>>,
    /// Whether the KKT matrix was singular, so that these are minimum-norm least-squares values.
    pub singular: bool,
}

/// How the equilibrium moves with the strategy.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Sensitivity {
    /// dx/dπ: one row for each entry of the flat profile.
    pub rows: Vec<Vec<f64>>,
    /// Whether the KKT matrix was singular, so that these are minimum-norm least-squares values.
    pub singular: bool,
}

/// An equilibrium with its KKT matrix factorised. Each derivative then costs one adjoint solve.
pub struct Derivative<'a> {
    game: &'a dyn Game,
    strategy: &'a [f64],
    profile: &'a [f64],
    conditions: Conditions<'a>,
}

/// Not one trait object, since that would hold the borrows until a derivative is dropped.
enum Conditions<'a> {
    OnPolytopes(Box<OnPolytopes<'a>>),
    Own(Box<dyn Linearised>),
}

impl Conditions<'_> {
    fn linearised(&self) -> &dyn Linearised {
        match self {
            Self::OnPolytopes(conditions) => &**conditions,
            Self::Own(conditions) => &**conditions,
        }
    }
}

impl<'a> Derivative<'a> {
    /// Linearises the followers' KKT conditions at a flat `profile`, which must be an equilibrium.
    pub fn at(game: &'a dyn Game, strategy: &'a [f64], profile: &'a [f64]) -> Self {
        let own = game.followers().linearise(strategy, profile);
        let conditions = own
            .map_or_else(|| Conditions::OnPolytopes(OnPolytopes::at(game, strategy, profile).into()), Conditions::Own);
        Self { game, strategy, profile, conditions }
    }

    /// Whether the KKT matrix is singular.
    pub fn is_singular(&self) -> bool {
        self.conditions.linearised().is_singular()
    }

    /// The derivatives of the objective and of every constraint. They are 0 in a whole number.
    pub fn gradient(&self) -> Result<Gradient> {
        let constraints = (0..self.game.layout().constraints()).map(|c| self.of(Some(c))).collect::<Result<_>>()?;
        let layout = self.game.layout();
        let typed = |term: Vec<f64>| finite(term.into_iter().map(|slope| layout.as_typed(slope)).collect());
        let (direct, indirect) = self.terms(&Outcome::picking(layout, None))?;
        let (direct, indirect) = (typed(direct)?, typed(indirect)?);
        let objective = direct.iter().zip(&indirect).map(|(direct, indirect)| direct + indirect).collect();
        Ok(Gradient { objective, direct, indirect, constraints, singular: self.is_singular() })
    }

    /// The system that gives dx/dπ.
    pub fn kkt(&self) -> Result<KktSystem> {
        let conditions = self.conditions.linearised();
        let unknowns = conditions.unknowns(self.game.layout());
        let size = unknowns.len();
        if size > MAX_UNKNOWNS || size * self.strategy.len() > MAX_SENSITIVITY_ENTRIES {
            return Err(Error::plain(format!(
                "the KKT system is past the limit of {MAX_UNKNOWNS} unknowns and {MAX_SENSITIVITY_ENTRIES} entries"
            )));
        }
        let (mut matrix, mut right) = (vec![vec![0.0; size]; size], vec![vec![0.0; self.strategy.len()]; size]);
        conditions.write_out(&mut matrix, &mut right).ok_or_else(undefined)?;
        for row in &mut right {
            row.iter_mut().for_each(|slope| *slope = 0.0 - *slope);
            self.game.layout().whole.iter().for_each(|&k| row[k] = 0.0);
        }
        let is_finite = matrix.iter().chain(&right).all(|row| all_finite(row));
        is_finite.then_some(KktSystem { matrix, right, unknowns }).ok_or_else(undefined)
    }

    /// The full dx/dπ.
    pub fn sensitivity(&self) -> Result<Sensitivity> {
        if self.profile.len().saturating_mul(self.strategy.len()) > MAX_SENSITIVITY_ENTRIES {
            return Err(Error::plain(format!("dx/dπ would pass the limit of {MAX_SENSITIVITY_ENTRIES} entries")));
        }
        let rows = (0..self.profile.len()).map(|k| {
            let mut row = vec![0.0; self.strategy.len()];
            self.pull_back(&unit_vector(self.profile.len(), k), &mut row)?;
            finite(row)
        });
        Ok(Sensitivity { rows: rows.collect::<Result<_>>()?, singular: self.is_singular() })
    }

    /// The derivative of one constraint, or of the objective for `None`.
    pub(crate) fn of(&self, constraint: Option<usize>) -> Result<Vec<f64>> {
        self.of_sum(&Outcome::picking(self.game.layout(), constraint))
    }

    /// The derivative of a weighted sum of the objective and the constraints.
    pub(crate) fn of_sum(&self, weights: &Outcome) -> Result<Vec<f64>> {
        let mut gradient = vec![0.0; self.strategy.len()];
        self.add_weighted(weights, &mut gradient)?;
        finite(gradient)
    }

    /// Adds that derivative to `gradient`, even where it is infinite.
    pub(crate) fn add_weighted(&self, weights: &Outcome, gradient: &mut [f64]) -> Result<()> {
        let mut by_profile = vec![0.0; self.profile.len()];
        self.game.outcome_gradient(self.strategy, self.profile, weights, gradient, &mut by_profile);
        self.pull_back(&by_profile, gradient)
    }

    /// That derivative's direct part, and its part through the followers.
    pub(crate) fn terms(&self, weights: &Outcome) -> Result<(Vec<f64>, Vec<f64>)> {
        let (direct, by_profile) = partial_derivatives(self.game, self.strategy, self.profile, weights);
        let mut indirect = vec![0.0; direct.len()];
        self.pull_back(&by_profile, &mut indirect)?;
        Ok((direct, indirect))
    }

    fn pull_back(&self, by_profile: &[f64], gradient: &mut [f64]) -> Result<()> {
        self.conditions.linearised().pull_back(by_profile, gradient).ok_or_else(undefined)?;
        self.game.layout().whole.iter().for_each(|&k| gradient[k] = 0.0);
        Ok(())
    }
}

/// Of a weighted sum of the objective and the constraints: in the strategy, and in the profile.
pub(crate) fn partial_derivatives(
    game: &dyn Game,
    strategy: &[f64],
    profile: &[f64],
    weights: &Outcome,
) -> (Vec<f64>, Vec<f64>) {
    let (mut by_strategy, mut by_profile) = (vec![0.0; strategy.len()], vec![0.0; profile.len()]);
    game.outcome_gradient(strategy, profile, weights, &mut by_strategy, &mut by_profile);
    game.layout().whole.iter().for_each(|&k| by_strategy[k] = 0.0);
    (by_strategy, by_profile)
}

/// The conditions of followers who each choose from a polytope of their own.
struct OnPolytopes<'a> {
    game: &'a dyn Game,
    strategy: &'a [f64],
    profile: &'a [f64],
    active: ActiveSet,
    kkt: Kkt,
    /// Empty unless the followers' spaces move with the strategy. `None` if they could not be found.
    multipliers: Option<Vec<f64>>,
}

impl<'a> OnPolytopes<'a> {
    fn at(game: &'a dyn Game, strategy: &'a [f64], profile: &'a [f64]) -> Self {
        let active = ActiveSet::at(game, strategy, profile);
        let kkt = Kkt::new(game, game.field_jacobian(strategy, profile), &active);
        let multipliers = if game.spaces_move() {
            active.multipliers(game, &game.field(strategy, profile))
        } else {
            Some(Vec::new())
        };
        Self { game, strategy, profile, active, kkt, multipliers }
    }

    /// Adds the derivative in π of a weighted sum of the conditions, which are F − Cᵀν = 0 and then C x − b = 0.
    fn add_conditions(&self, adjoint: &[f64], gradient: &mut [f64]) -> Option<()> {
        let (free, multipliers) = (&self.active.free, self.multipliers.as_ref()?);
        let mut weights = vec![0.0; self.profile.len()];
        free.iter().zip(adjoint).for_each(|(&k, &value)| weights[k] = value);
        self.game.field_pullback(self.strategy, self.profile, &weights, gradient);

        // The dG, dh, dA and db terms: a row acts on stationarity through its multiplier, and on itself.
        for ((row, multiplier), price) in self.active.rows.iter().zip(multipliers).zip(&adjoint[free.len()..]) {
            let own = self.game.layout().range(row.follower);
            let coefficients = own.map(|k| price * self.profile[k] - multiplier * weights[k]).collect();
            let row_weights = Row { coefficients, bound: -price, equality: true };
            self.game.row_pullback(row.follower, row.index, self.strategy, &row_weights, gradient);
        }
        Some(())
    }
}

impl Linearised for OnPolytopes<'_> {
    fn is_singular(&self) -> bool {
        self.kkt.is_singular()
    }

    fn pull_back(&self, by_profile: &[f64], gradient: &mut [f64]) -> Option<()> {
        self.add_conditions(&self.kkt.solve(self.active.free.iter().map(|&k| -by_profile[k]))?, gradient)
    }

    fn unknowns(&self, layout: &Layout) -> Vec<Unknown> {
        let multipliers = self.active.rows.iter().map(|row| Unknown::multiplier(row.follower, row.index));
        self.active.free.iter().map(|&entry| Unknown::variable(layout, entry)).chain(multipliers).collect()
    }

    fn write_out(&self, by_unknowns: &mut [Vec<f64>], by_strategy: &mut [Vec<f64>]) -> Option<()> {
        let ActiveSet { free, rows } = &self.active;
        let jacobian = self.game.field_jacobian(self.strategy, self.profile).among(free);
        for (r, row) in by_unknowns.iter_mut().enumerate().take(free.len()) {
            (0..free.len()).for_each(|c| row[c] = jacobian[(r, c)]);
        }
        for (r, row) in (free.len()..).zip(rows) {
            for &(at, coefficient) in &row.entries {
                (by_unknowns[r][at], by_unknowns[at][r]) = (coefficient, -coefficient);
            }
        }
        let mut rows = by_strategy.iter_mut().enumerate();
        rows.try_for_each(|(r, row)| self.add_conditions(&unit_vector(self.active.size(), r), row))
    }
}

fn finite(gradient: Vec<f64>) -> Result<Vec<f64>> {
    if all_finite(&gradient) { Ok(gradient) } else { Err(undefined()) }
}

fn undefined() -> Error {
    Error::plain("the gradient is undefined at this strategy")
}
