//! The names of a commitment game.

use super::super::values::{Role, Values};
use super::{Outcome, Situation, entries_of, mix_of};
use crate::games::commitment::{Commitment, commitment, pictures::replies};
use crate::input::Tensor;
use crate::input::normal_form::equilibria;
use crate::input::number::Parameters;
use crate::vector::{dot, largest, magnitude};
use crate::{Error, Result};

/// Payoffs are tilted by this share of the largest, to find the other side of a tie.
const TILT: f64 = 1e-8;

/// What happens in one situation.
#[derive(Clone, Default)]
struct Play {
    mix: Vec<f64>,
    reply: f64,
    payoff: f64,
}

/// What holds in every situation.
#[derive(Clone, Copy, Default)]
struct Standing {
    commitments: [f64; 4],
    row: f64,
    nash: f64,
}

fn values(Play { mix, reply, payoff }: &Play, Standing { commitments, row, nash }: Standing) -> Values {
    let mut values = Values::default();
    values.add_list("p", "the chance of row", mix, Role::Move);
    values.add_each("reply", "the number of the follower's column", vec![*reply], Role::Reply);
    values.add("payoff", "the leader's payoff", *payoff);
    let meanings = [
        ("pure", "the most from committing to a row"),
        ("mixed", "the most from committing to a mix"),
        ("pure_weak", "the most from a row, with ties against the leader"),
        ("mixed_weak", "the most from a mix, with ties against the leader"),
    ];
    meanings.iter().zip(commitments).for_each(|((name, meaning), value)| values.add(name, meaning, value));
    values.add("row", "the number of the best row to commit to", row);
    values.add("nash", "the leader's payoff when both move at once", nash);
    values
}

pub fn names(rows: usize) -> Values {
    values(&Play { mix: vec![0.0; rows], ..Play::default() }, Standing::default())
}

/// The number of the one action that a mix plays, from 1.
fn only_action(mix: &[f64]) -> f64 {
    mix.iter().position(|chance| *chance == 1.0).map_or(f64::NAN, |k| (k + 1) as f64)
}

pub fn outcome(payoffs: &Tensor, situation: &Situation) -> Result<Outcome> {
    let (numbers, (rows, columns)) = (payoffs.values(&Parameters::new())?, (payoffs.shape[1], payoffs.shape[2]));
    let (best, listed) = (commitment(payoffs)?, equilibria(payoffs)?);
    let played = |profile: &Vec<Vec<f64>>| {
        let by_row: Vec<f64> = numbers.chunks(columns).take(rows).map(|row| dot(row, &profile[1])).collect();
        Play { payoff: dot(&by_row, &profile[0]), reply: only_action(&profile[1]), mix: profile[0].clone() }
    };
    let at_once: Vec<Play> = listed.profiles.iter().map(played).collect();
    let tilted = [TILT, -TILT].map(|tilt| {
        let lean = |cell: usize| if cell < rows * columns { tilt * magnitude(&numbers) * cell as f64 } else { 0.0 };
        let leaning = numbers.iter().enumerate().map(|(cell, payoff)| payoff + lean(cell)).collect();
        commitment(&Tensor::new(payoffs.shape.clone(), leaning)).ok()
    });
    let commitments: Vec<&Commitment> = [&best].into_iter().chain(tilted.iter().flatten()).collect();
    let plays: Vec<Play> = match situation {
        Situation::AtOnce => at_once.clone(),
        Situation::Solved => {
            let plays = commitments.iter().map(|Commitment { strong, .. }| (strong.mix.clone(), strong.reply + 1));
            plays.map(|(mix, reply)| Play { mix, reply: reply as f64, payoff: best.strong.value }).collect()
        }
        Situation::After(given) => {
            let mix = mix_of(&entries_of(given, &names(rows))?);
            let tied =
                replies(payoffs, &mix).map_err(|error| Error::plain(format!("the given move {}", error.message)))?;
            tied.iter()
                .rev()
                .map(|&(reply, payoff)| Play { mix: mix.clone(), reply: (reply + 1) as f64, payoff })
                .collect()
        }
    };
    let play = plays.first().ok_or_else(|| Error::plain("no equilibrium was found for moving at once"))?;
    let standing = Standing {
        commitments: [&best.pure, &best.strong, &best.pure_weak, &best.weak].map(|committed| committed.value),
        row: only_action(&best.pure.mix),
        nash: largest(at_once.iter().map(|play| play.payoff)),
    };
    let other_rows = commitments.iter().map(|other| Standing { row: only_action(&other.pure.mix), ..standing });
    let others = other_rows.chain(at_once.iter().map(|other| Standing { nash: other.payoff, ..standing }));
    let mut rivals: Vec<Values> = others.map(|other| values(play, other)).collect();
    rivals.extend(plays.iter().map(|play| values(play, standing)));
    Ok(Outcome::new(values(play, standing), listed.complete || *situation != Situation::AtOnce, || rivals))
}
