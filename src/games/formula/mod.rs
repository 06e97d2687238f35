//! A game whose objectives and constraints are typed formulas.

mod asymptote;
mod best_response;
mod branching;
mod build;
mod conditions;
mod data;
mod follower;
mod follower_units;
mod frame;
mod hints;
mod maxima;
mod maximiser;
mod multistart;
mod newton;
pub mod pictures;
mod program;
mod proof;
mod replies;
mod scales;
mod sensitivity;
mod shortcuts;
pub mod simultaneous;
mod single_level;
mod slots;
mod ties;
mod whole_numbers;

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::BTreeMap;

use crate::formula::{Comparison, Formula, Relation};
use crate::game::{
    DMatrix, Effort, FollowerUnits, Game, HintSender, Hints, Jacobian, Layout, Outcome, Polytope, Responder, Row,
    Scales, Shortcuts,
};
use crate::vector::{largest, unit_vector};
use crate::{Random, Result};
pub use build::MAX_ITEMS;
use conditions::Conditions;
pub use data::FormulaGame;
use follower::Follower;
use frame::Frame;
use replies::Replies;
use scales::Units;
use single_level::SingleLevel;
use slots::Slots;

/// From this many followers on, relaxation overshoots in a market, and takes hundreds of rounds to calm down.
const CROWD: usize = 8;

#[derive(Clone)]
pub struct Formulas {
    layout: Layout,
    slots: Slots,
    /// To be maximised.
    objective: Formula,
    /// The leader's constraints, as typed.
    relations: Vec<Relation>,
    /// Each holds when its formula times its sign is at most 0. An equation gives two.
    constraints: Vec<(Formula, f64)>,
    /// As written. Those that the engine knows are their members.
    followers: Vec<Follower>,
    /// For each member, its index in `followers`.
    roles: Vec<usize>,
    /// Each one's excess, and whether it is an equation.
    shared: Vec<(Formula, bool)>,
    /// In the followers' objectives and bounds; at least 1.
    largest_number: f64,
    units: OnceCell<Units>,
    scales: OnceCell<Scales>,
    /// For each entry of a profile, how far starts go along an open side.
    radii: OnceCell<Vec<f64>>,
    conditions: OnceCell<Conditions>,
    single_level: OnceCell<Option<SingleLevel>>,
}

impl Formulas {
    fn new(
        layout: Layout,
        slots: Slots,
        (objective, relations): (Formula, Vec<Relation>),
        followers: Vec<Follower>,
        shared: Vec<(Formula, bool)>,
    ) -> Self {
        let signs =
            |relation: &Relation| if relation.comparison == Comparison::Equal { &[1.0, -1.0][..] } else { &[1.0] };
        let constraints = relations
            .iter()
            .flat_map(|relation| signs(relation).iter().map(|&sign| (relation.excess(), sign)))
            .collect();
        let bounds = followers
            .iter()
            .flat_map(Follower::bounds)
            .flat_map(|(lower, upper)| [-lower, upper])
            .filter(|bound| bound.is_finite());
        let numbers = followers.iter().map(|follower| follower.objective.largest_number());
        Self {
            largest_number: largest(bounds.chain(numbers)).max(1.0),
            roles: followers
                .iter()
                .enumerate()
                .flat_map(|(index, follower)| std::iter::repeat_n(index, follower.count))
                .collect(),
            layout,
            slots,
            objective,
            relations,
            constraints,
            followers,
            shared,
            units: OnceCell::new(),
            scales: OnceCell::new(),
            radii: OnceCell::new(),
            conditions: OnceCell::new(),
            single_level: OnceCell::new(),
        }
    }

    fn follower_of(&self, member: usize) -> &Follower {
        &self.followers[self.roles[member]]
    }

    fn is_crowd(&self) -> bool {
        self.layout.followers() >= CROWD
    }

    fn is_coupled(&self) -> bool {
        self.followers.iter().any(Follower::is_coupled)
    }

    fn has_families(&self) -> bool {
        self.followers.iter().any(|follower| follower.is_family)
    }

    fn needs_newton(&self) -> bool {
        self.is_crowd() || (self.layout.followers() > 1 && (self.is_coupled() || !self.shared.is_empty()))
    }

    /// Whether no formula has a kink or a jump.
    fn is_smooth(&self) -> bool {
        let leaders = self
            .constraints
            .iter()
            .map(|(excess, _)| excess)
            .chain([&self.objective])
            .chain(self.slots.sums.iter().map(|sum| &sum.term));
        !self.followers.iter().flat_map(Follower::formulas).chain(leaders).any(|formula| formula.is_rough(&|_| true))
    }

