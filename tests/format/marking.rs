//! One rule scores every kind of exercise.

use serde_json::{Value, json};
use stackelberg::scenario::{Marked, mark};

use crate::{chicken, read};

/// The leader earns t (10 − t) / 2, which is 12.5 at its best.
fn tax(constraints: &[&str]) -> Value {
    let leader =
        json!({"variables": [{"name": "t", "min": 0, "max": 10}], "maximize": "t q", "constraints": constraints});
    let firm = json!({"variables": [{"name": "q", "min": 0}], "maximize": "(10 - t - q) q"});
    json!({"version": 1, "game": {"kind": "formula", "leader": leader, "followers": [firm]}})
}

fn with(exercise: &Value, section: &str, attempt: Value) -> Value {
    let mut scenario = exercise.clone();
    scenario[section] = attempt;
    scenario
}

fn link(exercise: &Value, section: &str, attempt: Value) -> String {
    read(&with(exercise, section, attempt)).unwrap().to_link().unwrap()
}

fn marks(exercise: &Value, hand_ins: &[String]) -> Vec<Marked> {
    mark(&read(exercise).unwrap(), hand_ins).unwrap()
}

/// In percent.
fn scores(exercise: &Value, starts: &[&[f64]]) -> Vec<f64> {
    let links: Vec<String> = starts.iter().map(|start| link(exercise, "solver", json!({"start": start}))).collect();
    marks(exercise, &links).iter().map(|marked| (100.0 * marked.score.unwrap()).round()).collect()
}

#[test]
fn a_score_is_the_share_of_the_way_from_doing_nothing_to_the_best() {
    assert_eq!(scores(&tax(&[]), &[&[5.0], &[2.0], &[0.0], &[10.0]]), [100.0, 64.0, 0.0, 0.0]);
}

#[test]
fn the_optimum_scores_in_full_where_doing_nothing_is_not_allowed() {
    let scores = scores(&tax(&["t >= 6"]), &[&[6.0], &[8.0], &[5.0]]);
    assert!(scores[0] == 100.0 && (1.0..=67.0).contains(&scores[1]) && scores[2] == 0.0, "{scores:?}");
}

#[test]
fn a_mix_is_scored_from_the_worst_row() {
    let exercise =
        json!({"version": 1, "game": {"kind": "commitment", "payoffs": [[[2, 4], [1, 3]], [[1, 0], [0, 1]]]}});
    assert_eq!(scores(&exercise, &[&[0.5, 0.5], &[0.0, 1.0], &[1.0, 0.0], &[0.6, 0.4]]), [100.0, 67.0, 0.0, 0.0]);
}

#[test]
fn a_plan_is_scored_from_the_worst_plan() {
    let plan = |payoff: i32| json!({"payoffs": [[[1]], [[1]]], "leaderPayoffs": [[payoff]]});
    let exercise = json!({"version": 1, "game": {"kind": "selection", "equilibria": "pure", "actions": [plan(2), plan(6), plan(3)]}});
    let links = [json!({"action": 0}), json!({"action": 1}), json!({"action": 2}), json!({})]
        .map(|view| link(&exercise, "view", view));
    let scores: Vec<_> = marks(&exercise, &links).iter().map(|marked| marked.score).collect();
    assert_eq!(scores, [Some(0.0), Some(1.0), Some(0.25), None]);
}

#[test]
fn what_cannot_be_marked_says_why_and_stops_nothing() {
    let (exercise, named) = (tax(&[]), json!({"student": "Ann"}));
    let whole = link(&exercise, "view", named.clone());
    let cut = whole[..whole.len() - 7].to_string();
    let marked = marks(&exercise, &[cut, link(&chicken(), "view", named), "hello".into(), whole, exercise.to_string()]);
    assert!(marked[..3].iter().all(|marked| marked.score.is_none() && marked.problem.is_some()));
    assert_eq!(
        (marked[1].name.as_deref(), marked[1].problem.as_deref()),
        (Some("Ann"), Some("The game differs from the exercise's."))
    );
    assert_eq!((marked[3].score, marked[4].score), (Some(0.0), Some(0.0)));
}

#[test]
fn a_hand_in_cannot_bring_its_own_oracle() {
    let plain = link(&chicken(), "solver", json!({"start": [1, 0, 0, 0, 0, 0, 0, 0]}));
    let hopeful =
        link(&chicken(), "solver", json!({"start": [1, 0, 0, 0, 0, 0, 0, 0], "oracle": "optimistic", "seed": 9}));
    let earned: Vec<f64> =
        marks(&chicken(), &[plain, hopeful]).into_iter().map(|marked| marked.earns.unwrap().objective).collect();
    assert_eq!(earned[0], earned[1]);
}

#[test]
fn the_best_strategy_rounded_scores_in_full_even_past_a_limit() {
    assert_eq!(scores(&tax(&["3t <= 2"]), &[&[0.67], &[0.667], &[0.7], &[0.68]]), [100.0, 100.0, 0.0, 0.0]);
    let third = json!({"version": 1, "game": {"kind": "commitment", "payoffs": [[[2, 4], [1, 3]], [[1, 0], [0, 2]]]}});
    assert_eq!(scores(&third, &[&[0.67, 0.33], &[0.7, 0.3]]), [100.0, 0.0]);
    let mut bounded = tax(&[]);
    bounded["game"]["leader"]["variables"][0]["max"] = json!(2.0 / 3.0);
    let typed = with(&bounded, "solver", json!({"start": [0.67]})).to_string();
    assert_eq!(marks(&bounded, &[typed])[0].score, Some(1.0));
}

#[test]
fn a_hand_in_that_is_whole_is_read_however_it_travelled() {
    let (exercise, start) = (tax(&[]), json!({"start": [2]}));
    let (whole, json) = (link(&exercise, "solver", start.clone()), with(&exercise, "solver", start));
    let wrapped =
        |joint: &str| whole.as_bytes().chunks(60).map(String::from_utf8_lossy).collect::<Vec<_>>().join(joint);
    let texts = [
        whole.replacen('v', "V", 1),
        whole.repeat(2),
        json.to_string().replace(r#""game""#, "“game”"),
        format!("On Monday, Ann wrote:\r\n> > {}\r\n> Thanks", wrapped("\r\n> > ")),
        wrapped("=\n"),
        format!("<p>See <a href=\"https://example.org/#{whole}\">this</a>.</p>"),
        format!("Mine is\n{json:#}\nAnn").replace("  ", "\u{a0} "),
        format!("<p>{}</p>", json.to_string().replace('"', "&quot;")),
    ];
    for (marked, text) in marks(&exercise, &texts).iter().zip(&texts) {
        assert!(
            marked.score.is_some_and(|score| (score - 0.64).abs() < 1e-6) && marked.flags.is_empty(),
            "{text}: {marked:?}"
        );
    }
    let refusal = mark(&read(&exercise).unwrap(), &vec![""; 5001]).unwrap_err();
    assert!(refusal.message.contains("5000"), "{refusal}");
}
