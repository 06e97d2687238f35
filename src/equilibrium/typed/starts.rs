//! Where typed followers start from.

use super::Nash;
use crate::Random;
use crate::model::finite_part;
use crate::response::Replies;
use crate::vector::magnitude;

/// A move below this share of its unit may be rounding.
const LEAST_MOVE: f64 = 1e-9;
/// How far up their ranges all followers start, in each of the far starts. The very ends may hold equilibria that
/// nothing else leads to.
const FAR_SHARES: [f64; 4] = [0.02, 0.98, 0.25, 0.75];

impl Nash {
    pub fn centre(&self, strategy: &[f64]) -> Vec<f64> {
        self.start(strategy, &mut || 0.5)
    }

    pub fn random_start(&self, strategy: &[f64], random: &mut Random) -> Vec<f64> {
        self.start(strategy, &mut || random.uniform())
    }

    /// The random starts of a crowd all have nearly the same total. These do not.
    pub fn far_starts(&self, strategy: &[f64]) -> Vec<Vec<f64>> {
        FAR_SHARES.iter().map(|&share| self.start(strategy, &mut || share)).collect()
    }

    /// A profile with each entry at some share of its start range, moved into the followers' spaces.
    fn start(&self, strategy: &[f64], share: &mut dyn FnMut() -> f64) -> Vec<f64> {
        let profile =
            self.start_ranges(strategy).iter().map(|(lower, upper)| lower + share() * (upper - lower)).collect();
        self.nearest_profile(strategy, profile)
    }

    /// For each entry of a profile, the interval that starts are drawn from. An open end is cut
    /// at twice the furthest that the variable goes in replies to the least profile and to those replies.
    pub fn start_ranges(&self, strategy: &[f64]) -> Vec<(f64, f64)> {
        let cut = |(k, ends): (usize, (f64, f64))| match ends.1 - ends.0 {
            f64::INFINITY => finite_part(ends, self.radii.get_or_init(|| self.measure_radii())[k]),
            _ => ends,
        };
        self.ranges(strategy).into_iter().enumerate().map(cut).collect()
    }

    fn measure_radii(&self) -> Vec<f64> {
        let (idle, units) = (self.layout.idle_strategy(), &self.units().followers.variables);
        let least = self.nearest_profile(&idle, vec![0.0; units.len()]);
        let (mut replies, mut first) = (Replies::new(self, &idle), least.clone());
        if replies.all(&least, &mut first).is_err() {
            first.clone_from(&least);
        }
        let mut later = first.clone();
        if self.layout.followers() > 1 && (0..2).any(|_| replies.sweep(&mut later).is_err()) {
            later.clone_from(&least);
        }
        let moves: Vec<f64> =
            (0..least.len()).map(|k| magnitude(&[first[k] - least[k], later[k] - least[k]]) / units[k]).collect();
        let usual = Some(magnitude(&moves)).filter(|&most| most > LEAST_MOVE).unwrap_or(1.0);
        moves.iter().zip(units).map(|(&own, unit)| 2.0 * unit * if own > LEAST_MOVE { own } else { usual }).collect()
    }
}
