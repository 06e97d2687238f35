//! Landscapes, best-response curves and details.

use serde_json::{Value, json};

use crate::{assert_near, cournot, minimizer, player, scenario};

/// Dots, to four decimals.
fn dots(dots: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let rounded = |value: f64| (value * 1e4).round() / 1e4;
    dots.iter().map(|&(x, y)| (rounded(x), rounded(y))).collect()
}

#[test]
fn a_landscape_is_the_leaders_payoff_row_by_row() {
    let leader = player("a:0:2 b:1:3", "x + ln(a)", &["x <= 3"]);
    let landscape = scenario(leader, &[player("x", "-(x - a*b)^2", &[])]).landscape(3).unwrap();
    assert_eq!((landscape.x, landscape.y), (vec![0.0, 1.0, 2.0], vec![1.0, 2.0, 3.0]));
    assert_eq!(landscape.objective[3..6], [None, Some(2.0), Some(4.0 + 2.0_f64.ln())]);
    assert_eq!(landscape.feasible[3..6], [false, true, false]);
}

#[test]
fn an_open_range_is_drawn_around_its_optimum() {
    let profit = |own: &str| player(&format!("{own}:0:"), &format!("(9000 - a - b) {own}"), &[]);
    let graph = scenario(profit("a"), &[profit("b")]).payoff_graph(&[]).unwrap().graph;
    let points = &graph.stretches[0].points;
    assert!(graph.stretches.len() == 1 && points[0].0 == 0.0 && (6000.0..40_000.0).contains(&points.last().unwrap().0));
    let wider = scenario(profit("a"), &[profit("b")]).payoff_graph(&[1e5]).unwrap().graph;
    assert!(wider.stretches[0].points.last().unwrap().0 > 1e5);
}

#[test]
fn response_curves_are_the_reaction_functions() {
    let curves = cournot(2).response_curves(&[30.0]).unwrap();
    let [first, second] = [&curves.first, &curves.second].map(|replies| &replies.curve.stretches[0].points);
    assert!(curves.window.0.1 > 30.0 && first.len() > 100 && second.len() > 100);
    for &(other, own) in first.iter().chain(second) {
        assert_near(&[own], &[(30.0 - other / 2.0).max(0.0)], 1e-12);
    }
}

#[test]
fn pictures_that_cannot_be_drawn_are_refused() {
    assert_eq!(cournot(3).response_curves(&[0.0]).unwrap_err().field, "game.followers");
    let two = scenario(player("a:0:1 b:0:1", "a", &[]), &[player("x", "-x^2", &[])]);
    assert_eq!(two.landscape(1_000_000).unwrap_err().field, "resolution");
    assert!(two.payoff_graph(&[]).is_err() && two.diagram(&[]).is_err() && cournot(2).diagram(&[]).is_err());
    assert!(scenario(player("a b c", "a", &[]), &[player("x", "-x^2", &[])]).landscape(5).is_err());
}

#[test]
fn details_give_both_sides_of_each_constraint() {
    let game = scenario(player("t", "t", &["t*x >= 7", "x = t"]), &[player("x", "t - x^2", &[])]).game().unwrap();
    let details = game.details(&[2.0], &[3.0]);
    assert_eq!(game.payoffs_and_values(&[2.0], &[3.0]).0, [-7.0]);
    assert_eq!((&details["constraintLeft"][..], &details["constraintRight"][..]), (&[6.0, 3.0][..], &[7.0, 2.0][..]));
}

#[test]
fn a_payoff_graph_is_the_optimists_or_the_pessimists() {
    for (oracle, wanted) in [("optimistic", [6.0, 5.0, 3.0, 2.0]), ("pessimistic", [0.0, 0.0, 3.0, 2.0])] {
        let graph = crate::typed(crate::exact::joining(), oracle).unwrap().payoff_graph(&[]).unwrap().graph;
        let points: Vec<_> = graph.stretches.iter().flat_map(|stretch| stretch.points.clone()).collect();
        let at = |share: f64| points.iter().find(|point| point.0 >= share * points.last().unwrap().0).unwrap().1;
        assert_near(&[0.0, 0.25, 0.75, 1.0].map(at), &wanted, 1e-9);
    }
}

