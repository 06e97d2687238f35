//! The side of each `if` that an equilibrium is on. Keeping to those makes the single-level program smooth.

use crate::equilibrium::typed::{Conditions, STATIONARY, Side};
use crate::formula::Edge;
use crate::formula::program::{Scratch, Term};

/// The safe side of a jump is this share of a condition's terms away from it.
pub const MARGIN: f64 = 1e-7;
/// A point that may lie on an edge keeps this share away, so that rounding does not put it over.
const CLEARANCE: f64 = 2e-14;

pub struct Branch {
    /// The point whose sides these are.
    pub anchor: Vec<f64>,
    pub guards: Vec<Guard>,
}

/// Its gap plus its margin is at most 0, or equal to it.
pub struct Guard {
    pub gap: Term,
    pub margin: f64,
    pub equality: bool,
}

impl Branch {
    /// Of some `terms` at a point. A choice that is held up against an edge is let loose, to move along with it.
    pub fn new(conditions: &Conditions, terms: &[Term], point: &[f64], sides: &mut [Side]) -> Self {
        let (mut guards, mut loosened) = (Vec::<Guard>::new(), Vec::new());
        for (gap, edge) in terms.iter().flat_map(|term| term.branch_at(point).1) {
            let (value, size) = gap.linearise(point, &conditions.units, &mut Scratch::default());
            let is_held = |column: &&usize| sides[**column] == Side::Held && !conditions.rows[**column].is_empty();
            let held: Vec<usize> =
                gap.columns.iter().filter(is_held).filter(|_| value >= -STATIONARY * size).copied().collect();
            let share = match edge {
                Edge::Only => 0.0,
                Edge::Open if held.is_empty() => MARGIN,
                Edge::Open | Edge::Closed => CLEARANCE,
            };
            if guards.iter().all(|known| known.gap != gap) {
                guards.push(Guard { gap, margin: share * size, equality: edge == Edge::Only || !held.is_empty() });
            }
            loosened.extend(held);
        }
        loosened.into_iter().for_each(|column| sides[column] = Side::Loose);
        Self { anchor: point.to_vec(), guards }
    }

    /// Whether a point is on the same side of each condition as this one's anchor.
    pub fn holds_at(&self, point: &[f64]) -> bool {
        let is_below = |guard: &Guard, at: &[f64]| guard.gap.value(at, &mut Scratch::default()) <= 0.0;
        self.guards.iter().all(|guard| is_below(guard, point))
    }
}
