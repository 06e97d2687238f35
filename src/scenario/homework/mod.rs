//! Exercises and problem sets: each student's variant, its answer key, and the marks.

mod corrections;
pub mod hand_ins;
pub mod key;
pub mod marker;
mod outcomes;
pub mod rounding;
pub mod strategy;
pub mod submission;
pub mod values;
pub mod variants;
