//! Followers who move in stages.

use serde_json::{Value, json};
use stackelberg::equilibrium::{Derivative, regret, respond};
use stackelberg::leader::{Method, Status};
use stackelberg::{Random, Solution};

use crate::{assert_near, player, solve, typed, with};

/// One player to a stage, unless it has a stage already. The first is the leader.
fn in_turn(price: &str, players: &[Value]) -> Value {
    let staged = |(k, player): (usize, &Value)| with(json!({ "stage": k }), player.clone());
    let followers: Vec<Value> = players.iter().enumerate().skip(1).map(staged).collect();
    json!({ "define": { "P": price }, "leader": players[0], "followers": followers })
}

fn at(stage: usize, player: Value) -> Value {
    with(player, json!({ "stage": stage }))
}

fn firm(own: &str, cost: f64) -> Value {
    player(&format!("{own}:0:"), &format!("(P - {cost}) {own}"), &[])
}

fn three_firms(costs: [f64; 3], fixed: f64) -> Value {
    let entrant = |own: &str, cost: f64| match fixed {
        0.0 => firm(own, cost),
        _ => player(&format!("{own}:0:"), &format!("(P - {cost}) {own} - if({own} > 0, {fixed}, 0)"), &[]),
    };
    in_turn("100 - a - b - c", &[firm("a", costs[0]), entrant("b", costs[1]), entrant("c", costs[2])])
}

#[track_caller]
fn assert_play(game: Value, wanted: &[f64], tolerance: f64) -> Solution {
    let solution = solve(game, "random");
    assert_near(&[solution.strategy.clone(), solution.value.profile.concat()].concat(), wanted, tolerance);
    assert_eq!(solution.status, Status::Converged);
    solution
}

fn refusal(game: Value) -> String {
    typed(game, "random").and_then(|scenario| scenario.run()?.finish()).unwrap_err().to_string()
}

#[test]
fn each_firm_in_turn_makes_half_of_what_is_left() {
    let three = assert_play(three_firms([20.0; 3], 0.0), &[40.0, 20.0, 10.0], 1e-8);
    let four = in_turn("160 - a - b - c - d", &["a", "b", "c", "d"].map(|own| firm(own, 0.0)));
    let four = assert_play(four, &[80.0, 40.0, 20.0, 10.0], 1e-8);
    // Only the last two stages have proofs.
    assert_eq!([three.value.certified, three.proved, four.value.certified], [true, false, false]);
    assert!(three.why_unproved.unwrap().contains("sampled"));
}

#[test]
fn the_answer_does_not_depend_on_units_or_on_the_order_of_writing() {
    for unit in [1e-5, 1e6] {
        let followers = [at(4, firm("c", 10.0 * unit)), at(2, firm("b", 12.0 * unit))];
        let price = format!("{} - a - b - c", 100.0 * unit);
        let game = json!({ "define": { "P": price }, "leader": firm("a", 15.0 * unit), "followers": followers });
        let Solution { strategy, value, .. } = solve(game, "random");
        let play: Vec<f64> = [strategy, value.profile.concat()].concat().iter().map(|own| own / unit).collect();
        assert_near(&play, &[37.0, 14.25, 24.5], 1e-8);
    }
}

/// The leader's payoff after making `first`. Each later firm's best output is one of a few, in closed form.
fn by_hand([c1, c2, c3]: [f64; 3], fixed: f64, first: f64) -> f64 {
    let limit = 100.0 - c3 - 2.0 * fixed.sqrt();
    let total = |before: f64| if before >= limit - 1e-9 { before } else { before + (100.0 - c3 - before) / 2.0 };
    let second = |own: f64| (100.0 - total(first + own) - c2) * own - if own > 0.0 { fixed } else { 0.0 };
    let peaks = [0.0, limit - first, (100.0 - c2 - first) / 2.0, (100.0 + c3 - 2.0 * c2 - first) / 2.0];
    let best = peaks.into_iter().filter(|own| *own >= 0.0).max_by(|a, b| second(*a).total_cmp(&second(*b))).unwrap();
    (100.0 - total(first + best) - c1) * first
}

