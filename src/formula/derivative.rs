//! Automatic differentiation: forward along a line, reverse for a gradient, and forward over
//! reverse for a product with the Hessian. Each costs a few passes over the formula.

use std::ops::Range;

use super::Formula;
use super::operation::{Op, Partials, times};
use crate::numerics::line_search::Jet;

/// Stands for a kink's infinite curvature, so that an optimum that sits on a kink moves with it.
const KINK_CURVATURE: f64 = 1e8;
/// An argument of `abs`, or the gap between those of `min` or `max`, counts as zero below this share of its terms.
const KINK_WIDTH: f64 = 1e-9;
/// The same for the sides of a comparison, which a search gets much nearer to.
const JUMP_WIDTH: f64 = 1e-12;

/// Buffers that are kept between evaluations.
#[derive(Clone, Debug, Default)]
pub struct Workspace {
    pub(super) values: Vec<f64>,
    jets: Vec<Jet>,
    partials: Vec<Partials>,
    adjoints: Vec<f64>,
    tangents: Vec<f64>,
    adjoint_tangents: Vec<f64>,
    /// The nodes that are at a kink or a jump.
    kinks: Vec<usize>,
    /// For each node, the size of the terms that it is made of, to which its rounding error is in proportion.
    sizes: Vec<f64>,
    /// Each input counts as at least this large. Missing entries are zero.
    pub(crate) input_units: Vec<f64>,
}

impl Workspace {
    /// After [`Formula::linearise`]: the size of the terms that the result is made of.
    pub(crate) fn size_of_terms(&self) -> f64 {
        self.sizes.last().copied().unwrap_or(0.0)
    }
}

impl Formula {
    /// The jet at `inputs` along `direction`, whose missing entries are zero.
    pub fn jet(&self, inputs: &[f64], direction: &[f64], work: &mut Workspace) -> Jet {
        let jets = &mut work.jets;
        jets.resize(self.nodes.len().max(jets.len()), Jet::default());
        for (k, node) in self.nodes.iter().enumerate() {
            jets[k] = match node.op {
                Op::Input(input) => Jet { value: inputs[input], slope: entry(direction, input), curvature: 0.0 },
                Op::Number(value) => Jet { value, ..Jet::default() },
                op => {
                    let (a, b) = (jets[node.a], jets[node.b]);
                    let value = op.value(a.value, b.value);
                    let by = op.partials(a.value, b.value, value);
                    let (change_a, change_b) = by.change(a.slope, b.slope);
                    let curvature =
                        by.chain(a.curvature, b.curvature) + times(change_a, a.slope) + times(change_b, b.slope);
                    Jet { value, slope: by.chain(a.slope, b.slope), curvature }
                }
            };
        }
        jets[self.nodes.len() - 1]
    }

    /// Returns the value at `inputs`, and readies `work` for the derivatives there.
    pub fn linearise(&self, inputs: &[f64], work: &mut Workspace) -> f64 {
        let value = self.value(inputs, work);
        work.partials.clear();
        work.kinks.clear();
        reset(&mut work.sizes, self.nodes.len());
        for (k, node) in self.nodes.iter().enumerate() {
            let (a, b) = (work.values[node.a], work.values[node.b]);
            let mut by = node.op.partials(a, b, work.values[k]);
            let (size_a, size_b) = (work.sizes[node.a], work.sizes[node.b]);
            let inherited = match node.op {
                Op::Input(input) => entry(&work.input_units, input),
                _ => (by.a * size_a).abs().max((by.b * size_b).abs()),
            };
            work.sizes[k] = work.values[k].abs().max(if inherited.is_finite() { inherited } else { 0.0 });
            if let Some((gap, convexity)) = node.op.kink(a, b)
                && gap <= KINK_WIDTH * size_a.max(size_b)
            {
                work.kinks.push(k);
                by.aa = convexity * KINK_CURVATURE
                    / Some(size_a.max(size_b)).filter(|size| size.is_normal()).unwrap_or(1.0);
                if node.op != Op::Abs {
                    (by.ab, by.bb) = (-by.aa, by.aa);
                }
            }
            if node.op.is_comparison() && (a - b).abs() <= JUMP_WIDTH * size_a.max(size_b) {
                work.kinks.push(k);
            }
            work.partials.push(by);
        }
        reset(&mut work.adjoints, self.nodes.len());
        work.adjoints[self.nodes.len() - 1] = 1.0;
        self.sweep_back(&work.partials, &mut work.adjoints);
        value
    }

