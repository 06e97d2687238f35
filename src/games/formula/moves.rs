//! A player who moves more than once. Each later move is a follower with that player's name and no payoff of its own.

use super::data::{FormulaGame, Player};

impl FormulaGame {
    /// The leader, if there is one, and then the followers.
    pub fn players(&self) -> impl Iterator<Item = &Player> {
        self.leader.iter().chain(&self.followers)
    }

    /// For a later move: the index among [`Self::players`] of the one who holds its payoff.
    pub fn first_move_of(&self, player: &Player) -> Option<usize> {
        let has_payoff = |player: &Player| player.maximize.is_some() || player.minimize.is_some();
        let is_same = |other: &Player| has_payoff(other) && other.name.is_some() && other.name == player.name;
        self.players().position(is_same).filter(|_| !has_payoff(player))
    }
}