#[test]
#[cfg_attr(not(target_arch = "wasm32"), ignore = "long, so left to `make test-all`")]
fn limit_pricing_and_deterrence_match_backward_induction_by_hand() {
    let mut random = Random::new(5);
    for round in 0..if cfg!(target_arch = "wasm32") { 4 } else { 24 } {
        let costs = [(); 3].map(|()| (5.0 + 35.0 * random.uniform()).round());
        let fixed = if round % 4 == 3 { (60.0 * random.uniform()).ceil() } else { 0.0 };
        let best = (0..=100_000).map(|k| by_hand(costs, fixed, f64::from(k) / 1000.0)).fold(0.0, f64::max);
        let Solution { value, status, strategy, .. } = solve(three_firms(costs, fixed), "random");
        let (gain, what) = (value.objective - best, format!("{costs:?}, {fixed}: {} at {strategy:?}", value.objective));
        assert!((-1e-5..0.1).contains(&gain) && status == Status::Converged, "{what}, and {best} by hand");
    }
}

#[test]
fn several_players_of_one_stage_settle_with_the_later_ones_in_view() {
    let exporter =
        |own: &str, subsidy: &str| at(2, player(&format!("{own}:0:"), &format!("(P + {subsidy}) {own}"), &[]));
    let followers = [player("s", "P a", &[]), player("t", "P b", &[]), exporter("a", "s"), exporter("b", "t")];
    let rivals = assert_play(
        json!({ "define": { "P": "80 - a - b" }, "followers": followers }),
        &[16.0, 16.0, 32.0, 32.0],
        1e-8,
    );
    assert!(rivals.value.certified);
    let like = |own: &str, count: usize, stage: usize| with(firm(own, 0.0), json!({ "count": count, "stage": stage }));
    let game = in_turn("120 - a - sum(b) - sum(c)", &[firm("a", 0.0), like("b", 2, 1), like("c", 3, 2)]);
    assert_play(game, &[60.0, 20.0, 20.0, 5.0, 5.0, 5.0], 1e-8);
    let game = in_turn(
        "100 - a - b - c - d - f",
        &[firm("a", 0.0), firm("b", 0.0), at(1, firm("c", 0.0)), at(2, firm("d", 0.0)), at(2, firm("f", 0.0))],
    );
    assert_play(game, &[50.0, 50.0 / 3.0, 50.0 / 3.0, 50.0 / 9.0, 50.0 / 9.0], 1e-8);
}

fn contest() -> Value {
    in_turn(
        "a + b + c",
        &["a", "b", "c"].map(|own| player(&format!("{own}:0.001:1"), &format!("{own}/P - {own}"), &[])),
    )
}

fn shared_cap() -> Value {
    let [first, second] = [player("a:0:", "(60 + r - a) a", &[]), at(2, player("b:0:", "(50 - b) b", &[]))];
    let game =
        in_turn("0", &[player("K:0:100", "10 (a + b) - K^2/8", &[]), player("r:0:", "a - r^2", &[]), first, second]);
    with(game, json!({ "shared": ["a + b <= K"] }))
}

#[test]
fn curved_payoffs_and_constraints_are_solved_through_the_stages() {
    let total = (3.0 + 3.0_f64.sqrt()) / 6.0;
    let before = total * total;
    assert_near(
        &[assert_play(contest(), &[0.359116756, before - 0.359116756, total - before], 1e-8).value.regret],
        &[0.0],
        1e-12,
    );
    let disc = [player("a:0: b:0:", "y", &["a^2 + b^2 <= 25"]), at(2, player("y:0:", "(3a + 4b) y - y^2/2", &[]))];
    assert_play(json!({ "followers": disc }), &[3.0, 4.0, 25.0], 1e-8);
    let capped = assert_play(shared_cap(), &[40.0, 0.125, 22.53125, 17.46875], 1e-8);
    assert_near(&capped.value.prices, &[15.0625], 1e-7);
}

#[test]
fn a_player_with_two_variables_slides_along_the_edge_of_deterrence() {
    // Entry is deterred where a + k is 75 or more, and the best such point has 100 − 2a = −2k.
    let entrant = at(2, player("b:0:", "(100 - a - k - b) b - if(b > 0, 156.25, 0)", &[]));
    let followers = [player("a:0: k:0:", "(100 - a - b) a - k^2", &[]), entrant];
    assert_play(json!({ "followers": followers }), &[62.5, 12.5, 0.0], 1e-6);
}

