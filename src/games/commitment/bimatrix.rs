//! The two players' payoffs, and the follower's replies to a mix.

use num_rational::BigRational;

use super::arithmetic::{Number, mean};
use crate::equilibrium::exact::LARGEST_SQUARE;
use crate::input::number::Parameters;
use crate::input::{Tensor, check, limits, normal_form};
use crate::vector::CompactSort;
use crate::{Error, Result};

/// Each table is held column by column.
pub struct Bimatrix<T> {
    pub leader: Vec<Vec<T>>,
    pub follower: Vec<Vec<T>>,
}

/// The numbers of rows and of columns.
pub fn shape(payoffs: &Tensor) -> Result<(usize, usize)> {
    let &[2, rows, columns] = &payoffs.shape[..] else {
        return Err(Error::plain("must be two tables of rows and columns: the leader's, and then the follower's"));
    };
    check::count("", rows, 1, limits::COMMITMENT_ACTIONS, "rows")?;
    check::count("", columns, 1, limits::COMMITMENT_ACTIONS, "columns")?;
    Ok((rows, columns))
}

impl Bimatrix<f64> {
    pub fn rounded(payoffs: &Tensor) -> Result<Self> {
        Ok(Self::new(shape(payoffs)?.1, &payoffs.values(&Parameters::new())?))
    }
}

impl Bimatrix<BigRational> {
    /// `None` past the limit for exact fractions.
    pub fn exact(payoffs: &Tensor) -> Result<Option<Self>> {
        let (rows, columns) = shape(payoffs)?;
        // Each column takes a linear program, so a long and thin game is no less work here.
        if rows.max(columns) > LARGEST_SQUARE {
            return Ok(None);
        }
        Ok(normal_form::within_exact_limit(payoffs, &Parameters::new())?.map(|values| Self::new(columns, &values)))
    }
}

impl<T: Number> Bimatrix<T> {
    fn new(columns: usize, payoffs: &[T]) -> Self {
        let by_column =
            |table: &[T]| (0..columns).map(|j| table[j..].iter().step_by(columns).cloned().collect()).collect();
        let (leader, follower) = payoffs.split_at(payoffs.len() / 2);
        Self { leader: by_column(leader), follower: by_column(follower) }
    }

    pub fn rows(&self) -> usize {
        self.leader[0].len()
    }

    pub fn columns(&self) -> std::ops::Range<usize> {
        0..self.leader.len()
    }

    /// The mix that plays one row.
    pub fn pure(&self, row: usize) -> Vec<T> {
        (0..self.rows()).map(|k| if k == row { T::one() } else { T::zero() }).collect()
    }

    /// In each row, what the follower gains by playing `column` and not `other`.
    pub fn advantage(&self, column: usize, other: usize) -> Vec<T> {
        self.follower[column]
            .iter()
            .zip(&self.follower[other])
            .map(|(own, other)| own.clone() - other.clone())
            .collect()
    }

    /// The follower's best replies, with the leader's payoff from each: lowest first.
    pub fn replies(&self, mix: &[T]) -> Vec<(usize, T)> {
        let beats = |column: usize, other: usize| T::gains(&self.advantage(column, other), mix);
        let top = self.columns().fold(0, |top, column| if beats(column, top) { column } else { top });
        let best = self.columns().filter(|&column| !beats(top, column));
        let mut replies: Vec<_> = best.map(|column| (column, mean(&self.leader[column], mix))).collect();
        replies.order_by(|a, b| a.1.partial_cmp(&b.1).unwrap_or(std::cmp::Ordering::Equal));
        replies
    }
}