    /// After [`Self::linearise`]: adds `weight` times the gradient to as many entries as `sums` has.
    pub fn add_gradient(&self, work: &Workspace, weight: f64, sums: &mut [f64]) {
        self.gather(&work.adjoints, weight, sums);
    }

    /// After [`Self::linearise`]: adds the Hessian times `direction` to as many entries as `sums` has.
    pub fn add_hessian_product(&self, work: &mut Workspace, direction: &[f64], sums: &mut [f64]) {
        reset(&mut work.tangents, self.nodes.len());
        reset(&mut work.adjoint_tangents, self.nodes.len());
        for (k, (node, by)) in self.nodes.iter().zip(&work.partials).enumerate() {
            let (a, b) = (work.tangents[node.a], work.tangents[node.b]);
            match node.op {
                Op::Input(input) => work.tangents[k] = entry(direction, input),
                _ if a == 0.0 && b == 0.0 => {}
                _ => {
                    work.tangents[k] = by.chain(a, b);
                    let (change_a, change_b) = by.change(a, b);
                    work.adjoint_tangents[node.a] += times(work.adjoints[k], change_a);
                    work.adjoint_tangents[node.b] += times(work.adjoints[k], change_b);
                }
            }
        }
        self.sweep_back(&work.partials, &mut work.adjoint_tangents);
        self.gather(&work.adjoint_tangents, 1.0, sums);
    }

    /// After [`Self::linearise`]: some entries of one column of the Hessian.
    pub(crate) fn hessian_column(&self, work: &mut Workspace, column: usize, rows: Range<usize>) -> Vec<f64> {
        let (unit, mut sums) = (Vec::from_iter((0..=column).map(|k| f64::from(k == column))), vec![0.0; rows.end]);
        self.add_hessian_product(work, &unit, &mut sums);
        sums.split_off(rows.start)
    }

    /// After [`Self::linearise`]: the largest finite term in each of the first `len` entries of the gradient,
    /// which sets the size of its rounding error.
    pub(crate) fn largest_terms(&self, work: &Workspace, len: usize) -> Vec<f64> {
        let mut largest = vec![0.0_f64; len];
        for (node, term) in self.nodes.iter().zip(&work.adjoints).filter(|(_, term)| term.is_finite()) {
            if let Op::Input(input) = node.op
                && input < len
            {
                largest[input] = largest[input].max(term.abs());
            }
        }
        largest
    }

    /// After [`Self::linearise`]: for each kink or jump at this point, its normal in the first `len` inputs.
    pub(crate) fn kink_normals(&self, work: &Workspace, len: usize) -> Vec<Vec<f64>> {
        let normal = |&k: &usize| {
            let (node, mut adjoints, mut normal) = (self.nodes[k], vec![0.0; self.nodes.len()], vec![0.0; len]);
            adjoints[node.b] = -1.0;
            adjoints[node.a] = 1.0;
            self.sweep_back(&work.partials, &mut adjoints);
            self.gather(&adjoints, 1.0, &mut normal);
            normal
        };
        work.kinks.iter().map(normal).collect()
    }

    fn sweep_back(&self, partials: &[Partials], adjoints: &mut [f64]) {
        for (k, (node, by)) in self.nodes.iter().zip(partials).enumerate().rev() {
            let adjoint = adjoints[k];
            if adjoint != 0.0 {
                adjoints[node.a] += times(adjoint, by.a);
                adjoints[node.b] += times(adjoint, by.b);
            }
        }
    }

    fn gather(&self, adjoints: &[f64], weight: f64, sums: &mut [f64]) {
        for (node, &adjoint) in self.nodes.iter().zip(adjoints) {
            if let Op::Input(input) = node.op
                && let Some(sum) = sums.get_mut(input)
            {
                *sum += times(weight, adjoint);
            }
        }
    }
}

impl Partials {
    /// How the result changes as the operands change by `a` and `b`.
    #[inline(always)]
    fn chain(&self, a: f64, b: f64) -> f64 {
        times(self.a, a) + times(self.b, b)
    }

    /// How the two first derivatives change as the operands change by `a` and `b`.
    #[inline(always)]
    fn change(&self, a: f64, b: f64) -> (f64, f64) {
        (times(self.aa, a) + times(self.ab, b), times(self.ab, a) + times(self.bb, b))
    }
}

fn entry(direction: &[f64], input: usize) -> f64 {
    direction.get(input).copied().unwrap_or(0.0)
}

fn reset(buffer: &mut Vec<f64>, len: usize) {
    buffer.clear();
    buffer.resize(len, 0.0);
}
