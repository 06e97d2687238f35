//! Nonlinear programs whose functions are formulas over one list of numbers, of which some are fixed.

use std::rc::Rc;

use super::{Edge, Formula, Workspace};
use crate::numerics::sqp::{Expansion, Smooth, Sqp};

/// A formula that reads a few columns of a point. Like followers share the formula.
#[derive(Clone, PartialEq)]
pub struct Term {
    formula: Rc<Formula>,
    pub columns: Vec<usize>,
}

#[derive(Default)]
pub struct Scratch {
    inputs: Vec<f64>,
    /// After [`Term::linearise`]: one for each of its columns.
    pub slopes: Vec<f64>,
    work: Workspace,
}

impl Term {
    /// Its columns are the formula's inputs.
    pub fn new(formula: Formula) -> Self {
        let (formula, columns) = formula.compacted();
        Self { formula: Rc::new(formula), columns }
    }

    pub fn moved(&self, column_of: impl Fn(usize) -> usize) -> Self {
        Self {
            formula: Rc::clone(&self.formula),
            columns: self.columns.iter().map(|&column| column_of(column)).collect(),
        }
    }

    pub fn value(&self, point: &[f64], scratch: &mut Scratch) -> f64 {
        gather(&mut scratch.inputs, &self.columns, point);
        self.formula.value(&scratch.inputs, &mut scratch.work)
    }

    /// Returns its value, and the size of what that is made of.
    pub fn linearise(&self, point: &[f64], units: &[f64], scratch: &mut Scratch) -> (f64, f64) {
        gather(&mut scratch.inputs, &self.columns, point);
        gather(&mut scratch.work.input_units, &self.columns, units);
        let value = self.formula.linearise(&scratch.inputs, &mut scratch.work);
        scratch.slopes.clear();
        scratch.slopes.resize(self.columns.len(), 0.0);
        self.formula.add_gradient(&scratch.work, 1.0, &mut scratch.slopes);
        (value, scratch.work.size_of_terms())
    }

    pub fn negated(&self) -> Self {
        Self { formula: Rc::new(Formula::clone(&self.formula).negated()), columns: self.columns.clone() }
    }

    /// See [`Formula::branch_at`].
    pub fn branch_at(&self, point: &[f64]) -> (Self, Vec<(Self, Edge)>) {
        let (branch, guards) =
            self.formula.branch_at(&self.columns.iter().map(|&column| point[column]).collect::<Vec<_>>());
        let placed = |formula: Formula| Self::new(formula).moved(|input| self.columns[input]);
        (placed(branch), guards.into_iter().map(|guard| (placed(guard.gap), guard.edge)).collect())
    }

    pub fn degree(&self, varies: impl Fn(usize) -> bool) -> u8 {
        self.formula.degree(&|input| varies(self.columns[input]))
    }
}

fn gather(target: &mut Vec<f64>, columns: &[usize], source: &[f64]) {
    target.clear();
    target.extend(columns.iter().map(|&column| source[column]));
}

/// `sign` times a sum of terms, plus `shift`. As a constraint it is at most 0, or equal to it.
#[derive(Clone, Copy)]
pub struct Function<'a> {
    pub terms: &'a [Term],
    pub sign: f64,
    pub shift: f64,
    pub equality: bool,
}

impl<'a> Function<'a> {
    pub fn of(terms: &'a [Term], sign: f64, equality: bool) -> Self {
        Self { terms, sign, shift: 0.0, equality }
    }

    pub fn one(term: &'a Term, sign: f64, equality: bool) -> Self {
        Self::of(std::slice::from_ref(term), sign, equality)
    }
}

