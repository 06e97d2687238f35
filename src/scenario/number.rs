//! Payoffs written as text: `1/3`, `−2.5e3`, or a sum with parameters such as `C - ε`.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::limits::{MAGNITUDE, PAYOFF_CHARS};
use crate::equilibrium::exact::round;
use crate::error::quoted;
use crate::{Error, Result};

/// Named numbers that payoffs may use.
pub type Parameters = BTreeMap<String, f64>;

/// Reads a decimal or a fraction, with any kind of minus sign.
pub fn parse_number(text: &str) -> Result<f64> {
    parse_exact(text, &Parameters::new()).map(|value| round(&value))
}

/// The number that a float's shortest decimal form names: 0.1 is 1/10.
pub fn exact(value: f64) -> BigRational {
    decimal(&format!("{value:e}")).unwrap_or_default()
}

pub fn parse_exact(text: &str, parameters: &Parameters) -> Result<BigRational> {
    if text.chars().count() > PAYOFF_CHARS {
        return Err(Error::plain(format!("{} is past the limit of {PAYOFF_CHARS} characters", quoted(text))));
    }
    let plain = text.trim().replace(['−', '–', '—', '‐', '‑'], "-").replace(['×', '·'], "*").replace('⁄', "/");
    let total = match terms(&plain) {
        terms if terms.len() > 1 && parameters.is_empty() => None,
        terms => terms.into_iter().map(|term| product(term, parameters)).sum::<Option<Result<BigRational>>>(),
    };
    let total = total.unwrap_or_else(|| {
        let names: Vec<&str> = parameters.keys().take(8).map(String::as_str).collect();
        let or_names =
            if names.is_empty() { String::new() } else { format!(", or a sum that uses {}", names.join(" and ")) };
        Err(Error::plain(format!("{} is not a number; write one such as 2, -0.5 or 1/3{or_names}", quoted(text))))
    })?;
    if round(&total).abs() > MAGNITUDE {
        return Err(Error::plain(format!("{} is past the limit: it must lie within ±{MAGNITUDE:e}", quoted(text))));
    }
    Ok(total)
}

/// Splits before each sign that is not part of an exponent.
fn terms(text: &str) -> Vec<&str> {
    let in_exponent = |at: usize| {
        text[..at]
            .strip_suffix(['e', 'E'])
            .is_some_and(|before| before.ends_with(|c: char| c.is_ascii_digit() || c == '.'))
    };
    let cuts = text.match_indices(['+', '-']).map(|(at, _)| at).filter(|&at| at > 0 && !in_exponent(at));
    let mut start = 0;
    cuts.chain([text.len()]).map(|end| &text[std::mem::replace(&mut start, end)..end]).collect()
}

/// A signed term such as `-2C/3`. `None` if it is not one.
fn product(term: &str, parameters: &Parameters) -> Option<Result<BigRational>> {
    let unsigned = term.strip_prefix(['+', '-']).unwrap_or(term);
    let mut parts = unsigned.split('/');
    let mut value = factor(parts.next()?.trim(), parameters)?;
    if let Some(divisor) = parts.next() {
        let divisor = decimal(divisor.trim())?;
        if divisor.is_zero() {
            return Some(Err(Error::plain(format!("{} divides by zero", quoted(term)))));
        }
        value /= divisor;
    }
    parts.next().is_none().then(|| Ok(if term.starts_with('-') { -value } else { value }))
}

/// A number, a parameter, or a number times a parameter.
fn factor(text: &str, parameters: &Parameters) -> Option<BigRational> {
    decimal(text).or_else(|| {
        parameters.iter().find_map(|(name, &value)| {
            let times = text.strip_suffix(name.as_str())?.trim_end();
            let times = if times.is_empty() {
                BigRational::one()
            } else {
                decimal(times.strip_suffix('*').unwrap_or(times).trim_end())?
            };
            Some(times * exact(value))
        })
    })
}

fn decimal(text: &str) -> Option<BigRational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}");
    let unsigned = digits.strip_prefix('-').filter(|_| whole.starts_with('-')).unwrap_or(&digits);
    if !unsigned.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let exponent =
        exponent.parse::<i32>().ok().filter(|exponent| (-400..=400).contains(exponent))? - fraction.len() as i32;
    let (digits, power) = (digits.parse::<BigInt>().ok()?, BigInt::from(10).pow(exponent.unsigned_abs()));
    Some(if exponent < 0 { BigRational::new(digits, power) } else { (digits * power).into() })
}
