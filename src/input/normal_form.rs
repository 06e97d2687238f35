//! What the matrix games share: one payoff table per follower, and their names.

use num_rational::BigRational;

use super::number::Parameters;
use super::{Tensor, check, limits};
use crate::equilibrium::Equilibria;
use crate::equilibrium::exact::{self, Listing};
use crate::{Error, Result, Within};

/// Mixed equilibria are listed while the payoffs' common denominator has at most this many bits.
const MAX_DENOMINATOR_BITS: u64 = 256;

/// The equilibria of a normal-form game. For two followers in a game that is no more work than
/// 10 × 10, such as 100 × 2, every extreme one; otherwise the pure ones, with `complete` false.
pub fn equilibria(payoffs: &Tensor) -> Result<Equilibria> {
    shape(payoffs).within("payoffs")?;
    Ok(list(payoffs, &Parameters::new(), true).within("payoffs")?.rounded())
}

/// Each follower's number of actions.
pub fn shape(payoffs: &Tensor) -> Result<&[usize]> {
    shape_with(payoffs, 2)
}

/// As [`shape`], for a game that needs only the `fewest` followers.
pub fn shape_with(payoffs: &Tensor, fewest: usize) -> Result<&[usize]> {
    let (&followers, shape) = payoffs.shape.split_first().unwrap_or((&0, &[]));
    check::count("", followers, fewest, limits::MATRIX_FOLLOWERS, "followers' tables")?;
    if shape.len() != followers {
        let depth = shape.len();
        return Err(Error::plain(format!(
            "has {followers} followers, so each one's table must be nested {followers} deep, not {depth}"
        )));
    }
    check::count("", shape.iter().sum(), 0, limits::TOTAL_ACTIONS, "actions in all")?;
    Ok(shape)
}

pub fn check_names(followers: Option<&[String]>, actions: Option<&[Vec<String>]>, shape: &[usize]) -> Result<()> {
    check::names("followerNames", followers, shape.len(), "follower")?;
    let Some(actions) = actions else { return Ok(()) };
    check::length("actionNames", actions.len(), shape.len(), "follower")?;
    (0..shape.len()).try_for_each(|i| check::names(&format!("actionNames[{i}]"), Some(&actions[i]), shape[i], "action"))
}

/// For each entry of the payoffs, whether it is a best response.
pub fn best_responses(payoffs: &Tensor, parameters: &Parameters) -> Result<Vec<bool>> {
    let (shape, values) = (shape_with(payoffs, 1)?, payoffs.values(parameters)?);
    let exactly = |index: usize| payoffs.exact_entry(index, parameters).ok();
    // Rounding keeps order, so only fractions that round alike need exact arithmetic.
    let at_least = |a: usize, b: usize| match values[a] == values[b] && payoffs.texts.get(&a) != payoffs.texts.get(&b) {
        true => exactly(a) >= exactly(b),
        false => values[a] >= values[b],
    };
    Ok(exact::best_responses(shape, at_least))
}

/// The payoffs as fractions, if the game is small enough for its mixed equilibria to be listed.
pub fn within_exact_limit(payoffs: &Tensor, parameters: &Parameters) -> Result<Option<Vec<BigRational>>> {
    if !exact::mixed_within_limit(shape_with(payoffs, 1)?) {
        return Ok(None);
    }
    let values = payoffs.exact_values(parameters)?;
    Ok((exact::common_denominator(&values).bits() <= MAX_DENOMINATOR_BITS).then_some(values))
}

pub fn list(payoffs: &Tensor, parameters: &Parameters, mixed: bool) -> Result<Listing> {
    let (shape, best) = (shape_with(payoffs, 1)?, best_responses(payoffs, parameters)?);
    if mixed && let Some(values) = within_exact_limit(payoffs, parameters)? {
        return Ok(exact::extreme(shape[0], shape[1], &values));
    }
    let pure = exact::pure(shape, &best);
    // A lone follower mixes only among its best actions.
    Ok(Listing { complete: pure.complete && (!mixed || shape.len() == 1), ..pure })
}

/// The followers' total payoff in each cell, exactly.
pub fn total_payoffs(payoffs: &Tensor) -> Result<Tensor> {
    let (shape, none) = (shape(payoffs)?, Parameters::new());
    let cells = shape.iter().product();
    if payoffs.numbers.len() > limits::SELECTION_ENTRIES {
        return Err(Error::plain(format!("a selection game has a limit of {} payoffs", limits::SELECTION_ENTRIES)));
    }
    let mut totals = Tensor::new(shape.to_vec(), vec![0.0; cells]);
    for cell in 0..cells {
        let total: BigRational =
            (0..shape.len()).map(|i| payoffs.exact_entry(i * cells + cell, &none)).sum::<Result<_>>()?;
        let (rounded, fraction) = (exact::round(&total), total.to_string());
        if super::number::exact(rounded) == total || fraction.len() > limits::PAYOFF_CHARS {
            totals.numbers[cell] = rounded;
        } else {
            totals.texts.insert(cell, fraction.into());
        }
    }
    Ok(totals)
}
