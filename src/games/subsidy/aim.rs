//! The best profile that the budget can hold in equilibrium.
//!
//! With t = U − ln x / λ for each action, a follower stays at x if each action is paid the most t less its own.
//! That is the cheapest way, so the leader's problem shrinks to one over x alone. It is solved by Adam on the
//! logits, with the maximum smoothed, and the budget priced so that each step closes part of the gap to it.

use super::Subsidy;
use super::table::Contraction;
use crate::game::Tile;
use crate::vector::{add_scaled, clamp, distance, dot, largest, softmax};

/// The share of the gap to the budget that a step closes.
const CLOSING: f64 = 0.3;
/// The price of spending where the budget is out of reach.
const MAX_PRICE: f64 = 100.0;
/// The iterates swing about what they aim to spend, so they aim a little low.
const THRIFT: f64 = 0.999;

/// A profile, with what it gives and what it takes.
#[derive(Default)]
pub struct Aim {
    pub logits: Vec<f64>,
    pub profile: Vec<f64>,
    /// What each action must be paid, in expectation.
    pub payments: Vec<f64>,
    pub welfare: f64,
    pub cost: f64,
    /// Each action's expected payoff.
    pub values: Vec<f64>,
}

/// Buffers that all climbs share.
#[derive(Default)]
pub struct Workspace {
    contraction: Contraction,
    pub tiles: Vec<Tile>,
    binding: Vec<f64>,
    by_welfare: Vec<f64>,
    by_cost: Vec<f64>,
}

impl Aim {
    pub fn new(game: &Subsidy, logits: Vec<f64>, work: &mut Workspace) -> Self {
        let zeros = vec![0.0; logits.len()];
        let mut aim = Self { payments: zeros.clone(), values: zeros, logits, ..Self::default() };
        aim.evaluate(game, work);
        aim
    }

    /// Copies `other` without allocating, but for what only a climb needs.
    fn set(&mut self, other: &Self) {
        self.logits.clone_from(&other.logits);
        self.profile.clone_from(&other.profile);
        self.payments.clone_from(&other.payments);
        (self.welfare, self.cost) = (other.welfare, other.cost);
    }

    fn evaluate(&mut self, game: &Subsidy, work: &mut Workspace) {
        let (layout, others) = (&game.layout, game.layout.followers() - 1);
        self.profile.clone_from(&self.logits);
        (0..=others).for_each(|i| _ = softmax(&mut self.profile[layout.range(i)]));
        game.interaction(&game.payoffs, &self.profile, &mut work.contraction, &mut work.tiles);
        self.values.fill(0.0);
        for (i, tile) in work.tiles.iter().step_by(others).enumerate() {
            tile.add_product(&self.profile, &mut self.values);
            let own = layout.range(i);
            let payments = &mut self.payments[own.clone()];
            payments.copy_from_slice(&self.values[own.clone()]);
            add_scaled(payments, -1.0 / game.rationality, &self.logits[own]);
            let level = largest(payments.iter().copied());
            payments.iter_mut().for_each(|payment| *payment = level - *payment);
        }
        (self.welfare, self.cost) = (dot(&self.profile, &self.values), dot(&self.profile, &self.payments));
    }

    /// Whether two profiles are so near that they stand for one optimum.
    pub fn meets(&self, other: &Self) -> bool {
        distance(&self.profile, &other.profile) < 0.05
    }

    /// Spends what is left of the budget on each follower's likeliest action, if that loses no welfare.
    /// The extra pay is what drives out rival equilibria.
    pub fn top_up(&mut self, game: &Subsidy, work: &mut Workspace) {
        let mut part = 1.0;
        for _ in 0..8 {
            let mut logits = self.logits.clone();
            let raise =
                part * game.rationality * (THRIFT * game.budget - self.cost).max(0.0) / game.layout.followers() as f64;
            for own in (0..game.layout.followers()).map(|i| game.layout.range(i)) {
                let likeliest = own.max_by(|&a, &b| logits[a].total_cmp(&logits[b])).unwrap_or_default();
                logits[likeliest] += raise.min(10.0 * game.rationality * game.outlay);
            }
            let raised = Self::new(game, logits, work);
            if raised.cost <= game.budget && raised.welfare >= self.welfare - 1e-9 * game.money {
                return *self = raised;
            }
            part /= 2.0;
        }
    }
}

