//! The Nash game among typed followers: their joint conditions, Newton's method on those, and the proof of a result.

mod certificate;
mod conditions;
mod newton;
mod scales;
mod sensitivity;
mod settling;
mod starts;
mod unsettled;

use std::cell::OnceCell;
use std::ops::Deref;

use crate::game::{Scales, Settling};
use crate::model::Model;
pub use conditions::{Conditions, STATIONARY, Side};
pub use sensitivity::Sensitivity;

/// A model, with what has been worked out about its followers. Each part is made when it is first needed.
pub struct Nash {
    model: Model,
    scales: OnceCell<Scales>,
    /// For each entry of a profile, how far starts go along an open side.
    radii: OnceCell<Vec<f64>>,
    conditions: OnceCell<Conditions>,
    settling: OnceCell<Settling>,
}

impl Deref for Nash {
    type Target = Model;

    fn deref(&self) -> &Model {
        &self.model
    }
}

impl Nash {
    fn new(model: Model) -> Self {
        Self {
            model,
            scales: OnceCell::new(),
            radii: OnceCell::new(),
            conditions: OnceCell::new(),
            settling: OnceCell::new(),
        }
    }

    pub fn scales(&self) -> &Scales {
        self.scales.get_or_init(|| self.measure_scales())
    }

    pub fn conditions(&self) -> &Conditions {
        self.conditions.get_or_init(|| Conditions::new(self))
    }

    pub fn settling(&self) -> Settling {
        *self.settling.get_or_init(|| self.choose_settling())
    }

    /// One for each shared constraint.
    pub fn prices(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        if self.shared.is_empty() {
            return Vec::new();
        }
        self.with_multipliers(strategy, profile)[self.conditions().prices.clone()].to_vec()
    }

    pub fn sensitivity(&self, strategy: &[f64], profile: &[f64]) -> Sensitivity {
        let point = self.with_multipliers(strategy, profile);
        Sensitivity::new(self.conditions(), &point, &self.conditions().sides(&point))
    }
}
