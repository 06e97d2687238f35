//! A matrix as a `tabular` that pdfLaTeX compiles with no packages.

use serde::Deserialize;

use super::Payoff;
use crate::Result;
use crate::input::check;
use crate::input::number::{plain_signs, terms};

/// A matrix with its names.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct LatexTable {
    /// The text above the rows' names.
    pub corner: Option<String>,
    /// One for each row.
    pub row_names: Vec<String>,
    /// One for each column.
    pub column_names: Vec<String>,
    /// `cells[row][column]` holds that cell's payoffs.
    pub cells: Vec<Vec<Vec<Payoff>>>,
}

/// From α to ω, and from Α to Ω. TeX has no command for a letter that looks like a Latin one.
const GREEK: &str = r"\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega";
const CAPITAL_GREEK: &str =
    r"A B \Gamma \Delta E Z H \Theta I K \Lambda M N \Xi O \Pi P ? \Sigma T \Upsilon \Phi X \Psi \Omega";
/// The letters from À to ž that LaTeX's default font cannot build.
const MISSING_LETTERS: &str = "ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų";

/// The `tabular`. A character that the default fonts lack is shown by its code point.
pub fn to_latex(table: &LatexTable) -> Result<String> {
    check::length("rowNames", table.row_names.len(), table.cells.len(), "row of cells")?;
    let line = |name: &str, cells: Vec<String>| format!("{} \\\\\n", [vec![text(name)], cells].concat().join(" & "));
    let mut latex = format!("\\begin{{tabular}}{{l|{}}}\n", "c".repeat(table.column_names.len()));
    latex +=
        &line(table.corner.as_deref().unwrap_or_default(), table.column_names.iter().map(|name| text(name)).collect());
    latex += "\\hline\n";
    for (k, (name, row)) in table.row_names.iter().zip(&table.cells).enumerate() {
        check::length(&format!("cells[{k}]"), row.len(), table.column_names.len(), "column name")?;
        latex += &line(name, row.iter().map(|cell| cell.iter().map(payoff).collect::<Vec<_>>().join(", ")).collect());
    }
    Ok(latex + "\\end{tabular}\n")
}

fn text(name: &str) -> String {
    let mut latex = String::new();
    for character in name.chars() {
        match character {
            '&' | '%' | '#' | '$' | '_' | '{' | '}' => latex.extend(['\\', character]),
            // Braces stop ligatures, and keep the line break before from taking these as its arguments.
            '[' | '*' | '`' => latex.extend(['{', character, '}']),
            '-' | '\'' if latex.ends_with(character) => latex.extend(['{', '}', character]),
            '\\' => latex += r"\textbackslash{}",
            '~' => latex += r"\textasciitilde{}",
            '^' => latex += r"\textasciicircum{}",
            '"' => latex += r"\texttt{\char34}",
            '<' | '>' | '|' => latex.extend(['$', character, '$']),
            _ if character.is_whitespace() || character.is_control() => latex.push(' '),
            _ if let Some(symbol) = symbol(character) => latex += &format!("${symbol}$"),
            '!'..='~' | '–' | '—' | '‘' | '’' | '“' | '”' | '…' | '€' | '£' | '¥' | '§' | '°' | '¡' | '¿' => {
                latex.push(character)
            }
            'À'..='ž' if !MISSING_LETTERS.contains(character) => latex.push(character),
            _ => latex += &format!("{{[U+{:04X}]}}", u32::from(character)),
        }
    }
    latex
}

/// The command for a character in mathematics.
fn symbol(character: char) -> Option<&'static str> {
    let letter = |letters: &'static str, first: char| letters.split(' ').nth(character as usize - first as usize);
    match character {
        'α'..='ω' => letter(GREEK, 'α'),
        'Α'..='Ω' => letter(CAPITAL_GREEK, 'Α'),
        'ϵ' => Some(r"\epsilon"),
        'ϕ' => Some(r"\phi"),
        'µ' => Some(r"\mu"),
        '−' => Some("-"),
        '×' => Some(r"\times"),
        '·' => Some(r"\cdot"),
        '±' => Some(r"\pm"),
        '≤' => Some(r"\le"),
        '≥' => Some(r"\ge"),
        '→' => Some(r"\to"),
        _ => None,
    }
}

/// The character that a command such as `alpha` stands for.
pub(super) fn character_for(command: &str) -> Option<char> {
    let mut known = ('α'..='ω').chain('Α'..='Ω').chain("ϵϕ×·±≤≥→".chars());
    known.find(|&character| symbol(character).and_then(|symbol| symbol.strip_prefix('\\')) == Some(command))
}

/// A number or a sum such as `2C/3 - ε` as mathematics, and anything else as text.
fn payoff(payoff: &Payoff) -> String {
    let written = payoff.to_string();
    let plain = plain_signs(&written);
    let is_math = |c: char| c.is_ascii_alphanumeric() || " +-*/.".contains(c) || symbol(c).is_some();
    if plain.trim().is_empty() || !plain.chars().all(is_math) {
        return text(&written);
    }
    let mut latex = String::from('$');
    for term in terms(plain.trim()) {
        let unsigned = term.trim_start_matches(['+', '-']);
        latex += &term[..term.len() - unsigned.len()];
        latex += &match unsigned.split_once('/') {
            Some((above, below)) => format!(r"\frac{{{}}}{{{}}}", factor(above), factor(below)),
            None => factor(unsigned),
        };
    }
    latex + "$"
}

fn factor(text: &str) -> String {
    let text = text.trim();
    if let Some((digits, power)) = text.split_once(['e', 'E'])
        && let (Ok(_), Ok(power)) = (digits.parse::<f64>(), power.parse::<i32>())
    {
        return format!(r"{digits} \times 10^{{{power}}}");
    }
    let typeset = |character: char| match symbol(if character == '*' { '·' } else { character }) {
        Some(symbol) => format!("{{{symbol}}}"),
        None => character.to_string(),
    };
    text.chars().map(typeset).collect()
}
