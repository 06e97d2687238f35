//! What one cell holds, and numbers as people write them.

use std::borrow::Cow;

use serde::Deserialize;

use crate::input::limits::PAYOFF_CHARS;
use crate::input::number::{Parameters, parse_exact, plain_signs};

/// How many payoffs each cell of a matrix holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Holds {
    /// One follower's, or the leader's.
    One,
    /// Both followers'.
    Pair,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Empty,
    Text,
    One,
    Pair,
    /// Such as `2,5`.
    Either,
}

impl Kind {
    pub fn of(text: &str, parameters: &Parameters) -> Self {
        match text.len() {
            0 => return Self::Empty,
            length if length > 8 * PAYOFF_CHARS => return Self::Text,
            _ if is_decimal(text) => return Self::One,
            _ => {}
        }
        match (is_value(text, parameters), pair(text, parameters).is_some()) {
            (true, true) if text.contains(',') => Self::Either,
            (true, _) => Self::One,
            (false, true) => Self::Pair,
            (false, false) => Self::Text,
        }
    }

    pub fn fits(self, holds: Holds) -> bool {
        matches!((self, holds), (Self::Either, _) | (Self::One, Holds::One) | (Self::Pair, Holds::Pair))
    }

    pub fn is_value(self) -> bool {
        !matches!(self, Self::Empty | Self::Text)
    }
}

/// A cell without the blanks and invisible marks around it.
pub fn trimmed(text: &str) -> &str {
    text.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\0' | '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}')
    })
}

/// The two payoffs in a cell such as `4, 4`, `(2,5; 2)` or `3|-1`.
pub fn pair<'a>(text: &'a str, parameters: &Parameters) -> Option<[&'a str; 2]> {
    let unbracketed = text.strip_prefix(['(', '[']).and_then(|inside| inside.strip_suffix([')', ']']));
    let inside = unbracketed.unwrap_or(text).trim();
    [";", "|", ", ", ",", "，", " ", "\n"].into_iter().find_map(|between| {
        let (first, second) = inside.split_once(between)?;
        let halves = [first.trim(), second.trim()];
        // In 2,05 and 1 000 the second half continues the first.
        let continues = matches!(second.as_bytes(), [b'0', b'0'..=b'9', ..]);
        (!continues && !second.contains(between) && halves.iter().all(|half| is_value(half, parameters)))
            .then_some(halves)
    })
}

fn is_value(text: &str, parameters: &Parameters) -> bool {
    Number::read(text).is_some() || !parameters.is_empty() && parse_exact(text, parameters).is_ok()
}

/// A written number, in ASCII with a decimal point.
pub enum Number<'a> {
    /// With the decimal mark that its writer must use, if it shows that.
    Sure(Cow<'a, str>, Option<char>),
    /// Such as `1,234`, whose one mark may be a decimal mark or group the thousands.
    Unsure(Cow<'a, str>, char),
}

impl<'a> Number<'a> {
    pub fn read(text: &'a str) -> Option<Self> {
        let is_plain = |text: &str| match text.split_once('/') {
            Some((above, below)) => is_decimal(above) && is_decimal(below),
            None => is_decimal(text),
        };
        let text: Cow<str> = if is_plain(text) { text.into() } else { ascii(text)?.into() };
        let count = |mark: u8| text.bytes().filter(|&byte| byte == mark).count();
        let (decimal, group) = match (count(b'.'), count(b',')) {
            (1, 0) if ungrouped(&text, '.', ',').is_some() => return Some(Self::Unsure(text, '.')),
            (0, 1) if ungrouped(&text, ',', '.').is_some() => return Some(Self::Unsure(text, ',')),
            (points, 0) if is_plain(&text) => return Some(Self::Sure(text, (points > 0).then_some('.'))),
            (0, 1) => (',', None),
            (0, _) => ('.', Some(',')),
            (_, 0) => (',', Some('.')),
            _ if text.rfind('.') > text.rfind(',') => ('.', Some(',')),
            _ => (',', Some('.')),
        };
        let plain = group.map_or_else(|| Some(text.to_string()), |group| ungrouped(&text, group, decimal))?;
        let plain = plain.replace(decimal, ".");
        is_plain(&plain).then(|| Self::Sure(plain.into(), Some(decimal)))
    }
}

fn is_decimal(text: &str) -> bool {
    let digits = |text: &[u8]| text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let text = unsigned(text).as_bytes();
    let whole = digits(text);
    let rest = text[whole..].strip_prefix(b".").unwrap_or(&text[whole..]);
    let places = digits(rest);
    whole + places > 0
        && match &rest[places..] {
            [] => true,
            [b'e' | b'E', b'+' | b'-', power @ ..] | [b'e' | b'E', power @ ..] => digits(power) == power.len().max(1),
            _ => false,
        }
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

/// The number without its `group` marks, if they stand where thousands do.
fn ungrouped(text: &str, group: char, decimal: char) -> Option<String> {
    let (whole, places) = unsigned(text).split_once(decimal).unwrap_or((unsigned(text), ""));
    let mut groups = whole.split(group);
    let is_digits = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_digit());
    groups.next().filter(|first| (1..=3).contains(&first.len()) && !first.starts_with('0') && is_digits(first))?;
    (groups.all(|digits| digits.len() == 3 && is_digits(digits)) && !places.contains(group))
        .then(|| text.replace(group, ""))
}

/// Undoes typography: other minus signs, full-width digits, a currency sign, and blanks or apostrophes between thousands.
fn ascii(text: &str) -> Option<String> {
    let narrow = |character: char| match character {
        '！'..='～' => char::from_u32(u32::from(character) - 0xFEE0),
        '$' | '€' | '£' | '¥' => None,
        '\'' | '’' | '\u{a0}' | '\u{2009}' | '\u{202f}' => Some(' '),
        other => Some(other),
    };
    let text: String = plain_signs(text).chars().filter_map(narrow).collect();
    let text = text.trim();
    if !text.contains(' ') {
        return Some(text.into());
    }
    let text = text.replace(" /", "/").replace("/ ", "/");
    let text = text.strip_prefix("- ").map(|rest| format!("-{rest}")).unwrap_or(text);
    if text.contains(' ') { ungrouped(&text, ' ', if text.contains(',') { ',' } else { '.' }) } else { Some(text) }
}
