//! The local maxima of one follower's objective, with everything but its own variables fixed. Points are in its units.

use std::borrow::Cow;

use super::maximiser::{LocalMaximum, Maximiser};
use super::multistart::TrialPoints;
use crate::formula::program::{self, Function, Scratch, Term};
use crate::formula::{Formula, Workspace};
use crate::game::{DMatrix, Polytope, Row};
use crate::model::Follower;
use crate::numerics::factors::is_negative_definite;
use crate::numerics::line_search::{End, Maximum, TIED};
use crate::numerics::projection::project;
use crate::vector::{all_finite, distance, magnitude, negated};

/// Payoffs this near, in their unit, are tied: a leader's strategy can be put on a tie no more exactly than that.
const TIE: f64 = 1e-11;
/// Maxima within this share of their size are one. A flat one is located only to the square root of rounding.
const SAME_MAXIMUM: f64 = 1e-6;
/// A Hessian that is semidefinite may show a positive eigenvalue of this share of its entries.
const HESSIAN_ROUNDING: f64 = 1e-12;
/// A constraint holds if it is off by less than this share of its terms.
const FEASIBILITY: f64 = 1e-11;
/// A point that breaks a constraint ranks below any payoff, and lower still by this much for each unit that it is off.
const BROKEN: f64 = -1e100;
/// Under curved constraints, a search that goes this many units out has no end.
const CURVED_LIMIT: f64 = 1e11;
/// From how many maxima the jumps nearby are visited.
const MOST_EDGE_VISITS: usize = 8;
/// A peak within this share of its size from an edge may tie with that only because it is flat.
const ACROSS: f64 = 1e-3;

pub fn tie_width(value: f64) -> f64 {
    TIE + 4.0 * TIED * value.abs()
}

/// The part of a follower's space that its bounds and its linear constraints cut out.
pub struct Region<'a> {
    pub space: Cow<'a, Polytope>,
    /// A box around it.
    pub ends: Vec<(f64, f64)>,
    trial_points: Option<TrialPoints>,
}

impl<'a> Region<'a> {
    /// `None` if it is empty. One that is so only by rounding, as where the leader's choice ends, is widened.
    pub fn new(mut space: Cow<'a, Polytope>) -> Option<Self> {
        let nearest = |space: &Polytope| {
            let mut point = vec![0.0; space.lower.len()];
            (project(space, &mut point), magnitude(&point).max(1.0))
        };
        if let (false, size) = nearest(&space) {
            let rows = &mut space.to_mut().rows;
            let opposite = rows.iter().filter(|row| row.equality).map(|row| Row {
                coefficients: negated(&row.coefficients),
                bound: -row.bound,
                equality: false,
            });
            rows.extend(opposite.collect::<Vec<_>>());
            for row in rows {
                let terms = Some(magnitude(&row.coefficients) * size).filter(|terms| *terms > 0.0).unwrap_or(1.0);
                (row.bound, row.equality) = (row.bound + FEASIBILITY * terms.max(row.bound.abs()), false);
            }
            nearest(&space).0.then_some(())?;
        }
        Some(Self { ends: space.bounding_box(), space, trial_points: None })
    }
}

/// Local maxima, with the best first.
#[derive(Default)]
pub struct Maxima(pub Vec<LocalMaximum>);

impl Maxima {
    /// Of those that tie with the best. One that has no end comes before all.
    pub fn nearest_best(&self, point: &[f64]) -> Option<&LocalMaximum> {
        let best = self.0.first()?;
        let tied = self.0.iter().filter(|found| found.end == End::Maximum && self.is_tied_with_best(found.value));
        let nearest = tied.min_by(|a, b| distance(&a.at, point).total_cmp(&distance(&b.at, point)));
        nearest.filter(|_| best.end == End::Maximum).or(Some(best))
    }

    pub fn add(&mut self, found: LocalMaximum) {
        let same = |known: &LocalMaximum| {
            distance(&known.at, &found.at) <= SAME_MAXIMUM * magnitude(&found.at) && known.end == found.end
        };
        let better = self.0.first().is_some_and(|best| found.value > best.value + TIED * best.value.abs());
        if !self.0.iter().any(same)
            || self.0.first().is_some_and(|best| found.value > best.value + tie_width(best.value))
        {
            self.0.insert(if better { 0 } else { self.0.len() }, found);
        }
    }

