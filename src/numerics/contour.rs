//! A level curve of a function of two variables, from its values on a grid.
//! Reference: Maple, "Geometric design and space planning using the marching squares and marching cube algorithms", 2003.

/// Segments `[x0, y0, x1, y1]` along which the function equals `level`, in no order.
///
/// Requires one value for each x in turn, for each y. The curve is exact for a linear function, and has a gap around any
/// value that is not finite.
pub fn contour(xs: &[f64], ys: &[f64], values: &[f64], level: f64) -> Vec<[f64; 4]> {
    let corner = |(i, j): (usize, usize)| (xs[i], ys[j], values[j * xs.len() + i] - level);
    let mut segments = Vec::new();
    for (i, j) in (1..ys.len()).flat_map(|j| (1..xs.len()).map(move |i| (i, j))) {
        let corners = [(i - 1, j - 1), (i, j - 1), (i, j), (i - 1, j)].map(corner);
        if corners.iter().all(|corner| corner.2.is_finite()) {
            let crossing = |k: usize| {
                let (a, b) = (corners[k], corners[(k + 1) % 4]);
                let share = a.2 / (a.2 - b.2);
                ((a.2 < 0.0) != (b.2 < 0.0)).then_some((a.0 + share * (b.0 - a.0), a.1 + share * (b.1 - a.1)))
            };
            let crossings: Vec<(f64, f64)> = (0..4).filter_map(crossing).collect();
            segments.extend(crossings.chunks_exact(2).map(|ends| [ends[0].0, ends[0].1, ends[1].0, ends[1].1]));
        }
    }
    segments
}

#[cfg(test)]
mod tests {
    use super::*;

    fn curve(level: f64, function: impl Fn(f64, f64) -> f64) -> Vec<[f64; 4]> {
        let axis: Vec<f64> = (-20..=20).map(|k| f64::from(k) / 10.0).collect();
        let values: Vec<f64> = (0..41 * 41).map(|k| function(axis[k % 41], axis[k / 41])).collect();
        contour(&axis, &axis, &values, level)
    }

    #[test]
    fn a_circle_has_its_radius_and_its_length() {
        let circle = curve(1.5, f64::hypot);
        assert!(circle.iter().all(|[x, y, ..]| (x.hypot(*y) - 1.5).abs() < 2e-3));
        let length: f64 = circle.iter().map(|[x0, y0, x1, y1]| (x1 - x0).hypot(y1 - y0)).sum();
        assert!((length - 3.0 * std::f64::consts::PI).abs() < 1e-2);
    }

    #[test]
    fn a_flat_function_an_undefined_one_and_an_empty_grid_give_nothing() {
        assert!(curve(1.0, |_, _| 1.0).is_empty() && curve(1.0, |_, _| f64::NAN).is_empty());
        assert!(contour(&[], &[], &[], 0.0).is_empty());
    }
}
