//! Proves that no player can gain: in the last stage as in any game, just before it by the bound on a linear-quadratic leader,
//! and for whole numbers by trying them all.

use super::induction::Induction;
use super::order::Player;
use super::trial::Trial;
use crate::bilevel::{Bilevel, obstacle};
use crate::game::{Hint, Proof, Ties};
use crate::response::Replies;

/// A bound is met within this share of the payoff.
const ROUNDING: f64 = 1e-7;
/// A search for a bound is given up after this many of its slices, which is about half a second.
const MOST_SLICES: usize = 200;
/// The most subgames that one proof looks at.
const MOST_SUBGAMES: usize = 2000;

impl Induction<'_> {
    /// For the play from a stage on. `subgames` counts those that have been looked at.
    pub fn prove(&self, stage: usize, moves: &[f64], subgames: &mut usize) -> Proof {
        *subgames += 1;
        if stage == self.last() {
            let (game, (earlier, profile)) = (self.last_game(), moves.split_at(self.places_of(stage).start));
            let regret = Replies::new(game, earlier).best_deviation(profile);
            return regret.map_or(Proof::Open, |regret| game.certify(earlier, profile, regret.gain));
        }
        let mut proof = self.prove(stage + 1, moves, subgames);
        for player in self.stage(stage) {
            proof = proof.and(self.prove_choice(player, moves, subgames));
        }
        proof
    }

    pub fn prove_choice(&self, player: &Player, moves: &[f64], subgames: &mut usize) -> Proof {
        let Some(now) = Trial::new(self, player, moves.to_vec()) else { return Proof::Open };
        if !player.continuous.is_empty() {
            return if player.stage + 1 == self.last() { self.prove_by_bound(player, &now) } else { Proof::Open };
        }
        let mut proof = Proof::Proved;
        for choice in self.whole_choices(player, moves) {
            let trial = (*subgames < MOST_SUBGAMES).then(|| self.attempt(player, &choice).ok()).flatten();
            let Some(trial) = trial.filter(|trial| !trial.beats(&now, player)) else { return Proof::Open };
            proof = proof.and(self.prove(player.stage + 1, &trial.moves, subgames));
        }
        proof
    }

    /// With its fellows' moves given, the player leads the last stage.
    fn prove_by_bound(&self, player: &Player, now: &Trial) -> Proof {
        let game = self.led_by(&player.written, player.own.clone(), &now.moves);
        if obstacle(&game).is_some() {
            return Proof::Open;
        }
        let enough = now.merit + ROUNDING * now.merit.abs().max(player.payoff_unit);
        for hint in Bilevel::new(&game).hints(Ties::For).take(MOST_SLICES) {
            match hint {
                Hint::Bound { value, proved: true } if value <= enough => return Proof::Proved,
                Hint::Equilibrium { strategy, .. } => {
                    let moves = [&now.moves[..player.own.start], &strategy, &now.moves[player.own.end..]].concat();
                    if self.attempt(player, &moves).is_ok_and(|better| better.merit > enough) {
                        player.discovered.borrow_mut().push(strategy);
                        return Proof::Refuted;
                    }
                }
                _ => {}
            }
        }
        Proof::Open
    }
}
