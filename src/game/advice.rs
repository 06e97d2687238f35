//! What a game may tell the method `search` about itself. A game that says nothing gets a general multi-start.

use std::cell::Cell;
use std::rc::Rc;

use super::Layout;
use crate::resumable::{pause, resume};

/// By default, the starts that are refined have about this many entries and constraints in all.
const REFINED_ENTRIES: usize = 480;
/// Up to this length of a profile, a dense KKT solve is quick enough to take 5,000 of them in passing.
const SMALL_PROFILE: usize = 24;

/// A game's hints, made one at a time so that a search can pause between them and stop asking.
pub type Hints<'a> = Box<dyn Iterator<Item = Hint> + 'a>;

/// One piece of what a game knows about its own optimum.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Hint {
    /// The game is still at work. This keeps each piece of work short.
    Pending,
    /// A strategy to try.
    Start {
        /// It is moved into the leader's box if it lies outside.
        strategy: Vec<f64>,
        /// What it earns if the followers do as the game expects, where no later start can earn more.
        /// A search that already earns this much asks for no more hints.
        promise: Option<f64>,
    },
    /// As a start, with the equilibrium that the game expects of it. It is not `attained` if it lies just beside a jump.
    #[doc(hidden)]
    Equilibrium { strategy: Vec<f64>, profile: Vec<f64>, promise: Option<f64>, attained: bool },
    /// It is proved that no strategy is feasible, and this point comes nearest. Where a follower has `no_choice`, that is a
    /// sentence, and the profile is no equilibrium.
    #[doc(hidden)]
    Infeasible { strategy: Vec<f64>, profile: Vec<f64>, no_choice: Option<String> },
    /// The game is at work on a long proof.
    #[doc(hidden)]
    Proving,
    /// A change in the objective that matters to a proof, where the objective is near 0.
    #[doc(hidden)]
    Scale(f64),
    /// It is proved that the objective has no maximum.
    #[doc(hidden)]
    Unbounded,
    /// Why the game cannot prove which strategy is best.
    #[doc(hidden)]
    Unproved(String),
    /// Why a strategy that the game tried cannot be scored.
    #[doc(hidden)]
    Skipped(crate::Error),
    /// A strategy that the game has already compared with others over many random starts. It is scored in full, whatever
    /// the search's first few starts say of it.
    Finalist(Vec<f64>),
    /// No feasible strategy earns more than this.
    Bound {
        /// In the objective's units.
        value: f64,
        /// False if it is only the best that was found for an easier problem.
        proved: bool,
    },
}

/// Whose way it goes when the followers have several equilibria.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ties {
    For,
    Against,
    Either,
}

/// What a game can tell of the strategies around one.
pub enum Neighbours {
    NoneBetter,
    /// These would be, if the followers did as the game expects.
    MayBeBetter(Vec<Vec<f64>>),
}

/// How a search spends its effort.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Effort {
    /// How many starts to spread over the leader's box, besides the hints.
    pub scattered: usize,
    /// How many of the best starts to refine.
    pub refined: usize,
    /// Gradient steps from each of those.
    pub steps: usize,
    /// The size of the first step, in the game's own units. It falls to zero.
    pub learning_rate: f64,
    /// Whether to finish with a quasi-Newton method: from each of those, or after gradient steps from the best.
    pub polish: bool,
    /// Whether Algorithm 1's answer is one of the starts, so that the search cannot do worse. It takes 5,000 steps.
    pub(crate) runs_algorithm_1: bool,
    /// Whether relaxation is how the followers really behave, so that a strategy which sets it cycling is a last resort.
    pub(crate) avoids_cycles: bool,
    /// Whether the hints are quick and usually final, so that all else waits to see if they pass the test of an optimum.
    pub(crate) hints_come_first: bool,
}

impl Effort {
    /// For a game of which only the size is known.
    pub fn new(layout: &Layout) -> Self {
        let size = layout.strategy_len() + layout.constraints();
        Self {
            scattered: 64,
            refined: (REFINED_ENTRIES / size.max(1)).clamp(1, 6),
            steps: 0,
            learning_rate: 0.1,
            polish: true,
            avoids_cycles: false,
            hints_come_first: false,
            runs_algorithm_1: layout.profile_len() <= SMALL_PROFILE && size <= REFINED_ENTRIES,
        }
    }
}

/// Where an `async` block puts its hints.
pub(crate) struct HintSender(Rc<Cell<Option<Hint>>>);

impl HintSender {
    /// Turns a plain loop that gives hints into an iterator over them.
    pub fn hints<'a, F: Future<Output = ()> + 'a>(suggest: impl FnOnce(Self) -> F) -> Hints<'a> {
        let slot = Rc::new(Cell::new(None));
        let mut work = Box::pin(suggest(Self(Rc::clone(&slot))));
        let next = move || resume(work.as_mut()).is_none().then(|| slot.take().unwrap_or(Hint::Pending));
        Box::new(std::iter::from_fn(next).fuse())
    }

    pub async fn give(&self, hint: Hint) {
        self.0.set(Some(hint));
        pause().await;
    }

    pub async fn give_all(&self, hints: impl Iterator<Item = Hint>) {
        for hint in hints {
            self.give(hint).await;
        }
    }
}
