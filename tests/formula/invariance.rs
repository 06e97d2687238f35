//! The way a game is written changes no proved answer.

use serde_json::{Value, json};
use stackelberg::Random;

use crate::exact::{assert_proved, draw};
use crate::{player, solve, with};

/// Two leader's variables and two followers, in the given units of the followers' variables and of all payoffs.
/// The first follower is linear and may tie. The second is concave, and answers the first.
fn random_game(seed: u64, unit: f64, money: f64) -> Value {
    let mut random = Random::new(seed);
    let mut mix = |terms: &str| {
        terms.split(',').map(|term| format!("({}) {term}", draw(&mut random, -3, 3))).collect::<Vec<_>>().join(" + ")
    };
    let (whole, top) = (if seed.is_multiple_of(2) { "!" } else { "" }, 4.0 * unit);
    let leader = player(&format!("x{whole}:0:4 w:0:4"), &format!("{money} ({})", mix("x,w,U,V,Z")), &["x + w <= 6"]);
    let rows = [5, 7].map(|limit| format!("{} <= {limit}", mix("x,w,U,V")));
    let first = player(&format!("u:0:{top} v:0:{top}"), &format!("{money} ({})", mix("U,V")), &[&rows[0], &rows[1]]);
    let second = player(&format!("z:0:{top}"), &format!("{money} (({}) Z - Z^2)", mix("x,w,U")), &["Z <= 1 + x"]);
    let define = json!({ "U": format!("u / {unit}"), "V": format!("v / {unit}"), "Z": format!("z / {unit}") });
    json!({ "define": define, "leader": leader, "followers": [first, second] })
}

/// `rewrite` is given a seed, and must write that game with its payoffs multiplied by `money`.
#[track_caller]
fn assert_unchanged(money: f64, rewrite: impl Fn(u64) -> Value) {
    for seed in 0..10 {
        for oracle in ["optimistic", "pessimistic"] {
            let [plain, rewritten] = [random_game(seed, 1.0, 1.0), rewrite(seed)].map(|game| solve(game, oracle));
            assert!(plain.proved && rewritten.proved, "seed {seed}, {oracle}");
            let (wanted, found) = (plain.value.objective, rewritten.value.objective / money);
            assert!((found - wanted).abs() <= 2e-4 * wanted.abs().max(1.0), "seed {seed}, {oracle}: {found}, {wanted}");
        }
    }
}

fn edited(seed: u64, lists: &[&str], edit: impl Fn(&mut Vec<Value>)) -> Value {
    let mut game = random_game(seed, 1.0, 1.0);
    for list in lists {
        edit(game.pointer_mut(list).unwrap().as_array_mut().unwrap());
    }
    game
}

#[test]
fn the_order_of_variables_does_not_matter() {
    assert_unchanged(1.0, |seed| edited(seed, &["/leader/variables", "/followers/0/variables"], |list| list.reverse()));
}

#[test]
fn the_order_of_followers_does_not_matter() {
    assert_unchanged(1.0, |seed| edited(seed, &["/followers"], |list| list.reverse()));
}

#[test]
fn the_order_of_constraints_does_not_matter() {
    assert_unchanged(1.0, |seed| edited(seed, &["/followers/0/constraints"], |list| list.reverse()));
}

#[test]
fn redundant_constraints_do_not_matter() {
    // One repeats a row, and one touches the ranges only at their corner.
    let lists = ["/leader/constraints", "/followers/0/constraints"];
    assert_unchanged(1.0, |seed| edited(seed, &lists, |list| list.extend([list[0].clone(), json!("U + V <= 8")])));
}

#[test]
fn units_do_not_matter() {
    for (unit, money) in [(1e4, 1.0), (1e-4, 1e5), (1.0, 1e-5)] {
        assert_unchanged(money, |seed| random_game(seed, unit, money));
    }
}

#[test]
fn a_family_equals_its_members_written_out() {
    let mut random = Random::new(2);
    for count in [2, 3, 5, 8, 9] {
        // With a step of 0 the firms are alike. Otherwise the dearest may stay out.
        for step in [0, draw(&mut random, 1, 6)] {
            let (demand, cap) = (draw(&mut random, 30, 60), draw(&mut random, 8, 30));
            let game = |total: &str, followers: Vec<Value>| {
                let leader = player("t:0:60", &format!("t ({total})"), &[]);
                json!({ "leader": leader, "followers": followers, "shared": [format!("{total} <= {cap}")] })
            };
            let firm = |q: &str, total: &str, i: &str| {
                let cost = if step == 0 { String::new() } else { format!(" - {step} * {i}") };
                player(&format!("{q}:0:"), &format!("({demand} - ({total}) - t{cost}) {q}"), &[])
            };
            let total = (1..=count).map(|i| format!("q{i}")).collect::<Vec<_>>().join(" + ");
            let members = (1..=count).map(|i| firm(&format!("q{i}"), &total, &i.to_string())).collect();
            let written = solve(game(&total, members), "optimistic");
            assert!(written.proved, "{count} firms, step {step}");
            let family = with(firm("q", "sum(q)", "i"), json!({ "count": count }));
            assert_proved(&game("sum(q)", vec![family]), "optimistic", written.value.objective);
        }
    }
}
