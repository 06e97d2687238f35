//! Loops over slices, shaped so that the compiler turns them into SIMD. The commonest are never inlined: a browser then has
//! one small loop to optimise, and not a copy in every large caller.

use wide::f64x2;

/// A smaller size is taken for zero, since dividing by its square would overflow.
pub const LEAST_UNIT: f64 = 1e-100;

/// Folds `term` of matching entries with `join`, in four lanes. Float arithmetic is not associative,
/// so the compiler will not split such a loop unaided.
#[inline(always)]
fn reduce(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64, join: impl Fn(f64, f64) -> f64) -> f64 {
    let ((a4, a_rest), (b4, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut lanes = [0.0; 4];
    for (a, b) in a4.iter().zip(b4) {
        for k in 0..4 {
            lanes[k] = join(lanes[k], term(a[k], b[k]));
        }
    }
    let rest = a_rest.iter().zip(b_rest).fold(0.0, |rest, (&a, &b)| join(rest, term(a, b)));
    join(join(join(lanes[0], lanes[2]), join(lanes[1], lanes[3])), rest)
}

#[inline(never)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    reduce(a, b, |a, b| a * b, |a, b| a + b)
}

/// The Euclidean length.
#[inline]
pub fn norm(values: &[f64]) -> f64 {
    dot(values, values).sqrt()
}

#[inline]
pub fn sum(values: &[f64]) -> f64 {
    reduce(values, values, |value, _| value, |a, b| a + b)
}

/// A sum whose rounding does not grow with the number of its terms.
/// Reference: Knuth, "The Art of Computer Programming", volume 2, section 4.2.2, for the error of one addition.
pub fn compensated_sum(terms: impl Iterator<Item = f64>) -> f64 {
    let (total, lost) = terms.fold((0.0, 0.0), |(total, lost): (f64, f64), term| {
        let (next, taken) = (total + term, (total + term) - total);
        (next, lost + ((total - (next - taken)) + (term - taken)))
    });
    if total.is_finite() { total + lost } else { total }
}

/// Comparisons, unlike `max` and `min`, become single SIMD instructions in wasm.
#[inline]
pub fn clamp(value: f64, lower: f64, upper: f64) -> f64 {
    let raised = if value < lower { lower } else { value };
    if upper < raised { upper } else { raised }
}

fn larger(most: f64, value: f64) -> f64 {
    if most < value { value } else { most }
}

/// `target += weight * source`
#[inline(never)]
pub fn add_scaled(target: &mut [f64], weight: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += weight * source;
    }
}

/// Adds the dot product of each row of a matrix with a vector to that row's product. The rows may be too short to be worth a
/// call each, so four go together, in explicit pairs of lanes.
#[inline(never)]
pub fn add_dots(products: &mut [f64], matrix: &[f64], vector: &[f64]) {
    let (len, (twos, odd)) = (vector.len(), vector.as_chunks::<2>());
    let (fours, rest) = products.as_chunks_mut::<4>();
    for (products, rows) in fours.iter_mut().zip(matrix.chunks_exact(4 * len.max(1))) {
        let (rows, mut sums) = (four_rows(rows, len), [f64x2::ZERO; 4]);
        for (at, &two) in twos.iter().enumerate() {
            for k in 0..4 {
                sums[k] += f64x2::from_array(rows[k].as_chunks().0[at]) * f64x2::from_array(two);
            }
        }
        for k in 0..4 {
            let [first, second] = sums[k].to_array();
            products[k] += first + second + odd.first().map_or(0.0, |last| last * rows[k][len - 1]);
        }
    }
    for (product, row) in rest.iter_mut().zip(matrix[4 * len * fours.len()..].chunks_exact(len.max(1))) {
        *product += reduce(row, vector, |a, b| a * b, |a, b| a + b);
    }
}

/// Adds each row of a matrix, times its weight. Four go together, so that the target is read and written less often.
#[inline(never)]
pub fn add_rows(target: &mut [f64], weights: &[f64], matrix: &[f64]) {
    let (len, (fours, rest)) = (target.len(), weights.as_chunks::<4>());
    for (rows, &[first, second, third, fourth]) in matrix.chunks_exact(4 * len.max(1)).zip(fours) {
        let [a, b, c, d] = four_rows(rows, len);
        for k in 0..len {
            target[k] += (first * a[k] + second * b[k]) + (third * c[k] + fourth * d[k]);
        }
    }
    for (row, &weight) in matrix[4 * len * fours.len()..].chunks_exact(len.max(1)).zip(rest) {
        target.iter_mut().zip(row).for_each(|(target, entry)| *target += weight * entry);
    }
}

