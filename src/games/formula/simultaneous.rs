//! The same formulas with everyone moving at once: the leader becomes one more follower.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Formulas;
use super::data::{FormulaGame, Player};
use crate::equilibrium::respond;
use crate::flow::prospects::prospects;
use crate::{Error, Game, Result};

/// Random starts that look for other equilibria.
const STARTS: usize = 16;
/// Payoffs that differ by less than this share belong to one equilibrium.
const SAME_PAYOFF: f64 = 1e-6;

/// A Nash equilibrium of all the players, the leader first.
#[derive(Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub struct Simultaneous {
    pub profile: Vec<Vec<f64>>,
    pub payoffs: Vec<f64>,
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number>"))]
    pub values: BTreeMap<String, f64>,
    pub regret: f64,
    /// Whether the players settled, with a negligible regret.
    pub converged: bool,
    /// The leader's lowest and highest payoff, if random starts reach equilibria that differ for it.
    pub leader_range: Option<(f64, f64)>,
}

impl FormulaGame {
    /// From the centre of the players' spaces.
    pub fn simultaneous(&self, seed: u32) -> Result<Simultaneous> {
        let game = self.without_leader()?;
        let response = respond(&game, &[], None)?;
        let profile = response.profile.concat();
        let others = response.converged.then(|| prospects(&game, &[], STARTS, seed).ok()).flatten();
        let range = others.map(|all| {
            let [worst, best] = [all.pessimistic, all.optimistic].map(|payoff| game.layout().as_typed(payoff));
            (worst.min(best).min(response.objective), worst.max(best).max(response.objective))
        });
        let differ = |(low, high): &(f64, f64)| high - low > SAME_PAYOFF * game.scales().objective.max(high.abs());
        Ok(Simultaneous {
            payoffs: game.model.earnings(&[], &profile),
            leader_range: range.filter(differ),
            profile: response.profile,
            values: response.values,
            regret: response.regret,
            converged: response.converged,
        })
    }

    /// The leader stays only to keep the score.
    pub fn without_leader(&self) -> Result<Formulas> {
        let named = |(k, player): (usize, &Player)| {
            let usual = if k == 0 { "the leader".into() } else { format!("follower {k}") };
            Player { name: player.name.clone().or(Some(usual)), ..player.clone() }
        };
        let first = self.leader.as_ref().filter(|leader| !leader.variables.is_empty());
        let first = first.ok_or_else(|| Error::new("leader", "has no choice to make, so no one moves first"))?;
        let followers = [first].into_iter().chain(&self.followers).enumerate().map(named).collect();
        let leader = Some(Player { variables: Vec::new(), constraints: Vec::new(), ..first.clone() });
        Self { leader, followers, ..self.clone() }.compile()
    }
}
