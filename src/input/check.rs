//! Checks that several kinds of game share. Each names the field and what would be right.

use super::limits::{MAGNITUDE, NAME_CHARS, PAYOFF_CHARS};
use super::number::Parameters;
use crate::error::{entries, quoted};
use crate::game::{Game, Row};
use crate::vector::magnitude;
use crate::{Error, Result, Within};

/// What a number must be.
#[derive(Clone, Copy)]
pub enum Sign {
    Any,
    Positive,
    NotNegative,
    NotPositive,
    /// From the first to the second.
    Within(f64, f64),
}

/// A number that must be positive may not be smaller than this, so that dividing by it is safe.
const SMALLEST: f64 = 1.0 / MAGNITUDE;
/// How far outside a bound, and a row, a given profile may be. One that was rounded for a person to read still passes.
const OFF_BOUND: f64 = 1e-9;
const OFF_ROW: f64 = 1e-2;
const MAX_PARAMETERS: usize = 20;

pub fn number(field: &str, value: f64, sign: Sign) -> Result<()> {
    let wanted = match sign {
        _ if value.is_nan() || value.abs() > MAGNITUDE => {
            format!("is past the limit: it must lie within ±{MAGNITUDE:e}")
        }
        Sign::Positive if value <= 0.0 => format!("must be above 0, but is {value}"),
        Sign::Positive if value < SMALLEST => format!("is past the limit: it must be at least {SMALLEST:e}"),
        Sign::NotNegative if value < 0.0 => format!("must be 0 or more, but is {value}"),
        Sign::NotPositive if value > 0.0 => format!("must be 0 or less, but is {value}"),
        Sign::Within(least, most) if value < least || value > most => {
            format!("must be from {least} to the limit of {most}, but is {value}")
        }
        _ => return Ok(()),
    };
    Err(Error::new(field, wanted))
}

pub fn numbers(field: &str, values: &[f64], sign: Sign) -> Result<()> {
    values.iter().enumerate().try_for_each(|(k, &value)| number("", value, sign).within(format_args!("{field}[{k}]")))
}

/// `each` finishes the phrase "one for each …".
pub fn length(field: &str, found: usize, wanted: usize, each: &str) -> Result<()> {
    if found == wanted {
        return Ok(());
    }
    Err(Error::new(field, format!("must have {}, one for each {each}, but has {found}", entries(wanted))))
}

/// `things` is a plural noun.
pub fn count(field: &str, found: usize, least: usize, limit: usize, things: &str) -> Result<()> {
    match found {
        _ if found < least => Err(Error::new(field, format!("has {found} {things}, and needs at least {least}"))),
        _ if found > limit => {
            Err(Error::new(field, format!("is too large: it has {found} {things}, and the limit is {limit}")))
        }
        _ => Ok(()),
    }
}

pub fn text(field: &str, text: Option<&str>, limit: usize) -> Result<()> {
    count(field, text.map_or(0, |text| text.chars().count()), 0, limit, "characters")
}

pub fn names(field: &str, names: Option<&[String]>, wanted: usize, each: &str) -> Result<()> {
    let Some(names) = names else { return Ok(()) };
    length(field, names.len(), wanted, each)?;
    names.iter().enumerate().try_for_each(|(k, name)| text(&format!("{field}[{k}]"), Some(name), NAME_CHARS))
}

/// The named numbers that payoffs may use.
pub fn parameters(parameters: &Parameters) -> Result<()> {
    count("parameters", parameters.len(), 0, MAX_PARAMETERS, "parameters")?;
    for (name, &value) in parameters {
        if !name.starts_with(char::is_alphabetic)
            || !name.chars().all(char::is_alphanumeric)
            || name.len() > PAYOFF_CHARS
        {
            return Err(Error::new(
                "parameters",
                format!("{} is not a name: use a letter, then letters or digits", quoted(name)),
            ));
        }
        number(&format!("parameters.{name}"), value, Sign::Any)?;
    }
    Ok(())
}

/// Refuses a profile of the wrong shape, or one that is clearly outside the followers' spaces.
pub fn profile(game: &dyn Game, strategy: &[f64], profile: &[Vec<f64>]) -> Result<()> {
    length("", profile.len(), game.layout().followers(), "follower")?;
    for (i, own) in profile.iter().enumerate() {
        let (field, space) = (format!("[{i}]"), game.space(i, strategy));
        length(&field, own.len(), space.lower.len(), "of this follower's variables")?;
        numbers(&field, own, Sign::Any)?;
        let in_box =
            (0..own.len()).all(|k| own[k] >= space.lower[k] - OFF_BOUND && own[k] <= space.upper[k] + OFF_BOUND);
        let holds = |row: &Row| row.violation(own) <= OFF_ROW * magnitude(own).max(1.0) * magnitude(&row.coefficients);
        if !in_box || !space.rows.iter().all(holds) {
            return Err(Error::new(field, "must lie in this follower's strategy space"));
        }
    }
    Ok(())
}
