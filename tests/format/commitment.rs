//! What a leader gets by committing, to a row or to a mix.

use proptest::prelude::*;
use serde_json::{Value, json};
use stackelberg::Random;
use stackelberg::equilibrium::respond;
use stackelberg::scenario::{self, Commitment, Tensor};

use crate::{Matrix, matrix, read, small_games};

fn tensor(payoffs: &Value) -> Tensor {
    Tensor::from_json(&payoffs.to_string()).unwrap()
}

fn commitment(payoffs: Value) -> Commitment {
    scenario::commitment(&tensor(&payoffs)).unwrap()
}

/// A player's payoff in each column.
fn against(table: &Matrix, mix: &[f64]) -> Vec<f64> {
    (0..table[0].len()).map(|column| table.iter().zip(mix).map(|(row, chance)| chance * row[column]).sum()).collect()
}

#[track_caller]
fn assert_strong_is_earned(leader: &Matrix, follower: &Matrix, found: &Commitment) {
    let (strong, replies) = (&found.strong, against(follower, &found.strong.mix));
    assert!(replies.iter().all(|other| *other <= replies[strong.reply] + 1e-9));
    assert!((against(leader, &strong.mix)[strong.reply] - strong.value).abs() < 1e-9);
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn strong_is_at_least_weak_and_weak_at_least_the_worst_nash_payoff((leader, follower) in small_games()) {
        let (payoffs, found) = (tensor(&json!([leader, follower])), commitment(json!([leader, follower])));
        let earned = |profile: &Vec<Vec<f64>>| against(&leader, &profile[0]).iter().zip(&profile[1]).map(|(a, b)| a * b).sum();
        let nash: Vec<f64> = scenario::equilibria(&payoffs).unwrap().profiles.iter().map(earned).collect();
        prop_assert!(found.strong.value >= found.weak.value);
        prop_assert!(nash.iter().any(|payoff| found.weak.value >= payoff - 1e-12));
        prop_assert!(nash.iter().all(|payoff| found.strong.value >= payoff - 1e-12));
        prop_assert!(found.strong.value >= found.pure.value && found.weak.value >= found.pure_weak.value);
        assert_strong_is_earned(&leader, &follower, &found);
    }

    #[test]
    fn floats_agree_with_fractions((leader, follower) in small_games()) {
        // Repeating the rows changes no value, and takes the game past the limit for fractions.
        let tall = |table: &Matrix| table.iter().cycle().take(11 * table.len()).cloned().collect::<Matrix>();
        let (exact, rounded) = (commitment(json!([leader, follower])), commitment(json!([tall(&leader), tall(&follower)])));
        prop_assert!(exact.strong.fractions.is_some() && rounded.strong.fractions.is_none());
        prop_assert!((exact.strong.value - rounded.strong.value).abs() < 1e-9);
        prop_assert!((exact.weak.value - rounded.weak.value).abs() < 1e-9);
    }
}

#[test]
fn the_textbook_game_pays_3_for_a_row_and_7_halves_for_a_mix() {
    let found = commitment(json!([[[2, 4], [1, 3]], [[1, 0], [0, 1]]]));
    let exactly = found.strong.fractions.unwrap();
    assert_eq!((found.pure.value, &*exactly.value, exactly.mix), (3.0, "7/2", vec!["1/2".into(), "1/2".into()]));
    assert_eq!((found.weak.value, found.weak.attained), (3.5, false));
}

#[test]
fn a_reply_that_is_never_the_only_best_counts_only_with_ties_for_the_leader() {
    let found = commitment(json!([[[0, 9, 0], [0, 9, 0]], [[2, 1, 0], [0, 1, 2]]]));
    assert_eq!((found.pure.value, found.strong.value, found.weak.value), (0.0, 9.0, 0.0));
}

#[test]
fn no_sampled_mix_beats_the_answer_to_a_game_of_100_by_100() {
    let mut random = Random::new(5);
    let [leader, follower] = [(); 2].map(|()| matrix(100, 100, |_, _| random.uniform()));
    let found = commitment(json!([leader, follower]));
    assert_strong_is_earned(&leader, &follower, &found);
    for _ in 0..300 {
        let (mut mix, share) = (vec![0.0; 100], random.uniform());
        [share, 1.0 - share].into_iter().for_each(|chance| mix[(100.0 * random.uniform()) as usize] += chance);
        let replies = against(&follower, &mix);
        let reply = (0..100).max_by(|&a, &b| replies[a].total_cmp(&replies[b])).unwrap();
        assert!(against(&leader, &mix)[reply] <= found.weak.value + 1e-9);
    }
}

#[test]
fn a_bad_matrix_names_its_cell() {
    let game = json!({"kind": "commitment", "payoffs": [[[1, 2], [3, 4]], [[1, 2], ["x", 4]]]});
    assert_eq!(read(&json!({"version": 1, "game": game})).unwrap_err().field, "game.payoffs[1][1][0]");
}

#[test]
fn a_logit_follower_smooths_the_jump() {
    let game = json!({"kind": "commitment", "payoffs": [[[2, 4], [1, 3]], [[1, 0], [0, 1]]], "rationality": 3});
    let game = read(&json!({"version": 1, "game": game})).unwrap().game().unwrap();
    let left = 1.0 / (1.0 + (3.0_f64 * (0.7 - 0.3)).exp());
    let earned = respond(&*game, &[0.3, 0.7], None).unwrap().objective;
    assert!((earned - (3.3 - 2.0 * left)).abs() < 1e-12);
}
