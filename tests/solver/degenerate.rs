//! Every method under every oracle, on each kind of game at its smallest and emptiest. None may panic or give NaN.

use serde_json::{Value, json};
use stackelberg::Random;
use stackelberg::equilibrium::{Derivative, respond};
use stackelberg::flow::{check_conditions, expected_gradient};

use crate::support::*;

struct Draws(Random);

impl Draws {
    fn of<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[(self.0.uniform() * choices.len() as f64) as usize].clone()
    }

    fn list(&mut self, len: usize, choices: &[f64]) -> Vec<f64> {
        (0..len).map(|_| self.of(choices)).collect()
    }

    fn table(&mut self, shape: &[usize]) -> Value {
        match shape.split_first() {
            Some((&actions, rest)) => (0..actions).map(|_| self.table(rest)).collect(),
            None => json!(self.of(&[0.0, 0.0, 0.0, 1.0, -1e15])),
        }
    }

    fn subsidy(&mut self) -> Value {
        let shape = self.of(&[&[2, 1, 1][..], &[2, 1, 2], &[2, 2, 1], &[2, 2, 2], &[3, 1, 1, 1]]);
        subsidy(self.table(shape), self.of(&[1e-15, 1.0, 1.0, 1e15]), self.of(&[0.0, 1.0, 1e15]))
    }

    fn security(&mut self) -> Value {
        let (targets, count) = (self.of(&[1, 2]), self.of(&[1, 2]));
        let mut defender = |_| {
            let own = self.of(&[0, 1, targets]);
            let penalties = self.list(own, &[0.0, -1.0]);
            json!({ "targets": Vec::from_iter(0..own), "penalties": penalties, "effort": self.of(&[0.0, 0.5, 9.0]) })
        };
        let defenders: Vec<Value> = (0..count).map(&mut defender).collect();
        json!({
            "kind": "security", "defenders": defenders, "leaderPenalties": self.list(targets, &[0.0, -1.0]),
            "attractiveness": self.list(targets, &[0.0, -200.0, 200.0]), "deterrence": self.of(&[0, 1, 200]),
            "budget": self.of(&[0, 1]), "budgetRule": self.of(&["expected", "exposure"]),
        })
    }

    fn insurance(&mut self) -> Value {
        let count = self.of(&[1, 2]);
        let weights: Vec<_> = (0..count).map(|_| self.list(count, &[0.0, 1.0])).collect();
        json!({
            "kind": "insurance", "weights": weights, "losses": self.list(count, &[0.0, 50.0]),
            "costs": self.list(count, &[1e-15, 1.0]), "riskAversion": self.of(&[0, 1]), "attackBias": self.of(&[0, 1]),
        })
    }

    fn formula(&mut self) -> Value {
        let constraints = self.of(&[&[][..], &["0 <= 0"], &["1 <= 0"], &["t = x"]]);
        let leader =
            player(self.of(&["t", "t:0:0", "t:0:1"]), self.of(&["0", "t", "x", "1/x", "sqrt(t)"]), constraints);
        let constraints = self.of(&[&[][..], &[], &["x = t"], &["t x <= 0"]]);
        typed(leader, &[player(self.of(&["x", "x:0:0", "x:0:1"]), self.of(&["0", "t x", "-(x - t)^2"]), constraints)])
    }
}

/// JSON writes a number that is not finite as null.
#[track_caller]
fn assert_finite(result: stackelberg::Result<impl serde::Serialize>) -> bool {
    let text = result.map(|value| serde_json::to_string(&value).unwrap());
    assert!(!text.as_ref().is_ok_and(|text| text.contains("null")), "{text:?}");
    text.is_ok()
}

fn check(draw: fn(&mut Draws) -> Value, always_defined: bool) {
    for seed in seeds(30) {
        let game = draw(&mut Draws(Random::new(seed)));
        for method in METHODS {
            for oracle in ["random", "tracked", "optimistic", "pessimistic"] {
                println!("{method}, {oracle}: {game}");
                let aware = method == "gradient" && oracle == "random" && seed % 2 == 0;
                let solver =
                    json!({ "method": method, "oracle": oracle, "selectionAware": aware, "steps": 50, "samples": 4 });
                let solved = assert_finite(scenario(&game, solver).run().and_then(|run| run.finish()));
                assert!(solved || !always_defined);
            }
        }
        let built = build(&game);
        let idle = built.layout().idle_strategy();
        assert_finite(expected_gradient(&*built, &idle, 4, 1));
        assert_finite(check_conditions(&*built, &idle, 1));
        if let Ok(response) = respond(&*built, &idle, None) {
            assert_finite(Derivative::at(&*built, &idle, &response.profile.concat()).sensitivity());
        }
    }
}

#[test]
#[cfg_attr(not(target_arch = "wasm32"), ignore = "long, so left to `make test-all`")]
fn subsidy_games() {
    check(Draws::subsidy, true);
}

#[test]
#[cfg_attr(not(target_arch = "wasm32"), ignore = "long, so left to `make test-all`")]
fn security_games() {
    check(Draws::security, true);
}

#[test]
fn insurance_games() {
    check(Draws::insurance, true);
}

#[test]
fn typed_games() {
    check(Draws::formula, false);
}

#[test]
fn a_park_whose_only_defender_has_no_targets() {
    let park = json!({ "kind": "security", "leaderPenalties": [-1], "attractiveness": [0], "deterrence": 1, "budget": 1,
        "budgetRule": "expected", "defenders": [{ "targets": [], "penalties": [], "effort": 1 }] });
    for method in METHODS {
        let solution = solve(&park, json!({ "method": method }));
        assert_eq!((solution.value.objective, solution.status), (-1.0, stackelberg::leader::Status::Converged));
    }
}
