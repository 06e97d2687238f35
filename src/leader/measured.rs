//! A strategy, the equilibria that it led to, and what they earn.

use super::state::{Point, RunState};
use crate::Result;
use crate::equilibrium::{Estimate, Reached, Sample};
use crate::random::Stream;

/// A sampled constraint is held this many standard errors inside, so that it also holds on fresh starts.
pub const MARGIN: f64 = 2.0;
/// For when that was not enough.
pub const WIDER_MARGIN: f64 = 5.0;

#[derive(Clone)]
pub struct Measured {
    pub strategy: Vec<f64>,
    pub sample: Sample,
    pub value: Estimate,
}

impl Measured {
    /// Under the run's oracle. One with a memory starts from `last`.
    pub async fn new(run: &RunState, mut strategy: Vec<f64>, last: Option<&[f64]>, stream: Stream) -> Result<Self> {
        run.game.layout().normalise(&mut strategy);
        let sample = run.sample(&strategy, last, stream).await?;
        Ok(Self { value: sample.estimate(&*run.game, &run.scales), strategy, sample })
    }

    pub fn at_one_equilibrium(run: &RunState, Point { strategy, profile, .. }: &Point) -> Result<Self> {
        let (mut sample, reached) = (Sample::default(), Reached::at(profile.clone()));
        let mut strategy = strategy.clone();
        run.game.layout().normalise(&mut strategy);
        sample.add(&*run.game, &run.scales, &strategy, reached)?;
        Ok(Self { value: sample.estimate(&*run.game, &run.scales), strategy, sample })
    }

    pub fn is_sound(&self) -> bool {
        self.value.feasible && self.value.unsettled == 0
    }

    pub fn rank(&self, run: &RunState) -> (bool, (bool, f64)) {
        (self.value.unsettled == 0, run.scales.rank(self.value.objective, &self.value.constraints))
    }
}
