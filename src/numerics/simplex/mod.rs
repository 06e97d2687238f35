//! Linear and concave quadratic programs that are solved again and again with small changes, each from the last basis.
//! Variables, and each row's largest weight, should be of about 1.
//!
//! Every verdict is checked against the rows as they were given, so the rounding in a tableau can cost an answer but cannot
//! falsify one. Reference: Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming", 2004.

mod dual;
mod primal;
mod tableau;

use super::polynomial::Quadratic;
use crate::vector::magnitude;
use dual::Restored;
use primal::Climbed;
pub use tableau::Tableau;
use tableau::{NOISE, Place};

/// A variable may pass its bound by this share of its size.
pub const FEASIBILITY: f64 = 1e-10;
/// A slope below this share of the steepest is level.
const LEVEL: f64 = 1e-11;
const LEAST_PIVOT: f64 = 1e-9;
/// Pivots allowed for each variable, in each attempt. A program takes about one, and a changed one far fewer.
const PIVOTS: usize = 20;
/// Each after the first starts from a tableau that was worked out afresh, for the same basis and for none in turn.
const ATTEMPTS: usize = 4;

#[derive(Debug)]
pub enum Solved {
    /// The variables hold the optimum. Nothing beats the `ceiling`, which grows by a variable's price for each unit that
    /// its bounds are moved up.
    Optimum {
        ceiling: f64,
        prices: Vec<f64>,
    },
    Empty,
    /// The variables hold a feasible point, from which the objective rises without end in this direction.
    Unbounded(Vec<f64>),
    /// Rounding kept every attempt from a verdict.
    Failed,
    TooLong,
}

impl Tableau {
    /// Requires an objective in the columns, and bounds that are in order. The ceiling requires that the objective
    /// [is concave](Self::is_concave_within).
    pub fn maximise(&mut self, objective: &Quadratic) -> Solved {
        let iterations = PIVOTS * (self.values.len() + 5);
        for attempt in 0..ATTEMPTS {
            if attempt > 0 {
                self.refactorise(attempt % 2 == 1);
            }
            if self.rest_within_bounds() || attempt > 0 {
                self.update_values();
            }
            match self.restore(&self.gradient(objective), iterations) {
                Restored::Feasible => {}
                Restored::Stuck(variable, sign) if self.is_out_of_reach(variable, sign) => return Solved::Empty,
                Restored::Stuck(..) | Restored::IterationLimit => continue,
            }
            let climbed = self.climb(objective, iterations);
            self.rest_within_bounds();
            self.update_values();
            match climbed {
                Climbed::TooLong => return Solved::TooLong,
                _ if !self.is_feasible() => {}
                Climbed::Ray(rates) if self.meets_the_rows(&rates) => return Solved::Unbounded(rates),
                Climbed::Peak => {
                    let (gain, prices) = self.most_to_gain(self.gradient(objective), self.steepness(objective));
                    if gain.is_finite() {
                        return Solved::Optimum { ceiling: objective.value(&self.values) + gain.max(0.0), prices };
                    }
                }
                _ => {}
            }
        }
        Solved::Failed
    }

    fn is_feasible(&self) -> bool {
        let off = |&variable: &usize| self.shortfall(variable).abs() / self.values[variable].abs().max(1.0);
        self.basic.iter().all(|variable| off(variable) <= 5.0 * FEASIBILITY) && self.meets_the_rows(&self.values)
    }

    /// Whether each row's entry is the sum that it stands for.
    fn meets_the_rows(&self, entries: &[f64]) -> bool {
        self.sums.iter().zip(entries).all(|(sum, entry)| {
            let Some(sum) = sum else { return entry.is_finite() };
            let terms = sum.iter().map(|&(column, weight)| weight * entries[column]);
            let (total, size) = terms.fold((0.0, 1.0), |(total, size), term| (total + term, size + term.abs()));
            (total - entry).abs() <= FEASIBILITY * size
        })
    }

    /// Whether Farkas's lemma shows that a variable cannot get to its bounds, in the direction of `sign`.
    fn is_out_of_reach(&mut self, variable: usize, sign: f64) -> bool {
        let mut gradient = vec![0.0; self.values.len()];
        gradient[variable] = sign;
        self.meets_the_rows(&self.values) && self.most_to_gain(gradient, 1.0).0 < 0.5 * self.shortfall(variable).abs()
    }

