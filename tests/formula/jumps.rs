//! The leader is credited only with what the followers would give, at jumps and at ties.

use serde_json::{Value, json};
use stackelberg::Solution;
use stackelberg::equilibrium::Estimate;
use stackelberg::leader::{Status, score};

use crate::{assert_near, player, solve, typed, with};

const ORACLES: [&str; 3] = ["optimistic", "pessimistic", "random"];

fn scored(game: &Value, oracle: &str, strategy: &[f64]) -> Estimate {
    let scenario = typed(game.clone(), oracle).unwrap();
    score(scenario.game().unwrap(), &scenario.solver, strategy).unwrap()
}

/// The search must converge on this value, and scoring its strategy must give the same.
#[track_caller]
fn assert_earns(game: &Value, oracle: &str, wanted: f64) -> Solution {
    let solution = solve(game.clone(), oracle);
    assert_near(&[solution.value.objective, scored(game, oracle, &solution.strategy).objective], &[wanted; 2], 1e-4);
    assert_eq!(solution.status, Status::Converged, "{oracle}");
    solution
}

#[test]
fn a_price_that_would_be_undercut_earns_nothing() {
    // The rival undercuts any price above its cost of 4. At 4, the leader earns (4 − 1) (12 − 4).
    let leader = player("p:0:12", "if(p <= r, (p - 1)(12 - p), 0)", &[]);
    let game = json!({ "leader": leader, "followers": [player("r:0:12", "if(r < p, (r - 4)(12 - r), 0)", &[])] });
    for oracle in ORACLES {
        for price in [4.01, 5.0, 7.5] {
            assert_near(&[scored(&game, oracle, &[price]).objective], &[0.0], 0.0);
        }
    }
    assert!(!assert_earns(&game, "optimistic", 24.0).proved);
}

#[test]
fn a_bonus_just_pays_for_the_quota() {
    // Meeting a quota of k costs the worker k² / 2, so the leader earns 4k − k² / 2, which is 8 at k = 4.
    let leader = player("b:0:30 k:0:9", "4y - if(y >= k, b, 0)", &[]);
    let game = json!({ "leader": leader, "followers": [player("y:0:9", "if(y >= k, b, 0) - y^2/2", &[])] });
    for oracle in ["optimistic", "pessimistic"] {
        assert_near(&assert_earns(&game, oracle, 8.0).strategy, &[8.0, 4.0], 1e-2);
    }
}

#[test]
fn crowding_out_a_whole_number_is_approached_but_not_attained() {
    // The follower takes y = 1 up to x = 2.5, and nothing beyond. So −x − 4y comes near −2.5 from the right.
    let follower = player("y!:0:3", "y", &["x + y <= 3.5"]);
    let game = json!({ "leader": player("x:0:3", "-x - 4y", &[]), "followers": [follower] });
    for oracle in ORACLES {
        let solution = assert_earns(&game, oracle, -2.5);
        assert!(solution.proved && !solution.attained && solution.strategy[0] > 2.5, "{oracle}");
        assert_near(&[scored(&game, oracle, &[2.5]).objective], &[-6.5], 1e-9);
    }
}

#[test]
fn ties_in_a_family_go_for_the_optimist_and_against_the_pessimist() {
    // Each member's highest and lowest best replies: a flat payoff, two whole numbers, and two equal peaks.
    let members =
        [("y:1:3", "x", 3.0, 1.0), ("y!:0:5", "-(y - 2.5)^2", 3.0, 2.0), ("y:-3:3", "-(y^2 - 4)^2", 2.0, -2.0)];
    for (variable, payoff, highest, lowest) in members {
        for count in [3, 8, 12] {
            let family = with(player(variable, payoff, &[]), json!({ "count": count }));
            let game = json!({ "leader": player("x:0:1", "sum(y) + x", &[]), "followers": [family] });
            assert_earns(&game, "optimistic", f64::from(count) * highest + 1.0);
            assert_earns(&game, "pessimistic", f64::from(count) * lowest + 1.0);
        }
    }
}

#[test]
fn an_indifferent_family_has_its_ties_broken_in_a_game_without_a_proof() {
    for count in [2, 12, 60] {
        let family = with(player("y:1:3", "x", &[]), json!({ "count": count }));
        let game = json!({ "leader": player("x:0:1", "sum(sqrt(y)) + x", &[]), "followers": [family] });
        assert_earns(&game, "optimistic", f64::from(count) * 3.0_f64.sqrt() + 1.0);
        assert_earns(&game, "pessimistic", f64::from(count) + 1.0);
    }
}

