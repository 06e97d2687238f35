//! The leader's problem with the followers' conditions as its constraints. Once each condition has a side, it is a smooth
//! program. A solution need not be an equilibrium, since a follower may have a better reply far away.

use std::rc::Rc;

use super::branch::{Branch, MARGIN};
use super::threat::term_of;
use crate::equilibrium::typed::{Conditions, Nash, Side};
use crate::formula::program::{self, Function, Scratch, Term};
use crate::formula::{Comparison, Formula};

/// A step takes time in the cube of a program's unknowns, and a search solves hundreds of programs.
pub const MAX_UNKNOWNS: usize = 120;
/// An open end is cut this many units out, so that every program has a solution.
pub const REACH: f64 = 1e7;

#[derive(Clone)]
pub struct SingleLevel {
    pub objective: Term,
    /// The leader's, each with whether it is an equation.
    constraints: Vec<(Term, bool)>,
    /// Every player's formulas, if any of them can jump.
    jumping: Vec<Term>,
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
    /// The sides of the game's conditions that it keeps to, if any.
    pub branch: Option<Rc<Branch>>,
}

impl Piece {
    pub fn new(conditions: &Conditions, point: Vec<f64>, sides: Vec<Side>) -> Self {
        Self { point, sides, bounds: conditions.bounds.clone(), margins: Vec::new(), cuts: Vec::new(), branch: None }
    }

    /// Whether it is up against an edge that it may not touch, so that its best value is only approached.
    pub fn is_beside_edge(&self, conditions: &Conditions) -> bool {
        let guards = self.branch.iter().flat_map(|branch| &branch.guards).map(|guard| (&guard.gap, guard.margin));
        guards.chain(self.cuts.iter().map(|(cut, margin)| (cut, *margin))).any(|(gap, margin)| {
            let (value, size) = gap.linearise(&self.point, &conditions.units, &mut Scratch::default());
            margin > 1e-3 * MARGIN * size && value > -2.0 * margin
        })
    }

    /// Whether another lies in the same smooth program.
    pub fn is_like(&self, other: &Self) -> bool {
        self.sides == other.sides && self.branch.as_ref().is_none_or(|branch| branch.holds_at(&other.point))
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
        let (objective, constraints): (_, Vec<_>) = (term(game.objective.clone()), constraints.collect());
        let mut jumping = Vec::new();
        if game.has_jumps() {
            let of_member =
                |member: usize| game.follower_of(member).formulas().map(move |formula| term_of(game, member, formula));
            jumping.extend((0..game.layout.followers()).flat_map(of_member));
            jumping.extend(constraints.iter().map(|(term, _)| term).chain([&objective]).cloned());
            jumping.extend(game.conditions().rows[game.conditions().profile.end..].iter().flatten().cloned());
        }
        Self { objective, constraints, jumping }
    }

    /// The piece that an equilibrium lies in, with the leader's choices as `leading` says.
    pub fn piece_at(&self, game: &Nash, strategy: &[f64], profile: &[f64], leading: Side) -> Piece {
        let (conditions, point) = (game.conditions(), game.with_multipliers(strategy, profile));
        let mut sides = conditions.sides(&point);
        sides[..strategy.len()].fill(leading);
        let branch =
            (!self.jumping.is_empty()).then(|| Rc::new(Branch::new(conditions, &self.jumping, &point, &mut sides)));
        Piece { branch, ..Piece::new(conditions, point, sides) }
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
        let smooth: Vec<Vec<Term>>;
        if let Some(Branch { anchor, guards }) = piece.branch.as_deref() {
            smooth = functions
                .iter()
                .map(|function| function.terms.iter().map(|term| term.branch_at(anchor).0).collect())
                .collect();
            functions.iter_mut().zip(&smooth).for_each(|(function, terms)| function.terms = terms);
            functions.extend(
                guards
                    .iter()
                    .map(|guard| Function { shift: guard.margin, ..Function::one(&guard.gap, 1.0, guard.equality) }),
            );
        }
        Some(-program::minimise(&functions, &bounds, &conditions.units, &mut piece.point)?)
    }
}
