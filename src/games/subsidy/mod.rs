//! A normal-form game whose followers respond by logit choice, and whose leader pays a subsidy
//! per follower and cell to raise their total payoff.

mod continuation;
mod data;
mod hints;
mod payments;
mod table;
mod target;
mod target_ascent;
mod target_program;

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::game::{
    DMatrix, Effort, Game, HintSender, Hints, Jacobian, Layout, Outcome, Polytope, Responder, Scales, Tile,
};
use crate::vector::{LEAST_UNIT, add_scaled, dot, largest, range, softmax};
use crate::{Random, Result};
pub use data::SubsidyGame;
use table::{Contraction, add_outer_product};

/// Up to this many payoffs, a search can afford every refinement.
const FEW_PAYOFFS: usize = 500;
/// A chance counts as at least this, which keeps the entropy's curvature finite.
const LEAST_CHANCE: f64 = 1e-200;
/// Payoffs this many times the subsidies would cost the KKT solve its accuracy.
const HUGE_PAYOFFS: f64 = 1e3;
/// The payoff unit is at least this share of the payoffs, so that tolerances stay above their rounding.
const FINEST_UNIT: f64 = 1e-6;

pub struct Subsidy {
    layout: Layout,
    spaces: Vec<Polytope>,
    /// Each follower's table in turn, like a strategy.
    payoffs: Vec<f64>,
    /// The followers' total payoff in each cell.
    welfare: Vec<f64>,
    rationality: f64,
    budget: f64,
    /// A tenth of the payoffs' range, which is 1 on the paper's instances.
    welfare_unit: f64,
    /// The size of a subsidy that matters: `welfare_unit`, unless some payoffs dwarf what the leader can pay.
    subsidy_unit: f64,
}

impl Subsidy {
    pub fn new(shape: &[usize], payoffs: Vec<f64>, rationality: f64, budget: f64) -> Self {
        let mut welfare = vec![0.0; payoffs.len() / shape.len()];
        payoffs.chunks_exact(welfare.len()).for_each(|table| add_scaled(&mut welfare, 1.0, table));
        let range = largest(payoffs.chunks_exact(welfare.len()).map(range));
        let welfare_unit = if range > LEAST_UNIT { range / 10.0 } else { 1.0 / rationality };
        Self {
            layout: Layout::new(shape.iter().copied(), std::iter::repeat_n((0.0, f64::INFINITY), payoffs.len()), 1),
            spaces: shape.iter().map(|&actions| Polytope::simplex(actions)).collect(),
            payoffs,
            welfare,
            rationality,
            budget,
            welfare_unit,
            subsidy_unit: welfare_unit.min(budget.max(1.0 / rationality)),
        }
    }

