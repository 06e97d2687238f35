//! Draws a layer's data, clipped to the frame.

use plotters::prelude::RGBAColor;

use super::pen::{Align, Pen, Position, color};
use super::text::told_apart;
use super::{Cells, Frame, Layer, Mark, Theme};

const DASH: f64 = 5.0;

fn ink(layer: &Layer) -> RGBAColor {
    let RGBAColor(red, green, blue, _) = color(&layer.color);
    RGBAColor(red, green, blue, layer.opacity.unwrap_or(1.0))
}

pub fn draw(pen: &mut Pen, frame: &Frame, layer: &Layer, theme: &Theme) {
    let (ink, mark) = (ink(layer), layer.mark);
    let width = layer.size.unwrap_or(if mark == Mark::Line { 2.0 } else { 1.25 });
    let inside = |x: f64, y: f64| frame.confine(frame.position(x, y));
    if matches!(mark, Mark::Line | Mark::Band | Mark::Polygon) {
        for rows in layer.rows.split(|row| !mark.can_draw(row)) {
            if mark == Mark::Line {
                line(
                    pen,
                    frame,
                    &rows.iter().map(|row| frame.position(row[0], row[1])).collect::<Vec<_>>(),
                    width,
                    layer,
                );
            } else if mark == Mark::Polygon {
                pen.polygon(&rows.iter().map(|row| inside(row[0], row[1])).collect::<Vec<_>>(), ink);
            } else {
                let (below, above) = (
                    rows.iter().map(|row| inside(row[0], row[1])),
                    rows.iter().rev().map(|row| inside(row[0], row[2])),
                );
                pen.polygon(&below.chain(above).collect::<Vec<_>>(), ink);
            }
        }
        return;
    }
    for (index, row) in layer.rows.iter().enumerate().filter(|(_, row)| mark.can_draw(row)) {
        let first = frame.position(row[0], row[if row.len() > 1 { 1 } else { 0 }]);
        let visible = (frame.confine(first).0 - first.0).hypot(frame.confine(first).1 - first.1) < 1.0;
        match mark {
            Mark::Dots if visible => {
                let radius = row.get(2).copied().or(layer.size).unwrap_or(4.0).min(500.0);
                dot(pen, first, radius, layer, theme);
            }
            Mark::Labels if visible => {
                let room =
                    row.get(2).map_or(f64::INFINITY, |span| (frame.position(row[0] + span, row[1]).0 - first.0).abs());
                let text = told_apart(layer.texts.get(index).map_or("", |text| text), &layer.texts, room);
                pen.text_within(room, &text, first, layer.size.unwrap_or(11.5), Align::Middle, ink);
            }
            Mark::Boxes => pen.rectangle(frame.confine(first), inside(row[2], row[3]), ink),
            Mark::Segments | Mark::Arrows => {
                let (tip, width) = (frame.position(row[2], row[3]), row.get(4).copied().unwrap_or(width).min(50.0));
                line(pen, frame, &[first, tip], width, layer);
                if mark == Mark::Arrows && frame.confine(tip) == tip {
                    arrowhead(pen, first, tip, ink);
                }
            }
            Mark::Level => line(pen, frame, &[(frame.left, first.1), (frame.right, first.1)], width, layer),
            Mark::Upright => line(pen, frame, &[(first.0, frame.bottom), (first.0, frame.top)], width, layer),
            Mark::Cells => layer
                .cells
                .iter()
                .for_each(|cells| fill(pen, (frame.confine(first), inside(row[2], row[3])), cells, ink, theme)),
            Mark::Line | Mark::Band | Mark::Polygon | Mark::Dots | Mark::Labels => {}
        }
    }
}

/// The layer's symbol in a legend.
pub fn key(pen: &mut Pen, (x, y): Position, layer: &Layer, theme: &Theme) {
    let dashes: &[(f64, f64)] = if layer.open { &[(-7.0, -2.0), (2.0, 7.0)] } else { &[(-7.0, 7.0)] };
    match layer.mark {
        Mark::Dots => dot(pen, (x, y), 5.0, layer, theme),
        Mark::Band | Mark::Polygon | Mark::Boxes | Mark::Cells | Mark::Labels => {
            pen.rectangle((x - 5.0, y - 5.0), (x + 5.0, y + 5.0), ink(layer))
        }
        _ => dashes.iter().for_each(|(from, to)| pen.path(&[(x + from, y), (x + to, y)], 2.5, ink(layer))),
    }
}

fn dot(pen: &mut Pen, centre: Position, radius: f64, layer: &Layer, theme: &Theme) {
    pen.disc(centre, radius, ink(layer));
    if layer.open {
        pen.disc(centre, radius - 1.75, color(&theme.surface));
    }
}

