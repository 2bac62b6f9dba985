//! Line plots, in the terminal and as SVG: panels stacked over one shared horizontal axis.

mod svg;
mod terminal;

use std::ops::Range;

pub struct Figure {
    pub title: String,
    pub x_label: String,
    pub panels: Vec<Panel>,
}

pub struct Panel {
    pub y_label: String,
    pub series: Vec<Series>,
    pub region: Option<Region>,
    /// Where the postcondition fails.
    pub violation: Option<(f64, f64)>,
}

pub struct Series {
    pub name: String,
    /// A point that is not finite breaks the line.
    pub points: Vec<(f64, f64)>,
}

/// A shaded part of a panel.
pub struct Region {
    pub name: String,
    /// Rectangles, by their extent along each axis.
    pub strips: Vec<(Range<f64>, Range<f64>)>,
}

/// The extent of the finite values, widened by `margin` times its length, and never empty.
fn extent(values: impl Iterator<Item = f64>, margin: f64) -> Range<f64> {
    let finite = values.filter(|value| value.abs() < 1e300);
    let (low, high) =
        finite.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)));
    if low > high {
        return 0.0..1.0;
    }
    let size = low.abs().max(high.abs());
    let pad = if high - low <= 1e-9 * size.max(1e-280) { (size / 10.0).max(1.0) } else { margin * (high - low) };
    low - pad..high + pad
}

impl Series {
    /// The unbroken stretches of the line.
    fn stretches(&self) -> impl Iterator<Item = &[(f64, f64)]> {
        self.points.split(|(x, y)| !(x.abs() < 1e300 && y.abs() < 1e300)).filter(|stretch| !stretch.is_empty())
    }
}

impl Panel {
    fn points(&self) -> impl Iterator<Item = &(f64, f64)> {
        self.series.iter().flat_map(|series| &series.points)
    }

    /// What the vertical axis covers. A region gets room to show above and below the lines.
    pub fn y_range(&self) -> Range<f64> {
        extent(self.points().map(|point| point.1), if self.region.is_some() { 0.2 } else { 0.08 })
    }
}

impl Figure {
    pub fn x_range(&self) -> Range<f64> {
        extent(self.panels.iter().flat_map(Panel::points).map(|point| point.0), 0.0)
    }
}
