//! Like followers who are written once, and named expressions.

use serde_json::{Value, json};
use stackelberg::equilibrium::respond;
use stackelberg::game::Jacobian;
use stackelberg::leader::Status;

use crate::{assert_best, assert_near, player, solve, typed, with};

fn family(count: usize, maximize: &str) -> Value {
    with(player("q:0:", maximize, &[]), json!({ "count": count }))
}

#[test]
fn a_tax_on_n_firms_has_its_closed_form() {
    for count in [1, 3, 8, 300] {
        let n = count as f64;
        let solution = assert_best(
            player("t:0:", "t sum(q)", &[]),
            &[family(count, "(60 - sum(q) - t) q")],
            "random",
            900.0 * n / (n + 1.0),
        );
        assert!(solution.value.certified && solution.value.profile.len() == count);
    }
}

#[test]
fn a_family_is_the_same_game_as_its_members_written_out() {
    let leader = |total: &str| player("t:0:9", &format!("t ({total})"), &[]);
    let member = |i| player(&format!("q{i}:0:"), &format!("(40 exp(-(q1 + q2 + q3)/9) - t - {i}) q{i}"), &[]);
    let games = [
        json!({ "leader": leader("sum(q)"), "followers": [family(3, "(40 exp(-sum(q)/9) - t - i) q")] }),
        json!({ "leader": leader("q1 + q2 + q3"), "followers": (1..=3).map(member).collect::<Vec<_>>() }),
    ];
    let [once, in_full] = games.map(|game| {
        let (game, profile, mut pulled) = (typed(game, "random").unwrap().game().unwrap(), [1.0, 2.5, 0.5], [0.0]);
        let Jacobian::Dense(jacobian) = game.field_jacobian(&[2.0], &profile) else { panic!("it is not dense") };
        game.field_pullback(&[2.0], &profile, &profile, &mut pulled);
        [
            &respond(&*game, &[2.0], None).unwrap().profile.concat(),
            &game.field(&[2.0], &profile),
            jacobian.as_slice(),
            &pulled,
        ]
        .concat()
    });
    assert_near(&once, &in_full, 1e-9);
}

#[test]
fn a_crowd_that_coordinates_does_not_rest_on_the_tipping_point() {
    let members = with(player("q:0:1", "-(q - sigmoid(12 (sum(q) - q)/19 - 6))^2", &[]), json!({ "count": 20 }));
    let game = typed(json!({ "followers": [members] }), "random").unwrap().game().unwrap();
    let ends = [0.48, 0.52].map(|start| respond(&*game, &[], Some(&[start; 20])).unwrap().profile[0][0].round());
    assert_eq!(ends, [0.0, 1.0]);
}

#[test]
fn a_declared_name_wins_over_a_new_word() {
    let follower = player("sum i sin if", "-(sum(2) - 6)^2 - (i - 1)^2 - (sin(i) - 2)^2 - (if - 4)^2", &[]);
    let game = typed(json!({ "followers": [follower, family(2, "-q")] }), "random").unwrap().game().unwrap();
    assert_near(&respond(&*game, &[], None).unwrap().profile[0], &[3.0, 1.0, 2.0, 4.0], 1e-8);
}

#[test]
fn named_expressions_may_use_each_other_but_not_in_a_cycle() {
    let game =
        |define: Value| typed(json!({ "define": define, "followers": [player("x", "-(x - a)^2", &[])] }), "random");
    // Each doubles the one before, which must not double the work.
    let mut chain: serde_json::Map<_, _> =
        (1..45).map(|k| (format!("d{k}"), json!(format!("d{0}/2 + d{0}/2", k - 1)))).collect();
    chain.extend([("d0".into(), json!("x/2 + 1")), ("a".into(), json!("d44 + if(1 > 2, 1/0, 0)"))]);
    assert_near(&respond(&*game(chain.into()).unwrap().game().unwrap(), &[], None).unwrap().profile[0], &[2.0], 1e-9);
    let error = game(json!({ "a": "b + 1", "b": "2c", "c": "b" })).unwrap_err();
    assert_eq!((&*error.field, error.message.ends_with("b uses c uses b")), ("game.define.b", true));
    assert_eq!(
        game(json!({ "a": "b", "b": "1 +" })).map_err(|error| (error.field, error.position)).unwrap_err(),
        ("game.define.b".into(), Some(3))
    );
}

