//! The flow on a line, against closed forms.

use serde_json::json;

use crate::{assert_near, line, pair, read};

#[test]
fn uniform_equilibria_flow_at_x_over_pi_and_not_at_a_half() {
    let pi = 1.5;
    let found = read(line(), json!({ "samples": 20_000 })).unwrap().continuum(&[pi]).unwrap();
    found.density.iter().for_each(|&(_, density)| assert_near(density, 1.0 / pi, 1e-6));
    for &(x, speed) in found.flow.arrows.iter().chain(&found.sampled.arrows).chain(&found.oracle.arrows) {
        assert_near(speed, x / pi, 1e-6);
    }
    assert_near(found.exact, 2.0 * pi / 3.0, 1e-6);
    assert_near(found.flow.gradient, 2.0 * pi / 3.0, 1e-6);
    assert_near(found.sampled.gradient, 2.0 * pi / 3.0, 4.0 * found.sampled.error);
    let kkt = found.kkt.unwrap();
    kkt.arrows.iter().for_each(|&(_, speed)| assert_near(speed, 0.5, 1e-12));
    assert_near(kkt.gradient, pi / 2.0, 1e-6);

    // The game's own oracle spreads x1 in a triangle, with E x1² = 7π²/24.
    assert_near(found.oracle.gradient, 7.0 * pi / 12.0, 4.0 * found.oracle.error);
    assert_near(found.oracle_kkt, pi / 2.0, 0.01);
    assert!(found.singular_share == 1.0 && found.sampled.error.max(found.oracle.error) < 0.01);
}

#[test]
fn a_gaussian_with_moving_mean_and_width_matches_its_closed_form() {
    // With mean m = π² and width w = 1 + π, the flow is m′ + w′ (x − m) / w, and E πx² = π (m² + w²).
    let game = pair("x1", ["-(x1 + x2 - s)^2"; 2], None);
    let (pi, mean, width) = (2.0, 4.0, 3.0);
    let wanted = mean * mean + width * width + pi * (2.0 * mean * 2.0 * pi + 2.0 * width);
    for (from, to) in [("-30", "40"), ("pi^2 - 9(1 + pi)", "π² + 8(1 + π)")] {
        let flow = json!({ "density": "7exp(-((x - π²)/(1 + pi))^2/2)", "from": from, "to": to, "payoff": "π x²", "samples": 20_000 });
        let found = read(game.clone(), flow).unwrap().continuum(&[pi]).unwrap();
        for (arrows, tolerance) in [(&found.flow.arrows, 1e-4), (&found.sampled.arrows, 1e-2)] {
            arrows.iter().for_each(|&(x, speed)| assert_near(speed, 2.0 * pi + (x - mean) / width, tolerance));
        }
        assert_near(found.exact, wanted, 1e-4);
        assert_near(found.flow.gradient, wanted, 1e-3);
        assert_near(found.sampled.gradient, wanted, 4.0 * found.sampled.error);
        assert_near(found.kkt.unwrap().gradient, mean * mean + width * width + pi * mean, 1e-4);
    }
}

#[test]
fn a_density_may_be_infinite_at_its_ends() {
    // The arcsine law on [0, π] has E x² = 3π²/8.
    let found = read(line(), json!({ "density": "1/sqrt(x(π - x))" })).unwrap().continuum(&[2.0]).unwrap();
    assert_near(found.flow.gradient, 1.5, 1e-3);
    assert_near(found.exact, 1.5, 1e-3);
}

#[test]
fn there_is_no_kkt_gradient_off_the_equilibria() {
    assert!(read(line(), json!({ "to": "2π" })).unwrap().continuum(&[1.0]).unwrap().kkt.is_none());
    let isolated = pair("x1", ["-(x1 - s)^2", "-(x2 - x1)^2"], None);
    let found = read(isolated, json!({})).unwrap().continuum(&[1.0]).unwrap();
    assert!(found.kkt.is_none() && found.singular_share == 0.0);
    assert_near(found.oracle.gradient, found.oracle_kkt, 1e-6);
}

#[test]
fn bad_inputs_name_their_field() {
    for (flow, field) in [
        (json!({ "density": "x +" }), "density"),
        (json!({ "density": "x - 0.5" }), "density"),
        (json!({ "density": "0" }), "density"),
        (json!({ "density": "1/x" }), "density"),
        (json!({ "from": "x" }), "from"),
        (json!({ "from": "2" }), "to"),
        (json!({ "payoff": "ln(x - 0.5)" }), "payoff"),
        (json!({ "samples": 1 }), "samples"),
        (json!({ "entry": 8 }), "entry"),
        (json!({ "start": [0.5, 2] }), "start"),
        (json!({ "river": 1 }), "river"),
    ] {
        let error = read(line(), flow).and_then(|scenario| scenario.continuum(&[1.0])).unwrap_err();
        assert_eq!(error.field, format!("view.flow.{field}"), "{error}");
    }
}
