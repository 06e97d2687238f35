//! Polynomials of degree two at most, over numbered columns.

use nalgebra::DMatrix;

use super::factors::is_semidefinite;
use super::interval::Interval;

/// Stands for a column that is always 1.
pub const ONE: usize = usize::MAX;
/// Terms that add up to less than this share of their sizes cancel.
const CANCELLED: f64 = 1e-13;

/// Two columns, in rising order, and the coefficient of their product.
pub type Term = (usize, usize, f64);

/// Its terms are in order, and none is zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Quadratic(Vec<Term>);

impl FromIterator<Term> for Quadratic {
    fn from_iter<I: IntoIterator<Item = Term>>(terms: I) -> Self {
        Self::collected(terms.into_iter().collect())
    }
}

impl Quadratic {
    fn collected(mut terms: Vec<Term>) -> Self {
        terms.iter_mut().for_each(|term| (term.0, term.1) = (term.0.min(term.1), term.0.max(term.1)));
        terms.sort_by_key(|&(first, second, _)| (first, second));
        let added = |alike: &[Term]| {
            let (sum, size) = alike.iter().fold((0.0, 0.0), |(sum, size), term| (sum + term.2, size + term.2.abs()));
            (sum.abs() > CANCELLED * size || !sum.is_finite()).then_some((alike[0].0, alike[0].1, sum))
        };
        Self(terms.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)).filter_map(added).collect())
    }

    pub fn constant(value: f64) -> Self {
        Self::column(ONE).scaled(value)
    }

    pub fn column(column: usize) -> Self {
        Self(vec![(column, ONE, 1.0)])
    }

    pub fn terms(&self) -> &[Term] {
        &self.0
    }

    /// The terms of degree one.
    pub fn linear(&self) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.0.iter().filter(|term| term.0 != ONE && term.1 == ONE).map(|term| (term.0, term.2))
    }

    /// The terms of degree two.
    pub fn products(&self) -> impl Iterator<Item = Term> + Clone {
        self.0.iter().copied().filter(|term| term.1 != ONE)
    }

    pub fn intercept(&self) -> f64 {
        self.0.last().filter(|term| term.0 == ONE).map_or(0.0, |term| term.2)
    }

    /// Those that it reads, with repeats.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.0.iter().flat_map(|term| [term.0, term.1]).filter(|&column| column != ONE)
    }

    pub fn is_constant(&self) -> bool {
        self.columns().next().is_none()
    }

    pub fn is_affine(&self) -> bool {
        self.products().next().is_none()
    }

    pub fn is_finite(&self) -> bool {
        self.0.iter().all(|term| term.2.is_finite())
    }

    /// The size of its largest coefficient, the intercept aside.
    pub fn steepest(&self) -> f64 {
        self.0.iter().filter(|term| term.0 != ONE).fold(0.0, |most, term| term.2.abs().max(most))
    }

    /// The same of its least, which is infinite for a constant.
    pub fn shallowest(&self) -> f64 {
        self.0.iter().filter(|term| term.0 != ONE).fold(f64::INFINITY, |least, term| term.2.abs().min(least))
    }

    /// Its steepest coefficient, or 1 for a constant.
    pub fn unit(&self) -> f64 {
        Some(self.steepest()).filter(|size| *size > 0.0).unwrap_or(1.0)
    }

    /// Its rate of change along a direction, as a function of the point.
    pub fn along(&self, direction: &[f64]) -> Self {
        let orders = self.0.iter().flat_map(|&(first, second, own)| [(first, second, own), (second, first, own)]);
        orders.filter_map(|(moved, other, own)| Some((other, ONE, own * direction.get(moved)?))).collect()
    }

    pub fn scaled(mut self, factor: f64) -> Self {
        self.0.iter_mut().for_each(|term| term.2 *= factor);
        self.0.retain(|term| term.2 != 0.0);
        self
    }

    pub fn negated(&self) -> Self {
        self.clone().scaled(-1.0)
    }

    /// With `weight` times `other` added.
    pub fn plus(&self, weight: f64, other: &Self) -> Self {
        let mut terms = Vec::with_capacity(self.0.len() + other.0.len());
        terms.extend_from_slice(&self.0);
        terms.extend(other.0.iter().map(|&(first, second, own)| (first, second, weight * own)));
        Self::collected(terms)
    }

    /// Requires both to be affine.
    pub fn times(&self, other: &Self) -> Self {
        self.0.iter().flat_map(|a| other.0.iter().map(move |b| (a.0, b.0, a.2 * b.2))).collect()
    }

    /// The terms whose two columns pass a test.
    pub fn keeping(&self, test: impl Fn(usize, usize) -> bool) -> Self {
        Self(self.0.iter().copied().filter(|term| test(term.0, term.1)).collect())
    }

    /// The partial derivative in one column.
    pub fn slope(&self, column: usize) -> Self {
        let orders = self.0.iter().flat_map(|&(first, second, own)| [(first, second, own), (second, first, own)]);
        orders.filter(|term| term.0 == column).map(|(_, other, own)| (other, ONE, own)).collect()
    }

    /// With each column replaced by its affine function, where it has one.
    pub fn substituted(&self, replacement: &dyn Fn(usize) -> Option<Self>) -> Self {
        let replaced = |column: usize| (column != ONE).then(|| replacement(column)).flatten();
        let mut terms = Vec::with_capacity(self.0.len());
        for &(first, second, own) in &self.0 {
            let ((a, b), kept) = ((replaced(first), replaced(second)), ([(first, ONE, 1.0)], [(second, ONE, 1.0)]));
            for a in a.as_ref().map_or(&kept.0[..], Self::terms) {
                terms.extend(b.as_ref().map_or(&kept.1[..], Self::terms).iter().map(|b| (a.0, b.0, own * a.2 * b.2)));
            }
        }
        Self::collected(terms)
    }

    pub fn value(&self, point: &[f64]) -> f64 {
        self.0.iter().map(|term| term_at(term, point)).sum()
    }

    /// The size of its terms at a point, where each column counts as at least 1.
    pub fn size(&self, point: &[f64]) -> f64 {
        self.0.iter().fold(self.steepest(), |most, term| term_at(term, point).abs().max(most))
    }

    pub fn add_gradient(&self, point: &[f64], gradient: &mut [f64]) {
        for &(first, second, own) in self.0.iter().filter(|term| term.0 != ONE) {
            if second == ONE {
                gradient[first] += own;
            } else {
                gradient[first] += own * point[second];
                gradient[second] += own * point[first];
            }
        }
    }

    /// Holds every value that it takes in a box.
    pub fn range(&self, bounds: &[(f64, f64)]) -> Interval {
        let factor = |column: usize| bounds.get(column).map_or(1.0.into(), |&(low, high)| Interval::new(low, high));
        self.0.iter().fold(0.0.into(), |sum, term| sum + factor(term.0) * factor(term.1) * term.2.into())
    }

    pub fn is_concave(&self) -> bool {
        self.is_affine() || is_semidefinite(self.bending())
    }

    /// Whether it is concave once some columns are fixed.
    pub fn is_concave_but_for(&self, fixed: &[usize]) -> bool {
        self.keeping(|first, second| !fixed.contains(&first) && !fixed.contains(&second)).is_concave()
    }

    /// The columns of its products, in rising order.
    pub fn curved_columns(&self) -> Vec<usize> {
        let mut is_curved = vec![false; self.products().map(|term| term.1 + 1).max().unwrap_or(0)];
        self.products().for_each(|(first, second, _)| (is_curved[first], is_curved[second]) = (true, true));
        (0..is_curved.len()).filter(|&column| is_curved[column]).collect()
    }

    /// Minus its Hessian, among those.
    pub fn bending(&self) -> DMatrix<f64> {
        let columns = self.curved_columns();
        let mut matrix = DMatrix::zeros(columns.len(), columns.len());
        for (first, second, own) in self.products() {
            let [r, c] = [first, second].map(|column| columns.partition_point(|&other| other < column));
            matrix[(r, c)] -= own;
            matrix[(c, r)] -= own;
        }
        matrix
    }
}

