//! Total derivatives in the leader's strategy, through the followers' equilibrium.

use serde::Serialize;

use super::kkt::{ActiveSet, Kkt};
use crate::game::{Game, Linearised, Outcome, Row};
use crate::vector::all_finite;
use crate::{Error, Result};

/// The most entries that the full dx/dπ may have.
const MAX_SENSITIVITY_ENTRIES: usize = 20_000_000;

/// The total derivatives of the leader's objective and constraints.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Gradient {
    /// df/dπ.
    pub objective: Vec<f64>,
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
        let objective = self.of(None)?.into_iter().map(|slope| self.game.layout().as_typed(slope)).collect();
        Ok(Gradient { objective, constraints, singular: self.is_singular() })
    }

    /// The full dx/dπ.
    pub fn sensitivity(&self) -> Result<Sensitivity> {
        if self.profile.len().saturating_mul(self.strategy.len()) > MAX_SENSITIVITY_ENTRIES {
            return Err(Error::plain(format!("dx/dπ would pass the limit of {MAX_SENSITIVITY_ENTRIES} entries")));
        }
        let rows = (0..self.profile.len()).map(|k| {
            let mut unit = vec![0.0; self.profile.len()];
            unit[k] = 1.0;
            let mut row = vec![0.0; self.strategy.len()];
            self.pull_back(&unit, &mut row)?;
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

    fn pull_back(&self, by_profile: &[f64], gradient: &mut [f64]) -> Result<()> {
        self.conditions.linearised().pull_back(by_profile, gradient).ok_or_else(undefined)?;
        self.game.layout().whole.iter().for_each(|&k| gradient[k] = 0.0);
        Ok(())
    }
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
}

impl Linearised for OnPolytopes<'_> {
    fn is_singular(&self) -> bool {
        self.kkt.is_singular()
    }

    fn pull_back(&self, by_profile: &[f64], gradient: &mut [f64]) -> Option<()> {
        let free = &self.active.free;
        let adjoint = self.kkt.solve(free.iter().map(|&k| -by_profile[k]));
        let (adjoint, multipliers) = adjoint.zip(self.multipliers.as_ref())?;
        let mut weights = vec![0.0; self.profile.len()];
        free.iter().zip(&adjoint).for_each(|(&k, &value)| weights[k] = value);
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

fn finite(gradient: Vec<f64>) -> Result<Vec<f64>> {
    if all_finite(&gradient) { Ok(gradient) } else { Err(undefined()) }
}

fn undefined() -> Error {
    Error::plain("the gradient is undefined at this strategy")
}
