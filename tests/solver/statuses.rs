//! A status is earned at the strategy that is returned.

use serde_json::{Value, json};
use stackelberg::Solution;
use stackelberg::equilibrium::respond;
use stackelberg::leader::{Status, score};

use crate::support::*;

/// A follower who copies the leader's `a`.
fn copier() -> [Value; 1] {
    [player("x", "-(x - a)^2", &[])]
}

fn by(method: &str, game: &Value) -> Solution {
    solve(game, json!({ "method": method }))
}

#[track_caller]
fn assert_converged(solution: &Solution, optimum: f64) {
    assert_near(solution.value.objective, optimum, 1e-4 * optimum.abs().max(1.0));
    assert_eq!(solution.status, Status::Converged);
}

/// Games with one peak, and its value.
fn games_with_one_peak() -> Vec<(Value, f64)> {
    let worker = [player("e:0:", "w + b e - e^2/2", &[])];
    let contract = |risk: &str| player("b:0:1 w", "e - b e - w", &[&format!("w + b e - e^2/2 - {risk} b^2 >= 0")]);
    let buyer = [player("q:0:1", "(3 - a - 2b) q", &[])];
    vec![
        // In a contest for prizes u and v, the first mover earns u²/4v.
        (typed(player("x:0:", "10x/(x + y) - x", &[]), &[player("y:0:", "8y/(x + y) - y", &[])]), 100.0 / 32.0),
        // The effort is b, so at a risk r the surplus is b − (½ + r) b², whose most is 1/(2 + 4r).
        (typed(contract("0.5"), &worker), 0.25),
        (typed(contract("1.5"), &worker), 0.125),
        // A tax on a monopolist takes half the margin, and leaves a quarter of it as output.
        (typed(player("t:0:9e12", "t q / 1e12", &[]), &[player("q:0:", "(9 - t/1e12 - q) q", &[])]), 4.5 * 2.25),
        (typed(player("a:-2:2 b:-2:2", "-(1 - x)^2 - 100 (b - a^2)^2", &[]), &copier()), 0.0),
        (typed(player("a:0:2 b:0:2", "x + b", &["a^2 + b^2 = 1"]), &copier()), 2.0_f64.sqrt()),
        // A trough and a shelf where every method starts.
        (typed(player("a:0:1", "x^2", &[]), &copier()), 1.0),
        (typed(player("a:-1:1", "x^3", &[]), &copier()), 1.0),
        // A peak where the slope is infinite, one on a kink, and one on a slanted ridge.
        (typed(player("a:0:1", "1 - sqrt(a) + x/10", &[]), &copier()), 1.0),
        (typed(player("a:0:3", "2x - a", &[]), &[player("x:0:1", "-(x - a)^2", &[])]), 1.0),
        (typed(player("a:0:3 b:0:3", "min(x, 2b) - (a + b)^2/6", &[]), &copier()), 2.0 / 3.0),
        // The buyer leaves past a slanted line, and the best point lies along it.
        (typed(player("a:0:3 b:0:3", "q (sqrt(1 + a) + sqrt(1 + 2b))", &[]), &buyer), 10.0_f64.sqrt()),
    ]
}

#[test]
fn the_search_reaches_the_one_peak_and_says_so() {
    for (game, optimum) in games_with_one_peak() {
        println!("{game}");
        (1..=4).for_each(|seed| assert_converged(&solve(&game, json!({ "seed": seed })), optimum));
    }
}

#[test]
fn no_method_claims_what_it_has_not_earned() {
    for (game, optimum) in games_with_one_peak() {
        for (method, steps) in METHODS.into_iter().flat_map(|method| [3, 40, 700, 5000].map(|steps| (method, steps))) {
            let Solution { status, value, .. } = solve(&game, json!({ "method": method, "steps": steps }));
            let at_the_peak = (value.objective - optimum).abs() <= 1e-3 * optimum.abs().max(1.0);
            // Where the buyer has left, nothing close by changes anything.
            let on_a_plateau = value.profile == [[0.0]] && game["followers"][0]["variables"][0]["name"] == "q";
            let earned = status != Status::Unbounded && (status != Status::Converged || at_the_peak || on_a_plateau);
            assert!(earned, "{method} is {status:?} at {} after {steps} steps on {game}", value.objective);
        }
    }
}

#[test]
fn algorithm_1_reaches_a_contest_and_a_contract() {
    for (game, optimum) in &games_with_one_peak()[..4] {
        println!("{game}");
        assert_converged(&by("gradient", game), *optimum);
    }
}

#[test]
fn the_baselines_meet_an_equation() {
    let (circle, optimum) = &games_with_one_peak()[5];
    for method in ["slsqp", "trust-region", "reformulation"] {
        let solution = solve(circle, json!({ "method": method, "start": [0.2, 0.5] }));
        assert!(solution.value.feasible, "{method}");
        assert_near(solution.value.objective, *optimum, 1e-4);
    }
}

#[test]
fn the_search_has_no_cliff_in_the_number_of_variables() {
    for count in [30, 60, 61, 81, 200] {
        let chain = format!("-(x - 50)^2 - 100 ({})", each(1..count, "(a# - a@)^2", "+"));
        let follower = [player("x", "-(x - a0)^2", &[])];
        let variables = each(0..count, "a#:-100:100", " ");
        assert_converged(&by("search", &typed(player(&variables, &chain, &[]), &follower)), 0.0);
        // The nearest point to (2, 2, …) whose entries average 1.
        let (squares, total) = (each(1..count, "(a# - 2)^2", "+"), each(0..count, "a#", "+"));
        let budgeted = player(&variables, &format!("-(x - 2)^2 - ({squares})"), &[&format!("{total} <= {count}")]);
        assert_converged(&by("search", &typed(budgeted, &follower)), -(count as f64));
    }
}

