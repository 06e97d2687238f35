//! Finds hand-ins in whatever holds them: a mail, a web page, a cell of a table.

use serde::de::IgnoredAny;

use crate::input::markup::visible_text;

/// What a scenario's JSON can start with.
const FIRST_KEYS: [&str; 6] = ["\"version\"", "\"title\"", "\"game\"", "\"solver\"", "\"view\"", "\"paperSeed\""];
/// How much of what stands before a hand-in is kept, to tell the teacher where it was.
const LEAD_CHARS: usize = 40;

#[derive(Debug, PartialEq)]
pub struct Found {
    /// A scenario's JSON, or a link's fragment. The words after a link may have run into it, which its reader ignores.
    pub text: String,
    /// From 1.
    pub line: usize,
    /// The words before it on that line.
    pub lead: String,
}

/// In the order of the text. It stops after `most`.
pub fn find(source: &str, most: usize) -> Vec<Found> {
    let source = source.trim_start_matches('\u{feff}');
    // A file that is all JSON needs no mending, which could change its texts.
    if let Some((Some(text), _)) = json_at(source.trim()).filter(|(_, length)| *length == source.trim().len()) {
        return vec![Found { text, line: 1, lead: String::new() }];
    }
    let visible = visible_text(source).replace('\u{a0}', " ").replace("\r\n", "\n");
    // A word processor curls the quotes of JSON that is typed into it.
    let visible = if visible.contains("“game”") { visible.replace(['“', '”'], "\"") } else { visible };
    // A mail marks the lines that it quotes, and those that it has wrapped.
    let lines: Vec<&str> = visible.split(['\n', '\r']).map(|line| line.trim_start_matches(['>', ' '])).collect();
    let text = lines.join("\n").replace("=\n", "\n");
    let (mut found, mut at, mut line, mut line_start) = (Vec::<Found>::new(), 0, 1, 0);
    let mut last = (0, "");
    while at < text.len() && found.len() < most {
        let rest = &text[at..];
        let (hand_in, length) = link_at(rest).or_else(|| json_at(rest)).unwrap_or((None, rest.ceil_char_boundary(1)));
        if let Some(own) = hand_in {
            // A page has a link twice, as an address and as its text, and a student may paste it twice.
            let is_repeated = std::mem::replace(&mut last, (line, &rest[1..length])) == (line, &rest[1..length]);
            found.extend((!is_repeated).then(|| Found { text: own, line, lead: lead(&text[line_start..at]) }));
        }
        for (end, _) in rest[..length].match_indices('\n') {
            (line, line_start) = (line + 1, at + end + 1);
        }
        at += length;
    }
    found
}

fn is_base64(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'_'
}

/// The length of a leading version, if the base64 of a zlib header follows it.
fn link_start(text: &[u8]) -> Option<usize> {
    let [b'v' | b'V', rest @ ..] = text else { return None };
    let digits = rest.iter().take(4).take_while(|byte| byte.is_ascii_digit()).count();
    (digits > 0 && matches!(rest[digits..], [b'.', b'e', b'A' | b'F' | b'J' | b'N', ..])).then_some(digits + 2)
}

/// With the length that is used up. A link goes on across blanks and lines, up to the next one.
fn link_at(text: &str) -> Option<(Option<String>, usize)> {
    let (bytes, start) = (text.as_bytes(), link_start(text.as_bytes())?);
    let goes_on =
        |&at: &usize| (is_base64(bytes[at]) || bytes[at].is_ascii_whitespace()) && link_start(&bytes[at..]).is_none();
    let body = &text[start..start + (start..bytes.len()).take_while(goes_on).count()];
    let fragment = format!("v{}{}", &text[1..start], body.split_ascii_whitespace().collect::<String>());
    Some((Some(fragment), start + body.bytes().take_while(|&byte| is_base64(byte)).count()))
}

/// JSON that is cut off is a hand-in too, so that it is reported.
fn json_at(text: &str) -> Option<(Option<String>, usize)> {
    let inside = text.strip_prefix('{')?.trim_start();
    FIRST_KEYS.iter().find(|key| inside.starts_with(**key))?;
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<IgnoredAny>();
    let length = match values.next()? {
        Ok(_) => values.byte_offset(),
        Err(error) => {
            text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum::<usize>()
                + error.column()
        }
    };
    let json = &text[..text.floor_char_boundary(length.max(1))];
    Some((json.contains("\"game\"").then(|| json.into()), json.len()))
}

/// Without the address that the link itself begins with.
fn lead(before: &str) -> String {
    let words =
        before[..before.floor_char_boundary(10 * LEAD_CHARS)].split_whitespace().filter(|word| !word.contains("://"));
    let start: String =
        words.collect::<Vec<_>>().join(" ").chars().filter(|letter| *letter != '"').take(LEAD_CHARS).collect();
    start.trim_matches([' ', ',', ';', ':', '#', '(']).into()
}
