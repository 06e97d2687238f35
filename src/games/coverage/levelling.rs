//! For one type of attacker: guards lower its best value until they run out. Whichever target it attacks is then as well
//! covered as any strategy can have it while it is still attacked, so the defender's best among them is a bound.
//! Reference: Kiekintveld, Jain, Tsai, Pita, Ordóñez and Tambe, "Computing optimal randomized resource allocations for massive
//! security games", 2009 (ORIGAMI).

use super::Coverage;
use super::data::AttackerType;
use crate::vector::{CompactSort, largest, sum};

impl Coverage {
    pub(super) fn can_be_levelled(&self) -> bool {
        let [AttackerType { attacker, defender, .. }] = &self.types[..] else { return false };
        (0..self.count()).all(|target| attacker.slope(target) <= 0.0 && defender.slope(target) >= 0.0)
    }

    /// The best coverage, and the bound.
    pub(super) fn level(&self) -> (Vec<f64>, f64) {
        let AttackerType { attacker, defender, chance, .. } = &self.types[0];
        let mut deterred: Vec<usize> = (0..self.count()).filter(|&target| attacker.slope(target) < 0.0).collect();
        deterred.order_by(|&a, &b| attacker.uncovered[b].total_cmp(&attacker.uncovered[a]));
        // Values are measured down from the highest, so that a large common part cannot round the small ones away.
        let top = largest(attacker.uncovered.iter().copied());
        let deepest = top - largest(attacker.covered.iter().copied());
        let (mut depth, mut left, mut guards_per_unit) = (0.0, self.resources, 0.0);
        for next in deterred.iter().map(Some).chain([None]) {
            let reach = next.map_or(deepest, |&target| (top - attacker.uncovered[target]).min(deepest));
            if guards_per_unit * (reach - depth) > left {
                depth += left / guards_per_unit;
                break;
            }
            (left, depth) = (left - guards_per_unit * (reach - depth), reach);
            guards_per_unit -= next.map_or(0.0, |&target| 1.0 / attacker.slope(target));
        }
        let above = |target: usize| depth - (top - attacker.uncovered[target]);
        let mut coverage = vec![0.0; self.count()];
        deterred
            .iter()
            .for_each(|&target| coverage[target] = (above(target) / -attacker.slope(target)).clamp(0.0, 1.0));
        // Where a guard does not put the attacker off, a spare one can still catch it.
        let spare = (self.resources - sum(&coverage)).clamp(0.0, 1.0);
        let most = |target: usize| if attacker.slope(target) < 0.0 { coverage[target] } else { spare };
        let earned = |target: usize| defender.uncovered[target] + most(target) * defender.slope(target);
        let open = (0..self.count()).filter(|&target| above(target) >= -self.ties[0] / 2.0);
        let best = open.reduce(|best, next| if earned(next) > earned(best) { next } else { best }).unwrap_or_default();
        let (share, bound) = (most(best), chance * earned(best));
        coverage[best] = share;
        (coverage, bound)
    }
}
