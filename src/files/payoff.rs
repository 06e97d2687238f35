//! One payoff on its way into or out of a file, kept exact.

use std::fmt;

use serde::{Deserialize, Deserializer, Serialize, de};
use serde_json::value::RawValue;

use crate::Result;
use crate::equilibrium::exact::round;
use crate::input::Tensor;
use crate::input::limits::MAGNITUDE;
use crate::input::number::{Parameters, exact, parse_exact, parse_number, plain_float, plain_signs, small_fraction};

/// A number, or text where no float's shortest decimal names the value.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Payoff {
    /// Stands for its shortest decimal.
    Number(f64),
    /// Such as `1/3`.
    Text(Box<str>),
}

impl Payoff {
    /// Reads a decimal with a point, or a fraction.
    pub(super) fn read(text: &str) -> Result<Self> {
        let text = text.strip_prefix('+').filter(|rest| !rest.starts_with(['+', '-'])).unwrap_or(text);
        let as_text = || parse_number(text).map(|_| Self::Text(text.into()));
        if let Some(value) = plain_float(text).filter(|value| value.abs() <= MAGNITUDE) {
            // Adding zero turns −0 into 0.
            return if is_shortest(text, value) { Ok(Self::Number(value + 0.0)) } else { as_text() };
        }
        match small_fraction(text) {
            Some((above, below)) if above * 1_000_000 % below == 0 => Ok(Self::Number(above as f64 / below as f64)),
            // A decimal that ends has no more places than its denominator has bits.
            Some((above, below)) if (0..32).fold(above % below, |rest, _| rest * 10 % below) != 0 => as_text(),
            _ => {
                let value = parse_exact(text, &Parameters::new())?;
                if exact(round(&value)) == value { Ok(Self::Number(round(&value))) } else { as_text() }
            }
        }
    }

    /// An entry of a checked tensor without parameters, spelt as reading it back would spell it.
    pub(super) fn of(tensor: &Tensor, index: usize) -> Self {
        let Some(text) = tensor.texts.get(&index) else { return Self::Number(tensor.numbers[index]) };
        let plain = plain_signs(text).replace(|c: char| c == '+' || c.is_whitespace(), "");
        Self::read(&plain).unwrap_or_else(|_| Self::Text(plain.into()))
    }
}

impl fmt::Display for Payoff {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(value) if *value == 0.0 || (1e-7..1e21).contains(&value.abs()) => {
                write!(out, "{}", value + 0.0)
            }
            Self::Number(value) => write!(out, "{value:e}"),
            Self::Text(text) => out.write_str(text),
        }
    }
}

// Derived, this would link serde's whole buffer of values into the page.
impl<'de> Deserialize<'de> for Payoff {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        let text = |_| serde_json::from_str(raw.get()).map(Self::Text);
        raw.get().parse().map(Self::Number).or_else(text).map_err(|_| de::Error::custom("expected a number or text"))
    }
}

/// Whether a decimal has the same value as the shortest decimal of the float nearest to it.
fn is_shortest(decimal: &str, nearest: f64) -> bool {
    // A normal float keeps any 15 digits.
    decimal.len() <= 15 && nearest.is_normal() || significant(decimal).eq(significant(&format!("{nearest:e}")))
}

fn significant(decimal: &str) -> impl Iterator<Item = u8> {
    let mantissa = decimal.split(['e', 'E']).next().unwrap_or_default();
    mantissa.trim_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit)
}
