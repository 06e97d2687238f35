//! Stochastic gradient steps that follow the constraints, with a step size that falls to zero.
//!
//! An augmented Lagrangian swings about its constraints for thousands of steps. Here each step's
//! multipliers are instead solved for, so that the step closes part of the gap to each linearised constraint.

use crate::Result;
use crate::equilibrium::{Derivative, Oracle, OracleState};
use crate::game::{Effort, MAX_MAGNITUDE};
use crate::leader::state::{Point, RunState};
use crate::numerics::root::bisect;
use crate::random::Stream;
use crate::vector::{add_scaled, clamp, dot, norm};

/// The refinement ends once this many steps have failed, since each failure is slow and gives no gradient.
const MAX_FAILURES: usize = 10;
/// How much of a running mean each new sample replaces: for slopes and values, and for squares.
const SAMPLE_WEIGHT: f64 = 0.3;
const SQUARE_WEIGHT: f64 = 0.03;
/// The share of the gap to a constraint that a step closes.
const CLOSING: f64 = 0.3;
/// As a multiple of the usual length.
const LONGEST_SAMPLE: f64 = 3.0;
/// For one entry, as a multiple of the step size.
const LONGEST_MOVE: f64 = 10.0;
/// Keeps the price of a constraint that cannot hold finite.
const MAX_PRICE: f64 = 1e9;
/// A slope far below this, in the game's units, is rounding, and is not scaled up to a full step.
const LEAST_SLOPE: f64 = 1e-12;

/// The last point reached from `start`.
pub async fn refine(run: &RunState, effort: &Effort, mut point: Point) -> Point {
    let oracle = run.solver.oracle();
    let mut followers = OracleState::new(oracle, run.random(Stream::Steps)).starting_at(point.profile.clone());
    let (mut model, mut failures) = (Linearisation::new(&point), 0);
    for left in (1..=effort.steps).rev() {
        let rate = effort.learning_rate * left as f64 / effort.steps as f64;
        // After a failure, a shorter step comes up to the edge of where the game is defined.
        let rate = rate / (1 + failures) as f64;
        let moved = model.learn(run, &point).and_then(|()| {
            let strategy = model.step(run, &point.strategy, rate);
            let reached = followers.step(&*run.game, &strategy)?;
            Ok((reached.outcome(&*run.game, &strategy)?, reached, strategy))
        });
        run.progress.borrow_mut().oracle_calls += std::mem::take(&mut followers.calls);
        match moved {
            Ok((outcome, reached, strategy)) if reached.settled => {
                point = Point { strategy, profile: reached.profile, outcome };
                if oracle != Oracle::Random {
                    run.offer(&point);
                }
            }
            _ => failures += 1,
        }
        run.record(&point).await;
        if run.stop_requested() || failures > MAX_FAILURES {
            break;
        }
    }
    point
}

/// Running means of the problem's linearisation, in the game's own units.
struct Linearisation {
    objective: MeanGradient,
    constraints: Vec<Constraint>,
    /// The mean square of the Lagrangian's slope, for each entry.
    squares: Vec<f64>,
    taken: usize,
}

#[derive(Clone)]
struct Constraint {
    slope: MeanGradient,
    value: f64,
    multiplier: f64,
}

#[derive(Clone)]
struct MeanGradient {
    mean: Vec<f64>,
    /// A sample's usual length.
    length: f64,
}

impl MeanGradient {
    /// Near a fold of the equilibria a gradient can be huge, so a sample's length is capped.
    fn learn(&mut self, mut sample: Vec<f64>, units: &[f64], unit: f64, share: f64) {
        sample.iter_mut().zip(units).for_each(|(slope, own)| *slope *= own / unit);
        let length = norm(&sample);
        let capped = if self.length > 0.0 { length.min(LONGEST_SAMPLE * self.length) } else { length };
        self.length += share * (capped - self.length);
        let weight = if capped < length { capped / length } else { 1.0 };
        self.mean.iter_mut().zip(sample).for_each(|(mean, slope)| *mean += share * (weight * slope - *mean));
    }
}

