//! Runs the exact search a slice at a time, and tells the leader's method what it has found and proved.

use super::least_broken::{NoChoice, nearest_equilibrium, no_choice};
use super::search::{Candidate, Problem, Search};
use super::system::{Equilibria, Leader, System};
use crate::equilibrium::typed::Nash;
use crate::game::{Hint, HintSender, Ties};
use crate::model::Model;
use crate::numerics::branch_and_bound::stake;
use crate::resumable::pause;

/// The work of a whole proof, which is about ten seconds, and of the slices between pauses and between reports.
const BUDGET: u64 = 10_000_000_000;
const SLICE: u64 = BUDGET / 4000;
const REPORT: u64 = 10 * SLICE;
/// Where ties may go either way, their worst only gives a start, and gets this much.
const TIE_BUDGET: u64 = BUDGET / 20;
/// A search that has no bound or no answer by then is likely to be running along an open range.
const OPEN_BUDGET: u64 = BUDGET / 40;
/// A pessimist's search can shave ever thinner slivers off a tie, so it gets that much, and so many times the optimist's.
const PESSIMIST_TIMES: u64 = 200;
/// A strategy that earns within this share of another is as good.
const AS_GOOD: f64 = 2e-5;

/// Returns whether it has said all that there is to say, so that no other candidates are needed.
pub async fn prove(game: &Nash, system: &System, leader: &Leader, ties: Ties, sender: &HintSender) -> bool {
    let problem = &Problem::new(system, leader, game.scales().objective);
    let ties = if system.equilibria == Equilibria::AtMostOne { Ties::For } else { ties };
    let is_bounding = ties != Ties::Either || problem.bounds_a_mean();
    let mut report = Report { game, problem, sender, is_bounding, bound: f64::INFINITY, is_cut_short: false };

    sender.give(Hint::Scale(problem.goal.scale)).await;
    let mut optimist = Search::new(problem, problem.root.clone(), false);
    report.follow(&mut optimist, BUDGET, ties != Ties::For, true).await;
    let pessimists_budget = OPEN_BUDGET + PESSIMIST_TIMES * optimist.tree.work;
    let Search { best: favoured, ray, .. } = optimist;
    if ray.is_some_and(|ray| ties == Ties::For || problem.rises_with_any_ties(&ray)) {
        sender.give(Hint::Unbounded).await;
        let start =
            favoured.and_then(|best| if ties == Ties::For { Some(best) } else { problem.safe_side(&best, &mut 0) });
        sender.give_all(start.iter().map(|start| report.hint(start, Some(start.value)))).await;
        return start.is_some();
    }
    if report.bound == f64::NEG_INFINITY && is_bounding {
        return report_infeasible(game, system, leader, sender).await;
    }

    let mut assured = favoured.clone();
    let falls_short = |assured: &Option<Candidate>, target: f64| {
        assured
            .as_ref()
            .is_none_or(|assured| target - assured.value > AS_GOOD * stake(assured.value, problem.goal.scale))
    };
    if let Some(best) = favoured.as_ref().filter(|_| ties != Ties::For) {
        assured = problem.safe_side(best, &mut 0);
        if falls_short(&assured, if report.is_cut_short { best.value } else { report.bound }) {
            let mut pessimist = Search::new(problem, problem.root.clone(), true);
            pessimist.keep(assured);
            let budget = if ties == Ties::Against && !report.is_cut_short { BUDGET } else { TIE_BUDGET };
            let budget = budget.min(pessimists_budget);
            report.follow(&mut pessimist, budget, false, ties == Ties::Against).await;
            assured = pessimist.best;
        }
    }
    // Followers who start at random may do better for the leader than its worst.
    let hoped = favoured.filter(|best| ties == Ties::Either && falls_short(&assured, best.value));
    // A pessimist's search closes the leaves that it cannot rule out, and the best strategy may lie in one.
    let leaves_a_gap = ties == Ties::Against && !report.is_cut_short && falls_short(&assured, report.bound);
    report.conclude(ties, &hoped.into_iter().chain(assured).collect::<Vec<_>>(), leaves_a_gap).await
}

struct Report<'a> {
    game: &'a Model,
    problem: &'a Problem<'a>,
    sender: &'a HintSender,
    /// Whether the bound holds for the run's oracle.
    is_bounding: bool,
    bound: f64,
    /// Whether a search for the bound ran out of work.
    is_cut_short: bool,
}

