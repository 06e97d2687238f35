//! The same formulas with everyone moving at once: the leader becomes one more follower, and a player who moves twice makes
//! both moves together.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Formulas;
use super::data::{FormulaGame, Player};
use crate::equilibrium::respond;
use crate::error::Within;
use crate::flow::prospects::prospects;
use crate::{Error, Game, Result};

/// Random starts that look for other equilibria.
const STARTS: usize = 16;
/// Payoffs that differ by less than this share belong to one equilibrium.
const SAME_PAYOFF: f64 = 1e-6;

/// A Nash equilibrium of all the players. The leader comes first, with no choice if it has none.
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
        let game = self.at_once().within("game")?;
        let response = respond(&game, &[], None)?;
        let others = response.converged.then(|| prospects(&game, &[], STARTS, seed).ok()).flatten();
        let range = others.map(|all| {
            let [worst, best] = [all.pessimistic, all.optimistic].map(|payoff| game.layout().as_typed(payoff));
            (worst.min(best).min(response.objective), worst.max(best).max(response.objective))
        });
        let differ = |(low, high): &(f64, f64)| high - low > SAME_PAYOFF * game.scales().objective.max(high.abs());
        let (profile, payoffs) = self.as_written(&game, &response.profile);
        Ok(Simultaneous {
            profile,
            payoffs,
            leader_range: range.filter(differ),
            values: response.values,
            regret: response.regret,
            converged: response.converged,
        })
    }

    /// The leader stays only to keep the score.
    pub fn at_once(&self) -> Result<Formulas> {
        let stage = |player: &Player| player.stage.unwrap_or(1);
        if self.leader.iter().all(|leader| leader.variables.is_empty())
            && self.followers.iter().all(|follower| stage(follower) == stage(&self.followers[0]))
        {
            return Err(Error::new("leader", "has no choice to make, so no one moves first"));
        }
        let named = |(k, player): (usize, &Player)| {
            let usual = if k == 0 { "the leader".into() } else { format!("follower {k}") };
            Player { name: player.name.clone().or(Some(usual)), stage: None, ..player.clone() }
        };
        let mut followers: Vec<Player> =
            (usize::from(self.leader.is_none())..).zip(self.players()).map(named).collect();
        for (k, later) in self.players().enumerate() {
            if let Some(first) = self.first_move_of(later) {
                followers[k].variables.clear();
                followers[first].variables.extend_from_slice(&later.variables);
                followers[first].constraints.extend_from_slice(&later.constraints);
            }
        }
        followers.retain(|player| !player.variables.is_empty());
        let leader =
            self.leader.clone().map(|leader| Player { variables: Vec::new(), constraints: Vec::new(), ..leader });
        Self { leader, followers, ..self.clone() }.compile()
    }

    /// A profile of the game [`Self::at_once`], as the leader's and each follower's choices and payoffs in this one.
    pub fn as_written(&self, at_once: &Formulas, profile: &[Vec<f64>]) -> (Vec<Vec<f64>>, Vec<f64>) {
        let (model, flat) = (&at_once.model, profile.concat());
        let (earnings, mut choices, mut payoffs) = (model.earnings(&[], &flat), Vec::new(), Vec::new());
        if self.leader.iter().all(|leader| leader.variables.is_empty()) {
            choices.push(Vec::new());
            payoffs.push(model.layout.as_typed(model.outcome(&[], &flat).objective));
        }
        for variables in self.players().map(|player| &player.variables).filter(|variables| !variables.is_empty()) {
            let slot = model.slots.names.iter().position(|name| *name == variables[0].name).unwrap_or_default();
            for owner in model.followers.iter().filter(|follower| follower.own.contains(&slot)) {
                let own = |member: usize| profile[member][slot - owner.own.start..][..variables.len()].to_vec();
                choices.extend(owner.members().map(own));
                payoffs.extend_from_slice(&earnings[owner.members()]);
            }
        }
        (choices, payoffs)
    }
}
