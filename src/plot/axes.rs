//! Fits the axes to the data, and draws them.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;
use serde::Serialize;

use super::pen::{Align, Pen, Position, color};
use super::text::{text_width, told_apart};
use super::{Axis, Chart};

const FONT_SIZE: f64 = 11.5;
/// The share of a chart's width that the names up its side may take.
const SIDE_SHARE: f64 = 0.45;
/// Names along the bottom are thinned out until each has this share of its own width, or so many pixels.
const SHRINK: f64 = 0.8;
const WIDEST_NAME: f64 = 120.0;

/// Where the data area lies, in pixels, and the values at its edges (as powers of ten on a log axis).
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Frame {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
    pub x: (f64, f64),
    pub y: (f64, f64),
    #[serde(skip)]
    logs: (bool, bool),
}

impl Frame {
    pub(super) fn fit(chart: &Chart, caption_height: f64) -> Self {
        let (x, y) = (range(chart, &chart.x, false), range(chart, &chart.y, true));
        let top = caption_height + 8.0;
        let bottom = (chart.height - if chart.x.label.is_some() { 40.0 } else { 4.0 }).max(top + 1.0);
        let widest =
            y_ticks(chart, y, bottom - top).iter().map(|(_, text)| text_width(text, FONT_SIZE)).fold(0.0, f64::max);
        let left =
            if chart.y.label.is_some() { (28.0 + widest.min(SIDE_SHARE * chart.width)).max(46.0).round() } else { 4.0 };
        let left = left.max(chart.margin);
        let right = (chart.width - if chart.x.label.is_some() { 16.0 } else { 4.0 }).max(left + 1.0);
        let frame = Self { left, top, right, bottom, x, y, logs: (chart.x.log, chart.y.log) };
        if chart.equal_scales { frame.with_equal_scales() } else { frame }
    }

    fn with_equal_scales(self) -> Self {
        let Self { left, top, right, bottom, x, y, .. } = self;
        let (across, up) = ((x.1 - x.0).abs(), (y.1 - y.0).abs());
        let pixels = ((right - left) / across).min((bottom - top) / up);
        let (side, above) = ((right - left - pixels * across) / 2.0, (bottom - top - pixels * up) / 2.0);
        Self { left: left + side, right: right - side, top: top + above, bottom: bottom - above, ..self }
    }

    pub(super) fn position(&self, x: f64, y: f64) -> Position {
        (self.across(scaled(x, self.logs.0)), self.up(scaled(y, self.logs.1)))
    }

    /// The nearest position in the data area.
    pub(super) fn confine(&self, (x, y): Position) -> Position {
        (x.clamp(self.left, self.right), y.clamp(self.top, self.bottom))
    }

    fn across(&self, x: f64) -> f64 {
        self.left + (self.right - self.left) * share(x, self.x)
    }

    fn up(&self, y: f64) -> f64 {
        self.bottom - (self.bottom - self.top) * share(y, self.y)
    }
}

fn share(value: f64, (from, to): (f64, f64)) -> f64 {
    ((value - from) / (to - from)).clamp(-1e4, 1e4)
}

fn scaled(value: f64, log: bool) -> f64 {
    if log { value.max(1e-300).log10() } else { value }
}

/// Always finite, and never of zero length.
fn range(chart: &Chart, axis: &Axis, vertical: bool) -> (f64, f64) {
    let given = axis.range.map(|(from, to)| (scaled(from, axis.log), scaled(to, axis.log)));
    if let Some((from, to)) =
        given.filter(|(from, to)| (to - from).is_finite() && (to - from).abs() > 1e-9 * from.abs().max(1e-100))
    {
        return (from, to);
    }
    let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
    let mut hold = |value: f64| (low, high) = (low.min(scaled(value, axis.log)), high.max(scaled(value, axis.log)));
    axis.include.into_iter().filter(|value| value.is_finite()).for_each(&mut hold);
    for layer in &chart.layers {
        let (xs, ys) = layer.mark.coordinates();
        for row in layer.rows.iter().filter(|row| layer.mark.can_draw(row)) {
            (if vertical { ys } else { xs }).iter().for_each(|&at| hold(row[at]));
        }
    }
    if low > high {
        return (0.0, 1.0);
    }
    let size = low.abs().max(high.abs());
    // A spread this small is rounding noise, which should look flat.
    let pad = if high - low <= 1e-6 * size || size < 1e-100 {
        if size < 1e-9 { 1.0 } else { 0.1 * size }
    } else {
        0.05 * (high - low)
    };
    (if axis.include == Some(0.0) && low == 0.0 { 0.0 } else { low - pad }, high + pad)
}

fn y_ticks(chart: &Chart, range: (f64, f64), height: f64) -> Vec<(f64, String)> {
    let room = if chart.y.categories.is_some() { 13.0 } else { 26.0 };
    ticks(&chart.y, range, height / room)
}