#[test]
fn an_objective_without_a_maximum_is_called_unbounded() {
    let many = player(&format!("a:0: {}", each(0..80, "a#:0:", " ")), &format!("x + {}", each(0..80, "a#", "+")), &[]);
    let beside_a_peak = player("a b", "ln(1 + b^2) + b/1000 - (x - 3)^2", &[]);
    for leader in [many, player("a:1:", "ln(x)", &[]), player("a::0", "-x", &[]), beside_a_peak] {
        for method in ["search", "gradient"] {
            assert_eq!(by(method, &typed(leader.clone(), &copier())).status, Status::Unbounded, "{method}, {leader}");
        }
    }
}

#[test]
fn a_far_peak_is_not_called_unbounded() {
    let far = typed(player("a:0:", "x - x^2/2e13", &[]), &copier());
    assert_converged(&by("search", &far), 5e12);
    assert_eq!(solve(&far, json!({ "method": "gradient", "steps": 5 })).status, Status::StepLimit);
}

#[test]
fn a_baseline_that_cannot_be_scored_is_flagged() {
    let game = typed(player("a:0:4", "ln(a) - x", &[]), &copier());
    let solution = by("search", &game);
    assert_converged(&solution, -1.0);
    assert!(!solution.baseline_scored && solution.skipped.unwrap().reason.contains("undefined"));
    assert!(!solve(&game, json!({ "method": "initial", "start": [1] })).baseline_scored);
    assert!(METHODS.iter().all(|method| by(method, &dilemma()).baseline_scored));
}

#[test]
fn a_follower_without_a_maximum_is_not_hidden() {
    let game = typed(player("t:0:2", "t", &[]), &[player("q:0:", "(t - 1) q", &[])]);
    let solution = by("search", &game);
    assert_near(solution.value.objective, 1.0, 1e-4);
    let skipped = solution.skipped.unwrap();
    assert!(skipped.count > 1 && skipped.reason.contains("no maximum"), "{skipped:?}");
    assert!(by("search", &dilemma()).skipped.is_none());
}

#[test]
fn a_run_says_which_step_its_answer_comes_from() {
    // Steps this long jump over the peak at once, and then to and fro between the bounds.
    let game = typed(player("a:0:1", "-(x - 0.3)^2", &[]), &copier());
    let solver =
        json!({ "method": "gradient", "optimizer": "plain", "learningRate": 1e3, "start": [0.25], "steps": 20 });
    let solution = solve(&game, solver);
    assert_eq!((solution.found_at, solution.status, solution.starts), (Some(0), Status::StepLimit, 1));
    assert_eq!(solve(&game, json!({ "method": "gradient", "steps": 5 })).found_at, Some(5));
    let searched = by("search", &game);
    assert!(searched.found_at.is_none() && by("search", &random_security(1, 2, 5)).starts > 1);
}

#[test]
fn a_gradient_that_misses_the_moving_basins_earns_no_convergence() {
    let hunt = with(&stag_hunt(), "/budget", json!(0.01));
    let solution = solve(&hunt, json!({ "method": "gradient", "oracle": "random" }));
    assert!(solution.value.distinct > 1 && solution.status == Status::StepLimit);
}

#[test]
fn the_search_is_never_behind_algorithm_1() {
    for seed in seeds(12) {
        let sharp = with(&random_subsidy(seed, &[3, 3]), "/rationality", json!(1 + seed % 3));
        for game in [sharp, random_security(seed, 2, 5), random_insurance(seed, 3)] {
            let (found, fresh) = (by("search", &game), scenario(&game, json!({})));
            let run = score(fresh.game().unwrap(), &fresh.solver, &by("gradient", &game).strategy).unwrap();
            let noise = 1e-7 * run.objective.abs() + 4.0 * run.objective_error.hypot(found.value.objective_error);
            assert!(!run.feasible || found.value.objective >= run.objective - noise, "{game}");
            assert!(found.bound.is_none_or(|bound| bound.proved && bound.value >= found.value.objective));
        }
    }
}

#[test]
fn a_payoff_that_levels_off_has_no_maximum_unless_it_reaches_its_level() {
    let reply = |variables: &str, payoff: &str| {
        let game = build(&typed(player("t:0:1", "t", &[]), &[player(variables, payoff, &[])]));
        respond(&*game, &[0.0], None).map(|response| response.profile[0][0])
    };
    for payoff in ["q/(1 + q)", "1 - exp(-q)", "-exp(-q/1e6)", "7 sigmoid(q)", "1e3 - 1/q", "2 - 1/sqrt(1 + q)"] {
        assert!(reply("q:0:", payoff).is_err_and(|error| error.message.contains("no maximum")), "{payoff}");
    }
    assert!(reply("q::0", "1 - exp(q)").is_err() && reply("q:0: r", "1 - exp(-q) - (r - 1)^2").is_err());
    for payoff in ["min(q, 5)", "1e12 + min(q, 5)", "9 - max(5 - q, 0)^4", "1e15 - (q - 1000)^4/1e12"] {
        assert!(reply("q:0:", payoff).is_ok_and(|reply| reply >= 4.99), "{payoff}");
    }
    // Only the untaxed follower has no best response, and that must not spoil the units for the rest.
    let taxed = by("search", &typed(player("t:0:1", "t q", &[]), &[player("q:0:", "q/(1 + q) - t q", &[])]));
    assert_converged(&taxed, 0.25);
    assert!(!taxed.baseline_scored);
}