    fn mixes<'a>(&self, profile: &'a [f64]) -> Vec<&'a [f64]> {
        self.layout.ranges().map(|own| &profile[own]).collect()
    }

    /// One follower's part of the payoffs or of a strategy.
    fn table<'a>(&self, tables: &'a [f64], follower: usize) -> &'a [f64] {
        &tables[follower * self.welfare.len()..][..self.welfare.len()]
    }

    /// For each follower: its number of actions, and how far apart they lie in a table.
    fn axes(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.layout.followers()).scan(self.welfare.len(), |stride, i| {
            let actions = self.layout.range(i).len();
            *stride /= actions;
            Some((actions, *stride))
        })
    }

    /// What the followers see: payoffs plus subsidies.
    fn subsidised(&self, strategy: &[f64]) -> Vec<f64> {
        self.payoffs.iter().zip(strategy).map(|(payoff, subsidy)| payoff + subsidy).collect()
    }

    /// A follower's expected payoff, with subsidy, for each of its actions.
    fn action_values(&self, follower: usize, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        let (mixes, mut contraction) = (self.mixes(profile), Contraction::default());
        let mut values = contraction.keep(self.table(&self.payoffs, follower), &mixes, follower, follower).to_vec();
        add_scaled(&mut values, 1.0, contraction.keep(self.table(strategy, follower), &mixes, follower, follower));
        values
    }

    /// How each follower's action values change with each other's mix: one tile per ordered pair, follower by follower.
    fn interaction(&self, tables: &[f64], profile: &[f64], contraction: &mut Contraction, tiles: &mut Vec<Tile>) {
        let mixes = self.mixes(profile);
        let pairs = (0..mixes.len()).flat_map(|i| (0..mixes.len()).map(move |j| (i, j))).filter(|(i, j)| i != j);
        for (k, (i, j)) in pairs.enumerate() {
            let (height, width) = (mixes[i].len(), mixes[j].len());
            if k == tiles.len() {
                let corner = (self.layout.range(i).start, self.layout.range(j).start);
                tiles.push(Tile { corner, entries: DMatrix::zeros(height, width) });
            }
            let values = contraction.keep(self.table(tables, i), &mixes, i.min(j), i.max(j));
            let entries = tiles[k].entries.as_mut_slice();
            if j < i {
                entries.copy_from_slice(values);
                continue;
            }
            for (b, column) in entries.chunks_exact_mut(height).enumerate() {
                column.iter_mut().zip(values.chunks_exact(width)).for_each(|(entry, row)| *entry = row[b]);
            }
        }
    }

    /// The field's Jacobian with `diagonal` for the entropy's part.
    fn jacobian(&self, tables: &[f64], profile: &[f64], diagonal: Vec<f64>) -> Jacobian {
        let mut tiles = Vec::new();
        self.interaction(tables, profile, &mut Contraction::default(), &mut tiles);
        Jacobian::Tiles { diagonal, tiles }
    }

    /// Turns action values into the logit response, in place.
    fn choose(&self, values: &mut [f64]) {
        // Subtracting first keeps a large common part of the payoffs from costing precision.
        let top = largest(values.iter().copied());
        values.iter_mut().for_each(|value| *value = (*value - top) * self.rationality);
        softmax(values);
    }

    /// The total subsidy paid in each cell.
    fn bill(&self, strategy: &[f64]) -> Vec<f64> {
        let mut bill = self.table(strategy, 0).to_vec();
        strategy.chunks_exact(bill.len()).skip(1).for_each(|table| add_scaled(&mut bill, 1.0, table));
        bill
    }
}

