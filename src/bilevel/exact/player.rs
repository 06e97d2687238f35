//! One follower of a linear-quadratic game, as polynomials.

use std::ops::Range;

use super::columns::{Columns, with_others_as};
use crate::model::Model;
use crate::numerics::branch_and_bound::{Constraint, Program, Relaxation, is_resolved, maximise};
use crate::numerics::factors::is_definite;
use crate::numerics::polynomial::{ONE, Quadratic};

/// The work for one follower's own problem, which is about a second.
const BUDGET: u64 = 1_000_000_000;

pub struct Player {
    /// Its index among the followers as written, and how many members it stands for.
    pub role: usize,
    pub copies: f64,
    pub own: Range<usize>,
    /// The columns that have first-order conditions. A whole number has them if its payoff is linear in it and only its
    /// bounds limit it, since a fraction could then do no better.
    pub marginal: Vec<usize>,
    /// The terms that its own choice affects, in its own view.
    pub payoff: Quadratic,
    pub rows: Vec<PricedRow>,
    /// For each marginal column: the payoff's slope less the rows' prices, in a unit that makes it of about 1.
    pub stationarity: Vec<Quadratic>,
    /// Whether its first-order conditions make a reply the best, as they do if every choice has them and its payoff is concave.
    pub is_concave: bool,
}

pub struct PricedRow {
    /// In its own view.
    pub constraint: Constraint,
    /// Its index among the game's shared constraints.
    pub shared: Option<usize>,
    /// Its multiplier's column, unless no marginal choice is in it.
    pub price: Option<usize>,
}

impl Player {
    /// Its rows have no prices yet. The error says what is not linear or quadratic.
    pub fn new(game: &Model, columns: &Columns, member: usize) -> Result<Self, String> {
        let (follower, own, role) = (game.follower_of(member), columns.of_member(game, member), game.roles[member]);
        let row = |constraint: &crate::model::Constraint| {
            let excess = columns.expand_own(game, &constraint.excess, member, false).filter(Quadratic::is_affine);
            let excess = excess.ok_or_else(|| format!("a constraint of {} is not linear", follower.name))?;
            Ok(PricedRow {
                constraint: Constraint::new(excess, constraint.equality),
                shared: constraint.shared,
                price: None,
            })
        };
        let rows: Vec<PricedRow> = follower.constraints.iter().map(row).collect::<Result<_, String>>()?;
        let payoff = columns.expand_own(game, &follower.objective, member, true);
        let payoff = payoff.ok_or_else(|| format!("the payoff of {} is not linear or quadratic", follower.name))?;
        let payoff = payoff.keeping(|first, second| own.contains(&first) || own.contains(&second));
        let is_lumpy = |column: usize| {
            follower.whole.contains(&(column - own.start))
                && (payoff.products().any(|term| (term.0, term.1) == (column, column))
                    || rows.iter().any(|row| row.constraint.excess().columns().any(|other| other == column)))
        };
        let varying = own.clone().zip(follower.bounds()).filter(|(_, ends)| ends.0 < ends.1).map(|(column, _)| column);
        let (lumpy, marginal): (Vec<usize>, Vec<usize>) = varying.partition(|&column| is_lumpy(column));
        let quadratic_part = payoff.keeping(|first, second| marginal.contains(&first) && marginal.contains(&second));
        let is_concave = lumpy.is_empty() && quadratic_part.is_concave();
        let copies = columns.copies(game, role);
        Ok(Self { role, copies, own, marginal, payoff, rows, stationarity: Vec::new(), is_concave })
    }

    /// Whether the members that it stands for act alike in every equilibrium. They do if a member who does more than
    /// another, at the same totals, wants to do less.
    pub fn is_symmetric(&self) -> bool {
        let bending = self.pull_apart().bending();
        self.is_concave && bending.nrows() == self.marginal.len() && is_definite(bending)
    }

