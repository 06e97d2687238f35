//! Tries the strategies that a game suggests, and notes what it proves.

use super::pool::Pool;
use crate::game::Hint;
use crate::leader::Phase;
use crate::leader::evidence::Placement;
use crate::leader::state::{Point, RunState};
use crate::resumable::pause;

pub enum Heard {
    /// The most that the game predicted is earned. With no prediction, no strategy is feasible.
    Enough(Option<f64>),
    TooLittle,
    /// See [`Hint::Infeasible`].
    NoChoice {
        strategy: Vec<f64>,
        profile: Vec<f64>,
        why: String,
    },
}

/// `rivals` gains the strategies that must be scored in full.
pub async fn follow_hints(run: &RunState, pool: &mut Pool<'_>, rivals: &mut Vec<Point>) -> Heard {
    let (mut hints, mut highest) = (run.game.hints_with(run.solver.oracle().ties()), None);
    while !run.stop_requested()
        && let Some(hint) = hints.next()
    {
        let (strategy, profile, prediction, attained) = match hint {
            Hint::Start { strategy, promise: prediction } => (strategy, None, prediction, true),
            Hint::Equilibrium { strategy, profile, promise: prediction, attained } => {
                (strategy, Some(profile), prediction, attained)
            }
            Hint::Finalist(strategy) => {
                rivals.extend(pool.screen(strategy, None).await);
                continue;
            }
            Hint::Infeasible { strategy, profile, no_choice: Some(why) } => {
                return Heard::NoChoice { strategy, profile, why };
            }
            Hint::Infeasible { strategy, profile, no_choice: None } => {
                run.progress.borrow_mut().evidence.is_infeasible = true;
                return pool
                    .screen_from(strategy, Some(&profile), None)
                    .await
                    .map_or(Heard::TooLittle, |_| Heard::Enough(None));
            }
            other => {
                note(run, other);
                pause().await;
                continue;
            }
        };
        highest = highest.or(prediction);
        let earned = |pool: &mut Pool| prediction.is_some_and(|prediction| pool.earns(prediction));
        // The best of the hints is tried even so, since it may earn the last thousandth.
        if prediction != highest && earned(pool) {
            break;
        }
        let measured = pool.screen_from(strategy.clone(), profile.as_deref(), prediction).await;
        if let Some(profile) = profile {
            let expected = run.game.outcome(&strategy, &profile).objective;
            let evidence = &mut run.progress.borrow_mut().evidence;
            let is_earned =
                measured.is_some_and(|point| evidence.comes_near(point.outcome.objective, expected, &run.scales));
            let placement = match (attained, is_earned) {
                (false, _) => Placement::BesideAJump,
                (true, false) => Placement::OnATie,
                (true, true) => Placement::Clear,
            };
            evidence.named.push((strategy, placement));
        }
        if earned(pool) {
            break;
        }
    }
    if highest.is_some_and(|prediction| pool.earns(prediction)) { Heard::Enough(highest) } else { Heard::TooLittle }
}

fn note(run: &RunState, hint: Hint) {
    if let Hint::Skipped(error) = &hint {
        return run.skip(error);
    }
    let progress = &mut *run.progress.borrow_mut();
    match hint {
        Hint::Bound { value, proved } => progress.evidence.bound = Some((value, proved)),
        Hint::Scale(scale) => progress.evidence.scale = Some(scale),
        Hint::Proving => progress.phase = Phase::Proving,
        Hint::Unbounded => progress.evidence.is_unbounded = true,
        Hint::Unproved(why) => progress.evidence.why_unproved = Some(why),
        _ => {}
    }
}
