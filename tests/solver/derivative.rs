//! Derivatives through the followers' KKT conditions.

use serde_json::json;
use stackelberg::Random;
use stackelberg::equilibrium::{Derivative, respond};
use stackelberg::game::DMatrix;

use crate::support::*;

#[test]
fn gradients_match_differences_on_the_papers_instances() {
    for kind in ["subsidy", "security", "insurance"] {
        assert_gradient_matches(&*build(&paper(kind, 31)), 1);
    }
}

#[test]
fn gradients_match_differences_past_the_size_of_a_dense_solve() {
    assert_gradient_matches(&*build(&with(&random_subsidy(1, &[150, 90]), "/rationality", json!(2))), 1);
    assert_gradient_matches(&*build(&random_security(2, 4, 600)), 1);
}

#[test]
fn the_sensitivity_matches_differences_of_the_equilibrium() {
    for game in [random_subsidy(4, &[2, 3]), random_security(4, 2, 6), random_insurance(4, 3)] {
        let game = build(&game);
        let strategy = inner_strategy(&*game, &mut Random::new(1));
        let profile = respond(&*game, &strategy, None).unwrap().profile.concat();
        let rows = Derivative::at(&*game, &strategy, &profile).sensitivity().unwrap().rows;
        assert!(rows.iter().flatten().any(|slope| slope.abs() > 1e-3));
        for entry in 0..strategy.len() {
            let [up, down] = [1e-4, -1e-4].map(|step| {
                let mut moved = strategy.clone();
                moved[entry] += step;
                respond(&*game, &moved, Some(&profile)).unwrap().profile.concat()
            });
            (0..profile.len()).for_each(|k| assert_near(rows[k][entry], (up[k] - down[k]) / 2e-4, 1e-6));
        }
    }
}

#[test]
fn a_continuum_of_equilibria_gives_the_minimum_norm_solution() {
    // Two like customers whose protections are perfect substitutes: only the total is fixed.
    let twins = json!({ "kind": "insurance", "weights": [[1, 1], [1, 1]], "losses": [80, 80], "costs": [5, 5],
        "riskAversion": 0.1, "attackBias": 0.01 });
    let (game, strategy) = (build(&twins), [10.0, 10.0, 0.0, 0.0]);
    let reach = |strategy: &[f64]| respond(&*game, strategy, Some(&[1.0, 1.0])).unwrap().profile.concat();
    let profile = reach(&strategy);
    let sensitivity = Derivative::at(&*game, &strategy, &profile).sensitivity().unwrap();
    assert!(sensitivity.singular);
    let slope = (reach(&[10.001, 10.001, 0.0, 0.0])[0] - profile[0]) / 0.001;
    sensitivity.rows.iter().for_each(|row| assert_near(row[0] + row[1], slope, 1e-6));
}

#[test]
fn defenders_who_cover_everything_twice_leave_no_gradient() {
    for count in [2, 200] {
        // One defender alone could cover every target, so each is all but indifferent.
        let penalties: Vec<f64> = (0..count).map(|t| -1.0 - f64::from(t) / f64::from(count)).collect();
        let defender = json!({ "targets": Vec::from_iter(0..count), "penalties": penalties, "effort": count });
        let mut attractiveness = vec![0.0; penalties.len()];
        attractiveness[0] = 1.0;
        let game = build(&json!({ "kind": "security", "leaderPenalties": penalties, "attractiveness": attractiveness,
            "deterrence": 5, "defenders": [defender, defender], "budget": 1, "budgetRule": "expected" }));
        let strategy = game.layout().idle_strategy();
        let response = respond(&*game, &strategy, None).unwrap();
        assert!(response.converged);
        assert_near(response.objective, 0.0, 1e-9);
        let gradient = Derivative::at(&*game, &strategy, &response.profile.concat()).gradient().unwrap();
        assert!(gradient.objective.iter().all(|slope| slope.abs() < 1e-6));
    }
}

#[test]
fn a_singular_matrix_of_any_size_gives_the_true_gradient() {
    // The followers fix only their total, at p. So the leader gets p − p²/4, whose slope at 1.5 is 0.25.
    for count in 2..=16 {
        let total = each(0..count, "x#", "+");
        let follower = |i| player(&format!("x{i}:-10:10"), &format!("-({total} - p)^2"), &[]);
        let leader = player("p:0:4", &format!("{total} - p^2/4"), &[]);
        let game = build(&typed(leader, &(0..count).map(follower).collect::<Vec<_>>()));
        let gradient = Derivative::at(&*game, &[1.5], &vec![1.5 / count as f64; count]).gradient().unwrap();
        assert!(gradient.singular);
        assert_near(gradient.objective[0], 0.25, 1e-9);
    }
}

#[test]
fn the_kkt_system_is_solved_by_the_sensitivity() {
    let mut firms = player("q:0:", "(20 - t - i - sum(q)) q", &[]);
    firms["count"] = json!(3);
    let mut capped =
        typed(player("t:0:9", "t a", &[]), &[player("a:0:", "9a - a^2", &[]), player("b:0:", "(7 - t) b - b^2", &[])]);
    capped["shared"] = json!(["a + b <= 2 + t"]);
    let games = [
        random_subsidy(4, &[2, 3]),
        random_security(4, 2, 6),
        random_insurance(4, 3),
        typed(player("t:0:9", "t sum(q)", &[]), &[firms]),
        typed(player("t:1:9", "a", &[]), &[player("a:0: b:0:", "9a + 8b - a^2 - b^2", &["t a + b <= 4"])]),
        typed(player("t:1:9", "a", &[]), &[player("a:0: b:0:", "2a + b", &["a^2 + b^2 <= t"])]),
        capped,
    ];
    for game in games.map(|game| build(&game)) {
        let strategy = inner_strategy(&*game, &mut Random::new(1))
            .iter()
            .zip(game.layout().lower())
            .map(|(inner, least)| inner.max(*least))
            .collect::<Vec<_>>();
        let profile = respond(&*game, &strategy, None).unwrap().profile.concat();
        let derivative = Derivative::at(&*game, &strategy, &profile);
        let (system, rows) = (derivative.kkt().unwrap(), derivative.sensitivity().unwrap().rows);
        let matrix = |rows: &[Vec<f64>]| DMatrix::from_fn(rows.len(), rows[0].len(), |r, c| rows[r][c]);
        let solved = matrix(&system.matrix).lu().solve(&matrix(&system.right)).unwrap();
        for (entry, row) in rows.iter().enumerate() {
            let place = system.unknowns.iter().position(|unknown| unknown.entry == Some(entry));
            let wanted: Vec<f64> = (0..row.len()).map(|k| place.map_or(0.0, |place| solved[(place, k)])).collect();
            assert!(distance(row, &wanted) < 1e-7, "{row:?} and {wanted:?}");
        }
    }
}

#[test]
fn under_a_cap_of_zero_the_keenest_follower_takes_the_first_unit() {
    let mut game =
        typed(player("K:0:99", "6a + b", &[]), &[player("a:0:", "60a - a^2", &[]), player("b:0:", "40b - b^2", &[])]);
    game["shared"] = json!(["a + b <= K"]);
    let gradient = Derivative::at(&*build(&game), &[0.0], &[0.0, 0.0]).gradient().unwrap();
    assert!(!gradient.singular && gradient.direct == [0.0] && distance(&gradient.indirect, &[6.0]) < 1e-9);
}
