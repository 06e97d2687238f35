//! The best strategies so far, each measured on the same few starts.

use crate::equilibrium::{Accuracy, Oracle, Reached, Relaxation};
use crate::game::{Effort, Outcome};
use crate::leader::state::{Point, RunState};
use crate::random::Stream;
use crate::{Error, Result};

/// Random starts for a first look at a strategy.
const SCREENING_SAMPLES: usize = 4;
/// Random starts for a refined strategy, unless the run has fewer.
const REFINED_SAMPLES: usize = 16;
/// The fewest random starts that a hint's predicted value is tested on.
const PREDICTION_SAMPLES: usize = 64;
/// A prediction is met if all but this share of its gain over doing nothing is earned.
const SHORTFALL: f64 = 1e-3;
/// Values that differ by less than this, in the objective's unit, may differ only by the followers' accuracy.
const NOISE: f64 = 1e-8;
/// A refined strategy that breaks a constraint by less than this, in its unit, is ranked as if it were repaired.
const REPAIRABLE: f64 = 0.1;
/// Strategies within this share of their size would be refined to one optimum.
const SAME_OPTIMUM: f64 = 0.05;

pub struct Pool<'a> {
    run: &'a RunState,
    /// Best first. No two are alike.
    members: Vec<Member>,
    capacity: usize,
    /// Whether an equilibrium that relaxation only circles ranks with none at all. Not if doing nothing has one too.
    avoids_cycles: bool,
    /// Whether the search goes on if the final scoring shows that a prediction was not met after all.
    checks_predictions_later: bool,
    /// The highest earners among those that break a constraint, best first.
    infeasible: Vec<Point>,
    failure: Option<Error>,
}

struct Member {
    /// With its mean outcome, and its commonest equilibrium.
    point: Point,
    rank: (bool, (bool, f64)),
    /// Whether its outcome is the mean of enough starts to end the search on.
    trusted: bool,
    /// Whether every start gave the leader the same.
    deterministic: bool,
}

impl<'a> Pool<'a> {
    pub fn new(run: &'a RunState, capacity: usize, effort: &Effort) -> Self {
        let (avoids_cycles, checks_predictions_later) = (effort.avoids_cycles, effort.hints_come_first);
        Self {
            run,
            members: Vec::new(),
            capacity,
            avoids_cycles,
            checks_predictions_later,
            infeasible: Vec::new(),
            failure: None,
        }
    }

    /// Shows doing nothing after one solve, so that a run opens quickly, and then measures it.
    pub async fn begin(&mut self) {
        let (game, strategy) = (&*self.run.game, self.run.game.layout().idle_strategy());
        let reached = self.relax(&strategy);
        self.run.progress.borrow_mut().oracle_calls += 1;
        if let Ok((Ok(outcome), reached)) = reached.map(|reached| (reached.outcome(game, &strategy), reached)) {
            self.avoids_cycles &= !reached.fallback;
            self.run.record(&Point { strategy: strategy.clone(), profile: reached.profile, outcome }).await;
        }
        let idle = self.screen(strategy, None).await;
        self.run.progress.borrow_mut().idle_objective = idle.map(|idle| idle.outcome.objective);
    }

    fn relax(&self, strategy: &[f64]) -> Result<Reached> {
        Relaxation::new(&*self.run.game, strategy, Accuracy::STEP).settle(self.run.game.centre(strategy))
    }

    /// Measures a start, as one step. One with a predicted value is measured on many starts, until one of them falls short.
    /// `None` where the game is undefined.
    pub async fn screen(&mut self, strategy: Vec<f64>, prediction: Option<f64>) -> Option<Point> {
        self.screen_from(strategy, None, prediction).await
    }

    /// As [`Self::screen`], where an oracle with a memory starts from `profile`.
    pub async fn screen_from(
        &mut self,
        mut strategy: Vec<f64>,
        profile: Option<&[f64]>,
        prediction: Option<f64>,
    ) -> Option<Point> {
        self.run.progress.borrow_mut().starts += 1;
        self.run.game.layout().project(&mut strategy);
        let count = if prediction.is_some() {
            PREDICTION_SAMPLES.max(self.run.solver.samples(&*self.run.game))
        } else {
            self.run.few_starts(SCREENING_SAMPLES)
        };
        self.admit(strategy, profile, count, prediction).await.map(|(point, _)| point)
    }

    /// Measures the end of a refinement. Returns whether it is now the best.
    pub async fn admit_refined(&mut self, point: &Point) -> bool {
        let count = REFINED_SAMPLES.min(self.run.solver.samples(&*self.run.game));
        self.admit(point.strategy.clone(), Some(&point.profile), count, None).await.is_some_and(|(_, leads)| leads)
    }

