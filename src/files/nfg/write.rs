//! Writes the payoff-list variant of `.nfg`, one profile to a line.

use num_bigint::BigInt;
use num_traits::Signed;

use super::{cells_in_file_order, label};
use crate::Result;
use crate::files::Payoff;
use crate::files::draft::{FOLLOWER, numbered};
use crate::games::subsidy::SubsidyGame;
use crate::input::number::{Parameters, exact, parse_exact, scaled};

pub fn write(title: Option<&str>, game: &SubsidyGame, subsidies: Option<&[f64]>) -> Result<String> {
    let shape = &game.payoffs.shape[1..];
    let followers = names(&game.follower_names.clone().unwrap_or_else(|| numbered(FOLLOWER, shape.len())));
    let strategies = braced(match &game.action_names {
        Some(lists) => lists.iter().map(|list| names(list)).collect(),
        None => shape.iter().map(usize::to_string).collect(),
    });
    let mut file = format!("NFG 1 R {} {followers}\n{strategies}\n\n", label::quote(title.unwrap_or_default()));
    let cells: usize = shape.iter().product();
    for cell in cells_in_file_order(shape) {
        for follower in 0..shape.len() {
            let index = follower * cells + cell;
            file += &number(&Payoff::of(&game.payoffs, index), subsidies.map_or(0.0, |subsidies| subsidies[index]))?;
            file.push(if follower + 1 < shape.len() { ' ' } else { '\n' });
        }
    }
    Ok(file)
}

fn braced(items: Vec<String>) -> String {
    format!("{{ {} }}", items.join(" "))
}

fn names(names: &[String]) -> String {
    braced(names.iter().map(|name| label::quote(name)).collect())
}

/// The exact sum, in a form that Gambit reads: it takes no plus sign, and only whole numbers in a fraction.
fn number(payoff: &Payoff, subsidy: f64) -> Result<String> {
    let text = payoff.to_string();
    if subsidy == 0.0 && matches!(payoff, Payoff::Number(_)) {
        return Ok(text);
    }
    let (Some((first, first_power)), Some((second, second_power))) = (scaled(&text), scaled(&format!("{subsidy:e}")))
    else {
        return Ok((parse_exact(&text, &Parameters::new())? + exact(subsidy)).to_string());
    };
    let power = first_power.min(second_power).min(0);
    let shifted = |digits: BigInt, own: i32| digits * BigInt::from(10).pow(own.abs_diff(power));
    Ok(decimal(&(shifted(first, first_power) + shifted(second, second_power)), power.unsigned_abs() as usize))
}

/// `digits`, with the point moved left by `places`.
fn decimal(digits: &BigInt, places: usize) -> String {
    let (sign, digits) = (if digits.is_negative() { "-" } else { "" }, digits.magnitude().to_string());
    if digits != "0" && places > digits.len() + 7 {
        return format!("{sign}{digits}e-{places}");
    }
    let padded = format!("{digits:0>width$}", width = places + 1);
    let (whole, fraction) = padded.split_at(padded.len() - places);
    match fraction.trim_end_matches('0') {
        "" => format!("{sign}{whole}"),
        fraction => format!("{sign}{whole}.{fraction}"),
    }
}
