//! Each baseline on small games whose optima are known in closed form.

use stackelberg::leader::{Method, Status};

use crate::{OPTIMISERS, assert_near, solve, tax, typed};

#[track_caller]
fn check(game: &str, objective: f64) {
    for method in OPTIMISERS {
        let solution = solve(game, method);
        let tolerance = 1e-4 * objective.abs();
        assert_near(method, solution.value.objective, objective, tolerance);
        assert_near(method, solution.claimed.unwrap().objective, objective, tolerance);
        assert_eq!(solution.status, Status::Converged, "{method:?}");
    }
}

#[test]
fn initial_scores_its_start_and_claims_nothing() {
    let idle = solve(&tax(""), Method::Initial);
    assert_eq!((&idle.strategy[..], idle.value.objective, idle.claimed, idle.steps), (&[0.0][..], 0.0, None, 0));
    let mut given = crate::scenario(&tax(""), Method::Initial);
    given.solver.start = Some(vec![30.0]);
    let given = given.run().unwrap().finish().unwrap();
    assert_near(Method::Initial, given.value.objective, 1200.0, 1e-6);
    assert_eq!(given.baseline.objective, 0.0);
}

#[test]
fn a_tax_takes_half_the_margin() {
    check(&tax(""), 1350.0);
}

#[test]
fn a_constraint_on_the_equilibrium_binds() {
    // Output is 40 at t = 30.
    check(&tax(r#""x + y >= 40""#), 1200.0);
}

#[test]
fn a_followers_budget_moves_with_the_leader() {
    // The buyer spends two thirds of m on y, so the leader gets 4m − m².
    let goods = r#"{"name": "x", "min": 0}, {"name": "y", "min": 0}"#;
    let buyer = [goods, "ln(x) + 2 * ln(y)", r#""x + y <= m""#];
    check(&typed([r#"{"name": "m", "min": 0.5, "max": 10}"#, "6 * y - m^2", ""], &[buyer]), 4.0);
}

#[test]
fn a_follower_stops_at_its_upper_bound() {
    // The follower takes min(a, 1), and the leader's own cost is least at a = 2.
    let follower = [r#"{"name": "x", "min": 0, "max": 1}"#, "a * x - x^2 / 2", ""];
    check(&typed([r#"{"name": "a", "min": 0, "max": 5}"#, "3 * x - (a - 2)^2", ""], &[follower]), 3.0);
}

#[test]
fn the_leader_meets_an_equation() {
    let leader =
        [r#"{"name": "a", "min": 0, "max": 4}, {"name": "b", "min": 0, "max": 4}"#, "x * y", r#""a + 2 * b = 4""#];
    let followers = [[r#"{"name": "x"}"#, "a * x - x^2 / 2", ""], [r#"{"name": "y"}"#, "b * y - y^2 / 2", ""]];
    for method in OPTIMISERS {
        assert_near(method, solve(&typed(leader, &followers), method).value.objective, 2.0, 1e-4);
    }
}

#[test]
fn a_subsidy_buys_the_better_action() {
    // Only the first follower's choice matters: its first action gives the other 1. A subsidy of ln 3
    // has it chosen three times in four.
    let budget = 0.75 * 3.0_f64.ln();
    let payoffs = "[[[0, 0], [0, 0]], [[1, 1], [0, 0]]]";
    check(&format!(r#"{{"kind": "subsidy", "payoffs": {payoffs}, "rationality": 1, "budget": {budget}}}"#), 0.75);
}
