//! An early player's best choice over its whole range: every combination of its whole numbers, and for each a sample of
//! its other variables, from which it climbs.

use super::induction::{Induction, leaves_no_choice};
use super::order::{Player, with};
use super::piece::{Piece, Row};
use super::trial::Trial;
use crate::formula::Formula;
use crate::model::finite_part;
use crate::resumable::pause;
use crate::vector::{CompactSort, clamp};
use crate::{Error, Random, Result};

/// Even steps cover this many times the size of the first peak that is found. Past those, steps grow by that factor.
const NEAR: f64 = 3.0;
const NEAR_STEPS: usize = 16;
const FAR_STEPS: i32 = 6;
/// The first step is cut to this share too, since a payoff often changes quickly beside 0.
const FIRST_STEP: f64 = 1.0 / 16.0;
/// Even steps over a bounded range that is wider still.
const WIDE_STEPS: usize = 8;
/// Halvings of a step that looks for a piece between two others.
const REFINEMENTS: usize = 3;
/// With several variables: points off the axes, for each variable.
const SCATTERED: usize = 8;
/// The most climbs from one line of trials.
const MOST_CLIMBS: usize = 8;

struct Search<'a> {
    induction: &'a Induction<'a>,
    player: &'a Player,
    /// Every trial that may tie with the best.
    tried: Vec<Trial>,
    /// Those that climbs ended at, for the present whole numbers.
    peaks: Vec<Trial>,
    failure: Option<Error>,
}

impl Induction<'_> {
    /// Among equally good choices it takes the one that those before it like best, and then the first that it found.
    /// If no choice keeps to its constraints, it is the one that breaks them least.
    pub async fn search(&self, player: &Player, moves: &[f64]) -> Result<Trial> {
        let mut search = Search { induction: self, player, tried: Vec::new(), peaks: Vec::new(), failure: None };
        let mut choices = self.whole_choices(player, moves);
        choices.order_by(|a, b| self.distance(moves, a).total_cmp(&self.distance(moves, b)));
        for from in choices {
            search.explore(&from).await;
        }
        let Search { tried, failure, .. } = search;
        let best =
            highest(&tried).ok_or_else(|| failure.unwrap_or_else(|| Error::plain("no choice could be tried")))?;
        let tied = tried.iter().filter(|trial| !best.beats(trial, player));
        let favoured = tied.map(|trial| Trial { merit: self.favoured(player, &trial.moves), ..trial.clone() });
        let pick = favoured.reduce(|pick, next| if next.beats(&pick, player) { next } else { pick });
        Ok(pick.and_then(|pick| Trial::new(self, player, pick.moves)).unwrap_or_else(|| best.clone()))
    }
}

fn highest(trials: &[Trial]) -> Option<&Trial> {
    trials.iter().reduce(|best, next| if next.merit > best.merit { next } else { best })
}

