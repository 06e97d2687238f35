//! The primal method, from a feasible point. With curvature, Newton's method moves the variables between their bounds.
//! Reference: Murtagh and Saunders, "Large-scale linearly constrained optimization", 1978.

use nalgebra::DMatrix;

use super::tableau::{NOISE, Place, Tableau};
use super::{FEASIBILITY, LEAST_PIVOT, LEVEL};
use crate::numerics::factors::is_semidefinite;
use crate::numerics::polynomial::Quadratic;
use crate::vector::{add_scaled, dot, irregular, magnitude, norm};

/// A curvature below this share of the largest is rounding.
const FLAT: f64 = 1e-11;
/// After this many steps that go nowhere, the entering variable is picked irregularly, which ends any cycle.
const MOST_IDLE: usize = 20;
/// The work of one climb, which cannot be paused: a fraction of a second.
const MAX_WORK: u64 = 200_000_000;

pub enum Climbed {
    Peak,
    /// The objective rises without end in this direction.
    Ray(Vec<f64>),
    IterationLimit,
    TooLong,
}

/// Minus an objective's Hessian, among the columns that it has.
struct Curvature {
    columns: Vec<usize>,
    bending: DMatrix<f64>,
}

impl Curvature {
    fn of(objective: &Quadratic) -> Self {
        Self { columns: objective.curved_columns(), bending: objective.bending() }
    }
}

impl Tableau {
    /// An objective that is not concave ends at a point from which no first-order change leads up.
    pub(super) fn climb(&mut self, objective: &Quadratic, iterations: usize) -> Climbed {
        let (curvature, curved, mut idle) = (Curvature::of(objective), !objective.is_affine(), 0);
        let deadline = self.work + MAX_WORK;
        for iteration in 0..iterations {
            let (slopes, level) = (self.reduced(&self.gradient(objective)), LEVEL * self.steepness(objective));
            self.work += 4 * objective.terms().len() as u64;
            if self.work > deadline {
                return Climbed::TooLong;
            }
            let rises = |c: usize| slopes[c].abs() > level && self.room(self.nonbasic[c], slopes[c]) > 0.0;
            let is_between = |&c: &usize| [1.0, -1.0].iter().all(|&sign| self.room(self.nonbasic[c], sign) > 0.0);
            let mut moving: Vec<usize> = (0..slopes.len()).filter(|c| curved && is_between(c)).collect();
            if !moving.iter().any(|&c| rises(c)) {
                let merit = |c: usize| if idle < MOST_IDLE { slopes[c].abs() } else { irregular(c * iteration + c) };
                match (0..slopes.len()).filter(|&c| rises(c)).max_by(|&a, &b| merit(a).total_cmp(&merit(b))) {
                    Some(entering) => moving.push(entering),
                    None => return Climbed::Peak,
                }
            }
            let own: Vec<f64> = moving.iter().map(|&c| slopes[c]).collect();
            let (step, ends) =
                if curved { uphill(self.bending(&curvature, &moving), &own, level) } else { (own, false) };
            let size = magnitude(&step);
            if size == 0.0 {
                return Climbed::Peak;
            }
            let moves: Vec<(usize, f64)> = moving.iter().zip(&step).map(|(&c, rate)| (c, rate / size)).collect();
            let rates = self.direction(&moves);
            match self.advance(&moves, &rates, if ends { size } else { f64::INFINITY }) {
                Some(length) => idle = if length > FEASIBILITY { 0 } else { idle + 1 },
                None => return Climbed::Ray(rates),
            }
        }
        Climbed::IterationLimit
    }

    pub(super) fn gradient(&self, objective: &Quadratic) -> Vec<f64> {
        let mut gradient = vec![0.0; self.values.len()];
        objective.add_gradient(&self.values, &mut gradient);
        gradient
    }

    /// The size of the terms of its gradient.
    pub(super) fn steepness(&self, objective: &Quadratic) -> f64 {
        let size = |(first, second, own): (usize, usize, f64)| {
            own.abs() * magnitude(&[self.values[first], self.values[second]])
        };
        objective.products().map(size).fold(objective.steepest(), f64::max)
    }

