//! The engine, tested through the crate's public interface.

#[cfg(target_arch = "wasm32")]
#[macro_use]
extern crate browser_harness;

mod algorithm;
mod chances;
mod coverage;
mod degenerate;
mod derivative;
mod insurance;
mod oracle;
mod own_game;
mod properties;
mod run;
mod search;
mod security;
mod statuses;
mod support;
mod units;
