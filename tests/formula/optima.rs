//! Whole solves, against optima in closed form.

use stackelberg::Scenario;

use crate::{assert_near, cournot, player, scenario};

#[track_caller]
fn check(scenario: &Scenario, strategy: &[f64], objective: f64) {
    let solution = scenario.run().unwrap().finish().unwrap();
    assert!(solution.value.feasible && solution.value.unsettled == 0);
    assert_near(&solution.strategy, strategy, 1e-3);
    assert_near(&[solution.value.objective], &[objective], 1e-4);
}

#[test]
fn a_tax_takes_half_the_margin() {
    for firms in [2, 12, 199] {
        check(&cournot(firms), &[45.0], 2025.0 * firms as f64 / (firms + 1) as f64);
    }
}

#[test]
fn the_first_mover_makes_half_the_market_in_any_units() {
    for size in [0.012, 12.0, 1.2e7] {
        let profit = |own: &str| player(&format!("{own}:0:"), &format!("({size} - a - b) {own}"), &[]);
        let solution = scenario(profit("a"), &[profit("b")]).run().unwrap().finish().unwrap();
        assert_near(&[solution.strategy[0] / size, solution.value.objective / (size * size)], &[0.5, 0.125], 1e-3);
    }
}

#[test]
fn a_prize_draws_effort_in_a_contest() {
    // Each rival spends a quarter of the prize.
    let rival = |own: &str| player(&format!("{own}:0:"), &format!("v {own}/(x + y) - {own}"), &[]);
    check(&scenario(player("v:0.1:20", "4sqrt(x + y) - v", &[]), &[rival("x"), rival("y")]), &[2.0], 2.0);
}

#[test]
fn the_leader_meets_an_equation() {
    let leader = player("a:0:4 b:0:4", "x*y", &["a + 2b = 4"]);
    check(&scenario(leader, &[player("x", "a*x - x²/2", &[]), player("y", "b*y - y²/2", &[])]), &[2.0, 1.0], 2.0);
}

#[test]
#[cfg_attr(not(target_arch = "wasm32"), ignore = "long, so left to `make test-all`")]
fn one_follower_shares_a_budget_among_two_hundred_goods() {
    let each =
        |form: &str, joint: &str| (1..=200).map(|k| form.replace('#', &k.to_string())).collect::<Vec<_>>().join(joint);
    let buyer = player(&each("x#:0:", " "), &each("# ln(x#)", "+"), &[&format!("{} <= m", each("x#", "+"))]);
    // The last good gets 200/20100 of the budget.
    check(&scenario(player("m:1:100", "4020x200 - m^2", &[]), &[buyer]), &[20.0], 400.0);
}

#[test]
fn the_gradient_alone_lifts_a_cap_that_starts_at_zero() {
    let firm = |i: usize| player(&format!("q{i}:0:"), &format!("(90 - q1 - q2) q{i}"), &[&format!("q{i} <= cap")]);
    let mut capped = scenario(player("cap:0:40", "60(q1 + q2) - 1.5(q1 + q2)^2", &[]), &[firm(1), firm(2)]);
    capped.solver.method = Some(stackelberg::leader::Method::Gradient);
    let solution = capped.run().unwrap().finish().unwrap();
    assert!((solution.strategy[0] - 10.0).abs() < 1e-2, "{solution:?}");
}

#[test]
fn a_leader_without_a_maximum_is_told_so() {
    let endless = scenario(player("t:0:", "t + q", &[]), &[player("q:0:1", "-(q - 0.5)^2", &[])]);
    assert_eq!(endless.run().unwrap().finish().unwrap().status, stackelberg::leader::Status::Unbounded);
}