/// One local search.
pub struct Climb {
    current: Aim,
    /// The best affordable point on the way.
    pub best: Option<Aim>,
    /// What one more unit of spending is charged.
    price: f64,
    moments: Vec<Moments>,
}

/// Adam's running means, for one logit.
#[derive(Clone, Copy, Default)]
struct Moments {
    welfare: f64,
    cost: f64,
    square: f64,
    gain: f64,
}

impl Climb {
    pub fn new(start: Aim) -> Self {
        Self { moments: vec![Moments::default(); start.logits.len()], current: start, best: None, price: 0.5 }
    }

    /// An estimate of the welfare that this climb will end on.
    pub fn prospect(&self, game: &Subsidy) -> f64 {
        let left = (game.budget - self.current.cost) * game.money / game.outlay;
        let hope = self.current.welfare + if left > 0.0 { left.min(game.money) } else { 2.0 * left };
        self.best.as_ref().map_or(hope, |best| best.welfare.max(hope))
    }

    /// Whether two climbs have come to the same place.
    pub fn meets(&self, other: &Self) -> bool {
        self.current.meets(&other.current)
    }

    /// Readies the shared buffers for this climb's steps.
    pub fn resume(&mut self, game: &Subsidy, work: &mut Workspace) {
        self.current.evaluate(game, work);
    }

    /// Moves each logit by about `rate`.
    pub fn step(&mut self, game: &Subsidy, rate: f64, work: &mut Workspace) {
        let (aim, Workspace { tiles, binding, by_welfare, by_cost, .. }) = (&mut self.current, &mut *work);
        let followers = || (0..game.layout.followers()).map(|i| game.layout.range(i));

        // The unpaid actions set each follower's level. A step's worth of smoothing lets them share that role.
        binding.clear();
        let sharpness = 2.0 * game.rationality / rate;
        binding.extend(aim.payments.iter().map(|payment| -payment * sharpness));
        followers().for_each(|own| _ = softmax(&mut binding[own]));
        add_scaled(binding, -1.0, &aim.profile);
        by_welfare.clone_from(&aim.values);
        by_cost.clone_from(&aim.payments);
        for tile in &*tiles {
            tile.add_transposed_product(&aim.profile, by_welfare);
            tile.add_transposed_product(binding, by_cost);
        }

        // At a price ν, the step raises the cost by `along` − ν `across`.
        let (mut along, mut across, unit) = (0.0, 0.0, 1.0 / game.outlay);
        for own in followers() {
            let mix = &aim.profile[own.clone()];
            let means = (dot(mix, &by_welfare[own.clone()]), dot(mix, &by_cost[own.clone()]));
            for (k, old) in own.clone().zip(&mut self.moments[own]) {
                let welfare = aim.profile[k] * (by_welfare[k] - means.0) / game.money;
                let cost = unit * (aim.profile[k] * (by_cost[k] - means.1) - binding[k] / game.rationality);
                // The tiny terms keep dying means from turning subnormal, and slow.
                (old.welfare, old.cost) = ((old.welfare + welfare) / 2.0 + 1e-100, (old.cost + cost) / 2.0 + 1e-100);
                old.square = 0.9 * old.square + 0.1 * (welfare - self.price * cost).powi(2) + 1e-25;
                old.gain = rate / old.square.sqrt();
                along += old.gain * old.cost * old.welfare;
                across += old.gain * old.cost * old.cost;
            }
        }
        self.price = clamp((along + CLOSING * unit * (aim.cost - THRIFT * game.budget)) / across, 0.0, MAX_PRICE);
        for (logit, own) in aim.logits.iter_mut().zip(&self.moments) {
            *logit += clamp(own.gain * (own.welfare - self.price * own.cost), -1.5 * rate, 1.5 * rate);
        }
        aim.evaluate(game, work);
        if aim.cost <= game.budget && self.best.as_ref().is_none_or(|best| aim.welfare > best.welfare) {
            self.best.get_or_insert_default().set(aim);
        }
    }
}