impl Search<'_> {
    async fn explore(&mut self, from: &[f64]) {
        let (induction, player, mut starts) = (self.induction, self.player, vec![from.to_vec()]);
        for choice in player.discovered.borrow().iter() {
            starts.push([&from[..player.own.start], choice, &from[player.own.end..]].concat());
        }
        for start in starts {
            self.attempt(&start).await.into_iter().for_each(|start| self.climb(start));
        }
        let mut sampled = Vec::new();
        for &place in &player.continuous {
            let mut line = Vec::from_iter(highest(&self.peaks).cloned());
            let centre = line.first().map_or(from, |peak| &peak.moves).to_vec();
            for value in probes(induction.bounds[place], self.reach(place, &centre)) {
                line.extend(self.attempt(&with(&centre, place, value)).await);
            }
            line.order_by(|a, b| a.moves[place].total_cmp(&b.moves[place]));
            self.refine(&mut line, place).await;
            self.climb_from(&line).await;
            sampled.append(&mut line);
        }
        if player.continuous.len() > 1 {
            self.scatter(from).await;
        }
        if self.peaks.is_empty() && !player.continuous.is_empty() {
            self.attempt(&self.leaving_room(from)).await.into_iter().for_each(|start| self.climb(start));
        }
        self.tried.append(&mut self.peaks);
        self.tried.append(&mut sampled);
    }

    async fn attempt(&mut self, moves: &[f64]) -> Option<Trial> {
        pause().await;
        let keep = |error: Error| {
            if self.failure.as_ref().is_none_or(|first| leaves_no_choice(first) && !leaves_no_choice(&error)) {
                self.failure = Some(error);
            }
        };
        self.induction.attempt(self.player, moves).map_err(keep).ok()
    }

    fn climb(&mut self, start: Trial) {
        self.peaks.push(self.induction.climb(self.player, start));
    }

    fn reach(&self, place: usize, moves: &[f64]) -> f64 {
        let ((lower, upper), unit) = (self.induction.bounds[place], self.induction.units[place]);
        let size = if self.induction.is_endless(self.player, place, moves) {
            0.0
        } else {
            moves[place] - clamp(0.0, lower, upper)
        };
        NEAR * size.abs().max(unit)
    }

    /// Adds trials between neighbours that lie on different pieces.
    async fn refine(&mut self, line: &mut Vec<Trial>, place: usize) {
        for _ in 0..REFINEMENTS {
            let changes: Vec<usize> = (1..line.len()).filter(|&k| line[k - 1].regime != line[k].regime).collect();
            for &k in changes.iter().take(MOST_CLIMBS).rev() {
                let middle = with(&line[k].moves, place, line[k - 1].moves[place].midpoint(line[k].moves[place]));
                self.attempt(&middle).await.into_iter().for_each(|middle| line.insert(k, middle));
            }
        }
    }

    /// From each trial that is above its neighbours, and from the best on each piece.
    async fn climb_from(&mut self, line: &[Trial]) {
        let is_start = |&k: &usize| {
            let is_alike = |other: &&Trial| other.regime == line[k].regime;
            let (before, after) = (k.checked_sub(1).map(|k| &line[k]), line.get(k + 1));
            before.filter(is_alike).is_none_or(|before| line[k].beats(before, self.player))
                && after.filter(is_alike).is_none_or(|after| !after.beats(&line[k], self.player))
                && self.peaks.iter().all(|peak| peak.moves != line[k].moves)
        };
        let mut starts: Vec<usize> = (0..line.len()).filter(is_start).collect();
        starts.order_by(|&a, &b| line[b].merit.total_cmp(&line[a].merit));
        for &k in starts.iter().take(MOST_CLIMBS) {
            self.climb(line[k].clone());
            pause().await;
        }
    }

    async fn scatter(&mut self, from: &[f64]) {
        let centre = highest(&self.peaks).map_or(from, |peak| &peak.moves).to_vec();
        let (induction, player, mut random, mut trials) = (self.induction, self.player, Random::new(0), Vec::new());
        for _ in 0..SCATTERED * player.continuous.len() {
            let mut moves = centre.clone();
            for &place in &player.continuous {
                let (lower, upper) = finite_part(induction.bounds[place], self.reach(place, &centre));
                moves[place] = lower + random.uniform() * (upper - lower);
            }
            trials.extend(self.attempt(&moves).await);
        }
        trials.order_by(|a, b| a.regime.cmp(&b.regime).then(b.merit.total_cmp(&a.merit)));
        self.climb_from(&trials).await;
    }

    /// Moves near `from` at which every constraint from here on holds. The choices that allow it may be too few to be hit.
    fn leaving_room(&self, from: &[f64]) -> Vec<f64> {
        let (induction, player, mut point) = (self.induction, self.player, from.to_vec());
        let bound = || induction.players.iter().filter(|other| other.stage > player.stage).chain([player]);
        let constraints = bound().flat_map(|other| &other.written.constraints).chain(&induction.shared);
        let rows: Vec<Row> = constraints.map(|(excess, equality)| Row::new(excess.clone(), *equality)).collect();
        let places = player.continuous.iter().copied().chain(induction.places_of(player.stage).end..from.len());
        let free: Vec<_> = places.map(|place| (place, induction.bounds[place])).collect();
        let nothing = Row::new(Formula::number(0.0), false);
        Piece::at(induction, from).minimise(&nothing, &free, &Vec::from_iter(&rows), &mut point);
        point
    }
}

/// Points of a range, closest within `reach` of its point nearest to 0.
fn probes((lower, upper): (f64, f64), reach: f64) -> Vec<f64> {
    let anchor = clamp(0.0, lower, upper);
    let mut probes = vec![anchor];
    for room in [upper - anchor, lower - anchor].into_iter().filter(|room| *room != 0.0) {
        let near = reach.min(room.abs());
        let even = |length: f64, steps: usize| (1..=steps).map(move |k| length * k as f64 / steps as f64);
        let mut offsets: Vec<f64> = even(near, NEAR_STEPS).chain([FIRST_STEP * near / NEAR_STEPS as f64]).collect();
        let far = (1..=FAR_STEPS).map(|power| near * NEAR.powi(power));
        offsets.extend(far.filter(|offset| *offset < room.abs() / WIDE_STEPS as f64));
        offsets.extend(even(room.abs(), WIDE_STEPS).filter(|offset| offset.is_finite() && *offset > near));
        probes.extend(offsets.iter().map(|offset| clamp(anchor + offset.copysign(room), lower, upper)));
    }
    probes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn probes_reach_both_bounds_and_far_along_an_open_side() {
        let bounded = probes((-1.0, 500.0), 8.0);
        assert!([-1.0, 0.0, 0.5, 8.0, 250.0, 500.0].iter().all(|value| bounded.contains(value)), "{bounded:?}");
        assert_eq!(probes((2.0, f64::INFINITY), 1.0).into_iter().reduce(f64::max), Some(731.0));
    }
}
