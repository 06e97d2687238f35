//! Cuts text into tokens, taking each sign in the forms that people type or paste.

use super::{MAX_CHARS, error_at};
use crate::Result;
use crate::error::quoted;
use crate::game::MAX_MAGNITUDE;

/// How the two sides of a relation compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// `<=`
    AtMost,
    /// `>=`
    AtLeast,
    /// `=`
    Equal,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Number(f64),
    /// A whole exponent in raised digits.
    Raised(f64),
    Name,
    /// One of `+ - * / ^ , | √`, or a bracket.
    Sign(char),
    Compare(Comparison),
    /// `<` or `>`.
    Strict(char),
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    /// The index of its first character.
    pub at: usize,
}

/// The tokens, of which the last is [`Kind::End`].
pub fn tokens(text: &str) -> Result<Vec<Token<'_>>> {
    if text.chars().nth(MAX_CHARS).is_some() {
        return Err(error_at(MAX_CHARS, format!("is too long: the limit is {MAX_CHARS} characters")));
    }
    scan(text).chain([Ok(Token { kind: Kind::End, text: "", at: text.chars().count() })]).collect()
}

/// The tokens, with an error for each character that begins none.
pub fn scan(text: &str) -> impl Iterator<Item = Result<Token<'_>>> {
    let (mut rest, mut next) = (text, 0);
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}' | '\u{2061}'..='\u{2062}');
    std::iter::from_fn(move || {
        let at = next + rest.chars().take_while(|&c| is_blank(c)).count();
        let ahead = rest.trim_start_matches(is_blank);
        let first = ahead.chars().next()?;
        let found = token(ahead, first);
        let text;
        (text, rest) = ahead.split_at(found.as_ref().map_or(first.len_utf8(), |(_, len)| *len));
        next = at + text.chars().count();
        Some(found.map(|(kind, _)| Token { kind, text, at }).map_err(|message| error_at(at, message)))
    })
}

/// The number that `text` is without its commas, if they stand where thousands do.
pub fn without_grouping(text: &str) -> Option<String> {
    let whole = text.trim_start_matches(['+', '-']).split('.').next()?;
    let (first, later) = whole.split_once(',').filter(|(first, _)| first.len() <= 3 && !first.starts_with('0'))?;
    let plain = text.replace(',', "");
    let is_grouped = !first.is_empty() && later.split(',').all(|group| group.len() == 3);
    (is_grouped && plain.parse::<f64>().is_ok_and(f64::is_finite)).then_some(plain)
}

/// The token that `text` begins with, and its length in bytes.
fn token(text: &str, first: char) -> std::result::Result<(Kind, usize), String> {
    let kind = match text.as_bytes() {
        [b'*', b'*', ..] => return Ok((Kind::Sign('^'), 2)),
        [b'<', b'=', ..] | [b'=', b'<', ..] => return Ok((Kind::Compare(Comparison::AtMost), 2)),
        [b'>', b'=', ..] | [b'=', b'>', ..] => return Ok((Kind::Compare(Comparison::AtLeast), 2)),
        [b'=', b'=', ..] => return Ok((Kind::Compare(Comparison::Equal), 2)),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => return number(text),
        _ if first == '⁻' || raised_digit(first).is_some() => return raised(text),
        _ if first.is_alphabetic() => return Ok((Kind::Name, span(text, is_name_part))),
        _ => match first {
            '+' | '-' | '*' | '/' | '^' | ',' | '|' | '√' | '(' | ')' | '[' | ']' | '{' | '}' => Kind::Sign(first),
            '−' | '–' | '—' | '‐' | '‑' => Kind::Sign('-'),
            '×' | '·' | '⋅' | '∙' | '•' | '∗' => Kind::Sign('*'),
            '÷' | '⁄' | '∕' => Kind::Sign('/'),
            '≤' | '⩽' | '≦' => Kind::Compare(Comparison::AtMost),
            '≥' | '⩾' | '≧' => Kind::Compare(Comparison::AtLeast),
            '=' => Kind::Compare(Comparison::Equal),
            '<' | '>' => Kind::Strict(first),
            '%' => return Err("\"%\" could be a percentage or a remainder; write 5% as 0.05".into()),
            '\\' => return Err("LaTeX commands are not read; write plain text such as a/b or sqrt(x)".into()),
            _ => return Err(format!("{} has no meaning in a formula", quoted(&text[..first.len_utf8()]))),
        },
    };
    Ok((kind, first.len_utf8()))
}

fn number(text: &str) -> std::result::Result<(Kind, usize), String> {
    let mut len = span(text, |c| c.is_ascii_digit() || c == '.');
    if let Some(exponent) = text[len..].strip_prefix(['e', 'E']) {
        let digits = exponent.strip_prefix(['+', '-', '−']).unwrap_or(exponent);
        let count = span(digits, |c| c.is_ascii_digit());
        if count > 0 {
            len = text.len() - digits.len() + count;
        }
    }
    match text[..len].replace('−', "-").parse::<f64>() {
        Ok(value) if value <= MAX_MAGNITUDE => Ok((Kind::Number(value), len)),
        Ok(_) => Err(format!("{} is past the limit: it must lie within ±{MAX_MAGNITUDE:e}", quoted(&text[..len]))),
        Err(_) => Err(format!("{} is not a number", quoted(&text[..len]))),
    }
}

fn raised(text: &str) -> std::result::Result<(Kind, usize), String> {
    let digits = text.strip_prefix('⁻').unwrap_or(text);
    let len = span(digits, |c| raised_digit(c).is_some());
    let size = digits[..len].chars().filter_map(raised_digit).fold(0.0, |size, digit| 10.0 * size + digit as f64);
    if len == 0 || size > MAX_MAGNITUDE {
        return Err("a raised exponent must be a whole number, such as ² or ⁻¹".into());
    }
    Ok((Kind::Raised(if digits.len() < text.len() { -size } else { size }), text.len() - digits.len() + len))
}

fn raised_digit(c: char) -> Option<usize> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|digit| digit == c)
}

pub fn is_name_part(c: char) -> bool {
    c.is_alphabetic() || matches!(c, '0'..='9' | '₀'..='₉' | '_')
}

/// The length in bytes of the run of matching characters that `text` begins with.
fn span(text: &str, matches: fn(char) -> bool) -> usize {
    text.find(|c| !matches(c)).unwrap_or(text.len())
}