fn line(pen: &mut Pen, frame: &Frame, points: &[Position], width: f64, layer: &Layer) {
    let mut pieces: Vec<Vec<Position>> = Vec::new();
    let mut extend = |from: Position, to: Position| match pieces.last_mut() {
        Some(piece) if piece.last() == Some(&from) => piece.push(to),
        _ => pieces.push(vec![from, to]),
    };
    let mut travelled = 0.0_f64;
    for (from, to) in points.windows(2).filter_map(|pair| clip(frame, pair[0], pair[1])) {
        if !layer.open {
            extend(from, to);
            continue;
        }
        let length = (to.0 - from.0).hypot(to.1 - from.1);
        for dash in (travelled / (2.0 * DASH)) as usize..=((travelled + length) / (2.0 * DASH)) as usize {
            let begins = dash as f64 * 2.0 * DASH - travelled;
            let (start, end) = (begins.max(0.0), (begins + 1.2 * DASH).min(length));
            if start < end {
                extend(between(from, to, start / length), between(from, to, end / length));
            }
        }
        travelled += length;
    }
    pieces.iter().for_each(|piece| pen.path(piece, width, ink(layer)));
}

fn between(from: Position, to: Position, share: f64) -> Position {
    if share >= 1.0 { to } else { (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)) }
}

/// The part of a segment inside the frame (Liang and Barsky, 1984).
fn clip(frame: &Frame, from: Position, to: Position) -> Option<(Position, Position)> {
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for (start, end, low, high) in
        [(from.0, to.0, frame.left - 0.5, frame.right + 0.5), (from.1, to.1, frame.top - 0.5, frame.bottom + 0.5)]
    {
        if start != end {
            let (a, b) = ((low - start) / (end - start), (high - start) / (end - start));
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        } else if start < low || start > high {
            return None;
        }
    }
    (enter <= leave).then(|| (between(from, to, enter), between(from, to, leave)))
}

fn arrowhead(pen: &mut Pen, from: Position, tip: Position, ink: RGBAColor) {
    let length = (tip.0 - from.0).hypot(tip.1 - from.1);
    if length > 1.0 {
        let (dx, dy) = ((tip.0 - from.0) / length, (tip.1 - from.1) / length);
        let barb = |side: f64| (tip.0 - 5.0 * dx + side * dy, tip.1 - 5.0 * dy - side * dx);
        pen.polygon(&[(tip.0 + 2.0 * dx, tip.1 + 2.0 * dy), barb(3.5), barb(-3.5)], ink);
    }
}

fn fill(pen: &mut Pen, (from, to): (Position, Position), cells: &Cells, ink: RGBAColor, theme: &Theme) {
    let (columns, surface) = (cells.columns.max(1), color(&theme.surface));
    let classes: Vec<RGBAColor> = cells.classes.iter().flatten().map(|class| color(class)).collect();
    let negative = cells.negative.as_deref().map_or(ink, color);
    let shade = |value: f64| {
        let (full, strength) = match classes.get(value as usize) {
            Some(&class) => (class, ink.3),
            None => (if value < 0.0 { negative } else { ink }, ink.3 * (0.06 + 0.94 * value.abs().min(1.0))),
        };
        let mix = |none: u8, all: u8| (f64::from(none) + strength * (f64::from(all) - f64::from(none))) as u8;
        (!value.is_nan())
            .then(|| RGBAColor(mix(surface.0, full.0), mix(surface.1, full.1), mix(surface.2, full.2), 1.0))
    };
    let rows = cells.values.len().div_ceil(columns) as f64;
    // Small cells overlap, which leaves no seams at any pixel ratio; large cells get a gap on purpose.
    let corner = |column: usize, row: usize| {
        (between(from, to, column as f64 / columns as f64).0.round(), between(from, to, row as f64 / rows).1.round())
    };
    let gap =
        if (to.0 - from.0).abs() / columns as f64 > 16.0 && (to.1 - from.1).abs() / rows > 16.0 { 1.0 } else { -0.5 };
    for (row, values) in cells.values.chunks(columns).enumerate() {
        let shades: Vec<_> = values.iter().map(|&value| shade(value)).collect();
        let mut column = 0;
        // One rectangle for each run of equal colour, since a canvas call costs more than its pixels.
        for run in shades.chunk_by(|a, b| gap < 0.0 && a == b) {
            let (a, b) = (corner(column, row), corner(column + run.len(), row + 1));
            if let Some(shade) = run[0] {
                pen.rectangle(
                    (a.0.min(b.0) + gap, a.1.min(b.1) + gap),
                    (a.0.max(b.0) - gap, a.1.max(b.1) - gap),
                    shade,
                );
            }
            column += run.len();
        }
    }
}
