//! The leader's methods, behind one steppable [`Run`]. Nothing here knows a particular game.
//!
//! Each method is an `async fn` over a shared state. It reads as a plain loop, and `.await`
//! marks where its driver may take control back. There is no executor and no thread.

mod baselines;
mod descent;
mod evidence;
mod gradient;
mod local_model;
mod measured;
mod optimality;
mod program;
mod restore;
mod run;
mod scoring;
mod search;
mod settings;
mod solution;
mod state;
mod working;
mod worst;

pub(crate) use baselines::check_size;
pub use run::{Run, Snapshot, score};
pub use settings::{Method, Optimizer, Solver};
pub use solution::{Bound, Claim, Skipped, Solution, Status};
pub use state::{Phase, Trace};
pub(crate) use working::Working;
pub(crate) use worst::worst_allowed;
