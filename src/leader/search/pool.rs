//! The best strategies so far, each measured on the same few starts.

use crate::equilibrium::{Accuracy, Oracle, Relaxation};
use crate::game::Outcome;
use crate::leader::task::{Point, Task};
use crate::random::Stream;
use crate::{Error, Result};

/// Random starts for a first look at a strategy.
const GLANCE: usize = 4;
/// Random starts for a refined strategy, unless the run has fewer.
const SECOND_LOOK: usize = 16;
/// The fewest random starts that a promise is tested on.
const THOROUGH: usize = 64;
/// A promise is kept if all but this share of its gain over doing nothing is earned.
const SHORTFALL: f64 = 1e-3;
/// Values that differ by less than this, in the objective's unit, may differ only by the followers' accuracy.
const NOISE: f64 = 1e-8;

pub struct Pool<'a> {
    task: &'a Task,
    /// Best first. No two are alike.
    members: Vec<Member>,
    capacity: usize,
    /// The highest earners among those that break a constraint, best first.
    daring: Vec<Point>,
    failure: Option<Error>,
}

struct Member {
    /// With its mean outcome, and its commonest equilibrium.
    point: Point,
    rank: (bool, (bool, f64)),
    /// Whether its outcome is the mean of enough starts to end the search on.
    trusted: bool,
    /// Whether every start gave the leader the same.
    steady: bool,
}

impl<'a> Pool<'a> {
    pub fn new(task: &'a Task, capacity: usize) -> Self {
        Self { task, members: Vec::new(), capacity, daring: Vec::new(), failure: None }
    }

    /// Shows doing nothing after one solve, so that a run opens quickly, and then measures it.
    pub async fn begin(&mut self) {
        let (game, strategy) = (&*self.task.game, self.task.game.layout().idle_strategy());
        let reached = Relaxation::new(game, &strategy, Accuracy::STEP).settle(game.centre(&strategy));
        self.task.board.borrow_mut().oracle_calls += 1;
        if let Ok((Ok(outcome), reached)) = reached.map(|reached| (reached.outcome(game, &strategy), reached)) {
            self.task.record(&Point { strategy: strategy.clone(), profile: reached.profile, outcome }).await;
        }
        let idle = self.try_out(strategy, None).await;
        self.task.board.borrow_mut().idle_objective = idle.map(|idle| idle.outcome.objective);
    }

    /// Measures a start, as one step. One with a promise is measured thoroughly, for as long as it keeps it.
    /// `None` where the game is undefined.
    pub async fn try_out(&mut self, mut strategy: Vec<f64>, promise: Option<f64>) -> Option<Point> {
        self.task.board.borrow_mut().starts += 1;
        self.task.game.layout().project(&mut strategy);
        let count = if promise.is_some() { THOROUGH.max(self.task.solver.samples(&*self.task.game)) } else { GLANCE };
        self.admit(strategy, None, count, promise).await.map(|(point, _)| point)
    }

    /// Measures the end of a refinement. Returns whether it is now the best.
    pub async fn admit_refined(&mut self, point: &Point) -> bool {
        let count = SECOND_LOOK.min(self.task.solver.samples(&*self.task.game));
        self.admit(point.strategy.clone(), Some(&point.profile), count, None).await.is_some_and(|(_, leads)| leads)
    }

    /// Returns the point, and whether it is now the best.
    async fn admit(
        &mut self,
        strategy: Vec<f64>,
        last: Option<&[f64]>,
        count: usize,
        promise: Option<f64>,
    ) -> Option<(Point, bool)> {
        let task = self.task;
        let mut broken = false;
        let mut enough = |taken: usize, outcome: &Outcome| {
            broken |= promise.is_some_and(|promise| !self.keeps(outcome, promise));
            // A run that was asked to stop measures only what it must.
            (broken || task.stop_requested()) && taken >= GLANCE
        };
        let value = match task.sample_until(&strategy, last, Stream::Selection, count, &mut enough).await {
            Ok(sample) => sample.estimate(&*task.game, &task.scales),
            Err(error) => {
                task.skip(&error);
                self.failure.get_or_insert(error);
                return None;
            }
        };
        // A strategy that is over a constraint by no more than its noise, or its rounding, is mended at the end.
        let hopeful: Vec<f64> = (value.constraints.iter().zip(&value.constraint_errors).zip(&task.scales.constraints))
            .map(|((mean, error), unit)| mean - 2.0 * error - if count > GLANCE { 0.1 * unit } else { 0.0 })
            .collect();
        let member = Member {
            rank: (value.unsettled == 0, task.rank(value.objective, &hopeful)),
            trusted: value.unsettled == 0 && (value.samples.len() > GLANCE || task.solver.oracle() != Oracle::Random),
            steady: value.objective_error <= NOISE * task.scales.objective,
            point: Point {
                strategy,
                profile: value.profile.concat(),
                outcome: Outcome { objective: value.objective, constraints: value.constraints },
            },
        };
        if member.rank.0 || self.members.is_empty() {
            task.offer(&member.point);
        }
        if let (true, (false, _)) = member.rank {
            let place = self.daring.partition_point(|held| held.outcome.objective >= member.point.outcome.objective);
            self.daring.insert(place, member.point.clone());
            self.daring.truncate(self.capacity / 4);
        }
        let admitted = (member.point.clone(), self.insert(member));
        task.record_best().await;
        Some(admitted)
    }

