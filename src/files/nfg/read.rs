//! Reads both variants of `.nfg`: a list of payoffs, or a list of outcomes.

use super::tokens::{Token, Tokens};
use super::{cells_in_file_order, label};
use crate::Result;
use crate::files::Payoff;
use crate::files::draft::{Draft, FOLLOWER, check_name, numbered};
use crate::input::check;
use crate::input::limits::{MATRIX_FOLLOWERS, PAYOFF_ENTRIES, TOTAL_ACTIONS};
use crate::scenario::Scenario;

pub fn read(text: &str) -> Result<Scenario> {
    let tokens = &mut Tokens::new(text)?;
    let title = heading(tokens)?;
    let followers = names(tokens, MATRIX_FOLLOWERS, "players")?;
    let (shape, actions) = strategies(tokens, followers.len())?;
    let mut draft = Draft::new(&shape).map_err(|error| tokens.here(&error))?;
    tokens.require(Token::Close, "\"}\" after the last player's strategies")?;
    if let Token::Quoted(_comment) = tokens.current {
        tokens.advance()?;
    }
    if tokens.skip(Token::Open)? {
        outcome_body(tokens, &shape, &mut draft)?;
    } else {
        payoff_body(tokens, &shape, &mut draft)?;
    }
    tokens.require(Token::End, "the end of the file, since every profile has its payoffs")?;

    let is_named = |names: &[String]| names.iter().any(|name| !name.is_empty());
    draft.title = Some(title).filter(|title| !title.is_empty());
    draft.game.follower_names =
        Some(followers).filter(|names| is_named(names) && *names != numbered(FOLLOWER, shape.len()));
    draft.game.action_names = Some(actions).filter(|lists| lists.iter().any(|names| is_named(names)));
    draft.finish()
}

/// Returns the title.
fn heading(tokens: &mut Tokens) -> Result<String> {
    if tokens.current == Token::Word("EFG") {
        return Err(tokens.error("this is a game tree (.efg); in Gambit, export its strategic form as .nfg"));
    }
    for word in ["NFG", "1", "R"] {
        if word != "R" || !tokens.skip(Token::Word("D"))? {
            tokens.require(Token::Word(word), "\"NFG 1 R\" at the start")?;
        }
    }
    string(tokens, "a title in quotes", |_| Ok(()))
}

fn string(tokens: &mut Tokens, wanted: &str, check: fn(&str) -> Result<()>) -> Result<String> {
    tokens.take(wanted, |token| {
        let Token::Quoted(text) = token else { return None };
        let text = label::unquote(text);
        Some(check(&text).map(|()| text))
    })
}

fn names(tokens: &mut Tokens, limit: usize, things: &str) -> Result<Vec<String>> {
    tokens.require(Token::Open, &format!("\"{{\" before the names of the {things}"))?;
    let mut names = Vec::new();
    while names.is_empty() || !tokens.skip(Token::Close)? {
        if names.len() == limit {
            return Err(tokens.error(format!("the game is too large: the limit is {limit} {things}")));
        }
        names.push(string(tokens, "a name in quotes", check_name)?);
    }
    Ok(names)
}

/// Each player's number of strategies, and their names if the file has them.
fn strategies(tokens: &mut Tokens, players: usize) -> Result<(Vec<usize>, Vec<Vec<String>>)> {
    tokens.require(Token::Open, "\"{\" before the strategies")?;
    if tokens.current == Token::Open {
        let lists = (0..players).map(|_| names(tokens, TOTAL_ACTIONS, "strategies")).collect::<Result<Vec<_>>>()?;
        return Ok((lists.iter().map(Vec::len).collect(), lists));
    }
    let wanted = format!("a number of strategies, 1 or more, for each of the {players} players");
    let counts = (0..players).map(|_| tokens.take(&wanted, |token| whole(token).filter(|&count| count > 0).map(Ok)));
    Ok((counts.collect::<Result<_>>()?, Vec::new()))
}

/// A whole number. One too long to hold comes back as the largest, which is past every limit.
fn whole(token: Token) -> Option<usize> {
    let Token::Word(word) = token else { return None };
    word.bytes().all(|byte| byte.is_ascii_digit()).then(|| word.parse().unwrap_or(usize::MAX))
}

fn payoff(tokens: &mut Tokens, wanted: &str) -> Result<Payoff> {
    tokens.take(wanted, |token| if let Token::Word(word) = token { Some(Payoff::read(word)) } else { None })
}

fn payoff_body(tokens: &mut Tokens, shape: &[usize], draft: &mut Draft) -> Result<()> {
    let wanted = format!("{} payoffs with only blanks between them", draft.cells() * shape.len());
    for cell in cells_in_file_order(shape) {
        for follower in 0..shape.len() {
            draft.set(follower, cell, payoff(tokens, &wanted)?)?;
        }
    }
    Ok(())
}

fn outcome_body(tokens: &mut Tokens, shape: &[usize], draft: &mut Draft) -> Result<()> {
    let players = shape.len();
    let wanted = format!("{players} payoffs in this outcome, one for each player");
    // Outcome 0 gives everyone nothing.
    let mut payoffs = vec![Payoff::Number(0.0); players];
    while !tokens.skip(Token::Close)? {
        check::count("the list of outcomes", payoffs.len(), 0, PAYOFF_ENTRIES, "payoffs")
            .map_err(|error| tokens.here(&error))?;
        tokens.require(Token::Open, "\"{\" before an outcome, or \"}\" after the last")?;
        tokens.take("the outcome's name in quotes", |token| matches!(token, Token::Quoted(_)).then_some(Ok(())))?;
        for _ in 0..players {
            payoffs.push(payoff(tokens, &wanted)?);
            tokens.skip(Token::Comma)?;
        }
        tokens.require(Token::Close, &wanted)?;
    }
    let last = payoffs.len() / players - 1;
    let wanted = format!("an outcome's number, from 0 to {last}, for each of the {} profiles", draft.cells());
    for cell in cells_in_file_order(shape) {
        let outcome = tokens.take(&wanted, |token| whole(token).filter(|&outcome| outcome <= last).map(Ok))?;
        for follower in 0..players {
            draft.set(follower, cell, payoffs[outcome * players + follower].clone())?;
        }
    }
    Ok(())
}
