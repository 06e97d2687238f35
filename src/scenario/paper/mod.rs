//! The three games of the paper's study, and the sizes, seeds and sweeps that it used.

mod instances;

use std::rc::Rc;

use serde::Serialize;

use super::Scenario;
use crate::error::quoted;
use crate::games::AnyGame;
use crate::{Error, Game, Result};

/// The paper's instance of a kind for a seed, with budget 1, rule `exposure` and risk aversion 0.1.
pub fn paper_instance(kind: &str, seed: u32) -> Result<Scenario> {
    let game = PaperGame::named(kind).map_err(|error| Error::new("kind", error.message))?;
    Ok(Scenario { paper_seed: Some(seed), ..Scenario::new(game.draw(game.design().size, seed)) })
}

/// A game that the paper has a generator for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs)]
pub enum PaperGame {
    Subsidy,
    Security,
    Insurance,
}

/// How one game is studied.
pub struct Design {
    pub name: &'static str,
    pub size: usize,
    pub largest_size: usize,
    pub first_seed: u32,
    pub seeds: usize,
    /// Seeds in the paper's range that it has no results for.
    pub skipped_seeds: &'static [u32],
    pub sweep: &'static [f64],
    /// The sizes at which the forward and backward passes are timed.
    pub timed_sizes: &'static [usize],
}

const SUBSIDY: Design = Design {
    name: "subsidy",
    size: 10,
    largest_size: 40,
    first_seed: 1,
    seeds: 30,
    skipped_seeds: &[],
    sweep: &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0],
    timed_sizes: &[2, 5, 10, 20, 40],
};

const SECURITY: Design = Design {
    name: "security",
    size: 100,
    largest_size: 1000,
    first_seed: 31,
    seeds: 63,
    skipped_seeds: &[37, 55, 62, 66, 67, 73, 83],
    sweep: &[0.2, 0.4, 0.6, 0.8, 1.0],
    timed_sizes: &[20, 50, 100, 200, 400],
};

const INSURANCE: Design = Design {
    name: "insurance",
    size: 10,
    largest_size: 200,
    first_seed: 1,
    seeds: 30,
    skipped_seeds: &[],
    sweep: &[0.0, 0.1, 0.2, 0.3, 0.4, 0.5],
    timed_sizes: &[2, 5, 10, 20, 50, 100],
};

impl PaperGame {
    /// By the name of its kind.
    pub fn named(name: &str) -> Result<Self> {
        let found =
            [Self::Subsidy, Self::Security, Self::Insurance].into_iter().find(|game| game.design().name == name);
        found.ok_or_else(|| {
            Error::new("game", format!("must be subsidy, security or insurance, but is {}", quoted(name)))
        })
    }

    pub(crate) fn of(game: &AnyGame) -> Option<Self> {
        match game {
            AnyGame::Subsidy(_) => Some(Self::Subsidy),
            AnyGame::Security(_) => Some(Self::Security),
            AnyGame::Insurance(_) => Some(Self::Insurance),
            _ => None,
        }
    }

    /// Its sizes, seeds and sweep.
    pub fn design(self) -> &'static Design {
        match self {
            Self::Subsidy => &SUBSIDY,
            Self::Security => &SECURITY,
            Self::Insurance => &INSURANCE,
        }
    }

    /// Each defender patrols half the targets.
    fn draw(self, size: usize, seed: u32) -> AnyGame {
        match self {
            Self::Subsidy => AnyGame::Subsidy(instances::subsidy(seed, 3, size)),
            Self::Security => AnyGame::Security(instances::security(seed, 5, size, size / 2)),
            Self::Insurance => AnyGame::Insurance(instances::insurance(seed, size)),
        }
    }

    /// The instance for a seed, with `value` as its budget or risk aversion.
    pub fn instance(self, size: usize, seed: u32, value: f64) -> Result<Rc<dyn Game>> {
        let mut game = self.draw(size, seed);
        match &mut game {
            AnyGame::Subsidy(game) => game.budget = value,
            AnyGame::Security(game) => game.budget = value,
            AnyGame::Insurance(game) => game.risk_aversion = value,
            _ => {}
        }
        Scenario::new(game).game()
    }
}
