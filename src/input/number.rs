//! Payoffs written as text: `1/3`, `−2.5e3`, or a sum with parameters such as `C - ε`.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::limits::{MAGNITUDE, PAYOFF_CHARS};
use crate::equilibrium::exact::round;
use crate::error::quoted;
use crate::formula::{greek, without_grouping};
use crate::{Error, Result};

/// Named numbers that payoffs may use.
pub type Parameters = BTreeMap<String, f64>;

/// Reads a decimal or a fraction, with any kind of minus sign.
pub fn parse_number(text: &str) -> Result<f64> {
    parse_rounded(text, &Parameters::new())
}

/// As [`parse_number`], and also a percentage.
pub fn parse_chance(text: &str) -> Result<f64> {
    let Some(percent) = text.trim_end().strip_suffix('%') else { return parse_number(text) };
    Ok(round(&(parse_exact(percent, &Parameters::new())? / BigInt::from(100))))
}

/// The float nearest to a payoff. Plain decimals and small fractions need no exact arithmetic.
pub fn parse_rounded(text: &str, parameters: &Parameters) -> Result<f64> {
    let quick = plain_float(text).or_else(|| small_fraction(text).map(|(above, below)| above as f64 / below as f64));
    match quick {
        Some(value) if value.abs() <= MAGNITUDE && text.len() <= PAYOFF_CHARS => Ok(value + 0.0),
        _ => parse_exact(text, parameters).map(|value| round(&value)),
    }
}

/// The float nearest to a decimal in ASCII, such as `-2.5e3`.
pub fn plain_float(text: &str) -> Option<f64> {
    let mantissa =
        text.split_once(['e', 'E']).map_or(Some(text), |(mantissa, power)| exponent(power).map(|_| mantissa));
    // Rust would also read "inf" and "NaN".
    mantissa.filter(|mantissa| mantissa.ends_with(|c: char| c.is_ascii_digit() || c == '.'))?;
    text.parse().ok()
}

/// The two sides of a fraction in ASCII, if each has at most nine digits.
pub fn small_fraction(text: &str) -> Option<(i64, i64)> {
    let (above, below) = text.split_once('/').filter(|(_, below)| !below.starts_with('+'))?;
    let (above, below) = (above.parse().ok()?, below.parse().ok()?);
    ((-999_999_999..=999_999_999).contains(&above) && (1..=999_999_999).contains(&below)).then_some((above, below))
}

/// Puts ASCII for typographic minus, times and fraction signs.
pub fn plain_signs(text: &str) -> String {
    let plain = |character| match character {
        '−' | '–' | '—' | '‐' | '‑' | '‒' => '-',
        '×' | '·' => '*',
        '⁄' => '/',
        other => other,
    };
    text.chars().map(plain).collect()
}

/// The number that a float's shortest decimal form names: 0.1 is 1/10.
pub fn exact(value: f64) -> BigRational {
    decimal(&format!("{value:e}")).unwrap_or_default()
}

pub fn parse_exact(text: &str, parameters: &Parameters) -> Result<BigRational> {
    if text.chars().count() > PAYOFF_CHARS {
        return Err(Error::plain(format!("{} is past the limit of {PAYOFF_CHARS} characters", quoted(text))));
    }
    let plain = plain_signs(text.trim());
    let total = match terms(&plain) {
        terms if terms.len() > 1 && parameters.is_empty() => None,
        terms => terms.into_iter().map(|term| product(term, parameters)).sum::<Option<Result<BigRational>>>(),
    };
    let total = total.unwrap_or_else(|| {
        if let Some(number) = without_grouping(&plain) {
            return Err(Error::plain(format!("{} has a comma; write it as {number}", quoted(text))));
        }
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
pub fn terms(text: &str) -> Vec<&str> {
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
        let spelt = parameters.iter().flat_map(|(name, value)| spellings(name).map(move |spelling| (spelling, value)));
        parameters.iter().map(|(name, value)| (name.as_str(), value)).chain(spelt).find_map(|(name, &value)| {
            let times = text.strip_suffix(name)?.trim_end();
            let times = if times.is_empty() {
                BigRational::one()
            } else {
                decimal(times.strip_suffix('*').unwrap_or(times).trim_end())?
            };
            Some(times * exact(value))
        })
    })
}

/// The ways to type a Greek letter without one.
pub fn spellings(name: &str) -> impl Iterator<Item = &'static str> {
    let spelt = greek().find(|(letter, _)| *letter == name).map(|(_, spelt)| spelt);
    spelt.into_iter().chain((spelt == Some("epsilon")).then_some("eps"))
}

fn decimal(text: &str) -> Option<BigRational> {
    let (digits, exponent) = scaled(text)?;
    let power = BigInt::from(10).pow(exponent.unsigned_abs());
    Some(if exponent < 0 { BigRational::new(digits, power) } else { (digits * power).into() })
}

/// A decimal as its digits and the power of ten that multiplies them.
pub fn scaled(text: &str) -> Option<(BigInt, i32)> {
    let (mantissa, power) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}");
    let unsigned = digits.strip_prefix('-').filter(|_| whole.starts_with('-')).unwrap_or(&digits);
    if !unsigned.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    Some((digits.parse().ok()?, exponent(power)? - fraction.len() as i32))
}

/// Wide enough for every float, and narrow enough that its power is cheap.
fn exponent(text: &str) -> Option<i32> {
    text.parse().ok().filter(|exponent| (-400..=400).contains(exponent))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_chance_may_be_a_percentage() {
        assert_eq!(
            ["50%", " 7 % ", "100/3%", "1/4"].map(|text| parse_chance(text).unwrap()),
            [0.5, 0.07, 1.0 / 3.0, 0.25]
        );
        assert!(parse_number("50%").is_err() && parse_chance("%").is_err() && parse_chance("5%%").is_err());
    }
}
