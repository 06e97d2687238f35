//! Games from files and pasted cells, and back.

#[cfg(target_arch = "wasm32")]
#[macro_use]
extern crate browser_harness;

mod class;
mod encodings;
mod export;
mod gambit;
mod mutations;
mod notations;
mod pasting;
mod probes;
mod round_trips;
mod tables;
mod workbooks;

use serde_json::{Value, json};
use stackelberg::Scenario;

/// The game that most tests spell in one way or another.
fn hunt() -> Value {
    json!([[[4.0, 0.0], [3.0, 2.5]], [[4.0, 3.0], [-1.0, 2.0]]])
}

/// A file's scenario, as JSON.
#[track_caller]
fn import(file: impl AsRef<[u8]>) -> Value {
    let scenario = Scenario::import(file.as_ref(), "game.txt");
    let scenario = scenario.unwrap_or_else(|error| panic!("{error} in {:?}", String::from_utf8_lossy(file.as_ref())));
    serde_json::to_value(scenario).unwrap()
}

#[track_caller]
fn payoffs(file: impl AsRef<[u8]>) -> Value {
    import(file)["game"]["payoffs"].take()
}

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, place: &str, cause: &str) {
    let error = Scenario::import(file.as_ref(), "game.txt").unwrap_err();
    assert!(error.field == place && error.message.contains(cause), "wanted {place}: {cause}, but got {error}");
}

/// A subsidy game with rationality 1 and budget 1, unless `fields` says otherwise.
fn subsidy(title: Option<&str>, fields: Value) -> Scenario {
    let mut game = json!({"kind": "subsidy", "rationality": 1, "budget": 1});
    game.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    Scenario::from_json(&json!({"version": 1, "title": title, "game": game}).to_string()).unwrap()
}
