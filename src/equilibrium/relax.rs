//! The relaxation method: everyone moves part of the way to a best response, again and again.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Serialize;

use super::attractors::{Attractors, CAPTURE};
use crate::game::{FollowerUnits, Game, Outcome, Proof, Responder, Settling, relative_distance};
use crate::numerics::anderson::Anderson;
use crate::vector::all_finite;
use crate::{Error, Random, Result};

/// The most rounds for a game that has only relaxation.
const MAX_ROUNDS: usize = 2000;
/// For one that has Newton's method too: the replies of all followers together, and the fewest and the most rounds.
const REPLIES_BEFORE_NEWTON: usize = 100_000;
const ROUNDS_BEFORE_NEWTON: (usize, usize) = (60, 400);
/// A measurement is taken again at most this often, each time that the proof finds a reply which was missed.
pub const MAX_REFUTATIONS: usize = 4;
/// The most regret that an equilibrium may have, in the game's payoff unit.
const REGRET_TOLERANCE: f64 = 1e-7;
/// Rounding in the best responses can keep a gap this small from shrinking further.
const ROUNDING_GAP: f64 = 1e-9;
/// Acceleration is given up once it has made the gap this many times as large.
const DIVERGING: f64 = 100.0;
/// From this round on, each follower's step varies by this share of itself. Sharp followers who keep exactly in step can
/// swap places for ever, and close in on an unstable equilibrium until rounding picks the outcome.
const FIRST_JITTERED_ROUND: usize = 40;
const JITTER: f64 = 0.01;
/// The steps shorten from this round on.
const FIRST_SHORTENED_ROUND: usize = 200;
/// Followers who are back where they were so many rounds ago, to this share of their gap, are in a cycle. They would go round
/// it until the steps shorten, so those rounds are skipped.
const CYCLE_ROUNDS: usize = 6;
const CYCLE_DRIFT: f64 = 0.03;
/// A solve that is resumed goes through only the last rounds, whose steps are short: as many as this much work allows, where
/// a round costs the square of the number of followers, but no fewer than the second number.
const RESUMED_WORK: usize = 800_000;
const FEWEST_RESUMED_ROUNDS: usize = 80;

/// Where the followers end up, and what that gives the leader.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Response {
    /// One vector per follower.
    pub profile: Vec<Vec<f64>>,
    /// The leader's payoff there.
    pub objective: f64,
    /// Each holds when it is at most 0.
    pub constraints: Vec<f64>,
    /// Whether they all hold, up to rounding.
    pub feasible: bool,
    /// The most that any follower gains by deviating alone.
    pub regret: f64,
    /// Whether the followers settled and the regret is negligible.
    pub converged: bool,
    /// Whether relaxation cycled, so that another method found the equilibrium.
    pub fallback: bool,
    /// Whether it is proved, and not only sampled, that no follower can gain more than `regret`.
    pub certified: bool,
    /// One for each constraint that the followers share.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub prices: Vec<f64>,
    /// In a typed game: each follower's payoff at `profile`, as typed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub payoffs: Vec<f64>,
    /// In a typed game: each named expression that has one value at `profile`.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, number>"))]
    pub values: BTreeMap<String, f64>,
}

/// Relaxes from `start` (flat; the game's centre if `None`) and measures the regret.
pub fn respond(game: &dyn Game, strategy: &[f64], start: Option<&[f64]>) -> Result<Response> {
    let start = start.map_or_else(|| game.centre(strategy), <[f64]>::to_vec);
    let scales = game.scales();
    let mut refutations = 0;
    let (reached, regret, proof) = loop {
        let reached = Relaxation::new(game, strategy, Accuracy::FULL).settle(start.clone())?;
        let regret = regret(game, strategy, &reached.profile)?;
        match game.followers().certify(game, strategy, &reached.profile, regret) {
            Proof::Refuted if refutations < MAX_REFUTATIONS => refutations += 1,
            proof => break (reached, regret, proof),
        }
    };
    let Outcome { objective, constraints } = reached.outcome(game, strategy)?;
    let (payoffs, values) = game.payoffs_and_values(strategy, &reached.profile);
    Ok(Response {
        payoffs,
        values,
        profile: game.layout().split(&reached.profile),
        objective: game.layout().as_typed(objective),
        certified: proof == Proof::Proved,
        prices: prices(game, strategy, &reached),
        feasible: scales.feasible(&constraints),
        constraints,
        regret,
        converged: reached.settled && proof != Proof::Refuted && negligible(regret, scales.payoff),
        fallback: reached.fallback,
    })
}

