//! Questions whose answers the solver works out, on each student's own numbers.

use serde_json::{Value, json};
use stackelberg::scenario::{Marked, mark};

use crate::read;

fn firm(name: &str, aim: &str) -> Value {
    json!({"variables": [{"name": name, "min": 0}], "maximize": aim})
}

fn duopoly(view: Value) -> Value {
    let (parameters, define) = (json!({"a": 120, "c": 24}), json!({"P": "a - q1 - q2"}));
    let (leader, followers) = (firm("q1", "(P - c) q1"), [firm("q2", "(P - c) q2")]);
    set(
        json!({"kind": "formula", "parameters": parameters, "define": define, "leader": leader, "followers": followers}),
        view,
    )
}

fn set(game: Value, mut view: Value) -> Value {
    view["exercise"] = json!(true);
    json!({"version": 1, "game": game, "view": view})
}

fn asking(answers: &[&str]) -> Value {
    json!({"questions": answers.iter().map(|answer| json!({"ask": answer, "answer": answer})).collect::<Vec<_>>()})
}

fn hand_in(exercise: &Value, student: &str, answers: &[&str]) -> Value {
    let mut own: Value = serde_json::from_str(&read(exercise).unwrap().variant(student).unwrap().to_json()).unwrap();
    (own["view"]["student"], own["view"]["answers"]) = (json!(student), json!(answers));
    own
}

fn marked(exercise: &Value, hand_in: &Value) -> Marked {
    mark(&read(exercise).unwrap(), &[hand_in.to_string()]).unwrap().remove(0)
}

fn parts(exercise: &Value, answers: &[&str]) -> Vec<f64> {
    marked(exercise, &hand_in(exercise, "Ann", answers)).parts
}

#[test]
fn cournots_quantity_earns_nothing_where_stackelbergs_is_asked_for() {
    let exercise = duopoly(json!({"questions": [
        {"ask": "Reply", "given": {"q1": 20}, "answer": "q2"},
        {"ask": "Move", "answer": "q1", "marks": 3},
        {"ask": "At once", "simultaneous": true, "answer": "payoff + payoff1"},
        {"ask": "Who?", "choices": ["Follower", "Leader"], "answer": "if(q1 > q2, 2, 1)"},
    ]}));
    assert_eq!(parts(&exercise, &["38", "48,0", "2,048", "2"]), [1.0; 4]);
    let cournot = marked(&exercise, &hand_in(&exercise, "Ann", &["38.3", "32", "no idea"]));
    assert_eq!((cournot.parts, cournot.score), (vec![1.0, 0.0, 0.0, 0.0], Some(1.0 / 6.0)));
}

