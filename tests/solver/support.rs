//! Games and checks that the topics share.

use std::rc::Rc;

use serde_json::{Value, json};
use stackelberg::equilibrium::{Derivative, respond};
use stackelberg::scenario::paper_instance;
use stackelberg::{Game, Random, Scenario, Solution};

pub fn try_scenario(game: &Value, solver: Value) -> stackelberg::Result<Scenario> {
    Scenario::from_json(&json!({ "version": 1, "game": game, "solver": solver }).to_string())
}

pub fn scenario(game: &Value, solver: Value) -> Scenario {
    try_scenario(game, solver).unwrap()
}

pub fn build(game: &Value) -> Rc<dyn Game> {
    scenario(game, json!({})).game().unwrap()
}

pub fn solve(game: &Value, solver: Value) -> Solution {
    scenario(game, solver).run().unwrap().finish().unwrap()
}

/// A game with the value at a JSON pointer replaced.
pub fn with(game: &Value, pointer: &str, value: Value) -> Value {
    let mut game = game.clone();
    *game.pointer_mut(pointer).unwrap() = value;
    game
}

pub fn paper(kind: &str, seed: u32) -> Value {
    serde_json::from_str::<Value>(&paper_instance(kind, seed).unwrap().to_json()).unwrap()["game"].take()
}

pub fn subsidy(payoffs: Value, rationality: f64, budget: f64) -> Value {
    json!({ "kind": "subsidy", "payoffs": payoffs, "rationality": rationality, "budget": budget })
}

pub fn stag_hunt() -> Value {
    subsidy(json!([[[4, 0], [3, 3]], [[4, 3], [0, 3]]]), 5.0, 0.5)
}

pub fn dilemma() -> Value {
    subsidy(json!([[[3, 0], [4, 1]], [[3, 4], [0, 1]]]), 1.0, 2.0)
}

fn draws(random: &mut Random, count: usize, from: f64, to: f64) -> Vec<f64> {
    (0..count).map(|_| from + (to - from) * random.uniform()).collect()
}

pub fn random_subsidy(seed: u64, shape: &[usize]) -> Value {
    fn table(random: &mut Random, shape: &[usize]) -> Value {
        match shape.split_first() {
            Some((&actions, rest)) => (0..actions).map(|_| table(random, rest)).collect(),
            None => json!(10.0 * random.uniform()),
        }
    }
    subsidy(table(&mut Random::new(seed), &[&[shape.len()], shape].concat()), 0.4, 1.0)
}

/// Each defender has about half of the targets.
pub fn random_security(seed: u64, defenders: usize, targets: usize) -> Value {
    let random = &mut Random::new(seed);
    let defender = |i: usize| {
        let own: Vec<usize> = (0..targets).filter(|&t| random.uniform() < 0.5 || t == i).collect();
        let effort = own.len() as f64 * (0.1 + 0.2 * random.uniform());
        json!({ "penalties": draws(random, own.len(), -10.0, -1.0), "targets": own, "effort": effort })
    };
    let defenders: Vec<Value> = (0..defenders).map(defender).collect();
    json!({
        "kind": "security", "defenders": defenders, "deterrence": 1.0 + 4.0 * random.uniform(),
        "leaderPenalties": draws(random, targets, -10.0, 0.0), "attractiveness": draws(random, targets, -1.0, 1.0),
        "budget": 0.5, "budgetRule": if seed.is_multiple_of(2) { "expected" } else { "exposure" },
    })
}

pub fn random_insurance(seed: u64, customers: usize) -> Value {
    let random = &mut Random::new(seed);
    let mut weights: Vec<Vec<f64>> = (0..customers).map(|_| draws(random, customers, 0.0, 0.6)).collect();
    (0..customers).for_each(|i| weights[i][i] += 1.0);
    json!({
        "kind": "insurance", "weights": weights, "losses": draws(random, customers, 50.0, 100.0),
        "costs": draws(random, customers, 5.0, 10.0), "riskAversion": 0.1 + random.uniform(), "attackBias": 0.015,
    })
}

/// A strategy well inside the leader's box.
pub fn inner_strategy(game: &dyn Game, random: &mut Random) -> Vec<f64> {
    let size = |upper: f64| if upper.is_finite() { upper } else { 2.0 };
    game.layout().upper().iter().map(|&upper| (0.05 + 0.3 * random.uniform()) * size(upper)).collect()
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn distance(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).max_by(f64::total_cmp).unwrap_or(0.0)
}

#[track_caller]
pub fn assert_near(found: f64, wanted: f64, tolerance: f64) {
    assert!((found - wanted).abs() <= tolerance, "found {found}, wanted {wanted} ± {tolerance}");
}

