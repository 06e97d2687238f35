//! Exact lists of equilibria.

use proptest::prelude::*;
use serde_json::{Value, json};
use stackelberg::Random;
use stackelberg::equilibrium::Equilibria;
use stackelberg::scenario::{self, Tensor};

use crate::{Matrix, identity, matrix, small_games};

fn equilibria(payoffs: Value) -> Equilibria {
    scenario::equilibria(&Tensor::from_json(&payoffs.to_string()).unwrap()).unwrap()
}

/// Checks that the list is complete and has no repeats, that no one gains by deviating, and that
/// its pure profiles are those found by trying every cell. Returns its length.
fn check(of_row: &Matrix, of_column: &Matrix) -> usize {
    let Equilibria { profiles, complete, .. } = equilibria(json!([of_row, of_column]));
    let (rows, columns) = (0..of_row.len(), 0..of_row[0].len());
    assert!(complete && !profiles.is_empty());
    for profile in &profiles {
        let (x, y) = (&profile[0], &profile[1]);
        let row_values: Vec<f64> = rows.clone().map(|r| columns.clone().map(|c| of_row[r][c] * y[c]).sum()).collect();
        let column_values: Vec<f64> =
            columns.clone().map(|c| rows.clone().map(|r| of_column[r][c] * x[r]).sum()).collect();
        for (mix, values) in [(x, row_values), (y, column_values)] {
            let earned: f64 = mix.iter().zip(&values).map(|(chance, value)| chance * value).sum();
            assert!(mix.iter().all(|&chance| chance >= 0.0) && (mix.iter().sum::<f64>() - 1.0).abs() < 1e-12);
            assert!(values.iter().all(|value| value - earned < 1e-12), "{profile:?} has regret");
        }
    }
    let distinct: std::collections::BTreeSet<_> = profiles.iter().map(|profile| format!("{profile:?}")).collect();
    assert_eq!(distinct.len(), profiles.len());

    let played = |mix: &[f64]| mix.iter().position(|&chance| chance == 1.0);
    let listed: Vec<_> = profiles.iter().filter_map(|profile| played(&profile[0]).zip(played(&profile[1]))).collect();
    let is_stable = |&(r, c): &(usize, usize)| {
        of_row.iter().all(|row| row[c] <= of_row[r][c]) && of_column[r].iter().all(|&other| other <= of_column[r][c])
    };
    let cells = rows.flat_map(|r| columns.clone().map(move |c| (r, c)));
    assert_eq!(listed, cells.filter(is_stable).collect::<Vec<_>>());
    profiles.len()
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn every_listed_profile_is_an_equilibrium_whichever_follower_comes_first((of_row, of_column) in small_games()) {
        let transposed = |table: &Matrix| matrix(table[0].len(), table.len(), |row, column| table[column][row]);
        prop_assert_eq!(check(&of_row, &of_column), check(&transposed(&of_column), &transposed(&of_row)));
    }
}

#[test]
fn a_segment_of_equilibria_is_listed_by_its_ends() {
    // The entrant stays out as long as the incumbent would fight at least two times in three.
    let found = equilibria(json!([[[0, 0], [-1, 2]], [[5, 5], [-1, 1]]]));
    let wanted = [[[1.0, 0.0], [1.0, 0.0]], [[0.0, 1.0], [0.0, 1.0]], [[1.0, 0.0], [2.0 / 3.0, 1.0 / 3.0]]];
    assert_eq!(found.profiles, wanted);
}

#[test]
fn ties_are_decided_exactly() {
    let count = |first: Value, second: Value| equilibria(json!([[[first], [second]], [[0], [0]]])).profiles.len();
    assert_eq!(count(json!(0.1), json!("1/10")), 2);
    assert_eq!(count(json!("2/6"), json!("1/3")), 2);
    assert_eq!(count(json!(1.0 / 3.0), json!("1/3")), 1);
    assert_eq!(count(json!(0.1), json!("0.10000000000000000001")), 1);
}

#[test]
fn ten_by_ten_games_are_listed_in_full() {
    let (flat, mut random) = (matrix(10, 10, |_, _| 7.0), Random::new(5));
    assert_eq!(check(&flat, &flat), 100);
    // One for each set of actions that the followers share.
    assert_eq!(check(&identity(10), &identity(10)), 1023);
    // The indifferent follower mixes evenly over a set, and the other picks one action in it.
    assert_eq!(check(&flat, &identity(10)), 10 << 9);
    let mut draw = |round: fn(f64) -> f64| matrix(10, 10, |_, _| round(random.uniform()));
    // A game without ties has an odd number.
    assert_eq!(check(&draw(|draw| draw), &draw(|draw| draw)) % 2, 1);
    for _ in 0..3 {
        check(&draw(f64::round), &draw(f64::round));
    }
}

#[test]
fn a_long_and_thin_game_is_listed_whole() {
    // The rows are tangents of a parabola, so each is best against some mix. The columns are best against alternate rows,
    // so every two neighbouring rows are mixed in one equilibrium.
    for count in [19, 100] {
        let tangents =
            matrix(count, 2, |row, column| ((2 * row * column * (count - 1)) as f64 - (row * row) as f64) / 128.0);
        let alternate = matrix(count, 2, |row, column| f64::from(row % 2 != column));
        let listed = check(&tangents, &alternate);
        assert_eq!(listed, count - 1 + count % 2);
        let turned = |table: &Matrix| matrix(2, count, |row, column| table[column][row]);
        assert_eq!(check(&turned(&alternate), &turned(&tangents)), listed);
    }
}

#[test]
fn past_the_limits_the_list_is_marked_partial() {
    let partial = |payoffs| {
        let found = equilibria(payoffs);
        assert!(!found.complete);
        found.profiles.len()
    };
    assert_eq!(partial(json!([identity(11), identity(11)])), 11);
    assert_eq!(partial(json!([[[1, "1e-300"], [0, 1]], identity(2)])), 2);
    assert_eq!(partial(json!(vec![[[[1, 0], [0, 0]], [[0, 0], [0, 1]]]; 3])), 2);
    assert!((1..200 * 200).contains(&partial(json!(vec![matrix(200, 200, |_, _| 0.0); 2]))));
}
