//! Products of a row-major payoff table with the followers' mixes. Each costs one pass over the table.

use crate::vector::{add_dots, add_rows, add_scaled};

/// Buffers for taking expectations, kept between calls.
#[derive(Default)]
pub struct Contraction {
    /// What is left of the table. Empty before the first pass.
    current: Vec<f64>,
    next: Vec<f64>,
    weights: Vec<f64>,
}

impl Contraction {
    /// The table's expectation over every follower but `first` and `last` (which may be the same),
    /// as a row-major table over those that are kept.
    pub fn keep<'a>(&'a mut self, table: &'a [f64], mixes: &[&[f64]], first: usize, last: usize) -> &'a [f64] {
        let size = |mixes: &[&[f64]]| mixes.iter().map(|mix| mix.len()).product();
        // The first pass is over the whole table, so it is one with long contiguous rows: a leading axis, or all trailing ones.
        self.current.clear();
        (0..first).for_each(|axis| self.sum_over(table, mixes[axis], size(&mixes[axis + 1..])));
        if last + 1 < mixes.len() {
            outer_product(&mixes[last + 1..], &mut self.weights);
            let source = if self.current.is_empty() { table } else { &self.current };
            self.next.clear();
            self.next.resize(source.len() / self.weights.len(), 0.0);
            add_dots(&mut self.next, source, &self.weights);
            std::mem::swap(&mut self.current, &mut self.next);
        }
        (first + 1..last).for_each(|axis| self.sum_over(table, mixes[axis], size(&mixes[axis + 1..=last])));
        if self.current.is_empty() { table } else { &self.current }
    }

    /// Takes the expectation over one axis, whose entries lie `stride` apart.
    fn sum_over(&mut self, table: &[f64], mix: &[f64], stride: usize) {
        let source = if self.current.is_empty() { table } else { &self.current };
        self.next.clear();
        self.next.resize(source.len() / mix.len(), 0.0);
        for (sums, block) in self.next.chunks_exact_mut(stride).zip(source.chunks_exact(stride * mix.len())) {
            add_rows(sums, mix, block);
        }
        std::mem::swap(&mut self.current, &mut self.next);
    }
}

/// Writes the row-major product of the vectors: for mixes, each cell's chance.
pub fn outer_product(vectors: &[&[f64]], product: &mut Vec<f64>) {
    product.clear();
    product.resize(vectors.iter().map(|vector| vector.len()).product(), 0.0);
    product[0] = 1.0;
    let mut filled = 1;
    for vector in vectors.iter().rev() {
        let (done, rest) = product.split_at_mut(filled);
        for (block, &factor) in rest.chunks_exact_mut(filled).zip(&vector[1..]) {
            block.iter_mut().zip(&*done).for_each(|(entry, known)| *entry = factor * known);
        }
        done.iter_mut().for_each(|entry| *entry *= vector[0]);
        filled *= vector.len();
    }
}

/// Adds `weight` times the product of the vectors to a table.
pub fn add_outer_product(table: &mut [f64], weight: f64, vectors: &[&[f64]], scratch: &mut Vec<f64>) {
    outer_product(&vectors[1..], scratch);
    for (block, &factor) in table.chunks_exact_mut(scratch.len()).zip(vectors[0]) {
        add_scaled(block, weight * factor, scratch);
    }
}
