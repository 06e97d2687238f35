//! The flow equation ∂p/∂π = −∂(p v)/∂x on a line, whose solution is v = −(∂F/∂π) / p.
//!
//! The support is mapped to a fixed interval and cut into cells that shrink towards its ends, so
//! moving ends need no terms of their own, and a density may be infinite there.

use crate::formula::{Formula, Workspace};
use crate::{Error, Result};

const CELLS: usize = 4000;
/// A cell with more of the mass than this is too coarse to trust.
const MAX_CELL_MASS: f64 = 0.02;

/// A distribution of x for each π, with a payoff. Each formula's inputs are x and π.
pub struct Family {
    /// Need not integrate to 1.
    pub density: Formula,
    /// The ends of the support, which do not use x.
    pub from: Formula,
    pub to: Formula,
    pub payoff: Formula,
}

/// The distribution at one π.
pub struct Distribution {
    pub strategy: f64,
    pub support: (f64, f64),
    pub cells: Vec<Cell>,
}

#[derive(Clone, Copy)]
pub struct Cell {
    /// Its middle.
    pub x: f64,
    pub width: f64,
    pub mass: f64,
    /// The mass of the cells before it.
    pub below: f64,
    /// Its mass times v, which stays finite where the density is zero.
    pub flux: f64,
}

impl Family {
    pub fn at(&self, strategy: f64) -> Result<Distribution> {
        let work = &mut Workspace::default();
        let [from, to] = [&self.from, &self.to].map(|end| end.jet(&[0.0, strategy], &[0.0, 1.0], work));
        let (length, growth) = (to.value - from.value, to.slope - from.slope);
        if !(length > 0.0 && length.is_finite() && growth.is_finite()) {
            let message = format!(
                "must lie above the lower end, but at π = {strategy} the support runs from {} to {}",
                from.value, to.value
            );
            return Err(Error::new("to", message));
        }
        // Until the total is known, `flux` holds the cell's own speed and `gains` the change in its mass.
        let (mut cells, mut gains) = (Vec::with_capacity(CELLS), Vec::with_capacity(CELLS));
        for k in 0..CELLS {
            let even = (k as f64 + 0.5) / CELLS as f64;
            let (share, width) = (even * even * (3.0 - 2.0 * even), length * 6.0 * even * (1.0 - even) / CELLS as f64);
            let (x, speed) = (from.value + share * length, from.slope + share * growth);
            let jet = self.density.jet(&[x, strategy], &[speed, 1.0], work);
            if !(jet.value >= 0.0 && jet.value.is_finite() && jet.slope.is_finite()) {
                return Err(Error::new(
                    "density",
                    format!("is negative or undefined at x = {x:.4} and π = {strategy}"),
                ));
            }
            cells.push(Cell { x, width, mass: jet.value * width, below: 0.0, flux: speed });
            gains.push(jet.slope * width);
        }
        let total: f64 = cells.iter().map(|cell| cell.mass).sum();
        if !(total > 0.0 && total.is_finite()) || cells.iter().any(|cell| cell.mass > MAX_CELL_MASS * total) {
            let message = format!(
                "at π = {strategy} it is zero, has no finite integral, or is too narrow a peak for its support"
            );
            return Err(Error::new("density", message));
        }
        let (total_gain, mut below) = (gains.iter().sum::<f64>() / total, 0.0);
        for (cell, gain) in cells.iter_mut().zip(&mut gains) {
            (cell.mass, cell.below) = (cell.mass / total, below);
            *gain = *gain / total - cell.mass * total_gain;
            cell.flux *= cell.mass;
            below += cell.mass;
        }
        // ∂F/∂π is summed from the nearer end, since in a tail the other sum is all rounding.
        let middle = cells.partition_point(|cell| cell.below < 0.5);
        let mut pass = |sum: f64, k: usize, side: f64| {
            cells[k].flux -= side * (sum + 0.5 * gains[k]) * cells[k].width;
            sum + gains[k]
        };
        (0..middle).fold(0.0, |sum, k| pass(sum, k, 1.0));
        (middle..CELLS).rev().fold(0.0, |sum, k| pass(sum, k, -1.0));
        Ok(Distribution { strategy, support: (from.value, to.value), cells })
    }

    pub fn payoff_at(&self, x: f64, strategy: f64, work: &mut Workspace) -> f64 {
        self.payoff.value(&[x, strategy], work)
    }

    /// f_π + f_x v, times `mass`, where `flux` is `mass` times v.
    pub fn gain(&self, x: f64, strategy: f64, mass: f64, flux: f64, work: &mut Workspace) -> f64 {
        self.payoff.jet(&[x, strategy], &[flux, mass], work).slope
    }

    /// E f.
    pub fn expected(&self, distribution: &Distribution) -> f64 {
        let (work, occupied) = (&mut Workspace::default(), distribution.cells.iter().filter(|cell| cell.mass > 0.0));
        occupied.map(|cell| cell.mass * self.payoff_at(cell.x, distribution.strategy, work)).sum()
    }

    /// Theorem 2: d E f / dπ = E[f_π + f_x v].
    pub fn gradient(&self, distribution: &Distribution) -> f64 {
        let work = &mut Workspace::default();
        distribution.cells.iter().map(|cell| self.gain(cell.x, distribution.strategy, cell.mass, cell.flux, work)).sum()
    }
}

impl Distribution {
    /// The cell in which the cumulative distribution passes `share`.
    pub fn cell_at(&self, share: f64) -> Cell {
        self.cells[self.cells.partition_point(|cell| cell.below <= share).max(1) - 1]
    }

    /// The x below which `share` of the mass lies.
    pub fn quantile(&self, share: f64) -> f64 {
        let cell = self.cell_at(share);
        cell.x + cell.width * (((share - cell.below) / cell.mass).min(1.0) - 0.5)
    }

    /// A change in π over which the distribution moves by about its own width.
    pub fn time_scale(&self) -> f64 {
        let speed: f64 = self.cells.iter().map(|cell| cell.flux.abs()).sum();
        ((self.quantile(0.75) - self.quantile(0.25)) / speed).min(self.strategy.abs().max(1.0))
    }
}