pub(super) fn prices(game: &dyn Game, strategy: &[f64], reached: &Reached) -> Vec<f64> {
    if reached.settled { game.followers().prices(strategy, &reached.profile) } else { Vec::new() }
}

/// The most that any follower gains by deviating alone from a flat profile.
pub fn regret(game: &dyn Game, strategy: &[f64], profile: &[f64]) -> Result<f64> {
    game.followers().regret(game, strategy, profile)
}

pub(super) fn negligible(regret: f64, payoff_unit: f64) -> bool {
    regret <= REGRET_TOLERANCE * payoff_unit
}

/// Whether two solves ended at the same equilibrium.
pub fn same_equilibrium(game: &dyn Game, a: &[f64], b: &[f64]) -> bool {
    crate::game::same_equilibrium(game.follower_units(), a, b)
}

/// How close to a fixed point the followers must come, relative to the profile's size.
#[derive(Clone, Copy, Debug)]
pub struct Accuracy {
    pub tolerance: f64,
    /// Acceleration also converges to unstable equilibria, so it waits for a gap this small.
    pub accelerate_below: f64,
}

impl Accuracy {
    /// For values that are reported.
    pub const FULL: Self = Self { tolerance: 1e-12, accelerate_below: 1e-5 };
    /// The same, from the equilibrium of a nearby strategy.
    pub const NEARBY: Self = Self { accelerate_below: 1e-2, ..Self::FULL };
    /// For a gradient step from a fresh start.
    pub const STEP: Self = Self { tolerance: 1e-6, accelerate_below: 1e-4 };
    /// For many solves whose ends must be told apart.
    pub const SAMPLING: Self = Self { tolerance: 1e-10, ..Self::STEP };
    /// For finite differences of a value from a fixed start.
    pub const BLACK_BOX: Self = Self { accelerate_below: 1e-3, ..Self::FULL };
    /// For ranking strategies that are scored properly later.
    pub const ROUGH: Self = Self { tolerance: 1e-4, accelerate_below: 3e-3 };
    /// For a gradient step from the last equilibrium, which is already in the right basin.
    pub const TRACKING: Self = Self { tolerance: 1e-7, accelerate_below: 1e-2 };
}

/// The end of one solve.
#[derive(Clone, Debug)]
pub struct Reached {
    pub profile: Vec<f64>,
    pub settled: bool,
    pub fallback: bool,
}

impl Reached {
    /// A known equilibrium.
    pub fn at(profile: Vec<f64>) -> Self {
        Self { profile, settled: true, fallback: false }
    }

    /// The leader's outcome here, checked to be finite.
    pub fn outcome(&self, game: &dyn Game, strategy: &[f64]) -> Result<Outcome> {
        let outcome = game.outcome(strategy, &self.profile);
        if outcome.objective.is_finite() && all_finite(&outcome.constraints) {
            return Ok(outcome);
        }
        Err(Error::plain("the leader's objective or a constraint is undefined where the followers end up"))
    }
}

/// The followers' dynamics at one strategy.
pub struct Relaxation<'a> {
    pub game: &'a dyn Game,
    pub strategy: &'a [f64],
    responder: Responder<'a>,
    units: Option<&'a FollowerUnits>,
    accuracy: Accuracy,
    reply: Vec<f64>,
    /// The fallback's answer does not depend on the start, so it is found once.
    from_game: Option<Vec<f64>>,
    settling: Settling,
    attractors: Option<Attractors>,
}

impl<'a> Relaxation<'a> {
    pub fn new(game: &'a dyn Game, strategy: &'a [f64], accuracy: Accuracy) -> Self {
        let (reply, units) = (vec![0.0; game.layout().profile_len()], game.follower_units());
        Self {
            game,
            strategy,
            responder: game.responder(strategy),
            units,
            accuracy,
            reply,
            from_game: None,
            settling: game.followers().settling(),
            attractors: None,
        }
    }

    /// For many random starts, most of which end at the same few equilibria. Their last rounds are then spared.
    pub fn sampling(game: &'a dyn Game, strategy: &'a [f64]) -> Self {
        let relaxation = Self::new(game, strategy, Accuracy::FULL);
        Self { attractors: (relaxation.settling == Settling::Relaxation).then(Attractors::default), ..relaxation }
    }

