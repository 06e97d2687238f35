//! What a game whose followers are solved numerically does by its own means, in place of the engine's general ones.

use crate::Result;

/// The engine checks the regret of every equilibrium that it is given here.
pub trait Shortcuts {
    /// Where the followers end up from `start`, and whether they settle there. `None` leaves that to relaxation.
    fn settle(&self, strategy: &[f64], start: &[f64]) -> Option<Result<(Vec<f64>, bool)>>;

    /// The most that any follower gains by deviating alone.
    fn regret(&self, strategy: &[f64], profile: &[f64]) -> Result<f64>;

    /// The leader's best (`sign` 1) or worst (−1) among the equilibria that followers who are indifferent at `profile` may
    /// move to, if that is another.
    fn break_ties(&self, strategy: &[f64], profile: &[f64], sign: f64) -> Option<Vec<f64>>;

    /// Tries to prove that no follower can gain more than `regret`.
    fn prove(&self, strategy: &[f64], profile: &[f64], regret: f64) -> Proof;

    /// Whether the followers' conditions show that no strategy within `radii` earns `gain` more, on this equilibrium or on
    /// one that borders on it.
    fn is_local_optimum(&self, strategy: &[f64], profile: &[f64], radii: &[f64], gain: f64) -> bool;

    /// For an equilibrium whose conditions are more than a field on polytopes.
    fn linearise(&self, strategy: &[f64], profile: &[f64]) -> Option<Box<dyn Linearised>>;

    /// Whether [`Self::linearise`] is needed.
    fn is_beyond_polytopes(&self) -> bool;

    /// One for each constraint that the followers share.
    fn prices(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64>;

    /// A sentence on why the followers do not settle near `profile`.
    fn why_unsettled(&self, strategy: &[f64], profile: &[f64]) -> Option<String>;

    /// If this many random starts reach one equilibrium, no more are tried unless the settings ask for them.
    fn agreeing_starts(&self) -> usize;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    Proved,
    /// Nothing better was found, but the work ran out.
    Open,
    /// A better reply was found, and the followers know of it from now on.
    Refuted,
}

/// An equilibrium's conditions, ready for derivatives.
pub trait Linearised {
    fn is_singular(&self) -> bool;

    /// Adds `by_profile`ᵀ dx/dπ to `gradient`. `None` if that is undefined.
    fn pull_back(&self, by_profile: &[f64], gradient: &mut [f64]) -> Option<()>;
}