#[test]
fn at_a_tie_the_optimist_has_the_upper_dot_and_the_pessimist_the_lower() {
    for (tie, at) in [("1", 1.0), ("sqrt(3)", 1.7321), ("3", 3.0)] {
        let follower = player("y:0:1", &format!("(x - {tie}) y"), &[]);
        let diagram = scenario(player("x:0:3", "5 y", &[]), &[follower]).diagram(&[]).unwrap();
        let upper_limit = if at < 3.0 { vec![(at, 5.0)] } else { vec![] };
        assert_eq!((dots(&diagram.optimist.closed), dots(&diagram.optimist.open)), (vec![(at, 5.0)], vec![(at, 0.0)]));
        if at < 3.0 {
            assert_eq!(
                (dots(&diagram.pessimist.closed), dots(&diagram.pessimist.open)),
                (vec![(at, 0.0)], upper_limit)
            );
        }
        // Every choice is a best reply there.
        let whole = |&(x, low, high): &(f64, f64, f64)| (x - at).abs() < 1e-4 && (low, high) == (0.0, 1.0);
        assert!(diagram.replies.ranges.iter().any(whole) && diagram.replies.curve.open.is_empty(), "{tie}");
    }
}

#[test]
fn an_if_decides_which_dot_is_closed() {
    for (edge, at) in [("2", 2.0), ("1/3", 0.3333), ("sqrt(3)", 1.7321)] {
        for (comparison, taken, limit) in [(">=", 1.0, 4.0), (">", 4.0, 1.0)] {
            let follower = player("y:0:5", &format!("-(y - if(x {comparison} {edge}, 1, 4))^2"), &[]);
            let diagram = scenario(player("x:0:3", "y", &[]), &[follower]).diagram(&[]).unwrap();
            for graph in [diagram.replies.curve, diagram.optimist, diagram.pessimist] {
                let found = (graph.stretches.len(), dots(&graph.closed), dots(&graph.open));
                assert_eq!(found, (2, vec![(at, taken)], vec![(at, limit)]), "{comparison} {edge}");
            }
        }
    }
}

#[test]
fn deterrence_is_only_approached_unless_the_incumbent_is_an_optimist() {
    let game: Value =
        serde_json::from_str(include_str!("../../src/games/formula/examples/entry-deterrence.json")).unwrap();
    for (oracle, taken, limit) in [("random", 864.0, 1728.0), ("optimistic", 1728.0, 864.0)] {
        let graph = crate::typed(game["game"].clone(), oracle).unwrap().payoff_graph(&[]).unwrap().graph;
        let (&[closed], &[open]) = (&graph.closed[..], &graph.open[..]) else { panic!("{graph:?}") };
        assert_near(&[closed.0, closed.1, open.0, open.1], &[72.0, taken, 72.0, limit], 1e-3);
    }
}

/// Bard, "Practical Bilevel Optimization", 1998, example 5.1.1.
#[test]
fn a_linear_games_diagram_has_its_polygon_and_its_inducible_region() {
    let follower = minimizer("y:0:", "y", &["x + y >= 3", "y <= 2x", "2x + y <= 12", "3x - 2y <= 4"]);
    let game = scenario(minimizer("x:0:", "x - 4y", &[]), &[follower]);
    let diagram = game.diagram(&[]).unwrap();
    let ((left, right), (bottom, top)) = diagram.window;
    assert!((left, bottom) == (0.0, 0.0) && (4.0..5.0).contains(&right) && (6.0..7.5).contains(&top));
    let ([band], [replies]) = (&diagram.region[..], &diagram.replies.curve.stretches[..]) else {
        panic!("{diagram:?}")
    };
    let floor = |x: f64| (3.0 - x).max(1.5 * x - 2.0);
    assert_near(&[band[0].0, band[band.len() - 1].0], &[1.0, 4.0], 1e-3);
    band.iter().for_each(|&(x, low, high)| assert_near(&[low, high], &[floor(x), (2.0 * x).min(12.0 - 2.0 * x)], 1e-4));
    replies.points.iter().for_each(|&(x, y)| assert_near(&[y], &[floor(x)], 1e-6));
    assert!(diagram.optimist == diagram.pessimist && diagram.optimist.open.is_empty() && diagram.allowed.is_empty());
    let levels = game.level_curves(diagram.window, &[(4.0, 4.0)]).unwrap();
    assert!(
        !levels.through[0].is_empty() && levels.through[0].iter().all(|[x, y, ..]| (x - 4.0 * y + 12.0).abs() < 1e-9)
    );
}

