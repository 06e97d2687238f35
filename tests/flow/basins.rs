//! The pictures of a 2 × 2 game, against plain relaxation.

use serde_json::json;
use stackelberg::Random;

use crate::{PENNIES, STAG_HUNT, assert_near, line, read, relax, stag_hunt_by_quadrature, stag_hunt_terms, subsidy};

#[test]
fn every_cell_lands_where_plain_relaxation_does() {
    let (mut random, size, mut divided) = (Random::new(5), 24, 0);
    for round in 0..60 {
        // Both gain from matching, or both from differing.
        let bonus = |a: usize, b: usize| if (a == b) == (round % 2 == 0) { 2.0 } else { 0.0 };
        let payoffs = [0; 2].map(|_| [0, 1].map(|a| [0, 1].map(|b| bonus(a, b) + 2.0 * random.uniform())));
        let (rationality, strategy) = (2.0 + 10.0 * random.uniform(), [0; 8].map(|_| 0.3 * random.uniform()));
        let basins = subsidy(json!(payoffs), rationality).basins(&strategy, size).unwrap();
        for (cell, &index) in basins.reached.iter().enumerate() {
            let centre = |k: usize| (k as f64 + 0.5) / size as f64;
            let (p, q) = relax(&payoffs, rationality, &strategy, (centre(cell % size), centre(cell / size)));
            let point = basins.equilibria[usize::from(index)].point;
            assert_near((point.0 - p).hypot(point.1 - q), 0.0, 0.01);
        }
        let share = basins.reached.iter().filter(|&&index| index == 0).count() as f64 / (size * size) as f64;
        assert_near(basins.equilibria[0].chance, share, 0.025);
        divided += usize::from(basins.equilibria.len() == 3);
    }
    assert!(divided > 30);
}

#[test]
fn the_stag_hunt_has_two_basins_and_a_saddle() {
    let scenario = subsidy(json!(STAG_HUNT), 5.0);
    let (basins, (chance, hare, stag)) = (scenario.basins(&[0.0; 8], 96).unwrap(), stag_hunt_by_quadrature(&[0.0; 8]));
    assert_near(basins.equilibria[1].chance, chance, 1e-3);
    assert_near(basins.expected, hare + chance * (stag - hare), 2e-3);
    let (p, q) = basins.equilibria[2].point;
    assert_near((p / (1.0 - p)).ln(), 5.0 * (4.0 * q - 3.0), 1e-9);
    assert!(p > 0.7 && p < 0.9 && basins.equilibria[2].chance == 0.0);
    basins.first.iter().for_each(|&(p, q)| assert_near(p, 1.0 / (1.0 + (15.0 - 20.0 * q).exp()), 1e-12));

    let path = scenario.path(&[0.0; 8], (0.9, 0.95)).unwrap();
    assert_eq!(path[0], (0.9, 0.95));
    assert_near(path[path.len() - 1].0, basins.equilibria[1].point.0, 1e-8);
}

#[test]
fn a_game_that_cycles_has_one_basin() {
    let basins = subsidy(json!(PENNIES), 20.0).basins(&[0.0; 8], 8).unwrap();
    assert!(basins.reached == [0; 64] && basins.equilibria.len() == 1 && basins.equilibria[0].chance == 1.0);
}

#[test]
fn the_payoff_curve_has_the_true_slope_and_not_the_papers() {
    for entry in [0, 1, 6] {
        let curve = subsidy(json!(STAG_HUNT), 5.0).payoff_curve(&[0.2; 8], entry, &[0.15, 0.2, 0.25]).unwrap();
        let (pathwise, selection) = stag_hunt_terms(&[0.2; 8], entry);
        assert_near(curve.paper_slope, pathwise, 1e-4);
        assert_near(curve.true_slope, pathwise + selection, 2e-3);
        assert_near((curve.objective[2] - curve.objective[0]) / 0.1, curve.true_slope, 4e-3);
        assert_near(curve.objective[1], curve.current, 1e-9);
    }
}

#[test]
fn bad_arguments_are_refused() {
    let scenario = subsidy(json!(STAG_HUNT), 5.0);
    assert_eq!(scenario.basins(&[0.0; 8], 100_000).unwrap_err().field, "resolution");
    assert_eq!(scenario.path(&[0.0; 8], (f64::NAN, 0.5)).unwrap_err().field, "start");
    assert_eq!(scenario.payoff_curve(&[0.0; 8], 8, &[]).unwrap_err().field, "entry");
    assert_eq!(scenario.payoff_curve(&[0.0; 8], 0, &[-1.0]).unwrap_err().field, "values");
    assert_eq!(read(line(), json!({})).unwrap().basins(&[1.0], 8).unwrap_err().field, "game");
}