#[inline(always)]
fn four_rows(matrix: &[f64], len: usize) -> [&[f64]; 4] {
    [&matrix[..len], &matrix[len..][..len], &matrix[2 * len..][..len], &matrix[3 * len..][..len]]
}

/// The largest difference between matching entries.
#[inline]
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    reduce(a, b, |a, b| (a - b).abs(), larger)
}

/// The [`distance`] as a share of the [`magnitude`] of `to`, or of 1 if that is larger. NaN unless `to` is finite. It takes one
/// pass, since every round of relaxation asks for it.
#[inline]
pub fn distance_beside(from: &[f64], to: &[f64]) -> f64 {
    let (mut apart, mut size, mut zero) = (f64x2::ZERO, f64x2::ONE, f64x2::ZERO);
    let ((pairs, odd), last) = (to.as_chunks::<2>(), from.last());
    let mut take = |from: f64x2, to: f64x2| {
        (apart, size, zero) = (apart.fast_max((from - to).abs()), size.fast_max(to.abs()), zero + 0.0 * to);
    };
    from.as_chunks().0.iter().zip(pairs).for_each(|(&from, &to)| take(from.into(), to.into()));
    if let (Some(&from), &[to]) = (last, odd) {
        take(from.into(), to.into());
    }
    largest(apart.to_array()) / largest(size.to_array()) + zero.reduce_add()
}

#[inline]
pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::NEG_INFINITY, larger)
}

/// All zeros but for a 1 at `at`: the mix that is sure of one choice.
pub fn unit_vector(length: usize, at: usize) -> Vec<f64> {
    (0..length).map(|k| f64::from(k == at)).collect()
}

pub fn negated(values: &[f64]) -> Vec<f64> {
    values.iter().map(|value| -value).collect()
}

/// The largest value less the smallest.
pub fn range(values: &[f64]) -> f64 {
    largest(values.iter().copied()) + largest(values.iter().map(|value| -value))
}

/// The largest absolute value.
#[inline(never)]
pub fn magnitude(values: &[f64]) -> f64 {
    reduce(values, values, |value, _| value.abs(), larger)
}

/// The mean size of some amounts, for use as a unit: 1 if they are all zero.
pub fn typical(values: &[f64]) -> f64 {
    let mean = values.iter().map(|value| value.abs()).sum::<f64>() / values.len() as f64;
    if mean > LEAST_UNIT { mean } else { 1.0 }
}

#[inline]
pub fn all_finite(values: &[f64]) -> bool {
    // Zero times a value is zero, unless the value is infinite or NaN.
    reduce(values, values, |value, _| 0.0 * value, |a, b| a + b) == 0.0
}

/// Replaces each value, which must be below 700, by its exponential: within 1e-15 of it, and 0 below −700.
/// The standard library's `exp` branches, so it cannot be done in SIMD.
pub fn exp_all(values: &mut [f64]) {
    /// Adding this leaves the nearest whole number, with an exponent's bias, in the low bits.
    const ROUNDER: f64 = (3u64 << 51) as f64 + 1023.0;
    /// ln 2 in two parts, the first short enough that its multiples are exact.
    const LN_2: (f64, f64) = (0.693_145_751_953_125, 1.428_606_820_309_417_3e-6);
    const TAYLOR: [f64; 13] = {
        let (mut terms, mut k) = ([1.0; 13], 1);
        while k < terms.len() {
            terms[k] = terms[k - 1] / k as f64;
            k += 1;
        }
        terms
    };
    for value in values {
        let rounded = *value * std::f64::consts::LOG2_E + ROUNDER;
        let doublings = rounded - ROUNDER;
        let rest = *value - doublings * LN_2.0 - doublings * LN_2.1;
        let (square, pair) = (rest * rest, |k: usize| TAYLOR[k] + TAYLOR[k + 1] * rest);
        let (fourth, four) = (square * square, |k: usize| pair(k) + pair(k + 2) * square);
        let series = four(0) + fourth * (four(4) + fourth * (four(8) + fourth * TAYLOR[12]));
        let power = series * f64::from_bits(rounded.to_bits() << 52);
        *value = if *value < -700.0 { 0.0 } else { power };
    }
}

