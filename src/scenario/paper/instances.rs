//! The paper's random instances, rebuilt from their seeds with the draws that its experiments made.

use rand_mt::Mt;

use crate::games::insurance::InsuranceGame;
use crate::games::security::{BudgetRule, Defender, SecurityGame};
use crate::games::subsidy::SubsidyGame;
use crate::input::Tensor;

/// MT19937, giving 24-bit uniforms as PyTorch does for single precision.
struct Uniforms(Mt);

impl Uniforms {
    fn between(&mut self, from: f64, to: f64, count: usize) -> Vec<f64> {
        (0..count)
            .map(|_| from + (to - from) * (f64::from(self.0.next_u32() & 0xff_ffff) / f64::from(1 << 24)))
            .collect()
    }

    /// PyTorch's Box-Muller: it pairs draws 8 apart in blocks of 16, and draws the last 16 again if some are left over.
    fn normals(&mut self, count: usize) -> Vec<f64> {
        let transform = |block: &mut [f64]| {
            for k in 0..8 {
                let (radius, angle) = ((-2.0 * (1.0 - block[k]).ln()).sqrt(), std::f64::consts::TAU * block[k + 8]);
                (block[k], block[k + 8]) = (radius * angle.cos(), radius * angle.sin());
            }
        };
        let mut values = self.between(0.0, 1.0, count.max(16));
        values.chunks_exact_mut(16).for_each(transform);
        if !values.len().is_multiple_of(16) {
            let mut tail = self.between(0.0, 1.0, 16);
            transform(&mut tail);
            values[count - 16..].copy_from_slice(&tail);
        }
        values.truncate(count);
        values
    }
}

/// NumPy's shuffle: from the top down, with each index drawn by masking and rejection.
fn permutation(words: &mut Mt, count: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    for top in (1..count).rev() {
        let mask = (top + 1).next_power_of_two() - 1;
        let pick = std::iter::repeat_with(|| words.next_u32() as usize & mask).find(|&pick| pick <= top);
        order.swap(top, pick.unwrap_or(top));
    }
    order
}

pub fn subsidy(seed: u32, followers: usize, actions: usize) -> SubsidyGame {
    let shape: Vec<usize> = std::iter::once(followers).chain(std::iter::repeat_n(actions, followers)).collect();
    let payoffs = Uniforms(Mt::new(seed)).between(0.0, 10.0, shape.iter().product());
    SubsidyGame::new(Tensor::new(shape, payoffs))
}

/// Each defender patrols `reach` of the targets, with effort for a fifth of those.
pub fn security(seed: u32, defenders: usize, targets: usize, reach: usize) -> SecurityGame {
    let (mut uniforms, mut shuffler) = (Uniforms(Mt::new(seed)), Mt::new(seed));
    // The experiments drew one row that they never used.
    uniforms.between(0.0, -10.0, targets);
    let leader_penalties = uniforms.between(0.0, -10.0, targets);
    let defender = |_| {
        let (mut own, row) = (permutation(&mut shuffler, targets), uniforms.between(0.0, -10.0, targets));
        own.truncate(reach);
        let penalties = own.iter().map(|&target| row[target]).collect();
        Defender { effort: own.len() as f64 / 5.0, targets: own, penalties, name: None }
    };
    SecurityGame {
        leader_penalties,
        defenders: (0..defenders).map(defender).collect(),
        attractiveness: uniforms.normals(targets),
        deterrence: 5.0,
        budget: 1.0,
        budget_rule: BudgetRule::Exposure,
        target_names: None,
    }
}

pub fn insurance(seed: u32, customers: usize) -> InsuranceGame {
    let mut uniforms = Uniforms(Mt::new(seed));
    let mut weights: Vec<Vec<f64>> = (0..customers).map(|_| uniforms.between(0.0, 1.0, customers)).collect();
    (0..customers).for_each(|i| weights[i][i] += 1.0);
    InsuranceGame {
        weights,
        losses: uniforms.between(50.0, 100.0, customers),
        costs: uniforms.between(5.0, 10.0, customers),
        risk_aversion: 0.1,
        attack_bias: 0.01,
        follower_names: None,
    }
}
