//! One choice of an early player's, with the later stages' replies to it.

use super::order::{Order, Player};
use crate::formula::{Formula, Workspace};

/// Payoffs within this share of each other are tied. The later replies are exact to about a tenth of it.
const TIE: f64 = 1e-9;
/// A constraint is met, and a move is on its bound, within this share of their sizes.
const ON_THE_EDGE: f64 = 1e-8;
/// A choice that breaks a constraint ranks below any payoff, and lower still the further it is off.
const BROKEN: f64 = -1e100;

#[derive(Clone)]
pub struct Trial {
    pub moves: Vec<f64>,
    /// The player's payoff, if its constraints hold.
    pub merit: f64,
    /// A digest of the bounds, constraints, whole numbers and branches that hold from this player's stage on. Trials that
    /// differ in it lie on different pieces of the payoff.
    pub regime: u64,
}

impl Trial {
    /// `None` if its payoff or a constraint is undefined.
    pub fn new(order: &Order, player: &Player, moves: Vec<f64>) -> Option<Self> {
        let (mut work, mut regime, mut broken) = (Workspace::default(), 0_u64, 0.0);
        work.input_units.clone_from(&order.units);
        let mut note = |fact: u64| regime = regime.wrapping_mul(31).wrapping_add(fact);
        for place in player.own.end..moves.len() {
            let (near, (lower, upper)) = (ON_THE_EDGE * order.size(place, &moves), order.bounds[place]);
            note(u64::from(moves[place] - lower <= near) + 2 * u64::from(upper - moves[place] <= near));
            note(if order.whole.contains(&place) { moves[place] as i64 as u64 } else { 0 });
        }
        let mut excess_of = |formula: &Formula| {
            let excess = formula.linearise(&moves, &mut work);
            if excess.abs() <= ON_THE_EDGE * work.size_of_terms() { 0.0 } else { excess }
        };
        for (formula, equality) in &player.written.constraints {
            let excess = Some(excess_of(formula)).filter(|excess| !excess.is_nan())?;
            broken += if *equality { excess.abs() } else { excess.max(0.0) };
        }
        let later = || order.players.iter().filter(|other| other.stage > player.stage);
        for (formula, _) in later().flat_map(|other| &other.written.constraints).chain(&order.shared) {
            note(u64::from(excess_of(formula) == 0.0));
        }
        let mut payoff = 0.0;
        for other in later().chain([player]) {
            payoff = other.branched.payoff.value(&moves, &mut work);
            other.branched.payoff.outcomes(&work).for_each(|holds| note(holds.into()));
        }
        let merit = if broken > 0.0 { BROKEN * (1.0 + broken) } else { payoff };
        payoff.is_finite().then_some(Self { moves, merit, regime })
    }

    pub fn is_allowed(&self) -> bool {
        self.merit > BROKEN
    }

    /// Whether it earns the player more than `other` by more than a tie.
    pub fn beats(&self, other: &Self, player: &Player) -> bool {
        self.merit - other.merit > TIE * self.merit.abs().max(player.payoff_unit)
    }
}
