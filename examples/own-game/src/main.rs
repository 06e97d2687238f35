//! A game of your own, on the same engine: a government taxes firms that compete in quantities.
//!
//! Firm i makes x_i ≥ 0 and earns (DEMAND − Σx − t) x_i. The government sets the tax t for the most
//! revenue, but must leave a total output of at least LEAST_OUTPUT.

use std::borrow::Cow;
use std::rc::Rc;

use stackelberg::game::{DMatrix, Jacobian, Layout, Outcome, Polytope, Scales};
use stackelberg::{Game, Random, Result, Run, Solver};

const FIRMS: usize = 3;
const DEMAND: f64 = 90.0;
const LEAST_OUTPUT: f64 = 45.0;

struct Tax(Layout);

fn margin(tax: &[f64], outputs: &[f64]) -> f64 {
    DEMAND - outputs.iter().sum::<f64>() - tax[0]
}

impl Game for Tax {
    fn layout(&self) -> &Layout {
        &self.0
    }

    fn space(&self, _firm: usize, _tax: &[f64]) -> Cow<'_, Polytope> {
        Cow::Owned(Polytope { lower: vec![0.0], upper: vec![f64::INFINITY], rows: Vec::new() })
    }

    fn centre(&self, _tax: &[f64]) -> Vec<f64> {
        vec![0.0; FIRMS]
    }

    fn random_start(&self, _tax: &[f64], random: &mut Random) -> Vec<f64> {
        (0..FIRMS).map(|_| DEMAND * random.uniform()).collect()
    }

    fn payoff(&self, firm: usize, tax: &[f64], outputs: &[f64]) -> f64 {
        margin(tax, outputs) * outputs[firm]
    }

    fn best_response(&self, firm: usize, tax: &[f64], outputs: &[f64], reply: &mut [f64]) -> Result<()> {
        reply[0] = ((margin(tax, outputs) + outputs[firm]) / 2.0).max(0.0);
        Ok(())
    }

    fn field(&self, tax: &[f64], outputs: &[f64]) -> Vec<f64> {
        outputs.iter().map(|own| margin(tax, outputs) - own).collect()
    }

    fn field_jacobian(&self, _tax: &[f64], _outputs: &[f64]) -> Jacobian {
        Jacobian::Dense(DMatrix::from_fn(FIRMS, FIRMS, |i, j| if i == j { -2.0 } else { -1.0 }))
    }

    fn field_pullback(&self, _tax: &[f64], _outputs: &[f64], weights: &[f64], gradient: &mut [f64]) {
        gradient[0] -= weights.iter().sum::<f64>();
    }

    fn outcome(&self, tax: &[f64], outputs: &[f64]) -> Outcome {
        let total: f64 = outputs.iter().sum();
        Outcome { objective: tax[0] * total, constraints: vec![LEAST_OUTPUT - total] }
    }

    fn outcome_gradient(
        &self,
        tax: &[f64],
        outputs: &[f64],
        weights: &Outcome,
        by_tax: &mut [f64],
        by_output: &mut [f64],
    ) {
        by_tax[0] += weights.objective * outputs.iter().sum::<f64>();
        by_output.iter_mut().for_each(|slope| *slope += weights.objective * tax[0] - weights.constraints[0]);
    }

    fn scales(&self) -> Scales {
        let mut scales = Scales::new(&self.0, 10.0);
        scales.objective = 100.0;
        scales
    }
}

fn best_tax() -> Result<stackelberg::Solution> {
    let game = Tax(Layout::new([1; FIRMS], [(0.0, DEMAND)], 1));
    Run::new(Rc::new(game), &Solver::default())?.finish()
}

fn main() -> Result<()> {
    let solution = best_tax()?;
    println!("A tax of {:.2} raises {:.2} ({:?}).", solution.strategy[0], solution.value.objective, solution.status);
    Ok(())
}

#[test]
fn the_tax_stops_where_output_would_fall_too_low() {
    // Output is 3 (90 − t) / 4, so the constraint binds at t = 30.
    let solution = best_tax().unwrap();
    assert!((solution.strategy[0] - 30.0).abs() < 1e-4 && solution.value.feasible, "{solution:?}");
}
