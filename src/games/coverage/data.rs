//! The coverage game as a scenario holds it.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::Coverage;
use crate::games::GameData;
use crate::input::check::{self, Sign};
use crate::input::limits;
use crate::{Error, Game, Result, Within};

/// Chances may add up to this much more or less than 1, as those printed to six places do.
const CHANCE_SLACK: f64 = 1e-5;

/// One defender spreads guards over targets, and an attacker who sees how attacks the target that is best for it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct CoverageGame {
    /// The number of guards, each of whom covers one target at a time.
    pub resources: f64,
    pub types: Vec<AttackerType>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target_names: Option<Vec<String>>,
}

/// One kind of attacker, with what its attack means for both sides.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(deny_unknown_fields)]
pub struct AttackerType {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    pub chance: f64,
    pub defender: Stakes,
    pub attacker: Stakes,
}

/// One side's payoff from an attack on each target.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(deny_unknown_fields)]
pub struct Stakes {
    pub covered: Vec<f64>,
    pub uncovered: Vec<f64>,
}

impl GameData for CoverageGame {
    fn numbers(&mut self) -> Vec<(&str, &mut f64)> {
        vec![("resources", &mut self.resources)]
    }

    fn build(&self) -> Result<Rc<dyn Game>> {
        check::number("resources", self.resources, Sign::NotNegative)?;
        check::count("types", self.types.len(), 1, limits::ATTACKER_TYPES, "types")?;
        let targets = self.types[0].defender.covered.len();
        check::count("types[0].defender.covered", targets, 1, limits::TARGETS, "targets")?;
        for (k, kind) in self.types.iter().enumerate() {
            kind.check(targets).within(format_args!("types[{k}]"))?;
        }
        let total: f64 = self.types.iter().map(|kind| kind.chance).sum();
        if (total - 1.0).abs() > CHANCE_SLACK {
            return Err(Error::new("types", format!("the chances must add up to 1, but they add up to {total}")));
        }
        check::names("targetNames", self.target_names.as_deref(), targets, "target")?;
        let game = Coverage::new(self);
        if !game.can_be_levelled() && targets * self.types.len() > limits::TARGETS_BY_TYPES {
            let message = format!(
                "has {} targets over all types; the limit is {}, unless there is one type, and a guard never helps it or hurts the defender",
                targets * self.types.len(),
                limits::TARGETS_BY_TYPES
            );
            return Err(Error::new("types", message));
        }
        Ok(Rc::new(game))
    }
}

impl AttackerType {
    fn check(&self, targets: usize) -> Result<()> {
        check::text("name", self.name.as_deref(), limits::NAME_CHARS)?;
        check::number("chance", self.chance, Sign::Within(0.0, 1.0))?;
        for (side, stakes) in [("defender", &self.defender), ("attacker", &self.attacker)] {
            for (state, payoffs) in [("covered", &stakes.covered), ("uncovered", &stakes.uncovered)] {
                let field = format!("{side}.{state}");
                check::length(&field, payoffs.len(), targets, "target")?;
                check::numbers(&field, payoffs, Sign::Any)?;
            }
        }
        Ok(())
    }
}

impl Stakes {
    /// What a unit of coverage adds.
    pub fn slope(&self, target: usize) -> f64 {
        self.covered[target] - self.uncovered[target]
    }

    pub fn at(&self, target: usize, coverage: &[f64]) -> f64 {
        self.uncovered[target] + coverage[target] * self.slope(target)
    }

    /// The largest difference between two of its payoffs, or 1 if there is none.
    pub fn spread(&self) -> f64 {
        Some(crate::vector::range(&[&self.covered[..], &self.uncovered].concat()))
            .filter(|gap| *gap > 0.0)
            .unwrap_or(1.0)
    }
}
