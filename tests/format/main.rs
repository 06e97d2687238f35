//! The scenario format, its links, and the games that are solved exactly.

#[cfg(target_arch = "wasm32")]
#[macro_use]
extern crate browser_harness;

mod commitment;
mod enumeration;
mod links;
mod marking;
mod problem_sets;
mod refusals;
mod selection;

use proptest::collection::vec;
use proptest::prelude::*;
use serde_json::{Value, json};
use stackelberg::{Result, Scenario};

fn read(scenario: &Value) -> Result<Scenario> {
    Scenario::from_json(&scenario.to_string())
}

/// A small subsidy scenario.
fn chicken() -> Value {
    let payoffs = json!([[[0, -1], [1, "-10/3"]], [[0, 1], [-1, "-10/3"]]]);
    json!({"version": 1, "game": {"kind": "subsidy", "payoffs": payoffs, "rationality": 2, "budget": 1}})
}

fn matrix(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Vec<Vec<f64>> {
    (0..rows).map(|row| (0..columns).map(|column| entry(row, column)).collect()).collect()
}

fn identity(size: usize) -> Vec<Vec<f64>> {
    matrix(size, size, |row, column| f64::from(row == column))
}

type Matrix = Vec<Vec<f64>>;

fn small_games() -> impl Strategy<Value = (Matrix, Matrix)> {
    // Few distinct payoffs make ties, and so degenerate games, common.
    (1..6_usize, 1..6_usize, 1..5).prop_flat_map(|(rows, columns, top)| {
        let table = vec(vec((-1..top).prop_map(f64::from), columns), rows);
        (table.clone(), table)
    })
}
