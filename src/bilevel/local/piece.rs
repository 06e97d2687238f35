//! The leader's problem with the followers' conditions as its constraints. Once each condition has a side, it is a smooth
//! program. A solution need not be an equilibrium, since a follower may have a better reply far away.

use crate::equilibrium::typed::{Conditions, Nash, Side};
use crate::formula::program::{self, Function, Term};
use crate::formula::{Comparison, Formula};
use crate::response::Deviation;

/// A step takes time in the cube of a program's unknowns. These are the most for a search, which solves hundreds of
/// programs, and for breaking a tie, which solves one.
pub const MAX_SEARCHED: usize = 120;
pub const MAX_TIED: usize = 400;
/// An open end is cut this many units out, so that every program has a solution.
pub const REACH: f64 = 1e7;

#[derive(Clone)]
pub struct SingleLevel {
    pub objective: Term,
    /// The leader's, each with whether it is an equation.
    constraints: Vec<(Term, bool)>,
}

/// One program, with a point to start it from.
#[derive(Clone)]
pub struct Piece {
    pub point: Vec<f64>,
    pub sides: Vec<Side>,
    /// Narrower than the conditions' own where a whole number was branched on.
    pub bounds: Vec<(f64, f64)>,
    /// How far below zero each row on a bound must push, and how far above zero each free multiplier must be. Empty for none.
    pub margins: Vec<f64>,
    /// Each term plus its margin is at most 0.
    pub cuts: Vec<(Term, f64)>,
}

impl Piece {
    pub fn new(conditions: &Conditions, point: Vec<f64>, sides: Vec<Side>) -> Self {
        Self { point, sides, bounds: conditions.bounds.clone(), margins: Vec::new(), cuts: Vec::new() }
    }
}

pub fn unknowns(game: &Nash) -> usize {
    let constraints: usize = game.followers.iter().map(|follower| follower.count * follower.constraints.len()).sum();
    game.slots.leading + game.layout.profile_len() + constraints
}

impl SingleLevel {
    pub fn new(game: &Nash) -> Self {
        let term = |formula: Formula| game.conditions().placed(game, &Term::new(formula), 0);
        let constraints =
            game.relations.iter().map(|relation| (term(relation.excess()), relation.comparison == Comparison::Equal));
        Self { objective: term(game.objective.clone()), constraints: constraints.collect() }
    }

    /// Maximises `sign` times `goal` over a piece, under the leader's constraints unless the sign is negative.
    pub fn maximise(&self, conditions: &Conditions, goal: &Term, sign: f64, piece: &mut Piece) -> Option<f64> {
        let (mut functions, mut bounds) = (vec![Function::one(goal, -sign, false)], piece.bounds.clone());
        let leaders =
            self.constraints.iter().filter(|_| sign > 0.0).map(|(term, equality)| Function::one(term, 1.0, *equality));
        functions.extend(leaders.chain(
            piece.cuts.iter().map(|(term, shift)| Function { shift: *shift, ..Function::one(term, 1.0, false) }),
        ));
        for (column, (side, row)) in piece.sides.iter().zip(&conditions.rows).enumerate() {
            let ((lower, upper), margin) =
                (conditions.bounds[column], piece.margins.get(column).copied().unwrap_or(0.0));
            let (sign, pinned) = match side {
                Side::Free => (Some(0.0), None),
                Side::Lower => (Some(1.0), Some(lower)),
                Side::Upper => (Some(-1.0), Some(upper)),
                Side::Held => (None, Some(piece.point[column])),
                Side::Open if !(lower.is_finite() && upper.is_finite()) => {
                    (Some(f64::from(lower.is_finite()) - f64::from(upper.is_finite())), None)
                }
                Side::Open | Side::Loose => (None, None),
            };
            functions.extend(sign.filter(|_| !row.is_empty()).map(|sign| match sign {
                0.0 => Function::of(row, 1.0, true),
                _ => Function { shift: margin, ..Function::of(row, sign, false) },
            }));
            let (reach, (least, most)) = (
                if column < conditions.profile.end { REACH * conditions.units[column] } else { f64::INFINITY },
                bounds[column],
            );
            let origin = 0.0_f64.max(least).min(most);
            bounds[column] =
                pinned.map_or(((least + margin).max(origin - reach), most.min(origin + reach)), |at| (at, at));
        }
        Some(-program::minimise(&functions, &bounds, &conditions.units, &mut piece.point)?)
    }
}

/// One of a follower's formulas with its choice replaced by the deviation, as a function of everything else.
pub fn at_deviation(game: &Nash, Deviation { member, reply, .. }: &Deviation, formula: &Formula) -> Formula {
    let follower = game.follower_of(*member);
    formula.substituted(&|slot| follower.own.contains(&slot).then(|| Formula::number(reply[slot - follower.own.start])))
}

/// A formula in a member's own view, as a term over the conditions' columns.
pub fn term_of(game: &Nash, member: usize, formula: &Formula) -> Term {
    game.conditions().placed(game, &Term::new(game.follower_of(member).in_totals(formula, &game.slots)), member)
}
