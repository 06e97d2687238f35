//! The numerical core: one routine for each job, with no knowledge of games.
//!
//! Each file says what its routine requires and guarantees, and holds its tolerances and its tests.

pub mod adam;
pub mod anderson;
pub mod arrow;
pub mod augmented_lagrangian;
pub mod boundary;
pub mod branch_and_bound;
pub mod compass;
pub mod complementarity;
pub mod conjugate_gradients;
pub mod conjugate_residuals;
pub mod continuation;
pub mod contour;
pub mod equilibrate;
pub mod factors;
pub mod gram_schmidt;
pub mod interval;
pub mod lbfgs;
pub mod line_search;
pub mod maximin;
pub mod nonlinear_program;
pub mod polynomial;
pub mod polytope;
pub mod projection;
pub mod pseudo_inverse;
pub mod quadratic_program;
pub mod root;
pub mod simplex;
pub mod sqp;
pub mod statistics;
pub mod steepest_ascent;
pub mod tableau;
pub mod trace;

/// How an iterative routine ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Termination {
    /// Its own test of convergence passed.
    Converged,
    /// It used all of its iterations.
    IterationLimit,
    /// It could not take another step, and its test had not passed.
    Stalled,
}
