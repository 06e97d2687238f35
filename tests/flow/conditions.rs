//! Theorem 3's conditions fail where they should, and only there.

use serde_json::json;
use stackelberg::Scenario;
use stackelberg::flow::{Conditions, check_conditions};
use stackelberg::scenario::paper_instance;

use crate::{DILEMMA, PENNIES, STAG_HUNT, pair, read, subsidy};

fn check(scenario: &Scenario, entry: f64, seed: u32) -> Conditions {
    let game = scenario.game().unwrap();
    check_conditions(&*game, &vec![entry; game.layout().strategy_len()], seed).unwrap()
}

#[test]
fn the_stag_hunts_chances_move() {
    for (entry, seed) in (1..=10).flat_map(|seed| [(0.0, seed), (0.2, seed)]) {
        let found = check(&subsidy(json!(STAG_HUNT), 5.0), entry, seed);
        assert!(found.invertible && !found.chances_fixed && !found.hold && found.distinct == 2, "{found:?}");
    }
}

#[test]
fn a_public_goods_matrix_is_singular() {
    let game = pair("x1 + x2", ["4ln(1 + x1 + x2) - x1/(1 + s)", "4ln(1 + x1 + x2) - x2/(1 + s)"], Some((0.0, 100.0)));
    let found = check(&read(game, json!({})).unwrap(), 1.0, 1);
    assert!(!found.invertible && !found.hold && found.distinct > 10, "{found:?}");
}

#[test]
fn one_equilibrium_raises_no_alarm() {
    let contest = pair("x1", ["(1 + s) x1/(x1 + x2) - x1", "(1 + s) x2/(x1 + x2) - x2"], Some((0.0, 5.0)));
    let (contest, large) = (read(contest, json!({})).unwrap(), paper_instance("subsidy", 1).unwrap());
    for scenario in
        [subsidy(json!(DILEMMA), 1.0), subsidy(json!(DILEMMA), 500.0), subsidy(json!(PENNIES), 20.0), contest, large]
    {
        let found = check(&scenario, 0.1, 1);
        assert!(found.hold && found.distinct == 1, "{found:?}");
    }
}

#[test]
fn several_equilibria_with_fixed_chances_raise_no_alarm() {
    // The leader sets how far the followers go, and not which way.
    let copy = |own: usize| format!("-(x{own} - (1 + s) max(-1, min(1, 2x{}/(1 + s))))^2", 3 - own);
    let found = check(&read(pair("x1", [&copy(1), &copy(2)], Some((-9.0, 9.0))), json!({})).unwrap(), 1.0, 1);
    assert!(found.hold && found.distinct == 2 && found.compared > 0, "{found:?}");
}
