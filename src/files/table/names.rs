//! Names in cells: written so that a spreadsheet keeps them as text, and read back unchanged.

use super::cell::trimmed;

/// A spreadsheet takes text that starts with one of these for a formula.
const FORMULA_STARTS: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// Text that no spreadsheet runs.
pub fn neutral(text: &str) -> String {
    let is_formula = text.starts_with(FORMULA_STARTS) || text.trim_start().starts_with(FORMULA_STARTS);
    format!("{}{text}", if is_formula { "'" } else { "" })
}

/// The cell for a name. One that plain text would lose is written as a [`literal`].
pub fn write(name: &str) -> String {
    let cell = neutral(name);
    let marks_format = ["{", "[", "`", "NFG", "EFG", "sep=", "%PDF"].iter().any(|mark| name.starts_with(mark));
    let survives = !name.is_empty() && !name.contains(char::is_control) && read(trimmed(&cell)) == name;
    if survives && !marks_format { cell } else { literal(name) }
}

/// The cells for a list of names, all different: a repeat is numbered, as in `"Stag" #2`.
pub fn write_distinct(names: &[String]) -> Vec<String> {
    let keys: Vec<String> = names.iter().map(|name| key(name)).collect();
    let cell = |(k, name): (usize, &String)| match keys[..k].iter().filter(|earlier| **earlier == keys[k]).count() {
        0 => write(name),
        earlier => format!("{} #{}", literal(name), earlier + 1),
    };
    names.iter().enumerate().map(cell).collect()
}

/// A name as a JSON string.
pub fn literal(name: &str) -> String {
    serde_json::to_string(name).unwrap_or_default()
}

pub fn read(cell: &str) -> String {
    let numbered = cell.rsplit_once(" #").filter(|(_, number)| number.parse::<u32>().is_ok());
    let literal = Some(numbered.map_or(cell, |(literal, _)| literal)).filter(|literal| literal.starts_with('"'));
    literal.and_then(|literal| serde_json::from_str(literal).ok()).unwrap_or_else(|| {
        cell.strip_prefix('\'').filter(|rest| rest.starts_with(FORMULA_STARTS)).unwrap_or(cell).into()
    })
}

/// What is the same in names that differ only by the kind of blank, or by how an accent is encoded.
pub fn key(name: &str) -> String {
    if name.is_ascii() {
        name.into()
    } else {
        composed(name).replace(['\u{a0}', '\u{2007}', '\u{2009}', '\u{202f}'], " ")
    }
}

/// The same, without letter case either.
pub fn folded(name: &str) -> String {
    key(name).to_lowercase()
}

#[cfg(not(target_arch = "wasm32"))]
fn composed(text: &str) -> String {
    unicode_normalization::UnicodeNormalization::nfc(text).collect()
}

/// The browser has Unicode's tables already.
#[cfg(target_arch = "wasm32")]
fn composed(text: &str) -> String {
    js_sys::JsString::from(text).normalize("NFC").into()
}

/// Whether a cell is what programs write where they have no finite number, alone or in a pair.
pub fn is_no_number(cell: &str) -> bool {
    cell.split([',', ';', '(', ')']).any(|part| {
        let part = part.trim().trim_start_matches(['+', '-', '−']).to_ascii_lowercase();
        ["inf", "infinity", "∞", "nan", "n/a", "#n/a"].contains(&&*part)
            || part.starts_with('#') && part.ends_with(['!', '?'])
    })
}

/// A heading's words in lower case.
pub fn words(heading: &str) -> Vec<String> {
    let spaced = key(heading).to_ascii_lowercase().replace("'s", " ").replace("’s", " ");
    spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(String::from).collect()
}

fn is_payoff_word(word: &str) -> bool {
    word.starts_with("payoff") || word.starts_with("utilit")
}

pub fn mentions_payoff(heading: &str) -> bool {
    words(heading).iter().any(|word| is_payoff_word(word))
}

pub fn is_caption(line: &str) -> bool {
    let words = words(line);
    let has = |known: &[&str]| words.iter().any(|word| known.contains(&word.as_str()));
    line.trim_end().ends_with(':')
        || has(&["payoffs", "matrix"])
        || line.split_whitespace().count() == 2 && has(&["player", "follower"])
}

pub fn is_summary(name: &str) -> bool {
    match &words(name)[..] {
        [word] => ["total", "totals", "sum", "maximin", "minimax"].contains(&word.as_str()),
        [line, word] => {
            ["row", "col", "column"].contains(&line.as_str())
                && ["min", "max", "tot", "sum"].iter().any(|start| word.starts_with(start))
        }
        _ => false,
    }
}

/// Whether a heading is that of a column of remarks.
pub fn is_notes(heading: &str) -> bool {
    ["note", "remark", "comment"].contains(&heading.to_ascii_lowercase().trim_end_matches('s'))
}

/// What is the same in `Ann's action` and `Payoff to Ann`.
pub fn stem(heading: &str) -> String {
    let filler = ["action", "strategy", "choice", "player", "follower", "of", "for", "to"];
    words(heading).into_iter().filter(|word| !is_payoff_word(word) && !filler.contains(&&**word)).collect()
}

/// The follower in a caption such as `Ann's payoffs` or `Payoffs to Ann:`.
pub fn follower(caption: &str) -> String {
    let mut words: Vec<&str> = caption.trim_end_matches(':').split(' ').collect();
    let is_role = |word: &str| mentions_payoff(word) || ["action", "strategy"].contains(&&*word.to_ascii_lowercase());
    let name = match words[..] {
        [first, "of" | "for" | "to", _, ..] if is_role(first) => words.split_off(2).join(" "),
        [ref start @ .., _, last] if is_role(last) => words[..=start.len()].join(" "),
        _ => words.join(" "),
    };
    read(name.strip_suffix("'s").or(name.strip_suffix("’s")).unwrap_or(&name))
}