    pub fn drop_the_beaten(&mut self) {
        let least = self.0.first().map_or(0.0, |best| best.value - tie_width(best.value));
        self.0.retain(|found| found.end != End::Maximum || found.value >= least);
    }

    pub fn is_tied_with_best(&self, value: f64) -> bool {
        self.0.first().is_none_or(|best| value >= best.value - tie_width(best.value))
    }
}

pub struct Climber<'a> {
    pub follower: &'a Follower,
    pub units: &'a [f64],
    pub maximiser: Maximiser<'a>,
    curved: Option<Curved>,
}

/// A follower's problem as a nonlinear program over all slots.
struct Curved {
    /// The objective, and then each constraint.
    terms: Vec<Term>,
    point: Vec<f64>,
    units: Vec<f64>,
    scratch: Scratch,
}

impl<'a> Climber<'a> {
    /// `objective` is the follower's split one, in `units`.
    pub fn new(follower: &'a Follower, objective: &'a Formula, units: &'a [f64]) -> Self {
        let mut work = Workspace::default();
        work.input_units = vec![1.0; units.len()];
        let maximiser = Maximiser {
            objective,
            inputs: vec![0.0; follower.split.inputs()],
            work,
            limit: 0.0,
            jumps: follower.jumps,
        };
        let curved = follower.is_curved().then(|| {
            let formulas = [&follower.objective]
                .into_iter()
                .chain(follower.constraints.iter().map(|constraint| &constraint.excess));
            Curved {
                terms: formulas.cloned().map(Term::new).collect(),
                point: Vec::new(),
                units: follower.direction(units),
                scratch: Scratch::default(),
            }
        });
        Self { follower, units, maximiser, curved }
    }

    /// Takes the values of all slots.
    pub fn face(&mut self, inputs: &[f64]) {
        if let Some(curved) = &mut self.curved {
            inputs.clone_into(&mut curved.point);
            curved.units.resize(inputs.len(), 0.0);
        }
    }

    /// The objective where the curved constraints hold; far below that where they do not, and −∞ where it is undefined.
    pub fn merit(&mut self, point: &[f64]) -> f64 {
        let Some(Curved { terms, point: inputs, units, scratch }) = &mut self.curved else {
            return self.maximiser.value(point);
        };
        self.follower.own.clone().zip(point).for_each(|(slot, own)| inputs[slot] = own * units[slot]);
        let mut broken = 0.0;
        for (term, constraint) in
            terms[1..].iter().zip(&self.follower.constraints).filter(|(_, constraint)| !constraint.linear)
        {
            let (excess, size) = term.linearise(inputs, units, scratch);
            let excess = if constraint.equality { excess.abs() } else { excess };
            broken += if excess <= FEASIBILITY * size { 0.0 } else { excess };
        }
        if broken == 0.0 { self.maximiser.value(point) } else { (BROKEN * (1.0 + broken)).max(f64::NEG_INFINITY) }
    }

    /// From a point of the region. `None` if the objective is undefined there, or no feasible point is reached.
    pub fn climb(&mut self, region: &Region, start: &[f64]) -> Option<LocalMaximum> {
        let found = match region.ends[..] {
            _ if region.space.lower == region.space.upper => Maximum {
                value: Some(self.merit(start)).filter(|merit| *merit > BROKEN)?,
                at: start.to_vec(),
                end: End::Maximum,
            },
            _ if self.curved.is_some() => self.climb_curved(&region.space, start)?,
            [(lower, upper)] => self.maximiser.maximise_on_interval((lower, upper), start[0].max(lower).min(upper)),
            _ if self.maximiser.value(start).is_finite() => self.maximiser.maximise(&region.space, start),
            _ => return None,
        };
        (found.value.is_finite() || found.end == End::Unbounded).then_some(found)
    }