impl Linearisation {
    fn new(start: &Point) -> Self {
        let slope = MeanGradient { mean: vec![0.0; start.strategy.len()], length: 0.0 };
        let constraint = Constraint { slope: slope.clone(), value: 0.0, multiplier: 0.0 };
        let constraints = vec![constraint; start.outcome.constraints.len()];
        Self { squares: slope.mean.clone(), objective: slope, constraints, taken: 0 }
    }

    fn learn(&mut self, run: &RunState, point: &Point) -> Result<()> {
        let (derivative, scales) = (Derivative::at(&*run.game, &point.strategy, &point.profile), &run.scales);
        self.taken += 1;
        let share = SAMPLE_WEIGHT.max(1.0 / self.taken as f64);
        self.objective.learn(derivative.of(None)?, &scales.strategy, scales.objective, share);
        for (c, (constraint, &unit)) in self.constraints.iter_mut().zip(&scales.constraints).enumerate() {
            constraint.slope.learn(derivative.of(Some(c))?, &scales.strategy, unit, share);
            constraint.value += share * (point.outcome.constraints[c] / unit - constraint.value);
        }
        Ok(())
    }

    /// The next strategy. Its entries move by about `rate` of their units.
    fn step(&mut self, run: &RunState, strategy: &[f64], rate: f64) -> Vec<f64> {
        let (layout, units) = (run.game.layout(), &run.scales.strategy);
        let mut slope = self.objective.mean.clone();
        self.constraints.iter().for_each(|each| add_scaled(&mut slope, -each.multiplier, &each.slope.mean));
        let room = |bounds: &[f64]| -> Vec<f64> {
            let most = LONGEST_MOVE * rate;
            (0..strategy.len()).map(|k| clamp((bounds[k] - strategy[k]) / units[k], -most, most)).collect()
        };
        let (down, up) = (room(layout.lower()), room(layout.upper()));

        // Adam's scale for each entry, held up by the scale of all, so that entries that hardly matter stay put.
        let share = SQUARE_WEIGHT.max(1.0 / self.taken as f64);
        for (k, square) in self.squares.iter_mut().enumerate() {
            let blocked = (if slope[k] > 0.0 { up[k] } else { down[k] }) == 0.0;
            *square += share * (if blocked { 0.0 } else { slope[k] * slope[k] } - *square);
        }
        let overall = self.squares.iter().sum::<f64>() / slope.len() as f64;
        let gains: Vec<f64> =
            self.squares.iter().map(|square| rate / (square + overall + LEAST_SLOPE.powi(2)).sqrt()).collect();
        let change = |k: usize, slope: f64| clamp(gains[k] * slope, down[k], up[k]);

        // One pass of coordinate ascent on the multipliers is enough, since they carry over between steps.
        for Constraint { slope: MeanGradient { mean: normal, .. }, value, multiplier } in &mut self.constraints {
            add_scaled(&mut slope, *multiplier, normal);
            let rise = |price: f64| (0..slope.len()).map(|k| normal[k] * change(k, slope[k] - price * normal[k])).sum();
            *multiplier = least_price(&rise, -CLOSING * *value, *multiplier);
            add_scaled(&mut slope, -*multiplier, normal);
        }
        let changes: Vec<f64> = slope.iter().enumerate().map(|(k, &slope)| change(k, slope)).collect();
        self.constraints.iter_mut().for_each(|each| each.value += dot(&each.slope.mean, &changes));
        let moved = |k: usize| clamp(strategy[k] + units[k] * changes[k], -MAX_MAGNITUDE, MAX_MAGNITUDE);
        let mut next: Vec<f64> = (0..strategy.len()).map(moved).collect();
        layout.project(&mut next);
        next
    }
}

/// The least price at which `rise`, a falling function, is at most `allowed`. It may only grow a few times past `last`,
/// so that a constraint that is out of reach does not drown out the objective at once.
fn least_price(rise: &dyn Fn(f64) -> f64, allowed: f64, last: f64) -> f64 {
    if rise(0.0) <= allowed {
        return 0.0;
    }
    bisect((0.0, (4.0 * last + 4.0).min(MAX_PRICE)), 16, |price| rise(price) > allowed).1
}