    fn conditions(&self) -> &Conditions {
        self.conditions.get_or_init(|| {
            let (strategy, profile) = self.typical_point();
            Conditions::new(self, (&strategy, &profile))
        })
    }

    fn single_level(&self) -> Option<&SingleLevel> {
        self.single_level.get_or_init(|| SingleLevel::new(self)).as_ref()
    }

    /// Among the conditions' columns.
    fn whole_columns(&self) -> Vec<usize> {
        let of_member = |member: usize| {
            self.follower_of(member).whole.iter().map(move |k| self.slots.leading + self.layout.range(member).start + k)
        };
        self.layout.whole.iter().copied().chain((0..self.layout.followers()).flat_map(of_member)).collect()
    }

    /// Each member's payoff, to be maximised.
    fn payoffs(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        let mut frame = Frame::new(self, strategy, profile);
        let payoff = |member: usize| {
            frame.enter(member, profile);
            frame.value(&self.follower_of(member).objective)
        };
        (0..self.layout.followers()).map(payoff).collect()
    }

    /// Each member's payoff, as it was typed.
    fn earnings(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        self.payoffs(strategy, profile)
            .iter()
            .enumerate()
            .map(|(member, payoff)| self.follower_of(member).sense * payoff + 0.0)
            .collect()
    }

    /// Calls `visit` for each member, in its own view and with its objective linearised.
    fn linearised(&self, strategy: &[f64], profile: &[f64], visit: &mut dyn FnMut(usize, &mut Frame)) {
        let (mut frame, units) = (Frame::new(self, strategy, profile), &self.units().followers.variables);
        let own_units = self.followers.iter().flat_map(|follower| &units[self.layout.range(follower.first_member)]);
        frame.work.input_units = std::iter::repeat_n(&0.0, strategy.len()).chain(own_units).copied().collect();
        for member in 0..self.layout.followers() {
            frame.enter(member, profile);
            self.follower_of(member).objective.linearise(&frame.inputs, &mut frame.work);
            visit(member, &mut frame);
        }
    }

    /// After a member's objective is linearised: the derivative in the slots of `weights`ᵀ times its own gradient.
    fn field_slopes(&self, member: usize, frame: &mut Frame, weights: &[f64]) -> Vec<f64> {
        let (follower, mut by_slot) = (self.follower_of(member), vec![0.0; self.slots.count()]);
        follower.objective.add_hessian_product(&mut frame.work, &follower.direction(weights), &mut by_slot);
        by_slot
    }

    /// The slots as a member sees them, with every follower at zero.
    fn origin(&self, member: usize, strategy: &[f64]) -> Vec<f64> {
        let mut frame = Frame::empty(self, strategy);
        frame.number(member);
        frame.inputs
    }

    /// A profile with each entry at some share of its start range, moved into the followers' spaces.
    fn start(&self, strategy: &[f64], share: &mut dyn FnMut() -> f64) -> Vec<f64> {
        let profile =
            self.start_ranges(strategy).iter().map(|(lower, upper)| lower + share() * (upper - lower)).collect();
        self.nearest_profile(strategy, profile)
    }
}

