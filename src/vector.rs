//! Loops over slices, shaped so that the compiler turns them into SIMD.

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    // Float addition is not associative, so the compiler will not split the sum unaided.
    let ((a4, a_rest), (b4, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut lanes = [0.0; 4];
    for (a, b) in a4.iter().zip(b4) {
        for k in 0..4 {
            lanes[k] += a[k] * b[k];
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    (lanes[0] + lanes[2]) + (lanes[1] + lanes[3]) + rest
}

/// `target += weight * source`
pub fn add_scaled(target: &mut [f64], weight: f64, source: &[f64]) {
    for (target, source) in target.iter_mut().zip(source) {
        *target += weight * source;
    }
}

/// The largest difference between matching entries.
pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    largest(a.iter().zip(b).map(|(a, b)| (a - b).abs())).max(0.0)
}

pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::NEG_INFINITY, |most, value| if value > most { value } else { most })
}

pub fn magnitude(values: &[f64]) -> f64 {
    largest(values.iter().map(|value| value.abs())).max(0.0)
}

pub fn all_finite(values: &[f64]) -> bool {
    values.iter().all(|value| value.is_finite())
}

/// Turns scores into chances in place, and returns the log of the normaliser.
pub fn softmax(scores: &mut [f64]) -> f64 {
    let top = largest(scores.iter().copied());
    scores.iter_mut().for_each(|score| *score = (*score - top).exp());
    let total: f64 = scores.iter().sum();
    scores.iter_mut().for_each(|weight| *weight /= total);
    top + total.ln()
}

/// The mean of a sample and the mean's standard error.
pub fn mean_and_error(values: impl ExactSizeIterator<Item = f64> + Clone) -> (f64, f64) {
    let count = values.len() as f64;
    // Measuring from the first value keeps a constant sample's mean exact and its error zero.
    let Some(first) = values.clone().next() else { return (0.0, 0.0) };
    let mean = first + values.clone().map(|value| value - first).sum::<f64>() / count;
    let squares: f64 = values.map(|value| (value - mean).powi(2)).sum();
    (mean, (squares / (count * (count - 1.0).max(1.0))).sqrt())
}
