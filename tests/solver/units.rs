//! A change of units changes no verdict.

use serde_json::{Value, json};
use stackelberg::Random;
use stackelberg::equilibrium::{Derivative, respond};
use stackelberg::leader::{Status, score};

use crate::support::*;

/// Each player's variables, objective and constraints, with the leader first. Variables are single capital letters.
type Players = &'static [(&'static str, &'static str, &'static [&'static str])];

const GAMES: [Players; 8] = [
    // Two stable equilibria.
    &[
        ("T:0:1", "X + Y - 9T", &[]),
        ("X:0:1", "-(X - sigmoid(10 (Y - 0.45)))^2", &[]),
        ("Y:0:1", "-(Y - sigmoid(10 (X - 0.48 + T/9)))^2", &[]),
    ],
    // A tax, with a constraint on the equilibrium.
    &[("T:0:", "T (X + Y)", &["X + Y >= 4"]), ("X:0:", "(9 - X - Y - T) X", &[]), ("Y:0:", "(9 - X - Y - T) Y", &[])],
    // A budget that moves with the leader.
    &[("T:0.5:10", "6Y - T^2", &[]), ("X:0: Y:0:", "ln(X) + 2 ln(Y)", &["X + Y <= T"])],
    // A contract, in which the worker does nothing at first.
    &[("T:0:1 W", "X - T X - W", &["W + T X - X^2/2 - T^2/2 >= 0"]), ("X:0:", "W + T X - X^2/2", &[])],
    // A continuum of equilibria.
    &[("T:0:4", "X + Y - T^2/4", &[]), ("X:-9:9", "-(X + Y - T)^2", &[]), ("Y:-9:9", "-(X + Y - T)^2", &[])],
    // A reply that sits on a kink.
    &[("T:0:4", "3X - T^2", &[]), ("X:0:9", "5 min(X, T) - X^2", &[])],
    // No maximum, and no feasible strategy.
    &[("T:0:", "T + X", &[]), ("X:0:1", "-(X - 0.5)^2", &[])],
    &[("T:0:1", "T", &["X >= 2"]), ("X", "-(X - T)^2", &[])],
];

/// The same game, with each variable, payoff and constraint multiplied by a factor of its own.
struct Rescaled {
    game: Value,
    /// The factors of the leader's variables, and of its objective.
    strategy: Vec<f64>,
    objective: f64,
}

fn rescale(players: Players, factor: &mut dyn FnMut() -> f64) -> Rescaled {
    let names = players.iter().flat_map(|(variables, ..)| variables.split(' ')).map(|variable| &variable[..1]);
    let factors: Vec<(&str, f64)> = names.map(|name| (name, factor())).collect();
    let rewrite = |text: &str| {
        factors.iter().fold(text.to_owned(), |text, (name, by)| text.replace(name, &format!("({name}/{by:e})")))
    };
    let (mut payoffs, mut first) = (Vec::new(), 0);
    let mut rescaled = players.iter().map(|&(variables, maximize, constraints)| {
        payoffs.push(factor());
        let mut constraint = |text: &&str| {
            let (relation, by) = (if text.contains("<=") { "<=" } else { ">=" }, factor());
            text.split(relation).map(|side| format!("{by:e} ({})", rewrite(side))).collect::<Vec<_>>().join(relation)
        };
        let mut player = player(variables, &format!("{:e} ({})", payoffs[payoffs.len() - 1], rewrite(maximize)), &[]);
        player["constraints"] = constraints.iter().map(&mut constraint).collect();
        for variable in player["variables"].as_array_mut().unwrap() {
            for bound in ["min", "max"] {
                variable[bound] = json!(variable[bound].as_f64().map(|bound| bound * factors[first].1));
            }
            first += 1;
        }
        player
    });
    let game = typed(rescaled.next().unwrap(), &rescaled.collect::<Vec<_>>());
    let strategy = factors.iter().take(players[0].0.split(' ').count()).map(|(_, by)| *by).collect();
    Rescaled { game, strategy, objective: payoffs[0] }
}

/// What is said of a game, and its numbers in the original units.
fn verdicts(Rescaled { game, strategy, objective }: &Rescaled) -> ((Status, bool, bool, bool, usize), [f64; 2]) {
    let (built, solution) = (build(game), solve(game, json!({ "samples": 32 })));
    let probe: Vec<f64> = strategy.iter().map(|by| 0.75 * by).collect();
    let response = respond(&*built, &probe, None).unwrap();
    let gradient = Derivative::at(&*built, &probe, &response.profile.concat()).gradient().unwrap();
    let distinct = score(built, &scenario(game, json!({ "samples": 32 })).solver, &probe).unwrap().distinct;
    let best = if solution.status == Status::Converged { solution.value.objective / objective } else { 0.0 };
    let said = (solution.status, response.converged, response.feasible, gradient.singular, distinct.min(3));
    (said, [best, gradient.objective[0] * strategy[0] / objective])
}

#[test]
fn rescaling_any_variable_payoff_or_constraint_changes_no_verdict() {
    let mut changed = Vec::new();
    for players in GAMES {
        let (said, numbers) = verdicts(&rescale(players, &mut || 1.0));
        for seed in seeds(12) {
            let mut random = Random::new(seed);
            let rescaled = rescale(players, &mut || [1e-7, 1e-3, 1.0, 1e4, 1e7][(5.0 * random.uniform()) as usize]);
            let found = verdicts(&rescaled);
            if found.0 != said || distance(&found.1, &numbers) > 1e-4 {
                changed.push(format!("{found:?}, not {said:?} {numbers:?}, for {}", rescaled.game));
            }
        }
    }
    assert!(changed.is_empty(), "{}", changed.join("\n"));
}

#[test]
fn the_games_cover_each_verdict() {
    let said = GAMES.map(|players| verdicts(&rescale(players, &mut || 1.0)).0);
    assert_eq!([said[1].0, said[6].0, said[7].0], [Status::Converged, Status::Unbounded, Status::Infeasible]);
    assert_eq!([said[0].4, said[1].4, said[4].4], [2, 1, 3]);
    assert_eq!([said[1].3, said[4].3], [false, true]);
}

#[test]
fn protection_may_be_measured_in_any_unit() {
    let game = random_insurance(3, 4);
    let times = |key: &str, by: f64| -> Value {
        let scale = |list: &Value| list.as_array().unwrap().iter().map(|entry| entry.as_f64().unwrap() * by).collect();
        if key == "costs" { scale(&game[key]) } else { game[key].as_array().unwrap().iter().map(scale).collect() }
    };
    let revenue =
        |game: &Value| respond(&*build(game), &[10.0, 0.0, 20.0, 5.0, 1.0, 1.0, 1.0, 1.0], None).unwrap().objective;
    for by in [1e-9, 1e12] {
        let rescaled = with(&with(&game, "/weights", times("weights", by)), "/costs", times("costs", by));
        assert_near(revenue(&rescaled), revenue(&game), 1e-8);
    }
}