    fn climb_curved(&mut self, space: &Polytope, start: &[f64]) -> Option<LocalMaximum> {
        let (Curved { terms, point, units, .. }, own) = (self.curved.as_mut()?, self.follower.own.clone());
        let mut bounds: Vec<(f64, f64)> = point.iter().map(|&given| (given, given)).collect();
        for (k, slot) in own.clone().enumerate() {
            point[slot] = start[k] * units[slot];
            bounds[slot] =
                (space.lower[k].max(-CURVED_LIMIT) * units[slot], space.upper[k].min(CURVED_LIMIT) * units[slot]);
        }
        let constraints = terms[1..]
            .iter()
            .zip(&self.follower.constraints)
            .map(|(term, constraint)| Function::one(term, 1.0, constraint.equality));
        let functions: Vec<Function> = [Function::one(&terms[0], -1.0, false)].into_iter().chain(constraints).collect();
        program::minimise(&functions, &bounds, units, point)?;
        let at: Vec<f64> = own.map(|slot| point[slot] / units[slot]).collect();
        let end = if magnitude(&at) >= 0.5 * CURVED_LIMIT { End::Unbounded } else { End::Maximum };
        Some(Maximum { value: self.maximiser.value(&at), at, end })
    }

    /// Adds the maxima that are reached from `present`, and from fixed points where the problem is not seen to be concave.
    pub fn explore(&mut self, region: &mut Region, present: &[f64], maxima: &mut Maxima) {
        let own = self.climb_from_near(region, present.to_vec());
        let settled = own.is_some() && self.is_concave(region);
        own.into_iter().for_each(|own| maxima.add(own));
        if !settled {
            self.multistart(region, maxima);
        }
    }

    pub fn climb_from_near(&mut self, region: &Region, mut start: Vec<f64>) -> Option<LocalMaximum> {
        (all_finite(&start) && project(&region.space, &mut start)).then(|| self.climb(region, &start))?
    }

    pub fn multistart(&mut self, region: &mut Region, maxima: &mut Maxima) {
        let trial_points = region.trial_points.take().unwrap_or_else(|| TrialPoints::new(&region.space, &region.ends));
        for start in trial_points.starts(&mut |point| self.merit(point)) {
            self.climb(region, start).into_iter().for_each(|found| maxima.add(found));
        }
        region.trial_points = Some(trial_points);
        // What is found beside one jump may lie beside another.
        let mut next = 0;
        while self.follower.jumps && next < maxima.0.len().min(MOST_EDGE_VISITS) {
            let mut starts = self.maximiser.beside_edges(&maxima.0[next].at.clone());
            starts.retain_mut(|start| all_finite(start) && project(&region.space, start));
            for at in starts {
                let Some(top) = self.climb(region, &at) else { continue };
                // A climb leaves the edge for a peak across it that is only as good.
                let value = self.merit(&at);
                let is_left =
                    top.value - value <= tie_width(value) && distance(&top.at, &at) > ACROSS * magnitude(&at).max(1.0);
                maxima.add(top);
                if is_left {
                    maxima.add(LocalMaximum { at, value, end: End::Maximum });
                }
            }
            next += 1;
        }
        for reply in self.follower.discovered.borrow().iter() {
            let start = reply.iter().zip(self.units).map(|(own, unit)| own / unit).collect();
            self.climb_from_near(region, start).into_iter().for_each(|found| maxima.add(found));
        }
    }

    /// Whether any local maximum in the region is global. The last point that was evaluated must lie in it.
    pub fn is_concave(&mut self, region: &Region) -> bool {
        let (Maximiser { objective, inputs, work, .. }, follower) = (&mut self.maximiser, self.follower);
        let varies = |k: usize| k < region.ends.len() && region.space.lower[k] < region.space.upper[k];
        if let Some(Curved { point, .. }) = &self.curved {
            let slot_varies = |slot: usize| follower.own.contains(&slot) && varies(slot - follower.own.start);
            let mut curved = follower.constraints.iter().filter(|constraint| !constraint.linear);
            if !curved.all(|constraint| {
                !constraint.equality && constraint.excess.clone().negated().is_concave(point, &slot_varies, work)
            }) {
                return false;
            }
        }
        objective.is_concave(inputs, &varies, work)
            || (follower.quadratic && !follower.whole.iter().any(|&k| varies(k)) && {
                let free: Vec<usize> = (0..region.ends.len()).filter(|&k| varies(k)).collect();
                objective.linearise(inputs, work);
                let columns: Vec<Vec<f64>> =
                    free.iter().map(|&k| objective.hessian_column(work, k, 0..region.ends.len())).collect();
                let hessian = DMatrix::from_fn(free.len(), free.len(), |r, c| columns[c][free[r]]);
                hessian.iter().all(|entry| *entry == 0.0) || is_negative_definite(hessian, HESSIAN_ROUNDING)
            })
    }
}
