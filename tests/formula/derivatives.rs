//! Exact derivatives against central differences.

use stackelberg::equilibrium::{Derivative, respond};
use stackelberg::formula::Workspace;
use stackelberg::{Random, Scenario};

use crate::{assert_near, parse, player, scenario};

/// A smooth formula with values of moderate size, for inputs near 1.
fn random_formula(random: &mut Random, depth: usize) -> String {
    const LEAVES: [&str; 4] = ["x", "y", "α₁", "0.7"];
    const FORMS: &str = "(A+B) (A-B) (A*B) (-A) (A/(2+B^2)) (1+A^2)^sigmoid(B) exp(-A^2) ln(1+A^2) sqrt(1+A²) \
        sigmoid(A)^3 abs(sigmoid(A)-2) min(sigmoid(A),2+B^2) max(sigmoid(A),2+B^2) A*ln(2+B^2) 2^sigmoid(A) \
        normcdf(A) normpdf(A)";
    let choices: Vec<&str> = if depth == 0 { LEAVES.into() } else { FORMS.split(' ').collect() };
    let form = choices[(random.uniform() * choices.len() as f64) as usize];
    let fill = |c| if matches!(c, 'A' | 'B') { format!("({})", random_formula(random, depth - 1)) } else { c.into() };
    form.chars().map(fill).collect()
}

#[test]
fn first_and_second_derivatives_match_differences() {
    let (mut random, mut work) = (Random::new(2), Workspace::default());
    for _ in 0..500 {
        let formula = parse(&random_formula(&mut random, 3)).unwrap();
        let [point, direction] = [0; 2].map(|_| [0; 3].map(|_| 2.0 * random.uniform() - 1.0));
        let mut at = |step: f64| {
            let (moved, mut gradient) = ([0, 1, 2].map(|k| point[k] + step * direction[k]), [0.0; 3]);
            let value = formula.linearise(&moved, &mut work);
            formula.add_gradient(&work, 1.0, &mut gradient);
            (value, gradient)
        };
        let (up, down, (value, gradient)) = (at(1e-5), at(-1e-5), at(0.0));
        let mut bend = [0.0; 3];
        formula.add_hessian_product(&mut work, &direction, &mut bend);
        let along = |vector: [f64; 3]| (0..3).map(|k| vector[k] * direction[k]).sum::<f64>();
        assert_near(&[along(gradient)], &[(up.0 - down.0) / 2e-5], 1e-7);
        assert_near(&bend, &[0, 1, 2].map(|k| (up.1[k] - down.1[k]) / 2e-5), 1e-7);
        let jet = formula.jet(&point, &direction, &mut work);
        assert_near(&[jet.value, jet.slope, jet.curvature], &[value, along(gradient), along(bend)], 1e-12);
    }
}

#[track_caller]
fn check_gradient(scenario: &Scenario, strategy: &[f64]) {
    let game = scenario.game().unwrap();
    let profile = respond(&*game, strategy, None).unwrap().profile.concat();
    let gradient = Derivative::at(&*game, strategy, &profile).gradient().unwrap();
    for k in 0..strategy.len() {
        let [up, down] = [1e-5, -1e-5].map(|step| {
            let mut moved = strategy.to_vec();
            moved[k] += step;
            let response = respond(&*game, &moved, None).unwrap();
            assert!(response.converged);
            [vec![response.objective], response.constraints].concat()
        });
        let exact: Vec<f64> =
            [&gradient.objective].into_iter().chain(&gradient.constraints).map(|row| row[k]).collect();
        assert!(exact[0].abs() > 1e-3, "entry {k} has no effect, and so tests nothing");
        assert_near(&exact, &up.iter().zip(down).map(|(up, down)| (up - down) / 2e-5).collect::<Vec<_>>(), 1e-5);
    }
}

#[test]
fn the_gradient_follows_moving_inequalities_and_equations() {
    // p moves G, m moves h, a moves A, and b moves b.
    let leader = player("p m a b", "x*u + y^2 + 3v + w*p", &["x + u*v <= 1", "y = b"]);
    let buyer = player("x:0: y:0:", "2ln(x) + ln(y) + 0.1x*u", &["p^2 x + y <= exp(m)"]);
    let seller = player("u v w:0:", "-(u-x)^2 - (v-2)^4 - (v-y)^2 - w^2 + w", &["a u + v + w/a = b + a"]);
    check_gradient(&scenario(leader, &[buyer, seller]), &[1.3, 0.8, 1.7, 0.4]);
}

#[test]
fn the_gradient_follows_a_cap_and_a_kink() {
    let leader = || player("t", "x^2 + y", &[]);
    let other = || player("y", "-(y - x/2)^2", &[]);
    check_gradient(&scenario(leader(), &[player("x:0:", "(9 - x - y)x", &["2x <= t"]), other()]), &[3.0]);
    check_gradient(&scenario(leader(), &[player("x", "-3abs(x - 2t) - 0.1x^2", &[]), other()]), &[1.5]);
    check_gradient(&scenario(leader(), &[player("x:0:", "3min(x, t) - x", &[]), other()]), &[1.5]);
}
