//! A baseline's answer is scored as it stands, beside what it claimed.

use stackelberg::leader::{Method, Status};

use crate::{OPTIMISERS, solve, tax, typed};

#[test]
fn optimism_counts_on_a_stag_hunt_that_seldom_happens() {
    let hunt =
        r#"{"kind": "subsidy", "payoffs": [[[4, 0], [3, 3]], [[4, 3], [0, 3]]], "rationality": 5, "budget": 0.01}"#;
    let solution = solve(hunt, Method::Reformulation);
    // Two stags are worth 8, and two hares 6.
    let (claimed, got) = (solution.claimed.unwrap().objective, solution.value.objective);
    assert!(claimed > 7.8 && got < 7.0, "claimed {claimed} and got {got}");
    assert!(solution.value.distinct > 1);
}

#[test]
fn an_impossible_constraint_is_reported_and_not_hidden() {
    for method in OPTIMISERS {
        let solution = solve(&tax(r#""x + y >= 70""#), method);
        assert_eq!(solution.status, Status::Infeasible, "{method:?}");
        assert!(solution.value.constraints[0] >= 10.0 - 1e-6, "{method:?}");
    }
}

#[test]
fn an_objective_with_no_maximum_is_not_called_converged() {
    let game = typed([r#"{"name": "a"}"#, "a + x", ""], &[[r#"{"name": "x"}"#, "-(x - a)^2", ""]]);
    for method in OPTIMISERS {
        let status = solve(&game, method).status;
        assert!(matches!(status, Status::Unbounded | Status::StepLimit), "{method:?} ended {status:?}");
    }
}

#[test]
fn every_baseline_is_scored_from_the_same_starts() {
    let mut scenario = stackelberg::scenario::paper_instance("insurance", 1).unwrap();
    scenario.solver.steps = Some(500);
    for method in OPTIMISERS {
        scenario.solver.method = Some(method);
        let solution = scenario.run().unwrap().finish().unwrap();
        let score =
            stackelberg::leader::score(scenario.game().unwrap(), &Default::default(), &solution.strategy).unwrap();
        assert_eq!((solution.value.samples, solution.value.constraints), (score.samples, score.constraints));
    }
}
