//! Backward induction: each stage settles with the replies of the later ones in view.

use std::cell::{Cell, RefCell};
use std::ops::Deref;

use super::order::{MAX_WORK, Order, Player};
use super::piece::furthest;
use super::trial::Trial;
use crate::formula::Workspace;
use crate::game::{Agreement, Followers};
use crate::response::Replies;
use crate::resumable::finish;
use crate::{Error, ErrorKind, Result};

/// Players who move at once reply in turn at most this often. Newton's method follows some of those rounds.
const ROUNDS: usize = 16;
const NEWTON_ROUNDS: [usize; 4] = [0, 1, 2, 6];
/// A round that moves them less than this has found them settled.
const SETTLED: f64 = 1e-8;
/// A last stage that does not settle has taken about this many times the usual work.
const UNSETTLED_WORK: f64 = 200.0;
/// The work that one question may take, beside the most that a game is expected to.
const OVERRUN: f64 = 4.0;
/// A best choice that is this share of the furthest one has no end.
const ENDLESS: f64 = 0.01;

/// The work on one question.
pub struct Induction<'a> {
    pub order: &'a Order,
    /// Where later stages start from, so that a subgame's outcome never depends on what was solved before it.
    pub start: &'a [f64],
    /// Whether the first followers' ties go the leader's way (1) or against it (−1).
    pub favour: f64,
    /// What was wrong with the first choice that had to be passed over.
    pub passed_over: &'a RefCell<Option<Error>>,
    pub work: Cell<f64>,
}

impl Deref for Induction<'_> {
    type Target = Order;

    fn deref(&self) -> &Order {
        self.order
    }
}

pub fn is_unsettled(error: &Error) -> bool {
    error.kind == ErrorKind::NoPureEquilibrium
}

pub fn leaves_no_choice(error: &Error) -> bool {
    error.field.ends_with(".constraints")
}

fn unsettled(message: String) -> Error {
    Error::plain(message).of_kind(ErrorKind::NoPureEquilibrium)
}

