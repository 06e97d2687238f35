//! One node's linear relaxation. It forgets which side of a pair is 0 and that numbers are whole, and gives each product
//! a column of its own, which planes hold near the true value.
//! Reference: McCormick, "Computability of global solutions to factorable nonconvex programs", 1976.

use std::rc::Rc;

use num_integer::Integer;

use super::program::{Constraint, Program};
use crate::numerics::polynomial::{ONE, Quadratic};
use crate::numerics::simplex::{FEASIBILITY, Solved, Tableau};

/// A pair or a curved constraint holds if it is off by less than this share of its terms.
pub const TOLERANCE: f64 = 10.0 * FEASIBILITY;
/// A strict constraint is kept by this share of its terms.
pub const MARGIN: f64 = 100.0 * TOLERANCE;
/// Beside a term that is this many times as large, a term would be lost in the tolerance.
const WIDEST_RATIO: f64 = 1e6;
/// A bound this far out would magnify rounding, so it is moved in to where the rows let its column go.
const LOOSE_BOUND: f64 = 1e4;

/// Whether the tolerance hides none of a function's terms.
pub fn is_resolved(function: &Quadratic) -> bool {
    function.steepest() <= WIDEST_RATIO * function.shallowest()
}

/// `sign` × (a variable − `level`) is at most 0.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    pub variable: usize,
    pub sign: f64,
    pub level: f64,
}

impl Limit {
    pub fn reversed(self) -> Self {
        Self { sign: -self.sign, ..self }
    }

    /// How far it is broken, beside its level.
    pub fn excess(self, values: &[f64]) -> f64 {
        self.sign * (values[self.variable] - self.level) / self.level.abs().max(1.0)
    }
}

/// Two columns, and the one that stands for their product.
#[derive(Clone, Copy)]
pub struct Product {
    pub factors: [usize; 2],
    column: usize,
}

#[derive(Clone)]
pub struct Relaxation {
    pub tableau: Tableau,
    pub whole: Rc<[usize]>,
    /// For each pair: the two limits of which one must be imposed.
    pub choices: Rc<[[Limit; 2]]>,
    /// The column that is fixed at [`MARGIN`]. The program's own come before it.
    pub margin: usize,
    /// Whether any row holds that column.
    pub keeps_a_margin: bool,
    pub products: Vec<Product>,
    /// The functions that are at most 0, but are relaxed.
    pub curved: Vec<Rc<Quadratic>>,
    /// The rows that can be derived again, and so are dropped once they are slack.
    planes: Vec<usize>,
    /// Whether two bounds contradict each other.
    is_empty: bool,
}

impl Relaxation {
    pub fn new(program: &Program) -> Self {
        let mut tableau = Tableau::new(&program.bounds);
        let mut this = Self {
            margin: tableau.add_column((MARGIN, MARGIN)),
            tableau,
            whole: program.whole.as_slice().into(),
            choices: Rc::new([]),
            keeps_a_margin: false,
            products: Vec::new(),
            curved: Vec::new(),
            planes: Vec::new(),
            is_empty: false,
        };
        program.constraints.iter().for_each(|constraint| this.constrain(constraint));
        let choices = program.pairs.iter().map(|pair| pair.each_ref().map(|side| this.keep_below(side).reversed()));
        this.choices = choices.collect();
        for (column, &(lower, upper)) in program.bounds.iter().enumerate() {
            let loose =
                [(-1.0, -lower), (1.0, upper)].into_iter().filter(|end| (LOOSE_BOUND..f64::INFINITY).contains(&end.1));
            loose.for_each(|(sign, _)| this.tighten(column, sign));
        }
        this
    }

    pub fn constrain(&mut self, constraint: &Constraint) {
        match constraint {
            Constraint::AtMost(excess) => _ = self.keep_below(&self.rounded(excess, false)),
            Constraint::Equal(excess) if excess.is_affine() => {
                self.is_empty |= self.rounded(excess, false).intercept() - excess.intercept() > MARGIN;
                let limit = self.keep_below(excess);
                self.impose(limit.reversed());
            }
            Constraint::Equal(_) => constraint.sides().for_each(|side| _ = self.keep_below(&side)),
            Constraint::Below(excess) if self.takes_whole_steps(excess) => {
                _ = self.keep_below(&self.rounded(excess, true));
            }
            Constraint::Below(excess) => {
                self.keeps_a_margin = true;
                let size = excess.size(&self.tableau.values);
                self.keep_below(&excess.plus(size, &Quadratic::column(self.margin)));
            }
        }
    }

