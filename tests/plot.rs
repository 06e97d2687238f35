//! Charts as SVG.
#![cfg(not(target_arch = "wasm32"))]

use stackelberg::plot::{Axis, Chart, Layer, svg};

fn chart(rows: Vec<Vec<f64>>, log: bool) -> Chart {
    let axis = |label: &str| Axis { label: Some(label.into()), log, ..Axis::default() };
    let layer = Layer { color: "#123456".into(), rows, ..Layer::default() };
    Chart { width: 400.0, height: 300.0, x: axis("Step"), y: axis("Welfare"), layers: vec![layer], ..Chart::default() }
}

fn ticks(svg: &str) -> Vec<&str> {
    svg.lines().filter(|line| !line.starts_with('<')).collect()
}

#[test]
fn axes_are_labelled_with_round_ticks() {
    let svg = svg(&chart(vec![vec![0.0, -0.2], vec![500.0, 0.6]], false)).unwrap();
    assert!(svg.starts_with(r#"<svg width="400" height="300""#));
    for text in ["Step", "Welfare", "−0.2", "0.6", "100", "500"] {
        assert!(ticks(&svg).contains(&text), "{text} is not in {:?}", ticks(&svg));
    }
}

#[test]
fn a_gap_in_the_data_breaks_the_line() {
    let rows = [0.0, 1.0, f64::NAN, 3.0, 4.0].map(|y| vec![y, y]).to_vec();
    assert_eq!(svg(&chart(rows, false)).unwrap().matches("#123456").count(), 2);
}

#[test]
fn awkward_data_give_finite_and_distinct_ticks() {
    let pairs =
        [(0.0, 0.0), (1e9, 1e9 + 1e-6), (1e9, 1.0001e9), (-1e15, 1e15), (1e-200, 2e-200), (f64::NAN, f64::INFINITY)];
    for ((low, high), log) in pairs.into_iter().flat_map(|pair| [(pair, false), (pair, true)]) {
        let mut chart = chart(vec![vec![0.0, low], vec![1.0, high]], log);
        chart.x.label = None;
        let svg = svg(&chart).unwrap();
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{low}, {high}");
        assert!(ticks(&svg).windows(2).all(|pair| pair[0] != pair[1]), "{:?}", ticks(&svg));
    }
}

#[test]
fn names_stay_text() {
    let mut chart = chart(vec![vec![0.0, 0.0], vec![1.0, 1.0]], false);
    chart.caption = Some("</text><script>alert(1)</script>\u{0}".into());
    let svg = svg(&chart).unwrap();
    assert!(svg.contains("&lt;script&gt;") && !svg.contains("<script") && !svg.contains('\u{0}'));
}

#[test]
fn names_are_whole_unless_there_is_no_room_at_all() {
    let mut chart = chart(vec![vec![0.0, 0.0], vec![11.0, 1.0]], false);
    chart.x.categories = Some((1..=12).map(|k| format!("Customer {k}")).collect());
    chart.y.categories = Some(vec!["The second follower: Cooperate".into(), "long ".repeat(30)]);
    let svg = svg(&chart).unwrap();
    let (cut, whole): (Vec<&str>, Vec<&str>) = ticks(&svg).into_iter().partition(|text| text.ends_with('…'));
    assert!(cut.len() == 1 && cut[0].starts_with("long"), "{cut:?}");
    assert!(whole.contains(&"The second follower: Cooperate") && whole.contains(&"Customer 1"), "{whole:?}");
}

#[test]
fn names_take_a_second_row_before_any_is_left_out() {
    let names = ["Ferry", "Fuel depot", "Bridge", "Cranes", "Marina", "Departures"];
    for (width, has_label) in [(300.0, false), (600.0, true)] {
        let mut chart = Chart { width, ..chart(vec![vec![-0.5, 0.0], vec![5.5, 1.0]], false) };
        chart.x.categories = Some(names.map(String::from).to_vec());
        let svg = svg(&chart).unwrap();
        assert!(names.iter().all(|name| ticks(&svg).contains(name)), "{:?}", ticks(&svg));
        assert_eq!(ticks(&svg).contains(&"Step"), has_label);
    }
}
