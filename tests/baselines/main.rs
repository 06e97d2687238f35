//! The baselines, and the study that compares them.

#[cfg(target_arch = "wasm32")]
#[macro_use]
extern crate browser_harness;

mod claims;
mod driving;
mod optima;
mod study;

use stackelberg::leader::Method;
use stackelberg::{Scenario, Solution};

const OPTIMISERS: [Method; 3] = [Method::Slsqp, Method::TrustRegion, Method::Reformulation];

fn scenario(game: &str, method: Method) -> Scenario {
    let mut scenario = Scenario::from_json(&format!(r#"{{"version": 1, "game": {game}}}"#)).unwrap();
    scenario.solver.method = Some(method);
    scenario
}

fn solve(game: &str, method: Method) -> Solution {
    scenario(game, method).run().unwrap().finish().unwrap()
}

/// A typed game. Each player is its variables, its objective and its constraints, the lists as JSON.
fn typed(leader: [&str; 3], followers: &[[&str; 3]]) -> String {
    let player = |[variables, objective, constraints]: &[&str; 3]| {
        format!(r#"{{"variables": [{variables}], "maximize": "{objective}", "constraints": [{constraints}]}}"#)
    };
    let followers: Vec<String> = followers.iter().map(player).collect();
    format!(r#"{{"kind": "formula", "leader": {}, "followers": [{}]}}"#, player(&leader), followers.join(","))
}

/// Each of two firms makes (90 − t) / 3 under a tax t, so the revenue peaks at 1,350 when t = 45.
fn tax(constraints: &str) -> String {
    let firms = [
        [r#"{"name": "x", "min": 0}"#, "(90 - x - y - t) * x", ""],
        [r#"{"name": "y", "min": 0}"#, "(90 - x - y - t) * y", ""],
    ];
    typed([r#"{"name": "t", "min": 0, "max": 90}"#, "t * (x + y)", constraints], &firms)
}

#[track_caller]
fn assert_near(method: Method, found: f64, wanted: f64, tolerance: f64) {
    assert!((found - wanted).abs() <= tolerance, "{method:?} gave {found}, not {wanted}");
}