#[track_caller]
pub fn assert_sound(solution: &Solution) {
    let Solution { value, baseline, .. } = solution;
    assert!(value.feasible && value.unsettled == 0, "{:?}, with constraints {:?}", solution.status, value.constraints);
    assert!(value.objective >= baseline.objective, "{} is worse than {}", value.objective, baseline.objective);
}

#[track_caller]
pub fn assert_refused(game: &Value, field: &str) {
    assert_eq!(try_scenario(game, json!({})).unwrap_err().field, field);
}

/// Compares the implicit gradient with central differences, along a random direction.
#[track_caller]
pub fn assert_gradient_matches(game: &dyn Game, seed: u64) {
    let random = &mut Random::new(seed);
    let strategy = inner_strategy(game, random);
    let direction: Vec<f64> = strategy.iter().map(|value| value * (random.uniform() - 0.5)).collect();
    let response = respond(game, &strategy, Some(&game.random_start(&strategy, random))).unwrap();
    assert!(response.converged);
    let profile = response.profile.concat();
    let [up, down] = [1e-5, -1e-5].map(|step| {
        let moved: Vec<f64> = strategy.iter().zip(&direction).map(|(value, way)| value + step * way).collect();
        let response = respond(game, &moved, Some(&profile)).unwrap();
        [vec![response.objective], response.constraints].concat()
    });
    let gradient = Derivative::at(game, &strategy, &profile).gradient().unwrap();
    assert!(!gradient.singular);
    for (k, row) in [&gradient.objective].into_iter().chain(&gradient.constraints).enumerate() {
        let slope = (up[k] - down[k]) / 2e-5;
        assert_near(dot(row, &direction), slope, 1e-5 * slope.abs().max(1.0));
    }
}

/// No feasible plan, near or far, may pay a follower more than its best response.
#[track_caller]
pub fn assert_best_responses_are_global(game: &dyn Game, seed: u64) {
    let random = &mut Random::new(seed);
    let strategy = inner_strategy(game, random);
    for i in 0..game.layout().followers() {
        let (others, own, space) =
            (game.random_start(&strategy, random), game.layout().range(i), game.space(i, &strategy));
        let mut best = others.clone();
        game.best_response(i, &strategy, &others, &mut best[own.clone()]).unwrap();
        assert!(own.clone().enumerate().all(|(k, at)| space.lower[k] <= best[at] && best[at] <= space.upper[k]));
        assert!(space.rows.iter().all(|row| dot(&row.coefficients, &best[own.clone()]) <= row.bound + 1e-9));
        let most = game.payoff(i, &strategy, &best);
        for trial in 0..400 {
            let (far, mut rival) = (game.random_start(&strategy, random), best.clone());
            // Random starts fill a bounded space, but cover only the beginning of an unbounded one.
            let stretch = if space.rows.is_empty() { 12.0 } else { 1.0 };
            own.clone().for_each(|k| rival[k] += [1.0, 0.1, 1e-3][trial % 3] * (stretch * far[k] - best[k]));
            assert!(game.payoff(i, &strategy, &rival) <= most + 1e-10 * most.abs().max(1.0), "follower {i} can gain");
        }
    }
}

/// A player of a typed game. `variables` is a list such as "x:0:1 y:0: z", with each name's bounds after it.
pub fn player(variables: &str, maximize: &str, constraints: &[&str]) -> Value {
    let variable = |text: &str| {
        let mut parts = text.split(':');
        let (name, mut bound) = (parts.next(), || parts.next().and_then(|bound| bound.parse::<f64>().ok()));
        json!({ "name": name, "min": bound(), "max": bound() })
    };
    let variables: Vec<Value> = variables.split_whitespace().map(variable).collect();
    json!({ "variables": variables, "maximize": maximize, "constraints": constraints })
}

pub fn typed(leader: Value, followers: &[Value]) -> Value {
    json!({ "kind": "formula", "leader": leader, "followers": followers })
}

/// `form` once for each number of `range`, with # for the number and @ for the one before it.
pub fn each(range: std::ops::Range<usize>, form: &str, joint: &str) -> String {
    let fill = |k: usize| form.replace('#', &k.to_string()).replace('@', &k.wrapping_sub(1).to_string());
    range.map(fill).collect::<Vec<_>>().join(joint)
}

pub const METHODS: [&str; 6] = ["search", "gradient", "initial", "slsqp", "trust-region", "reformulation"];

/// The seeds of a slow property test. A browser has one thread for all tests, so it takes the first third.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..if cfg!(target_arch = "wasm32") { count / 3 } else { count }
}
