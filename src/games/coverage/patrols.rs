//! Coverage as days of patrols, and two rules of thumb to compare it with.

use super::Coverage;
use crate::Random;
use crate::vector::CompactSort;

const DAYS: usize = 7;

/// For each day and then each target, 1 if it is guarded. The chances are laid end to end, and a day takes the targets at u,
/// u + 1, u + 2 and so on for one uniform u. Each day's u comes from its own seventh, so a week is close to the coverage.
pub fn week(coverage: &[f64]) -> Vec<f64> {
    let mut random = Random::new(1);
    let mut draws: Vec<(f64, f64)> =
        (0..DAYS).map(|day| (random.uniform(), (day as f64 + random.uniform()) / DAYS as f64)).collect();
    draws.order_by(|a, b| a.0.total_cmp(&b.0));
    draws.into_iter().flat_map(|(_, draw)| patrol(coverage, draw)).collect()
}

fn patrol(coverage: &[f64], draw: f64) -> impl Iterator<Item = f64> {
    coverage.iter().scan(-draw, |end, chance| {
        let before = std::mem::replace(end, *end + chance);
        Some(f64::from(end.ceil() > before.ceil()))
    })
}

impl Coverage {
    pub(super) fn even_coverage(&self) -> Vec<f64> {
        vec![(self.resources / self.count() as f64).min(1.0); self.count()]
    }

    /// The guards never leave the targets whose loss would hurt the defender most.
    pub(super) fn most_valuable_coverage(&self) -> Vec<f64> {
        let loss =
            |&target: &usize| self.types.iter().map(|kind| kind.chance * kind.defender.uncovered[target]).sum::<f64>();
        let (mut targets, mut coverage) = (Vec::from_iter(0..self.count()), vec![0.0; self.count()]);
        targets.order_by(|a, b| loss(a).total_cmp(&loss(b)));
        for (taken, target) in targets.into_iter().enumerate() {
            coverage[target] = (self.resources - taken as f64).clamp(0.0, 1.0);
        }
        coverage
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_day_uses_every_guard_and_each_target_gets_its_share_of_the_draws() {
        let coverage = [0.5, 0.0, 1.0, 0.75, 0.25, 0.5];
        assert!(week(&coverage).chunks(6).all(|day| day.iter().sum::<f64>() == 3.0 && day[1] == 0.0 && day[2] == 1.0));
        let mut shares = [0.0; 6];
        for draw in 0..100 {
            patrol(&coverage, (f64::from(draw) + 0.5) / 100.0)
                .zip(&mut shares)
                .for_each(|(taken, share)| *share += taken);
        }
        assert_eq!(shares.map(|days| days / 100.0), coverage);
    }
}
