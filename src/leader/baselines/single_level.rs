//! The leader's problem with the followers' KKT conditions as its constraints.
//!
//! The variables are the strategy, the profile, and a multiplier for each row of each follower's space. Each of
//! the last two kinds has one equation, in which the Fischer-Burmeister function stands for complementarity.

use super::margins;
use crate::game::{Game, Jacobian, MAX_MAGNITUDE, Outcome, Row, Scales};
use crate::leader::state::{Point, RunState};
use crate::vector::{add_scaled, clamp, dot, magnitude};

/// How far inside the leader's constraints to aim, in their units. The solver is about this accurate.
const MARGIN: f64 = 2e-5;
/// Leaving a follower's space can pay the leader far more than leaving an equilibrium, so rows count for more.
const ROW_WEIGHT: f64 = 10.0;
/// Keeps a multiplier's unit finite where its row is all zeros.
const LEAST_COEFFICIENT: f64 = 1e-9;

pub struct SingleLevel<'a> {
    game: &'a dyn Game,
    scales: &'a Scales,
    /// For each variable.
    pub units: Vec<f64>,
    bounds: Vec<(f64, f64)>,
    /// For each follower: the size of its variables.
    sizes: Vec<f64>,
    margins: Vec<f64>,
    /// Complementary pairs multiply to the square of this, not to 0.
    pub smoothing: f64,
}

/// The program at one point.
pub struct Evaluation {
    pub outcome: Outcome,
    /// The equations, and then the leader's constraints, all in their units.
    pub residuals: Vec<f64>,
    /// Each equation's derivatives in its own variable and in what that is complementary to.
    slopes: Vec<(f64, f64)>,
    jacobian: Jacobian,
}

impl<'a> SingleLevel<'a> {
    /// The followers' variables take their units from `typical`.
    pub fn new(run: &'a RunState, typical: &Point) -> Self {
        let (game, scales, layout) = (&*run.game, &run.scales, run.game.layout());
        let unit = |i: usize| game.follower_units().map_or(1.0, |units| magnitude(&units.variables[layout.range(i)]));
        let sizes: Vec<f64> =
            (0..layout.followers()).map(|i| magnitude(&typical.profile[layout.range(i)]).max(unit(i))).collect();
        let limited = |(lower, upper): (&f64, &f64)| (lower.max(-MAX_MAGNITUDE), upper.min(MAX_MAGNITUDE));
        let mut bounds: Vec<(f64, f64)> = layout.lower().iter().zip(layout.upper()).map(limited).collect();
        let (mut units, mut prices) = (scales.strategy.clone(), Vec::new());
        for (i, &size) in sizes.iter().enumerate() {
            let space = game.space(i, &typical.strategy);
            bounds.extend(space.lower.iter().copied().zip(space.upper.iter().copied()));
            units.resize(bounds.len(), size);
            prices.extend(
                space.rows.iter().map(|row| scales.payoff / size / magnitude(&row.coefficients).max(LEAST_COEFFICIENT)),
            );
        }
        units.extend(prices);
        bounds.resize(units.len(), (f64::NEG_INFINITY, f64::INFINITY));
        Self { game, scales, units, bounds, sizes, margins: margins(run, typical, MARGIN), smoothing: 0.0 }
    }