#[test]
fn a_name_draws_the_same_numbers_in_every_release() {
    let vary = json!({"a": {"from": 100, "to": 200, "step": 5}, "c": {"from": 0.1, "to": 0.9, "step": 0.1}});
    let exercise = duopoly(json!({"vary": vary}));
    let numbers = |student: &str| hand_in(&exercise, student, &[])["game"]["parameters"].to_string();
    assert_eq!(
        ["Ann Lee", "Jürgen Weiß", "4711"].map(numbers),
        [r#"{"a":170.0,"c":0.2}"#, r#"{"a":115.0,"c":0.1}"#, r#"{"a":130.0,"c":0.7}"#]
    );
    assert_eq!([" ann\u{a0} LEE", "JÜRGEN WEISS"].map(numbers), ["Ann Lee", "Jürgen Weiß"].map(numbers));
}

#[test]
fn a_hand_ins_own_numbers_and_key_are_not_believed() {
    let mut view = asking(&["q1"]);
    view["vary"] = json!({"a": {"from": 200, "to": 300, "step": 1}});
    let exercise = duopoly(view);
    let mut forged = hand_in(&exercise, "Ann", &["48"]);
    (forged["game"]["parameters"]["a"], forged["view"]["questions"][0]["answer"]) = (json!(120), json!("48"));
    let Marked { score, flags, .. } = marked(&exercise, &forged);
    assert!(score == Some(0.0) && flags[0].contains("other numbers"), "{flags:?}");
    forged["game"]["parameters"]["c"] = json!(0);
    assert!(marked(&exercise, &forged).problem.is_some());
}

#[test]
fn answers_find_their_questions_in_a_corrected_set() {
    let old = hand_in(&duopoly(asking(&["q1", "q2", "q1 + q2"])), "Ann", &["48", "24", "72"]);
    assert_eq!(marked(&duopoly(asking(&["q2", "q1", "q2 + q1", "P"])), &old).parts, [1.0, 1.0, 0.0, 0.0]);
    let reworded = duopoly(json!({"questions": [{"ask": "The total?", "answer": "q1 + q2"}]}));
    assert_eq!((marked(&reworded, &old).parts, marked(&reworded, &old).flags.len()), (vec![1.0], 0));
    let by_place = marked(&duopoly(asking(&["q1", "q2", "q2 + q1"])), &old);
    assert_eq!((by_place.score, by_place.flags.len()), (Some(1.0), 1));
    let picking = |choices: [&str; 2], answer: &str| {
        duopoly(json!({"questions": [{"ask": "", "choices": choices, "answer": answer}]}))
    };
    let picked = hand_in(&picking(["No", "Yes"], "2"), "Ann", &["2"]);
    assert_eq!(marked(&picking(["Yes", "No"], "1"), &picked).parts, [1.0]);
}

#[test]
fn neither_the_exercises_own_link_nor_a_changed_range_earns_a_zero() {
    let varied = |to: i32| {
        duopoly(json!({"questions": [{"ask": "", "answer": "c"}], "vary": {"a": {"from": 100, "to": to, "step": 1}}}))
    };
    let (exercise, worked) = (varied(200), hand_in(&varied(200), "Ann", &["24"]));
    let scores = mark(&read(&exercise).unwrap(), &[format!("{worked}\n{exercise}"), exercise.to_string()]).unwrap();
    assert_eq!([scores[0].score, scores[1].score, marked(&varied(900), &worked).score], [Some(1.0), None, None]);
}

#[test]
fn each_of_several_best_moves_is_right() {
    let leader = json!({"variables": [{"name": "x", "min": -1, "max": 1}], "maximize": "x y"});
    let follower = json!({"variables": [{"name": "y"}], "maximize": "-(y - x)^2"});
    let exercise = set(json!({"kind": "formula", "leader": leader, "followers": [follower]}), asking(&["x"]));
    assert_eq!(["1", "-1", "0"].map(|typed| parts(&exercise, &[typed])[0]), [1.0, 1.0, 0.0]);
}

#[test]
fn a_question_without_a_sound_answer_costs_the_student_nothing() {
    let exercise = duopoly(asking(&["1 / (q1 - 2 q2)", "q1"]));
    let Marked { parts, flags, .. } = marked(&exercise, &hand_in(&exercise, "Ann", &["", "1"]));
    assert!(parts == [1.0, 0.0] && flags[0].starts_with("Question 1 has no sound answer"), "{flags:?}");
}

#[test]
fn the_matrix_labs_offer_names_of_their_own() {
    let mut view = asking(&["pure", "mixed", "p1", "nash", "row", "reply"]);
    view["questions"][5]["given"] = json!({"p1": 0.6});
    let commitment = set(json!({"kind": "commitment", "payoffs": [[[2, 4], [1, 3]], [[1, 0], [0, 1]]]}), view);
    assert_eq!(parts(&commitment, &["3", "7/2", "50%", "2", "2", "1"]), [1.0; 6]);
    let plan = |high: i32, low: i32| json!({"payoffs": [[[1, 0], [0, 1]], [[1, 0], [0, 1]]], "leaderPayoffs": [[high, 0], [0, low]]});
    let game = json!({"kind": "selection", "actions": [plan(9, -9), plan(1, 1), plan(6, 0)]});
    let selection = set(game, asking(&["optimist", "pessimist", "plan", "payoff", "lowest1", "equilibria2"]));
    assert_eq!(parts(&selection, &["1", "2", "3", "3", "−9", "2"]), [1.0; 6]);
}

#[test]
fn like_followers_share_a_name_and_a_set_may_ask_for_a_strategy() {
    let mut firms = firm("q", "(100 - t - sum(q)) q");
    firms["count"] = json!(4);
    let mut view = asking(&["q", "sum(q)", ""]);
    view["questions"][2] = json!({"ask": "The best tax"});
    let exercise = set(json!({"kind": "formula", "leader": firm("t", "t sum(q)"), "followers": [firms]}), view);
    let mut attempt = hand_in(&exercise, "Ann", &["10", "40"]);
    attempt["solver"] = json!({"start": [25]});
    let parts = marked(&exercise, &attempt).parts;
    assert!(parts[..2] == [1.0; 2] && (parts[2] - 0.75).abs() < 1e-6, "{parts:?}");
}

#[test]
fn a_set_that_does_not_fit_its_game_is_refused_by_name() {
    let question = |fields: Value| json!({"questions": [fields]});
    let refusals = [
        (asking(&["q3"]), "view.questions[0].answer"),
        (question(json!({"ask": "", "answer": "q2", "given": {"q2": 1}})), "view.questions[0].given"),
        (question(json!({"ask": "", "answer": "q2", "marks": 0})), "view.questions[0].marks"),
        (question(json!({"ask": "", "choices": ["A"]})), "view.questions[0].answer"),
        (json!({"vary": {"b": {"from": 1, "to": 2, "step": 1}}}), "view.vary"),
        (json!({"vary": {"a": {"from": 1, "to": 2}}}), "view.vary.a.step"),
        (json!({"vary": {"a": {"from": 1, "to": 2, "step": 1e-9}}}), "view.vary.a.step"),
    ];
    refusals.into_iter().for_each(|(view, field)| assert_eq!(read(&duopoly(view)).unwrap_err().field, field));
}
