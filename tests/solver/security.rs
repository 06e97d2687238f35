//! The security game's own cases.

use serde_json::{Value, json};
use stackelberg::equilibrium::respond;

use crate::support::*;

/// Nobody patrols the last target.
fn park() -> Value {
    json!({
        "kind": "security", "leaderPenalties": [-9, -1, -4, -2], "attractiveness": [0, 0.5, -0.5, 0], "deterrence": 3,
        "defenders": [
            { "targets": [0, 1], "penalties": [-2, -6], "effort": 0.8, "name": "North" },
            { "targets": [2, 1, 0], "penalties": [-5, -3, -1], "effort": 1 },
        ],
        "budget": 0.5, "budgetRule": "expected", "targetNames": ["a", "b", "c", "d"],
    })
}

#[test]
fn details_add_up_to_the_outcome() {
    for rule in ["expected", "exposure"] {
        let (game, strategy) = (build(&with(&park(), "/budgetRule", json!(rule))), [1.0, 2.0, 0.0, 1.0, 0.5]);
        let response = respond(&*game, &strategy, None).unwrap();
        let details = game.details(&strategy, &response.profile.concat());
        let breaches: Vec<f64> = details["attack"].iter().zip(&details["unprotected"]).map(|(p, z)| p * z).collect();
        assert_near(details["attack"].iter().sum(), 1.0, 1e-12);
        assert_near(details["unprotected"][1], (1.0 - response.profile[0][1]) * (1.0 - response.profile[1][1]), 1e-12);
        assert_near(dot(&breaches, &[-9.0, -1.0, -4.0, -2.0]), response.objective, 1e-12);
        assert_near(details["earned"][0], -breaches[0] - 4.0 * breaches[1], 1e-12);
        assert_near(details["paid"].iter().sum::<f64>() - 0.5, response.constraints[0], 1e-12);
    }
}

#[test]
fn edge_cases_have_global_best_responses_and_sound_solutions() {
    for (pointer, value) in [
        ("/defenders/0/effort", json!(0)),
        ("/defenders/1/effort", json!(10)),
        ("/defenders/0/penalties", json!([0, 0])),
        ("/defenders/1/penalties", json!([-5e9, 0, -1e9])),
        ("/defenders/0", json!({ "targets": [], "penalties": [], "effort": 1 })),
        ("/defenders", json!([{ "targets": [3], "penalties": [-1], "effort": 0.5 }])),
        ("/defenders", json!([{ "targets": [], "penalties": [], "effort": 0.5 }])),
        ("/leaderPenalties", json!([0, 0, 0, 0])),
        ("/attractiveness", json!([200, -200, 0, 0])),
        ("/deterrence", json!(0)),
        ("/deterrence", json!(1e-6)),
        ("/deterrence", json!(40)),
        ("/deterrence", json!(200)),
        ("/budget", json!(0)),
        ("/budget", json!(1e9)),
    ] {
        println!("{pointer} = {value}");
        let game = with(&park(), pointer, value);
        (0..4).for_each(|seed| assert_best_responses_are_global(&*build(&game), seed));
        assert_sound(&solve(&game, json!({ "samples": 16 })));
        assert_sound(&solve(&game, json!({ "method": "gradient", "steps": 200 })));
    }
}

#[test]
fn bad_input_is_refused_by_field() {
    for (pointer, value, field) in [
        ("/defenders/1/targets/2", json!(4), "game.defenders[1].targets[2]"),
        ("/defenders/1/targets/2", json!(1), "game.defenders[1].targets[2]"),
        ("/defenders/0/penalties", json!([-1]), "game.defenders[0].penalties"),
        ("/defenders/0/penalties/1", json!(3), "game.defenders[0].penalties[1]"),
        ("/defenders/0/effort", json!(-1), "game.defenders[0].effort"),
        ("/defenders", json!([]), "game.defenders"),
        ("/attractiveness", json!([0]), "game.attractiveness"),
        ("/leaderPenalties", json!(vec![-1; 10_001]), "game.leaderPenalties"),
        ("/deterrence", json!(201), "game.deterrence"),
        ("/budgetRule", json!("cash"), "game.budgetRule"),
        ("/targetNames", json!(["a"]), "game.targetNames"),
    ] {
        assert_refused(&with(&park(), pointer, value), field);
    }
}