#[test]
fn a_members_variable_outside_a_sum_is_refused() {
    let error =
        typed(json!({ "leader": player("t", "t q", &[]), "followers": [family(3, "-q")] }), "random").unwrap_err();
    assert!(error.field == "game.leader.maximize" && error.message.ends_with("write sum(q)"), "{error}");
}

#[test]
fn a_result_has_each_payoff_and_each_named_expression_that_has_one_value() {
    let firms = crate::with(crate::minimizer("q:0:", "cost - P q", &[]), json!({ "count": 3 }));
    let define = json!({ "P": "100 - sum(q)", "cost": "20 q", "nonsense": "ln(-P)" });
    let value = crate::solve(json!({ "define": define, "followers": [firms] }), "random").value;
    assert_eq!(value.values.keys().collect::<Vec<_>>(), ["P"]);
    crate::assert_near(&[vec![value.values["P"]], value.payoffs].concat(), &[40.0, -400.0, -400.0, -400.0], 1e-7);
}

#[test]
fn a_crowd_under_a_cap_is_taxed_until_the_cap_is_worth_nothing() {
    let firms = family(500, "(100 - sum(q) - i/25 - t) q");
    let game =
        json!({ "leader": player("t:0:100", "t sum(q)", &[]), "followers": [firms], "shared": ["sum(q) <= 30"] });
    // The 39 cheapest firms make 70 − t − i/25 each, and 30 in all.
    let best = 70.0 - 20.0 / 25.0 - 30.0 / 39.0;
    let capped = respond(&*typed(game.clone(), "random").unwrap().game().unwrap(), &[20.0], None).unwrap();
    assert_near(&capped.prices, &[best - 20.0], 1e-9);
    let solution = solve(game, "random");
    assert_near(&solution.strategy, &[best], 1e-5);
    assert_eq!(solution.status, Status::Converged);
}

#[test]
fn rounding_in_a_crowds_total_neither_tempts_nor_shuts_out_a_member() {
    let firms = family(2000, "(i/100) q - q^2/2");
    let game = json!({ "leader": player("K:0:20000", "K", &[]), "followers": [firms], "shared": ["sum(q) <= K"] });
    let game = typed(game, "random").unwrap().game().unwrap();
    for cap in (1..=12).map(|k| 1234.567 * f64::from(k)) {
        let found = respond(&*game, &[cap], None).unwrap();
        let made: f64 = (1..=2000).map(|i| (f64::from(i) / 100.0 - found.prices[0]).max(0.0)).sum();
        assert!(found.converged && (made - cap).abs() < 1e-6, "{cap}: {made}");
    }
}

#[test]
fn each_whole_number_on_a_parabola_is_the_best_of_all() {
    type Payoff = fn(f64, f64) -> f64;
    let payoffs: [(&str, Payoff); 4] = [
        ("(i - 7.3) x", |i, x| (i - 7.3) * x),
        ("(i - 7.3) x - x^2", |i, x| (i - 7.3) * x - x * x),
        ("(x - i/4 + 1.1)^2", |i, x| (x - i / 4.0 + 1.1).powi(2)),
        ("(i + 0.3) x - x^3", |i, x| (i + 0.3) * x - x.powi(3)),
    ];
    for (text, payoff) in payoffs {
        let buyers = with(player("x!:-2:4", text, &[]), json!({ "count": 20 }));
        let game = typed(json!({ "followers": [buyers] }), "random").unwrap().game().unwrap();
        let found = respond(&*game, &[], None).unwrap();
        let best =
            |i: i32| (-2..=4).map(f64::from).max_by(|&a, &b| payoff(i.into(), a).total_cmp(&payoff(i.into(), b)));
        assert_eq!(found.profile.concat(), (1..=20).filter_map(best).collect::<Vec<_>>(), "{text}");
        assert!(found.certified);
    }
}
