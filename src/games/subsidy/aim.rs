//! The best profile that the budget can hold in equilibrium.
//!
//! With t = U − ln x / λ for each action, a follower stays at x if each action is paid the most t less its own.
//! That is the cheapest way, so the leader's problem shrinks to one over x alone. It is solved by Adam on the
//! logits, with the maximum smoothed and the budget in an augmented Lagrangian.

use super::Subsidy;
use super::table::Contraction;
use crate::game::Tile;
use crate::vector::{add_scaled, dot, largest, softmax};

/// The penalty on overspending, and the share of it that the multiplier takes on at each step.
const PENALTY: (f64, f64) = (2.0, 0.05);
/// The iterates swing about what they aim to spend, so they aim a little low.
const THRIFT: f64 = 0.999;

/// A profile, with what it gives and what it takes.
#[derive(Clone, Default)]
pub struct Aim {
    pub logits: Vec<f64>,
    pub profile: Vec<f64>,
    /// What each action must be paid, in expectation.
    pub payments: Vec<f64>,
    pub welfare: f64,
    pub cost: f64,
    /// Each action's expected payoff.
    values: Vec<f64>,
}

/// Buffers that all climbs share.
#[derive(Default)]
pub struct Workspace {
    contraction: Contraction,
    tiles: Vec<Tile>,
    binding: Vec<f64>,
    pull: Vec<f64>,
    worth: Vec<f64>,
}

impl Aim {
    pub fn new(game: &Subsidy, logits: Vec<f64>, work: &mut Workspace) -> Self {
        let zeros = vec![0.0; logits.len()];
        let mut aim = Self { payments: zeros.clone(), values: zeros, logits, ..Self::default() };
        aim.evaluate(game, work);
        aim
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

    /// Spends what is left of the budget on each follower's likeliest action, if that loses no welfare.
    /// The extra pay is what drives out rival equilibria.
    pub fn top_up(&mut self, game: &Subsidy, work: &mut Workspace) {
        let mut part = 1.0;
        for _ in 0..8 {
            let mut logits = self.logits.clone();
            let raise = part * game.rationality * (THRIFT * game.budget - self.cost) / game.layout.followers() as f64;
            for own in (0..game.layout.followers()).map(|i| game.layout.range(i)) {
                let likeliest = own.max_by(|&a, &b| logits[a].total_cmp(&logits[b])).unwrap_or_default();
                logits[likeliest] += raise.min(10.0 * game.rationality * game.money);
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
    multiplier: f64,
    /// Adam's running mean and mean square, for each logit.
    moments: Vec<(f64, f64)>,
}

impl Climb {
    pub fn new(start: Aim) -> Self {
        Self { moments: vec![(0.0, 0.0); start.logits.len()], current: start, best: None, multiplier: 0.5 }
    }

    /// What one more unit of spending is charged.
    fn price(&self, game: &Subsidy) -> f64 {
        let excess = (self.current.cost - THRIFT * game.budget) / game.budget.clamp(0.01 * game.money, game.money);
        (self.multiplier + PENALTY.0 * excess).max(0.0)
    }

    /// An estimate of the welfare that this climb will end on.
    pub fn prospect(&self, game: &Subsidy) -> f64 {
        let charged = self.current.welfare - self.multiplier.max(self.price(game)) * (self.current.cost - game.budget);
        self.best.as_ref().map_or(charged, |best| best.welfare.max(charged))
    }

    /// Whether two climbs have come to the same place.
    pub fn meets(&self, other: &Self) -> bool {
        crate::vector::distance(&self.current.profile, &other.current.profile) < 0.05
    }

    /// Readies the shared buffers for this climb's steps.
    pub fn resume(&mut self, game: &Subsidy, work: &mut Workspace) {
        self.current.evaluate(game, work);
    }

    /// Moves each logit by about `rate`.
    pub fn step(&mut self, game: &Subsidy, rate: f64, work: &mut Workspace) {
        let price = self.price(game);
        self.multiplier += PENALTY.1 * (price - self.multiplier);
        let (aim, Workspace { tiles, binding, pull, worth, .. }) = (&mut self.current, &mut *work);
        let followers = || (0..game.layout.followers()).map(|i| game.layout.range(i));

        // The unpaid actions set each follower's level. A step's worth of smoothing lets them share that role.
        binding.clear();
        binding.extend(aim.payments.iter().map(|payment| -payment * game.rationality / rate));
        followers().for_each(|own| _ = softmax(&mut binding[own]));
        pull.clear();
        pull.extend(aim.profile.iter().zip(&*binding).map(|(chance, binds)| chance + price * (chance - binds)));
        worth.clone_from(&aim.values);
        add_scaled(worth, -price, &aim.payments);
        tiles.iter().for_each(|tile| tile.add_transposed_product(pull, worth));

        for own in followers() {
            let mean = dot(&aim.profile[own.clone()], &worth[own.clone()]);
            for k in own {
                let slope =
                    aim.profile[k] * (worth[k] - mean) + price * (binding[k] - aim.profile[k]) / game.rationality;
                let (slope, (mean, square)) = (slope / game.money, &mut self.moments[k]);
                (*mean, *square) = (0.7 * *mean + 0.3 * slope + 1e-100, 0.9 * *square + 0.1 * slope * slope + 1e-100);
                aim.logits[k] += rate * *mean / (square.sqrt() + 1e-12);
            }
        }
        aim.evaluate(game, work);
        if aim.cost <= game.budget && self.best.as_ref().is_none_or(|best| aim.welfare > best.welfare) {
            self.best = Some(aim.clone());
        }
    }
}
