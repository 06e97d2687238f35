//! The wasm-bindgen boundary. Conversion only.

mod api;
mod convert;
pub mod files;
mod flow;
mod formula;
mod model;
mod page;
mod plot;
mod run;
mod study;

pub use api::*;
pub use page::Page;
pub use run::Run;