/// At most `most` ticks.
fn ticks(axis: &Axis, (from, to): (f64, f64), most: f64) -> Vec<(f64, String)> {
    let most = (most as usize).max(2);
    if let Some(names) = &axis.categories {
        let stride = names.len().div_ceil(most).max(1);
        return names.iter().enumerate().step_by(stride).map(|(k, name)| (k as f64, name.clone())).collect();
    }
    let (low, high) = (from.min(to), from.max(to));
    let most =
        if axis.whole || (axis.log && high - low > 1.5) { most.min((high - low) as usize + 1).max(2) } else { most };
    let mut values = RangedCoordf64::from(low..high).key_points(most);
    values.retain(|value| !axis.whole || (value - value.round()).abs() < 1e-6);
    let step = if let [first, second, ..] = values[..] { second - first } else { high - low };
    let name = |value: f64| {
        if axis.log {
            // A tick between two powers of ten needs more digits than one on a power.
            tick_name(
                10f64.powf(value),
                10f64.powf(value.floor() - if step < 0.99 { 1.0 - step.log10().floor() } else { 0.0 }),
            )
        } else {
            tick_name(value, step)
        }
    };
    values.into_iter().map(|value| (value, name(value))).collect()
}

/// With just enough digits to tell ticks `step` apart.
fn tick_name(value: f64, step: f64) -> String {
    let last_digit = (step * 1.001).log10().floor();
    let text = match value.abs() {
        size if size < 1e-6 * step => "0".into(),
        size if (1e-4..1e6).contains(&size) => format!("{value:.*}", (-last_digit).max(0.0) as usize),
        size => format!("{value:.*e}", ((size * 1.001).log10().floor() - last_digit).max(0.0) as usize),
    };
    text.replace('-', "−")
}

pub(super) fn draw(pen: &mut Pen, chart: &Chart, frame: &Frame) {
    let (ink, faint) = (color(&chart.theme.text), color(&chart.theme.grid));
    let Frame { left, top, right, bottom, .. } = *frame;
    if let Some(label) = &chart.y.label {
        for (value, name) in y_ticks(chart, frame.y, bottom - top) {
            let y = frame.up(value).round() + 0.5;
            if chart.y.categories.is_none() {
                pen.path(&[(left, y), (right, y)], 1.0, faint);
            }
            let name = told_apart(&name, chart.y.categories.as_deref().unwrap_or_default(), left - 26.0);
            pen.text_within(left - 26.0, &name, (left - 6.0, y), FONT_SIZE, Align::End, ink);
        }
        pen.text_within(top + bottom, label, (9.0, (top + bottom) / 2.0), FONT_SIZE, Align::Upward, ink);
    }
    if let Some(label) = &chart.x.label {
        draw_bottom(pen, chart, frame, label);
    }
}

/// Names that do not fit in one row, but do in two, take the label's row too.
fn draw_bottom(pen: &mut Pen, chart: &Chart, frame: &Frame, label: &str) {
    let (ink, faint) = (color(&chart.theme.text), color(&chart.theme.grid));
    let (&Frame { left, right, bottom, .. }, names) = (frame, chart.x.categories.as_deref().unwrap_or_default());
    let longest = names.iter().map(|name| text_width(name, FONT_SIZE) + 6.0).fold(0.0, f64::max);
    let in_a_row = (right - left) / if longest > 0.0 { (SHRINK * longest).min(WIDEST_NAME) } else { 48.0 };
    let count = names.len() as f64;
    let rows = if count > in_a_row.max(2.0) && count <= 2.0 * in_a_row { 2 } else { 1 };
    let shown = in_a_row.min(count / rows as f64).max(1.0);
    let room = if names.is_empty() { f64::INFINITY } else { (right - left) / shown - 4.0 };
    pen.path(&[(left, bottom + 0.5), (right, bottom + 0.5)], 1.0, faint);
    for (k, (value, name)) in ticks(&chart.x, frame.x, rows as f64 * in_a_row).into_iter().enumerate() {
        let (x, drop) = (frame.across(value).round() + 0.5, 15.0 * (k % rows) as f64);
        let room = if rows > 1 { room.min(2.0 * (chart.width - x)) } else { room };
        pen.path(&[(x, bottom), (x, bottom + 4.0)], 1.0, faint);
        pen.text_within(
            room,
            &told_apart(&name, names, room),
            (x, bottom + 13.0 + drop),
            FONT_SIZE,
            Align::Middle,
            ink,
        );
    }
    if rows == 1 {
        let middle = ((left + right) / 2.0, bottom + 31.0);
        pen.text_within(right - left + 32.0, label, middle, FONT_SIZE, Align::Middle, ink);
    }
}
