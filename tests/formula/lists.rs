//! Named lists of numbers.

use serde_json::{Value, json};
use stackelberg::equilibrium::Derivative;

use crate::{assert_near, player, solve, typed, with};

fn market(lists: Value, payoff: &str, constraints: &[&str]) -> Value {
    let firms = with(player("q:0:", payoff, constraints), json!({ "name": "firm", "count": 3 }));
    json!({ "lists": lists, "leader": player("t:0:", "t sum(q)", &[]), "followers": [firms] })
}

#[test]
fn each_like_follower_reads_its_own_entry() {
    let game = market(json!({ "c": [10, 13, 19] }), "(100 - sum(q) - c[i] - t) q", &[]);
    let solution = solve(game.clone(), "random");
    assert_near(&solution.value.profile.concat(), &[14.75, 11.75, 5.75], 1e-9);
    assert!(solution.proved);
    let (game, profile) = (typed(game, "random").unwrap().game().unwrap(), solution.value.profile.concat());
    assert_near(
        &Derivative::at(&*game, &solution.strategy, &profile).sensitivity().unwrap().rows.concat(),
        &[-0.25; 3],
        1e-9,
    );
}

#[test]
fn entries_work_in_powers_quotients_sums_and_constraints() {
    let lists = json!({ "b": [1, 2, 4], "k": [9, 0.5, 9], "unused": [7] });
    let game = market(lists, "b[i]^2 ln(1 + q) - q/b[1 + 1]", &["q <= k[i]"]);
    let game = with(game, json!({ "leader": player("", "sum(q/b[i])", &[]) }));
    let solution = solve(game, "random");
    assert_near(&solution.value.profile.concat(), &[1.0, 0.5, 9.0], 1e-9);
    assert_near(&[solution.value.objective], &[3.5], 1e-9);
}

#[test]
fn a_parameter_before_a_square_bracket_is_still_a_factor() {
    let game = with(market(json!({}), "c[i] q - q^2/2", &[]), json!({ "parameters": { "c": 3 }, "leader": null }));
    assert_near(&solve(game, "random").value.profile.concat(), &[3.0, 6.0, 9.0], 1e-9);
}

#[test]
fn a_misused_list_is_refused_by_name() {
    for (list, payoff, wanted) in [
        (
            json!([1, 2]),
            "c[i] q",
            "game.lists.c: the list c has 2 entries, but c[i] needs one for each firm, and there are 3",
        ),
        (json!([1, 2, 3, 4]), "q - sum(c[i])", "game.lists.c: the list c has 4 entries"),
        (json!([]), "q", "game.lists.c: has 0 entries"),
        (json!([1e16]), "q", "game.lists.c[0]: is past the limit"),
        (json!([1, 2]), "c q", "the name c is a list"),
        (json!([1, 2]), "c[3] q", "the list c has no entry 3"),
        (json!([1, 2]), "c[0] q", "the list c has no entry 0"),
        (json!([1, 2]), "c[t] q", "an entry of c is picked by i"),
    ] {
        let found = typed(market(json!({ "c": list }), payoff, &[]), "random").unwrap_err().to_string();
        assert!(found.contains(wanted), "{found}");
    }
}
