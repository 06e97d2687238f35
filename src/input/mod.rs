//! What every kind of game reads its data with: numbers, payoff tables, limits, and checks that name the field.

pub mod answer;
pub mod check;
pub mod equilibrium_list;
pub mod json;
pub mod limits;
pub mod markup;
pub mod normal_form;
pub mod number;
mod tensor;

pub use tensor::Tensor;