    /// Whether they may as well act alike. If one who does more wants to do no more than another, their mean is a best reply
    /// too, and no linear sum can tell the difference.
    pub fn may_be_averaged(&self, game: &Model) -> bool {
        let own = &game.followers[self.role].own;
        let mut sums = game.slots.sums.iter().filter(|sum| sum.family == self.role);
        self.is_concave
            && self.pull_apart().is_concave()
            && sums.all(|sum| sum.term.degree(&|slot| own.contains(&slot)) <= 1)
    }

    /// The difference of two members' choices, times the difference of their slopes at the same totals.
    fn pull_apart(&self) -> Quadratic {
        let at_the_same_totals = |&column: &usize| {
            let slope = with_others_as(&self.payoff.slope(column), -1.0 / (self.copies - 1.0));
            slope.keeping(|other, _| self.marginal.contains(&other)).times(&Quadratic::column(column))
        };
        self.marginal.iter().flat_map(|column| at_the_same_totals(column).terms().to_vec()).collect()
    }

    /// Its own bounds, whole numbers and constraints, over all the columns.
    pub fn space(&self, all: &Program) -> Program {
        let constraints = self.rows.iter().map(|row| row.constraint.clone()).collect();
        Program { bounds: all.bounds.clone(), whole: all.whole.clone(), constraints, pairs: Vec::new() }
    }

    /// A point with its own choices moved to where in a `space` a function is highest. `None` if that was not found.
    pub fn maximise(&self, space: &Program, objective: &Quadratic, point: &[f64], work: &mut u64) -> Option<Vec<f64>> {
        let own = self.own.clone();
        let alone = |function: &Quadratic| {
            function.substituted(&|column| match own.contains(&column) {
                true => Some(Quadratic::column(column - own.start)),
                false => Some(Quadratic::constant(point[column])),
            })
        };
        let program = Program {
            bounds: space.bounds[own.clone()].to_vec(),
            whole: space.whole.iter().filter(|column| own.contains(column)).map(|column| column - own.start).collect(),
            constraints: space.constraints.iter().map(|constraint| constraint.map(alone)).collect(),
            pairs: Vec::new(),
        };
        let best = maximise(Relaxation::new(&program), &alone(objective), &mut (), BUDGET, work).found()?;
        Some([&point[..own.start], &best, &point[own.end..]].concat())
    }

    /// Whether branch and bound can tell each term of its constraints from 0, and what each choice is worth to it.
    pub fn is_resolved(&self) -> bool {
        let slopes = self.own.clone().map(|column| (column, self.payoff.slope(column)));
        let worth = slopes.map(|(column, slope)| (column, ONE, slope.steepest().max(slope.intercept().abs())));
        is_resolved(&worth.collect()) && self.rows.iter().all(|row| is_resolved(row.constraint.excess()))
    }

    /// Whether it reads a column of another follower's, which lie from `leading` on.
    pub fn reads_others(&self, function: &Quadratic, leading: usize) -> bool {
        function.columns().any(|column| column >= leading && !self.own.contains(&column))
    }

    /// Whether its best replies depend on the leader's strategy alone.
    pub fn is_independent(&self, leading: usize) -> bool {
        let mut functions = self.rows.iter().map(|row| row.constraint.excess()).chain([&self.payoff]);
        !functions.any(|function| self.reads_others(function, leading))
    }

    /// The functions that its bounds keep at or below 0.
    pub fn bounds(&self, all: &[(f64, f64)]) -> impl Iterator<Item = Quadratic> {
        let ends = self.own.clone().flat_map(|column| [(column, -1.0, all[column].0), (column, 1.0, all[column].1)]);
        ends.filter(|(.., end)| end.is_finite()).map(|(column, sign, end)| beyond(column, sign, end))
    }
}

/// How far a column is past a level, upwards for a `sign` of 1.
pub fn beyond(column: usize, sign: f64, level: f64) -> Quadratic {
    [(column, ONE, sign), (ONE, ONE, -sign * level)].into_iter().collect()
}
