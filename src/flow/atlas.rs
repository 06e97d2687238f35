//! Many solves at one strategy. Each stops as soon as it is clear which known equilibrium it is heading for.

use crate::Result;
use crate::equilibrium::{Accuracy, Reached, Relaxation, relative_distance, same_equilibrium};
use crate::game::{Game, Responder};

pub const ACCURACY: Accuracy = Accuracy { tolerance: 1e-10, ..Accuracy::STEP };
/// The most equilibria that are remembered.
const CAPACITY: usize = 16;
/// A solve has arrived when all but this share of the way from its start is covered.
const ARRIVED: f64 = 0.02;
/// The rounds that a shortcut may take. Relaxation's step is one half throughout them.
const ROUNDS: usize = 60;
/// The first so many shortcuts are checked by a full solve, and then one in every `RECHECK`.
const CHECKED: usize = 8;
const RECHECK: usize = 64;
/// Once relaxation has cycled from this many starts with only one end found, it is not tried again.
const CYCLES: usize = 200;

pub struct Atlas<'a> {
    game: &'a dyn Game,
    relaxation: Relaxation<'a>,
    responder: Responder<'a>,
    known: Vec<Reached>,
    /// False once a shortcut has proved wrong, as on a continuum.
    trusted: bool,
    shortcuts: usize,
    cycles: usize,
    profile: Vec<f64>,
    reply: Vec<f64>,
    unlisted: Option<Reached>,
}

impl<'a> Atlas<'a> {
    pub fn new(game: &'a dyn Game, strategy: &'a [f64]) -> Self {
        Self {
            game,
            relaxation: Relaxation::new(game, strategy, ACCURACY),
            responder: game.responder(strategy),
            known: Vec::new(),
            trusted: true,
            shortcuts: 0,
            cycles: 0,
            profile: Vec::new(),
            reply: vec![0.0; game.layout().profile_len()],
            unlisted: None,
        }
    }

    /// Where relaxation ends from `start`, with that end's number if it is remembered.
    pub fn settle(&mut self, start: &[f64]) -> Result<(Option<usize>, &Reached)> {
        if self.cycles >= CYCLES && self.known.len() == 1 {
            return Ok((Some(0), &self.known[0]));
        }
        let guess = self.shortcut(start)?;
        if let Some(index) = guess {
            self.shortcuts += 1;
            if self.shortcuts > CHECKED && !self.shortcuts.is_multiple_of(RECHECK) {
                return Ok((guess, &self.known[index]));
            }
        }
        let reached = self.relaxation.settle(start.to_vec())?;
        self.cycles += usize::from(reached.fallback);
        let index = self
            .known
            .iter()
            .position(|known| reached.settled && same_equilibrium(self.game, &known.profile, &reached.profile));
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

    fn shortcut(&mut self, start: &[f64]) -> Result<Option<usize>> {
        if !self.trusted || self.known.iter().all(|known| known.fallback) {
            return Ok(None);
        }
        let units = self.game.follower_units();
        let distance = |known: &[f64], profile: &[f64]| relative_distance(units, profile, known);
        self.profile.clear();
        self.profile.extend_from_slice(start);
        for _ in 0..ROUNDS {
            (self.responder)(&self.profile, &mut self.reply)?;
            for (index, known) in self.known.iter().enumerate() {
                // A reply that is nearer still tells an end from a saddle that is only being passed.
                let left = distance(&known.profile, &self.profile);
                if left <= ARRIVED * distance(&known.profile, start)
                    && distance(&known.profile, &self.reply) <= 0.9 * left
                {
                    return Ok(Some(index));
                }
            }
            self.profile.iter_mut().zip(&self.reply).for_each(|(own, reply)| *own += 0.5 * (reply - *own));
        }
        Ok(None)
    }
}