    /// Whether a function changes only by whole numbers.
    pub fn takes_whole_steps(&self, function: &Quadratic) -> bool {
        function.columns().all(|column| self.whole.contains(&column))
            && function.terms().iter().all(|term| term.0 == ONE || term.2.fract() == 0.0)
    }

    /// A function that takes whole steps, raised as far as it can be and still be at most 0 at the same points, or at those
    /// where it was `strictly` below. Any other stays as it is.
    fn rounded(&self, excess: &Quadratic, strictly: bool) -> Quadratic {
        let (intercept, terms) = (excess.intercept(), excess.terms().iter().filter(|term| term.0 != ONE));
        if !self.takes_whole_steps(excess) {
            return excess.clone();
        }
        let is_exact = excess.steepest() < 1.0 / f64::EPSILON;
        let step = if is_exact { terms.fold(0, |step, term| (term.2 as i64).gcd(&step)).max(1) as f64 } else { 1.0 };
        let slack = MARGIN.max(TOLERANCE * intercept.abs()).min(0.5);
        let steps =
            if strictly { ((intercept + MARGIN) / step).floor() + 1.0 } else { ((intercept - slack) / step).ceil() };
        excess.plus(steps * step - intercept, &Quadratic::column(ONE))
    }

    /// Keeps a function at or below 0, and returns the limit that does so.
    fn keep_below(&mut self, excess: &Quadratic) -> Limit {
        let lifted = self.lifted(excess, false);
        self.curved.extend((!excess.is_affine()).then(|| Rc::new(excess.clone())));
        let limit = match lifted.linear().collect::<Vec<_>>()[..] {
            [(variable, weight)] => Limit { variable, sign: weight.signum(), level: -lifted.intercept() / weight },
            _ => self.add_row(&lifted),
        };
        self.impose(limit);
        limit
    }

    /// A "big M" on a whole number does not set the row's unit, or the tolerance would grow with it.
    fn add_row(&mut self, affine: &Quadratic) -> Limit {
        let continuous = affine.keeping(|column, _| !self.whole.contains(&column)).steepest();
        let is_unit = |size: &f64| *size > affine.steepest() / WIDEST_RATIO;
        let size = [continuous, affine.steepest()].into_iter().find(is_unit).unwrap_or(1.0);
        let variable = self.tableau.add_row(affine.linear().map(|(column, own)| (column, own / size)).collect());
        Limit { variable, sign: 1.0, level: -affine.intercept() / size }
    }

    /// Keeps a function at or below 0, for as long as that binds.
    pub fn add_plane(&mut self, excess: &Quadratic) {
        let lifted = self.lifted(excess, false);
        let limit = self.add_row(&lifted);
        self.impose(limit);
        self.planes.push(limit.variable);
    }

    pub fn drop_slack_planes(&mut self) {
        self.planes.retain(|&plane| !self.tableau.remove_if_slack(plane));
    }

    pub fn impose(&mut self, Limit { variable, sign, mut level }: Limit) {
        if self.whole.contains(&variable) {
            level = sign * (sign * level + TOLERANCE * level.abs().max(1.0)).floor();
        }
        self.is_empty |= self.rules_out(Limit { variable, sign, level });
        let (lower, upper) = &mut self.tableau.bounds[variable];
        *if sign > 0.0 { &mut *upper } else { &mut *lower } = level.max(*lower).min(*upper);
    }

    pub fn fix(&mut self, variable: usize, level: f64) {
        [1.0, -1.0].into_iter().for_each(|sign| self.impose(Limit { variable, sign, level }));
    }

    /// Whether the bounds alone contradict a limit.
    fn rules_out(&self, Limit { variable, sign, level }: Limit) -> bool {
        let (lower, upper) = self.tableau.bounds[variable];
        (if sign > 0.0 { lower - level } else { level - upper }) > FEASIBILITY * level.abs().max(1.0)
    }

    /// Whether the bounds leave both sides of a pair open.
    pub fn is_undecided(&self, choice: &[Limit; 2]) -> bool {
        choice.iter().all(|&Limit { variable, sign, level }| {
            let (lower, upper) = self.tableau.bounds[variable];
            if sign > 0.0 { upper > level } else { lower < level }
        })
    }

    /// Imposes the side of each pair whose other side the bounds rule out.
    pub fn propagate(&mut self) {
        for &[first, second] in Rc::clone(&self.choices).iter() {
            for (gone, left) in [(first, second), (second, first)] {
                if self.rules_out(gone) {
                    self.impose(left);
                }
            }
        }
    }

