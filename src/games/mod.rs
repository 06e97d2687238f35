//! The built-in games. They trust their data, which `scenario` has checked.

pub mod formula;
pub mod insurance;
pub mod security;
pub mod selection;
pub mod subsidy;
