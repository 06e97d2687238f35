//! Followers who play a normal-form game by logit choice. This is no kind of game, but the part that several share.
//!
//! `tables` holds each follower's payoffs in turn, row-major, as the leader's strategy has made them.

mod continuation;
pub mod table;

use crate::Random;
use crate::game::{DMatrix, Jacobian, Layout, Polytope, Responder, Tile};
use crate::vector::{dot, largest, softmax};
use table::{Contraction, add_outer_product};

/// A chance counts as at least this, which keeps the entropy's curvature finite.
const LEAST_CHANCE: f64 = 1e-200;
/// The unit of regret is at least this share of the payoffs, so that tolerances stay above their rounding.
pub const FINEST_UNIT: f64 = 1e-6;

pub struct Logit {
    pub layout: Layout,
    pub spaces: Vec<Polytope>,
    pub rationality: f64,
    /// The size of one table.
    cells: usize,
}

impl Logit {
    /// A follower's variables in `layout` are its chances of each action.
    pub fn new(layout: Layout, rationality: f64) -> Self {
        let spaces = layout.ranges().map(|own| Polytope::simplex(own.len())).collect();
        Self { cells: layout.ranges().map(|own| own.len()).product(), spaces, layout, rationality }
    }

    pub fn mixes<'a>(&self, profile: &'a [f64]) -> Vec<&'a [f64]> {
        self.layout.ranges().map(|own| &profile[own]).collect()
    }

    /// One follower's part of the tables.
    pub fn table<'a>(&self, tables: &'a [f64], follower: usize) -> &'a [f64] {
        &tables[follower * self.cells..][..self.cells]
    }

    /// For each follower: its number of actions, and how far apart they lie in a table.
    pub fn axes(&self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.layout.followers()).scan(self.cells, |stride, i| {
            let actions = self.layout.range(i).len();
            *stride /= actions;
            Some((actions, *stride))
        })
    }

    /// How each follower's action values change with each other's mix: one tile per ordered pair, follower by follower.
    pub fn interaction(&self, tables: &[f64], profile: &[f64], contraction: &mut Contraction, tiles: &mut Vec<Tile>) {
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
    pub fn choose(&self, values: &mut [f64]) {
        // Subtracting first keeps a large common part of the payoffs from costing precision.
        let top = largest(values.iter().copied());
        values.iter_mut().for_each(|value| *value = (*value - top) * self.rationality);
        softmax(values);
    }

    pub fn uniform_play(&self) -> Vec<f64> {
        self.layout.ranges().flat_map(|own| vec![1.0 / own.len() as f64; own.len()]).collect()
    }

    pub fn random_play(&self, random: &mut Random) -> Vec<f64> {
        let mut profile = vec![0.0; self.layout.profile_len()];
        self.layout.ranges().for_each(|own| random.dirichlet(&mut profile[own]));
        profile
    }

    /// The mean of one table under a profile.
    pub fn expected(&self, table: &[f64], profile: &[f64]) -> f64 {
        let mixes = self.mixes(profile);
        dot(Contraction::default().keep(table, &mixes, 0, 0), mixes[0])
    }

    /// A follower's payoff with its entropy, from the `values` of its actions. It is measured from the best of them, which
    /// shifts it by a term that the follower's own choice does not affect and keeps regrets exact when payoffs are huge.
    pub fn payoff(&self, follower: usize, values: &[f64], profile: &[f64]) -> f64 {
        let top = largest(values.iter().copied());
        let earned = |(&chance, value): (&f64, &f64)| chance * (value - top - chance.ln() / self.rationality);
        profile[self.layout.range(follower)].iter().zip(values).filter(|(chance, _)| **chance > 0.0).map(earned).sum()
    }

    pub fn responder(&self, tables: Vec<f64>) -> Responder<'_> {
        let mut contraction = Contraction::default();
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

    /// From the values of each follower's actions.
    pub fn field(&self, values: impl Fn(usize) -> Vec<f64>, profile: &[f64]) -> Vec<f64> {
        let marginal =
            |(value, chance): (f64, &f64)| value - (chance.max(f64::MIN_POSITIVE).ln() + 1.0) / self.rationality;
        (0..self.layout.followers()).flat_map(values).zip(profile).map(marginal).collect()
    }

    /// Only differences between a follower's actions matter. `centred` takes out their common part, which would make the
    /// matrix look singular if it were huge.
    pub fn field_jacobian(&self, tables: &[f64], profile: &[f64], centred: bool) -> Jacobian {
        let diagonal = profile.iter().map(|chance| -1.0 / (self.rationality * chance.max(LEAST_CHANCE))).collect();
        let mut jacobian = self.jacobian(tables, profile, diagonal);
        if let (Jacobian::Tiles { tiles, .. }, true) = (&mut jacobian, centred) {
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

    /// Adds the derivative of `weights`ᵀ F in each entry of the tables to `gradient`.
    pub fn field_pullback(&self, profile: &[f64], weights: &[f64], gradient: &mut [f64]) {
        let mut scratch = Vec::new();
        for (i, table) in gradient.chunks_exact_mut(self.cells).enumerate() {
            let mut factors = self.mixes(profile);
            factors[i] = &weights[self.layout.range(i)];
            add_outer_product(table, 1.0, &factors, &mut scratch);
        }
    }

    /// An equilibrium for when relaxation cycles.
    pub fn principal_equilibrium(&self, tables: &[f64]) -> Option<Vec<f64>> {
        continuation::follow(self, tables)
    }
}