#[test]
fn a_mean_over_tied_replies_is_attained_on_the_tie() {
    // Any y from x up is a best reply, so random starts leave y about halfway, and x = 0 is best.
    let game = json!({ "leader": player("x:0:4", "y - x", &[]), "followers": [player("y:0:4", "min(y - x, 0)", &[])] });
    let solution = solve(game, "random");
    assert!(solution.strategy == [0.0] && solution.attained, "{:?}", solution.strategy);
    assert!((solution.value.objective - 2.0).abs() <= 3.0 * solution.value.objective_error);
}

#[test]
fn ties_are_kept_among_nine_followers_written_out() {
    // At x = 1 each buyer is indifferent, and the optimist sells to all nine. The pessimist must ask a little less.
    let buyers: Vec<Value> = (1..=9).map(|k| player(&format!("y{k}:0:1"), &format!("(1 - x) y{k}"), &[])).collect();
    let sold = (1..=9).map(|k| format!("y{k}")).collect::<Vec<_>>().join(" + ");
    let game = json!({ "leader": player("x:0:2", &format!("x ({sold})"), &[]), "followers": buyers });
    assert!(assert_earns(&game, "optimistic", 9.0).attained);
    assert!(!assert_earns(&game, "pessimistic", 9.0).attained);
    assert_near(&[scored(&game, "pessimistic", &[1.0]).objective], &[0.0], 1e-9);
}

#[test]
fn a_pessimist_gets_the_worst_tie_among_six_whole_numbers() {
    // Any two of the six will do for the follower. The leader gets from 1 + 2 to 5 + 6, and x.
    let total = "a + b + c + d + f + g";
    let follower = player("a!:0:1 b!:0:1 c!:0:1 d!:0:1 f!:0:1 g!:0:1", total, &[&format!("{total} <= 2")]);
    let game = json!({ "leader": player("x:0:1", "x + 3a + 6b + c + 5d + 2f + 4g", &[]), "followers": [follower] });
    assert_earns(&game, "optimistic", 12.0);
    assert_earns(&game, "pessimistic", 4.0);
}

#[test]
fn a_bandwagon_scores_its_mean_within_its_error() {
    // All twelve end at 0 or at 1. Putting 1 − y for y leaves the game and its uniform starts as they are, so the mean is 6.
    let family = with(player("y:0:1", "(sum(y) - y - 5.5) y", &[]), json!({ "count": 12 }));
    let game = json!({ "leader": player("x:0:1", "sum(y)", &[]), "followers": [family] });
    for seed in 0..8 {
        let mut scenario = typed(game.clone(), "random").unwrap();
        scenario.solver.seed = Some(seed);
        let estimate = score(scenario.game().unwrap(), &scenario.solver, &[0.0]).unwrap();
        let (mean, error) = (estimate.objective, estimate.objective_error);
        assert!(estimate.distinct > 1 && error < 1.0 && (mean - 6.0).abs() <= 4.0 * error, "{mean} ± {error}");
    }
}

#[test]
fn a_tie_across_an_if_counts_for_the_optimist_and_the_pessimist() {
    // The follower earns 1/2 at y = 1 and at y = 3.
    let follower = player("y:0:8", "y - y^2/2 + if(y >= 3, 2, 0)", &[]);
    let game = json!({ "leader": player("x:0:1", "x + y", &[]), "followers": [follower] });
    assert_earns(&game, "optimistic", 4.0);
    assert_earns(&game, "pessimistic", 2.0);
}

#[test]
fn a_tie_that_few_starts_break_against_the_leader_is_stepped_away_from() {
    // Entry pays ((120 − q) / 2)² − 100, which is 0 at q = 100. Most starts stay out there, and all do beyond it.
    let entrant = player("r:0: n:0:1", "n ((120 - q - r) r - 100)", &[]);
    let solution =
        solve(json!({ "leader": player("q:0:", "(120 - q - n r) q", &[]), "followers": [entrant] }), "random");
    assert!(solution.strategy[0] > 100.0 && solution.value.objective > 1998.0, "{:?}", solution.value.objective);
}

#[test]
fn no_start_sways_which_tie_the_next_ones_reach() {
    // Two tied whole choices; and two equal peaks on either side of a lower one.
    let followers = [
        player("y!:0:4 z!:0:4", "z - 2y", &["2z - 3y <= -2", "z - 2y <= -3"]),
        player("y:-3:3", "-y^2 (y^2 - 4)^2 + 0.1 min(y^2, 1)", &[]),
    ];
    for follower in followers {
        let game = json!({ "leader": player("x:0:1", "y", &[]), "followers": [follower] });
        let mean_with = |seed: u32| {
            let mut scenario = typed(game.clone(), "random").unwrap();
            scenario.solver.seed = Some(seed);
            score(scenario.game().unwrap(), &scenario.solver, &[0.0]).unwrap()
        };
        let first = mean_with(1);
        for other in (2..9).map(mean_with) {
            assert!((other.objective - first.objective).abs() <= 4.0 * (other.objective_error + first.objective_error));
        }
    }
}