fn term_at(&(first, second, own): &Term, point: &[f64]) -> f64 {
    own * point.get(first).unwrap_or(&1.0) * point.get(second).unwrap_or(&1.0)
}

#[cfg(test)]
pub mod tests {
    use super::*;

    /// The coefficient of each column in turn, and then the intercept.
    pub fn affine(entries: &[f64]) -> Quadratic {
        let column = |k: usize| if k + 1 == entries.len() { ONE } else { k };
        entries.iter().enumerate().map(|(k, &own)| (column(k), ONE, own)).collect()
    }

    #[test]
    fn the_algebra_agrees_with_the_values() {
        let (a, b, point) = (affine(&[2.0, -1.0, 3.0]), affine(&[1.0, 4.0, -2.0]), [0.5, -2.0]);
        let product = a.times(&b);
        assert_eq!(product.value(&point), a.value(&point) * b.value(&point));
        assert_eq!(product.slope(0), b.clone().scaled(2.0).plus(1.0, &a));
        let moved = product.substituted(&|column| (column == 1).then(|| a.clone()));
        assert_eq!(moved.value(&point), product.value(&[point[0], a.value(&point)]));
        assert!(product.range(&[(0.0, 1.0), (-3.0, 0.0)]).contains(product.value(&point)));
    }

    #[test]
    fn terms_that_cancel_but_for_rounding_vanish() {
        let sum = affine(&[0.1, 1e-20]).plus(1.0, &affine(&[0.2, 0.0])).plus(-1.0, &affine(&[0.3, 0.0]));
        assert_eq!(sum, Quadratic::constant(1e-20));
    }

    #[test]
    fn concavity_does_not_depend_on_units() {
        for unit in [1e-9, 1.0, 1e9] {
            let (sum, first) = (affine(&[unit, 1.0, 0.0]), Quadratic::column(0));
            assert!(sum.times(&sum).negated().is_concave());
            assert!(!sum.times(&sum).negated().plus(1e-3 * unit * unit, &first.times(&first)).is_concave());
            assert!(!sum.times(&first).negated().is_concave());
        }
    }

    #[test]
    fn the_rate_along_a_direction_is_the_gradient_times_that() {
        // (x + 2y − 1) (3x − 4) has the gradient (6x + 6y − 7, 6x − 8).
        let function = affine(&[1.0, 2.0, -1.0]).times(&affine(&[3.0, 0.0, -4.0]));
        assert_eq!(function.along(&[1.0, 2.0]), affine(&[18.0, 6.0, -23.0]));
    }
}