    /// The same function with a column for each product. An `objective` keeps its concave squares.
    pub fn lifted(&mut self, function: &Quadratic, objective: bool) -> Quadratic {
        let term = |&(first, second, own): &(usize, usize, f64)| match self.fixed_factor([first, second]) {
            _ if second == ONE => (first, second, own),
            Some((other, level)) => (other, ONE, own * level),
            None if objective && first == second && own < 0.0 => (first, second, own),
            None => (self.product([first, second]), ONE, own),
        };
        function.terms().iter().map(term).collect()
    }

    /// If one factor is fixed: the other, and the fixed one's value.
    fn fixed_factor(&self, [first, second]: [usize; 2]) -> Option<(usize, f64)> {
        let orders = [(first, second), (second, first)];
        let (fixed, other) = orders.into_iter().find(|&(fixed, _)| fixed != ONE && self.tableau.is_fixed(fixed))?;
        Some((other, self.tableau.bounds[fixed].0))
    }

    fn product(&mut self, factors: [usize; 2]) -> usize {
        self.products.iter().find(|known| known.factors == factors).map(|known| known.column).unwrap_or_else(|| {
            let column = self.tableau.add_column((f64::NEG_INFINITY, f64::INFINITY));
            self.products.push(Product { factors, column });
            column
        })
    }

    /// How far each product of a function is above its column, at some values, times its coefficient.
    pub fn errors(&self, function: &Quadratic, values: &[f64]) -> impl Iterator<Item = ([usize; 2], f64)> {
        function.products().filter_map(|(first, second, own)| {
            let known = self.products.iter().find(|known| known.factors == [first, second])?;
            let error = own * (values[first] * values[second] - values[known.column]);
            self.fixed_factor(known.factors).is_none().then_some((known.factors, error))
        })
    }

    /// Gives each product the bounds that its factors' imply.
    pub fn bound_products(&mut self) {
        for Product { factors: [first, second], column } in self.products.clone() {
            let range = Quadratic::column(first).times(&Quadratic::column(second)).range(&self.tableau.bounds);
            let least = if first == second { range.low.max(0.0) } else { range.low };
            for (sign, level) in [(1.0, range.high), (-1.0, least)].into_iter().filter(|(_, end)| end.is_finite()) {
                self.impose(Limit { variable: column, sign, level });
            }
        }
    }

    /// Moves a column's bound on one side in to where the rows let it go.
    pub fn tighten(&mut self, variable: usize, sign: f64) {
        if let Solved::Optimum { ceiling, .. } = self.maximise(&Quadratic::column(variable).scaled(sign)) {
            self.impose(Limit { variable, sign, level: sign * ceiling });
        }
    }

    /// Adds McCormick's planes, and the tangents of squares, that some values break. Returns whether there were any.
    pub fn separate_products(&mut self, values: &[f64]) -> bool {
        let before = self.planes.len();
        for Product { factors: [first, second], column } in self.products.clone() {
            let (a, b) = (self.tableau.bounds[first], self.tableau.bounds[second]);
            // Each says that sign × (first − p) × (second − q) is at least 0.
            let mut corners = vec![(a.0, b.0, 1.0), (a.1, b.1, 1.0), (a.0, b.1, -1.0), (a.1, b.0, -1.0)];
            if first == second {
                corners = vec![(values[first], values[first], 1.0), corners[2]];
            } else if let Some((other, level)) = self.fixed_factor([first, second]) {
                let (p, q) = if other == first { (0.0, level) } else { (level, 0.0) };
                corners = vec![(p, q, 1.0), (p, q, -1.0)];
            }
            for (p, q, sign) in corners.into_iter().filter(|(p, q, _)| p.is_finite() && q.is_finite()) {
                let terms = [(column, -1.0), (first, q), (second, p), (ONE, -p * q)];
                let plane: Quadratic = terms.into_iter().map(|(column, own)| (column, ONE, sign * own)).collect();
                if plane.value(values) > 0.5 * TOLERANCE * plane.size(values) {
                    self.add_plane(&plane);
                }
            }
        }
        self.planes.len() > before
    }

    /// The ceiling holds with no margin too, since the optimum is concave in it.
    pub fn maximise(&mut self, objective: &Quadratic) -> Solved {
        match if self.is_empty { Solved::Empty } else { self.tableau.maximise(objective) } {
            Solved::Optimum { ceiling, prices } => {
                Solved::Optimum { ceiling: ceiling + MARGIN * (-prices[self.margin]).max(0.0), prices }
            }
            other => other,
        }
    }
}