    /// The strategy, the profile and the multipliers.
    pub fn split<'v>(&self, variables: &'v [f64]) -> (&'v [f64], &'v [f64], &'v [f64]) {
        let (strategy, rest) = variables.split_at(self.game.layout().strategy_len());
        let (profile, prices) = rest.split_at(self.game.layout().profile_len());
        (strategy, profile, prices)
    }

    /// How many of the residuals are equations.
    pub fn equations(&self) -> usize {
        self.units.len() - self.game.layout().strategy_len()
    }

    /// The variables at a strategy and a profile, with multipliers that roughly balance the followers' gradients.
    pub fn variables(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        let (mut variables, field) = ([strategy, profile].concat(), self.game.field(strategy, profile));
        for i in 0..self.sizes.len() {
            let own = self.game.layout().range(i);
            for Row { coefficients, equality, .. } in &self.game.space(i, strategy).rows {
                let weights: Vec<f64> =
                    coefficients.iter().zip(&profile[own.clone()]).map(|(a, x)| a * x.abs()).collect();
                let price = dot(&weights, &field[own.clone()]) / dot(&weights, coefficients);
                variables.push(if price.is_finite() && (*equality || price > 0.0) { price } else { 0.0 });
            }
        }
        variables
    }

    pub fn evaluate(&self, variables: &[f64]) -> Evaluation {
        let (game, payoff, (strategy, profile, prices)) = (self.game, self.scales.payoff, self.split(variables));
        let (mut field, mut residuals) = (game.field(strategy, profile), vec![0.0; self.equations()]);
        let (mut slopes, mut r) = (vec![(0.0, 0.0); residuals.len()], 0);
        for (i, &size) in self.sizes.iter().enumerate() {
            let own = game.layout().range(i);
            for row in &game.space(i, strategy).rows {
                add_scaled(&mut field[own.clone()], -prices[r], &row.coefficients);
                let (at, slack) = (profile.len() + r, row.slack(&profile[own.clone()]));
                let unit = self.units[strategy.len() + at];
                let price = if row.equality { f64::INFINITY } else { prices[r] / unit };
                let (value, by_price, by_slack) = self.complementary(price, slack * unit / payoff);
                (residuals[at], slopes[at]) =
                    (ROW_WEIGHT * value, (ROW_WEIGHT * by_price / unit, ROW_WEIGHT * by_slack * unit / payoff));
                r += 1;
            }
            for k in own {
                // The net gradient is 0 between the bounds, at most 0 at the lower one and at least 0 at the upper.
                let (lower, upper) = self.bounds[strategy.len() + k];
                let (push, by_room, by_field) =
                    self.complementary((upper - profile[k]) / size, field[k] * size / payoff);
                let (value, by_height, by_push) = self.complementary((profile[k] - lower) / size, -push);
                residuals[k] = value;
                slopes[k] = ((by_height + by_push * by_room) / size, -by_push * by_field * size / payoff);
            }
        }
        let outcome = game.outcome(strategy, profile);
        residuals.extend(
            self.margins
                .iter()
                .enumerate()
                .map(|(c, margin)| outcome.constraints[c] / self.scales.constraints[c] + margin),
        );
        Evaluation { outcome, residuals, slopes, jacobian: game.field_jacobian(strategy, profile) }
    }

    /// The gradient of `objective` × the leader's objective, in its unit, plus `weights`ᵀ residuals.
    pub fn gradient(&self, variables: &[f64], at: &Evaluation, objective: f64, weights: &[f64]) -> Vec<f64> {
        let (game, (strategy, profile, prices)) = (self.game, self.split(variables));
        let mut gradient = vec![0.0; strategy.len()];
        gradient.extend(at.slopes.iter().zip(weights).map(|(slope, weight)| weight * slope.0));
        let partners: Vec<f64> = at.slopes.iter().zip(weights).map(|(slope, weight)| weight * slope.1).collect();
        let (by_field, by_slack) = partners.split_at(profile.len());
        let (by_strategy, rest) = gradient.split_at_mut(strategy.len());
        let (by_profile, by_price) = rest.split_at_mut(profile.len());

        let constraints = weights[partners.len()..].iter().zip(&self.scales.constraints).map(|(w, unit)| w / unit);
        let leader = Outcome { objective: objective / self.scales.objective, constraints: constraints.collect() };
        game.outcome_gradient(strategy, profile, &leader, by_strategy, by_profile);
        game.field_pullback(strategy, profile, by_field, by_strategy);
        at.jacobian.add_transposed_product(by_field, by_profile);
        let mut r = 0;
        for i in 0..self.sizes.len() {
            let own = game.layout().range(i);
            for (index, row) in game.space(i, strategy).rows.iter().enumerate() {
                by_price[r] -= dot(&row.coefficients, &by_field[own.clone()]);
                add_scaled(&mut by_profile[own.clone()], -by_slack[r], &row.coefficients);
                if game.spaces_move() {
                    let coefficients =
                        own.clone().map(|k| -prices[r] * by_field[k] - by_slack[r] * profile[k]).collect();
                    let moved = Row { coefficients, bound: by_slack[r], equality: true };
                    game.row_pullback(i, index, strategy, &moved, by_strategy);
                }
                r += 1;
            }
        }
        gradient
    }

    /// Bounds for a round of steps from `variables`. They keep the profile near, since payoffs may grow without limit
    /// outside the followers' spaces, and off its own bounds, where payoffs such as x ln x have no slope.
    pub fn neighbourhood(&self, variables: &[f64], radius: f64) -> Vec<(f64, f64)> {
        let ((strategy, profile, _), mut bounds) = (self.split(variables), self.bounds.clone());
        for (k, &value) in (strategy.len()..).zip(profile) {
            let reach = radius * value.abs().max(self.units[k]);
            let toward = |bound: f64| value + clamp((bound - value) / 2.0, -reach, reach);
            bounds[k] = (toward(bounds[k].0), toward(bounds[k].1));
        }
        bounds
    }

    /// Zero where `a` and `b` are complementary, with its two derivatives. An infinite `a` leaves `b` = 0.
    fn complementary(&self, a: f64, b: f64) -> (f64, f64, f64) {
        if a.is_infinite() {
            return (b, 0.0, 1.0);
        }
        let length = (a * a + b * b + 2.0 * self.smoothing * self.smoothing).sqrt();
        (a + b - length, 1.0 - a / length, 1.0 - b / length)
    }
}
