//! What the page draws of a small formula game.

mod diagram;
mod graph;
mod landscape;
mod replies;

pub use diagram::{Diagram, LevelCurves};
pub use graph::Window;
pub use landscape::{Landscape, PayoffGraph};
pub use replies::ResponseCurves;
