//! Which method finds a typed game's equilibria. Relaxation defines their chances, so it is used wherever it can work.

use super::Nash;
use crate::game::Settling;
use crate::model::SHARES;
use crate::response::Replies;

/// The followers are all moved by this share of their units, to see how their replies react.
const NUDGE: f64 = 1e-4;
/// Replies that go back three times as far as the choices moved keep relaxation's half steps swinging for ever. From
/// this on, they take hundreds of rounds.
const OVERSHOOT: f64 = 2.75;

impl Nash {
    pub(super) fn choose_settling(&self) -> Settling {
        let overshoots = |&share: &f64| self.overshoots(&self.strategy_at(share, &self.units().strategy)) == Some(true);
        match () {
            () if self.are_independent() => Settling::OneRound,
            // Relaxation knows nothing of a common price, and leads followers out of each other's spaces.
            () if self.is_coupled() || !self.shared.is_empty() => Settling::Newton,
            () if SHARES.iter().step_by(2).any(overshoots) => Settling::Newton,
            () => Settling::RelaxationThenNewton,
        }
    }

    /// Whether the followers, as firms in a large market do, overreact to a common change from an equilibrium.
    fn overshoots(&self, strategy: &[f64]) -> Option<bool> {
        let (mut profile, _) = self.rough_solve(strategy, None)?;
        let (mut replies, units) = (Replies::new(self, strategy), &self.units().followers.variables);
        let (mut before, mut after) = (profile.clone(), profile.clone());
        replies.all(&profile, &mut before).ok()?;
        profile.iter_mut().zip(units).for_each(|(entry, unit)| *entry += NUDGE * unit);
        replies.all(&profile, &mut after).ok()?;
        let reactions: Vec<f64> = (0..units.len())
            .map(|k| (before[k] - after[k]) / (NUDGE * units[k]))
            .filter(|back| back.abs() > NUDGE)
            .collect();
        Some(reactions.iter().sum::<f64>() > OVERSHOOT * reactions.len() as f64 && reactions.len() > 2)
    }
}