impl Report<'_> {
    /// Takes a search to its end. On the way it names the best so far, or its `safe_side`, and the bound if it `tightens` that.
    async fn follow(&mut self, search: &mut Search<'_>, mut budget: u64, safe_side: bool, tightens: bool) {
        let (mut paused, mut reported, mut named) = (0, 0, None);
        while search.tree.work < budget && search.advance() {
            if search.tree.work >= reported + REPORT {
                let bound = search.tree.bound();
                let is_adrift = search.best.is_none() || bound == f64::INFINITY;
                if is_adrift && search.tree.work >= OPEN_BUDGET && self.problem.system.has_open_whole_number() {
                    budget = 0;
                }
                let best = search.best.clone().filter(|best| named.replace(best.value) != Some(best.value));
                let best = best.and_then(|best| {
                    if safe_side { self.problem.safe_side(&best, &mut search.tree.work) } else { Some(best) }
                });
                self.bound = self.bound.min(if tightens { bound } else { f64::INFINITY });
                let hints = best.map(|best| self.hint(&best, None)).into_iter().chain(self.bound_hint());
                self.sender.give_all(hints.chain([Hint::Proving])).await;
                reported = search.tree.work;
            } else if search.tree.work >= paused + SLICE {
                paused = search.tree.work;
                pause().await;
            }
        }
        if tightens {
            self.bound = self.bound.min(search.tree.bound());
            self.is_cut_short |= search.tree.work >= budget || search.tree.has_given_up;
        }
    }

    /// Takes the candidates with the highest first. They come with no predicted value if the search `leaves_a_gap`.
    async fn conclude(&self, ties: Ties, candidates: &[Candidate], leaves_a_gap: bool) -> bool {
        let why_unproved = match () {
            () if !self.is_bounding => {
                Some("the leader’s constraints need hold only on average over several equilibria")
            }
            () if self.is_cut_short => Some("the proof would take too long"),
            () if !self.bound.is_finite() => Some("no limit to the leader’s payoff was found"),
            () => (ties != Ties::Either).then_some("a gap is left between the answer and the bound"),
        };
        self.sender
            .give_all(self.bound_hint().into_iter().chain(why_unproved.map(|why| Hint::Unproved(why.into()))))
            .await;
        let promise = self.bound_hint().and(candidates.first()).filter(|_| !leaves_a_gap).map(|highest| highest.value);
        self.sender.give_all(candidates.iter().map(|candidate| self.hint(candidate, promise))).await;
        // A few lucky starts elsewhere must not crowd out what the leader can count on.
        if let [_, assured] = candidates {
            let strategy = self.problem.system.columns.strategy(self.game, &assured.point.columns);
            self.sender.give(Hint::Finalist(strategy)).await;
        }
        promise.is_some()
    }

    fn bound_hint(&self) -> Option<Hint> {
        (self.is_bounding && self.bound.is_finite()).then_some(Hint::Bound { value: self.bound, proved: true })
    }

    fn hint(&self, Candidate { point, .. }: &Candidate, promise: Option<f64>) -> Hint {
        let columns = &self.problem.system.columns;
        let (strategy, profile) =
            (columns.strategy(self.game, &point.columns), columns.profile(self.game, &point.columns));
        Hint::Equilibrium { strategy, profile, promise, attained: !point.is_beside_edge }
    }
}

/// For a game in which no equilibrium meets the leader's constraints. One with no equilibrium at all is not infeasible.
async fn report_infeasible(game: &Model, system: &System, leader: &Leader, sender: &HintSender) -> bool {
    let Some(point) = nearest_equilibrium(system, leader) else { return false };
    let (strategy, profile) = (system.columns.strategy(game, &point), system.columns.profile(game, &point));
    sender.give(Hint::Infeasible { strategy, profile, no_choice: None }).await;
    true
}

/// Returns whether it is proved that some follower never has a choice.
pub async fn report_no_choice(game: &Model, sender: &HintSender) -> bool {
    let Some(NoChoice { strategy, profile, follower }) = no_choice(game) else { return false };
    let whatever = if strategy.is_empty() { "" } else { "whatever the leader does, " };
    let no_choice = Some(format!("{whatever}{follower} has no choice that meets every constraint"));
    sender.give(Hint::Infeasible { strategy, profile, no_choice }).await;
    true
}
