//! Games that are refused, or cannot be played, say why.

use serde_json::json;
use stackelberg::ErrorKind;
use stackelberg::equilibrium::respond;

use crate::{assert_near, parse, player, read, scenario, solve, typed};

#[test]
fn a_refusal_names_its_field() {
    let other = || player("q2", "-q2^2", &[]);
    for (follower, field, words) in [
        (player("q1", "q1*(9 - q9)", &[]), "maximize", "\"q9\" is not a variable or parameter; did you mean \"q1\""),
        (player("q1", "q1", &["q1 <= 1", "q1 < 4"]), "constraints[1]", "strict"),
        (player("q1", "minimize q1", &[]), "maximize", "write the formula alone"),
        (player("q1", "sin q1", &[]), "maximize", "as in sin(x)"),
        (player("q1", "if(q1, 1, 0)", &[]), "maximize", "one comparison and two values"),
        (player("q1", "sum(q1)", &[]), "maximize", "give a follower a count"),
        (player("q1 t", "q1", &[]), "variables[1].name", "already"),
        (player("exp", "1", &[]), "variables[0].name", "function"),
        (player("2q", "1", &[]), "variables[0].name", "start with a letter"),
        (player("q1:2:1", "q1", &[]), "variables[0].max", "the range of q1 is empty"),
        (player("q1:1e20:", "q1", &[]), "variables[0].min", "limit"),
        (player("", "1", &[]), "variables", "at least 1"),
        (json!({ "variables": [{ "name": "q1" }], "maximize": "1", "minimize": "1" }), "minimize", "one of them"),
        (json!({ "variables": [{ "name": "q1" }] }), "maximize", "missing"),
        (
            json!({ "variables": [{ "name": "q1", "min": 0.2, "max": 0.8, "integer": true }], "maximize": "1" }),
            "variables[0].max",
            "no whole number",
        ),
        (json!({ "count": 5001, "variables": [{ "name": "q1" }], "maximize": "1" }), "count", "limit of 5000"),
        (json!({ "count": 2.5, "variables": [{ "name": "q1" }], "maximize": "1" }), "count", "whole number"),
        (json!({ "count": "n", "variables": [{ "name": "q1" }], "maximize": "1" }), "count", "not a parameter"),
        (
            json!({ "count": 3, "variables": [{ "name": "q1" }], "maximize": "sum(q1 sum(q1))" }),
            "",
            "take that factor outside",
        ),
    ] {
        let error = read(player("t", "t", &[]), &[follower, other()]).unwrap_err();
        assert!(
            error.field == format!("game.followers[0].{field}").trim_end_matches('.') && error.message.contains(words),
            "{error}"
        );
    }
    let error = read(player("t", "t + ", &[]), &[other()]).unwrap_err();
    assert_eq!((&*error.field, error.position), ("game.leader.maximize", Some(4)));
    let many = (0..500).map(|k| format!("x{k} ")).collect::<String>();
    assert!(read(player("t", "t", &[]), &[player(&many, "1", &[])]).unwrap_err().message.contains("limit is 500"));
}

#[test]
fn a_follower_without_a_best_response_is_named() {
    let cases: [(&str, &str, &[&str], &str); 13] = [
        ("x:0:", "t*x", &[], "unbounded or has no maximum: it is still rising however far x goes up"),
        ("x:1:", "ln(x)", &[], "unbounded"),
        ("x", "x^3 - 3x", &[], "unbounded"),
        ("x", "exp(x)", &[], "unbounded"),
        ("x:0:1", "-ln(x)", &[], "unbounded"),
        ("x:0:2", "1/(x - 0.7)", &[], "unbounded or has no maximum: it is still rising at x = 0.7"),
        ("x y", "x - (x - y)^2", &[], "unbounded"),
        ("x:0: y:0:", "x*y", &["x - y <= 1"], "unbounded"),
        ("x:3:", "-x", &["x <= t"], "empty"),
        ("x:0: y:0:", "x", &["x + y = 1", "x - y >= t"], "empty"),
        ("x", "-x^2", &["(t - 2) x >= 1"], "empty"),
        ("x", "-x^2", &["x <= 1/(t - 2)"], "undefined"),
        ("x:0:1", "sqrt(x - t)", &[], "undefined"),
    ];
    for (variables, maximize, constraints, words) in cases {
        let mut follower = player(variables, maximize, constraints);
        follower["name"] = "Ada".into();
        let game = scenario(player("t", "t", &[]), &[follower]).game().unwrap();
        let error = respond(&*game, &[2.0], None).expect_err(maximize);
        let named = error.message.starts_with("when t = 2, Ada's") && error.field.starts_with("game.followers[0].");
        assert!(named && error.message.contains(words), "{maximize}: {error}");
    }
}

#[test]
fn an_undefined_leader_is_reported() {
    let game = scenario(player("t", "ln(x - 5)", &[]), &[player("x", "-x^2", &[])]).game().unwrap();
    assert!(respond(&*game, &[0.0], None).unwrap_err().message.contains("leader's objective"));
}

#[test]
fn only_a_name_that_could_be_declared_is_of_the_unknown_kind() {
    let kind = |text| parse(text).unwrap_err().kind;
    assert_eq!(["k x", "k²", "xy"].map(kind), [ErrorKind::UnknownName; 3]);
    assert_eq!(["sqr(x)", "minimize x", "x +", "5,000 x"].map(kind), [ErrorKind::Other; 4]);
    assert!(parse("5,000 x").unwrap_err().message.contains("between thousands"));
    assert!(parse("1,5 x").unwrap_err().message.contains("with a point"));
}

#[test]
fn a_bound_may_be_a_formula_of_parameters_alone() {
    let game = |variable| {
        let follower = json!({ "variables": [variable], "maximize": "(20 - q) q" });
        json!({ "parameters": { "K": 3 }, "leader": player("t:0:1", "q + t", &[]), "followers": [follower] })
    };
    let earned = |variable| solve(game(variable), "optimistic").value.objective;
    assert_near(&[earned(json!({ "name": "q", "maxFormula": "2K" }))], &[7.0], 1e-9);
    assert_near(&[earned(json!({ "name": "q", "minFormula": "K^3" }))], &[28.0], 1e-9);
    for (variable, field, words) in [
        (json!({ "name": "q", "maxFormula": "t" }), "maxFormula", "\"t\" is not a"),
        (json!({ "name": "q", "maxFormula": "1/(K - 3)" }), "maxFormula", "undefined"),
        (json!({ "name": "q", "min": 0, "minFormula": "K" }), "minFormula", "beside min"),
        (json!({ "name": "q", "min": 4, "maxFormula": "K" }), "max", "from 4 down to 3"),
    ] {
        let error = typed(game(variable), "optimistic").unwrap_err();
        assert_eq!(error.field, format!("game.followers[0].variables[0].{field}"));
        assert!(error.message.contains(words), "{error}");
    }
}
