//! The two terms of the expected gradient.

use serde_json::json;
use stackelberg::flow::expected_gradient;

use crate::{DILEMMA, PENNIES, STAG_HUNT, assert_near, line, pair, read, stag_hunt_terms, subsidy};

#[test]
#[cfg_attr(not(target_arch = "wasm32"), ignore = "long, so left to `make test-all`")]
fn the_stag_hunt_matches_quadrature_inside_and_at_the_bounds() {
    for strategy in [[0.2; 8], [0.0; 8]] {
        let found = expected_gradient(&*subsidy(json!(STAG_HUNT), 5.0).game().unwrap(), &strategy, 60_000, 1).unwrap();
        for entry in 0..8 {
            let (pathwise, selection) = stag_hunt_terms(&strategy, entry);
            assert_near(found.pathwise[entry], pathwise, 4.0 * found.pathwise_error[entry] + 1e-6);
            assert_near(found.selection[entry], selection, 4.0 * found.selection_error[entry]);
            assert!(found.selection_error[entry] < 0.008);
        }
    }
}

#[test]
fn one_equilibrium_has_no_selection_term() {
    let market = read(pair("s(x1 + x2)", ["(9 - x1 - x2 - s) x1", "(9 - x1 - x2 - s) x2"], None), json!({})).unwrap();
    let large = stackelberg::scenario::paper_instance("subsidy", 1).unwrap();
    for (scenario, samples) in
        [(subsidy(json!(DILEMMA), 2.0), 500), (subsidy(json!(PENNIES), 20.0), 300), (market, 500), (large, 10)]
    {
        let game = scenario.game().unwrap();
        let strategy = vec![0.3; game.layout().strategy_len()];
        let found = expected_gradient(&*game, &strategy, samples, 1).unwrap();
        assert!(found.selection.iter().chain(&found.selection_error).all(|&term| term == 0.0), "{:?}", found.selection);
        assert!(found.pathwise.iter().any(|&term| term != 0.0) && found.switched == 0);
    }
}

#[test]
fn random_directions_agree_with_single_entries() {
    // A stag hunt beside a follower with five actions who affects nobody: 60 entries.
    let table = |i: usize| [0, 1].map(|a| [0, 1].map(|b| [if i < 2 { STAG_HUNT[i][a][b] } else { 0.0 }; 5]));
    let game = subsidy(json!([table(0), table(1), table(2)]), 5.0).game().unwrap();
    let found = expected_gradient(&*game, &[0.2; 60], 30_000, 1).unwrap();
    assert!(found.random_directions);
    for entry in [0, 2] {
        let total = |terms: &[f64]| terms[5 * entry..][..5].iter().sum::<f64>();
        let error = total(&found.selection_error) / 5.0_f64.sqrt();
        assert!(error < 0.025);
        assert_near(total(&found.selection), stag_hunt_terms(&[0.2; 8], entry).1, 4.0 * error);
    }
}

#[test]
fn on_a_continuum_the_terms_add_up_to_the_true_gradient() {
    // Relaxation keeps x1 − x2, so x1 = s (1 + u1 − u2) / 2 and E x1² = 7s²/24. The KKT solution gives s/2.
    let found = expected_gradient(&*read(line(), json!({})).unwrap().game().unwrap(), &[3.0], 5000, 1).unwrap();
    assert_near(found.pathwise[0], 1.5, 4.0 * found.pathwise_error[0]);
    assert_near(found.selection[0], 0.25, 4.0 * found.selection_error[0]);
    assert!(found.selection_error[0] < 0.02 && found.singular == 5000);
}

#[test]
fn bad_arguments_are_refused() {
    let game = subsidy(json!(DILEMMA), 1.0).game().unwrap();
    for (strategy, samples, field) in
        [(&[0.0; 8][..], 1, "samples"), (&[0.0; 8], usize::MAX, "samples"), (&[0.0], 10, "strategy")]
    {
        assert_eq!(expected_gradient(&*game, strategy, samples, 1).unwrap_err().field, field);
    }
}