/// Turns scores into chances in place, and returns the normaliser as (top, total), meaning total × e^top.
pub fn softmax(scores: &mut [f64]) -> (f64, f64) {
    let top = largest(scores.iter().copied());
    scores.iter_mut().for_each(|score| *score -= top);
    exp_all(scores);
    let total = sum(scores);
    scores.iter_mut().for_each(|weight| *weight /= total);
    (top, total)
}

/// A stable sort that all types share. The standard one is compiled afresh for each use, at about 6 KB of wasm.
pub trait CompactSort<T> {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> std::cmp::Ordering);
}

impl<T> CompactSort<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> std::cmp::Ordering) {
        let mut sources = sorted_indices(self.len(), &|a, b| compare(&self[a], &self[b]));
        // Follows each cycle of the permutation once.
        for start in 0..self.len() {
            let mut at = start;
            while sources[at] != start {
                let source = std::mem::replace(&mut sources[at], at);
                self.swap(at, source);
                at = source;
            }
            sources[at] = at;
        }
    }
}

#[inline(never)]
fn sorted_indices(len: usize, compare: &dyn Fn(usize, usize) -> std::cmp::Ordering) -> Vec<usize> {
    let mut indices: Vec<usize> = (0..len).collect();
    indices.sort_by(|&a, &b| compare(a, b));
    indices
}

/// A number from 0 to 1 that follows no pattern in `index`.
pub fn irregular(index: usize) -> f64 {
    (index as f64 * 0.618_033_988_749_895).fract()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_with_a_matrix_agree_with_plain_loops_at_every_size() {
        for (height, width) in (0..10).flat_map(|height| (0..6).map(move |width| (height, width))) {
            let numbers = |len: usize| (0..len).map(|k| (k * k % 7) as f64 - 2.0).collect::<Vec<_>>();
            let (matrix, across, down) = (numbers(height * width), numbers(width), numbers(height));
            let (mut dots, mut rows) = (vec![1.0; height], vec![1.0; width]);
            add_dots(&mut dots, &matrix, &across);
            add_rows(&mut rows, &down, &matrix);
            for (k, entry) in matrix.iter().enumerate() {
                dots[k / width] -= entry * across[k % width];
                rows[k % width] -= entry * down[k / width];
            }
            assert!(dots.iter().chain(&rows).all(|left| *left == 1.0), "{height} × {width}");
        }
    }

    #[test]
    fn a_compensated_sum_keeps_what_a_plain_one_loses() {
        assert_eq!(compensated_sum([1.0, 1e100, 1.0, -1e100].into_iter()), 2.0);
        assert_eq!(compensated_sum(std::iter::repeat_n(0.1, 2000)), 200.0);
        assert_eq!(compensated_sum([f64::INFINITY, 1.0].into_iter()), f64::INFINITY);
    }

    #[test]
    fn a_distance_is_taken_beside_the_end_and_tells_of_an_undefined_one() {
        assert_eq!(distance_beside(&[0.0, 0.0, 7.0], &[1.0, -8.0, -5.0]), 1.5);
        assert_eq!([distance_beside(&[0.5], &[0.25]), distance_beside(&[], &[])], [0.25, 0.0]);
        for (place, value) in [(0, f64::NAN), (1, f64::INFINITY), (2, f64::NAN)] {
            let mut to = [1.0; 3];
            to[place] = value;
            assert!(distance_beside(&[0.0; 3], &to).is_nan());
        }
    }

    #[test]
    fn the_compact_sort_agrees_with_the_standard_one() {
        for len in 0..40 {
            let mut ours: Vec<(usize, usize)> = (0..len).map(|k| (k * k * 7 % 11, k)).collect();
            let mut standard = ours.clone();
            ours.order_by(|a, b| a.0.cmp(&b.0));
            standard.sort_by_key(|pair| pair.0);
            assert_eq!(ours, standard);
        }
    }
}
