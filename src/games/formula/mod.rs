//! A game whose objectives and constraints are typed formulas. This folder turns the text into a [`Model`], and hands
//! the engine's questions to the layers that answer them.

mod build;
mod data;
pub mod joint;
mod moves;
pub mod pictures;
mod scope;
pub mod simultaneous;

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::BTreeMap;

use crate::bilevel::Bilevel;
use crate::equilibrium::typed::Nash;
use crate::formula::{Formula, Relation};
use crate::game::{
    Effort, FollowerUnits, Followers, Game, Hints, Jacobian, Layout, Neighbours, Outcome, Polytope, Responder, Row,
    Scales, Ties,
};
use crate::model::{Follower, Frame, Model};
use crate::response::Replies;
use crate::stages::Stages;
use crate::vector::all_finite;
use crate::{Random, Result};
pub use build::{MAX_ITEMS, bound_value, data_names};
pub use data::FormulaGame;

/// Each start costs a solve of all the followers, so these are shared among them.
const SCATTERED_REPLIES: usize = 256;
const REFINED_REPLIES: usize = 24;

pub struct Formulas {
    model: Model,
    /// Measuring a game takes some solves, which only checking it should not wait for.
    solver: OnceCell<Bilevel>,
    /// Where the followers move in stages, it takes that solver's place.
    stages: Option<Stages>,
}

impl Formulas {
    fn new(model: Model) -> Result<Self> {
        let stages = model.has_stages().then(|| Stages::new(&model)).transpose()?;
        Ok(Self { model, solver: OnceCell::new(), stages })
    }

    /// The followers as if they moved at once.
    fn nash(&self) -> &Nash {
        self.stages.as_ref().map_or_else(|| &**self.solver(), Stages::at_once)
    }

    fn solver(&self) -> &Bilevel {
        self.solver.get_or_init(|| Bilevel::new(&self.model))
    }
}

impl Game for Formulas {
    fn layout(&self) -> &Layout {
        &self.model.layout
    }

