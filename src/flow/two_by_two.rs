//! A subsidy game with two followers and two actions each. A point of the unit square is each one's
//! chance of its first action, and a random start is uniform on it.
//!
//! If the two best responses slope opposite ways there is one equilibrium. Otherwise relaxation keeps
//! the order of starts along a diagonal, there are at most two stable equilibria, and one curve parts their basins.

use super::cache::EquilibriumCache;
use crate::equilibrium::{Accuracy, Relaxation, same_equilibrium};
use crate::game::{Game, Responder};
use crate::numerics::root::try_bisect;
use crate::{Error, Result};

pub type Point = (f64, f64);

pub struct TwoByTwo<'a> {
    pub game: &'a dyn Game,
    pub strategy: &'a [f64],
    cache: EquilibriumCache<'a>,
    responder: Responder<'a>,
}

pub fn profile((first, second): Point) -> [f64; 4] {
    [first, 1.0 - first, second, 1.0 - second]
}

impl<'a> TwoByTwo<'a> {
    pub fn new(game: &'a dyn Game, strategy: &'a [f64]) -> Self {
        Self { game, strategy, cache: EquilibriumCache::new(game, strategy), responder: game.responder(strategy) }
    }

    pub fn settle(&mut self, start: Point) -> Result<Point> {
        match self.cache.settle(&profile(start))? {
            (_, reached) if reached.settled => Ok((reached.profile[0], reached.profile[2])),
            _ => Err(Error::plain("the followers did not settle; try a lower rationality")),
        }
    }

    /// Each follower's best response to the other's part of a point.
    fn reply(&mut self, to: Point) -> Result<Point> {
        let mut reply = [0.0; 4];
        (self.responder)(&profile(to), &mut reply)?;
        Ok((reply[0], reply[2]))
    }

    /// Relaxation's rounds from `start`, and then where it ends.
    pub fn path(&self, start: Point) -> Result<Vec<Point>> {
        if !profile(start).iter().all(|chance| *chance >= 0.0) {
            return Err(Error::new("start", "must be two chances from 0 to 1"));
        }
        let mut points = Vec::new();
        let watch = |profile: &[f64], _: &[f64]| {
            points.push((profile[0], profile[2]));
            false
        };
        let mut relaxation = Relaxation::new(self.game, self.strategy, Accuracy::SAMPLING);
        let end = relaxation.settle_unless(profile(start).into(), watch)?.profile;
        points.push((end[0], end[2]));
        Ok(points)
    }

    /// The one or two equilibria that starts reach, by the first follower's rising chance, each with the area
    /// of its basin. The boundary is found on `lines` diagonals, by `halvings` bisections on each.
    pub fn chances(&mut self, lines: usize, halvings: usize) -> Result<Vec<(Point, f64)>> {
        let (at_zero, at_one) = (self.reply((0.0, 0.0))?, self.reply((1.0, 1.0))?);
        let falling = at_one.0 + at_one.1 < at_zero.0 + at_zero.1;
        let oriented = |(first, second): Point| (first, if falling { 1.0 - second } else { second });
        let (low, high) = (self.settle(oriented((0.0, 0.0)))?, self.settle(oriented((1.0, 1.0)))?);
        if same_equilibrium(self.game, &profile(low), &profile(high)) {
            return Ok(vec![(low, 1.0)]);
        }
        // How far along a rising path of the given length the low basin reaches.
        let mut boundary = |length: f64, path: &dyn Fn(f64) -> Point| {
            let ends_low = |along: f64| {
                self.settle(oriented(path(along))).map(|end| same_equilibrium(self.game, &profile(end), &profile(low)))
            };
            try_bisect((0.0, length), halvings, ends_low).map(|(below, above)| below.midpoint(above))
        };
        // Diagonals span only the boundary itself, so that the area is smooth in the strategy.
        // The corner beyond each of its ends lies in one basin.
        let right = boundary(2.0, &|along| (along.min(1.0), (along - 1.0).max(0.0)))? - 1.0;
        let left = boundary(2.0, &|along| ((along - 1.0).max(0.0), along.min(1.0)))? - 1.0;
        // Each piece counts by how much more than half of it is low.
        let mut area = 0.5 + 0.25 * (right * right.abs() + left * left.abs());
        let spacing = (2.0 - right.abs() - left.abs()) / lines as f64;
        for offset in (0..lines).map(|line| left.abs() - 1.0 + (line as f64 + 0.5) * spacing) {
            let length = 1.0 - offset.abs();
            let along = boundary(length, &|along| (along + offset.max(0.0), along - offset.min(0.0)))?;
            area += spacing * (along - 0.5 * length);
        }
        Ok(vec![(low, area), (high, 1.0 - area)])
    }

    /// The unstable equilibrium between two stable ones.
    pub fn saddle(&mut self, low: Point, high: Point) -> Result<Point> {
        let mut on_curve =
            |first: f64| self.reply((first, 0.5)).and_then(|(_, second)| Ok((second, self.reply((first, second))?.0)));
        let (first, _) = try_bisect((low.0, high.0), 50, |first| on_curve(first).map(|(_, back)| back < first))?;
        Ok((first, on_curve(first)?.0))
    }

    pub fn objective(&self, at: Point) -> f64 {
        self.game.outcome(self.strategy, &profile(at)).objective
    }
}
