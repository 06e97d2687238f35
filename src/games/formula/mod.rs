//! A game whose objectives and constraints are typed formulas. Each formula's inputs are the
//! leader's strategy and then the profile.

mod asymptote;
mod best_response;
mod data;
mod follower;
mod follower_units;
mod maximiser;
mod multistart;
mod newton;
pub mod pictures;
mod scales;
pub mod simultaneous;

use std::borrow::Cow;
use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;

use crate::formula::{Comparison, Formula, Relation, Workspace};
use crate::game::{DMatrix, FollowerUnits, Game, Jacobian, Layout, Outcome, Polytope, Responder, Row, Scales};
use crate::vector::{add_scaled, largest};
use crate::{Random, Result};
use best_response::BestResponder;
pub use data::{FormulaGame, MAX_ITEMS};
use follower::Follower;
use scales::Units;

#[derive(Clone)]
pub struct Formulas {
    layout: Layout,
    /// The name of each input.
    variables: Vec<String>,
    objective: Formula,
    /// The leader's constraints, as typed.
    relations: Vec<Relation>,
    /// Each holds when its formula times its sign is at most 0. An equation gives two.
    constraints: Vec<(Formula, f64)>,
    followers: Vec<Follower>,
    /// Whether every follower's objective is at most quadratic in the whole profile.
    quadratic: bool,
    /// In the followers' objectives and bounds; at least 1.
    largest_number: f64,
    work: RefCell<Workspace>,
    units: OnceCell<Units>,
    scales: OnceCell<Scales>,
    /// For each entry of a profile, how far starts go along an open side.
    radii: OnceCell<Vec<f64>>,
    /// The last strategy given to `unique_equilibrium`, and its answer.
    last_unique: RefCell<(Vec<f64>, Option<Vec<f64>>)>,
}

impl Formulas {
    /// `bounds` has an entry for each of the `variables`.
    fn new(
        variables: Vec<String>,
        bounds: &[(f64, f64)],
        objective: Formula,
        relations: Vec<Relation>,
        followers: Vec<Follower>,
    ) -> Self {
        let signs =
            |relation: &Relation| if relation.comparison == Comparison::Equal { &[1.0, -1.0][..] } else { &[1.0] };
        let constraints: Vec<(Formula, f64)> = relations
            .iter()
            .flat_map(|relation| signs(relation).iter().map(|&sign| (relation.excess(), sign)))
            .collect();
        let (first, sizes) = (followers[0].own.start, followers.iter().map(|follower| follower.own.len()));
        let finite_bounds =
            bounds[first..].iter().flat_map(|&(lower, upper)| [-lower, upper]).filter(|bound| bound.is_finite());
        let numbers = followers.iter().map(|follower| follower.objective.largest_number());
        Self {
            layout: Layout::new(sizes, bounds[..first].iter().copied(), constraints.len()),
            quadratic: followers.iter().all(|follower| follower.objective.degree(first..bounds.len()) <= 2),
            largest_number: largest(finite_bounds.chain(numbers)).max(1.0),
            variables,
            objective,
            relations,
            constraints,
            followers,
            work: RefCell::default(),
            units: OnceCell::new(),
            scales: OnceCell::new(),
            radii: OnceCell::new(),
            last_unique: RefCell::default(),
        }
    }

    fn value(&self, formula: &Formula, inputs: &[f64]) -> f64 {
        formula.value(inputs, &mut self.work.borrow_mut())
    }

    /// Calls `visit` for each follower, with its objective linearised.
    fn linearised(&self, strategy: &[f64], profile: &[f64], visit: &mut dyn FnMut(&Follower, &mut Workspace)) {
        let (inputs, units) = ([strategy, profile].concat(), &self.units().followers.variables);
        let work = &mut *self.work.borrow_mut();
        if work.input_units.is_empty() {
            work.input_units = [&vec![0.0; strategy.len()], &units[..]].concat();
        }
        for follower in &self.followers {
            follower.objective.linearise(&inputs, work);
            visit(follower, work);
        }
    }

    fn transposed_jacobian(&self, strategy: &[f64], profile: &[f64]) -> DMatrix<f64> {
        let mut entries = Vec::with_capacity(profile.len() * profile.len());
        let rows = strategy.len()..self.variables.len();
        self.linearised(strategy, profile, &mut |follower, work| {
            entries.extend(follower.own.clone().flat_map(|k| follower.objective.hessian_column(work, k, rows.clone())));
        });
        DMatrix::from_vec(profile.len(), profile.len(), entries)
    }

    /// A profile with each entry at some share of its start range, moved into the followers' spaces.
    fn start(&self, strategy: &[f64], share: &mut dyn FnMut() -> f64) -> Vec<f64> {
        let profile =
            self.start_ranges(strategy).iter().map(|(lower, upper)| lower + share() * (upper - lower)).collect();
        self.nearest_profile(strategy, profile)
    }

    /// For a message: the first few of the inputs from `first` on, with their values.
    fn describe(&self, first: usize, values: &[f64]) -> String {
        let entry = |(name, value): (&String, &f64)| match value.abs() {
            size if size == 0.0 || (1e-3..1e6).contains(&size) => format!("{name} = {}", (value * 1e6).round() / 1e6),
            _ => format!("{name} = {value:.1e}"),
        };
        let shown: Vec<String> = self.variables[first..].iter().zip(values).take(4).map(entry).collect();
        shown.join(", ") + if values.len() > shown.len() { ", …" } else { "" }
    }
}

