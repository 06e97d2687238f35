//! Landscapes, best-response curves and details.

use crate::{assert_near, cournot, player, scenario};

#[test]
fn a_landscape_is_the_leaders_payoff_row_by_row() {
    let leader = player("a:0:2 b:1:3", "x + ln(a)", &["x <= 3"]);
    let landscape = scenario(leader, &[player("x", "-(x - a*b)^2", &[])]).landscape(3).unwrap();
    assert_eq!((landscape.x, landscape.y), (vec![0.0, 1.0, 2.0], Some(vec![1.0, 2.0, 3.0])));
    assert_eq!(landscape.objective[3..6], [None, Some(2.0), Some(4.0 + 2.0_f64.ln())]);
    assert_eq!(landscape.feasible[3..6], [false, true, false]);
}

#[test]
fn an_open_range_is_drawn_around_its_optimum() {
    let profit = |own: &str| player(&format!("{own}:0:"), &format!("(9000 - a - b) {own}"), &[]);
    let landscape = scenario(profit("a"), &[profit("b")]).landscape(50).unwrap();
    assert!(landscape.x[0] == 0.0 && (6000.0..40_000.0).contains(&landscape.x[49]) && landscape.y.is_none());
}

#[test]
fn response_curves_are_the_reaction_functions() {
    let curves = cournot(2).response_curves(&[30.0]).unwrap();
    assert!(curves.window.0.1 > 30.0 && curves.first.len() > 100 && curves.second.len() > 100);
    for (own, other) in curves.first.into_iter().chain(curves.second.into_iter().map(|(x1, x2)| (x2, x1))) {
        assert_near(&[own], &[(30.0 - other / 2.0).max(0.0)], 1e-12);
    }
}

#[test]
fn pictures_that_cannot_be_drawn_are_refused() {
    assert_eq!(cournot(3).response_curves(&[0.0]).unwrap_err().field, "game.followers");
    assert_eq!(cournot(2).landscape(1_000_000).unwrap_err().field, "resolution");
    assert!(scenario(player("a b c", "a", &[]), &[player("x", "-x^2", &[])]).landscape(5).is_err());
}

#[test]
fn details_give_earnings_and_both_sides_of_each_constraint() {
    let game = scenario(player("t", "t", &["t*x >= 7", "x = t"]), &[player("x", "t - x^2", &[])]).game().unwrap();
    let details = game.details(&[2.0], &[3.0]);
    assert_eq!(details["earned"], [-7.0]);
    assert_eq!((&details["constraintLeft"][..], &details["constraintRight"][..]), (&[6.0, 3.0][..], &[7.0, 2.0][..]));
}

#[test]
fn a_landscape_shows_the_optimists_or_the_pessimists_payoff() {
    for (oracle, wanted) in [("optimistic", [6.0, 5.0, 4.0, 3.0, 2.0]), ("pessimistic", [0.0, 0.0, 0.0, 3.0, 2.0])] {
        let landscape = crate::typed(crate::exact::joining(), oracle).unwrap().landscape(5).unwrap();
        assert_eq!(landscape.objective, wanted.map(Some), "{oracle}");
    }
}
