//! The relaxation method: everyone moves part of the way to a best response, again and again.

use serde::Serialize;

use crate::game::{FollowerUnits, Game, Outcome, Proof, Responder, Shortcuts};
use crate::numerics::anderson::Anderson;
use crate::vector::{all_finite, distance, magnitude};
use crate::{Error, Random, Result};

/// The most rounds for a game that has only relaxation.
const MAX_ROUNDS: usize = 2000;
/// The most for a game with shortcuts, which has Newton's method too.
const ROUNDS_BEFORE_NEWTON: usize = 400;
/// A measurement is taken again at most this often, each time that the proof finds a reply which was missed.
pub const MAX_REFUTATIONS: usize = 4;
/// The most regret that an equilibrium may have, in the game's payoff unit.
const REGRET_TOLERANCE: f64 = 1e-7;
/// Solves that end this near each other reached the same equilibrium. Slow relaxation stops up to about this far short.
const SAME_EQUILIBRIUM: f64 = 1e-6;
/// Rounding in the best responses can keep a gap this small from shrinking further.
const ROUNDING_GAP: f64 = 1e-9;
/// Acceleration is given up once it has made the gap this many times as large.
const DIVERGING: f64 = 100.0;
/// From this round on, each follower's step varies by this share of itself. Sharp followers who keep exactly in step can
/// swap places for ever, and close in on an unstable equilibrium until rounding picks the outcome.
const FIRST_JITTERED_ROUND: usize = 40;
const JITTER: f64 = 0.01;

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
}

