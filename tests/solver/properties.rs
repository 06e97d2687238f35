//! What must hold on random small games of every kind. The seeds are fixed.

use serde_json::{Value, json};
use stackelberg::Random;
use stackelberg::equilibrium::respond;

use crate::support::*;

fn for_each_game(count: u64, check: impl Fn(&Value, u64)) {
    for seed in seeds(count) {
        let size = 2 + seed as usize % 3;
        let shape = [&[3, 2][..], &[2, 3, 2], &[4, 4]][size - 2];
        for game in [random_subsidy(seed, shape), random_security(seed, size, 4 * size), random_insurance(seed, size)] {
            println!("{}, seed {seed}", game["kind"]);
            check(&game, seed);
        }
    }
}

#[test]
fn the_gradient_equals_differences() {
    for_each_game(30, |game, seed| assert_gradient_matches(&*build(game), seed));
}

#[test]
fn no_feasible_deviation_beats_a_best_response() {
    for_each_game(30, |game, seed| assert_best_responses_are_global(&*build(game), seed));
}

#[test]
#[cfg_attr(not(target_arch = "wasm32"), ignore = "long, so left to `make test-all`")]
fn the_result_is_feasible_and_never_worse_than_doing_nothing() {
    for_each_game(9, |game, seed| {
        assert_sound(&solve(game, json!({ "seed": seed, "samples": 64 })));
        assert_sound(&solve(game, json!({ "method": "gradient", "steps": 300 })));
    });
}

/// The entries of a table, or of a strategy shaped like it, with its axes in reverse order.
fn flip(values: &[f64], shape: &[usize]) -> Vec<f64> {
    let source = |mut cell: usize| {
        shape.iter().fold(0, |source, actions| {
            let action = cell % actions;
            cell /= actions;
            source * actions + action
        })
    };
    (0..values.len()).map(|cell| values[source(cell)]).collect()
}

fn flatten(value: &Value) -> Vec<f64> {
    value.as_array().map_or_else(|| vec![value.as_f64().unwrap()], |list| list.iter().flat_map(flatten).collect())
}

fn nest(values: &[f64], shape: &[usize]) -> Value {
    match shape.split_first() {
        Some((count, rest)) => values.chunks(values.len() / count).map(|part| nest(part, rest)).collect(),
        None => json!(values[0]),
    }
}

/// The game and the strategy, with the followers in reverse order.
fn relabel(game: &Value, strategy: &[f64]) -> (Value, Vec<f64>) {
    let (built, mut game) = (build(game), game.clone());
    let ranges = (0..built.layout().followers()).map(|i| built.layout().range(i));
    let reverse = |list: &mut Value| list.as_array_mut().unwrap().reverse();
    let strategy = match game["kind"].as_str().unwrap() {
        "subsidy" => {
            let shape: Vec<usize> = ranges.map(|own| own.len()).collect();
            let turn =
                |all: &[f64]| all.chunks(all.len() / shape.len()).rev().flat_map(|table| flip(table, &shape)).collect();
            let axes: Vec<usize> = [shape.len()].into_iter().chain(shape.iter().rev().copied()).collect();
            let payoffs: Vec<f64> = turn(&flatten(&game["payoffs"]));
            game["payoffs"] = nest(&payoffs, &axes);
            turn(strategy)
        }
        "security" => {
            reverse(&mut game["defenders"]);
            ranges.rev().flat_map(|own| strategy[own].to_vec()).collect()
        }
        _ => {
            ["weights", "losses", "costs"].into_iter().for_each(|key| reverse(&mut game[key]));
            game["weights"].as_array_mut().unwrap().iter_mut().for_each(reverse);
            strategy.chunks(strategy.len() / 2).flat_map(|half| half.iter().rev().copied()).collect()
        }
    };
    (game, strategy)
}

#[test]
#[cfg_attr(not(target_arch = "wasm32"), ignore = "long, so left to `make test-all`")]
fn relabelling_the_followers_changes_no_value() {
    for_each_game(6, |game, seed| {
        let built = build(game);
        let strategy = inner_strategy(&*built, &mut Random::new(seed));
        let (turned, turned_strategy) = relabel(game, &strategy);
        let first = respond(&*built, &strategy, None).unwrap();
        let mut second = respond(&*build(&turned), &turned_strategy, None).unwrap();
        second.profile.reverse();
        second.constraints.reverse();
        assert_near(second.objective, first.objective, 1e-8);
        assert!(distance(&second.profile.concat(), &first.profile.concat()) < 1e-8);
        assert!(distance(&second.constraints, &first.constraints) < 1e-8);
        assert_same_optimum(game, &turned, 1.0);
    });
}

/// Searches take different paths once rounding or the draws differ, so they agree only to within their noise.
#[track_caller]
fn assert_same_optimum(game: &Value, other: &Value, factor: f64) {
    let (first, second) = (solve(game, json!({ "samples": 64 })), solve(other, json!({ "samples": 64 })));
    let noise = first.value.objective_error.hypot(second.value.objective_error / factor);
    let gain = first.value.objective - first.baseline.objective;
    assert_near(second.value.objective / factor, first.value.objective, 1e-6 + 0.02 * gain + 4.0 * noise);
}

fn rescale(value: &Value, factor: f64, power: i32) -> Value {
    let power_of = |key: &str| match key {
        "payoffs" | "budget" | "penalties" | "leaderPenalties" | "losses" | "costs" => 1,
        "rationality" | "attackBias" => -1,
        _ => 0,
    };
    match value {
        Value::Object(fields) => fields.iter().map(|(key, part)| (key, rescale(part, factor, power_of(key)))).collect(),
        Value::Array(list) => list.iter().map(|part| rescale(part, factor, power)).collect(),
        Value::Number(number) if power != 0 => json!(number.as_f64().unwrap() * factor.powi(power)),
        other => other.clone(),
    }
}

#[test]
#[cfg_attr(not(target_arch = "wasm32"), ignore = "long, so left to `make test-all`")]
fn rescaling_money_rescales_the_answer() {
    for_each_game(6, |game, _| {
        for factor in [1e-4, 1e9] {
            let rescaled = rescale(game, factor, 0);
            assert_same_optimum(game, &rescaled, factor);
            let descend = |game| solve(game, json!({ "method": "gradient", "steps": 50 })).value.objective;
            assert_near(descend(&rescaled) / factor, descend(game), 1e-4);
        }
    });
}
