//! A normal-form game while a file is being read.

use super::Payoff;
use crate::games::AnyGame;
use crate::games::subsidy::SubsidyGame;
use crate::input::limits::{FILE_BYTES, MATRIX_FOLLOWERS, NAME_CHARS, PAYOFF_ENTRIES, TITLE_CHARS, TOTAL_ACTIONS};
use crate::input::{Tensor, check};
use crate::{Error, Result, Scenario};

/// What a follower or an action without a name is called in a file, before its number.
pub const FOLLOWER: &str = "Follower";
pub const ACTION: &str = "Action";

pub struct Draft {
    pub title: Option<String>,
    pub game: SubsidyGame,
    texts: Vec<(usize, Box<str>)>,
    text_bytes: usize,
}

impl Draft {
    /// A game of zeros with these numbers of actions. Takes no memory past the limits.
    pub fn new(shape: &[usize]) -> Result<Self> {
        let payoffs = vec![0.0; check_shape(shape)?];
        let game = SubsidyGame::new(Tensor::new([&[shape.len()], shape].concat(), payoffs));
        Ok(Self { title: None, game, texts: Vec::new(), text_bytes: 0 })
    }

    pub fn cells(&self) -> usize {
        self.game.payoffs.numbers.len() / self.game.payoffs.shape[0]
    }

    /// `cell` is row-major.
    pub fn set(&mut self, follower: usize, cell: usize, payoff: Payoff) -> Result<()> {
        let index = follower * self.cells() + cell;
        match payoff {
            Payoff::Number(number) => self.game.payoffs.numbers[index] = number,
            Payoff::Text(text) => {
                // A short .nfg file can use one long fraction in millions of cells.
                self.text_bytes += text.len();
                check::count("the game", self.text_bytes, 0, FILE_BYTES, "bytes of fractions")?;
                self.texts.push((index, text));
            }
        }
        Ok(())
    }

    /// Gives the second of two followers the opposite of the first's payoffs.
    pub fn make_zero_sum(&mut self) -> Result<()> {
        let cells = self.cells();
        let (first, second) = self.game.payoffs.numbers.split_at_mut(cells);
        second.iter_mut().zip(first).for_each(|(opposite, payoff)| *opposite = 0.0 - *payoff);
        self.texts.clone().into_iter().try_for_each(|(cell, text)| {
            let opposite = text.strip_prefix('-').map_or_else(|| format!("-{text}"), String::from);
            self.set(1, cell, Payoff::Text(opposite.into()))
        })
    }

    /// Follower by follower.
    pub fn into_payoffs(self) -> impl Iterator<Item = Payoff> {
        let mut texts = self.game.payoffs.texts;
        texts.extend(self.texts);
        let numbers = self.game.payoffs.numbers.into_iter().enumerate();
        numbers.map(move |(index, number)| texts.remove(&index).map_or(Payoff::Number(number), Payoff::Text))
    }

    pub fn finish(mut self) -> Result<Scenario> {
        self.game.payoffs.texts.extend(self.texts);
        let title = self.title.map(|title| match title.chars().nth(TITLE_CHARS) {
            Some(_) => title.chars().take(TITLE_CHARS - 1).chain(['…']).collect(),
            None => title,
        });
        let scenario = Scenario { title, ..Scenario::new(AnyGame::Subsidy(self.game)) };
        scenario.check()?;
        Ok(scenario)
    }
}

/// The number of payoffs in a game with these numbers of actions, if it is within the limits.
pub fn check_shape(shape: &[usize]) -> Result<usize> {
    check::count("the game", shape.len(), 2, MATRIX_FOLLOWERS, "followers")?;
    let actions = shape.iter().fold(0_usize, |sum, &actions| sum.saturating_add(actions));
    check::count("the game", actions, 0, TOTAL_ACTIONS, "actions in all")?;
    let entries = shape.iter().fold(shape.len(), |product, &actions| product.saturating_mul(actions));
    if entries > PAYOFF_ENTRIES {
        return Err(Error::new("the game", format!("is too large: the limit is {PAYOFF_ENTRIES} payoffs")));
    }
    check::count("the game", entries, 1, PAYOFF_ENTRIES, "payoffs").map(|()| entries)
}

pub fn check_name(name: &str) -> Result<()> {
    check::text("the name", Some(name), NAME_CHARS)
}

/// `Action 1`, `Action 2` and so on.
pub fn numbered(word: &str, count: usize) -> Vec<String> {
    (1..=count).map(|number| format!("{word} {number}")).collect()
}

/// An error with no place of its own, put at a line or a cell.
pub fn placed(place: String, error: &Error) -> Error {
    let joint = if error.field.is_empty() { "" } else { " " };
    Error::new(place, format!("{}{joint}{}", error.field, error.message))
}
