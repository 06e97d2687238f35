//! The leader's payoff over its choices: a curve for one variable, and a grid for two.

use serde::Serialize;

use super::super::Formulas;
use super::graph::{AT_A_JUMP, Domain, Graph, holding, place_of, spaced, widened};
use crate::equilibrium::{Accuracy, Oracle, OracleState, Relaxation, regret};
use crate::error::check_range;
use crate::formula::Workspace;
use crate::game::{Game, Ties};
use crate::model::{Frame, finite_part};
use crate::numerics::trace::Sample;
use crate::vector::{clamp, largest};
use crate::{Error, Random, Result};

const MAX_RESOLUTION: usize = 200;
/// After this many points in a row at which the followers do not settle, which is slow to find
/// out, only every so-manyth is tried until they settle again.
const PATIENCE: usize = 16;
/// Payoffs at a jump that differ by less than this share of the jump are one dot.
const SAME_DOT: f64 = 0.02;

/// A payoff below this share of its terms is 0 but for rounding, or but for the accuracy of a reply in a game of stages.
const ROUNDING: f64 = 1e-13;
const STAGE_ACCURACY: f64 = 1e-7;

/// A point's index is `yIndex * x.length + xIndex`.
#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Landscape {
    /// The first variable's values, and the second's.
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// Null where it is undefined, or the followers do not settle.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "(number | null)[]"))]
    pub objective: Vec<Option<f64>>,
    /// Whether the leader's constraints hold.
    pub feasible: Vec<bool>,
}

#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct PayoffGraph {
    pub graph: Graph,
    /// Of the leader's variable.
    pub range: (f64, f64),
}

impl Formulas {
    pub fn landscape(&self, oracle: Oracle, resolution: usize) -> Result<Landscape> {
        self.check_leading(2)?;
        check_range("resolution", resolution, 2, MAX_RESOLUTION)?;
        let [x, y] = [0, 1].map(|k| spaced(self.leaders_range(k), resolution));
        let (mut objective, mut feasible, mut survey) = (Vec::new(), Vec::new(), Survey::new(self, oracle));
        for index in 0..resolution * resolution {
            let mut strategy = [x[index % resolution], y[index / resolution]];
            self.layout().project(&mut strategy);
            let sample = survey.at(&strategy);
            feasible.push(sample.as_ref().is_some_and(|sample| sample.allowed));
            objective.push(sample.map(|sample| sample.y));
        }
        Ok(Landscape { x, y, objective, feasible })
    }

    /// Over a range that holds each of `held`.
    pub fn payoff_graph(&self, oracle: Oracle, held: &[f64]) -> Result<PayoffGraph> {
        self.check_leading(1)?;
        let range = held.iter().copied().fold(self.telling_range(), holding);
        Ok(PayoffGraph { graph: self.payoff_over(range, oracle), range: widened(range) })
    }

    /// Where the followers are torn, only an optimist counts on the better side of a jump.
    pub(super) fn payoff_over(&self, range: (f64, f64), oracle: Oracle) -> Graph {
        let (mut survey, mut graph) = (Survey::new(self, oracle), Graph::default());
        let traced = self.leaders_domain(range).trace(&mut |x| survey.at(&[x]));
        graph.add(&traced.stretches);
        let sign = self.layout().sense * if oracle.ties() == Ties::For { 1.0 } else { -1.0 };
        for jump in &traced.jumps {
            let x = place_of(jump, &self.model, &|sample| (vec![sample.x], sample.witness.clone()));
            let (own, beside) = (survey.at(&[x]), || jump.limits.iter().chain(&jump.between));
            let lasting = beside().chain(&own).filter(|sample| self.is_equilibrium(x, &sample.witness));
            let payoffs = lasting.filter_map(|sample| self.sample(&[x], sample.witness.clone()));
            let taken = payoffs.map(|sample| sample.y).max_by(|a, b| (sign * a).total_cmp(&(sign * b)));
            let same =
                SAME_DOT * (largest(beside().map(|sample| sample.y)) + largest(beside().map(|sample| -sample.y)));
            // A lone sample at which the followers only seemed to settle is no jump.
            if jump.limits.iter().any(|limit| taken.is_none_or(|taken| (limit.y - taken).abs() > same)) {
                graph.mark(x, taken.as_slice(), &jump.limits, same);
            }
        }
        graph
    }

