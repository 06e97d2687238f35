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
        let reached = self.relaxation.settle_unless(start.to_vec(), |profile, reply| {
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
        let index = self.known.iter().position(|known| {
            reached.settled && same_equilibrium(self.relaxation.game, &known.profile, &reached.profile)
        });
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
