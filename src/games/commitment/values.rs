//! What the leader can get by committing.
//! References: Conitzer and Sandholm, "Computing the optimal strategy to commit to", 2006; von Stengel and Zamir,
//! "Leadership games with convex strategy sets", 2010.

use serde::Serialize;

use super::arithmetic::{Number, mean};
use super::bimatrix::Bimatrix;
use crate::input::Tensor;
use crate::vector::CompactSort;
use crate::{Error, Result, Within};

/// In floats, a difference between payoffs may be this many times the median one. More would hide the rest in rounding.
const WIDEST_SPREAD: f64 = 1e6;

/// The leader's best commitments.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Commitment {
    /// To one row, with ties going the leader's way.
    pub pure: Committed,
    /// To one row, with ties going against it.
    pub pure_weak: Committed,
    /// To a mix, with ties going its way.
    pub strong: Committed,
    /// To a mix, with ties going against it.
    pub weak: Committed,
}

/// One commitment, and what it earns.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Committed {
    /// The leader's payoff.
    pub value: f64,
    /// Its chance of each row.
    pub mix: Vec<f64>,
    /// The index of the follower's column.
    pub reply: usize,
    /// False where `mix` itself would meet a worse reply, and mixes beside it come as near to `value` as the leader likes.
    pub attained: bool,
    /// The same numbers exactly. Absent where the game was solved in floating point.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fractions: Option<Fractions>,
}

/// Exact numbers in lowest terms, such as "7/2".
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Fractions {
    /// The leader's payoff.
    pub value: String,
    /// Its chance of each row.
    pub mix: Vec<String>,
}

/// What the row player of a two-player game gets by committing first. Exact up to 10 × 10, and in floating point past that.
pub fn commitment(payoffs: &Tensor) -> Result<Commitment> {
    let work = || {
        let rounded = Bimatrix::rounded(payoffs)?;
        match Bimatrix::exact(payoffs)? {
            Some(exact) => solve(&exact),
            None => check_spread(&rounded).and_then(|()| solve(&rounded)),
        }
    };
    work().within("payoffs")
}

fn check_spread(game: &Bimatrix<f64>) -> Result<()> {
    for table in [game.leader.concat(), game.follower.concat()] {
        let mut steps: Vec<f64> =
            table.windows(2).map(|pair| (pair[1] - pair[0]).abs()).filter(|&step| step > 0.0).collect();
        steps.order_by(f64::total_cmp);
        if steps.last().is_some_and(|&widest| widest > WIDEST_SPREAD * steps[steps.len() / 2]) {
            return Err(Error::plain(
                "a game of this size is solved in floating point, where no payoff may be a million times as far from the rest as is usual",
            ));
        }
    }
    Ok(())
}

/// A mix, the reply to it, and the leader's payoff.
struct Candidate<T> {
    mix: Vec<T>,
    reply: usize,
    value: T,
}

fn solve<T: Number>(game: &Bimatrix<T>) -> Result<Commitment> {
    let (pure, pure_weak) = (best_row(game, true), best_row(game, false));
    let [pure_committed, pure_weak_committed] = [&pure, &pure_weak].map(|found| found.written(true));
    let (strong, weak) = (best_mix(game, pure, strong_candidate)?, best_mix(game, pure_weak, weak_candidate)?);
    let shortfall = |&(worst, _): &(usize, T)| -> Vec<T> {
        game.leader[weak.reply]
            .iter()
            .zip(&game.leader[worst])
            .map(|(hoped, got)| hoped.clone() - got.clone())
            .collect()
    };
    let attained = !T::gains(&shortfall(&game.replies(&weak.mix)[0]), &weak.mix);
    Ok(Commitment {
        pure: pure_committed,
        pure_weak: pure_weak_committed,
        strong: strong.written(true),
        weak: weak.written(attained),
    })
}

fn best_row<T: Number>(game: &Bimatrix<T>, ties_for_leader: bool) -> Candidate<T> {
    let candidate = |row: usize| {
        let mix = game.pure(row);
        let mut replies = game.replies(&mix);
        let (reply, value) = replies.swap_remove(if ties_for_leader { replies.len() - 1 } else { 0 });
        Candidate { mix, reply, value }
    };
    (1..game.rows()).map(candidate).fold(candidate(0), Candidate::better)
}

type ForColumn<T> = fn(&Bimatrix<T>, usize) -> Result<Option<Candidate<T>>>;

/// One linear program for each column that could beat the best so far. A row wins a tie with a mix.
fn best_mix<T: Number>(game: &Bimatrix<T>, mut best: Candidate<T>, for_column: ForColumn<T>) -> Result<Candidate<T>> {
    for column in game.columns() {
        if game.leader[column].iter().any(|payoff| *payoff > best.value) {
            best = for_column(game, column)?.into_iter().fold(best, Candidate::better);
        }
    }
    Ok(best)
}

/// The best of the mixes to which `column` is a best reply.
fn strong_candidate<T: Number>(game: &Bimatrix<T>, column: usize) -> Result<Option<Candidate<T>>> {
    let advantages: Vec<_> = game.columns().map(|other| game.advantage(column, other)).collect();
    worst_of(game, &[column], &advantages)
}

/// The same, if some mix makes the follower strictly prefer `column`. Nothing can make it prefer one of two equal columns,
/// so the leader must expect the worse.
fn weak_candidate<T: Number>(game: &Bimatrix<T>, column: usize) -> Result<Option<Candidate<T>>> {
    let (equals, rivals): (Vec<usize>, Vec<usize>) =
        game.columns().partition(|&other| game.follower[other] == game.follower[column]);
    if equals[0] != column {
        return Ok(None);
    }
    let advantages: Vec<_> = rivals.iter().map(|&other| game.advantage(column, other)).collect();
    if !advantages.is_empty() {
        let surest = T::best_mix(&advantages, &[])?;
        if !surest.is_some_and(|mix| advantages.iter().all(|advantage| T::gains(advantage, &mix))) {
            return Ok(None);
        }
    }
    worst_of(game, &equals, &advantages)
}

/// The mix that makes the worst of `replies` best, while no advantage is negative.
fn worst_of<T: Number>(game: &Bimatrix<T>, replies: &[usize], advantages: &[Vec<T>]) -> Result<Option<Candidate<T>>> {
    let payoffs: Vec<_> = replies.iter().map(|&column| game.leader[column].clone()).collect();
    let Some(mix) = T::best_mix(&payoffs, advantages)? else { return Ok(None) };
    let values = replies.iter().zip(&payoffs).map(|(&reply, payoffs)| (reply, mean(payoffs, &mix)));
    let worst = values.reduce(|worst, next| if next.1 < worst.1 { next } else { worst });
    Ok(worst.map(|(reply, value)| Candidate { mix, reply, value }))
}

impl<T: Number> Candidate<T> {
    fn better(self, other: Self) -> Self {
        if other.value > self.value { other } else { self }
    }

    fn written(&self, attained: bool) -> Committed {
        let exactly = self.value.fraction().zip(self.mix.iter().map(T::fraction).collect());
        Committed {
            value: self.value.rounded(),
            mix: self.mix.iter().map(T::rounded).collect(),
            reply: self.reply,
            attained,
            fractions: exactly.map(|(value, mix)| Fractions { value, mix }),
        }
    }
}
