//! The game in which the leader picks one of several normal-form games.

use serde_json::{Value, json};
use stackelberg::scenario::Comparison;
use stackelberg::{Random, Result};

use crate::{identity, matrix, read};

fn compare(mut game: Value) -> Result<Comparison> {
    game["kind"] = json!("selection");
    read(&json!({"version": 1, "game": game}))?.compare_selection()
}

fn choices(comparison: &Comparison) -> [usize; 3] {
    [comparison.choice.optimistic, comparison.choice.pessimistic, comparison.choice.stochastic]
}

/// An action after which the followers agree on one of the diagonal's cells.
fn meeting(leader_payoffs: Value) -> Value {
    let size = leader_payoffs.as_array().unwrap().len();
    json!({"payoffs": [identity(size), identity(size)], "leaderPayoffs": leader_payoffs})
}

#[test]
fn in_the_counterexample_only_the_stochastic_leader_earns_anything() {
    let actions = [0, 1, 2].map(|shift| {
        let table = matrix(3, 3, |row, column| f64::from((row + shift) % 3 == column));
        json!({"payoffs": [table, table], "leaderPayoffs": [["C", 0, "-ε"], ["C - ε", 0, 0], [0, "C - ε", "-C"]]})
    });
    for (c, epsilon) in [(10.0, 1.0), (3e6, 0.001)] {
        let comparison = compare(json!({"actions": actions, "parameters": {"C": c, "ε": epsilon}})).unwrap();
        let [optimist, pessimist, stochastic] = choices(&comparison).map(|action| comparison.actions[action].expected);
        assert_eq!([optimist, pessimist], [0.0, 0.0]);
        assert!((stochastic - (2.0 * c / 3.0 - epsilon)).abs() < 1e-15 * c);
    }
}

#[test]
fn a_greek_parameter_can_be_spelt_out() {
    let earned = |payoff: &str, parameters: Value| {
        let actions = [meeting(json!([[payoff, 0], [0, payoff]]))];
        compare(json!({"actions": actions, "parameters": parameters})).unwrap().actions[0].expected
    };
    for payoff in ["1 - 2eps", "1 - 2 epsilon", "1 - 2ε"] {
        assert_eq!(earned(payoff, json!({"ε": 0.25})), 0.5);
    }
    assert_eq!(earned("eps", json!({"ε": 0.25, "eps": 3})), 3.0);
}

#[test]
fn mixed_equilibria_count_only_on_request() {
    let actions = json!([meeting(json!([[6, -30], [0, 0]]))]);
    for (counted, wanted) in [("pure", [6.0, 0.0, 3.0]), ("all", [6.0, -6.0, 0.0])] {
        let action = &compare(json!({"actions": actions, "equilibria": counted})).unwrap().actions[0];
        assert_eq!([action.optimistic, action.pessimistic, action.expected], wanted);
    }
}

#[test]
fn weights_move_only_the_mean() {
    let mut actions = json!([meeting(json!([[8, 0], [0, 0]])), meeting(json!([[5, 0], [0, 5]]))]);
    assert_eq!(choices(&compare(json!({"actions": actions})).unwrap()), [0, 1, 1]);
    actions[0]["weights"] = json!([0.3, 0.1]);
    let weighted = compare(json!({"actions": actions})).unwrap();
    assert_eq!((choices(&weighted), weighted.actions[0].expected), ([0, 1, 0], 6.0));
    assert_eq!(weighted.actions[0].equilibria.iter().map(|listed| listed.chance).collect::<Vec<_>>(), [0.75, 0.25]);
}

#[test]
fn a_tie_goes_to_the_lowest_index_and_a_near_tie_does_not() {
    let mean = |tables: [Value; 2]| compare(json!({"actions": tables.map(meeting)})).unwrap().choice.stochastic;
    assert_eq!(mean([json!([[0.15]]), json!([[0.1, 0], [0, 0.2]])]), 0);
    assert_eq!(mean([json!([["1/3", 0], [0, "2/3"]]), json!([[0.5]])]), 0);
    assert_eq!(mean([json!([[0.5]]), json!([["1/3", 0], [0, "2/3"]])]), 0);
    assert_eq!(mean([json!([[0.5, 0], [0, 0]]), json!([[0.5, 0], [0, 1e-300]])]), 1);
}

#[test]
fn parameters_reach_the_followers_payoffs() {
    let action = json!({"payoffs": [[["2·k - 1/2"], [1]], [[0], [0]]], "leaderPayoffs": [["-k/4"], [7]]});
    let earned = |k: f64| compare(json!({"actions": [action], "parameters": {"k": k}})).unwrap().actions[0].expected;
    assert_eq!([earned(0.5), earned(0.75), earned(1.0)], [7.0, (7.0 - 0.1875) / 2.0, -0.25]);
}

#[test]
fn weights_on_the_pure_equilibria_alone_still_open_in_a_long_and_thin_game() {
    let table = matrix(12, 2, |row, column| if row < 2 { f64::from(row == column) } else { -1.0 - column as f64 });
    let leader = matrix(12, 2, |row, _| row as f64);
    let action = json!({"payoffs": [table, table], "leaderPayoffs": leader, "weights": [1, 3]});
    let action = &compare(json!({"actions": [action], "equilibria": "all"})).unwrap().actions[0];
    assert_eq!((action.equilibria.len(), action.expected), (3, 0.75));
}

#[test]
fn a_thousand_mixed_equilibria_with_long_payoffs_are_averaged() {
    let mut random = Random::new(3);
    let mut table = || matrix(10, 10, |row, column| f64::from(row == column) + random.uniform() / 50.0);
    let action = json!({"payoffs": [table(), table()], "leaderPayoffs": table()});
    let action = &compare(json!({"actions": [action], "equilibria": "all"})).unwrap().actions[0];
    let mean = action.equilibria.iter().map(|listed| listed.value).sum::<f64>() / 1023.0;
    assert!(action.complete && action.equilibria.len() == 1023 && (action.expected - mean).abs() < 1e-12);
}

#[test]
fn a_bad_action_is_refused_by_its_field() {
    for (key, value, field, cause) in [
        ("weights", json!([1]), "weights", "2 entries"),
        ("weights", json!([0, 0]), "weights", "above 0"),
        ("weights", json!([1, -1]), "weights[1]", "0 or more"),
        ("leaderPayoffs", json!([[1, 2]]), "leaderPayoffs", "2 × 2"),
        ("leaderPayoffs", json!([[1, "D"], [3, 4]]), "leaderPayoffs[0][1]", "uses C"),
        ("payoffs", json!([identity(2), [[0, 1], [1, 0]]]), "payoffs", "include mixed"),
    ] {
        let mut action = meeting(json!(identity(2)));
        action[key] = value;
        let error = compare(json!({"actions": [action], "parameters": {"C": 1}})).unwrap_err();
        assert!(error.field == format!("game.actions[0].{field}") && error.message.contains(cause), "{error}");
    }
    assert_eq!(compare(json!({"actions": []})).unwrap_err().field, "game.actions");
    let unnamed = json!({"actions": [meeting(json!([[1]]))], "parameters": {"2x": 1}});
    assert_eq!(compare(unnamed).unwrap_err().field, "game.parameters");
}
