//! A typed game as one program, in which the followers' conditions are the leader's constraints.

mod followers;
mod local;

use std::cell::OnceCell;
use std::ops::Deref;

use crate::equilibrium::typed::Nash;
use crate::game::{HintSender, Hints};
use crate::model::Model;
use local::SingleLevel;

pub struct Bilevel {
    nash: Nash,
    single_level: OnceCell<Option<SingleLevel>>,
}

impl Deref for Bilevel {
    type Target = Nash;

    fn deref(&self) -> &Nash {
        &self.nash
    }
}

impl Bilevel {
    pub fn new(model: &Model) -> Self {
        Self { nash: Nash::measured(model), single_level: OnceCell::new() }
    }

    /// `None` for a game that is too large.
    fn single_level(&self) -> Option<&SingleLevel> {
        self.single_level.get_or_init(|| SingleLevel::new(self)).as_ref()
    }

    pub fn hints(&self) -> Hints<'_> {
        HintSender::hints(|sender| async move {
            if let Some(program) = self.single_level().filter(|_| self.slots.leading > 0) {
                local::suggest(local::Tree::new(self, program), &sender).await;
            }
        })
    }

    /// See [`Game::rules_out_neighbours`](crate::Game::rules_out_neighbours).
    pub fn rules_out_neighbours(&self, strategy: &[f64], profile: &[f64], radii: &[f64], gain: f64) -> bool {
        let tree = self.single_level().filter(|_| self.is_smooth()).map(|program| local::Tree::new(self, program));
        tree.is_some_and(|mut tree| tree.rules_out_neighbours(strategy, profile, radii, gain))
    }
}