impl Game for Formulas {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    /// It leaves out curved constraints, and those that other followers move.
    fn space(&self, follower: usize, strategy: &[f64]) -> Cow<'_, Polytope> {
        let written = self.follower_of(follower);
        written.space(&if written.moves() { self.origin(follower, strategy) } else { Vec::new() }, false)
    }

    fn centre(&self, strategy: &[f64]) -> Vec<f64> {
        self.start(strategy, &mut || 0.5)
    }

    fn random_start(&self, strategy: &[f64], random: &mut Random) -> Vec<f64> {
        self.start(strategy, &mut || random.uniform())
    }

    fn payoff(&self, follower: usize, strategy: &[f64], profile: &[f64]) -> f64 {
        let mut frame = Frame::new(self, strategy, profile);
        frame.enter(follower, profile);
        frame.value(&self.follower_of(follower).objective)
    }

    fn best_response(&self, follower: usize, strategy: &[f64], profile: &[f64], reply: &mut [f64]) -> Result<()> {
        let mut replies = Replies::new(self, strategy);
        replies.frame.load(profile);
        replies.reply_of(follower, profile, reply)
    }

    fn responder<'a>(&'a self, strategy: &'a [f64]) -> Responder<'a> {
        let mut replies = None;
        Box::new(move |profile, all| replies.get_or_insert_with(|| Replies::new(self, strategy)).all(profile, all))
    }

    fn field(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        let mut field = Vec::new();
        self.linearised(strategy, profile, &mut |member, frame| {
            let (follower, mut gradient) = (self.follower_of(member), vec![0.0; self.follower_of(member).own.end]);
            follower.objective.add_gradient(&frame.work, 1.0, &mut gradient);
            field.extend_from_slice(&gradient[follower.own.clone()]);
        });
        field
    }

    fn field_jacobian(&self, strategy: &[f64], profile: &[f64]) -> Jacobian {
        let mut transposed = DMatrix::zeros(profile.len(), profile.len());
        self.linearised(strategy, profile, &mut |member, frame| {
            let own = self.layout.range(member);
            let rows: Vec<Vec<f64>> =
                (0..own.len()).map(|k| self.field_slopes(member, frame, &unit_vector(own.len(), k))).collect();
            for (by_slot, row) in
                rows.into_iter().zip(transposed.as_mut_slice().chunks_mut(profile.len()).skip(own.start))
            {
                frame.spread(by_slot, Some(member), profile, &mut [], row);
            }
        });
        Jacobian::Dense(transposed.transpose())
    }

    fn field_pullback(&self, strategy: &[f64], profile: &[f64], weights: &[f64], gradient: &mut [f64]) {
        let mut unused = vec![0.0; profile.len()];
        self.linearised(strategy, profile, &mut |member, frame| {
            let by_slot = self.field_slopes(member, frame, &weights[self.layout.range(member)]);
            frame.spread(by_slot, Some(member), profile, gradient, &mut unused);
        });
    }

    fn outcome(&self, strategy: &[f64], profile: &[f64]) -> Outcome {
        let mut frame = Frame::new(self, strategy, profile);
        let constraints = self.constraints.iter().map(|(excess, sign)| sign * frame.value(excess)).collect();
        Outcome { objective: frame.value(&self.objective), constraints }
    }

    fn outcome_gradient(
        &self,
        strategy: &[f64],
        profile: &[f64],
        weights: &Outcome,
        by_strategy: &mut [f64],
        by_profile: &mut [f64],
    ) {
        let (mut frame, mut by_slot) = (Frame::new(self, strategy, profile), vec![0.0; self.slots.count()]);
        let constraints =
            self.constraints.iter().zip(&weights.constraints).map(|((excess, sign), weight)| (excess, sign * weight));
        for (formula, weight) in
            constraints.chain([(&self.objective, weights.objective)]).filter(|&(_, weight)| weight != 0.0)
        {
            formula.linearise(&frame.inputs, &mut frame.work);
            formula.add_gradient(&frame.work, weight, &mut by_slot);
        }
        frame.spread(by_slot, None, profile, by_strategy, by_profile);
    }

    fn scales(&self) -> Scales {
        self.scales.get_or_init(|| self.measure_scales()).clone()
    }

    fn follower_units(&self) -> Option<&FollowerUnits> {
        Some(self.units()).filter(|units| !units.ordinary).map(|units| &units.followers)
    }

    fn spaces_move(&self) -> bool {
        self.followers.iter().any(Follower::moves)
    }

    fn row_pullback(&self, follower: usize, row: usize, strategy: &[f64], weights: &Row, gradient: &mut [f64]) {
        self.follower_of(follower).row_pullback(row, &self.origin(follower, strategy), weights, gradient);
    }

    fn fallback(&self, strategy: &[f64]) -> Option<Vec<f64>> {
        self.solve_directly(strategy, &self.centre(strategy))
            .ok()
            .filter(|(_, settled)| *settled)
            .map(|(profile, _)| profile)
    }

    fn hints(&self) -> Hints<'_> {
        HintSender::hints(|sender| hints::suggest(self, sender))
    }

    fn effort(&self) -> Effort {
        let usual = Effort::new(&self.layout);
        let (scattered, refined) = if self.is_crowd() {
            (8 + 4 * self.slots.leading.min(14), usual.refined.min(2))
        } else {
            (usual.scattered, usual.refined)
        };
        Effort {
            scattered,
            refined,
            runs_algorithm_1: usual.runs_algorithm_1 && !self.is_crowd() && !self.is_beyond_polytopes(),
            ..usual
        }
    }

    fn shortcuts(&self) -> Option<&dyn Shortcuts> {
        Some(self)
    }

    fn details(&self, strategy: &[f64], profile: &[f64]) -> BTreeMap<String, Vec<f64>> {
        let mut frame = Frame::new(self, strategy, profile);
        let mut sides = |side: fn(&Relation) -> &Formula| {
            self.relations.iter().map(|relation| frame.value(side(relation))).collect()
        };
        let details = [
            ("earned", self.earnings(strategy, profile)),
            ("constraintLeft", sides(|relation| &relation.left)),
            ("constraintRight", sides(|relation| &relation.right)),
            ("prices", self.prices(strategy, profile)),
        ];
        details
            .into_iter()
            .filter(|(name, values)| *name != "prices" || !values.is_empty())
            .map(|(name, values)| (name.into(), values))
            .collect()
    }
}
