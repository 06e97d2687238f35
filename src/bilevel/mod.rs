//! A typed game as one program, in which the followers' conditions are the leader's constraints. A linear-quadratic
//! game is solved [exactly](exact), and any other [locally](local).

mod exact;
mod followers;
mod local;

use std::cell::OnceCell;
use std::ops::Deref;

use crate::Error;
use crate::equilibrium::typed::Nash;
use crate::game::{Hint, HintSender, Hints, Neighbours, Ties};
use crate::model::Model;
use crate::response::Replies;
pub use exact::report_no_choice;
use exact::{Equilibria, Leader, System};
use local::SingleLevel;

/// Of the leader's units.
const PROBED_SHARES: [f64; 3] = [0.3, 0.65, 1.0];

pub struct Bilevel {
    nash: Nash,
    /// Or why the followers' conditions are not linear.
    system: Result<System, String>,
    single_level: OnceCell<SingleLevel>,
}

impl Deref for Bilevel {
    type Target = Nash;

    fn deref(&self) -> &Nash {
        &self.nash
    }
}

impl Bilevel {
    pub fn new(model: &Model) -> Self {
        let system = System::new(model, None);
        let sizes =
            system.as_ref().ok().filter(|system| system.leader.is_ok()).map(|system| system.columns.strategy_units());
        Self { nash: Nash::measured(model, sizes), system, single_level: OnceCell::new() }
    }

    /// For a game whose leader's `units` are known.
    pub fn with_units(model: &Model, units: Vec<f64>) -> Self {
        let system = System::new(model, None);
        Self { nash: Nash::new(model.with_units(units)), system, single_level: OnceCell::new() }
    }

    /// For a game that is solved exactly. Otherwise, why it is not.
    fn linear_quadratic(&self) -> Result<(&System, &Leader), &String> {
        let system = self.system.as_ref()?;
        Ok((system, system.leader.as_ref()?))
    }

    /// `None` for a game that is too large.
    fn single_level(&self) -> Option<&SingleLevel> {
        (local::unknowns(self) <= local::MAX_UNKNOWNS).then(|| self.single_level.get_or_init(|| SingleLevel::new(self)))
    }

    pub fn hints(&self, ties: Ties) -> Hints<'_> {
        HintSender::hints(move |sender| async move { self.suggest(ties, &sender).await })
    }

    async fn suggest(&self, ties: Ties, sender: &HintSender) {
        if self.slots.leading > 0 {
            match self.linear_quadratic() {
                Ok((system, leader)) => {
                    if system.equilibria != Equilibria::AtMostOne {
                        sender.give_all(self.failed_replies().map(Hint::Skipped)).await;
                    }
                    if exact::prove(self, system, leader, ties, sender).await {
                        return;
                    }
                }
                Err(obstacle) => sender.give(Hint::Unproved(obstacle.clone())).await,
            }
        }
        let idle = self.layout.idle_strategy();
        let mut profile = self.centre(&idle);
        if Replies::new(self, &idle).sweep(&mut profile).is_err() && report_no_choice(self, sender).await {
            return;
        }
        if let Some(program) = self.single_level().filter(|_| self.slots.leading > 0) {
            local::suggest(local::Tree::new(self, program), sender).await;
        }
    }

    /// A proof passes over the strategies at which a follower has no maximum, and users should hear of those.
    fn failed_replies(&self) -> impl Iterator<Item = Error> {
        let is_open = |strategy: &Vec<f64>| self.ranges(strategy).iter().any(|(low, high)| (high - low).is_infinite());
        let strategies = PROBED_SHARES.iter().map(|&share| self.strategy_at(share, &self.units().strategy));
        strategies.take_while(is_open).filter_map(|at| Replies::new(self, &at).sweep(&mut self.centre(&at)).err())
    }

    /// See [`Game::neighbours`](crate::Game::neighbours).
    pub fn neighbours(&self, strategy: &[f64], profile: &[f64], radii: &[f64], gain: f64) -> Neighbours {
        match self.single_level() {
            Some(program) => local::Tree::new(self, program).neighbours(strategy, profile, radii, gain),
            None => Neighbours::MayBeBetter(Vec::new()),
        }
    }
}

/// Why a game is not one that is solved exactly, if it is not.
pub fn obstacle(model: &Model) -> Option<String> {
    System::new(model, None).and_then(|system| system.leader).err()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::games::formula::tests::{model, player, taxed_market};

    fn last_bound(game: &Model, ties: Ties) -> Option<f64> {
        let value = |hint: Hint| if let Hint::Bound { value, proved: true } = hint { Some(value) } else { None };
        Bilevel::new(game).hints(ties).filter_map(value).last()
    }

    #[test]
    fn like_firms_are_bounded_exactly_however_many_they_are() {
        for firms in [1, 2, 1000] {
            let revenue = 36.0 * firms as f64 / (firms + 1) as f64;
            assert!((last_bound(&taxed_market(firms), Ties::For).unwrap() - revenue).abs() < 1e-6, "{firms}");
        }
    }

    #[test]
    fn the_bound_depends_on_who_breaks_a_tie() {
        let game = model(player("x", 1.0, "x + 5 y"), &[player("y", 1.0, "(x - 1) y")]);
        let [best, worst] = [Ties::For, Ties::Against].map(|ties| last_bound(&game, ties).unwrap());
        assert!((best - 6.0).abs() < 1e-6 && (worst - 1.0).abs() < 1e-6, "{best} {worst}");
    }

    #[test]
    fn a_game_outside_the_class_has_no_bound_and_the_local_search_names_its_optimum() {
        // The follower takes y = 1 / x − 1, so the leader earns 1 − x − 1 / (4 x).
        let game = model(player("x", 1.0, "x y - (1 + y) / 4"), &[player("y", 9.0, "log(1 + y) - x y")]);
        assert_eq!(obstacle(&game).unwrap(), "the payoff of follower 1 is not linear or quadratic");
        assert_eq!(last_bound(&game, Ties::For), None);
        let is_best = |hint: Hint| match hint {
            Hint::Start { strategy, .. } | Hint::Equilibrium { strategy, .. } => (strategy[0] - 0.5).abs() < 1e-4,
            _ => false,
        };
        assert!(Bilevel::new(&game).hints(Ties::For).any(is_best));
    }
}
