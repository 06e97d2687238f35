//! A follower's best response: the highest of the peaks climbed from several starts.
//! It is proved global only where the objective is seen to be concave.

use std::borrow::Cow;

use super::Formulas;
use super::hill::{Hill, Peak};
use super::line::End;
use super::polytope::{enclosure, project};
use super::probes::Probes;
use crate::formula::Workspace;
use crate::game::{DMatrix, Polytope};
use crate::vector::{all_finite, distance, magnitude};
use crate::{Error, Result};

/// While the givens stay within this share of those last surveyed, only the known peaks are climbed again.
const RESURVEY: f64 = 0.02;
/// A climb that passes this many times the game's largest number has no end.
const ENDLESS: f64 = 1e12;

/// One follower at one strategy, with its memory of the last reply.
pub struct Replier<'a> {
    game: &'a Formulas,
    follower: usize,
    /// The follower's variables are divided by these, in all that follows.
    units: &'a [f64],
    space: Cow<'a, Polytope>,
    /// A box around the space. Empty until the space has been checked.
    ends: Vec<(f64, f64)>,
    hill: Hill<'a>,
    probes: Option<Probes>,
    /// The best first.
    peaks: Vec<Peak>,
    givens: Vec<f64>,
    surveyed: Vec<f64>,
}

impl<'a> Replier<'a> {
    pub fn new(game: &'a Formulas, follower: usize, strategy: &[f64]) -> Self {
        let (player, mut work) = (&game.followers[follower], Workspace::default());
        let (objective, units) = (&game.units().objectives[follower], &game.units().followers.variables);
        let units = &units[game.layout.range(follower)];
        work.input_units = vec![1.0; units.len()];
        let hill = Hill { objective, inputs: vec![0.0; player.split.inputs()], work, limit: 0.0 };
        let givens = vec![0.0; hill.inputs.len() - player.own.len()];
        let space = player.space_in_units(strategy, units);
        Self {
            game,
            follower,
            units,
            space,
            ends: Vec::new(),
            hill,
            probes: None,
            peaks: Vec::new(),
            givens,
            surveyed: Vec::new(),
        }
    }

