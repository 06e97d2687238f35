//! GAMUT's lines, such as `[1 2] : [ 0 5 ]`: a profile, and each player's payoff.

use super::lines;
use crate::files::draft::{ACTION, FOLLOWER, numbered};
use crate::files::table::columns::standard_header;
use crate::files::table::grid::Grid;
use crate::input::limits::MATRIX_FOLLOWERS;
use crate::{Error, Result};

pub fn read(text: &str, grid: &mut Grid) -> Result<bool> {
    let mut rows = lines(text).filter(|(_, line)| !line.trim().is_empty() && !line.trim().starts_with('#')).peekable();
    let Some((first, [actions, _])) = rows.peek().and_then(|&(number, line)| Some((number, lists(line)?))) else {
        return Ok(false);
    };
    let followers = numbered(FOLLOWER, actions.len());
    grid.push_row(first, standard_header(&followers))?;
    for (number, line) in rows {
        let fits = |lists: &[Vec<&str>; 2]| lists.iter().all(|list| list.len() == followers.len());
        let [actions, payoffs] = lists(line).filter(fits).ok_or_else(|| {
            let wanted = format!("{0} actions and {0} payoffs, as in [1 2] : [0 5]", followers.len());
            Error::new(format!("line {number}"), format!("is not a profile like the first; write {wanted}"))
        })?;
        let actions = actions.iter().map(|&action| match action.parse::<u32>() {
            Ok(_) => format!("{ACTION} {action}"),
            Err(_) => action.into(),
        });
        grid.push_row(number, actions.chain(payoffs.iter().map(|&payoff| payoff.into())))?;
    }
    Ok(true)
}

fn lists(line: &str) -> Option<[Vec<&str>; 2]> {
    fn list(text: &str) -> Option<Vec<&str>> {
        let inside = text.trim().strip_prefix('[')?.strip_suffix(']')?;
        let entries = inside.split([' ', '\t', ',']).filter(|entry| !entry.is_empty());
        Some(entries.take(MATRIX_FOLLOWERS + 1).collect())
    }
    let (profile, payoffs) = line.split_once(':')?;
    Some([list(profile)?, list(payoffs)?])
}
