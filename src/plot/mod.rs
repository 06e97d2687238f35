//! Charts, generic over plotters' backend: a canvas on the page, SVG for export and tests.

mod axes;
mod chart;
mod marks;
mod pen;
mod text;

use plotters::prelude::{DrawingBackend, SVGBackend};

use crate::{Error, Result};
pub use axes::Frame;
pub use chart::{Axis, Cells, Chart, Layer, Mark, Theme};
use pen::{Align, Pen};

/// plotters takes whole coordinates, so charts are drawn this many times too large and scaled down.
pub const OVERSAMPLING: f64 = 8.0;

/// Smoothed edges would show as seams between a heat map's cells.
const CRISP: &str = "<rect shape-rendering=\"crispEdges\" ";

/// Draws a chart, and returns where its data area lies.
pub fn draw<B: DrawingBackend>(backend: &mut B, chart: &Chart) -> Result<Frame> {
    draw_with(Pen::new(backend, 1.0), chart)
}

/// The chart as an SVG document.
pub fn svg(chart: &Chart) -> Result<String> {
    let mut text = String::new();
    let [width, height] = [chart.width, chart.height].map(|length| (length * OVERSAMPLING) as u32);
    let mut backend = SVGBackend::with_string(&mut text, (width, height));
    // This backend divides font sizes by 1.24.
    draw_with(Pen::new(&mut backend, 1.24), chart)?;
    backend.present().map_err(|error| Error::plain(error.to_string()))?;
    drop(backend);
    let size = format!("width=\"{}\" height=\"{}\"", chart.width, chart.height);
    Ok(text.replacen(&format!("width=\"{width}\" height=\"{height}\""), &size, 1).replace("<rect ", CRISP))
}

fn draw_with(mut pen: Pen, chart: &Chart) -> Result<Frame> {
    if ![chart.width, chart.height].iter().all(|length| (1.0..=20_000.0).contains(length)) {
        return Err(Error::new("chart", "its width and height must be from 1 to 20,000 pixels"));
    }
    pen.rectangle((0.0, 0.0), (chart.width, chart.height), pen::color(&chart.theme.surface));
    let top = chart.caption.as_deref().map_or(0.0, |caption| draw_caption(&mut pen, chart, caption));
    let frame = Frame::fit(chart, top);
    axes::draw(&mut pen, chart, &frame);
    for layer in &chart.layers {
        marks::draw(&mut pen, &frame, layer, &chart.theme);
    }
    pen.finish().map(|()| frame)
}

/// The title and legend, which the page sets in HTML but an exported image must carry. Returns their height.
fn draw_caption(pen: &mut Pen, chart: &Chart, caption: &str) -> f64 {
    let ink = pen::color(&chart.theme.text);
    pen.text(caption, (12.0, 18.0), 15.0, Align::Start, ink);
    let (mut x, mut y) = (12.0, 40.0);
    for layer in &chart.layers {
        let Some(name) = &layer.name else { continue };
        let width = 32.0 + text::text_width(name, 12.0);
        if x > 12.0 && x + width > chart.width {
            (x, y) = (12.0, y + 18.0);
        }
        marks::key(pen, (x + 5.0, y), layer, &chart.theme);
        pen.text(name, (x + 15.0, y), 12.0, Align::Start, ink);
        x += width;
    }
    y + 12.0
}
