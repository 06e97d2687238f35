//! The built-in games. They trust their data, which `scenario` has checked.

pub mod selection;
pub mod subsidy;
