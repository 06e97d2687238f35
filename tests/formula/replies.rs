//! Best responses, against closed forms and against many rival choices.

use stackelberg::Random;
use stackelberg::equilibrium::respond;

use crate::{assert_near, cournot, player, scenario};

fn reply(variables: &str, maximize: &str, constraints: &[&str]) -> Vec<f64> {
    let game = scenario(player("t", "t", &[]), &[player(variables, maximize, constraints)]).game().unwrap();
    let response = respond(&*game, &[1.0], None).unwrap_or_else(|error| panic!("{maximize}: {error}"));
    assert!(response.converged, "{maximize}");
    response.profile.concat()
}

#[test]
fn one_variable_replies_are_exact() {
    for (variable, maximize, wanted) in [
        ("x:0:", "4ln(1+x) - t*x", 3.0),
        ("x", "ln(x) - x/1000000", 1e6),
        ("x:0:", "sqrt(x) - 50x", 1e-4),
        ("x:0:1", "-x ln(x)", (-1.0_f64).exp()),
        ("x:0:5", "t*x", 5.0),
        ("x:-2:1", "x^2", -2.0),
        ("x", "-abs(x - 7.3)", 7.3),
        ("x:0:", "x exp(-x/40)", 40.0),
        ("x", "-(x^2 - 1)^2 - 0.1(x+1)^2", -1.0),
        ("x:0:10", "exp(-(x-5)^2) + 2exp(-20(x-9.9)^2)", 9.9),
        ("x", "ln(1 + exp(x)) - x^2 - x/2", 0.0),
        ("x:0:", "1e12 + 6x - x^3/2", 2.0),
    ] {
        assert_near(&reply(variable, maximize, &[]), &[wanted], 1e-11);
    }
}

#[test]
fn replies_with_several_variables_are_exact() {
    let total = 1.0 + 2.0_f64.exp() + (-9.0_f64).exp();
    let logit = [1.0 / total, 2.0_f64.exp() / total, (-9.0_f64).exp() / total];
    let cases: [(&str, &str, &[&str], &[f64]); 10] = [
        ("x:0: y:0:", "x^0.3 y^0.7", &["2x + y <= 10"], &[1.5, 7.0]),
        ("x:0: y:0:", "3x + 2y", &["x + y <= 4", "x + 3y <= 6", "x <= 3"], &[3.0, 1.0]),
        ("x:0: y:0: z:0:", "2y - 9z - x ln(x) - y ln(y) - z ln(z)", &["x + y + z = 1"], &logit),
        ("x y", "-100(y - x^2)^2 - (1 - x)^2", &[], &[1.0, 1.0]),
        ("x:-1:2 y:-3:1", "x^2 + y^2", &[], &[2.0, -3.0]),
        ("x:0: y:0:", "min(x, 2y)", &["x + y <= 3"], &[2.0, 1.0]),
        ("x y", "-abs(x - 1) - 2abs(y - x - 2)", &[], &[1.0, 3.0]),
        ("x:0: y:0:", "sqrt(x) + sqrt(y)", &["x + 4y = 5", "2x + 8y = 10"], &[4.0, 0.25]),
        ("x:0: y:0:", "1000000ln(x) - x + 0.001ln(y) - y", &[], &[1e6, 1e-3]),
        ("x:2:2 y", "-(y - x)^2", &["y - x >= 1"], &[2.0, 3.0]),
    ];
    for (variables, maximize, constraints, wanted) in cases {
        assert_near(&reply(variables, maximize, constraints), wanted, 1e-10);
    }
}

#[test]
fn a_flat_ridge_is_not_taken_for_an_endless_one() {
    let found = reply("x y", "4ln(1 + x + 3y) - 0.7x - 2.1y", &[]);
    assert_near(&[found[0] + 3.0 * found[1]], &[4.0 / 0.7 - 1.0], 1e-11);
}

#[test]
fn no_rival_choice_beats_a_reply_to_a_random_concave_problem() {
    let mut random = Random::new(3);
    for round in 0..300 {
        // Whole coefficients make ties and degenerate corners common. The origin is always allowed.
        let mut whole = |size: f64| ((2.0 * random.uniform() - 1.0) * size).round();
        let mut linear = || format!("({}x + {}y + {}z + {}w)", whole(2.0), whole(2.0), whole(2.0), whole(2.0));
        let bend = ["0*A", "-A^2", "-exp(A/2)", "-abs(A - 1)", "ln(30 + A)"][round % 5].replace('A', &linear());
        let maximize = format!("{} + {bend} - {}{}^2", linear(), round % 2, linear());
        let rows = ["<= 0", "<= 1", ">= -2", if round % 3 == 0 { "= 0" } else { "<= 2" }].map(|rest| linear() + rest);
        let follower = player("x:0:2 y:-1:1 z:0:3 w:-2:0", &maximize, &rows.each_ref().map(String::as_str));
        let game = scenario(player("t", "t", &[]), &[follower]).game().unwrap();
        let (mut best, mut again) = ([0.0; 4], [0.0; 4]);
        game.best_response(0, &[0.0], &game.centre(&[0.0]), &mut best).unwrap();
        let top = game.payoff(0, &[0.0], &best);
        for _ in 0..30 {
            let rival = game.random_start(&[0.0], &mut random);
            game.best_response(0, &[0.0], &rival, &mut again).unwrap();
            assert!(game.payoff(0, &[0.0], &rival) <= top + 1e-10, "{maximize} {rows:?}");
            assert!((game.payoff(0, &[0.0], &again) - top).abs() < 1e-9, "{maximize} {rows:?} {best:?} {again:?}");
            for (row, point) in game.space(0, &[0.0]).rows.iter().flat_map(|row| [(row, &rival[..]), (row, &again)]) {
                let excess = row.coefficients.iter().zip(point).map(|(a, x)| a * x).sum::<f64>() - row.bound;
                assert!(excess < 1e-11 && (!row.equality || excess > -1e-11), "{rows:?} {point:?}");
            }
        }
    }
}

#[test]
fn a_crowd_of_firms_settles_where_relaxation_overshoots() {
    for firms in [7, 8, 30, 200] {
        let response = respond(&*cournot(firms).game().unwrap(), &[20.0], None).unwrap();
        assert!(response.converged);
        assert_near(&response.profile.concat(), &vec![70.0 / (firms + 1) as f64; firms], 1e-9);
    }
}