    /// The most that a linear function can rise from here, and each variable's price. Only the rows' prices are taken
    /// from the tableau, and any prices give a true bound.
    fn most_to_gain(&mut self, mut prices: Vec<f64>, steepness: f64) -> (f64, Vec<f64>) {
        let slopes = self.reduced(&prices);
        let level = 10.0 * LEVEL * magnitude(&slopes).max(steepness);
        for (variable, sum) in self.sums.iter().enumerate() {
            let Some(sum) = sum else { continue };
            let price = if let Place::Nonbasic(c) = self.places[variable] { slopes[c] } else { 0.0 };
            let moved = std::mem::replace(&mut prices[variable], price) - price;
            if moved.abs() > NOISE * level {
                sum.iter().for_each(|&(column, weight)| prices[column] += moved * weight);
            }
        }
        let gain = |(variable, &price): (usize, &f64)| match self.room(variable, price) {
            f64::INFINITY if price.abs() <= level => 0.0,
            room => price.abs() * room,
        };
        (prices.iter().enumerate().map(gain).sum(), prices)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;
    use crate::numerics::polynomial::tests::affine;
    use crate::vector::dot;

    fn with_rows(bounds: &[(f64, f64)], rows: &[Vec<f64>]) -> Tableau {
        let mut tableau = Tableau::new(bounds);
        for row in rows {
            let variable = tableau.add_row(affine(row).linear().collect());
            tableau.bounds[variable].1 = -row[bounds.len()];
        }
        tableau
    }

    /// Small whole numbers make ties, repeated rows and flat directions common.
    #[test]
    fn no_point_of_a_grid_beats_an_optimum_or_lies_in_an_empty_set() {
        let (mut random, mut verdicts) = (Random::new(5), [0, 0]);
        for round in 0..600 {
            let mut draw = || -> Vec<f64> { (0..4).map(|_| (6.0 * random.uniform() - 3.0).round()).collect() };
            let (rows, root) = ([(); 5].map(|()| draw()), affine(&draw()));
            let objective = affine(&draw()).plus(-f64::from(round % 2), &root.times(&root));
            let mut tableau = with_rows(&[(-2.0, 2.0); 3], &rows);
            // The second program starts from the first one's basis.
            for upper in [2.0, 0.5] {
                tableau.bounds[0].1 = upper;
                let grid = (0..729).map(|k| [k % 9, k / 9 % 9, k / 81, 6].map(|step| f64::from(step) / 2.0 - 2.0));
                let mut inside =
                    grid.filter(|point| point[0] <= upper && rows.iter().all(|row| dot(row, point) <= 0.0));
                match tableau.maximise(&objective) {
                    Solved::Optimum { ceiling, .. } => {
                        assert!(rows.iter().all(|row| affine(row).value(&tableau.values) < 1e-9), "round {round}");
                        assert!(ceiling - objective.value(&tableau.values) < 1e-9, "round {round}");
                        assert!(inside.all(|point| objective.value(&point) <= ceiling + 1e-12), "round {round}");
                        verdicts[0] += 1;
                    }
                    Solved::Empty if inside.next().is_none() => verdicts[1] += 1,
                    other => panic!("round {round}: {other:?}"),
                }
            }
        }
        assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
    }

    #[test]
    fn a_flat_direction_of_a_concave_objective_is_a_ray() {
        let (gap, mut tableau) = (affine(&[1.0, -1.0, 0.0]), Tableau::new(&[(0.0, f64::INFINITY); 2]));
        let solved = tableau.maximise(&affine(&[1.0, 0.0, 0.0]).plus(-1.0, &gap.times(&gap)));
        assert!(matches!(&solved, Solved::Unbounded(ray) if ray == &[1.0, 1.0]), "{solved:?}");
    }

    #[test]
    fn a_product_is_concave_along_a_demand_curve() {
        let revenue = Quadratic::column(0).times(&Quadratic::column(1));
        let mut tableau = with_rows(&[(0.0, f64::INFINITY); 2], &[vec![1.0, 1.0, -10.0]]);
        assert!(!tableau.is_concave_within(&revenue));
        tableau.bounds[2].0 = 10.0;
        assert!(tableau.is_concave_within(&revenue));
        let Solved::Optimum { ceiling, prices } = tableau.maximise(&revenue) else { panic!("it has no optimum") };
        assert_eq!((ceiling, prices[2]), (25.0, 5.0));
    }

    #[test]
    fn a_tableau_that_rounding_has_spoiled_is_worked_out_again() {
        let mut tableau = with_rows(&[(0.0, 9.0); 2], &[vec![1.0, 2.0, -4.0], vec![3.0, 1.0, -7.0]]);
        tableau.sums[3] = Some([(0, 2.0), (1, 1.0)].into());
        let Solved::Optimum { ceiling, .. } = tableau.maximise(&affine(&[1.0, 1.0, 0.0])) else { panic!("it failed") };
        assert!((ceiling - 11.0 / 3.0).abs() < 1e-12);
    }
}
