//! The wasm-bindgen boundary. Conversion only.

mod api;
mod convert;
pub mod files;
mod flow;
mod formula;
mod instance;
mod marker;
mod matrix;
mod model;
mod peaks;
mod plot;
mod run;
mod scenario;
mod study;

pub use api::*;
pub use model::PageModel;
pub use plot::PageChart;
pub use run::Run;
