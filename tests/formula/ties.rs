//! Optima at which a follower is just indifferent.

use serde_json::json;
use stackelberg::leader::score;

use crate::{assert_best, assert_near, player, typed};

#[test]
fn equal_peaks_and_faces_go_for_the_optimist_and_against_the_pessimist() {
    let peaks = player("y", "-(y^2 - 4)^2", &[]);
    let face = player("y:-2:2 z:0:9", "y + z", &["y + z <= 3"]);
    for follower in [peaks, face] {
        let game = json!({ "leader": player("x:0:1", "y + x", &[]), "followers": [follower] });
        let earned = ["optimistic", "pessimistic", "random"].map(|oracle| {
            let scenario = typed(game.clone(), oracle).unwrap();
            score(scenario.game().unwrap(), &scenario.solver, &[0.0]).unwrap()
        });
        assert_near(&[earned[0].objective, earned[1].objective], &[2.0, -2.0], 1e-9);
        assert!(earned[2].distinct > 1 && earned[2].objective.abs() < 1.9);
    }
}

#[test]
fn an_optimist_counts_on_a_tie_that_keeps_its_constraints() {
    assert_best(player("x:0:1", "y - x", &["y <= 0.3"]), &[player("y:0:1", "x y", &[])], "optimistic", 0.3);
}

#[test]
fn tolls_rise_to_where_the_driver_would_turn_away() {
    let driver = player("u:0:1 w:0:1", "(2 - a) u + (3 - b) w", &[]);
    for oracle in ["optimistic", "random", "pessimistic"] {
        let solution = assert_best(player("a:0: b:0:", "a u + b w", &[]), std::slice::from_ref(&driver), oracle, 5.0);
        assert!(oracle == "optimistic" || solution.strategy[0] < 2.0 && solution.strategy[1] < 3.0);
    }
}

#[test]
fn an_incumbent_makes_just_enough_to_keep_the_entrant_out() {
    // The entrant would earn (100 − q)² / 4 − 100, which is 0 at q = 80. Letting it in pays only 1,250.
    let entrants = [
        player("r:0: n!:0:1", "n ((100 - q - r) r - 100)", &[]),
        player("r:0: n:0:1", "n ((100 - q - r) r - 100)", &[]),
    ];
    for entrant in entrants {
        assert_best(player("q:0:", "(100 - q - n r) q", &[]), &[entrant], "optimistic", 1600.0);
    }
    let entrant = player("r:0:100", "(100 - q - r) r - if(r > 0, 100, 0)", &[]);
    assert!(assert_best(player("q:0:", "(100 - q - r) q", &[]), &[entrant], "random", 1600.0).value.certified);
}
