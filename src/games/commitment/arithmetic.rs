//! The two kinds of number that a commitment is worked out in: fractions for a small game, and floats for a large one.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;

use crate::equilibrium::exact::{round, whole_numbers};
use crate::numerics::maximin::{Maximin, maximin};
use crate::vector::{largest, magnitude, range};
use crate::{Error, Result};

/// In floats, a sum is 0 if it is under this share of the sizes of its terms.
const TIE: f64 = 1e-9;
/// A linear program's answer is refused if it breaks a constraint by more than this share.
const BROKEN: f64 = 1e-7;

pub trait Number: Clone + PartialOrd + Signed {
    fn rounded(&self) -> f64;
    /// In lowest terms, if it is exact.
    fn fraction(&self) -> Option<String>;
    /// Whether the mean of `gains` under a mix is above 0, by more than rounding.
    fn gains(gains: &[Self], mix: &[Self]) -> bool;
    /// As [`maximin`]. `None` if no mix meets the constraints.
    fn best_mix(objectives: &[Vec<Self>], constraints: &[Vec<Self>]) -> Result<Option<Vec<Self>>>;
}

pub fn mean<T: Number>(values: &[T], mix: &[T]) -> T {
    let played = values.iter().zip(mix).filter(|(_, chance)| !chance.is_zero());
    played.fold(T::zero(), |total, (value, chance)| total + value.clone() * chance.clone())
}

fn unsolved() -> Error {
    Error::plain("floating point cannot solve this game reliably; bring its payoffs closer in size, or round them")
}

fn found<T>(outcome: Maximin<T>) -> Result<Option<Vec<T>>> {
    match outcome {
        Maximin::Found(weights) => Ok(Some(weights)),
        Maximin::Infeasible => Ok(None),
        Maximin::IterationLimit => Err(unsolved()),
    }
}

impl Number for BigRational {
    fn rounded(&self) -> f64 {
        round(self)
    }

    fn fraction(&self) -> Option<String> {
        Some(self.to_string())
    }

    fn gains(gains: &[Self], mix: &[Self]) -> bool {
        mean(gains, mix).is_positive()
    }

    fn best_mix(objectives: &[Vec<Self>], constraints: &[Vec<Self>]) -> Result<Option<Vec<Self>>> {
        let whole: Vec<_> = whole_numbers(&objectives.concat()).chunks(objectives[0].len()).map(Vec::from).collect();
        let constraints: Vec<_> = constraints.iter().map(|constraint| whole_numbers(constraint)).collect();
        Ok(found(maximin(&whole, &constraints))?.map(|weights| {
            let total: BigInt = weights.iter().sum();
            weights.into_iter().map(|weight| Self::new(weight, total.clone())).collect()
        }))
    }
}

impl Number for f64 {
    fn rounded(&self) -> f64 {
        // Adding zero turns −0 into 0.
        self + 0.0
    }

    fn fraction(&self) -> Option<String> {
        None
    }

    fn gains(gains: &[Self], mix: &[Self]) -> bool {
        mean(gains, mix) > TIE * mean_size(gains, mix)
    }

    fn best_mix(objectives: &[Vec<Self>], constraints: &[Vec<Self>]) -> Result<Option<Vec<Self>>> {
        let in_units = |values: &[f64], zero: f64, unit: f64| -> Vec<f64> {
            values.iter().map(|value| (value - zero) / unit.max(f64::MIN_POSITIVE)).collect()
        };
        let all = objectives.concat();
        let (top, spread) = (largest(all.iter().copied()), range(&all));
        let objectives: Vec<_> = objectives.iter().map(|objective| in_units(objective, top, spread)).collect();
        let scaled: Vec<_> = constraints.iter().map(|each| in_units(each, 0.0, magnitude(each))).collect();
        let Some(weights) = found(maximin(&objectives, &scaled))? else { return Ok(None) };
        let mix = in_units(&weights, 0.0, weights.iter().sum());
        let holds = |constraint: &Vec<f64>| mean(constraint, &mix) >= -BROKEN * mean_size(constraint, &mix);
        if magnitude(&mix) > 0.0 && constraints.iter().all(holds) { Ok(Some(mix)) } else { Err(unsolved()) }
    }
}

fn mean_size(values: &[f64], mix: &[f64]) -> f64 {
    values.iter().zip(mix).map(|(value, chance)| value.abs() * chance).sum()
}
