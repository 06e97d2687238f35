//! The formula language, and games typed in it.

#[cfg(target_arch = "wasm32")]
#[macro_use]
extern crate browser_harness;

mod crowds;
mod derivatives;
mod exact;
mod failures;
mod fuzz;
mod invariance;
mod jumps;
mod language;
mod lists;
mod optima;
mod pictures;
mod proofs;
mod replies;
mod spaces;
mod stages;
mod ties;

use serde_json::{Value, json};
use stackelberg::formula::{Formula, Names, Workspace};
use stackelberg::leader::Status;
use stackelberg::{Result, Run, Scenario, Solution};

/// `variables` is a list such as "x:0:1 y:0: z", with each name's bounds after it. A "!" makes it a whole number.
fn player(variables: &str, maximize: &str, constraints: &[&str]) -> Value {
    let variable = |text: &str| {
        let mut parts = text.split(':');
        let (name, mut bound) = (parts.next(), || parts.next().and_then(|bound| bound.parse::<f64>().ok()));
        json!({ "name": name.map(|name| name.trim_end_matches('!')), "integer": text.contains('!'), "min": bound(), "max": bound() })
    };
    let variables: Vec<Value> = variables.split_whitespace().map(variable).collect();
    json!({ "variables": variables, "maximize": maximize, "constraints": constraints })
}

fn read(leader: Value, followers: &[Value]) -> Result<Scenario> {
    let game = json!({ "kind": "formula", "leader": leader, "followers": followers });
    Scenario::from_json(&json!({ "version": 1, "game": game }).to_string())
}

fn scenario(leader: Value, followers: &[Value]) -> Scenario {
    read(leader, followers).unwrap()
}

/// `player`, with more fields.
fn with(mut player: Value, fields: Value) -> Value {
    player.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    player
}

fn minimizer(variables: &str, minimize: &str, constraints: &[&str]) -> Value {
    with(player(variables, "", constraints), json!({ "maximize": null, "minimize": minimize }))
}

fn typed(game: Value, oracle: &str) -> Result<Scenario> {
    Scenario::from_json(
        &json!({ "version": 1, "game": with(game, json!({ "kind": "formula" })), "solver": { "oracle": oracle } })
            .to_string(),
    )
}

fn solve(game: Value, oracle: &str) -> Solution {
    let scenario = typed(game, oracle).unwrap();
    Run::new(scenario.game().unwrap(), &scenario.solver).unwrap().finish().unwrap()
}

/// The search's answer, which must be a confirmed optimum of about this value.
#[track_caller]
fn assert_best(leader: Value, followers: &[Value], oracle: &str, wanted: f64) -> Solution {
    let solution = solve(json!({ "leader": leader, "followers": followers }), oracle);
    assert_near(&[solution.value.objective], &[wanted], 1e-5);
    assert_eq!(solution.status, Status::Converged);
    solution
}

/// Firms that face the price 100 − Q and pay 10 + t a unit, under a leader who wants the tax's revenue.
fn cournot(firms: usize) -> Scenario {
    let total = (1..=firms).map(|i| format!("q{i}")).collect::<Vec<_>>().join("+");
    let firm = |i| player(&format!("q{i}:0:"), &format!("(100 - ({total}) - 10 - t) q{i}"), &[]);
    scenario(player("t:0:90", &format!("t({total})"), &[]), &(1..=firms).map(firm).collect::<Vec<_>>())
}

fn parse(text: &str) -> Result<Formula> {
    Formula::parse(text, &Names::of(&["x", "y", "α₁"])?)
}

/// At x = 2, y = 3 and α₁ = 5.
fn value(text: &str) -> f64 {
    parse(text).unwrap_or_else(|error| panic!("{text}: {error}")).value(&[2.0, 3.0, 5.0], &mut Workspace::default())
}

#[track_caller]
fn assert_near(found: &[f64], wanted: &[f64], tolerance: f64) {
    let near = |(found, wanted): (&f64, &f64)| (found - wanted).abs() <= tolerance * wanted.abs().max(1.0);
    assert!(found.len() == wanted.len() && found.iter().zip(wanted).all(near), "found {found:?}, wanted {wanted:?}");
}
