//! LaTeX's `tabular`, `array` and matrices, and the `game` of the sgame package.

use super::lines;
use crate::files::table::grid::{Grid, MAX_COLUMNS};
use crate::files::table::markup::{argument, command, optional, without_latex};
use crate::{Error, Result};

/// Each environment, with the arguments that come before its rows.
const ENVIRONMENTS: [(&str, usize); 9] = [
    ("tabular", 1),
    ("array", 1),
    ("tabular*", 2),
    ("tabularx", 2),
    ("game", 2),
    ("matrix", 0),
    ("pmatrix", 0),
    ("bmatrix", 0),
    ("smallmatrix", 0),
];

pub fn read(text: &str, grid: &mut Grid) -> Result<bool> {
    if !text.contains('\\') {
        return Ok(false);
    }
    let source = lines(text).map(|(_, line)| without_comment(line)).fold(String::new(), |all, line| all + line + "\n");
    let (mut reader, mut found) = (Reader { rest: &source, counted: &source, line: 1 }, false);
    while let Some((before, after)) = reader.rest.split_once("\\begin") {
        reader.rest = after;
        let name = argument(&mut reader.rest);
        let Some(&(_, arguments)) = ENVIRONMENTS.iter().find(|(known, _)| *known == name) else { continue };
        let line = reader.line();
        let corner = reader.preamble(name, arguments);
        if !reader.rows(corner, grid)? {
            return Err(Error::new(format!("line {line}"), format!("the {name} that begins here never ends")));
        }
        argument(&mut reader.rest);
        let after = reader.rest.split("\\begin").next().unwrap_or_default();
        if (name == "array" || name.ends_with("matrix")) && is_in_arithmetic(before, after) {
            let cause = "the matrix is part of a calculation; write its result instead";
            return Err(Error::new(format!("line {line}"), cause));
        }
        grid.skip_rows(1);
        found = true;
    }
    let is_row =
        |line: &str| line.contains('&') && line.trim_end().trim_end_matches("\\hline").trim_end().ends_with("\\\\");
    if !found && source.lines().any(is_row) {
        Reader { rest: &source, counted: &source, line: 1 }.rows(None, grid)?;
        found = true;
    }
    Ok(found)
}

/// Whether a matrix has a sign or a factor, a power, or another matrix that is made from it as in `B = A^T`.
fn is_in_arithmetic(before: &str, after: &str) -> bool {
    let factor = without_latex(before.rsplit(['=', '\n', '$', ':', '[']).next().unwrap_or_default());
    let factor = factor.trim_matches([' ', '(']);
    let after = without_latex(after).replace(' ', "");
    let is_derived =
        |value: &str| value.trim_start_matches('-').chars().nth(1).is_some_and(|next| "^'+-".contains(next));
    !factor.is_empty() && factor.chars().all(|c| c.is_ascii_digit() || "-+./·× ".contains(c))
        || after.trim_start_matches([')', ']']).starts_with(['^', '\'', '+', '-', '/', '·', '×'])
        || after.split('=').skip(1).any(is_derived)
}

fn without_comment(line: &str) -> &str {
    let start = line.match_indices('%').find(|&(at, _)| !line[..at].ends_with('\\') || line[..at].ends_with("\\\\"));
    start.map_or(line, |(at, _)| &line[..at])
}

struct Reader<'a> {
    rest: &'a str,
    /// The text from where `line` was counted.
    counted: &'a str,
    line: usize,
}

impl Reader<'_> {
    /// Of what comes next.
    fn line(&mut self) -> usize {
        let next = self.rest.trim_start();
        let passed = self.counted.len().saturating_sub(next.len());
        self.line += self.counted[..passed].matches('\n').count();
        self.counted = &self.counted[passed..];
        self.line
    }

    /// Skips an environment's arguments. A `game` may name its players there, which gives the table's corner.
    fn preamble(&mut self, name: &str, arguments: usize) -> Option<String> {
        for _ in 0..arguments {
            optional(&mut self.rest, ['[', ']']);
            argument(&mut self.rest);
        }
        let mut next = || optional(&mut self.rest, ['[', ']']).map(without_latex);
        let [row, column, _caption] = (name == "game").then(|| [next(), next(), next()])?;
        Some(format!("{} \\ {}", row?, column?)).filter(|corner| corner != " \\ ")
    }

    /// Reads up to `\end`, and returns whether there is one.
    fn rows(&mut self, mut corner: Option<String>, grid: &mut Grid) -> Result<bool> {
        loop {
            let (line, mut cells) = (self.line(), Vec::new());
            let end = loop {
                let (cell, end) = self.cell();
                cells.push(
                    corner.take().filter(|_| without_latex(cell).is_empty()).unwrap_or_else(|| without_latex(cell)),
                );
                let span = cell.split_once("\\multicolumn").and_then(|(_, mut rest)| argument(&mut rest).parse().ok());
                cells.resize(
                    (cells.len() + span.unwrap_or(1_usize).clamp(1, MAX_COLUMNS) - 1).min(MAX_COLUMNS + 1),
                    String::new(),
                );
                if !matches!(end, "&" | ">") {
                    break end;
                }
            };
            if cells.iter().any(|cell| !cell.is_empty()) {
                grid.push_row(line, cells.into_iter())?;
            }
            if matches!(end, "end" | "") {
                return Ok(end == "end");
            }
            // Space below the row, and no pair in square brackets.
            let mut after = self.rest;
            if optional(&mut after, ['[', ']']).is_some_and(|space| space.ends_with(char::is_alphabetic)) {
                self.rest = after;
            }
        }
    }

    /// The next cell, and what ends it: `&`, a command's name, or nothing at the end of the text.
    fn cell(&mut self) -> (&str, &'static str) {
        let start = self.rest;
        while let Some(at) = self.rest.find(['&', '\\', '{']) {
            let (cell, mark) = (&start[..start.len() - self.rest.len() + at], self.rest.as_bytes()[at]);
            self.rest = &self.rest[at + usize::from(mark != b'{')..];
            match mark {
                b'&' => return (cell, "&"),
                b'{' => _ = argument(&mut self.rest),
                _ => {
                    let name = command(&mut self.rest);
                    if let Some(end) = ["\\", ">", "tabularnewline", "cr", "end"].into_iter().find(|end| *end == name) {
                        return (cell, end);
                    }
                }
            }
        }
        self.rest = "";
        (start, "")
    }
}
