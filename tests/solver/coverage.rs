//! The textbook security game.

use serde_json::{Value, json};
use stackelberg::leader::Status;
use stackelberg::{Random, Solution};

use crate::support::{build, solve, try_scenario, with};

/// Small whole payoffs, so that ties are common. Unless it is `regular`, a guard may help the attacker or hurt the defender.
fn random_game(random: &mut Random, targets: usize, types: usize, regular: bool) -> Value {
    let resources = (4.0 * random.uniform() * targets as f64).floor() / 4.0;
    let mut list = |sign: f64| -> Vec<f64> {
        (0..targets).map(|_| sign * ((6.0 * random.uniform()).floor() - if regular { 0.0 } else { 3.0 })).collect()
    };
    let mut stakes = |sign: f64| json!({ "covered": list(sign), "uncovered": list(-sign) });
    let kind = |_| json!({ "chance": 1.0 / types as f64, "defender": stakes(1.0), "attacker": stakes(-1.0) });
    json!({ "kind": "coverage", "resources": resources, "types": (0..types).map(kind).collect::<Vec<_>>() })
}

fn earns(game: &Value, coverage: &[f64]) -> f64 {
    let part = |kind: &Value| {
        let gets = |side: &str, t: usize| {
            let [covered, uncovered] = ["covered", "uncovered"].map(|state| kind[side][state][t].as_f64().unwrap());
            uncovered + coverage[t] * (covered - uncovered)
        };
        let best = (0..coverage.len()).map(|t| gets("attacker", t)).fold(f64::MIN, f64::max);
        let tied = (0..coverage.len()).filter(|&t| gets("attacker", t) >= best - 1e-9);
        kind["chance"].as_f64().unwrap() * tied.map(|t| gets("defender", t)).fold(f64::MIN, f64::max)
    };
    game["types"].as_array().unwrap().iter().map(part).sum()
}

#[track_caller]
fn proved_value(game: &Value) -> f64 {
    let Solution { strategy, value, status, proved, bound, .. } = solve(game, json!({}));
    assert!(status == Status::Converged && proved && value.certified && bound.unwrap().gap < 1e-8, "{game}");
    assert!(strategy.iter().sum::<f64>() <= game["resources"].as_f64().unwrap() + 1e-9, "{game}");
    assert!((earns(game, &strategy) - value.objective).abs() < 1e-8, "{game}");
    value.objective
}

#[test]
fn no_point_of_a_grid_beats_the_proved_answer() {
    let random = &mut Random::new(1);
    for round in 0..90 {
        let game = random_game(random, 3, 1 + round % 3, round % 2 == 0);
        let (best, resources) = (proved_value(&game), game["resources"].as_f64().unwrap());
        let grid = (0..13 * 13 * 13).map(|k| [k % 13, k / 13 % 13, k / 169].map(|part| f64::from(part) / 12.0));
        for coverage in grid.filter(|coverage| coverage.iter().sum::<f64>() <= resources) {
            assert!(earns(&game, &coverage) <= best + 1e-8, "{coverage:?} in {game}");
        }
    }
}

#[test]
fn levelling_agrees_with_the_linear_programs_of_the_same_attacker_twice() {
    let random = &mut Random::new(2);
    for targets in (1..=12).cycle().take(120) {
        let game = random_game(random, targets, 1, true);
        let half = with(&game["types"][0], "/chance", json!(0.5));
        assert!(
            (proved_value(&game) - proved_value(&with(&game, "/types", json!([half, half])))).abs() < 1e-8,
            "{game}"
        );
    }
}

#[test]
fn two_targets_have_a_known_answer_and_known_rules_of_thumb() {
    let stakes = |covered: [f64; 2], uncovered: [f64; 2]| json!({ "covered": covered, "uncovered": uncovered });
    let kind =
        json!({ "chance": 1, "defender": stakes([0.0; 2], [-6.0, -3.0]), "attacker": stakes([0.0; 2], [6.0, 3.0]) });
    let game = json!({ "kind": "coverage", "resources": 1, "types": [kind] });
    assert!((proved_value(&game) + 2.0).abs() < 1e-12);
    let details = build(&game).details(&[2.0 / 3.0, 1.0 / 3.0], &[1.0, 0.0]);
    assert_eq!((details["evenly"][0], details["mostValuable"][0]), (-3.0, -3.0));
}

#[test]
fn a_faulty_game_is_refused_by_name() {
    let game = random_game(&mut Random::new(3), 4, 2, true);
    for (game, wanted) in [
        (with(&game, "/resources", json!(-1)), "game.resources: must be 0 or more"),
        (with(&game, "/types", json!([])), "game.types: has 0 types"),
        (
            with(&game, "/types/1/chance", json!(0.25)),
            "game.types: the chances must add up to 1, but they add up to 0.75",
        ),
        (with(&game, "/types/1/attacker/covered", json!([1])), "game.types[1].attacker.covered: must have 4 entries"),
        (
            random_game(&mut Random::new(3), 200, 2, true),
            "game.types: has 400 targets over all types; the limit is 300",
        ),
    ] {
        let found = try_scenario(&game, json!({})).unwrap_err().to_string();
        assert!(found.starts_with(wanted), "{found}");
    }
}
