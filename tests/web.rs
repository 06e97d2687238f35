//! The solver and the drawing, in a browser: `wasm-pack test --headless --chrome`.
#![cfg(target_arch = "wasm32")]

use js_sys::{JSON, Reflect};
use serde_json::{Value, json};
use stackelberg::web::{self, PageChart, PageModel};
use wasm_bindgen::prelude::*;
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

wasm_bindgen_test_configure!(run_in_browser);

fn to_js(value: &Value) -> JsValue {
    JSON::parse(&value.to_string()).unwrap()
}

fn from_js(value: &JsValue) -> Value {
    serde_json::from_str(&String::from(JSON::stringify(value).unwrap())).unwrap()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn dilemma(method: &str) -> JsValue {
    to_js(&json!({
        "version": 1,
        "game": { "kind": "subsidy", "payoffs": [[[6, 1], [7, 2]], [[6, 7], [1, 2]]], "rationality": 1.5, "budget": 3 },
        "solver": { "method": method, "steps": 600 }
    }))
}

#[wasm_bindgen_test]
fn the_counterexample_earns_nothing_unless_the_leader_averages() {
    let scenario = JSON::parse(include_str!("../src/games/selection/examples/counterexample.json")).unwrap();
    let result = from_js(&web::compare_selection(&scenario).unwrap());
    assert_eq!(result["choice"], json!({ "optimistic": 0, "pessimistic": 1, "stochastic": 2 }));
    let earned = [0, 1, 2].map(|action| number(&result["actions"][action]["expected"]));
    assert_eq!(earned, [0.0, 0.0, 17.0 / 3.0]);
}

#[wasm_bindgen_test]
fn subsidies_lift_the_dilemma_within_the_budget() {
    for method in ["gradient", "search"] {
        let solution = from_js(&web::solve(&dilemma(method)).unwrap());
        assert!(number(&solution["objective"]) > number(&solution["baseline"]["objective"]) + 3.0, "{method}");
        assert!(number(&solution["constraints"][0]) <= 1e-9 && number(&solution["regret"]) < 1e-9, "{method}");
    }
}

#[wasm_bindgen_test]
fn stepping_a_run_to_its_end_is_solving() {
    let mut run = web::Run::new(&dilemma("gradient")).unwrap();
    while run.step().unwrap() {}
    assert_eq!(run.steps(), 600);
    assert_eq!(from_js(&run.solution().unwrap()), from_js(&web::solve(&dilemma("gradient")).unwrap()));
}

#[wasm_bindgen_test]
fn nan_in_an_optional_field_is_refused_by_name() {
    let scenario = dilemma("gradient");
    Reflect::set(&Reflect::get(&scenario, &"solver".into()).unwrap(), &"learningRate".into(), &f64::NAN.into())
        .unwrap();
    let thrown = JsValue::from(web::solve(&scenario).unwrap_err());
    assert!(thrown.is_instance_of::<js_sys::Error>());
    assert_eq!(Reflect::get(&thrown, &"field".into()).unwrap(), "solver.learningRate");
}

#[wasm_bindgen_test]
fn a_subsidy_moves_only_its_payees_response_curve() {
    let model = PageModel::new(&dilemma("gradient")).unwrap();
    let curves = from_js(&model.mix_responses(&[0.0, 2.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]).unwrap());
    let [first, second]: [Vec<(f64, f64)>; 2] = serde_json::from_value(curves).unwrap();
    let logit = |advantage: f64| 1.0 / (1.0 + (-1.5 * advantage).exp());
    assert!(first.iter().all(|&(own, other)| (own - logit(2.0 * (1.0 - other) - 1.0)).abs() < 1e-12));
    assert!(second.iter().all(|&(_, own)| (own - logit(-1.0)).abs() < 1e-12));
    assert_eq!((first[0].1, first[first.len() - 1].1), (0.0, 1.0));
}

#[wasm_bindgen_test]
fn response_curves_need_a_two_by_two_game() {
    let game = json!({ "kind": "subsidy", "payoffs": [[[1, 2, 3]], [[3, 2, 1]]], "rationality": 1, "budget": 1 });
    let model = PageModel::new(&to_js(&json!({ "version": 1, "game": game }))).unwrap();
    assert!(model.mix_responses(&[0.0; 6]).is_err());
}

/// Draws one layer on the unit square, and returns a way to read the colour at a point of it.
fn draw(layer: Value, ratio: f64) -> impl Fn(f64, f64) -> Vec<u8> {
    let axis = json!({ "label": "unit", "range": [0, 1] });
    let theme = json!({ "surface": "#ffffff", "text": "#000000", "grid": "#ffffff" });
    let chart = json!({ "width": 300, "height": 200, "theme": theme, "x": axis, "y": axis, "layers": [layer] });
    let document = web_sys::window().unwrap().document().unwrap();
    let canvas: HtmlCanvasElement = document.create_element("canvas").unwrap().unchecked_into();
    let frame = from_js(&PageChart::draw(canvas.clone(), to_js(&chart), ratio).unwrap());
    assert_eq!(f64::from(canvas.width()), 300.0 * ratio);
    let context: CanvasRenderingContext2d = canvas.get_context("2d").unwrap().unwrap().unchecked_into();
    move |x, y| {
        let at = |from: &str, to: &str, share: f64| {
            ratio * (number(&frame[from]) + share * (number(&frame[to]) - number(&frame[from])))
        };
        context.get_image_data(at("left", "right", x), at("bottom", "top", y), 1.0, 1.0).unwrap().data()[..3].to_vec()
    }
}

#[wasm_bindgen_test]
fn a_line_is_drawn_where_its_data_lie_at_any_pixel_ratio() {
    for ratio in [1.0, 2.5] {
        let colour = draw(json!({ "mark": "line", "color": "#ff0000", "size": 4, "rows": [[0, 0], [2, 1]] }), ratio);
        assert_eq!(colour(0.5, 0.25), [255, 0, 0]);
        assert_eq!(colour(0.5, 0.5), [255, 255, 255]);
        assert_eq!(colour(1.04, 0.52), [255, 255, 255], "the line leaves the frame");
    }
}

#[wasm_bindgen_test]
fn cells_fill_from_the_first_corner() {
    let cells = json!({ "columns": 2, "values": [0, 1, 1, 1], "classes": ["#0000ff", "#00ff00"] });
    let colour = draw(json!({ "mark": "cells", "color": "#000000", "rows": [[0, 0, 1, 1]], "cells": cells }), 1.0);
    assert_eq!(colour(0.25, 0.25), [0, 0, 255]);
    assert_eq!(colour(0.25, 0.75), [0, 255, 0]);
}
