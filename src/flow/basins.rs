//! The pictures of a 2 × 2 subsidy game: its basins, and the leader's expected payoff against one subsidy.

use serde::Serialize;

use super::mix_responses::mix_responses;
use super::two_by_two::{Point, TwoByTwo, profile};
use crate::equilibrium::Derivative;
use crate::error::check_range;
use crate::vector::distance;
use crate::{Error, Result};

const MAX_RESOLUTION: usize = 1024;
const MAX_VALUES: usize = 1000;
/// Diagonals and bisections for a chance that is shown, and for one that is differenced.
const FOR_DISPLAY: (usize, usize) = (12, 14);
const FOR_DIFFERENCES: (usize, usize) = (24, 20);

/// Where each start leads. A point is [the first follower's chance of its first action, the second's].
#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Basins {
    /// At `row * resolution + column`: the index in `equilibria` that is reached from the start
    /// [(column + ½) / resolution, (row + ½) / resolution].
    pub reached: Vec<u8>,
    /// One; or two stable ones by the first follower's rising chance, and then the unstable one between them.
    pub equilibria: Vec<Basin>,
    /// The leader's expected payoff.
    pub expected: f64,
    /// The first follower's best responses.
    pub first: Vec<(f64, f64)>,
    /// The second follower's.
    pub second: Vec<(f64, f64)>,
}

/// An equilibrium of a 2 × 2 game.
#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Basin {
    /// Where it lies.
    pub point: (f64, f64),
    /// The chance that a random start reaches it.
    pub chance: f64,
    /// The leader's payoff there.
    pub objective: f64,
}

/// The leader's expected payoff against one entry of its strategy.
#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct PayoffCurve {
    /// At each of the values asked for.
    pub objective: Vec<f64>,
    /// At the strategy itself.
    pub current: f64,
    /// The mean KKT gradient there.
    pub paper_slope: f64,
    /// That, plus the effect of the moving basins.
    pub true_slope: f64,
}

impl TwoByTwo<'_> {
    pub fn basins(&mut self, resolution: usize) -> Result<Basins> {
        check_range("resolution", resolution, 1, MAX_RESOLUTION)?;
        let (mut ends, mut reached) = (self.chances(FOR_DISPLAY.0, FOR_DISPLAY.1)?, vec![0; resolution * resolution]);
        if let [(low, _), (high, _)] = ends[..] {
            ends.push((self.saddle(low, high)?, 0.0));
            reached.fill(UNKNOWN);
            BasinMap { game: self, ends: &ends, resolution, reached: &mut reached }
                .fill((0, resolution - 1), (0, resolution - 1))?;
        }
        let [first, second] = mix_responses(self.game, self.strategy)?;
        let equilibria =
            ends.iter().map(|&(point, chance)| Basin { point, chance, objective: self.objective(point) }).collect();
        Ok(Basins { reached, equilibria, expected: self.mean(&ends), first, second })
    }

    pub fn payoff_curve(&mut self, entry: usize, values: &[f64]) -> Result<PayoffCurve> {
        let (game, strategy) = (self.game, self.strategy);
        if entry >= strategy.len() {
            return Err(Error::new("entry", format!("must be from 0 to {}, but is {entry}", strategy.len() - 1)));
        }
        if values.len() > MAX_VALUES {
            return Err(Error::new("values", format!("has {} entries, and the limit is {MAX_VALUES}", values.len())));
        }
        let with = |value: f64| [&strategy[..entry], &[value], &strategy[entry + 1..]].concat();
        let expected = |&value: &f64| {
            let moved = with(value);
            game.layout()
                .check_strategy(&moved)
                .map_err(|error| Error::new("values", format!("each {}", error.message)))?;
            let mut there = TwoByTwo::new(game, &moved);
            there.chances(FOR_DISPLAY.0, FOR_DISPLAY.1).map(|ends| there.mean(&ends))
        };
        let objective = values.iter().map(expected).collect::<Result<_>>()?;

        let ends = self.chances(FOR_DISPLAY.0, FOR_DISPLAY.1)?;
        let mut paper_slope = 0.0;
        for &(point, chance) in &ends {
            paper_slope += chance * Derivative::at(game, strategy, &profile(point)).of(None)?[entry];
        }
        let mut true_slope = paper_slope;
        if let [(low, _), (high, _)] = ends[..] {
            for step in DIFFERENCE_STEPS.map(|share| share * game.scales().strategy[entry]) {
                let [below, above] = [-step, step].map(|step| {
                    TwoByTwo::new(game, &with(strategy[entry] + step)).chances(FOR_DIFFERENCES.0, FOR_DIFFERENCES.1)
                });
                if let ([_, (_, before)], [_, (_, after)]) = (&below?[..], &above?[..]) {
                    true_slope += (self.objective(high) - self.objective(low)) * (after - before) / (2.0 * step);
                    break;
                }
            }
        }
        Ok(PayoffCurve { objective, current: self.mean(&ends), paper_slope, true_slope })
    }

    fn mean(&self, ends: &[(Point, f64)]) -> f64 {
        ends.iter().map(|&(point, chance)| chance * self.objective(point)).sum()
    }
}

const UNKNOWN: u8 = u8::MAX;
/// In the subsidy's unit, tried in turn. A long one may run past the point where one of the two equilibria vanishes.
const DIFFERENCE_STEPS: [f64; 3] = [0.05, 5e-3, 5e-4];

struct BasinMap<'a, 'b> {
    game: &'a mut TwoByTwo<'b>,
    ends: &'a [(Point, f64)],
    resolution: usize,
    reached: &'a mut [u8],
}

impl BasinMap<'_, '_> {
    /// Since relaxation keeps order, a block whose four corners agree lies in one basin.
    fn fill(&mut self, (left, right): (usize, usize), (bottom, top): (usize, usize)) -> Result<()> {
        let corners = [self.at(left, bottom)?, self.at(right, bottom)?, self.at(left, top)?, self.at(right, top)?];
        if corners == [corners[0]; 4] {
            (bottom..=top).for_each(|row| self.reached[row * self.resolution..][left..=right].fill(corners[0]));
        } else if right - left > (top - bottom).max(1) {
            self.fill((left, left.midpoint(right)), (bottom, top))?;
            self.fill((left.midpoint(right), right), (bottom, top))?;
        } else if top - bottom > 1 {
            self.fill((left, right), (bottom, bottom.midpoint(top)))?;
            self.fill((left, right), (bottom.midpoint(top), top))?;
        }
        Ok(())
    }

    fn at(&mut self, column: usize, row: usize) -> Result<u8> {
        let cell = &mut self.reached[row * self.resolution + column];
        if *cell == UNKNOWN {
            let centre = |k: usize| (k as f64 + 0.5) / self.resolution as f64;
            let end = profile(self.game.settle((centre(column), centre(row)))?);
            let gap = |k: usize| distance(&profile(self.ends[k].0), &end);
            *cell = (1..self.ends.len()).fold(0, |nearest, k| if gap(k) < gap(nearest) { k } else { nearest }) as u8;
        }
        Ok(*cell)
    }
}
