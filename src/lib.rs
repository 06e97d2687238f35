//! Stackelberg games with several followers, solved by gradient descent through the
//! followers' equilibrium (Wang, Xu, Perrault, Reiter and Tambe, AAAI 2022).
//!
//! Describe a built-in game as a [`Scenario`], or implement [`Game`] and hand it to a [`Run`].
//!
//! ```
//! let scenario = stackelberg::Scenario::from_json(r#"{
//!     "version": 1,
//!     "game": { "kind": "subsidy", "rationality": 1, "budget": 2,
//!               "payoffs": [[[3, 0], [4, 1]], [[3, 4], [0, 1]]] }
//! }"#)?;
//! let solution = scenario.run()?.finish()?;
//! assert!(solution.value.feasible);
//! assert!(solution.value.objective > solution.baseline.objective + 1.0);
//! # Ok::<(), stackelberg::Error>(())
//! ```

#![warn(missing_docs)]
// Some of the crate serves only the page. The wasm build has all of it, and is checked for dead code.
#![cfg_attr(not(target_arch = "wasm32"), allow(dead_code, unused_imports))]

#[cfg(all(test, target_arch = "wasm32"))]
#[macro_use]
extern crate browser_harness;

mod bilevel;
pub mod equilibrium;
mod error;
#[doc(hidden)]
pub mod files;
pub mod flow;
#[doc(hidden)]
pub mod formula;
pub mod game;
mod games;
mod input;
mod inspect;
pub mod leader;
mod model;
mod numerics;
#[doc(hidden)]
pub mod plot;
mod random;
mod response;
mod resumable;
pub mod scenario;
mod stages;
#[doc(hidden)]
#[allow(missing_docs)]
pub mod study;
mod vector;
#[cfg(target_arch = "wasm32")]
#[doc(hidden)]
pub mod web;

pub(crate) use error::Within;
pub use error::{Error, ErrorKind, Result};
pub use game::Game;
pub use leader::{Run, Solution, Solver};
pub use random::{Random, fresh_seed};
pub use scenario::Scenario;
