//! Charts, for the page.

use plotters_canvas::CanvasBackend;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

use super::convert::to_js;
use crate::plot::{self, Chart, OVERSAMPLING};
use crate::{Error, Result};

/// Draws charts. Internal to the page: it may change in any release.
/// @internal
#[wasm_bindgen]
pub struct PageChart;

#[wasm_bindgen]
impl PageChart {
    /// Sizes the canvas for `ratio` device pixels per CSS pixel, and draws on it.
    #[wasm_bindgen(unchecked_return_type = "Frame")]
    pub fn draw(
        canvas: HtmlCanvasElement,
        #[wasm_bindgen(unchecked_param_type = "Chart")] chart: JsValue,
        ratio: f64,
    ) -> Result<JsValue> {
        let chart = read(chart)?;
        canvas.set_width((chart.width * ratio).round() as u32);
        canvas.set_height((chart.height * ratio).round() as u32);
        let no_canvas = || Error::plain("this browser gives no canvas to draw on");
        let context: CanvasRenderingContext2d =
            canvas.get_context("2d").ok().flatten().ok_or_else(no_canvas)?.unchecked_into();
        context.scale(ratio / OVERSAMPLING, ratio / OVERSAMPLING).map_err(|_| no_canvas())?;
        context.set_line_join("round");
        to_js(&plot::draw(&mut CanvasBackend::with_canvas_object(canvas).ok_or_else(no_canvas)?, &chart)?)
    }

    pub fn svg(#[wasm_bindgen(unchecked_param_type = "Chart")] chart: JsValue) -> Result<String> {
        plot::svg(&read(chart)?)
    }
}

/// Not through JSON, since NaN marks a gap in a chart.
fn read(chart: JsValue) -> Result<Chart> {
    serde_wasm_bindgen::from_value(chart).map_err(|error| Error::new("chart", error.to_string()))
}
