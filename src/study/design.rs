//! The three games of the paper's study, and the sizes, seeds and sweeps that it used.

use std::rc::Rc;

use serde::Serialize;

use crate::error::quoted;
use crate::games::{insurance::InsuranceGame, security::SecurityGame};
use crate::scenario::{AnyGame, Scenario, SubsidyGame, paper};
use crate::{Error, Game, Result};

/// A game that the paper has a generator for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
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

    pub fn design(self) -> &'static Design {
        match self {
            Self::Subsidy => &SUBSIDY,
            Self::Security => &SECURITY,
            Self::Insurance => &INSURANCE,
        }
    }

    /// The instance for a seed, with `value` as its budget or risk aversion. Each defender patrols half the targets.
    pub fn instance(self, size: usize, seed: u32, value: f64) -> Result<Rc<dyn Game>> {
        let game = match self {
            Self::Subsidy => AnyGame::Subsidy(SubsidyGame { budget: value, ..paper::subsidy(seed, 3, size) }),
            Self::Security => {
                AnyGame::Security(SecurityGame { budget: value, ..paper::security(seed, 5, size, size / 2) })
            }
            Self::Insurance => {
                AnyGame::Insurance(InsuranceGame { risk_aversion: value, ..paper::insurance(seed, size) })
            }
        };
        Scenario::new(game).game()
    }
}
