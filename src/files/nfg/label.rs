//! Names as Gambit's quoted strings.
//!
//! Gambit misreads backslashes, and refuses a label with a control character, a blank at either
//! end or two blanks in a row. Each of those is written as a character reference such as `&#92;`.

pub fn quote(name: &str) -> String {
    let mut quoted = String::from('"');
    for (at, character) in name.char_indices() {
        let after = &name[at + character.len_utf8()..];
        let kept = match character {
            '\\' => false,
            '&' => !after.starts_with('#'),
            ' ' => at > 0 && !after.is_empty() && !after.starts_with(' '),
            _ => !character.is_control() && !character.is_whitespace(),
        };
        match character {
            '"' => quoted.push_str("\\\""),
            _ if kept => quoted.push(character),
            _ => quoted.push_str(&format!("&#{};", u32::from(character))),
        }
    }
    quoted + "\""
}

/// Takes what lies between the quotes.
pub fn unquote(mut rest: &str) -> String {
    let mut name = String::new();
    while let Some(first) = rest.chars().next() {
        let (character, length) = match rest.as_bytes() {
            [b'\\', escaped @ (b'"' | b'\\'), ..] => (char::from(*escaped), 2),
            _ => reference(rest).unwrap_or((first, first.len_utf8())),
        };
        name.push(character);
        rest = &rest[length..];
    }
    name
}

/// The character that a leading reference names, and the reference's length.
fn reference(text: &str) -> Option<(char, usize)> {
    let inside = text.strip_prefix("&#")?;
    let digits = inside.bytes().take(8).position(|byte| byte == b';')?;
    Some((char::from_u32(inside[..digits].parse().ok()?)?, digits + 3))
}
