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
    let cell = |(k, name): (usize, &String)| match names[..k].iter().filter(|earlier| *earlier == name).count() {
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

/// A heading's words in lower case.
fn words(heading: &str) -> Vec<String> {
    let spaced = heading.to_ascii_lowercase().replace("'s", " ").replace("’s", " ");
    spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(String::from).collect()
}

fn is_payoff_word(word: &str) -> bool {
    word.starts_with("payoff") || word.starts_with("utilit")
}

pub fn mentions_payoff(heading: &str) -> bool {
    words(heading).iter().any(|word| is_payoff_word(word))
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
