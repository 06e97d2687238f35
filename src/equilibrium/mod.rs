//! Which equilibrium the followers reach, and how it moves with the leader's strategy.

mod attractors;
mod derivative;
mod estimate;
pub(crate) mod exact;
pub(crate) mod kkt;
mod oracle;
mod relax;
pub(crate) mod typed;

pub(crate) use derivative::partial_derivatives;
pub use derivative::{Derivative, Gradient, Sensitivity};
pub use estimate::Estimate;
pub(crate) use estimate::Sample;
pub use exact::Equilibria;
pub use oracle::Oracle;
pub(crate) use oracle::OracleState;
pub(crate) use relax::{Accuracy, MAX_REFUTATIONS, Reached, Relaxation, same_equilibrium};
pub use relax::{Response, regret, respond};