    pub(super) fn leaders_domain(&self, range: (f64, f64)) -> Domain {
        let (lower, upper) = (self.layout().lower()[0], self.layout().upper()[0]);
        Domain { range: (range.0.max(lower), range.1.min(upper)), is_whole: self.layout().whole.contains(&0) }
    }

    /// Of the leader's one variable. An open end stops as far past the best choice as that lies from doing nothing.
    pub(super) fn telling_range(&self) -> (f64, f64) {
        let (layout, usual) = (self.layout(), self.leaders_range(0));
        let (lower, upper, idle) = (layout.lower()[0], layout.upper()[0], layout.idle_strategy()[0]);
        if lower.is_finite() && upper.is_finite() {
            return usual;
        }
        let (mut survey, grid) = (Survey::new(self, Oracle::Optimistic), self.leaders_domain(usual).grid());
        let allowed = grid.into_iter().filter_map(|x| survey.at(&[x])).filter(|sample| sample.allowed);
        let best = allowed.reduce(|best, next| if layout.as_typed(next.y - best.y) > 0.0 { next } else { best });
        let Some(reach) = best.map(|best| best.x - idle).filter(|reach| *reach != 0.0) else { return usual };
        let (near, far) = (idle - reach / 4.0, idle + 2.0 * reach);
        let end = |bound: f64, open: f64| if bound.is_finite() { bound } else { clamp(open, usual.0, usual.1) };
        (end(lower, near.min(far)), end(upper, near.max(far)))
    }

    fn leaders_range(&self, k: usize) -> (f64, f64) {
        finite_part((self.layout().lower()[k], self.layout().upper()[k]), 1.5 * self.scales().strategy[k])
    }

    fn check_leading(&self, wanted: usize) -> Result<()> {
        match self.layout().strategy_len() {
            count if count == wanted => Ok(()),
            count => {
                Err(Error::new("game.leader.variables", format!("this picture needs {wanted}, but there are {count}")))
            }
        }
    }

    fn sample(&self, strategy: &[f64], profile: Vec<f64>) -> Option<Sample> {
        let outcome = Some(self.outcome(strategy, &profile)).filter(|outcome| outcome.objective.is_finite())?;
        let (y, allowed) = (self.layout().as_typed(outcome.objective), self.scales().feasible(&outcome.constraints));
        // A payoff that is 0 throughout would otherwise be drawn as a graph of its noise.
        let mut work = Workspace::default();
        self.model.objective.linearise(&Frame::new(&self.model, strategy, &profile).inputs, &mut work);
        let noise = work.size_of_terms() * if self.stages.is_some() { STAGE_ACCURACY } else { ROUNDING };
        Some(Sample { x: strategy[0], y: if y.abs() <= noise { 0.0 } else { y }, allowed, witness: profile })
    }

    fn is_equilibrium(&self, x: f64, profile: &[f64]) -> bool {
        let mut frame = Frame::new(&self.model, &[x], profile);
        let may_choose = |member: usize| {
            frame.enter(member, profile);
            frame.allows(member, AT_A_JUMP)
        };
        (0..self.layout().followers()).all(may_choose)
            && regret(self, &[x], profile).is_ok_and(|gain| gain <= AT_A_JUMP * self.scales().payoff)
    }
}

/// Asks where the followers settle, at one strategy after another. Those whom no one picks for start from their centre.
struct Survey<'a> {
    game: &'a Formulas,
    oracle: Oracle,
    misses: usize,
}

impl<'a> Survey<'a> {
    fn new(game: &'a Formulas, oracle: Oracle) -> Self {
        Self { game, oracle, misses: 0 }
    }

    fn at(&mut self, strategy: &[f64]) -> Option<Sample> {
        let mut relaxation = Relaxation::new(self.game, strategy, Accuracy::SAMPLING);
        let tried =
            (self.misses < PATIENCE || self.misses.is_multiple_of(PATIENCE)).then(|| match self.oracle.ties() {
                Ties::Either => relaxation.settle(self.game.centre(strategy)),
                _ => OracleState::new(self.oracle, Random::new(1)).reach(&mut relaxation),
            });
        let is_miss = tried.as_ref().is_none_or(|tried| tried.as_ref().is_ok_and(|reached| !reached.settled));
        self.misses = if is_miss { self.misses + 1 } else { 0 };
        self.game.sample(strategy, tried?.ok().filter(|reached| reached.settled)?.profile)
    }
}
