//! The security game as a scenario holds it.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::Security;
use crate::games::GameData;
use crate::input::check::{self, Sign};
use crate::input::limits;
use crate::{Error, Game, Result, Within};

/// Defenders patrol overlapping targets; the leader refunds part of their penalties.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct SecurityGame {
    /// The leader's payoff from a breach at each target: 0 or less.
    pub leader_penalties: Vec<f64>,
    /// How much each target draws the attacker.
    pub attractiveness: Vec<f64>,
    /// ω: how strongly the attacker prefers unprotected targets.
    pub deterrence: f64,
    pub defenders: Vec<Defender>,
    pub budget: f64,
    pub budget_rule: BudgetRule,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target_names: Option<Vec<String>>,
}

/// One follower of a security game.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(deny_unknown_fields)]
pub struct Defender {
    /// The targets that it can patrol, counted from 0.
    pub targets: Vec<usize>,
    /// Its payoff from a breach at each of those: 0 or less.
    pub penalties: Vec<f64>,
    /// The most effort that it has in all. One target takes at most 1.
    pub effort: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
}

/// How refunds count against the budget.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum BudgetRule {
    /// By the chance that they are paid.
    Expected,
    /// By the share of the target that their defender leaves open.
    Exposure,
}

impl GameData for SecurityGame {
    fn numbers(&mut self) -> Vec<(&str, &mut f64)> {
        vec![("budget", &mut self.budget), ("deterrence", &mut self.deterrence)]
    }

    fn build(&self) -> Result<Rc<dyn Game>> {
        let count = self.leader_penalties.len();
        check::count("leaderPenalties", count, 1, limits::TARGETS, "targets")?;
        check::numbers("leaderPenalties", &self.leader_penalties, Sign::NotPositive)?;
        check::length("attractiveness", self.attractiveness.len(), count, "target in leaderPenalties")?;
        check::numbers("attractiveness", &self.attractiveness, Sign::Within(-limits::EXPONENT, limits::EXPONENT))?;
        check::number("deterrence", self.deterrence, Sign::Within(0.0, limits::EXPONENT))?;
        check::number("budget", self.budget, Sign::NotNegative)?;
        check::names("targetNames", self.target_names.as_deref(), count, "target")?;
        check::count("defenders", self.defenders.len(), 1, limits::DEFENDERS, "defenders")?;
        let posts = self.defenders.iter().map(|defender| defender.targets.len()).sum();
        check::count("defenders", posts, 0, limits::PATROLLED_TARGETS, "targets over all defenders")?;
        for (i, defender) in self.defenders.iter().enumerate() {
            defender.check(count).within(format_args!("defenders[{i}]"))?;
        }
        Ok(Rc::new(Security::new(self)))
    }
}

impl Defender {
    fn check(&self, count: usize) -> Result<()> {
        let mut listed = vec![false; count];
        for (k, &target) in self.targets.iter().enumerate() {
            let complaint = match listed.get_mut(target).map(|seen| std::mem::replace(seen, true)) {
                None => format!("must be a target from 0 to {}, but is {target}", count - 1),
                Some(true) => format!("repeats target {target}; list each one once"),
                Some(false) => continue,
            };
            return Err(Error::new(format!("targets[{k}]"), complaint));
        }
        check::length("penalties", self.penalties.len(), self.targets.len(), "of this defender's targets")?;
        check::numbers("penalties", &self.penalties, Sign::NotPositive)?;
        check::number("effort", self.effort, Sign::NotNegative)?;
        check::text("name", self.name.as_deref(), limits::NAME_CHARS)
    }
}