    /// Goes at most `longest` along a direction, and pivots on a basic variable that blocks the way. Returns how far, unless
    /// there is no end.
    fn advance(&mut self, moves: &[(usize, f64)], rates: &[f64], longest: f64) -> Option<f64> {
        let reach = |variable: usize, slack: f64| match rates[variable] {
            rate if rate.abs() > LEAST_PIVOT => ((self.room(variable, rate) + slack) / rate.abs()).max(0.0),
            _ => f64::INFINITY,
        };
        let own = moves.iter().map(|&(c, _)| reach(self.nonbasic[c], 0.0)).fold(longest, f64::min);
        let most = self.basic.iter().map(|&variable| reach(variable, 0.1 * FEASIBILITY)).fold(own, f64::min);
        if most == f64::INFINITY {
            return None;
        }
        let rate = |r: usize| rates[self.basic[r]].abs();
        let blockers = (0..self.basic.len()).filter(|&r| most < own && reach(self.basic[r], 0.0) <= most);
        let blocker = blockers.max_by(|&a, &b| rate(a).total_cmp(&rate(b)));
        let length = blocker.map_or(own, |r| reach(self.basic[r], 0.0));
        let arriving = moves.iter().map(|&(c, _)| self.nonbasic[c]).filter(|&variable| reach(variable, 0.0) <= length);
        let arriving: Vec<usize> = arriving.chain(blocker.map(|r| self.basic[r])).collect();
        add_scaled(&mut self.values, length, rates);
        for variable in arriving {
            self.values[variable] =
                if rates[variable] > 0.0 { self.bounds[variable].1 } else { self.bounds[variable].0 };
        }
        if let Some(r) = blocker
            && let Some(c) = self.largest_in_row(r, 0.0, |c| moves.iter().any(|&(moved, _)| moved == c))
        {
            self.pivot(r, c);
        }
        Some(length)
    }

    /// Minus the objective's Hessian among the nonbasic variables in some places.
    fn bending(&mut self, Curvature { columns, bending }: &Curvature, places: &[usize]) -> DMatrix<f64> {
        let rate = |column: usize, c: usize| match self.places[column] {
            Place::Basic(r) if self.row(r)[c].abs() > NOISE => self.row(r)[c],
            place => f64::from(place == Place::Nonbasic(c)),
        };
        let directions: Vec<Vec<f64>> =
            places.iter().map(|&c| columns.iter().map(|&column| rate(column, c)).collect()).collect();
        let lengths: Vec<f64> = directions.iter().map(|rates| norm(rates)).collect();
        let (mut matrix, noise) = (DMatrix::zeros(places.len(), places.len()), FLAT * magnitude(bending.as_slice()));
        for (r, rates) in directions.iter().enumerate() {
            let mut curvature = vec![0.0; columns.len()];
            for (column, &rate) in
                bending.as_slice().chunks(columns.len().max(1)).zip(rates).filter(|(_, rate)| **rate != 0.0)
            {
                add_scaled(&mut curvature, rate, column);
                self.work += columns.len() as u64;
            }
            for c in 0..=r {
                let entry =
                    Some(dot(&curvature, &directions[c])).filter(|entry| entry.abs() > noise * lengths[r] * lengths[c]);
                (matrix[(r, c)], matrix[(c, r)]) = (entry.unwrap_or(0.0), entry.unwrap_or(0.0));
            }
        }
        self.work += (places.len() * (places.len() + 8) * (columns.len() + places.len()) / 2) as u64;
        matrix
    }

    /// Whether an objective is concave in the directions that the fixed variables leave.
    pub fn is_concave_within(&mut self, objective: &Quadratic) -> bool {
        for r in 0..self.basic.len() {
            if self.is_fixed(self.basic[r])
                && let Some(c) = self.largest_in_row(r, 1e3 * LEAST_PIVOT, |c| !self.is_fixed(self.nonbasic[c]))
            {
                self.pivot(r, c);
            }
        }
        let free: Vec<usize> = (0..self.nonbasic.len()).filter(|&c| !self.is_fixed(self.nonbasic[c])).collect();
        is_semidefinite(self.bending(&Curvature::of(objective), &free))
    }
}

/// Newton's step, with `true`. Where the function is not strictly concave in some direction that leads up, that direction.
fn uphill(mut bending: DMatrix<f64>, slopes: &[f64], level: f64) -> (Vec<f64>, bool) {
    let (size, diagonal, mut slopes) = (slopes.len(), bending.diagonal(), slopes.to_vec());
    let (mut step, mut eliminated, mut ends) = (vec![0.0; size], Vec::new(), true);
    for k in 0..size {
        let (pivot, noise) = (bending[(k, k)], 1e2 * FLAT * diagonal[k].abs());
        if pivot > noise {
            let column = bending.column(k).clone_owned();
            for c in (k + 1..size).filter(|&c| column[c] != 0.0) {
                let below = &mut bending.as_mut_slice()[c * size..][c..size];
                add_scaled(below, -column[c] / pivot, &column.as_slice()[c..]);
                slopes[c] -= column[c] / pivot * slopes[k];
            }
            eliminated.push(k);
        } else if slopes[k].abs() > level {
            (step[k], ends) = (slopes[k].signum(), false);
            break;
        }
    }
    for &k in eliminated.iter().rev() {
        let known = dot(&bending.as_slice()[k * size..][k + 1..size], &step[k + 1..]);
        step[k] = (if ends { slopes[k] } else { 0.0 } - known) / bending[(k, k)];
    }
    (step, ends)
}