    /// The same dynamics, in which one entry of the profile stays where it starts.
    pub fn holding(self, entry: usize) -> Self {
        let mut respond = self.responder;
        let responder =
            move |profile: &[f64], reply: &mut [f64]| respond(profile, reply).map(|()| reply[entry] = profile[entry]);
        // The other methods know nothing of that entry.
        Self { responder: Box::new(responder), settling: Settling::Relaxation, ..self }
    }

    /// The equilibrium reached from `start`.
    pub fn settle(&mut self, start: Vec<f64>) -> Result<Reached> {
        self.settle_unless(start, |_, _| false)
    }

    /// As [`Self::settle`], showing `stop` each round's profile and best responses. If it says so, the solve ends unsettled.
    pub fn settle_unless(&mut self, start: Vec<f64>, mut stop: impl FnMut(&[f64], &[f64]) -> bool) -> Result<Reached> {
        self.relax(start, 0, &mut stop)
    }

    fn relax(
        &mut self,
        mut profile: Vec<f64>,
        first_round: usize,
        stop: &mut dyn FnMut(&[f64], &[f64]) -> bool,
    ) -> Result<Reached> {
        let (followers, (fewest, most)) = (self.game.layout().followers(), ROUNDS_BEFORE_NEWTON);
        let rounds = match self.settling {
            Settling::Relaxation => MAX_ROUNDS,
            Settling::RelaxationThenNewton => (REPLIES_BEFORE_NEWTON / followers).clamp(fewest, most),
            Settling::OneRound => return self.gap(&profile).map(|_| Reached::at(self.reply.clone())),
            Settling::Newton => {
                let (profile, settled) = self.game.followers().solve_conditions(self.strategy, &profile)?;
                return Ok(Reached { profile, settled, fallback: false });
            }
        };
        let mut accelerate_below = self.accuracy.accelerate_below;
        // A start has its own draws, so that it leads to one end, and nearby strategies are compared fairly.
        let mut random = Random::new(profile.iter().fold(0, |seed: u64, entry| seed.rotate_left(7) ^ entry.to_bits()));
        let (mut round, mut earlier) = (first_round, Vec::new());
        while round < rounds {
            let gap = self.gap(&profile)?;
            if stop(&profile, &self.reply) {
                return Ok(Reached { profile, settled: false, fallback: false });
            }
            if gap < CAPTURE
                && let Some(attractors) = &self.attractors
                && let Some(known) = attractors.capturing(self.units, [&profile, &self.reply])
            {
                profile.copy_from_slice(known);
                return Ok(Reached::at(profile));
            }
            let mut done = gap <= self.accuracy.tolerance;
            if !done && gap < accelerate_below {
                let reply = self.reply.clone();
                done = self.accelerate(profile.clone(), gap, 40);
                if !done {
                    accelerate_below = gap / 10.0;
                    self.reply = reply;
                }
            }
            if done {
                profile.copy_from_slice(&self.reply);
                self.attractors.iter_mut().for_each(|attractors| attractors.note(self.units, &profile));
                return Ok(Reached::at(profile));
            }
            if (FIRST_JITTERED_ROUND..FIRST_SHORTENED_ROUND).contains(&round)
                && (round - FIRST_JITTERED_ROUND).is_multiple_of(CYCLE_ROUNDS)
            {
                if !earlier.is_empty() && relative_distance(self.units, &earlier, &profile) <= CYCLE_DRIFT * gap {
                    round = FIRST_SHORTENED_ROUND;
                }
                earlier.clone_from(&profile);
            }
            let weight = 0.5 / (1.0 + round.saturating_sub(FIRST_SHORTENED_ROUND) as f64 / 100.0);
            let mut approach = |own: Range<usize>, weight: f64| {
                let entries = profile[own.clone()].iter_mut().zip(&self.reply[own]);
                entries.for_each(|(own, reply)| *own += weight * (reply - *own));
            };
            if round < FIRST_JITTERED_ROUND {
                approach(0..self.reply.len(), weight);
            } else {
                for own in self.game.layout().ranges() {
                    approach(own, weight * (1.0 + JITTER * (random.uniform() - 0.5)));
                }
            }
            round += 1;
        }
        Ok(self.fall_back(profile))
    }