#[test]
fn an_indifferent_follower_fills_an_area_and_whole_numbers_are_dots() {
    let diagram =
        scenario(player("x:0:2", "x - y", &[]), &[player("y:0:4", "min(y, x + 1)", &[])]).diagram(&[]).unwrap();
    assert!(diagram.replies.ranges.len() > 100);
    diagram.replies.ranges.iter().for_each(|&(x, low, high)| assert_near(&[low, high], &[x + 1.0, 4.0], 1e-3));
    diagram.optimist.stretches[0].points.iter().for_each(|&(_, payoff)| assert_near(&[payoff], &[-1.0], 1e-4));
    diagram.pessimist.stretches[0].points.iter().for_each(|&(x, payoff)| assert_near(&[payoff], &[x - 4.0], 1e-4));
    let whole = scenario(player("x!:0:2", "y", &[]), &[player("y!:0:9", "y", &["2y <= 2x + 1"])]).diagram(&[]).unwrap();
    let replies: Vec<_> = whole.replies.curve.stretches.iter().map(|stretch| stretch.points.clone()).collect();
    assert_eq!((replies, whole.lattice.len()), (vec![vec![(0.0, 0.0)], vec![(1.0, 1.0)], vec![(2.0, 2.0)]], 6));
}

/// Moore and Bard, "The mixed integer linear bilevel programming problem", 1990.
#[test]
fn an_open_range_is_drawn_as_far_as_its_region_or_its_peak_needs() {
    let rows = ["-25x + 20y <= 30", "x + 2y <= 10", "2x - y <= 15", "2x + 10y >= 15"];
    let whole = scenario(minimizer("x!:0:", "-x - 10y", &[]), &[minimizer("y!:0:", "y", &rows)]).diagram(&[]).unwrap();
    assert!((8.0..10.0).contains(&whole.window.0.1) && whole.replies.curve.stretches.len() == 8, "{whole:?}");
    let profit = |own: &str| player(&format!("{own}::"), &format!("(1000 - a - b) {own}"), &[]);
    let (left, right) = scenario(profit("a"), &[profit("b")]).diagram(&[]).unwrap().window.0;
    assert!((-200.0..0.0).contains(&left) && (900.0..1100.0).contains(&right), "{left} to {right}");
}

#[test]
fn a_rival_who_undercuts_leaves_no_dot_where_it_might_have_matched() {
    let profit = |own: &str, other: &str| {
        let share = format!("if({own} < {other}, 1, if(x = y, 0.5, 0))");
        player(&format!("{own}:0:10"), &format!("({own} - 2)(10 - {own}) {share}"), &[])
    };
    let diagram = scenario(profit("x", "y"), &[profit("y", "x")]).diagram(&[]).unwrap();
    assert_eq!((diagram.optimist.closed, diagram.optimist.open), (vec![], vec![]));
}

#[test]
fn a_cartel_shares_the_monopolists_output_evenly() {
    let profit = |own: &str| player(&format!("{own}:0:100"), &format!("(96 - a - b) {own}"), &[]);
    let cartel = scenario(profit("a"), &[profit("b")]).joint_optimum().unwrap();
    assert_near(
        &[cartel.strategy[0], cartel.profile[0][0], cartel.objective, cartel.payoffs[0]],
        &[24.0, 24.0, 1152.0, 1152.0],
        1e-5,
    );
    assert!(cartel.proved && cartel.has_rivals);
}

#[test]
fn the_joint_optimum_counts_costs_constraints_and_each_like_follower() {
    let firm = crate::with(player("q:0:", "(30 - t - sum(q) - i q) q", &[]), json!({ "count": 2 }));
    let taxed =
        scenario(minimizer("t:0:9", "(t - 2)^2 - t sum(q)", &["sum(q) <= 6"]), &[firm]).joint_optimum().unwrap();
    assert_near(
        &[taxed.strategy[0], taxed.profile[0][0], taxed.profile[1][0], taxed.objective],
        &[2.0, 4.0, 2.0, -12.0],
        1e-6,
    );
    assert!(!taxed.has_rivals);
    let endless = scenario(player("x:0:1", "3 y", &[]), &[player("y:0:", "-y", &[])]).joint_optimum().unwrap_err();
    assert!(endless.message.starts_with("the group's objective is unbounded"), "{endless}");
}
