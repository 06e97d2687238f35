//! A sample's mean and that mean's standard error, in one pass. A constant sample gives its value and 0 exactly.
//! Reference: Welford, "Note on a method for calculating corrected sums of squares and products", 1962.

#[derive(Clone, Default)]
pub struct RunningMean {
    count: f64,
    mean: f64,
    squares: f64,
}

impl RunningMean {
    pub fn add(&mut self, value: f64) {
        let deviation = value - self.mean;
        self.count += 1.0;
        self.mean += deviation / self.count;
        self.squares += deviation * (value - self.mean);
    }

    /// Both are 0 for no values, and the error is 0 for one.
    pub fn mean_and_error(&self) -> (f64, f64) {
        (self.mean, (self.squares / (self.count * (self.count - 1.0)).max(1.0)).sqrt())
    }
}

pub fn mean_and_error(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let mut running = RunningMean::default();
    values.for_each(|value| running.add(value));
    running.mean_and_error()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_large_offset_costs_no_accuracy() {
        assert_eq!(mean_and_error([1e12 + 1.0, 1e12 + 3.0].into_iter()), (1e12 + 2.0, 1.0));
    }

    #[test]
    fn empty_single_and_constant_samples_have_no_error() {
        assert_eq!(mean_and_error([].into_iter()), (0.0, 0.0));
        for count in [1, 7] {
            assert_eq!(mean_and_error(std::iter::repeat_n(0.1, count)), (0.1, 0.0));
        }
    }
}