    fn insert(&mut self, member: Member) -> bool {
        let place = self.members.iter().take_while(|held| held.rank > member.rank).count();
        let task = self.task;
        let sound = |member: &Member| task.scales.feasible(&member.point.outcome.constraints);
        // A strategy that still needs mending does not crowd out one that needs none.
        let covers =
            |better: &Member, worse: &Member| alike(task, &better.point, &worse.point) && sound(better) >= sound(worse);
        if self.members[..place].iter().any(|held| covers(held, &member)) {
            return false;
        }
        self.members.retain(|held| held.rank > member.rank || !covers(&member, held));
        self.members.insert(place, member);
        self.members.truncate(self.capacity);
        place == 0
    }

    fn keeps(&self, outcome: &Outcome, promise: f64) -> bool {
        let gain = self.task.board.borrow().idle_objective.map_or(0.0, |idle| (promise - idle).max(0.0));
        self.task.scales.feasible(&outcome.constraints)
            && outcome.objective >= promise - SHORTFALL * gain - NOISE * self.task.scales.objective
    }

    /// Whether some strategy is known to earn what was promised. That one then goes first.
    pub fn earns(&mut self, promise: f64) -> bool {
        let keeper = self.members.iter().position(|held| held.trusted && self.keeps(&held.point.outcome, promise));
        keeper.inspect(|&place| self.members[..=place].rotate_right(1)).is_some()
    }

    /// The strategies to refine. A quarter of the places go to the highest earners that break a constraint,
    /// since the way back from there often ends on an optimum that no feasible start leads to.
    pub fn starts(&self, count: usize) -> Vec<Point> {
        let unlisted = |point: &&Point| self.members.iter().all(|held| held.point.strategy != point.strategy);
        let daring: Vec<Point> = self.daring.iter().filter(unlisted).take(count / 4).cloned().collect();
        [self.best(count - daring.len()), daring].concat()
    }

    /// The best strategy, unless what it earns depends on where the followers start.
    pub fn steady_winner(&self) -> Option<Point> {
        self.members.first().filter(|best| best.steady).map(|best| best.point.clone())
    }

    pub fn best(&self, count: usize) -> Vec<Point> {
        self.members.iter().take(count).map(|member| member.point.clone()).collect()
    }

    /// The best few, with the best feasible point seen; or the first error, if no strategy could be measured.
    pub fn finish(self, count: usize) -> Result<Vec<Point>> {
        if let (Some(error), true) = (self.failure, self.members.is_empty()) {
            return Err(error);
        }
        let mut points: Vec<Point> = self.members.into_iter().take(count).map(|member| member.point).collect();
        // Doing nothing is measured at the end in any case.
        let (board, idle) = (self.task.board.borrow(), self.task.game.layout().idle_strategy());
        let unlisted =
            |best: &&Point| best.strategy != idle && points.iter().all(|point| point.strategy != best.strategy);
        points.extend(board.best.as_ref().filter(unlisted).cloned());
        Ok(points)
    }
}

/// Whether two strategies are so close that refining both would find one optimum twice.
fn alike(task: &Task, a: &Point, b: &Point) -> bool {
    let layout = task.game.layout();
    a.strategy.iter().zip(&b.strategy).enumerate().all(|(k, (a, b))| {
        (a - b).abs() <= 0.05 * (layout.upper()[k] - layout.lower()[k]).min(4.0 * a.abs().max(b.abs()))
    })
}