    /// The equilibrium reached from one of a nearby strategy. If relaxation circled that one, the circling is skipped.
    pub fn follow(&mut self, known: &Reached) -> Result<Reached> {
        let start = known.profile.clone();
        if !known.settled {
            return self.resume(start);
        }
        if !known.fallback {
            return self.settle(start);
        }
        let gap = self.gap(&start)?;
        if self.accelerate(start.clone(), gap, 40) {
            return Ok(Reached { profile: self.reply.clone(), settled: true, fallback: true });
        }
        match self.game_fallback() {
            Some(profile) => Ok(Reached { profile, settled: true, fallback: true }),
            None => match self.resume(start.clone())? {
                reached if reached.settled || self.first_resumed_round() == 0 => Ok(reached),
                _ => self.settle(start),
            },
        }
    }

    /// For followers whom long steps did not settle at a nearby strategy.
    fn resume(&mut self, start: Vec<f64>) -> Result<Reached> {
        self.relax(start, self.first_resumed_round(), &mut |_, _| false)
    }

    fn first_resumed_round(&self) -> usize {
        let rounds = (RESUMED_WORK / self.game.layout().followers().pow(2)).clamp(FEWEST_RESUMED_ROUNDS, MAX_ROUNDS);
        if self.settling == Settling::Relaxation { MAX_ROUNDS - rounds } else { 0 }
    }

    /// The shrinking steps have spiralled in on an equilibrium, if there is one: finish from there.
    fn fall_back(&mut self, profile: Vec<f64>) -> Reached {
        let finished = self.gap(&profile).is_ok_and(|gap| self.accelerate(profile.clone(), gap, 200));
        let found = if finished { Some(self.reply.clone()) } else { self.game_fallback() };
        Reached { settled: found.is_some(), fallback: found.is_some(), profile: found.unwrap_or(profile) }
    }

    fn game_fallback(&mut self) -> Option<Vec<f64>> {
        if self.from_game.is_none() {
            self.from_game = self.game.fallback(self.strategy).filter(|profile| all_finite(profile));
        }
        self.from_game.clone()
    }

    /// Accelerates from `profile`, whose reply and gap are at hand. On success the equilibrium is in `self.reply`.
    fn accelerate(&mut self, mut profile: Vec<f64>, first_gap: f64, rounds: usize) -> bool {
        let mut anderson = Anderson::new(profile.len());
        for round in 0..rounds {
            anderson.advance(&mut profile, &self.reply, self.units.map(|units| &units.variables[..]));
            // An extrapolated profile may leave the strategy spaces, where an error means nothing.
            match self.gap(&profile) {
                Ok(gap) if gap <= self.accuracy.tolerance => return true,
                Ok(gap) if gap <= ROUNDING_GAP && round >= 20 => return true,
                Ok(gap) if gap <= DIVERGING * first_gap => {}
                _ => return false,
            }
        }
        false
    }

    fn gap(&mut self, profile: &[f64]) -> Result<f64> {
        (self.responder)(profile, &mut self.reply)?;
        let gap = relative_distance(self.units, profile, &self.reply);
        if gap.is_nan() { Err(Error::plain("a follower's best response is undefined")) } else { Ok(gap) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;

    #[test]
    fn a_steady_cycle_is_skipped_and_ends_where_shorter_steps_lead() {
        // Each customer shields the others so well that together they overreact, and half steps swing for ever.
        let weights: Vec<Vec<f64>> = (0..9).map(|i| (0..9).map(|j| if i == j { 1.0 } else { 0.5 }).collect()).collect();
        let game = serde_json::json!({
            "kind": "insurance", "weights": weights, "losses": vec![50; 9], "costs": vec![0.1; 9], "riskAversion": 0, "attackBias": 0
        });
        let game = Scenario::from_json(&format!(r#"{{ "version": 1, "game": {game} }}"#)).unwrap().game().unwrap();
        let (idle, mut gaps) = (game.layout().idle_strategy(), Vec::new());
        let reached = Relaxation::new(&*game, &idle, Accuracy::FULL).settle_unless(vec![0.0; 9], |profile, reply| {
            gaps.push(relative_distance(None, profile, reply));
            false
        });
        let Reached { profile, settled, fallback } = reached.unwrap();
        assert!(gaps[FIRST_JITTERED_ROUND] > 0.1 && gaps.len() < FIRST_SHORTENED_ROUND, "{gaps:?}");
        // All have the chance q of an attack at which 50 q (1 − q) = 0.1, and five times their protection is its log odds.
        let chance = 0.5 - (0.25_f64 - 0.002).sqrt();
        let wanted = ((1.0 - chance) / chance).ln() / 5.0;
        assert!(settled && !fallback && profile.iter().all(|bought| (bought - wanted).abs() < 1e-9), "{profile:?}");
    }
}
