//! A cell's plain text, without LaTeX's or Markdown's marks. What is not known stays, so that it is refused as a payoff.

use super::cell::Kind;
use crate::files::latex::character_for;
use crate::input::number::Parameters;

const MAX_DEPTH: usize = 16;
/// Commands that change only how things look, by how many arguments go with them.
const LOOKS: [&str; 3] = [
    "hline toprule midrule bottomrule left right big Big displaystyle textstyle strut small large bf it rm em bfseries \
     centering text textbf textit texttt textrm textsf textsc emph mathbf mathit mathrm mathsf boldsymbol bm underline \
     overline uline boxed fbox mbox ! ( )",
    "cline cmidrule hhline color cellcolor rowcolor textcolor colorbox phantom hphantom vphantom hspace rotatebox",
    "multicolumn multirow rule",
];

/// Markdown's emphasis, code and mathematics.
pub fn without_markdown(cell: &str, parameters: &Parameters) -> String {
    let is_math = cell.matches('$').count().is_multiple_of(2) && cell.trim_end_matches([')', '*']).ends_with('$');
    let cell = if is_math { without_latex(cell) } else { cell.into() };
    let bare = ["<u>", "</u>", "<b>", "</b>", "\\*", "*", "_", "`"]
        .iter()
        .fold(cell.clone(), |rest, mark| rest.replace(mark, " "));
    let bare =
        bare.split_whitespace().collect::<Vec<_>>().join(" ").replace(" ,", ",").replace("( ", "(").replace(" )", ")");
    // A star between two numbers is a product, and no mark.
    let is_marked = cell.contains(['*', '_', '`', '<']) && (bare.contains([',', ';']) || !bare.contains(' '));
    if is_marked && Kind::of(&bare, parameters).is_value() {
        return bare;
    }
    let inside = |mark: &&str| cell.strip_prefix(mark)?.strip_suffix(mark).filter(|inside| !inside.is_empty());
    ["***", "**", "__", "*", "_", "`"].iter().find_map(inside).unwrap_or(&cell).into()
}

pub fn without_latex(cell: &str) -> String {
    let text = plain(cell, 0).replace("^*", "").replace("× 10^", "×10^").replace(" ×10^", "×10^").replace("×10^", "e");
    text.split([' ', '\t', '\r', '\n']).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

/// Takes the name of the command whose backslash has just been read.
pub fn command<'a>(rest: &mut &'a str) -> &'a str {
    let letters = rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len());
    let name;
    (name, *rest) = rest.split_at(if letters > 0 { letters } else { rest.ceil_char_boundary(1) });
    name
}

/// Takes a group in braces, or else one character.
pub fn argument<'a>(rest: &mut &'a str) -> &'a str {
    let text = rest.trim_start();
    let Some(inside) = text.strip_prefix('{') else {
        *rest = &text[text.ceil_char_boundary(1)..];
        return &text[..text.len() - rest.len()];
    };
    let (mut depth, mut escaped) = (1, false);
    let closes = |c: char| {
        depth += if escaped { 0 } else { i32::from(c == '{') - i32::from(c == '}') };
        escaped = c == '\\' && !escaped;
        depth == 0
    };
    let end = inside.find(closes).unwrap_or(inside.len());
    *rest = inside.get(end + 1..).unwrap_or_default();
    &inside[..end]
}

/// Takes an optional argument, if one is next.
pub fn optional<'a>(rest: &mut &'a str, [open, close]: [char; 2]) -> Option<&'a str> {
    let inside = rest.trim_start_matches(' ').strip_prefix(open)?;
    let end = inside[..inside.floor_char_boundary(400)].find(close)?;
    *rest = &inside[end + 1..];
    Some(&inside[..end])
}

fn plain(mut rest: &str, depth: usize) -> String {
    if depth > MAX_DEPTH {
        return rest.into();
    }
    let mut text = String::new();
    while let Some(next) = rest.chars().next() {
        if next == '{' {
            let group = argument(&mut rest);
            let code = group.strip_prefix("[U+").and_then(|code| u32::from_str_radix(code.strip_suffix(']')?, 16).ok());
            text += &code.and_then(char::from_u32).map_or_else(|| plain(group, depth + 1), String::from);
            continue;
        }
        rest = &rest[next.len_utf8()..];
        match next {
            '$' => {}
            '~' => text.push(' '),
            '\\' => {
                let name = command(&mut rest);
                text += &expand(name, &mut rest, text.trim_end().ends_with(|c: char| c.is_ascii_digit()), depth + 1);
            }
            _ => text.push(next),
        }
    }
    text
}

fn expand(name: &str, rest: &mut &str, follows_digit: bool, depth: usize) -> String {
    if let Some(dropped) = LOOKS.iter().position(|names| names.split(' ').any(|known| known == name)) {
        for _ in 0..dropped {
            _ = optional(rest, ['[', ']']).or_else(|| optional(rest, ['(', ')']));
            argument(rest);
        }
        return String::new();
    }
    let mut next = || plain(argument(rest), depth).trim().to_owned();
    match name {
        "frac" | "tfrac" | "dfrac" | "nicefrac" | "sfrac" => {
            let bracketed = |part: String| {
                if part.trim_start_matches('-').contains(['+', '-', '/']) { format!("({part})") } else { part }
            };
            // The digits of a mixed number must not run together.
            format!("{}{}/{}", if follows_digit { " and " } else { "" }, bracketed(next()), bracketed(next()))
        }
        "diagbox" | "backslashbox" => format!("{} \\ {}", next(), next()),
        "," => "\u{2009}".into(),
        ";" | ":" | " " | "quad" | "qquad" => " ".into(),
        "textbackslash" | "backslash" | "setminus" => "\\".into(),
        "textasciitilde" => "~".into(),
        "textasciicircum" => "^".into(),
        "ast" | "star" => "*".into(),
        "infty" => "∞".into(),
        "char" if let Some(after) = rest.strip_prefix("34") => {
            *rest = after;
            "\"".into()
        }
        "&" | "%" | "#" | "$" | "_" | "{" | "}" => name.into(),
        _ => character_for(name).map_or_else(|| format!("\\{name} "), String::from),
    }
}
