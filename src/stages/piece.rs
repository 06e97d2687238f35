//! The later stages' replies near one play of the game, as equations. Replies have kinks and jumps, and these hold on one
//! smooth piece of them.

use super::order::{Order, Player};
use crate::equilibrium::typed::Role;
use crate::formula::program::{self, Function, Scratch, Term};
use crate::formula::{Edge, Formula};
use crate::vector::magnitude;

/// A limit is reached within this share of its terms.
const TIGHT: f64 = 1e-7;
/// What stands for an infinite slope, beside the row's terms.
const STEEP: f64 = 1e8;
/// A choice along an open range goes no further than this many times the game's numbers and the earlier moves.
const FURTHEST: f64 = 1e7;

/// It must be at most 0, or 0 in an equation.
#[derive(Clone)]
pub struct Row {
    pub formula: Formula,
    term: Term,
    pub equality: bool,
}

impl Row {
    pub fn new(formula: Formula, equality: bool) -> Self {
        Self { term: Term::new(formula.clone()), formula, equality }
    }

    /// A move's bound: the upper for a `sign` of 1, and the lower for −1.
    pub fn bound(place: usize, sign: f64, end: f64) -> Self {
        Self::new(Formula::input(place).minus(&Formula::number(end)).times(&Formula::number(sign)), false)
    }

    fn function(&self) -> Function<'_> {
        Function::one(&self.term, 1.0, self.equality)
    }

    pub fn value(&self, point: &[f64]) -> f64 {
        self.term.value(point, &mut Scratch::default())
    }
}

/// A row at a point.
pub struct Expanded {
    /// In every column, for one of its units.
    pub slopes: Vec<f64>,
    pub is_tight: bool,
}

#[derive(Clone)]
pub struct Condition {
    pub unknown: usize,
    pub row: Row,
    /// `None` for the multipliers by which a player foresees the later stages.
    pub role: Option<Role>,
}

#[derive(Clone)]
pub struct Piece {
    /// The moves, and then the multipliers.
    pub point: Vec<f64>,
    pub units: Vec<f64>,
    pub conditions: Vec<Condition>,
    /// Where the piece ends, as far as that is known. A player who jumps to a distant peak gives no warning.
    pub limits: Vec<Row>,
}

impl Piece {
    /// With no stage in it yet.
    pub fn at(order: &Order, moves: &[f64]) -> Self {
        let units = (0..moves.len()).map(|place| order.size(place, moves)).collect();
        Self { point: moves.to_vec(), units, conditions: Vec::new(), limits: Vec::new() }
    }

    pub fn expand(&self, row: &Row, point: &[f64]) -> Expanded {
        let (scratch, mut slopes) = (&mut Scratch::default(), vec![0.0; point.len()]);
        let (value, size) = row.term.linearise(point, &self.units, scratch);
        let steep = STEEP * size.max(1.0);
        for (&column, slope) in row.term.columns.iter().zip(&scratch.slopes).filter(|(_, slope)| !slope.is_nan()) {
            slopes[column] = if slope.is_finite() { slope * self.units[column] } else { steep.copysign(*slope) };
        }
        Expanded { slopes, is_tight: row.equality || value >= -TIGHT * size }
    }

    /// Minimises `cost` over the unknowns and the `free` moves, from `point`, where the equations and `rows` hold.
    pub fn minimise(&self, cost: &Row, free: &[(usize, (f64, f64))], rows: &[&Row], point: &mut [f64]) -> Option<f64> {
        let mut bounds: Vec<(f64, f64)> = point.iter().map(|&given| (given, given)).collect();
        self.conditions.iter().for_each(|condition| bounds[condition.unknown] = (f64::NEG_INFINITY, f64::INFINITY));
        free.iter().for_each(|&(place, ends)| bounds[place] = ends);
        let equations = self.conditions.iter().map(|condition| &condition.row);
        let all = [cost].into_iter().chain(equations).chain(rows.iter().copied());
        program::minimise(&all.map(Row::function).collect::<Vec<_>>(), &bounds, &self.units, point)
    }

    /// Where its equations lead after the other `moves`, whether or not the piece goes that far.
    pub fn follow(&self, moves: &[f64]) -> Option<Vec<f64>> {
        let mut point = self.point.clone();
        point[..moves.len()].copy_from_slice(moves);
        self.conditions.iter().for_each(|condition| point[condition.unknown] = self.point[condition.unknown]);
        self.minimise(&Row::new(Formula::number(0.0), false), &[], &[], &mut point).map(|_| point)
    }
}

/// One player's problem on a piece of the later replies, where it is a smooth program.
pub struct Problem<'a> {
    pub player: &'a Player,
    pub piece: &'a Piece,
    /// The payoff, negated.
    pub cost: Row,
    /// Its constraints, and after those the guards of its branches.
    pub rows: Vec<Row>,
    /// A change in the payoff that matters here.
    pub stake: f64,
}

impl<'a> Problem<'a> {
    /// `charge` is taken from the payoff.
    pub fn new(player: &'a Player, piece: &'a Piece, charge: Option<&Formula>) -> Self {
        let mut guards = Vec::new();
        let mut branch = |formula: &Formula| {
            let (branch, own) = formula.branch_at(&piece.point);
            guards.extend(own.into_iter().map(|guard| Row::new(guard.gap, guard.edge == Edge::Only)));
            branch
        };
        let loss = branch(&player.branched.payoff).negated();
        let cost = Row::new(charge.map(|charge| loss.plus(charge)).unwrap_or(loss), false);
        let constraints = player.branched.constraints.iter();
        let mut rows: Vec<Row> = constraints.map(|(excess, equality)| Row::new(branch(excess), *equality)).collect();
        rows.append(&mut guards);
        let stake = magnitude(&piece.expand(&cost, &piece.point).slopes).max(player.payoff_unit);
        Self { player, piece, cost, rows, stake }
    }

    /// The player's best point on the piece, and whether that is at its edge.
    pub fn maximise(&self, order: &Order) -> Option<(Vec<f64>, bool)> {
        let Self { player, piece, .. } = self;
        let within = |&place: &usize| {
            let ((lower, upper), furthest) = (order.bounds[place], furthest(order, player, place, &piece.point));
            (place, (lower.max(-furthest), upper.min(furthest)))
        };
        let free: Vec<_> = player.continuous.iter().map(within).collect();
        let (rows, mut point) = (Vec::from_iter(self.rows.iter().chain(&piece.limits)), piece.point.clone());
        piece.minimise(&self.cost, &free, &rows, &mut point)?;
        let mut edges = rows[player.written.constraints.len()..].iter();
        let is_at_edge = edges.any(|row| piece.expand(row, &point).is_tight);
        Some((point, is_at_edge))
    }
}

pub fn furthest(order: &Order, player: &Player, place: usize, moves: &[f64]) -> f64 {
    let earlier = magnitude(&moves[..order.places_of(player.stage).start]);
    FURTHEST * order.largest_number.max(order.units[place]).max(earlier)
}