    /// `inputs` is the strategy and then the profile.
    pub fn reply(&mut self, inputs: &[f64], reply: &mut [f64]) -> Result<()> {
        let (player, len) = (&self.game.followers[self.follower], reply.len());
        if self.ends.is_empty() {
            self.check_space(inputs)?;
        }
        player.split.fill_givens(inputs, &mut self.hill.work, &mut self.givens);
        if self.peaks.is_empty() || self.givens != self.hill.inputs[len..] {
            self.hill.inputs[len..].copy_from_slice(&self.givens);
            if let Some(vertex) = self.vertex() {
                self.peaks.clear();
                reply[0] = vertex * self.units[0];
                return Ok(());
            }
            let finest = self.units.iter().copied().fold(f64::INFINITY, f64::min);
            self.hill.limit = ENDLESS * (magnitude(inputs).max(self.game.largest_number) / finest).max(1.0);
            let near = |(now, then): (&f64, &f64)| (now - then).abs() <= RESURVEY * then.abs();
            let known = std::mem::take(&mut self.peaks);
            if self.givens.iter().zip(&self.surveyed).all(near) {
                known.iter().for_each(|peak| self.climb_from(&peak.point));
            }
            if self.peaks.is_empty() || self.peaks.len() < known.len() {
                self.survey(&inputs[player.own.clone()]);
            }
        }
        let Some(best) = self.peaks.first() else {
            return Err(self.failure("maximize", "objective is undefined at every choice that was tried", inputs));
        };
        reply.iter_mut().zip(&best.point).zip(self.units).for_each(|((reply, best), unit)| *reply = best * unit);
        let place = || self.game.describe(player.own.start, reply);
        let fault = match best.end {
            End::Peak => return Ok(()),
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
        self.ends = enclosure(&self.space);
        Ok(())
    }

    /// The best point of a parabola that opens downwards, if that is what the objective is.
    fn vertex(&mut self) -> Option<f64> {
        let (&[(lower, upper)], true) = (&self.ends[..], self.game.followers[self.follower].quadratic) else {
            return None;
        };
        self.hill.inputs[0] = 0.0;
        let jet = self.hill.objective.jet(&self.hill.inputs, &[1.0], &mut self.hill.work);
        let top = 0.0 - jet.slope / jet.curvature;
        (jet.curvature < 0.0 && jet.value.is_finite() && top.is_finite()).then(|| top.max(lower).min(upper))
    }

    /// Starts with the follower's present choice, so that one who is indifferent stays put.
    fn survey(&mut self, present: &[f64]) {
        self.surveyed.clone_from(&self.givens);
        let mut start: Vec<f64> = present.iter().zip(self.units).map(|(own, unit)| own / unit).collect();
        if all_finite(&start) && project(&self.space, &mut start) {
            self.climb_from(&start);
        }
        if self.peaks.is_empty() || !self.is_concave() {
            let probes = self.probes.take().unwrap_or_else(|| Probes::new(&self.space, &self.ends));
            probes.starts(&mut self.hill).into_iter().for_each(|start| self.climb_from(start));
            self.probes = Some(probes);
        }
    }

    fn climb_from(&mut self, start: &[f64]) {
        let peak = match self.ends[..] {
            [(lower, upper)] => self.hill.climb_interval((lower, upper), start[0].max(lower).min(upper)),
            _ if self.hill.value(start).is_finite() => self.hill.climb(&self.space, start),
            _ => return,
        };
        let same = |known: &Peak| {
            distance(&known.point, &peak.point) <= 1e-6 * magnitude(&peak.point) && known.end == peak.end
        };
        let better = self.peaks.first().is_some_and(|best| peak.value > best.value + 1e-14 * best.value.abs());
        if (peak.value.is_finite() || peak.end == End::Unbounded) && !self.peaks.iter().any(same) {
            self.peaks.insert(if better { 0 } else { self.peaks.len() }, peak);
        }
    }

    fn is_concave(&mut self) -> bool {
        let (Hill { objective, inputs, work, .. }, len) = (&mut self.hill, self.ends.len());
        if objective.is_concave(inputs, len, work) {
            return true;
        }
        self.game.followers[self.follower].quadratic && {
            objective.linearise(inputs, work);
            let (mut hessian, mut unit) = (DMatrix::zeros(len, len), vec![0.0; len]);
            for (k, column) in hessian.as_mut_slice().chunks_exact_mut(len).enumerate() {
                unit[k] = 1.0;
                objective.add_hessian_product(work, &unit, column);
                unit[k] = 0.0;
            }
            bends_down(hessian, 1e-12)
        }
    }

    fn failure(&self, field: &str, fault: &str, inputs: &[f64]) -> Error {
        let (name, when) = (&self.game.followers[self.follower].name, &inputs[..self.game.layout.strategy_len()]);
        let message = format!("when {}, {name}'s {fault}", self.game.describe(0, when));
        Error::new(format!("game.followers[{}].{field}", self.follower), message)
    }
}

/// Whether a symmetric matrix is negative definite once `allowance` times its largest entry is taken off the diagonal.
pub fn bends_down(mut matrix: DMatrix<f64>, allowance: f64) -> bool {
    let (len, shift) = (matrix.nrows(), allowance * magnitude(matrix.as_slice()));
    for k in 0..len {
        let (done, rest) = matrix.as_mut_slice().split_at_mut((k + 1) * len);
        let column = &done[k * len..];
        let pivot = column[k] - shift;
        if pivot.is_nan() || pivot >= 0.0 {
            return false;
        }
        for (j, other) in (k + 1..).zip(rest.chunks_exact_mut(len)) {
            crate::vector::add_scaled(&mut other[j..], -column[j] / pivot, &column[j..]);
        }
    }
    true
}
