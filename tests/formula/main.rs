//! The formula language, and games typed in it.

#[cfg(target_arch = "wasm32")]
#[macro_use]
extern crate browser_harness;

mod derivatives;
mod failures;
mod fuzz;
mod language;
mod optima;
mod pictures;
mod replies;

use serde_json::{Value, json};
use stackelberg::formula::{Formula, Names, Workspace};
use stackelberg::{Result, Scenario};

/// `variables` is a list such as "x:0:1 y:0: z", with each name's bounds after it.
fn player(variables: &str, maximize: &str, constraints: &[&str]) -> Value {
    let variable = |text: &str| {
        let mut parts = text.split(':');
        let (name, mut bound) = (parts.next(), || parts.next().and_then(|bound| bound.parse::<f64>().ok()));
        json!({ "name": name, "min": bound(), "max": bound() })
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
