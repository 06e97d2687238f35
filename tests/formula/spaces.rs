//! Followers whose spaces end, curve, hold whole numbers, or depend on each other.

use serde_json::json;
use stackelberg::Random;
use stackelberg::equilibrium::{Derivative, respond};

use crate::{assert_best, assert_near, minimizer, player, solve, typed, with};

#[test]
fn the_search_reaches_the_end_of_a_followers_space() {
    // The follower's y = max(0, x − 4) must stay below 10 − x, which ends at x = 7.
    assert_best(
        player("x:0:", "x + y", &[]),
        &[minimizer("y:0:", "y", &["y >= x - 4", "x + y <= 10"])],
        "random",
        10.0,
    );
    assert_best(player("x", "-x", &[]), &[player("y:0:1", "y", &["x >= 250"])], "random", -250.0);
}

#[test]
fn random_linear_programs_reach_the_best_of_a_fine_grid() {
    let mut random = Random::new(8);
    for _ in 0..25 {
        let mut whole = || (10.0 * random.uniform() - 5.0).round();
        let mut linear = || format!("{}x + {}y + {}z", whole(), whole(), whole());
        let rows = [(); 3].map(|()| linear() + " <= 6");
        let game = json!({ "leader": player("x:0:4", &linear(), &[]), "followers": [player("y:0:4 z:0:4", &linear(), &rows.each_ref().map(String::as_str))] });
        let (best, built) = (solve(game.clone(), "optimistic"), typed(game.clone(), "random").unwrap().game().unwrap());
        assert!(best.value.certified && best.value.regret < 1e-8, "{game}");
        for response in (0..=200).filter_map(|k| respond(&*built, &[f64::from(k) / 50.0], None).ok()) {
            assert!(response.objective <= best.value.objective + 1e-7, "{game}");
        }
    }
}

#[test]
fn a_leader_who_minimises_is_reported_as_typed() {
    let follower = minimizer("y", "(y - 2x)^2", &[]);
    let solution = assert_best(minimizer("x", "(x - 5)^2 + y^2", &[]), std::slice::from_ref(&follower), "random", 20.0);
    assert_near(
        &[solution.strategy[0], solution.baseline.objective, solution.value.samples[0]],
        &[1.0, 25.0, 20.0],
        1e-7,
    );
    let game = crate::scenario(minimizer("x", "(x - 5)^2 + y^2", &[]), &[follower]).game().unwrap();
    assert_near(&Derivative::at(&*game, &[0.0], &[0.0]).gradient().unwrap().objective, &[-10.0], 1e-12);
}

#[test]
fn whole_numbers_stay_whole() {
    let packer = player("a!:0: b!:0: c!:0:", "10a + 7b + 4c", &["6a + 5b + 3c <= k"]);
    // At k = 14 the packer takes 6 + 5 + 3 for 21, and at 17 it takes 6 + 6 + 5 for 27.
    let game = crate::scenario(player("k:0:99", "k", &[]), &[packer]).game().unwrap();
    assert_eq!(
        [14.0, 17.9].map(|k| respond(&*game, &[k], None).unwrap().profile.concat()),
        [[1.0, 1.0, 1.0], [2.0, 1.0, 0.0]]
    );
    let solution =
        assert_best(player("k!:0:", "k (9.2 - y)", &[]), &[player("y!", "-(y - k - 0.2)^2", &[])], "random", 21.0);
    assert_eq!((solution.strategy[0], solution.value.profile[0][0]), (5.0, 5.0));
}

#[test]
fn a_shared_cap_has_one_price() {
    // With the price p, each firm makes (a − p − Q), so that Q = (110 − 2p) / 3.
    let firms = [player("x:0:", "(60 - Q) x", &[]), player("y:0:", "(50 - Q) y", &[])];
    let capped = |cap: f64| {
        solve(json!({ "define": { "Q": "x + y" }, "shared": [format!("Q <= {cap}")], "followers": firms }), "random")
    };
    let (tight, slack) = (capped(20.0), capped(40.0));
    assert_near(&[tight.value.profile.concat(), tight.value.prices].concat(), &[15.0, 5.0, 25.0], 1e-9);
    assert_eq!((slack.value.prices, slack.strategy.len()), (vec![0.0], 0));
}

#[test]
fn followers_who_limit_each_other_reach_an_equilibrium_from_every_start() {
    let followers = [player("x:0:", "x", &["x + y <= 1"]), player("y:0:", "y", &["x + y <= 1"])];
    let solution = solve(json!({ "followers": followers }), "random");
    assert!(solution.value.unsettled == 0 && solution.value.distinct > 1);
    assert_near(&[solution.value.profile.concat().iter().sum()], &[1.0], 1e-9);
}

#[test]
fn gradients_through_every_kind_of_space_equal_differences() {
    let leader = player("s:0:9 t:0:9", "t x + s^2 y - x y", &[]);
    let family = |player| with(player, json!({ "count": 9 }));
    let games = [
        json!({ "leader": leader, "followers": [player("x y", "x + t y", &["x^2 + y^2 <= s"])] }),
        json!({ "leader": leader, "followers": [player("x!:0:9 y", "t x - x^2/3 - (y - s x)^2", &[])] }),
        json!({ "leader": leader, "followers": [player("x", "t x - x^2/9", &["x + y <= s"]), player("y", "-(y - x/2)^2", &[])] }),
        json!({ "leader": leader, "shared": ["x^2 + y <= s"], "followers": [player("x:0:", "ln(x) t", &[]), player("y:0:", "sqrt(y)", &[])] }),
        json!({
            "leader": player("s:0:9 t:0:9", "sum(q^2 sum(q)) + t x", &[]),
            "shared": ["sum(i q) <= 9s"],
            "followers": [family(player("q:0:", "(20 - sum(q) - x - t) q - i q^2", &[])), player("x", "-(x - sum(q)/s)^2", &[])],
        }),
    ];
    for data in games {
        let game = typed(data.clone(), "random").unwrap().game().unwrap();
        let at = |s: f64, t: f64| respond(&*game, &[s, t], None).unwrap();
        let profile = at(2.0, 1.5).profile.concat();
        let differences = [(1e-5, 0.0), (0.0, 1e-5)]
            .map(|(s, t)| (at(2.0 + s, 1.5 + t).objective - at(2.0 - s, 1.5 - t).objective) / 2e-5);
        println!("{data}");
        assert_near(&Derivative::at(&*game, &[2.0, 1.5], &profile).gradient().unwrap().objective, &differences, 1e-5);
    }
}

#[test]
fn whole_numbers_stay_whole_beside_a_shared_constraint() {
    // Any fraction of y would pay more than 0 or 1 does.
    let firm = with(player("q:0: y!:0:1", "(90 - sum(q)) q + y (1 - y)", &[]), json!({ "count": 3 }));
    let game = typed(json!({ "followers": [firm], "shared": ["sum(q) <= 30"] }), "random").unwrap().game().unwrap();
    let mut random = Random::new(1);
    for _ in 0..20 {
        let response = respond(&*game, &[], Some(&game.random_start(&[], &mut random))).unwrap();
        assert!(response.converged && response.profile.iter().all(|own| own[1].fract() == 0.0), "{response:?}");
        assert_near(&[response.profile[0][0]], &[10.0], 1e-9);
    }
}
