//! A number as a student types it: `0.33`, `1/3`, `0,33`, `33%`, `1,152`, `1 1/2`, `q = $48`.

use super::limits::PAYOFF_CHARS;
use super::number::{parse_chance, parse_number, plain_signs};
use crate::error::quoted;
use crate::formula::without_grouping;
use crate::{Error, Result};

/// What the text may mean, likeliest first. `1,152` has two readings, and `33%` is 0.33 or 33.
pub fn readings(typed: &str) -> Result<Vec<f64>> {
    let refusal =
        || Error::plain(format!("{} is not a number; write one such as 48, 0.33, 1/3 or 33%", quoted(typed.trim())));
    if typed.chars().count() > PAYOFF_CHARS {
        return Err(refusal());
    }
    let value =
        typed.rsplit(['=', '≈']).next().filter(|_| typed.matches(['=', '≈']).count() < 2).ok_or_else(refusal)?;
    let text = plain_signs(value).replace(['$', '€', '£', '¥', '~'], "");
    let text = text.trim().strip_suffix('.').unwrap_or(text.trim());
    let (number, is_percent) = text.strip_suffix('%').map_or((text, false), |number| (number, true));
    let mut found = Vec::new();
    for spelling in spellings(number).ok_or_else(refusal)? {
        let share = is_percent.then(|| parse_chance(&format!("{spelling}%")));
        found.extend(share.into_iter().chain([parse_number(&spelling)]).flatten());
    }
    found.dedup();
    if found.is_empty() { Err(refusal()) } else { Ok(found) }
}

/// With a decimal point, and without groups of digits.
fn spellings(number: &str) -> Option<Vec<String>> {
    let is_gap = |letter: char| letter.is_whitespace() || matches!(letter, '\'' | '’');
    let spaced = number.split('/').map(str::trim).collect::<Vec<_>>().join("/").replace("- ", "-");
    let groups: Vec<&str> = spaced.split(is_gap).filter(|group| !group.is_empty()).collect();
    if let [whole, fraction] = groups[..]
        && let Some((above, below)) = fraction.split_once('/')
    {
        let [size, above, below] = [whole.trim_start_matches('-'), above, below].map(|part| part.parse::<u32>().ok());
        let above = u64::from(size?) * u64::from(below?) + u64::from(above?);
        return Some(vec![format!("{}{above}/{}", if whole.starts_with('-') { "-" } else { "" }, below?)]);
    }
    // Two numbers side by side must not run together.
    if groups.iter().skip(1).any(|group| group.bytes().take_while(u8::is_ascii_digit).count() != 3) {
        return None;
    }
    let plain = groups.concat();
    let swapped: String = plain
        .chars()
        .map(|mark| match mark {
            ',' => '.',
            '.' => ',',
            other => other,
        })
        .collect();
    let as_written = without_grouping(&plain).or_else(|| Some(plain.clone()).filter(|plain| !plain.contains(',')));
    let with_a_decimal_comma = without_grouping(&swapped).or(Some(swapped)).filter(|_| plain.contains(','));
    Some(as_written.into_iter().chain(with_a_decimal_comma).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_people_write_them() {
        let cases: [(&str, &[f64]); 14] = [
            (" 0,33 ", &[0.33]),
            ("1 / 4", &[0.25]),
            ("33%", &[0.33, 33.0]),
            ("12,5 %", &[0.125, 12.5]),
            ("1,152", &[1152.0, 1.152]),
            ("0,125", &[0.125]),
            ("1.152", &[1.152]),
            ("1,152.5", &[1152.5]),
            ("1.152,5", &[1152.5]),
            ("1\u{202f}152,5", &[1152.5]),
            ("−1 1/2", &[-1.5]),
            ("q1 = $48.", &[48.0]),
            (".5", &[0.5]),
            ("2e3", &[2000.0]),
        ];
        cases.iter().for_each(|(text, wanted)| assert_eq!(readings(text).as_deref(), Ok(*wanted), "{text}"));
    }

    #[test]
    fn a_hedge_or_a_word_is_no_number() {
        for text in ["", "no idea", "32 48", "32, 48", "1,2,3", "1/0", "NaN", "inf", "1e999", "%", "x = 32 or x = 48"] {
            assert!(readings(text).is_err(), "{text}");
        }
    }
}