impl Game for Formulas {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn space(&self, follower: usize, strategy: &[f64]) -> Cow<'_, Polytope> {
        self.followers[follower].space(strategy)
    }

    fn centre(&self, strategy: &[f64]) -> Vec<f64> {
        self.unique_equilibrium(strategy).unwrap_or_else(|| self.start(strategy, &mut || 0.5))
    }

    fn random_start(&self, strategy: &[f64], random: &mut Random) -> Vec<f64> {
        self.unique_equilibrium(strategy).unwrap_or_else(|| self.start(strategy, &mut || random.uniform()))
    }

    fn payoff(&self, follower: usize, strategy: &[f64], profile: &[f64]) -> f64 {
        self.value(&self.followers[follower].objective, &[strategy, profile].concat())
    }

    fn best_response(&self, follower: usize, strategy: &[f64], profile: &[f64], reply: &mut [f64]) -> Result<()> {
        BestResponder::new(self, follower, strategy).reply(&[strategy, profile].concat(), reply)
    }

    fn responder<'a>(&'a self, strategy: &'a [f64]) -> Responder<'a> {
        let mut responders: Vec<BestResponder> =
            (0..self.followers.len()).map(|i| BestResponder::new(self, i, strategy)).collect();
        let mut inputs = strategy.to_vec();
        Box::new(move |profile, replies| {
            inputs.truncate(strategy.len());
            inputs.extend_from_slice(profile);
            responders
                .iter_mut()
                .enumerate()
                .try_for_each(|(i, responder)| responder.reply(&inputs, &mut replies[self.layout.range(i)]))
        })
    }

    fn field(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        let mut field = Vec::new();
        self.linearised(strategy, profile, &mut |follower, work| {
            let mut gradient = vec![0.0; follower.own.end];
            follower.objective.add_gradient(work, 1.0, &mut gradient);
            field.extend_from_slice(&gradient[follower.own.clone()]);
        });
        field
    }

    fn field_jacobian(&self, strategy: &[f64], profile: &[f64]) -> Jacobian {
        Jacobian::Dense(self.transposed_jacobian(strategy, profile).transpose())
    }

    fn field_pullback(&self, strategy: &[f64], profile: &[f64], weights: &[f64], gradient: &mut [f64]) {
        self.linearised(strategy, profile, &mut |follower, work| {
            let own = &weights[follower.own.start - strategy.len()..][..follower.own.len()];
            follower.objective.add_hessian_product(work, &follower.direction(own), gradient);
        });
    }

    fn outcome(&self, strategy: &[f64], profile: &[f64]) -> Outcome {
        let inputs = [strategy, profile].concat();
        let constraints = self.constraints.iter().map(|(excess, sign)| sign * self.value(excess, &inputs)).collect();
        Outcome { objective: self.value(&self.objective, &inputs), constraints }
    }

    fn outcome_gradient(
        &self,
        strategy: &[f64],
        profile: &[f64],
        weights: &Outcome,
        by_strategy: &mut [f64],
        by_profile: &mut [f64],
    ) {
        let (inputs, work) = ([strategy, profile].concat(), &mut *self.work.borrow_mut());
        let mut gradient = vec![0.0; inputs.len()];
        let constraints =
            self.constraints.iter().zip(&weights.constraints).map(|((excess, sign), weight)| (excess, sign * weight));
        for (formula, weight) in
            constraints.chain([(&self.objective, weights.objective)]).filter(|&(_, weight)| weight != 0.0)
        {
            formula.linearise(&inputs, work);
            formula.add_gradient(work, weight, &mut gradient);
        }
        add_scaled(by_strategy, 1.0, &gradient);
        add_scaled(by_profile, 1.0, &gradient[strategy.len()..]);
    }

    fn scales(&self) -> Scales {
        self.scales.get_or_init(|| self.measure_scales()).clone()
    }

    fn follower_units(&self) -> Option<&FollowerUnits> {
        Some(self.units()).filter(|units| !units.ordinary).map(|units| &units.followers)
    }

    fn spaces_move(&self) -> bool {
        self.followers.iter().any(|follower| follower.moves)
    }

    fn row_pullback(&self, follower: usize, row: usize, strategy: &[f64], weights: &Row, gradient: &mut [f64]) {
        self.followers[follower].row_pullback(row, strategy, weights, gradient);
    }

    fn fallback(&self, strategy: &[f64]) -> Option<Vec<f64>> {
        self.solve_directly(strategy, self.centre(strategy))
    }

    fn details(&self, strategy: &[f64], profile: &[f64]) -> BTreeMap<String, Vec<f64>> {
        let inputs = [strategy, profile].concat();
        let sides = |side: fn(&Relation) -> &Formula| {
            self.relations.iter().map(|relation| self.value(side(relation), &inputs)).collect()
        };
        let mut details = BTreeMap::new();
        details.insert(
            "earned".into(),
            self.followers.iter().map(|follower| self.value(&follower.objective, &inputs)).collect(),
        );
        details.insert("constraintLeft".into(), sides(|relation| &relation.left));
        details.insert("constraintRight".into(), sides(|relation| &relation.right));
        details
    }
}
