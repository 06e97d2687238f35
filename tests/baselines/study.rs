//! The study's plan, trials, statistics and published means.

use stackelberg::Scenario;
use stackelberg::leader::Method;
use stackelberg::study::{Finding, PaperGame, Study, StudySettings, Trial};

fn study(game: PaperGame, settings: &str) -> Study {
    Study::new(game, &serde_json::from_str(settings).unwrap()).unwrap()
}

fn finding(study: &Study, job: usize, slice: f64) -> Finding {
    let mut work = study.start(job).unwrap();
    std::iter::repeat_with(|| work.advance(slice)).flatten().next().unwrap()
}

fn trial(study: &Study, job: usize, slice: f64) -> Trial {
    match finding(study, job, slice) {
        Finding::Trial(trial) => Trial { seconds: 0.0, ..trial },
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_default_is_the_papers_study() {
    let report = Study::new(PaperGame::Security, &StudySettings::default()).unwrap().report();
    assert_eq!((report.plan.seeds.len(), report.plan.seeds[0], report.plan.seeds[62]), (63, 31, 100));
    assert!(report.plan.paper_seeds && report.means.is_empty());
    let last = report.published.iter().rfind(|means| means.method == Method::Gradient).unwrap();
    assert_eq!((last.value, last.seeds), (1.0, 63));
    for game in [PaperGame::Subsidy, PaperGame::Insurance] {
        assert_eq!(study(game, "{}").report().published.len(), 4 * 6);
    }
}

#[test]
fn published_means_are_shown_only_at_the_papers_size() {
    assert!(study(PaperGame::Subsidy, r#"{"size": 3}"#).report().published.is_empty());
    let fewer = study(PaperGame::Subsidy, r#"{"seeds": 2, "methods": ["gradient"]}"#).report();
    assert!(!fewer.plan.paper_seeds && fewer.published.len() == 6);
}

#[test]
fn a_refused_method_gets_no_jobs() {
    let study = study(PaperGame::Subsidy, r#"{"seeds": 1, "sweep": [1], "methods": ["slsqp", "initial"]}"#);
    let plan = study.report().plan;
    assert_eq!((plan.refusals.len(), plan.refusals[0].0), (1, Method::Slsqp));
    assert_eq!(study.job_count(), 1 + plan.timed_sizes.len());
    assert!(study.start(study.job_count()).is_err());
}

#[test]
fn means_and_errors_are_over_the_seeds() {
    let mut study = study(PaperGame::Insurance, r#"{"seeds": 3, "sweep": [0.1], "methods": ["gradient"], "steps": 0}"#);
    let mut objectives = [1.0, 2.0, 6.0].into_iter();
    for job in 0..study.job_count() {
        let made = match finding(&study, job, 1.0) {
            Finding::Trial(trial) => {
                let objective = objectives.next().unwrap();
                Finding::Trial(Trial {
                    objective,
                    feasible: objective < 5.0,
                    claimed: Some((2.0 * objective, 0.0)),
                    ..trial
                })
            }
            _ => Finding::Timing(2.0, 0.5),
        };
        study.record(job, made).unwrap();
    }
    let report = study.report();
    let means = &report.means[0];
    assert_eq!((means.seeds, means.infeasible, means.objective.0, means.claimed), (3, 1, 3.0, Some((6.0, 0.0))));
    assert!((means.objective.1 - (7.0_f64 / 3.0).sqrt()).abs() < 1e-12);
    assert!(report.timings.iter().all(|timing| (timing.forward, timing.backward) == ((2.0, 0.0), (0.5, 0.0))));
    assert_eq!(study.rows().len(), 1 + study.job_count());
}

#[test]
fn algorithm_1_claims_its_tracked_value_and_gets_the_random_one() {
    let settings = r#"{"size": 10, "seeds": 1, "sweep": [1], "methods": ["gradient", "initial"], "steps": 300}"#;
    let study = study(PaperGame::Security, settings);
    let (gradient, initial) = (trial(&study, 0, 0.0), trial(&study, 1, 0.0));
    assert_eq!(gradient, trial(&study, 0, 100.0));
    assert_eq!((initial.gain, initial.violation, initial.claimed), (0.0, 0.0, None));
    assert_eq!(gradient.gain, gradient.objective - initial.objective);

    let mut solver = stackelberg::Solver::default();
    (solver.method, solver.steps, solver.seed) = (Some(Method::Gradient), Some(300), Some(31));
    let game = PaperGame::Security.instance(10, 31, 1.0).unwrap();
    let tracked = stackelberg::Run::new(game.clone(), &solver).unwrap().finish().unwrap();
    assert_eq!(gradient.claimed.unwrap().0, tracked.value.objective);
    solver.method = None;
    assert_eq!(gradient.objective, stackelberg::leader::score(game, &solver, &tracked.strategy).unwrap().objective);
}

#[test]
fn bad_settings_name_their_field() {
    let game = r#"{"kind": "subsidy", "payoffs": [[[1, 0], [0, 1]], [[1, 0], [0, 1]]], "rationality": 1, "budget": 1}"#;
    let refused = |game: &str, view: &str| {
        Scenario::from_json(&format!(r#"{{"version": 1, "game": {game}, "view": {view}}}"#)).unwrap_err().field
    };
    for (settings, field) in [
        (r#"{"size": 41}"#, "size"),
        (r#"{"seeds": 0}"#, "seeds"),
        (r#"{"firstSeed": 4294967295}"#, "firstSeed"),
        (r#"{"sweep": []}"#, "sweep"),
        (r#"{"sweep": [2, 1]}"#, "sweep"),
        (r#"{"sweep": [-1]}"#, "sweep[0]"),
        (r#"{"methods": ["slsqp", "slsqp"]}"#, "methods"),
        (r#"{"methods": ["knitro"]}"#, "methods[0]"),
    ] {
        assert_eq!(refused(game, &format!(r#"{{"study": {settings}}}"#)), format!("view.study.{field}"));
    }
    assert_eq!(refused(&crate::tax(""), r#"{"lab": "benchmark"}"#), "view.lab");
}
