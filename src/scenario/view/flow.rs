//! The `view.flow` section: the Flow lab's inputs.

use serde::{Deserialize, Serialize};

use crate::flow::Family;
use crate::formula::{Formula, Names};
use crate::games::AnyGame;
use crate::games::formula::MAX_ITEMS;
use crate::input::check;
use crate::{Error, Result, Within};

/// The entries of a 2 × 2 game's strategy.
const SUBSIDIES: usize = 8;
const MAX_SAMPLES: usize = 100_000;

/// The Flow lab's inputs. Its formulas are in x, π (or pi) and the game's parameters.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(deny_unknown_fields)]
pub struct FlowView {
    /// Basins: the index of the subsidy that is dragged.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub entry: Option<usize>,
    /// Basins: the start whose path is shown.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<Vec<f64>>,
    /// Continuum: the density of x, the first follower's first variable. It need not integrate to 1. The default is 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub density: Option<String>,
    /// Continuum: the lower end of the support. The default is 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<String>,
    /// Continuum: the upper end of the support. The default is π.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<String>,
    /// Continuum: the leader's payoff. The default is x^2.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub payoff: Option<String>,
    /// Continuum: how many samples a flow is measured from. The default is 400.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub samples: Option<usize>,
}

impl FlowView {
    pub fn check(&self, game: &AnyGame) -> Result<()> {
        if let Some(entry) = self.entry.filter(|&entry| entry >= SUBSIDIES) {
            return Err(Error::new("entry", format!("must be from 0 to {}, but is {entry}", SUBSIDIES - 1)));
        }
        if self
            .start
            .as_ref()
            .is_some_and(|start| start.len() != 2 || !start.iter().all(|chance| (0.0..=1.0).contains(chance)))
        {
            return Err(Error::new("start", "must be a chance from 0 to 1, for each of the two followers"));
        }
        check::count("samples", self.samples(), 2, MAX_SAMPLES, "samples")?;
        self.family(game).map(drop)
    }

    pub fn samples(&self) -> usize {
        self.samples.unwrap_or(400)
    }

    pub fn family(&self, game: &AnyGame) -> Result<Family> {
        let mut names = Names::of(&["x", "π"])?;
        if let AnyGame::Formula(game) = game {
            // Here x and π keep their meaning, and a parameter that is no name is refused with the game.
            let parameters = game.parameters.iter().filter(|(name, _)| *name != "pi").take(MAX_ITEMS);
            parameters.for_each(|(name, &value)| _ = names.add_constant(name, value));
        }
        let read = |field: &str, text: &Option<String>, default: &str| {
            Formula::parse(text.as_deref().unwrap_or(default), &names).within(field)
        };
        let end = |field: &str, text: &Option<String>, default: &str| match read(field, text, default)? {
            end if end.inputs().any(|input| input == 0) => {
                Err(Error::new(field, "is an end of x's range, so it may use π but not x"))
            }
            end => Ok(end),
        };
        Ok(Family {
            density: read("density", &self.density, "1")?,
            from: end("from", &self.from, "0")?,
            to: end("to", &self.to, "π")?,
            payoff: read("payoff", &self.payoff, "x^2")?,
        })
    }
}
