//! The method `reformulation`: the leader chooses the followers' profile too, among the points that meet their
//! KKT conditions. That is optimistic twice over: such a point may be no equilibrium, or one that is never reached.
//!
//! The program is solved by the augmented Lagrangian, which needs no matrix and so takes large games. The smoothing of its
//! equations and its trust region change from round to round.

use super::single_level::{Evaluation, SingleLevel};
use crate::Random;
use crate::game::Game;
use crate::leader::Status;
use crate::leader::state::{Point, RunState};
use crate::numerics::augmented_lagrangian::Lagrangian;
use crate::numerics::lbfgs::{Evaluated, Lbfgs};
use crate::random::Stream;
use crate::resumable::pause;

const STARTS: usize = 4;
/// Random profiles that each start after the first is picked from.
const DRAWS: usize = 64;
/// Updates of the multipliers from each start. The smoothing falls with each.
const ROUNDS: usize = 25;
const FIRST_SMOOTHING: f64 = 0.03;
/// The share of the smoothing that each round keeps.
const SMOOTHING_KEPT: f64 = 0.6;
/// The penalty doubles after each round that keeps more than this share of the residual.
const RESIDUAL_KEPT: f64 = 0.9;
const FIRST_PENALTY: f64 = 3.0;
/// The largest residual of a point that counts as a solution.
const SOLVED: f64 = 1e-4;
/// Random directions that the variables' scales are estimated from.
const PROBES: usize = 8;

/// The best end among the starts, with `budget` evaluations for each, and its status if it passes no test.
pub async fn solve(run: &RunState, start: Point, budget: usize) -> (Point, Status) {
    let (game, mut random) = (&*run.game, run.random(Stream::Starts));
    let (mut answer, mut best) = (start.clone(), (false, f64::NEG_INFINITY));
    run.plan(STARTS * ROUNDS);
    for attempt in 0..STARTS {
        let (mut strategy, mut profile) = (start.strategy.clone(), start.profile.clone());
        if attempt > 0 {
            let reach = (attempt - 1) as f64;
            let shifted = strategy.iter_mut().zip(&run.scales.strategy);
            shifted.for_each(|(value, unit)| *value += reach * reach * unit * (2.0 * random.uniform() - 1.0));
            game.layout().project(&mut strategy);
            profile = optimistic_profile(game, &strategy, &mut random);
        }
        let program = SingleLevel::new(run, &start);
        let variables = program.variables(&strategy, &profile);
        let lagrangian = Lagrangian::new(program.equations(), game.layout().constraints(), FIRST_PENALTY, 2.0);
        let mut homotopy = Homotopy { run, program, variables, lagrangian };
        let Some((point, residual)) = homotopy.solve(budget / ROUNDS, &mut random).await else { continue };
        let rank = if residual <= SOLVED { (true, point.outcome.objective) } else { (false, -residual) };
        if rank > best {
            (answer, best) = (point, rank);
        }
    }
    run.progress.borrow_mut().starts = STARTS;
    (answer, if best.0 { Status::Stalled } else { Status::StepLimit })
}

/// The leader's favourite among some random profiles, since the equilibrium that it likes best may have a small basin.
fn optimistic_profile(game: &dyn Game, strategy: &[f64], random: &mut Random) -> Vec<f64> {
    let mut draw = || {
        let profile = game.random_start(strategy, random);
        (game.outcome(strategy, &profile).objective, profile)
    };
    let first = draw();
    (1..DRAWS).map(|_| draw()).fold(first, |best, rival| if rival.0 > best.0 { rival } else { best }).1
}

/// One start's way from smoothed conditions to exact ones.
struct Homotopy<'a> {
    run: &'a RunState,
    program: SingleLevel<'a>,
    variables: Vec<f64>,
    lagrangian: Lagrangian,
}

impl Homotopy<'_> {
    /// The last point with its largest residual, or `None` if no round was finished.
    async fn solve(&mut self, evaluations: usize, random: &mut Random) -> Option<(Point, f64)> {
        let mut end: Option<(Point, f64)> = None;
        self.program.smoothing = FIRST_SMOOTHING;
        for _ in 0..ROUNDS {
            if evaluations == 0 || self.run.stop_requested() {
                break;
            }
            let Some(at) = self.minimise(evaluations, random).await else { break };
            let residual = self.lagrangian.violation(&at.residuals);
            self.lagrangian.update_multipliers(&at.residuals);
            if let Some((_, before)) = end {
                self.lagrangian.update_penalty(residual, RESIDUAL_KEPT * before);
            }
            let (strategy, profile, _) = self.program.split(&self.variables);
            let point = Point { strategy: strategy.to_vec(), profile: profile.to_vec(), outcome: at.outcome };
            self.run.record(&point).await;
            end = Some((point, residual.max(self.program.smoothing)));
            self.program.smoothing *= SMOOTHING_KEPT;
        }
        end
    }

    /// The value to minimise and its gradient, or `None` where the game is undefined.
    fn measure(&self, variables: &[f64], at: &Evaluation) -> Evaluated {
        let cost = -at.outcome.objective / self.run.scales.objective;
        self.lagrangian.evaluate(cost, &at.residuals, |weights| self.program.gradient(variables, at, -1.0, weights))
    }

    /// For each variable, a step over which the penalty curves by about 1, from random sums of the residuals' gradients.
    fn step_sizes(&self, at: &Evaluation, random: &mut Random) -> Vec<f64> {
        let mut curvatures: Vec<f64> = self.program.units.iter().map(|unit| 0.1 / (unit * unit)).collect();
        for _ in 0..PROBES {
            let signs: Vec<f64> = at.residuals.iter().map(|_| (random.uniform() - 0.5).signum()).collect();
            let slopes = self.program.gradient(&self.variables, at, 0.0, &signs);
            curvatures.iter_mut().zip(slopes).for_each(|(sum, slope)| *sum += slope * slope / PROBES as f64);
        }
        curvatures.iter().map(|curvature| (self.lagrangian.penalty * curvature).sqrt().recip()).collect()
    }

    /// One round's inner problem. `None` if the game is undefined where it starts.
    async fn minimise(&mut self, evaluations: usize, random: &mut Random) -> Option<Evaluation> {
        let at = self.program.evaluate(&self.variables);
        let bounds =
            self.program.neighbourhood(&self.variables, 0.1 * (self.lagrangian.penalty / FIRST_PENALTY).sqrt());
        let first = self.measure(&self.variables, &at)?;
        let mut solver = Lbfgs::new(self.variables.clone(), first, bounds, self.step_sizes(&at, random));
        let mut used = 0;
        while used < evaluations && !self.run.stop_requested() {
            let ended = solver.iterate(&mut |variables| {
                used += 1;
                (used <= evaluations).then(|| self.measure(variables, &self.program.evaluate(variables)))?
            });
            pause().await;
            if ended.is_some() {
                break;
            }
        }
        self.variables = solver.point;
        Some(self.program.evaluate(&self.variables))
    }
}