impl Game for Subsidy {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn space(&self, follower: usize, _: &[f64]) -> Cow<'_, Polytope> {
        Cow::Borrowed(&self.spaces[follower])
    }

    fn centre(&self, _: &[f64]) -> Vec<f64> {
        self.spaces.iter().flat_map(|space| vec![1.0 / space.lower.len() as f64; space.lower.len()]).collect()
    }

    fn random_start(&self, _: &[f64], random: &mut Random) -> Vec<f64> {
        let mut profile = vec![0.0; self.layout.profile_len()];
        self.layout.ranges().for_each(|own| random.dirichlet(&mut profile[own]));
        profile
    }

    /// Measured from the follower's best action, which shifts the payoff by a term that its own
    /// choice does not affect and keeps regrets exact when payoffs are huge.
    fn payoff(&self, follower: usize, strategy: &[f64], profile: &[f64]) -> f64 {
        let values = self.action_values(follower, strategy, profile);
        let top = largest(values.iter().copied());
        let earned = |(&chance, value): (&f64, &f64)| chance * (value - top - chance.ln() / self.rationality);
        profile[self.layout.range(follower)].iter().zip(&values).filter(|(chance, _)| **chance > 0.0).map(earned).sum()
    }

    fn best_response(&self, follower: usize, strategy: &[f64], profile: &[f64], reply: &mut [f64]) -> Result<()> {
        reply.copy_from_slice(&self.action_values(follower, strategy, profile));
        self.choose(reply);
        Ok(())
    }

    fn responder<'a>(&'a self, strategy: &'a [f64]) -> Responder<'a> {
        let (tables, mut contraction) = (self.subsidised(strategy), Contraction::default());
        Box::new(move |profile, replies| {
            let mixes = self.mixes(profile);
            for i in 0..mixes.len() {
                let reply = &mut replies[self.layout.range(i)];
                reply.copy_from_slice(contraction.keep(self.table(&tables, i), &mixes, i, i));
                self.choose(reply);
            }
            Ok(())
        })
    }

    fn field(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        let values = (0..self.layout.followers()).flat_map(|i| self.action_values(i, strategy, profile));
        values
            .zip(profile)
            .map(|(value, chance)| value - (chance.max(f64::MIN_POSITIVE).ln() + 1.0) / self.rationality)
            .collect()
    }

    fn field_jacobian(&self, strategy: &[f64], profile: &[f64]) -> Jacobian {
        let diagonal = profile.iter().map(|chance| -1.0 / (self.rationality * chance.max(LEAST_CHANCE))).collect();
        let mut jacobian = self.jacobian(&self.subsidised(strategy), profile, diagonal);
        if let (Jacobian::Tiles { tiles, .. }, true) =
            (&mut jacobian, self.welfare_unit > HUGE_PAYOFFS * self.subsidy_unit)
        {
            // Only differences between a follower's actions matter. A huge common part would make the matrix look singular.
            for Tile { corner: (first, _), entries } in tiles {
                let mix = &profile[*first..][..entries.nrows()];
                for column in entries.as_mut_slice().chunks_exact_mut(mix.len()) {
                    let top = largest(mix.iter().copied());
                    let common = column[mix.iter().position(|&chance| chance == top).unwrap_or(0)];
                    column.iter_mut().for_each(|entry| *entry -= common);
                }
            }
        }
        jacobian
    }

    fn field_pullback(&self, _: &[f64], profile: &[f64], weights: &[f64], gradient: &mut [f64]) {
        let mut scratch = Vec::new();
        for (i, table) in gradient.chunks_exact_mut(self.welfare.len()).enumerate() {
            let mut factors = self.mixes(profile);
            factors[i] = &weights[self.layout.range(i)];
            add_outer_product(table, 1.0, &factors, &mut scratch);
        }
    }

    fn outcome(&self, strategy: &[f64], profile: &[f64]) -> Outcome {
        let (mixes, mut contraction) = (self.mixes(profile), Contraction::default());
        let mut expected = |table: &[f64]| dot(contraction.keep(table, &mixes, 0, 0), mixes[0]);
        Outcome { objective: expected(&self.welfare), constraints: vec![expected(&self.bill(strategy)) - self.budget] }
    }

    fn outcome_gradient(
        &self,
        strategy: &[f64],
        profile: &[f64],
        weights: &Outcome,
        by_strategy: &mut [f64],
        by_profile: &mut [f64],
    ) {
        let (mixes, mut contraction, price) = (self.mixes(profile), Contraction::default(), weights.constraints[0]);
        let mut worth = self.bill(strategy);
        worth
            .iter_mut()
            .zip(&self.welfare)
            .for_each(|(paid, welfare)| *paid = price * *paid + weights.objective * welfare);
        let mut scratch = Vec::new();
        for (i, table) in by_strategy.chunks_exact_mut(worth.len()).enumerate() {
            add_scaled(&mut by_profile[self.layout.range(i)], 1.0, contraction.keep(&worth, &mixes, i, i));
            add_outer_product(table, price, &mixes, &mut scratch);
        }
    }

    fn scales(&self) -> Scales {
        let payoff = self.subsidy_unit.max(1.0 / self.rationality).max(FINEST_UNIT * self.welfare_unit);
        Scales { objective: self.welfare_unit, payoff, ..Scales::new(&self.layout, self.subsidy_unit) }
    }

    fn fallback(&self, strategy: &[f64]) -> Option<Vec<f64>> {
        continuation::follow(self, &self.subsidised(strategy))
    }

    fn hints(&self) -> Hints<'_> {
        HintSender::hints(|out| hints::suggest(self, out))
    }

    fn effort(&self) -> Effort {
        let (steps, refined) = if self.budget == 0.0 { (0, 1) } else { (100, 2) };
        let small = self.budget > 0.0 && self.payoffs.len() <= FEW_PAYOFFS;
        Effort {
            scattered: 0,
            refined,
            steps,
            learning_rate: 0.03,
            polish: small,
            runs_algorithm_1: small,
            avoids_cycles: true,
        }
    }

    fn details(&self, strategy: &[f64], profile: &[f64]) -> BTreeMap<String, Vec<f64>> {
        let mut chances = Vec::new();
        table::outer_product(&self.mixes(profile), &mut chances);
        let expected = |tables: &[f64]| tables.chunks_exact(chances.len()).map(|table| dot(table, &chances)).collect();
        BTreeMap::from([("earned".into(), expected(&self.payoffs)), ("paid".into(), expected(strategy))])
    }
}
