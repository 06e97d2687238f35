//! Algorithm 1 with the selection term.

use serde_json::json;
use stackelberg::Solution;
use stackelberg::equilibrium::Oracle;
use stackelberg::leader::Method;

use super::{DILEMMA, Payoffs, STAG_HUNT, subsidy};

fn run(payoffs: Payoffs, rationality: f64, aware: bool, seed: u32) -> Solution {
    let mut scenario = subsidy(json!(payoffs), rationality);
    let solver = &mut scenario.solver;
    (solver.method, solver.oracle, solver.steps) = (Some(Method::Gradient), Some(Oracle::Random), Some(600));
    (solver.selection_aware, solver.seed) = (Some(aware), Some(seed));
    solver.learning_rate = Some(0.05);
    scenario.run().unwrap().finish().unwrap()
}

#[test]
fn only_the_selection_term_moves_the_hunters_to_stag() {
    for seed in 1..=3 {
        let [paper, aware] = [false, true].map(|aware| run(STAG_HUNT, 5.0, aware, seed).value);
        assert!(paper.profile[0][0] < 0.01 && paper.objective < 6.6, "seed {seed}: {paper:?}");
        assert!(aware.profile[0][0] > 0.99 && aware.objective > 7.7 && aware.feasible, "seed {seed}: {aware:?}");
    }
}

#[test]
fn with_one_equilibrium_it_ends_where_the_paper_does() {
    let [paper, aware] = [false, true].map(|aware| run(DILEMMA, 1.0, aware, 1).value.objective);
    assert!((paper - aware).abs() < 1e-3, "{paper} against {aware}");
}

#[test]
fn it_refuses_an_oracle_without_chances() {
    let mut scenario = subsidy(json!(STAG_HUNT), 5.0);
    (scenario.solver.selection_aware, scenario.solver.oracle) = (Some(true), Some(Oracle::Tracked));
    assert_eq!(scenario.run().err().unwrap().field, "solver.oracle");
}