    /// Returns the point, and whether it is now the best.
    async fn admit(
        &mut self,
        strategy: Vec<f64>,
        last: Option<&[f64]>,
        count: usize,
        prediction: Option<f64>,
    ) -> Option<(Point, bool)> {
        let run = self.run;
        let mut fell_short = false;
        let mut enough = |taken: usize, outcome: &Outcome| {
            fell_short |= prediction.is_some_and(|prediction| !self.meets(outcome, prediction));
            // A run that was asked to stop measures only what it must.
            (fell_short || run.stop_requested()) && taken >= SCREENING_SAMPLES
        };
        // A prediction that is checked later needs only a few starts now, unless they end apart, as at a tie.
        let first = if prediction.is_some() && self.checks_predictions_later { REFINED_SAMPLES } else { count };
        let mut sample = run.sample_until(&strategy, last, Stream::Selection, first, &mut enough).await;
        if first < count && sample.as_ref().is_ok_and(|sample| sample.only_end().is_none()) {
            sample = run.sample_until(&strategy, last, Stream::Selection, count, &mut enough).await;
        }
        let value = match sample {
            Ok(sample) => sample.estimate(&*run.game, &run.scales),
            Err(error) => {
                run.skip(&error);
                self.failure.get_or_insert(error);
                return None;
            }
        };
        // A strategy that is over a constraint by no more than its noise, or its rounding, is mended at the end.
        let relaxed: Vec<f64> = (value.constraints.iter().zip(&value.constraint_errors).zip(&run.scales.constraints))
            .map(|((mean, error), unit)| {
                mean - 2.0 * error - if count > SCREENING_SAMPLES { REPAIRABLE * unit } else { 0.0 }
            })
            .collect();
        let settled = value.unsettled == 0 && !(self.avoids_cycles && value.fallback);
        let member = Member {
            rank: (settled, run.scales.rank(value.objective, &relaxed)),
            trusted: settled
                && ((count > SCREENING_SAMPLES && !(fell_short || run.stop_requested()))
                    || value.samples.len() > SCREENING_SAMPLES
                    || run.solver.oracle() != Oracle::Random),
            deterministic: value.objective_error <= NOISE * run.scales.objective,
            point: Point {
                strategy,
                profile: value.profile.concat(),
                outcome: Outcome { objective: value.objective, constraints: value.constraints },
            },
        };
        if member.rank.0 || self.members.is_empty() {
            run.offer(&member.point);
        }
        if let (true, (false, _)) = member.rank {
            let place =
                self.infeasible.partition_point(|held| held.outcome.objective >= member.point.outcome.objective);
            self.infeasible.insert(place, member.point.clone());
            self.infeasible.truncate(self.capacity / 4);
        }
        let admitted = (member.point.clone(), self.insert(member));
        run.record_best().await;
        Some(admitted)
    }

    fn insert(&mut self, member: Member) -> bool {
        let place = self.members.iter().take_while(|held| held.rank > member.rank).count();
        let run = self.run;
        let sound = |member: &Member| run.scales.feasible(&member.point.outcome.constraints);
        // A strategy that still needs mending does not crowd out one that needs none.
        let covers =
            |better: &Member, worse: &Member| alike(run, &better.point, &worse.point) && sound(better) >= sound(worse);
        if self.members[..place].iter().any(|held| covers(held, &member)) {
            return false;
        }
        self.members.retain(|held| held.rank > member.rank || !covers(&member, held));
        self.members.insert(place, member);
        self.members.truncate(self.capacity);
        place == 0
    }

    pub fn meets(&self, outcome: &Outcome, prediction: f64) -> bool {
        let (progress, scales) = (self.run.progress.borrow(), &self.run.scales);
        let gain = progress.idle_objective.map_or(0.0, |idle| (prediction - idle).max(0.0));
        scales.feasible(&outcome.constraints)
            && outcome.objective >= prediction - SHORTFALL * gain - NOISE * progress.evidence.scale_or(scales)
    }

    /// Whether some strategy is known to earn what a hint predicted. That one then goes first.
    pub fn earns(&mut self, prediction: f64) -> bool {
        let earner = self.members.iter().position(|held| held.trusted && self.meets(&held.point.outcome, prediction));
        earner.inspect(|&place| self.members[..=place].rotate_right(1)).is_some()
    }

    /// The strategies to refine. A quarter of the places go to the highest earners that break a constraint,
    /// since the way back from there often ends on an optimum that no feasible start leads to.
    pub fn starts(&self, count: usize) -> Vec<Point> {
        let unlisted = |point: &&Point| self.members.iter().all(|held| held.point.strategy != point.strategy);
        let infeasible: Vec<Point> = self.infeasible.iter().filter(unlisted).take(count / 4).cloned().collect();
        [self.best(count - infeasible.len()), infeasible].concat()
    }

    /// The best strategy, unless what it earns depends on where the followers start.
    pub fn deterministic_winner(&self) -> Option<Point> {
        self.members.first().filter(|best| best.deterministic).map(|best| best.point.clone())
    }

    /// Whether the followers have settled under no strategy, though some could be measured.
    pub fn never_settled(&self) -> bool {
        self.members.first().is_some_and(|best| !best.rank.0)
    }

    pub fn best(&self, count: usize) -> Vec<Point> {
        self.members.iter().take(count).map(|member| member.point.clone()).collect()
    }

    /// The best few, with the best feasible point seen; or the first error, if no strategy could be measured.
    pub fn finish(&self, count: usize) -> Result<Vec<Point>> {
        if let (Some(error), true) = (&self.failure, self.members.is_empty()) {
            return Err(error.clone());
        }
        let members = self.members.iter().take(count).filter(|member| member.rank.0 == self.members[0].rank.0);
        let mut points: Vec<Point> = members.map(|member| member.point.clone()).collect();
        // Doing nothing is measured at the end in any case.
        let (progress, idle) = (self.run.progress.borrow(), self.run.game.layout().idle_strategy());
        let unlisted =
            |best: &&Point| best.strategy != idle && points.iter().all(|point| point.strategy != best.strategy);
        let acceptable =
            |best: &&Point| !self.avoids_cycles || self.relax(&best.strategy).is_ok_and(|end| !end.fallback);
        points.extend(progress.best.as_ref().filter(unlisted).filter(acceptable).cloned());
        Ok(points)
    }
}

fn alike(run: &RunState, a: &Point, b: &Point) -> bool {
    let layout = run.game.layout();
    a.strategy.iter().zip(&b.strategy).enumerate().all(|(k, (a, b))| {
        (a - b).abs() <= SAME_OPTIMUM * (layout.upper()[k] - layout.lower()[k]).min(4.0 * a.abs().max(b.abs()))
    })
}
