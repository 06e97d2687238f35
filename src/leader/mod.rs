//! The leader's methods, behind one steppable [`Run`]. Nothing here knows a particular game.
//!
//! Each method is an `async fn` over a shared task. It reads as a plain loop, and `.await`
//! marks where its driver may take control back. There is no executor and no thread.

mod baselines;
mod conclude;
mod descent;
mod gradient;
mod local_model;
mod optimality;
mod restore;
mod run;
mod search;
mod settings;
mod solution;
mod stepper;
mod task;

pub(crate) use baselines::check_size;
pub use run::{Run, Snapshot, score};
pub use settings::{Method, Optimizer, Solver};
pub use solution::{Bound, Claim, Skipped, Solution, Status};
pub use task::{Phase, Trace};