    fn space(&self, follower: usize, strategy: &[f64]) -> Cow<'_, Polytope> {
        self.model.space(follower, strategy)
    }

    fn centre(&self, strategy: &[f64]) -> Vec<f64> {
        self.nash().centre(strategy)
    }

    fn random_start(&self, strategy: &[f64], random: &mut Random) -> Vec<f64> {
        self.nash().random_start(strategy, random)
    }

    fn payoff(&self, follower: usize, strategy: &[f64], profile: &[f64]) -> f64 {
        self.model.payoff(follower, strategy, profile)
    }

    fn best_response(&self, follower: usize, strategy: &[f64], profile: &[f64], reply: &mut [f64]) -> Result<()> {
        if let Some(stages) = &self.stages {
            return stages.best_response(follower, strategy, profile, reply);
        }
        let mut replies = Replies::new(self.solver(), strategy);
        replies.frame.load(profile);
        replies.reply_of(follower, profile, reply)
    }

    fn responder<'a>(&'a self, strategy: &'a [f64]) -> Responder<'a> {
        let mut replies = None;
        Box::new(move |profile, all| {
            if self.stages.is_some() {
                let mut members = self.layout().ranges().enumerate();
                return members
                    .try_for_each(|(member, own)| self.best_response(member, strategy, profile, &mut all[own]));
            }
            replies.get_or_insert_with(|| Replies::new(self.solver(), strategy)).all(profile, all)
        })
    }

    fn field(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        self.nash().field(strategy, profile)
    }

    fn field_jacobian(&self, strategy: &[f64], profile: &[f64]) -> Jacobian {
        self.nash().field_jacobian(strategy, profile)
    }

    fn field_pullback(&self, strategy: &[f64], profile: &[f64], weights: &[f64], gradient: &mut [f64]) {
        self.nash().field_pullback(strategy, profile, weights, gradient);
    }

    fn outcome(&self, strategy: &[f64], profile: &[f64]) -> Outcome {
        self.model.outcome(strategy, profile)
    }

    fn outcome_gradient(
        &self,
        strategy: &[f64],
        profile: &[f64],
        weights: &Outcome,
        by_strategy: &mut [f64],
        by_profile: &mut [f64],
    ) {
        self.model.outcome_gradient(strategy, profile, weights, by_strategy, by_profile);
    }

    fn scales(&self) -> Scales {
        self.stages.as_ref().map_or_else(|| self.solver().scales(), Stages::scales).clone()
    }

    fn follower_units(&self) -> Option<&FollowerUnits> {
        self.nash().follower_units()
    }

    fn spaces_move(&self) -> bool {
        self.model.followers.iter().any(Follower::moves)
    }

    fn row_pullback(&self, follower: usize, row: usize, strategy: &[f64], weights: &Row, gradient: &mut [f64]) {
        self.model.row_pullback(follower, row, strategy, weights, gradient);
    }

    fn fallback(&self, strategy: &[f64]) -> Option<Vec<f64>> {
        let (profile, settled) = self.followers().solve_conditions(strategy, &self.centre(strategy)).ok()?;
        settled.then_some(profile)
    }

    fn hints(&self) -> Hints<'_> {
        self.hints_with(Ties::Either)
    }

    fn hints_with(&self, ties: Ties) -> Hints<'_> {
        self.stages.as_ref().map_or_else(|| self.solver().hints(ties), |stages| stages.hints(ties))
    }

    fn effort(&self) -> Effort {
        let (usual, layout) = (Effort::new(self.layout()), self.layout());
        let fewest = 8 + 4 * layout.strategy_len();
        if self.stages.is_some() {
            return Effort { scattered: fewest, refined: 1, runs_algorithm_1: false, hints_come_first: true, ..usual };
        }
        Effort {
            scattered: (SCATTERED_REPLIES / layout.followers()).max(fewest).min(usual.scattered),
            refined: (REFINED_REPLIES / layout.followers()).max(2).min(usual.refined),
            runs_algorithm_1: usual.runs_algorithm_1 && self.model.is_on_polytopes(),
            hints_come_first: true,
            ..usual
        }
    }

    fn followers(&self) -> &dyn Followers {
        if let Some(stages) = &self.stages { stages } else { self.solver() }
    }

    fn neighbours(&self, strategy: &[f64], profile: &[f64], radii: &[f64], gain: f64) -> Neighbours {
        match &self.stages {
            Some(stages) => stages.neighbours(strategy, profile, gain),
            None => self.solver().neighbours(strategy, profile, radii, gain),
        }
    }

    fn payoffs_and_values(&self, strategy: &[f64], profile: &[f64]) -> (Vec<f64>, BTreeMap<String, f64>) {
        let payoffs = Some(self.model.earnings(strategy, profile)).filter(|payoffs| all_finite(payoffs));
        (payoffs.unwrap_or_default(), self.model.values(strategy, profile))
    }

    fn details(&self, strategy: &[f64], profile: &[f64]) -> BTreeMap<String, Vec<f64>> {
        let mut frame = Frame::new(&self.model, strategy, profile);
        let mut sides = |side: fn(&Relation) -> &Formula| {
            self.model.relations.iter().map(|relation| frame.value(side(relation))).collect()
        };
        let details = [
            ("constraintLeft", sides(|relation| &relation.left)),
            ("constraintRight", sides(|relation| &relation.right)),
            ("prices", self.followers().prices(strategy, profile)),
        ];
        details
            .into_iter()
            .filter(|(name, values)| *name != "prices" || !values.is_empty())
            .map(|(name, values)| (name.into(), values))
            .collect()
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use serde_json::{Value, json};

    use super::*;

    /// A player who chooses one number from 0 to `most`.
    pub fn player(name: &str, most: f64, maximize: &str) -> Value {
        json!({ "variables": [{ "name": name, "min": 0, "max": most }], "maximize": maximize })
    }

    pub fn model(leader: Value, followers: &[Value]) -> Model {
        let game: FormulaGame = serde_json::from_value(json!({ "leader": leader, "followers": followers })).unwrap();
        game.compile().unwrap().model
    }

    /// A tax on like firms, each of which then makes (12 − t) / (`firms` + 1). The revenue is highest at t = 6.
    pub fn taxed_market(firms: usize) -> Model {
        let mut firm = player("q", 12.0, "(12 - t - sum(q)) q");
        firm["count"] = firms.into();
        model(player("t", 12.0, "t sum(q)"), &[firm])
    }
}
