//! One follower of a formula game as it is written, which may stand for several: its objective and its space.
//!
//! Its formulas are in its own view: the slot of a sum over its family holds what the other members add up to.

use std::borrow::Cow;
use std::cell::RefCell;
use std::ops::{Deref, Range};

use super::slots::Slots;
use crate::formula::{Formula, Split, Workspace};
use crate::game::{Polytope, Row};

/// Where a follower stands among the others.
#[derive(Clone)]
pub struct Seat {
    /// For messages.
    pub name: String,
    /// Its index among the followers that the user wrote.
    pub place: usize,
    /// Its variables' slots.
    pub own: Range<usize>,
    /// Its members are the game's followers from `first_member` on.
    pub count: usize,
    pub first_member: usize,
    pub is_family: bool,
    /// It sees the moves of all lower stages.
    pub stage: usize,
    /// Whether it is a player who has moved before.
    pub is_later_move: bool,
}

impl Seat {
    /// For a game that has no families and one stage.
    pub fn single(name: &str, own: Range<usize>, member: usize) -> Self {
        let (name, place, first_member) = (name.into(), member, member);
        Self { name, place, own, count: 1, first_member, is_family: false, stage: 1, is_later_move: false }
    }
}

#[derive(Clone)]
pub struct Follower {
    seat: Seat,
    /// To be maximised: `sense` times what was typed.
    pub objective: Formula,
    pub sense: f64,
    pub split: Split,
    /// The sums over its own family that it reads.
    pub own_sums: Vec<usize>,
    /// Which of its variables are whole numbers.
    pub whole: Vec<usize>,
    /// Whether the objective is at most quadratic in its continuous variables.
    pub quadratic: bool,
    /// Whether it has one variable, whole or not, and the objective is at most quadratic in that.
    pub is_parabola: bool,
    /// Whether the objective can jump as its own variables move.
    pub jumps: bool,
    pub constraints: Vec<Constraint>,
    /// Its bounds, and its rows for as long as none of those move.
    space: Polytope,
    /// Replies that a proof found and the usual starts had missed. Later searches start from them too.
    pub discovered: RefCell<Vec<Vec<f64>>>,
}

#[derive(Clone)]
pub struct Constraint {
    /// It must be at most 0, or 0 in an equation.
    pub excess: Formula,
    pub equality: bool,
    /// In the follower's own variables.
    pub linear: bool,
    /// Whether it reads anything but those, and whether that includes other followers' choices.
    pub moves: bool,
    pub coupled: bool,
    /// Its index among the game's shared constraints.
    pub shared: Option<usize>,
}

impl Deref for Follower {
    type Target = Seat;

    fn deref(&self) -> &Seat {
        &self.seat
    }
}

impl Follower {
    pub fn new(
        seat: Seat,
        slots: &Slots,
        own_sums: Vec<usize>,
        bounds: &[(f64, f64)],
        whole: Vec<usize>,
        objective: &Formula,
    ) -> Self {
        let (objective, (lower, upper)) =
            (with_own_terms(objective, slots, &own_sums, Formula::plus), bounds.iter().copied().unzip());
        let continuous = |slot: usize| seat.own.contains(&slot) && !whole.contains(&(slot - seat.own.start));
        Self {
            split: Split::new(&objective, seat.own.clone()),
            quadratic: objective.degree(&continuous) <= 2,
            is_parabola: seat.own.len() == 1 && objective.degree(&|slot| seat.own.contains(&slot)) <= 2,
            jumps: objective.has_jumps(&continuous),
            space: Polytope { lower, upper, rows: Vec::new() },
            sense: 1.0,
            constraints: Vec::new(),
            discovered: RefCell::default(),
            seat,
            objective,
            own_sums,
            whole,
        }
    }