/// Minimises the first function under the rest, from `point`, which it moves. Returns the minimum if it is feasible.
/// A column whose bounds are equal is fixed there.
pub fn minimise(functions: &[Function], bounds: &[(f64, f64)], units: &[f64], point: &mut [f64]) -> Option<f64> {
    let free: Vec<usize> = (0..point.len()).filter(|&column| bounds[column].0 < bounds[column].1).collect();
    let mut places = vec![None; point.len()];
    free.iter().enumerate().for_each(|(place, &column)| places[column] = Some(place));
    point.iter_mut().zip(bounds).for_each(|(entry, &(lower, upper))| *entry = entry.max(lower).min(upper));
    let is_curved =
        |function: &Function| function.terms.iter().any(|term| term.degree(|column| places[column].is_some()) > 1);
    let curved: Vec<bool> = functions.iter().map(is_curved).collect();
    let mut scaled: Vec<f64> = free.iter().map(|&column| point[column] / units[column]).collect();
    let scaled_bounds: Vec<_> =
        free.iter().map(|&column| (bounds[column].0 / units[column], bounds[column].1 / units[column])).collect();
    let equalities: Vec<bool> = functions[1..].iter().map(|function| function.equality).collect();
    let linear = !curved[1..].contains(&true);
    let mut program = Program { functions, curved, free, places, bounds, units, point, scratch: Scratch::default() };
    let least =
        Sqp { functions: &mut program, bounds: &scaled_bounds, equalities: &equalities, linear }.minimise(&mut scaled);
    program.load(&scaled);
    least
}

struct Program<'a> {
    functions: &'a [Function<'a>],
    curved: Vec<bool>,
    /// The columns that vary, and each column's place among those.
    free: Vec<usize>,
    places: Vec<Option<usize>>,
    bounds: &'a [(f64, f64)],
    units: &'a [f64],
    point: &'a mut [f64],
    scratch: Scratch,
}

impl Program<'_> {
    fn load(&mut self, scaled: &[f64]) {
        for (&column, &entry) in self.free.iter().zip(scaled) {
            let ((lower, upper), unit) = (self.bounds[column], self.units[column]);
            self.point[column] = if entry <= lower / unit {
                lower
            } else if entry >= upper / unit {
                upper
            } else {
                entry * unit
            };
        }
    }
}

impl Smooth for Program<'_> {
    fn values(&mut self, scaled: &[f64]) -> Vec<f64> {
        self.load(scaled);
        let value = |function: &Function| {
            function.sign * function.terms.iter().map(|term| term.value(self.point, &mut self.scratch)).sum::<f64>()
                + function.shift
        };
        self.functions.iter().map(value).collect()
    }

    fn expand(&mut self, scaled: &[f64], weights: &[f64]) -> Expansion {
        self.load(scaled);
        let (size, count, scratch) = (scaled.len(), self.functions.len(), &mut self.scratch);
        let mut found = Expansion {
            values: vec![0.0; count],
            sizes: vec![0.0; count],
            gradients: vec![0.0; count * size],
            hessian: vec![0.0; size * size],
        };
        let (mut direction, mut product) = (Vec::new(), Vec::new());
        for (k, Function { terms, sign, shift, .. }) in self.functions.iter().enumerate() {
            found.values[k] = *shift;
            for term in *terms {
                let (value, terms_size) = term.linearise(self.point, self.units, scratch);
                found.values[k] += sign * value;
                found.sizes[k] += terms_size;
                let varying = || {
                    term.columns
                        .iter()
                        .enumerate()
                        .filter_map(|(input, &column)| Some((input, self.places[column]?, self.units[column])))
                };
                for (input, place, unit) in varying() {
                    found.gradients[k * size + place] += sign * unit * scratch.slopes[input];
                    if self.curved[k] && weights[k] != 0.0 {
                        direction.clear();
                        direction.extend(
                            (0..=input).map(|other| if other == input { sign * weights[k] * unit } else { 0.0 }),
                        );
                        product.clear();
                        product.resize(term.columns.len(), 0.0);
                        term.formula.add_hessian_product(&mut scratch.work, &direction, &mut product);
                        varying()
                            .for_each(|(other, row, unit)| found.hessian[place * size + row] += unit * product[other]);
                    }
                }
            }
        }
        found
    }
}