/// Relaxes from `start` (flat; the game's centre if `None`) and measures the regret.
pub fn respond(game: &dyn Game, strategy: &[f64], start: Option<&[f64]>) -> Result<Response> {
    let start = start.map_or_else(|| game.centre(strategy), <[f64]>::to_vec);
    let scales = game.scales();
    let mut refutations = 0;
    let (reached, regret, proof) = loop {
        let reached = Relaxation::new(game, strategy, Accuracy::FULL).settle(start.clone())?;
        let regret = regret(game, strategy, &reached.profile)?;
        match prove(game, strategy, &reached.profile, regret) {
            Proof::Refuted if refutations < MAX_REFUTATIONS => refutations += 1,
            proof => break (reached, regret, proof),
        }
    };
    let Outcome { objective, constraints } = reached.outcome(game, strategy)?;
    Ok(Response {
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

pub(super) fn prove(game: &dyn Game, strategy: &[f64], profile: &[f64], regret: f64) -> Proof {
    let by_design = if game.replies_are_exact() { Proof::Proved } else { Proof::Open };
    game.shortcuts().map_or(by_design, |shortcuts| shortcuts.prove(strategy, profile, regret))
}

pub(super) fn prices(game: &dyn Game, strategy: &[f64], reached: &Reached) -> Vec<f64> {
    game.shortcuts()
        .filter(|_| reached.settled)
        .map_or_else(Vec::new, |shortcuts| shortcuts.prices(strategy, &reached.profile))
}

/// The most that any follower gains by deviating alone from a flat profile.
pub fn regret(game: &dyn Game, strategy: &[f64], profile: &[f64]) -> Result<f64> {
    if let Some(shortcuts) = game.shortcuts() {
        return shortcuts.regret(strategy, profile);
    }
    let layout = game.layout();
    let mut deviation = profile.to_vec();
    let mut most = 0.0_f64;
    for i in 0..layout.followers() {
        let own = layout.range(i);
        game.best_response(i, strategy, profile, &mut deviation[own.clone()])?;
        let gain = game.payoff(i, strategy, &deviation) - game.payoff(i, strategy, profile);
        if !gain.is_finite() {
            return Err(Error::plain(format!("follower {}'s payoff is undefined where the followers end up", i + 1)));
        }
        most = most.max(gain);
        deviation[own.clone()].copy_from_slice(&profile[own]);
    }
    Ok(most)
}

pub(super) fn negligible(regret: f64, payoff_unit: f64) -> bool {
    regret <= REGRET_TOLERANCE * payoff_unit
}

/// The largest difference between two profiles, in the followers' units, or beside `to` if that is larger.
#[inline]
pub fn relative_distance(units: Option<&FollowerUnits>, from: &[f64], to: &[f64]) -> f64 {
    let Some(units) = units else { return distance(from, to) / magnitude(to).max(1.0) };
    let entries = from.iter().zip(to).zip(&units.variables);
    entries.map(|((from, to), unit)| (from - to).abs() / to.abs().max(*unit)).fold(0.0, f64::max)
}

/// Whether two solves ended at the same equilibrium.
pub fn same_equilibrium(game: &dyn Game, a: &[f64], b: &[f64]) -> bool {
    relative_distance(game.follower_units(), a, b) < SAME_EQUILIBRIUM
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
    /// Absent where an entry is held, which the game knows nothing of.
    shortcuts: Option<&'a dyn Shortcuts>,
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
            shortcuts: game.shortcuts(),
        }
    }

    /// The same dynamics, in which one entry of the profile stays where it starts.
    pub fn holding(self, entry: usize) -> Self {
        let mut respond = self.responder;
        let responder =
            move |profile: &[f64], reply: &mut [f64]| respond(profile, reply).map(|()| reply[entry] = profile[entry]);
        Self { responder: Box::new(responder), shortcuts: None, ..self }
    }

    /// The equilibrium reached from `start`.
    pub fn settle(&mut self, start: Vec<f64>) -> Result<Reached> {
        self.settle_unless(start, |_, _| false)
    }

    /// As [`Self::settle`], showing `stop` each round's profile and best responses. If it says so, the solve ends unsettled.
    pub fn settle_unless(
        &mut self,
        mut profile: Vec<f64>,
        mut stop: impl FnMut(&[f64], &[f64]) -> bool,
    ) -> Result<Reached> {
        if let Some(end) = self.shortcuts.and_then(|shortcuts| shortcuts.settle(self.strategy, &profile)) {
            return end.map(|(profile, settled)| Reached { profile, settled, fallback: false });
        }
        if self.game.layout().followers() == 1 && self.shortcuts.is_some() {
            self.gap(&profile)?;
            return Ok(Reached::at(self.reply.clone()));
        }
        let mut accelerate_below = self.accuracy.accelerate_below;
        // A start has its own draws, so that it leads to one end, and nearby strategies are compared fairly.
        let mut random = Random::new(profile.iter().fold(0, |seed: u64, entry| seed.rotate_left(7) ^ entry.to_bits()));
        for round in 0..if self.shortcuts.is_some() { ROUNDS_BEFORE_NEWTON } else { MAX_ROUNDS } {
            let gap = self.gap(&profile)?;
            if stop(&profile, &self.reply) {
                return Ok(Reached { profile, settled: false, fallback: false });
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
                return Ok(Reached::at(profile));
            }
            let weight = 0.5 / (1.0 + round.saturating_sub(200) as f64 / 100.0);
            for own in self.game.layout().ranges() {
                let jitter = if round < FIRST_JITTERED_ROUND { 0.0 } else { JITTER * (random.uniform() - 0.5) };
                let entries = profile[own.clone()].iter_mut().zip(&self.reply[own]);
                entries.for_each(|(own, reply)| *own += weight * (1.0 + jitter) * (reply - *own));
            }
        }
        Ok(self.fall_back(profile))
    }

    /// The equilibrium reached from one of a nearby strategy. If relaxation circled that one, the circling is skipped.
    pub fn follow(&mut self, known: &Reached) -> Result<Reached> {
        let start = known.profile.clone();
        if !known.fallback {
            return self.settle(start);
        }
        let gap = self.gap(&start)?;
        if self.accelerate(start.clone(), gap, 40) {
            return Ok(Reached { profile: self.reply.clone(), settled: true, fallback: true });
        }
        match self.game_fallback() {
            Some(profile) => Ok(Reached { profile, settled: true, fallback: true }),
            None => self.settle(start),
        }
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
        if !all_finite(&self.reply) {
            return Err(Error::plain("a follower's best response is undefined"));
        }
        Ok(relative_distance(self.units, profile, &self.reply))
    }
}
