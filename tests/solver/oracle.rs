//! Which equilibrium the followers reach.

use serde_json::json;
use stackelberg::equilibrium::{regret, respond};
use stackelberg::leader::score;
use stackelberg::{Game, Random};

use crate::support::*;

/// Relaxation with no acceleration and no warm starts.
fn relax_plainly(game: &dyn Game, strategy: &[f64], mut profile: Vec<f64>) -> Option<Vec<f64>> {
    let mut reply = profile.clone();
    for round in 0..2000_usize {
        for i in 0..game.layout().followers() {
            game.best_response(i, strategy, &profile, &mut reply[game.layout().range(i)]).unwrap();
        }
        if distance(&profile, &reply) < 1e-8 {
            return Some(reply);
        }
        let weight = 0.5 / (1.0 + round.saturating_sub(200) as f64 / 100.0);
        profile.iter_mut().zip(&reply).for_each(|(own, reply)| *own += weight * (reply - *own));
    }
    None
}

#[test]
fn the_oracle_lands_where_plain_relaxation_does() {
    // Followers with the same payoffs have many stable equilibria.
    let mut team = with(&random_subsidy(1, &[8, 8]), "/rationality", json!(2));
    team["payoffs"][1] = team["payoffs"][0].clone();
    for game in [
        stag_hunt(),
        team,
        paper("subsidy", 2),
        paper("security", 31),
        random_security(3, 3, 12),
        paper("insurance", 1),
    ] {
        let (game, random, mut compared) = (build(&game), &mut Random::new(7), 0);
        let strategy = inner_strategy(&*game, random);
        for _ in 0..24 {
            let start = game.random_start(&strategy, random);
            let Some(plain) = relax_plainly(&*game, &strategy, start.clone()) else { continue };
            let fast = respond(&*game, &strategy, Some(&start)).unwrap();
            assert!(fast.converged && distance(&fast.profile.concat(), &plain) < 1e-5);
            compared += 1;
        }
        assert!(compared >= 12, "plain relaxation settled only {compared} times");
    }
}

#[test]
fn the_start_decides_the_stag_hunt() {
    let game = build(&stag_hunt());
    for (stag, ends_on_stag) in [(0.9, true), (0.6, false)] {
        let response = respond(&*game, &[0.0; 8], Some(&[stag, 1.0 - stag, stag, 1.0 - stag])).unwrap();
        assert!(response.converged && !response.fallback);
        assert_eq!(response.profile[0][0] > 0.9, ends_on_stag);
    }
}

#[test]
fn regret_is_the_gain_from_deviating() {
    // From cooperation, the logit choice between 3 and 4 is worth ln(e³ + e⁴).
    let found = regret(&*build(&dilemma()), &[0.0; 8], &[1.0, 0.0, 1.0, 0.0]).unwrap();
    assert_near(found, (1.0 + 1f64.exp()).ln(), 1e-12);
}

#[test]
fn cycling_games_fall_back_to_their_mixed_equilibrium() {
    let pennies = |unit: f64| json!([[[2.0 * unit, 0], [0, unit]], [[0, unit], [unit, 0]]]);
    let rock = json!([[[0, -1, 2], [2, 0, -1], [-1, 2, 0]], [[0, 1, -2], [-2, 0, 3], [1, -2, 0]]]);
    for (payoffs, rationality, second) in [
        (pennies(1.0), 1e3, 1.0 / 3.0),
        (pennies(1e9), 1e-5, 1.0 / 3.0),
        (pennies(1e9), 1.0, 1.0 / 3.0),
        (rock, 1e3, 1.0 / 3.0),
    ] {
        let game = build(&subsidy(payoffs, rationality, 0.0));
        let response = respond(&*game, &game.layout().idle_strategy(), None).unwrap();
        assert!(response.converged && response.fallback, "at rationality {rationality}: {response:?}");
        assert_near(response.profile[1][0], second, 0.01);
    }
}

#[test]
fn the_oracles_rank_from_pessimistic_to_optimistic() {
    let value = |oracle: &str| {
        let scenario = scenario(&stag_hunt(), json!({ "oracle": oracle }));
        score(scenario.game().unwrap(), &scenario.solver, &[0.0; 8]).unwrap()
    };
    let (worst, mean, best) = (value("pessimistic"), value("random"), value("optimistic"));
    assert_near(worst.objective, 6.0, 0.01);
    assert_near(best.objective, 8.0, 0.1);
    assert!(worst.objective < mean.objective && mean.objective < best.objective);
    assert_eq!((mean.distinct, mean.samples.len()), (2, 256));
    assert!(mean.objective_error > 0.0 && best.objective_error == 0.0);
}