    pub fn constrain(&mut self, slots: &Slots, excess: &Formula, equality: bool, shared: Option<usize>) {
        let excess = with_own_terms(excess, slots, &self.own_sums, Formula::plus);
        let givens = || excess.inputs().filter(|slot| !self.own.contains(slot));
        let (moves, coupled) =
            (givens().next().is_some(), givens().any(|slot| slot >= slots.leading && !slots.traits().contains(&slot)));
        let constraint = Constraint {
            linear: excess.degree(&|slot| self.own.contains(&slot)) <= 1,
            moves,
            coupled,
            excess,
            equality,
            shared,
        };
        if constraint.linear && !moves {
            self.space.rows.push(self.row(&constraint, &vec![0.0; slots.count()], &mut Workspace::default()));
        }
        self.constraints.push(constraint);
    }

    /// One of its formulas, with the slot of each sum holding the whole sum.
    pub fn in_totals(&self, formula: &Formula, slots: &Slots) -> Formula {
        with_own_terms(formula, slots, &self.own_sums, Formula::minus)
    }

    pub fn members(&self) -> Range<usize> {
        self.first_member..self.first_member + self.count
    }

    /// The number of operations in its formulas.
    pub fn size(&self) -> usize {
        self.formulas().map(Formula::size).sum()
    }

    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.constraints.iter().map(|constraint| &constraint.excess).chain([&self.objective])
    }

    pub fn moves(&self) -> bool {
        self.constraints.iter().any(|constraint| constraint.moves)
    }

    pub fn is_coupled(&self) -> bool {
        self.constraints.iter().any(|constraint| constraint.coupled)
    }

    pub fn is_curved(&self) -> bool {
        self.constraints.iter().any(|constraint| !constraint.linear)
    }

    pub fn bounds(&self) -> impl Iterator<Item = (f64, f64)> {
        self.space.lower.iter().copied().zip(self.space.upper.iter().copied())
    }

    /// Its bounds and its linear constraints, with those that other followers move only if `coupled`.
    pub fn space(&self, inputs: &[f64], coupled: bool) -> Cow<'_, Polytope> {
        if !self.moves() {
            return Cow::Borrowed(&self.space);
        }
        let (mut origin, mut work) = (inputs.to_vec(), Workspace::default());
        origin[self.own.clone()].fill(0.0);
        let kept = self.constraints.iter().filter(|constraint| constraint.linear && (coupled || !constraint.coupled));
        let rows = kept.map(|constraint| self.row(constraint, &origin, &mut work)).collect();
        Cow::Owned(Polytope { rows, lower: self.space.lower.clone(), upper: self.space.upper.clone() })
    }

    /// A linear constraint's coefficients are its gradient, and its bound is minus its value at zero.
    fn row(&self, Constraint { excess, equality, .. }: &Constraint, origin: &[f64], work: &mut Workspace) -> Row {
        let (bound, mut gradient) = (-excess.linearise(origin, work), vec![0.0; self.own.end]);
        excess.add_gradient(work, 1.0, &mut gradient);
        Row { coefficients: gradient.split_off(self.own.start), bound, equality: *equality }
    }

    /// `origin` has zeros in its own slots.
    pub fn row_pullback(&self, row: usize, origin: &[f64], weights: &Row, gradient: &mut [f64]) {
        let rows = self.constraints.iter().filter(|constraint| constraint.linear && !constraint.coupled);
        let (Some(Constraint { excess, .. }), work) = ({ rows }.nth(row), &mut Workspace::default()) else { return };
        excess.linearise(origin, work);
        excess.add_gradient(work, -weights.bound, gradient);
        excess.add_hessian_product(work, &self.direction(&weights.coefficients), gradient);
    }

    /// A direction among all slots that moves only its own variables.
    pub fn direction(&self, own: &[f64]) -> Vec<f64> {
        [&vec![0.0; self.own.start], own].concat()
    }
}

fn with_own_terms(
    formula: &Formula,
    slots: &Slots,
    own_sums: &[usize],
    join: fn(&Formula, &Formula) -> Formula,
) -> Formula {
    let own = |slot: usize| slots.sum_at(slot).filter(|sum| own_sums.contains(sum));
    formula.substituted(&|slot| own(slot).map(|sum| join(&Formula::input(slot), &slots.sums[sum].term)))
}
