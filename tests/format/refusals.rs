//! A bad scenario is refused by its field.

use serde_json::{Value, json};
use stackelberg::{Error, Scenario};

use crate::{chicken, read};

/// The refusal once the value at a JSON pointer is set.
#[track_caller]
fn refusal(pointer: &str, value: Value) -> Error {
    let mut scenario = chicken();
    *pointer.split('/').skip(1).fold(&mut scenario, |part, key| match key.parse::<usize>() {
        Ok(index) => &mut part[index],
        Err(_) => &mut part[key],
    }) = value;
    read(&scenario).unwrap_err()
}

#[test]
fn each_field_is_named_with_what_would_be_right() {
    for (pointer, value, field, cause) in [
        ("/version", json!(2), "version", "later release"),
        ("/title", json!("x".repeat(501)), "title", "limit is 500"),
        ("/titel", json!("x"), "titel", "`title`"),
        ("/game/kind", json!("poker"), "game.kind", "subsidy"),
        ("/game/budgets", json!(1), "game.budgets", "`budget`"),
        ("/game/budget", json!(-1), "game.budget", "0 or more"),
        ("/game/budget", json!("1"), "game.budget", "finite number"),
        ("/game/rationality", json!(0), "game.rationality", "above 0"),
        ("/game/followerNames", json!(["Ann"]), "game.followerNames", "2 entries"),
        ("/game/actionNames", json!([["a", "b"], ["c"]]), "game.actionNames[1]", "2 entries"),
        ("/game/payoffs", json!([[1, 2]]), "game.payoffs", "at least 2"),
        ("/game/payoffs", json!([[1, 2], [3, 4]]), "game.payoffs", "nested 2 deep"),
        ("/game/payoffs/1/0", json!([1]), "game.payoffs[1][0]", "has 1 entry, but the others like it have 2"),
        ("/game/payoffs/1/0", json!([]), "game.payoffs[1][0]", "empty"),
        ("/game/payoffs/1/0", json!(1), "game.payoffs[1][0]", "expected a list"),
        ("/solver/method", json!("guess"), "solver.method", "search"),
        ("/view/hide", json!(["all"]), "view.hide[0]", "sliders"),
        ("/view/share/lock", json!(["all"]), "view.share.lock[0]", "sliders"),
        ("/view/ranges/budget", json!({"from": 2, "to": 2}), "view.ranges.budget.to", "above its start"),
        ("/view/ranges/budget", json!({"from": 0, "to": 1e16}), "view.ranges.budget.to", "limit"),
        ("/view/ranges/budget", json!({"from": 0, "to": 2, "step": 0}), "view.ranges.budget.step", "above 0"),
        ("/view/ranges/budget", json!({"from": 0, "to": 2, "step": 3}), "view.ranges.budget.step", "longer"),
        ("/view/figure", json!(3), "view.figure", "the name of a picture"),
        ("/view/figure", json!(""), "view.figure", "at least 1"),
        ("/view", json!({"figure": true, "exercise": true}), "view.figure", "cannot be an exercise"),
        ("/view/sliders", json!(vec!["a"; 9]), "view.sliders", "limit is 8"),
        ("/view/sliders", json!("a"), "view.sliders", "expected a list"),
        ("/view/curves", json!(vec!["a"; 101]), "view.curves", "limit is 100"),
        ("/view/caption", json!("x".repeat(501)), "view.caption", "limit is 500"),
        ("/view/group", json!("x".repeat(201)), "view.group", "limit is 200"),
        ("/view/step", json!(-1), "view.step", "whole number"),
    ] {
        let error = refusal(pointer, value);
        assert!(error.field == field && error.message.contains(cause), "{pointer}: {error}");
    }
}

#[test]
fn a_bad_payoff_is_named_by_its_indices() {
    let words = ["", "x", "NaN", "inf", "1/", "1/2/3", "1/-3", "1+1", "--1", "1_0", "1e", ".", "1e999", "0x1"];
    let others = [
        (json!("1/0"), "by zero"),
        (json!("5,000"), "write it as 5000"),
        (json!("-1,234,567.5"), "write it as -1234567.5"),
        (json!("2e15"), "limit"),
        (json!(-2e15), "limit"),
        (json!(format!("0.{}", "3".repeat(99))), "100 characters"),
        (json!(null), "finite number"),
        (json!([1]), "single payoff"),
    ];
    for (value, cause) in words.map(|word| (json!(word), "not a number")).into_iter().chain(others) {
        let error = refusal("/game/payoffs/1/0/1", value);
        assert!(error.field == "game.payoffs[1][0][1]" && error.message.contains(cause), "{error}");
    }
}

#[test]
fn text_that_is_no_scenario_is_refused() {
    for (text, field) in [("", "scenario"), ("[]", "scenario"), ("{\"version\": 1,}", "scenario"), ("{}", "version")] {
        assert_eq!(Scenario::from_json(text).unwrap_err().field, field);
    }
    let nested = format!("{}1{}", "[".repeat(100_000), "]".repeat(100_000));
    let deep = format!(r#"{{"version": 1, "game": {{"kind": "subsidy", "payoffs": {nested}}}}}"#);
    assert!(Scenario::from_json(&deep).unwrap_err().message.contains("nested too deeply"));
}
