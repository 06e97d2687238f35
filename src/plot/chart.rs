//! What a chart is made of. Lengths are in CSS pixels, and colours are `#rrggbb`.

use serde::Deserialize;

#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Chart {
    pub width: f64,
    pub height: f64,
    pub theme: Theme,
    /// Drawn above the chart, with a legend of the named layers.
    #[serde(default)]
    pub caption: Option<String>,
    pub x: Axis,
    pub y: Axis,
    pub layers: Vec<Layer>,
    /// Whether a unit is as long across as up. The data area then shrinks one way, about its centre.
    #[serde(default, rename = "equalScales")]
    pub equal_scales: bool,
    /// The least room on the left of the data, by which charts above one another line up.
    #[serde(default)]
    pub margin: f64,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Theme {
    pub surface: String,
    pub text: String,
    pub grid: String,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(default)]
pub struct Axis {
    /// An axis without a label is not drawn.
    pub label: Option<String>,
    /// From the left or bottom to the right or top. The default fits the data.
    pub range: Option<(f64, f64)>,
    /// A value that the fitted range must hold.
    pub include: Option<f64>,
    /// Names for the values 0, 1, 2, …
    pub categories: Option<Vec<String>>,
    pub log: bool,
    /// Whether ticks fall on whole numbers only.
    pub whole: bool,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Layer {
    pub mark: Mark,
    pub color: String,
    /// What a row holds depends on the mark. Rows that are not finite are left out.
    #[serde(default)]
    pub rows: Vec<Vec<f64>>,
    /// For the legend.
    #[serde(default)]
    pub name: Option<String>,
    /// A line's width, a dot's radius or a label's height.
    #[serde(default)]
    pub size: Option<f64>,
    #[serde(default)]
    pub opacity: Option<f64>,
    /// Lines are dashed, and dots are hollow.
    #[serde(default)]
    pub open: bool,
    /// For labels: one for each row.
    #[serde(default)]
    pub texts: Vec<String>,
    #[serde(default)]
    pub cells: Option<Cells>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Mark {
    /// Rows are `[x, y]`.
    #[default]
    Line,
    /// `[x, low, high]`.
    Band,
    /// `[x, y]`, around a filled shape.
    Polygon,
    /// `[x, y]`, or `[x, y, radius]`.
    Dots,
    /// `[x, y]`, or with the span of x that the text must fit in.
    Labels,
    /// `[x0, y0, x1, y1]`.
    Boxes,
    /// `[x0, y0, x1, y1]`, or with a width after them.
    Segments,
    /// As segments.
    Arrows,
    /// `[y]`: a line across the chart.
    Level,
    /// `[x]`: a line up the chart.
    Upright,
    /// One row, `[x0, y0, x1, y1]`, filled by the layer's cells from the corner (x0, y0).
    Cells,
}

#[derive(Clone, Debug, Default, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Cells {
    pub columns: usize,
    /// Row by row: strengths from −1 to 1, or indices into `classes`. NaN is left empty.
    pub values: Vec<f64>,
    /// The colour of negative strengths.
    #[serde(default)]
    pub negative: Option<String>,
    #[serde(default)]
    pub classes: Option<Vec<String>>,
}

impl Mark {
    /// Which entries of a row are x values, and which are y values.
    pub(super) fn coordinates(self) -> (&'static [usize], &'static [usize]) {
        match self {
            Self::Line | Self::Polygon | Self::Dots | Self::Labels => (&[0], &[1]),
            Self::Band => (&[0], &[1, 2]),
            Self::Boxes | Self::Segments | Self::Arrows | Self::Cells => (&[0, 2], &[1, 3]),
            Self::Level => (&[], &[0]),
            Self::Upright => (&[0], &[]),
        }
    }

    pub(super) fn can_draw(self, row: &[f64]) -> bool {
        let (xs, ys) = self.coordinates();
        row.len() >= xs.len() + ys.len() && row.iter().all(|value| value.abs() < 1e300)
    }
}
