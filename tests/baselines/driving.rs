//! Size limits, budgets, stopping and replay.

use stackelberg::leader::{Method, Status};
use stackelberg::scenario::paper_instance;
use stackelberg::study::PaperGame;
use stackelberg::{Run, Scenario, Solver};

use crate::OPTIMISERS;

fn insurance(method: Method, steps: usize) -> Scenario {
    let mut scenario = paper_instance("insurance", 2).unwrap();
    (scenario.solver.method, scenario.solver.steps, scenario.solver.samples) = (Some(method), Some(steps), Some(4));
    scenario
}

#[test]
fn a_game_past_the_limit_is_refused_at_once() {
    for (method, actions, size) in
        [(Method::Slsqp, 10, "3000"), (Method::TrustRegion, 10, "3000"), (Method::Reformulation, 30, "81090")]
    {
        let mut solver = Solver::default();
        solver.method = Some(method);
        let error = Run::new(PaperGame::Subsidy.instance(actions, 1, 1.0).unwrap(), &solver).err().unwrap();
        assert_eq!(error.field, "solver.method");
        assert!(error.message.contains("limit of") && error.message.ends_with(size), "{error}");
    }
}

#[test]
fn a_black_box_keeps_to_its_budget() {
    for method in [Method::Slsqp, Method::TrustRegion] {
        for budget in [0, 30, 100, 400] {
            let solution = insurance(method, budget).run().unwrap().finish().unwrap();
            // Scoring and testing the answer are not the method's calls. Doing only those takes one more.
            let mut scoring = insurance(Method::Initial, 0);
            scoring.solver.start = Some(solution.strategy.clone());
            let calls = solution.oracle_calls + 1 - scoring.run().unwrap().finish().unwrap().oracle_calls;
            // The start takes one call.
            assert!(calls <= budget + 1, "{method:?} made {calls} calls");
            assert!(budget > 100 || solution.status != Status::Converged, "{method:?}");
        }
    }
}

#[test]
fn a_stopped_run_takes_one_more_step_at_most() {
    for method in OPTIMISERS {
        let mut run = insurance(method, 5000).run().unwrap();
        assert!(run.step().unwrap() && run.step().unwrap());
        run.stop();
        let solution = run.finish().unwrap();
        assert!(solution.steps <= 3 && solution.claimed.is_some(), "{method:?}");
        assert_eq!(solution.status, if solution.value.feasible { Status::Stopped } else { Status::Infeasible });
    }
}

#[test]
fn stepping_replays_a_whole_run() {
    for method in OPTIMISERS {
        let whole = insurance(method, 600).run().unwrap().finish().unwrap();
        let mut run = insurance(method, 600).run().unwrap();
        while run.step().unwrap() {
            assert!(run.snapshot().objective.is_finite());
        }
        let stepped = run.solution().unwrap();
        assert_eq!((&stepped.strategy, &stepped.claimed), (&whole.strategy, &whole.claimed));
        assert_eq!(stepped.value.samples, whole.value.samples);
    }
}
