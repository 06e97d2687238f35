//! The general search, on a game defined outside the crate that gives no hints.

use std::borrow::Cow;
use std::rc::Rc;

use stackelberg::game::{DMatrix, Jacobian, Layout, Outcome, Polytope};
use stackelberg::leader::Status;
use stackelberg::{Error, Game, Random, Result, Run, Solution, Solver};

use crate::support::*;

const FREE: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

/// Each of two followers copies one entry of the strategy, up to a cap of 2.
struct Copycats {
    layout: Layout,
    /// The objective and then each constraint, from the strategy and the profile.
    leader: fn(&[f64], &[f64]) -> Vec<f64>,
    /// The game is undefined where the first entry is below this.
    defined_from: f64,
}

impl Game for Copycats {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    fn space(&self, _: usize, _: &[f64]) -> Cow<'_, Polytope> {
        Cow::Owned(Polytope { lower: vec![f64::NEG_INFINITY], upper: vec![2.0], rows: Vec::new() })
    }

    fn centre(&self, _: &[f64]) -> Vec<f64> {
        vec![0.0; 2]
    }

    fn random_start(&self, _: &[f64], random: &mut Random) -> Vec<f64> {
        vec![random.uniform(), random.uniform()]
    }

    fn payoff(&self, i: usize, strategy: &[f64], profile: &[f64]) -> f64 {
        -(profile[i] - strategy[i]).powi(2) / 2.0
    }

    fn best_response(&self, i: usize, strategy: &[f64], _: &[f64], reply: &mut [f64]) -> Result<()> {
        reply[0] = strategy[i].min(2.0);
        if strategy[0] < self.defined_from { Err(Error::plain("undefined here")) } else { Ok(()) }
    }

    fn field(&self, strategy: &[f64], profile: &[f64]) -> Vec<f64> {
        vec![strategy[0] - profile[0], strategy[1] - profile[1]]
    }

    fn field_jacobian(&self, _: &[f64], _: &[f64]) -> Jacobian {
        Jacobian::Dense(-DMatrix::identity(2, 2))
    }

    fn field_pullback(&self, _: &[f64], _: &[f64], weights: &[f64], gradient: &mut [f64]) {
        (0..2).for_each(|k| gradient[k] += weights[k]);
    }

    fn outcome(&self, strategy: &[f64], profile: &[f64]) -> Outcome {
        let values = (self.leader)(strategy, profile);
        Outcome { objective: values[0], constraints: values[1..].to_vec() }
    }

    fn outcome_gradient(
        &self,
        strategy: &[f64],
        profile: &[f64],
        weights: &Outcome,
        first: &mut [f64],
        second: &mut [f64],
    ) {
        let weights = [&[weights.objective], &weights.constraints[..]].concat();
        for (k, slope) in first.iter_mut().chain(second).enumerate() {
            let size = 1e-6 * [strategy, profile].concat()[k].abs().max(1.0);
            let [up, down] = [size, -size].map(|step| {
                let mut both = [strategy, profile].concat();
                both[k] += step;
                dot(&weights, &(self.leader)(&both[..2], &both[2..]))
            });
            *slope += (up - down) / (2.0 * size);
        }
    }
}

fn search(
    bounds: (f64, f64),
    defined_from: f64,
    leader: fn(&[f64], &[f64]) -> Vec<f64>,
    solver: &Solver,
) -> Result<Solution> {
    let layout = Layout::new([1, 1], [bounds; 2], leader(&[0.0; 2], &[0.0; 2]).len() - 1);
    Run::new(Rc::new(Copycats { layout, leader, defined_from }), solver)?.finish()
}

#[track_caller]
fn assert_finds(bounds: (f64, f64), leader: fn(&[f64], &[f64]) -> Vec<f64>, optimum: [f64; 2]) {
    let solution = search(bounds, FREE.0, leader, &Solver::default()).unwrap();
    assert!(solution.status == Status::Converged && solution.bound.is_none());
    assert!(distance(&solution.strategy, &optimum) < 1e-4, "ended at {:?}", solution.strategy);
}

#[test]
fn it_finds_a_far_optimum_in_an_unbounded_box() {
    assert_finds(FREE, |_, x| vec![-(x[0] + 700.0).powi(2) - 10.0 * (x[1] - 0.001 * x[0]).powi(2)], [-700.0, -0.7]);
}

#[test]
fn it_finds_an_optimum_on_a_constraint() {
    assert_finds(FREE, |_, x| vec![3.0 * x[0] + 4.0 * x[1], dot(x, x) - 1.0], [0.6, 0.8]);
}

#[test]
fn it_finds_an_optimum_at_a_kink() {
    assert_finds((0.0, 9.0), |p, x| vec![3.0 * x[0] - p[0] - (p[1] - 0.5 * p[0]).powi(2)], [2.0, 1.0]);
    assert_finds((0.0, 9.0), |p, x| vec![x[0] * x[1] - 0.5 * p[0] - 1.2 * p[1]], [2.0, 2.0]);
}

#[test]
fn it_finds_the_highest_of_several_peaks() {
    assert_finds(
        (-6.0, 2.0),
        |_, x| vec![x.iter().map(|x| (3.0 * (x + 4.0)).cos() - 0.1 * (x + 4.0).powi(2)).sum()],
        [-4.0; 2],
    );
}

#[test]
fn it_skips_starts_where_the_game_is_undefined_unless_all_are() {
    let leader = |p: &[f64], _: &[f64]| vec![-(p[0] - 7.0).powi(2) - p[1]];
    assert_near(search((0.0, 9.0), 5.0, leader, &Solver::default()).unwrap().strategy[0], 7.0, 1e-4);
    assert_eq!(search((0.0, 9.0), 10.0, leader, &Solver::default()).unwrap_err().message, "undefined here");
}

#[test]
fn it_tries_the_given_start() {
    let needle = |p: &[f64], _: &[f64]| vec![(-1e6 * ((p[0] - 3.0).powi(2) + (p[1] - 5.0).powi(2))).exp()];
    let mut solver = Solver::default();
    solver.start = Some(vec![3.001, 5.0]);
    assert_near(search((0.0, 9.0), 0.0, needle, &solver).unwrap().value.objective, 1.0, 1e-6);
}

#[test]
fn it_says_when_there_is_no_optimum() {
    let status = |leader| search(FREE, FREE.0, leader, &Solver::default()).unwrap().status;
    assert_eq!(status(|_, x| vec![x[0], 3.0 - x[1]]), Status::Infeasible);
    assert_eq!(status(|p, _| vec![p[0]]), Status::Unbounded);
}