#[test]
fn the_gradient_through_the_stages_equals_differences() {
    let four = in_turn(
        "a + b + c + d",
        &["a", "b", "c", "d"].map(|own| player(&format!("{own}:0.001:1"), &format!("{own}/P - {own}"), &[])),
    );
    // The second firm is free, then on the kink where the third drops out, then at the jump that deters it.
    let games = [
        (three_firms([10.0; 3], 0.0), 30.0),
        (three_firms([10.0, 10.0, 30.0], 0.0), 20.0),
        (three_firms([10.0; 3], 100.0), 30.0),
    ];
    for (game, first) in games.into_iter().chain([(contest(), 0.3), (four, 0.3), (shared_cap(), 30.0)]) {
        let game = typed(game, "random").unwrap().game().unwrap();
        let after = |share: f64| respond(&*game, &[first * share], None).unwrap().profile.concat();
        let ([down, here, up], strategy) = ([1.0 - 1e-4, 1.0, 1.0 + 1e-4].map(after), [first]);
        let derivative = Derivative::at(&*game, &strategy, &here);
        let differences: Vec<f64> = up.iter().zip(down).map(|(up, down)| (up - down) / (2e-4 * first)).collect();
        assert_near(&derivative.sensitivity().unwrap().rows.concat(), &differences, 2e-5);
        assert!(!derivative.is_singular() && derivative.kkt().unwrap().unknowns.iter().any(|own| own.entry == Some(0)));
    }
}

#[test]
fn algorithm_1_climbs_through_the_stages() {
    let mut scenario = typed(three_firms([20.0; 3], 0.0), "tracked").unwrap();
    (scenario.solver.method, scenario.solver.steps) = (Some(Method::Gradient), Some(300));
    assert_near(&scenario.run().unwrap().finish().unwrap().strategy, &[40.0], 1e-3);
}

#[test]
fn regret_counts_what_the_later_stages_would_do() {
    // At once, 20 each would answer the leader's 20. Moving before the third, the second earns 450 by making 30.
    let game = typed(three_firms([20.0; 3], 0.0), "random").unwrap().game().unwrap();
    assert_near(&[regret(&*game, &[20.0], &[20.0, 20.0]).unwrap()], &[50.0], 1e-9);
}

#[test]
fn whole_numbers_are_all_tried_which_is_a_proof() {
    let entry =
        ["a", "b", "c"].map(|own| player(&format!("{own}!:0:1"), &format!("{own} ((120/(P + 1))^2 - 1000)"), &[]));
    let solution = assert_play(in_turn("a + b + c", &entry), &[1.0, 1.0, 0.0], 0.0);
    assert!(solution.proved && solution.value.certified);
}

#[test]
fn a_tie_goes_the_way_of_whoever_moved_just_before() {
    let game = |sign: &str| {
        in_turn(
            "0",
            &[
                player("x:0:1", "3 y - x", &[]),
                player("y!:0:1", &format!("0 y {sign} z"), &[]),
                player("z:0:1", "0 z", &[]),
            ],
        )
    };
    assert_play(game("+"), &[0.0, 1.0, 1.0], 0.0);
    assert_play(game("-"), &[0.0, 1.0, 0.0], 0.0);
    assert_eq!(solve(game("+"), "pessimistic").value.profile, [[0.0], [1.0]]);
}

#[test]
fn a_later_move_has_the_players_own_payoff() {
    let named = |name: &str, player: Value| with(player, json!({ "name": name }));
    let research =
        |own: &str, made: &str| named(own, player(&format!("{own}:0:"), &format!("(P + {own}) {made} - {own}^2"), &[]));
    let again = |name: &str, made: &str| json!({ "name": name, "stage": 2, "variables": [{ "name": made, "min": 0 }] });
    let followers = [research("x", "a"), again("x", "a"), research("y", "b"), again("y", "b")];
    let game = json!({ "define": { "P": "70 - a - b" }, "followers": followers });
    let solution = assert_play(game.clone(), &[20.0, 30.0, 20.0, 30.0], 1e-8);
    assert_near(&solution.value.payoffs, &[500.0; 4], 1e-8);
    let scenario = typed(game, "random").unwrap();
    assert_near(&scenario.simultaneous().unwrap().profile.concat(), &[14.0, 28.0, 14.0, 28.0], 1e-8);
    // Each payoff counts once, so one firm doing it all earns 70² / 3.
    let joint = scenario.joint_optimum().unwrap();
    assert_near(&[joint.payoffs[0] + joint.payoffs[2]], &[4900.0 / 3.0], 1e-6);
}