impl Induction<'_> {
    /// What follows a player's choice in `moves`.
    pub fn attempt(&self, player: &Player, moves: &[f64]) -> Result<Trial> {
        let (next, mut moves) = (player.stage + 1, moves.to_vec());
        let later = self.places_of(next).start;
        moves[later..].copy_from_slice(&self.start[later..]);
        if let Err(error) = self.settle(next, &mut moves) {
            if !leaves_no_choice(&error) {
                self.passed_over.borrow_mut().get_or_insert_with(|| error.clone());
            }
            return Err(error);
        }
        let undefined = || player.fault("", format!("{}'s payoff is undefined at every choice", player.name));
        Trial::new(self, player, moves).ok_or_else(|| undefined().within("game"))
    }

    /// Plays the game from a stage on. That stage starts from where it is in `moves`, unless it has only one player.
    pub fn settle(&self, stage: usize, moves: &mut Vec<f64>) -> Result<()> {
        if self.work.get() > OVERRUN * MAX_WORK {
            return Err(self
                .passed_over
                .borrow()
                .clone()
                .filter(is_unsettled)
                .unwrap_or_else(|| unsettled("the search through the stages reached its limit on work".into())));
        }
        match self.stage(stage) {
            _ if stage == self.last() => self.settle_last(moves),
            [player] => {
                moves[player.own.clone()].copy_from_slice(&self.start[player.own.clone()]);
                self.best_reply(player, moves).map(|best| *moves = best.moves)
            }
            players => self.settle_together(players, moves),
        }
    }

    pub fn best_reply(&self, player: &Player, moves: &[f64]) -> Result<Trial> {
        let best = finish(self.search(player, moves))?;
        let fault = |field: &str, fault: &str| {
            let message = format!("{}{}{fault}", self.when(player.stage, moves), player.name);
            Err(player.fault(field, message).within("game"))
        };
        if !best.is_allowed() {
            return fault("constraints", " has no choice that meets every constraint");
        }
        if player.continuous.iter().any(|&place| self.is_endless(player, place, &best.moves)) {
            return fault("", "'s payoff has no best value, since it keeps gaining; add a bound or a cost");
        }
        Ok(best)
    }

    pub fn is_endless(&self, player: &Player, place: usize, moves: &[f64]) -> bool {
        let (lower, upper) = self.bounds[place];
        moves[place].abs() > ENDLESS * furthest(self, player, place, moves)
            && (if moves[place] > 0.0 { upper } else { lower }).is_infinite()
    }

    /// How much those who moved just before a player like an outcome. That decides its ties.
    pub fn favoured(&self, player: &Player, moves: &[f64]) -> f64 {
        let before = player.stage.checked_sub(1).map_or(&[][..], |stage| self.stage(stage));
        let total: f64 = before.iter().map(|other| other.written.payoff.value(moves, &mut Workspace::default())).sum();
        if player.stage == 1 { self.favour * total } else { total }
    }

    fn settle_last(&self, moves: &mut [f64]) -> Result<()> {
        let (game, places) = (self.last_game(), self.places_of(self.last()));
        let (earlier, start) = moves.split_at(places.start);
        self.work.set(self.work.get() + places.len() as f64);
        let (mut profile, mut is_torn) = (start.to_vec(), game.has_jumps());
        if game.are_independent() && game.shared.is_empty() {
            let mut replies = Replies::new(game, earlier);
            replies.all(start, &mut profile)?;
            is_torn = replies.responders.iter().any(|responder| responder.tied_replies().count() > 1);
        } else {
            let has_settled;
            (profile, has_settled) = game.solve_conditions(earlier, start)?;
            // Players who undercut each other can come to a standstill that is no equilibrium.
            let is_tempted = || Replies::new(game, earlier).best_deviation(&profile).is_ok_and(|best| best.tempting);
            if !has_settled || (game.followers.iter().any(|follower| follower.jumps) && is_tempted()) {
                self.work.set(self.work.get() + UNSETTLED_WORK * places.len() as f64);
                let when = self.when(self.last(), moves);
                return Err(unsettled(format!("{when}those who move last reach no equilibrium")));
            }
        }
        moves[places.clone()].copy_from_slice(&profile);
        let may_tie = |player: &Player| may_be_indifferent(player, moves);
        if game.agreement() != Agreement::Proved
            && (is_torn || self.stage(self.last()).iter().any(may_tie))
            && let Some(favoured) = game.break_ties(&moves[..places.start], &profile, 1.0)
        {
            moves[places].copy_from_slice(&favoured);
        }
        Ok(())
    }

    /// The first round only climbs, so that a smooth game is searched over its whole range just once.
    fn settle_together(&self, players: &[Player], moves: &mut Vec<f64>) -> Result<()> {
        let (stage, mut restless) = (players[0].stage, &players[0]);
        for round in 0..ROUNDS {
            let (before, mut failure, mut is_tempted) = (moves.clone(), None, false);
            for player in players {
                let now = self.attempt(player, moves);
                let reply = match &now {
                    Ok(now) if round == 0 => Ok(self.climb(player, now.clone())),
                    _ => self.best_reply(player, moves),
                };
                match reply {
                    Ok(reply) => {
                        if now.ok().is_none_or(|now| reply.beats(&now, player)) {
                            (is_tempted, restless) = (true, player);
                        }
                        *moves = reply.moves;
                    }
                    Err(error) => failure = Some(error),
                }
            }
            let is_still = self.distance(moves, &before) <= SETTLED;
            match failure {
                Some(error) if is_still || round + 1 == ROUNDS => return Err(error),
                None if round > 0 && !is_tempted && (is_still || round + 1 == ROUNDS) => return Ok(()),
                None if NEWTON_ROUNDS.contains(&round) && !is_still => self.newton(stage, moves),
                _ => {}
            }
        }
        let when = self.when(stage, moves);
        Err(unsettled(format!("{when}{} keeps changing its choice as those who move with it reply", restless.name)))
    }

    fn newton(&self, stage: usize, moves: &mut [f64]) {
        let Some(point) = self.piece(stage, moves).follow(moves) else { return };
        self.places_of(stage).for_each(|place| moves[place] = self.allowed(place, point[place]));
    }
}

/// Breaking ties is slow, and one whose payoff is curved in every choice has none beside its peak.
fn may_be_indifferent(player: &Player, moves: &[f64]) -> bool {
    let (branch, _) = player.written.payoff.branch_at(moves);
    let is_level = |&place: &usize| branch.degree(&|other| other == place) <= 1;
    player.continuous.len() < player.own.len() || branch.has_kinks() || player.continuous.iter().any(is_level)
}
