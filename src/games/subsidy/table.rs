//! Products of a row-major payoff table with the followers' mixes. Each costs one pass over the table.

use crate::vector::{add_scaled, dot};

/// Buffers for taking expectations, kept between calls.
#[derive(Default)]
pub struct Contraction {
    current: Vec<f64>,
    next: Vec<f64>,
    weights: Vec<f64>,
}

impl Contraction {
    /// The table's expectation over every follower but `first` and `last` (which may be the same),
    /// as a row-major table over those that are kept.
    pub fn keep<'a>(&'a mut self, table: &'a [f64], mixes: &[&[f64]], first: usize, last: usize) -> &'a [f64] {
        let mut untouched = true;
        // The trailing axes are contiguous, so they go in one sweep of long dot products.
        if last + 1 < mixes.len() {
            outer_product(&mixes[last + 1..], &mut self.weights);
            self.current.clear();
            self.current.extend(table.chunks_exact(self.weights.len()).map(|row| dot(row, &self.weights)));
            untouched = false;
        }
        for axis in (0..last).filter(|&axis| axis != first) {
            let source = if untouched { table } else { &self.current };
            let inner: usize = mixes[axis + 1..=last].iter().map(|mix| mix.len()).product();
            self.next.clear();
            self.next.resize(source.len() / mixes[axis].len(), 0.0);
            for (sums, block) in self.next.chunks_exact_mut(inner).zip(source.chunks_exact(inner * mixes[axis].len())) {
                block.chunks_exact(inner).zip(mixes[axis]).for_each(|(row, &chance)| add_scaled(sums, chance, row));
            }
            std::mem::swap(&mut self.current, &mut self.next);
            untouched = false;
        }
        if untouched { table } else { &self.current }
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
