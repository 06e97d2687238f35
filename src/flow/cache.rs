//! Many solves at one strategy. Each stops as soon as it is clear which known equilibrium it is heading for.

use crate::Result;
use crate::equilibrium::{Accuracy, Reached, Relaxation, same_equilibrium};
use crate::game::{Game, relative_distance};

/// The most equilibria that are remembered.
const CAPACITY: usize = 16;
/// A solve has arrived when all but this share of the way from its start is covered.
const ARRIVED: f64 = 0.02;
/// A best response must be this share nearer again, which tells an end from a saddle that is only being passed.
const APPROACHING: f64 = 0.9;
/// The rounds in which a shortcut is looked for.
const ROUNDS: usize = 60;
/// The first so many shortcuts are checked by a full solve, and then one in every `RECHECK`.
const CHECKED: usize = 8;
const RECHECK: usize = 64;
/// Once relaxation has cycled from this many starts with only one end found, it is not tried again.
const CYCLES: usize = 200;
/// Acceleration ends on a saddle from about one start in a thousand, which is often enough to be a sample's best or worst.
/// So a new end is confirmed by a solve that waits far longer to accelerate.
const CONFIRMING: Accuracy = Accuracy { accelerate_below: 1e-8, ..Accuracy::SAMPLING };

pub struct EquilibriumCache<'a> {
    relaxation: Relaxation<'a>,
    known: Vec<Reached>,
    /// False once a shortcut has proved wrong, as on a continuum.
    trusted: bool,
    shortcuts: usize,
    cycles: usize,
    unlisted: Option<Reached>,
}

impl<'a> EquilibriumCache<'a> {
    pub fn new(game: &'a dyn Game, strategy: &'a [f64]) -> Self {
        let relaxation = Relaxation::new(game, strategy, Accuracy::SAMPLING);
        Self { relaxation, known: Vec::new(), trusted: true, shortcuts: 0, cycles: 0, unlisted: None }
    }

    /// Where relaxation ends from `start`, with that end's number if it is remembered.
    pub fn settle(&mut self, start: &[f64]) -> Result<(Option<usize>, &Reached)> {
        if self.cycles >= CYCLES && self.known.len() == 1 {
            return Ok((Some(0), &self.known[0]));
        }
        let checks = self.shortcuts < CHECKED || (self.shortcuts + 1).is_multiple_of(RECHECK);
        let may_guess = self.trusted && !self.known.iter().all(|known| known.fallback);
        let (units, mut guess, mut round) = (self.relaxation.game.follower_units(), None, 0);
        let mut reached = self.relaxation.settle_unless(start.to_vec(), |profile, reply| {
            round += 1;
            if may_guess && guess.is_none() && round <= ROUNDS {
                guess = self.known.iter().position(|known| {
                    let distance = |from: &[f64]| relative_distance(units, from, &known.profile);
                    let left = distance(profile);
                    left <= ARRIVED * distance(start) && distance(reply) <= APPROACHING * left
                });
            }
            guess.is_some() && !checks
        })?;
        self.shortcuts += usize::from(guess.is_some());
        if let Some(index) = guess.filter(|_| !checks) {
            return Ok((guess, &self.known[index]));
        }
        self.cycles += usize::from(reached.fallback);
        let Relaxation { game, strategy, .. } = self.relaxation;
        let place = |end: &Reached| {
            self.known.iter().position(|known| end.settled && same_equilibrium(game, &known.profile, &end.profile))
        };
        let mut index = place(&reached);
        let is_new = index.is_none() && reached.settled && self.known.len() < CAPACITY;
        if is_new && !reached.fallback && game.layout().followers() > 1 {
            let confirmed = Relaxation::new(game, strategy, CONFIRMING).settle(start.to_vec())?;
            if confirmed.settled && !same_equilibrium(game, &confirmed.profile, &reached.profile) {
                reached.profile = confirmed.profile;
                index = place(&reached);
            }
        }
        self.trusted &= guess.is_none() || guess == index;
        Ok(match index {
            Some(index) => (Some(index), &self.known[index]),
            None if reached.settled && self.known.len() < CAPACITY => {
                self.known.push(reached);
                (Some(self.known.len() - 1), &self.known[self.known.len() - 1])
            }
            None => {
                self.trusted &= !reached.settled;
                (None, self.unlisted.insert(reached))
            }
        })
    }
}
