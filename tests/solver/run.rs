//! Driving a run from outside.

use serde_json::json;
use stackelberg::Solution;
use stackelberg::leader::{Phase, Status};

use crate::support::*;

fn text(solution: &Solution) -> String {
    serde_json::to_string(solution).unwrap()
}

#[test]
fn a_run_replays_however_it_is_driven() {
    for method in ["gradient", "search"] {
        let (game, solver) = (random_security(2, 3, 12), json!({ "method": method, "oracle": "random", "steps": 200 }));
        let mut run = scenario(&game, solver.clone()).run().unwrap();
        while run.step().unwrap() {
            let snapshot = run.snapshot();
            assert!(snapshot.step <= snapshot.planned_steps && run.solution().is_none());
        }
        assert_eq!((run.snapshot().phase, run.snapshot().planned_steps), (Phase::Done, run.steps()));
        assert_eq!(run.trace(0).objective.len(), run.steps() + 1);
        assert_eq!(text(run.solution().unwrap()), text(&solve(&game, solver.clone())));
        let mut reseeded = solver;
        reseeded["seed"] = json!(2);
        assert_ne!(text(run.solution().unwrap()), text(&solve(&game, reseeded)));
    }
}

#[test]
fn a_stopped_run_reports_its_best_so_far() {
    for method in ["gradient", "search"] {
        for (kind, steps) in [("subsidy", 0), ("subsidy", 2), ("insurance", 1), ("security", 40)] {
            let mut run = scenario(&paper(kind, 31), json!({ "method": method })).run().unwrap();
            assert_eq!((run.steps(), run.best().feasible), (0, true));
            (0..steps).for_each(|_| assert!(run.step().unwrap()));
            run.stop();
            let solution = run.finish().unwrap();
            assert_sound(&solution);
            assert_eq!(solution.status, Status::Stopped);
            assert!(solution.steps <= steps + 1, "{method} took {} steps on {kind}", solution.steps);
        }
    }
}

#[test]
fn bad_settings_are_refused_by_field() {
    for (solver, field) in [
        (json!({ "steps": 1_000_000 }), "solver.steps"),
        (json!({ "learningRate": 0 }), "solver.learningRate"),
        (json!({ "start": [1] }), "solver.start"),
    ] {
        assert_eq!(try_scenario(&dilemma(), solver).unwrap_err().field, field);
    }
}
