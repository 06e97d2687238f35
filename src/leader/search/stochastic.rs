//! Stochastic gradient steps that follow the constraints, with a step size that falls to zero.

use crate::Result;
use crate::equilibrium::{Derivative, Oracle, OracleState};
use crate::game::{Effort, MAX_MAGNITUDE};
use crate::leader::state::{Point, RunState};
use crate::numerics::adam::{ConstrainedAdam, Tuning};
use crate::random::Stream;
use crate::vector::{clamp, norm};

/// The refinement ends once this many steps have failed, since each failure is slow and gives no gradient.
const MAX_FAILURES: usize = 10;
/// How much of a running mean each new sample replaces.
const SAMPLE_WEIGHT: f64 = 0.3;
const TUNING: Tuning =
    Tuning { momentum: (1.0 - SAMPLE_WEIGHT, 0.97), pooling: 1.0, longest_move: 10.0, max_multiplier: 1e9 };
/// As a multiple of the usual length.
const LONGEST_SAMPLE: f64 = 3.0;

/// The last point reached from `start`.
pub async fn refine(run: &RunState, effort: &Effort, mut point: Point) -> Point {
    let oracle = run.solver.oracle();
    let mut followers = OracleState::new(oracle, run.random(Stream::Steps)).starting_at(point.profile.clone());
    let (mut model, mut failures) = (Linearisation::new(&point), 0);
    for left in (1..=effort.steps).rev() {
        let rate = effort.learning_rate * left as f64 / effort.steps as f64;
        // After a failure, a shorter step comes up to the edge of where the game is defined.
        let rate = rate / (1 + failures) as f64;
        let moved = model.step(run, &point, rate).and_then(|strategy| {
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
    adam: ConstrainedAdam,
    /// A gradient's usual length: the objective's, and then each constraint's.
    lengths: Vec<f64>,
    constraints: Vec<f64>,
    taken: usize,
}

impl Linearisation {
    fn new(start: &Point) -> Self {
        let count = start.outcome.constraints.len();
        let adam = ConstrainedAdam::new(start.strategy.len(), count, TUNING);
        Self { adam, lengths: vec![0.0; 1 + count], constraints: vec![0.0; count], taken: 0 }
    }

    /// The next strategy. Its entries move by about `rate` of their units.
    fn step(&mut self, run: &RunState, Point { strategy, profile, outcome }: &Point, rate: f64) -> Result<Vec<f64>> {
        let (layout, scales, units) = (run.game.layout(), &run.scales, &run.scales.strategy);
        let derivative = Derivative::at(&*run.game, strategy, profile);
        let mut gradients =
            (0..self.lengths.len()).map(|k| derivative.of(k.checked_sub(1))).collect::<Result<Vec<_>>>()?;
        self.taken += 1;
        let share = SAMPLE_WEIGHT.max(1.0 / self.taken as f64);
        let value_units = std::iter::once(&scales.objective).chain(&scales.constraints);
        for ((gradient, usual), unit) in gradients.iter_mut().zip(&mut self.lengths).zip(value_units) {
            gradient.iter_mut().zip(units).for_each(|(slope, own)| *slope *= own / unit);
            // Near a fold of the equilibria a gradient can be huge, so its length is capped.
            let length = norm(gradient);
            let capped = if *usual > 0.0 { length.min(LONGEST_SAMPLE * *usual) } else { length };
            *usual += share * (capped - *usual);
            if capped < length {
                gradient.iter_mut().for_each(|slope| *slope *= capped / length);
            }
        }
        for ((mean, value), unit) in self.constraints.iter_mut().zip(&outcome.constraints).zip(&scales.constraints) {
            *mean += share * (value / unit - *mean);
        }
        let room =
            |k: usize| ((layout.lower()[k] - strategy[k]) / units[k], (layout.upper()[k] - strategy[k]) / units[k]);
        let changes = self.adam.step(&gradients, &mut self.constraints, rate, room);
        let moved = |k: usize| clamp(strategy[k] + units[k] * changes[k], -MAX_MAGNITUDE, MAX_MAGNITUDE);
        let mut next: Vec<f64> = (0..strategy.len()).map(moved).collect();
        layout.project(&mut next);
        Ok(next)
    }
}
