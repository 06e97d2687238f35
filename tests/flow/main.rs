//! Equilibrium flow, the selection term, and the conditions under which the KKT gradient is exact.

#[cfg(target_arch = "wasm32")]
#[macro_use]
extern crate browser_harness;

mod aware;
mod basins;
mod conditions;
mod continuum;
mod expected;

use serde_json::{Value, json};
use stackelberg::{Result, Scenario};

type Payoffs = [[[f64; 2]; 2]; 2];

const STAG_HUNT: Payoffs = [[[4.0, 0.0], [3.0, 3.0]], [[4.0, 3.0], [0.0, 3.0]]];
const DILEMMA: Payoffs = [[[3.0, 0.0], [4.0, 1.0]], [[3.0, 4.0], [0.0, 1.0]]];
const PENNIES: Payoffs = [[[2.0, -1.0], [-1.0, 1.0]], [[-1.0, 1.0], [1.0, -1.0]]];

fn read(game: Value, flow: Value) -> Result<Scenario> {
    Scenario::from_json(&json!({ "version": 1, "game": game, "view": { "flow": flow } }).to_string())
}

fn subsidy(payoffs: impl Into<Value>, rationality: f64) -> Scenario {
    read(json!({ "kind": "subsidy", "payoffs": payoffs.into(), "rationality": rationality, "budget": 1 }), json!({}))
        .unwrap()
}

/// A leader who picks s in [0, 4], and two followers who pick x1 and x2 within `bounds`.
fn pair(leader: &str, followers: [&str; 2], bounds: Option<(f64, f64)>) -> Value {
    let follower = |i: usize| {
        let variable = json!({ "name": format!("x{}", i + 1), "min": bounds.map(|ends| ends.0), "max": bounds.map(|ends| ends.1) });
        json!({ "variables": [variable], "maximize": followers[i] })
    };
    let leader = json!({ "variables": [{ "name": "s", "min": 0, "max": 4 }], "maximize": leader });
    json!({ "kind": "formula", "leader": leader, "followers": [follower(0), follower(1)] })
}

/// Every point of x1 + x2 = s with both in [0, s] is an equilibrium.
fn line() -> Value {
    let mut game = pair("x1^2", ["-(x1 + x2 - s)^2"; 2], Some((0.0, 9.0)));
    (0..2).for_each(|i| game["followers"][i]["constraints"] = json!([format!("x{} <= s", i + 1)]));
    game
}

/// Plain relaxation in a 2 × 2 logit game, written without the engine.
fn relax(payoffs: &Payoffs, rationality: f64, strategy: &[f64], (mut p, mut q): (f64, f64)) -> (f64, f64) {
    let paid = |i: usize, a: usize, b: usize| payoffs[i][a][b] + strategy[4 * i + 2 * a + b];
    let choose = |edge: f64| 1.0 / (1.0 + (-rationality * edge).exp());
    for round in 0..2000 {
        let first = choose(q * (paid(0, 0, 0) - paid(0, 1, 0)) + (1.0 - q) * (paid(0, 0, 1) - paid(0, 1, 1)));
        let second = choose(p * (paid(1, 0, 0) - paid(1, 0, 1)) + (1.0 - p) * (paid(1, 1, 0) - paid(1, 1, 1)));
        if (first - p).hypot(second - q) < 1e-13 {
            break;
        }
        let weight = 0.5 / (1.0 + f64::from(round - 200).max(0.0) / 100.0);
        (p, q) = (p + weight * (first - p), q + weight * (second - q));
    }
    (p, q)
}

/// The stag hunt's chance of stag and its welfare at hare and at stag, by quadrature along diagonals.
fn stag_hunt_by_quadrature(strategy: &[f64]) -> (f64, f64, f64) {
    let welfare = |start| {
        let (p, q) = relax(&STAG_HUNT, 5.0, strategy, start);
        8.0 * p * q + 3.0 * (p * (1.0 - q) + q * (1.0 - p)) + 6.0 * (1.0 - p) * (1.0 - q)
    };
    let stag_length = |k: i32| {
        let offset = (f64::from(k) + 0.5) / 500.0;
        let (mut low, mut high) = (0.0, 1.0 - offset.abs());
        for _ in 0..25 {
            let along = 0.5 * (low + high);
            let (p, _) = relax(&STAG_HUNT, 5.0, strategy, (along + offset.max(0.0), along - offset.min(0.0)));
            *if p > 0.5 { &mut high } else { &mut low } = along;
        }
        1.0 - offset.abs() - low
    };
    ((-500..500).map(stag_length).sum::<f64>() / 500.0, welfare((0.0, 0.0)), welfare((1.0, 1.0)))
}

/// The pathwise and selection terms of one entry, by differences of that quadrature.
fn stag_hunt_terms(strategy: &[f64], entry: usize) -> (f64, f64) {
    let [before, (chance, hare, stag), after] = [-1e-3, 0.0, 1e-3].map(|step| {
        let mut moved = strategy.to_vec();
        moved[entry] += step;
        stag_hunt_by_quadrature(&moved)
    });
    let pathwise = (1.0 - chance) * (after.1 - before.1) + chance * (after.2 - before.2);
    (pathwise / 2e-3, (stag - hare) * (after.0 - before.0) / 2e-3)
}

#[track_caller]
fn assert_near(found: f64, wanted: f64, tolerance: f64) {
    assert!((found - wanted).abs() <= tolerance, "found {found}, wanted {wanted} ± {tolerance}");
}
