//! When a best response counts as proved.

use serde_json::json;
use stackelberg::Random;
use stackelberg::equilibrium::respond;
use stackelberg::leader::Status;

use crate::{assert_near, player, scenario, solve};

#[test]
fn a_peak_too_narrow_for_any_sample_is_found() {
    for place in [0.123_456, 0.5 + 1e-3, 0.987] {
        let follower = player("y:0:1", &format!("y/5 + exp(-(30000 (y - {place}))^2)"), &[]);
        let response = respond(&*scenario(player("t", "y", &[]), &[follower]).game().unwrap(), &[0.0], None).unwrap();
        assert!(response.certified && response.converged);
        assert_near(&response.profile[0], &[place], 1e-6);
    }
}

#[test]
fn a_term_with_no_weight_still_parts_the_space() {
    // The term is undefined between −1 and 1, so the parabola has a peak on either side.
    for term in ["t ln(y^2 - 1)", "sqrt(y^2 - 1) t", "t (y^2 - 1)^1.5"] {
        let follower = player("y:-3:3", &format!("y/10 - y^2 + {term}"), &[]);
        let game = scenario(player("t", "y", &[]), &[follower]).game().unwrap();
        for start in [-2.0, 2.0] {
            assert_near(&respond(&*game, &[0.0], Some(&[start])).unwrap().profile[0], &[1.0], 1e-4);
        }
    }
}

#[test]
fn nothing_is_certified_that_the_boxes_did_not_finish() {
    let follower = player("a:0:9 b:0:9 c:0:9 d:0:9", "sin(a b c d) - sin(a b c d + 0.001 a)", &[]);
    assert!(!respond(&*scenario(player("t", "a", &[]), &[follower]).game().unwrap(), &[0.0], None).unwrap().certified);
}

#[test]
#[cfg_attr(not(target_arch = "wasm32"), ignore = "long, so left to `make test-all`")]
fn no_sampled_choice_beats_a_certified_reply() {
    let (mut random, mut certified) = (Random::new(6), 0);
    for _ in 0..30 {
        let [a, b, c, d] = [(); 4].map(|()| 8.0 * random.uniform() - 4.0);
        let follower = player(
            "x:-2:2 y:-2:2",
            &format!("sin({a} x + y^2) + {b} x y cos({c} y) + if(x > {d}/2, 0.3, 0) - x^2/9"),
            &["x^2 + y^2 <= 4"],
        );
        let game = scenario(player("t", "x", &[]), &[follower]).game().unwrap();
        let response = respond(&*game, &[0.0], None).unwrap();
        let top = game.payoff(0, &[0.0], &response.profile[0]) + response.regret;
        certified += usize::from(response.certified);
        for _ in 0..if response.certified { 3000 } else { 0 } {
            let (radius, (sine, cosine)) = (2.0 * random.uniform().powf(0.2), (7.0 * random.uniform()).sin_cos());
            assert!(game.payoff(0, &[0.0], &[radius * sine, radius * cosine]) <= top + 1e-7);
        }
    }
    assert!(certified >= 10, "only {certified} were certified");
}

#[test]
fn a_game_with_no_pure_equilibrium_says_why() {
    let followers = [player("a:0:1", "(a - b)^2", &[]), player("b:0:1", "-(a - b)^2", &[])];
    let solution = solve(json!({ "leader": player("t:0:1", "t", &[]), "followers": followers }), "random");
    assert_eq!(solution.status, Status::Unsettled);
    assert!(solution.value.why_unsettled.unwrap().contains("follower 1 jumps from a = "));
    assert!(solution.oracle_calls < 100);
}
