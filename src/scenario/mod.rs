//! The scenario format: one JSON document that describes a game and how to solve and show it.

pub(crate) mod homework;
mod json;
mod link;
pub(crate) mod paper;
mod pictures;
pub(crate) mod view;

use std::rc::Rc;

use serde::Serialize;

// The layer above, under the path that it was released with.
#[doc(hidden)]
pub use crate::files;
pub use crate::games::commitment::{Commitment, Committed, Fractions, commitment};
use crate::games::selection::SelectionGame;
pub use crate::games::selection::{ActionValues, Choice, Comparison, ListedEquilibrium};
use crate::games::{AnyGame, EXAMPLES};
use crate::input::check;
pub use crate::input::check::profile as check_profile;
pub use crate::input::normal_form::equilibria;
pub use crate::input::{Tensor, limits};
use crate::{Error, Game, Result, Run, Solver, Within};
pub use homework::marker::{Marked, mark};
pub use homework::strategy::Earned;
pub use homework::submission::Student;
pub use paper::paper_instance;
use view::View;

/// The format version that this release writes.
pub const VERSION: u32 = 1;

/// A game, with the settings to solve it by and the way to show it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Scenario {
    pub(crate) version: u32,
    /// Plain text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    pub(crate) game: AnyGame,
    /// How to solve it.
    #[serde(default, skip_serializing_if = "Solver::is_default")]
    pub solver: Solver,
    /// The paper's instance that the game was made from. A link leaves out what is unchanged since.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) paper_seed: Option<u32>,
    #[serde(default, skip_serializing_if = "View::is_default")]
    pub(crate) view: View,
}

impl Scenario {
    pub(crate) fn new(game: AnyGame) -> Self {
        Self { version: VERSION, title: None, game, solver: Solver::default(), paper_seed: None, view: View::default() }
    }

    /// Every example, with its name.
    pub(crate) fn examples() -> Result<Vec<(&'static str, Self)>> {
        EXAMPLES.iter().map(|&(name, json)| Ok((name, Self::from_json(json)?))).collect()
    }

    /// Reads and checks a scenario.
    pub fn from_json(text: &str) -> Result<Self> {
        let scenario = json::parse(text)?;
        scenario.check()?;
        Ok(scenario)
    }

    /// The scenario as JSON, on one line.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    /// The game, ready for the engine. A selection or commitment game is refused unless it has a rationality.
    pub fn game(&self) -> Result<Rc<dyn Game>> {
        self.game.data().build().within("game")
    }

    /// Starts solving.
    pub fn run(&self) -> Result<Run> {
        Run::new(self.game()?, &self.solver)
    }

    /// For a selection game: what each action is worth, and what each kind of leader chooses.
    pub fn compare_selection(&self) -> Result<Comparison> {
        self.selection()?.compare().within("game")
    }

    pub(crate) fn selection(&self) -> Result<&SelectionGame> {
        match &self.game {
            AnyGame::Selection(game) => Ok(game),
            _ => Err(Error::new("game.kind", "must be \"selection\" here")),
        }
    }

    /// As [`Self::from_json`], for callers that build the game next, which checks it.
    pub(crate) fn from_json_unbuilt(text: &str) -> Result<Self> {
        let scenario = json::parse(text)?;
        scenario.check_text()?;
        Ok(scenario)
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.check_text()?;
        match (self.game.data().build_if_continuous().within("game")?, &self.solver.start) {
            (Some(game), _) => self.solver.check(&*game)?,
            (None, Some(start)) => self.game.data().check_start(start).within("solver.start")?,
            (None, None) => {}
        }
        if self.view.exercise { self.check_problem_set() } else { Ok(()) }
    }

    fn check_text(&self) -> Result<()> {
        check::text("title", self.title.as_deref(), limits::TITLE_CHARS)?;
        self.view.check(&self.game).within("view")
    }
}
