//! A follower's best response: the highest of the local maxima that are reached from several starts.
//! It is proved global only where the objective is seen to be concave.

use std::borrow::Cow;

use super::Formulas;
use super::asymptote::is_asymptote;
use super::maximiser::{LocalMaximum, Maximiser};
use super::multistart::TrialPoints;
use crate::formula::Workspace;
use crate::game::{DMatrix, Polytope};
use crate::numerics::factors::is_negative_definite;
use crate::numerics::line_search::{End, TIED};
use crate::numerics::projection::project;
use crate::vector::{all_finite, distance, magnitude};
use crate::{Error, Result};

/// While the givens stay within this share of those at the last multistart, only the known maxima are followed.
const SMALL_CHANGE: f64 = 0.02;
/// A search that passes this many times the game's largest number has no end.
const UNBOUNDED: f64 = 1e12;
/// Maxima within this share of their size are one. A flat one is located only to the square root of rounding.
const SAME_MAXIMUM: f64 = 1e-6;
/// A Hessian that is semidefinite may show a positive eigenvalue of this share of its entries.
const HESSIAN_ROUNDING: f64 = 1e-12;

/// One follower at one strategy, with its memory of the last reply.
pub struct BestResponder<'a> {
    game: &'a Formulas,
    follower: usize,
    /// The follower's variables are divided by these, in all that follows.
    units: &'a [f64],
    space: Cow<'a, Polytope>,
    /// A box around the space. Empty until the space has been checked.
    ends: Vec<(f64, f64)>,
    maximiser: Maximiser<'a>,
    trial_points: Option<TrialPoints>,
    /// The best first.
    maxima: Vec<LocalMaximum>,
    givens: Vec<f64>,
    multistart_givens: Vec<f64>,
}

impl<'a> BestResponder<'a> {
    pub fn new(game: &'a Formulas, follower: usize, strategy: &[f64]) -> Self {
        let (player, mut work) = (&game.followers[follower], Workspace::default());
        let (objective, units) = (&game.units().objectives[follower], &game.units().followers.variables);
        let units = &units[game.layout.range(follower)];
        work.input_units = vec![1.0; units.len()];
        let maximiser = Maximiser { objective, inputs: vec![0.0; player.split.inputs()], work, limit: 0.0 };
        let givens = vec![0.0; maximiser.inputs.len() - player.own.len()];
        let space = player.space_in_units(strategy, units);
        Self {
            game,
            follower,
            units,
            space,
            ends: Vec::new(),
            maximiser,
            trial_points: None,
            maxima: Vec::new(),
            givens,
            multistart_givens: Vec::new(),
        }
    }

    /// `inputs` is the strategy and then the profile.
    pub fn reply(&mut self, inputs: &[f64], reply: &mut [f64]) -> Result<()> {
        let (player, len) = (&self.game.followers[self.follower], reply.len());
        if self.ends.is_empty() {
            self.check_space(inputs)?;
        }
        player.split.fill_givens(inputs, &mut self.maximiser.work, &mut self.givens);
        if self.maxima.is_empty() || self.givens != self.maximiser.inputs[len..] {
            self.maximiser.inputs[len..].copy_from_slice(&self.givens);
            if let Some(vertex) = self.vertex() {
                self.maxima.clear();
                reply[0] = vertex * self.units[0];
                return Ok(());
            }
            let finest = self.units.iter().copied().fold(f64::INFINITY, f64::min);
            self.maximiser.limit = UNBOUNDED * (magnitude(inputs).max(self.game.largest_number) / finest).max(1.0);
            let near = |(now, then): (&f64, &f64)| (now - then).abs() <= SMALL_CHANGE * then.abs();
            let known = std::mem::take(&mut self.maxima);
            if self.givens.iter().zip(&self.multistart_givens).all(near) {
                known.iter().for_each(|found| self.maximise_from(&found.at));
            }
            if self.maxima.is_empty() || self.maxima.len() < known.len() {
                self.multistart(&inputs[player.own.clone()]);
            }
            if let Some(best) = self.maxima.first_mut().filter(|best| best.end == End::Maximum)
                && is_asymptote(&mut self.maximiser, &self.ends, best)
            {
                best.end = End::Unbounded;
            }
        }
        let Some(best) = self.maxima.first() else {
            return Err(self.failure("maximize", "objective is undefined at every choice that was tried", inputs));
        };
        reply.iter_mut().zip(&best.at).zip(self.units).for_each(|((reply, best), unit)| *reply = best * unit);
        let place = || self.game.describe(player.own.start, reply);
        let fault = match best.end {
            End::Maximum => return Ok(()),
            End::Unbounded => {
                format!(
                    "objective is unbounded or has no maximum: it is still rising at {}; add a bound or a cost",
                    place()
                )
            }
            End::Unfinished => {
                format!("best response was not found: the search for it was still climbing at {}", place())
            }
        };
        Err(self.failure("maximize", &fault, inputs))
    }

