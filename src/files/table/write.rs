//! Writes CSV that a spreadsheet opens without running anything.

use super::columns::standard_header;
use super::names;
use super::profiles::SETTINGS;
use crate::files::Payoff;
use crate::files::draft::{ACTION, FOLLOWER, numbered};
use crate::games::subsidy::SubsidyGame;

/// Rows of numbers, text and empty cells. Text that looks like a formula gets a leading apostrophe.
pub fn to_csv(rows: &[Vec<Option<Payoff>>]) -> String {
    let cell = |cell: &Option<Payoff>| match cell {
        // A lone dash is no formula, and Moodle writes one for "never".
        Some(Payoff::Text(text)) if &**text == "-" => "-".into(),
        Some(Payoff::Text(text)) => field(&names::neutral(text)),
        Some(number) => number.to_string(),
        None => String::new(),
    };
    rows.iter().map(|row| record(&row.iter().map(cell).collect::<Vec<_>>())).collect()
}

/// One row per profile.
pub fn write(title: Option<&str>, game: &SubsidyGame) -> String {
    let shape = &game.payoffs.shape[1..];
    let followers = cells(game.follower_names.as_deref(), FOLLOWER, shape.len());
    let action_cells = |i: usize| cells(game.action_names.as_ref().map(|lists| &*lists[i]), ACTION, shape[i]);
    let actions: Vec<Vec<String>> =
        (0..shape.len()).map(|i| action_cells(i).iter().map(|cell| field(cell)).collect()).collect();
    let setting = |value: f64| (value != 1.0).then(|| Payoff::Number(value).to_string());
    let settings = [title.map(|title| field(&names::write(title))), setting(game.rationality), setting(game.budget)];

    let mut header: Vec<String> = standard_header(&followers).map(|cell| field(&cell)).collect();
    header
        .extend(SETTINGS.iter().zip(&settings).filter(|(_, value)| value.is_some()).map(|(name, _)| name.to_string()));
    let (mut file, mut settings) = (record(&header), settings.into_iter().flatten());
    let cells: usize = shape.iter().product();
    for cell in 0..cells {
        let mut stride = cells;
        let played = actions.iter().map(|own| {
            stride /= own.len();
            own[cell / stride % own.len()].clone()
        });
        let payoffs = (0..shape.len()).map(|follower| Payoff::of(&game.payoffs, follower * cells + cell).to_string());
        let mut row: Vec<String> = played.chain(payoffs).chain(settings.by_ref()).collect();
        row.resize(header.len(), String::new());
        file += &record(&row);
    }
    file
}

/// The cells for a list of names. Names that happen to be the stand-ins for no names are told apart.
fn cells(names: Option<&[String]>, word: &str, count: usize) -> Vec<String> {
    let stand_ins = numbered(word, count);
    match names {
        None => stand_ins,
        Some(names) if names == stand_ins => names.iter().map(|name| names::literal(name)).collect(),
        Some(names) => names::write_distinct(names),
    }
}

/// Quotes text that holds any separator, since a spreadsheet's own depends on its language.
fn field(text: &str) -> String {
    if text.contains([',', ';', '\t', '|', '"', '\r', '\n']) || text.starts_with([' ', '(', '[']) {
        return format!("\"{}\"", text.replace('"', "\"\""));
    }
    text.into()
}

fn record(fields: &[String]) -> String {
    fields.join(",") + "\r\n"
}