#[test]
fn no_one_may_leave_a_later_stage_without_a_choice() {
    let last = |constraints: &[&str]| at(2, player("z:0:0.01", "z", constraints));
    let narrow = [player("y:0:100", "-y", &[]), last(&["z >= y - 41.4", "z <= y - 41.3"])];
    assert_play(json!({ "followers": narrow }), &[41.3, 0.0], 1e-7);
    let never = solve(json!({ "followers": [player("y:0:1", "y", &[]), last(&["z >= y + 5"])] }), "random");
    assert!(never.status == Status::Infeasible && never.why_infeasible.unwrap().contains("follower 2"));
}

#[test]
fn a_game_without_an_equilibrium_says_at_which_stage() {
    let pennies = |stage: usize| {
        [("a", "1, 0"), ("b", "0, 1")]
            .map(|(own, paid)| at(stage, player(&format!("{own}!:0:1"), &format!("if(a = b, {paid})"), &[])))
    };
    for (stage, words) in [(1, "keeps changing its choice"), (3, "those who move last")] {
        let followers = [&pennies(stage)[..], &[at(2, player("y:0:1", "-y^2", &[]))]].concat();
        let Solution { status, value, .. } = solve(json!({ "followers": followers }), "random");
        assert!(status == Status::Unsettled && value.why_unsettled.unwrap().contains(words));
    }
}

#[test]
fn a_payoff_without_end_is_reported() {
    let chain = |first: &str, second: &str| {
        in_turn("0", &[player("x:0:", first, &[]), player("y:0:", second, &[]), player("z:0:", "-(z - y)^2", &[])])
    };
    assert_eq!(solve(chain("z", "-(y - x)^2"), "random").status, Status::Unbounded);
    assert!(
        refusal(chain("-x", "z"))
            .starts_with("game.followers[0].maximize: when x = 0, follower 1's payoff has no best")
    );
}

#[test]
fn a_game_past_a_limit_is_refused_by_name() {
    let free = |own: &str| player(own, "0", &[]);
    let many = |count: usize| with(free("m"), json!({ "count": count }));
    for (game, wanted) in [
        (in_turn("0", &["a", "b", "c", "d", "f"].map(free)), "game.followers[3].stage: makes 5 stages"),
        (in_turn("0", &[free("a"), at(0, free("b"))]), "game.followers[0].stage: must be from 1"),
        (in_turn("0", &[at(1, free("a")), free("b")]), "game.leader.stage: is for followers"),
        (in_turn("0", &[free("a"), free("b"), many(30)]), "game.followers: a game of stages may have 24"),
        (in_turn("0", &["a a2 a3", "b b2 b3", "c c2 c3", "d"].map(free)), "game.followers: solving these stages"),
        (in_turn("0", &["a", "b!:0:", "c"].map(free)), "game.followers[0].variables: a whole number"),
        (with(in_turn("0", &["a", "b", "c"].map(free)), json!({ "shared": ["b <= 1"] })), "game.shared[0]: binds"),
    ] {
        let found = refusal(game);
        assert!(found.starts_with(wanted), "{found}");
    }
}

#[test]
fn a_payoff_that_is_zero_throughout_is_drawn_flat_and_without_jumps() {
    // The second firm makes just enough to keep the third out, which leaves the first no margin.
    let firms = [("a:0:2", "(P - 24) a"), ("b:0:", "(P + 24) b"), ("c:0:", "(P - 24) c")];
    let game = in_turn("120 - a - b - c", &firms.map(|(own, payoff)| player(own, payoff, &[])));
    let graph = typed(game, "random").unwrap().payoff_graph(&[]).unwrap().graph;
    assert!(graph.stretches.len() == 1 && graph.open.is_empty() && graph.closed.is_empty(), "{graph:?}");
    assert!(graph.stretches[0].points.iter().all(|&(_, payoff)| payoff == 0.0), "{graph:?}");
}
