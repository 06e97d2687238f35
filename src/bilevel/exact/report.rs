//! Runs the exact search a slice at a time, and tells the leader's method what it has found and proved.

use super::least_broken::{NoChoice, nearest_equilibrium, no_choice};
use super::search::{Candidate, Search};
use super::system::{Equilibria, Leader, System};
use crate::equilibrium::typed::Nash;
use crate::game::{Hint, HintSender, Ties};
use crate::model::Model;
use crate::resumable::pause;

/// The work of a whole proof, which is about ten seconds, and of the slices between pauses and between reports.
const BUDGET: u64 = 10_000_000_000;
const SLICE: u64 = BUDGET / 4000;
const REPORT: u64 = 10 * SLICE;
/// Once the bound is final, so much more goes on finding a strategy that needs no help from ties.
const TIE_BUDGET: u64 = BUDGET / 10;
/// A strategy that earns within this share of another is as good.
const AS_GOOD: f64 = 1e-5;

/// Returns whether it has said all that there is to say, so that no other candidates are needed.
pub async fn prove(game: &Nash, system: &System, leader: &Leader, ties: Ties, sender: &HintSender) -> bool {
    let (scale, is_bounding) = (game.scales().objective, ties != Ties::Either || bounds_a_mean(system, leader));
    let mut search = Search::new(system, leader, ties, scale);
    let hint = |Candidate { point, .. }: &Candidate, promise: Option<f64>| Hint::Equilibrium {
        strategy: system.columns.strategy(game, &point.columns),
        profile: system.columns.profile(game, &point.columns),
        promise,
        attained: !point.is_beside_edge,
    };
    let bound = |search: &Search| {
        (is_bounding && search.bound().is_finite()).then(|| Hint::Bound { value: search.bound(), proved: true })
    };
    let (mut budget, mut paused, mut reported, mut told) = (BUDGET, 0, 0, None);
    while search.work() < budget && search.advance() {
        if search.work() >= reported + REPORT {
            reported = search.work();
            budget = budget.min(if search.has_only_ties_left() { reported + TIE_BUDGET } else { BUDGET });
            let best = search.best().filter(|best| told.replace(best.value) != Some(best.value));
            sender
                .give_all(best.map(|best| hint(best, None)).into_iter().chain(bound(&search)).chain([Hint::Proving]))
                .await;
        } else if search.work() >= paused + SLICE {
            paused = search.work();
            pause().await;
        }
    }

    let verdict = match search.bound() {
        _ if search.is_unbounded => Some(Hint::Unbounded),
        _ if !is_bounding => Some(Hint::Unproved(ON_AVERAGE.into())),
        f64::NEG_INFINITY => return report_infeasible(game, system, leader, sender).await,
        _ if search.work() >= BUDGET => Some(Hint::Unproved("the proof ran out of work".into())),
        f64::INFINITY => Some(Hint::Unproved("no limit to the leader’s payoff was found".into())),
        _ => None,
    };
    sender.give_all(bound(&search).into_iter().chain(verdict)).await;
    // Followers who start at random may do better for the leader than its worst.
    let is_higher = |favoured: &&Candidate| {
        search
            .best()
            .is_none_or(|best| favoured.value - best.value > AS_GOOD * best.value.abs().max(AS_GOOD.sqrt() * scale))
    };
    let hoped = search.favoured.as_ref().filter(|_| ties == Ties::Either).filter(is_higher);
    let promise = hoped
        .or(search.best())
        .map(|first| first.value)
        .filter(|_| is_bounding && (search.bound().is_finite() || search.is_unbounded));
    sender.give_all(hoped.into_iter().chain(search.best()).map(|candidate| hint(candidate, promise))).await;
    promise.is_some()
}

const ON_AVERAGE: &str = "the leader’s constraints need hold only on average over several equilibria";

/// Whether the best equilibrium that meets the leader's constraints also bounds a mean over equilibria that meet them on
/// average. It does if their mean is an equilibrium too, and earns no less.
fn bounds_a_mean(system: &System, leader: &Leader) -> bool {
    let is_reply = |column: usize| column >= system.columns.leading;
    !leader.constraints.iter().flat_map(|constraint| constraint.excess().columns()).any(is_reply)
        || match system.equilibria {
            Equilibria::AtMostOne => true,
            Equilibria::Convex => leader.objective.keeping(|first, _| is_reply(first)).is_concave(),
            Equilibria::Unknown => false,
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
