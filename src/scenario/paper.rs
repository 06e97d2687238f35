//! The paper's random instances, rebuilt from their seeds with the draws that its experiments made.

use rand_mt::Mt;

use super::{AnyGame, Scenario, SubsidyGame, Tensor};
use crate::error::quoted;
use crate::{Error, Result};

/// The paper's instance of a kind for a seed, with budget 1.
pub fn paper_instance(kind: &str, seed: u32) -> Result<Scenario> {
    let game = match kind {
        "subsidy" => AnyGame::Subsidy(subsidy(seed, 3, 10)),
        other => return Err(Error::new("kind", format!("must be subsidy, but is {}", quoted(other)))),
    };
    Ok(Scenario { paper_seed: Some(seed), ..Scenario::new(game) })
}

/// MT19937, giving 24-bit uniforms as PyTorch does for single precision.
struct Uniforms(Mt);

impl Uniforms {
    fn between(&mut self, from: f64, to: f64, count: usize) -> Vec<f64> {
        (0..count)
            .map(|_| from + (to - from) * (f64::from(self.0.next_u32() & 0xff_ffff) / f64::from(1 << 24)))
            .collect()
    }
}

pub fn subsidy(seed: u32, followers: usize, actions: usize) -> SubsidyGame {
    let shape: Vec<usize> = std::iter::once(followers).chain(std::iter::repeat_n(actions, followers)).collect();
    let payoffs = Uniforms(Mt::new(seed)).between(0.0, 10.0, shape.iter().product());
    SubsidyGame::new(Tensor::new(shape, payoffs))
}
