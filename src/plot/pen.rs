//! Strokes on a plotters backend, in CSS pixels. Only this file is compiled once for each backend.

use plotters::prelude::{Color, DrawingBackend, FontTransform, IntoFont, RGBAColor};
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::OVERSAMPLING;
use super::text::fitted;
use crate::{Error, Result};

pub type Position = (f64, f64);

#[derive(Clone, Copy)]
pub enum Align {
    Start,
    Middle,
    End,
    /// Centred, and reading upwards.
    Upward,
}

enum Stroke<'a> {
    Path(&'a [Position], f64),
    Polygon(&'a [Position]),
    Rectangle(Position, Position),
    Disc(Position, f64),
    Text(&'a str, Position, f64, Align),
}

type Paint<'a> = dyn FnMut(Stroke, RGBAColor) -> Option<String> + 'a;

/// Keeps the first failure, so that drawing code reads straight through.
pub struct Pen<'a> {
    paint: Box<Paint<'a>>,
    failure: Option<String>,
}

impl<'a> Pen<'a> {
    pub fn new<B: DrawingBackend>(backend: &'a mut B, font_factor: f64) -> Self {
        let length = |pixels: f64| (pixels * OVERSAMPLING).round() as i32;
        let at = move |&(x, y): &Position| (length(x), length(y));
        let paint = move |stroke: Stroke, ink: RGBAColor| {
            let drawn = match stroke {
                Stroke::Path(points, width) => {
                    backend.draw_path(points.iter().map(at), &ink.stroke_width(length(width).max(1) as u32))
                }
                Stroke::Polygon(points) => backend.fill_polygon(points.iter().map(at), &ink),
                Stroke::Rectangle(from, to) => backend.draw_rect(at(&from), at(&to), &ink, true),
                Stroke::Disc(centre, radius) => {
                    backend.draw_circle(at(&centre), length(radius).max(0) as u32, &ink, true)
                }
                Stroke::Text(text, position, size, align) => {
                    let (anchor, turn) = match align {
                        Align::Start => (HPos::Left, FontTransform::None),
                        Align::Middle => (HPos::Center, FontTransform::None),
                        Align::End => (HPos::Right, FontTransform::None),
                        Align::Upward => (HPos::Center, FontTransform::Rotate270),
                    };
                    let font = (FONT, size * OVERSAMPLING * font_factor).into_font().transform(turn);
                    backend.draw_text(text, &font.color(&ink).pos(Pos::new(anchor, VPos::Center)), at(&position))
                }
            };
            drawn.err().map(|error| error.to_string())
        };
        Self { paint: Box::new(paint), failure: None }
    }

    pub fn path(&mut self, points: &[Position], width: f64, ink: RGBAColor) {
        self.stroke(Stroke::Path(points, width), ink);
    }

    pub fn polygon(&mut self, points: &[Position], ink: RGBAColor) {
        self.stroke(Stroke::Polygon(points), ink);
    }

    pub fn rectangle(&mut self, a: Position, b: Position, ink: RGBAColor) {
        self.stroke(Stroke::Rectangle((a.0.min(b.0), a.1.min(b.1)), (a.0.max(b.0), a.1.max(b.1))), ink);
    }

    pub fn disc(&mut self, centre: Position, radius: f64, ink: RGBAColor) {
        self.stroke(Stroke::Disc(centre, radius), ink);
    }

    pub fn text(&mut self, text: &str, position: Position, size: f64, align: Align, ink: RGBAColor) {
        // XML has no way to write these.
        let printable = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ");
        self.stroke(Stroke::Text(&printable, position, size, align), ink);
    }

    /// As [`Self::text`], made to fit in `room`.
    pub fn text_within(&mut self, room: f64, text: &str, position: Position, size: f64, align: Align, ink: RGBAColor) {
        let (text, size) = fitted(text, size, room);
        self.text(&text, position, size, align, ink);
    }

    pub fn finish(self) -> Result<()> {
        self.failure.map_or(Ok(()), |failure| Err(Error::new("chart", failure)))
    }

    fn stroke(&mut self, stroke: Stroke, ink: RGBAColor) {
        if self.failure.is_none() {
            self.failure = (self.paint)(stroke, ink);
        }
    }
}

const FONT: &str = "Inter, system-ui, sans-serif";

/// Reads `#rrggbb`; anything else is grey.
pub fn color(hex: &str) -> RGBAColor {
    let [_, red, green, blue] = u32::from_str_radix(hex.trim_start_matches('#'), 16).unwrap_or(0x80_8080).to_be_bytes();
    RGBAColor(red, green, blue, 1.0)
}