    fn check_space(&mut self, inputs: &[f64]) -> Result<()> {
        if !self.space.rows.iter().all(|row| row.bound.is_finite() && all_finite(&row.coefficients)) {
            return Err(self.failure("constraints", "constraints are undefined", inputs));
        }
        if !project(&self.space, &mut vec![0.0; self.space.lower.len()]) {
            return Err(self.failure(
                "constraints",
                "strategy space is empty: no choice meets every bound and constraint",
                inputs,
            ));
        }
        self.ends = self.space.bounding_box();
        Ok(())
    }

    /// The best point of a parabola that opens downwards, if that is what the objective is.
    fn vertex(&mut self) -> Option<f64> {
        let (&[(lower, upper)], true) = (&self.ends[..], self.game.followers[self.follower].quadratic) else {
            return None;
        };
        self.maximiser.inputs[0] = 0.0;
        let jet = self.maximiser.objective.jet(&self.maximiser.inputs, &[1.0], &mut self.maximiser.work);
        let top = 0.0 - jet.slope / jet.curvature;
        (jet.curvature < 0.0 && jet.value.is_finite() && top.is_finite()).then(|| top.max(lower).min(upper))
    }

    /// Starts with the follower's present choice, so that one who is indifferent stays put.
    fn multistart(&mut self, present: &[f64]) {
        self.multistart_givens.clone_from(&self.givens);
        let mut start: Vec<f64> = present.iter().zip(self.units).map(|(own, unit)| own / unit).collect();
        if all_finite(&start) && project(&self.space, &mut start) {
            self.maximise_from(&start);
        }
        if self.maxima.is_empty() || !self.is_concave() {
            let trial_points = self.trial_points.take().unwrap_or_else(|| TrialPoints::new(&self.space, &self.ends));
            trial_points.starts(&mut self.maximiser).into_iter().for_each(|start| self.maximise_from(start));
            self.trial_points = Some(trial_points);
        }
    }

    fn maximise_from(&mut self, start: &[f64]) {
        let found = match self.ends[..] {
            [(lower, upper)] => self.maximiser.maximise_on_interval((lower, upper), start[0].max(lower).min(upper)),
            _ if self.maximiser.value(start).is_finite() => self.maximiser.maximise(&self.space, start),
            _ => return,
        };
        let same = |known: &LocalMaximum| {
            distance(&known.at, &found.at) <= SAME_MAXIMUM * magnitude(&found.at) && known.end == found.end
        };
        let better = self.maxima.first().is_some_and(|best| found.value > best.value + TIED * best.value.abs());
        if (found.value.is_finite() || found.end == End::Unbounded) && !self.maxima.iter().any(same) {
            self.maxima.insert(if better { 0 } else { self.maxima.len() }, found);
        }
    }

    fn is_concave(&mut self) -> bool {
        let (Maximiser { objective, inputs, work, .. }, len) = (&mut self.maximiser, self.ends.len());
        if objective.is_concave(inputs, len, work) {
            return true;
        }
        self.game.followers[self.follower].quadratic && {
            objective.linearise(inputs, work);
            let hessian =
                DMatrix::from_vec(len, len, (0..len).flat_map(|k| objective.hessian_column(work, k, 0..len)).collect());
            is_negative_definite(hessian, HESSIAN_ROUNDING)
        }
    }

    fn failure(&self, field: &str, fault: &str, inputs: &[f64]) -> Error {
        let (name, when) = (&self.game.followers[self.follower].name, &inputs[..self.game.layout.strategy_len()]);
        let when = if when.is_empty() { String::new() } else { format!("when {}, ", self.game.describe(0, when)) };
        let message = format!("{when}{name}'s {fault}");
        Error::new(format!("game.followers[{}].{field}", self.follower), message)
    }
}
