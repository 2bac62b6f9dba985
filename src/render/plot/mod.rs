//! Plots of lines and regions, in the terminal and as SVG: panels stacked over one shared horizontal axis.

mod svg;
mod terminal;

use std::ops::Range;

use crate::cancel::{Cancel, Stopped};

pub struct Figure {
    pub title: String,
    pub x_label: String,
    pub panels: Vec<Panel>,
}

#[derive(Default)]
pub struct Panel {
    pub y_label: String,
    pub series: Vec<Series>,
    /// Each is drawn over those before it, and darker.
    pub regions: Vec<Region>,
    /// What the axes cover, if that is not up to the series.
    pub window: Option<Window>,
    /// Where the postcondition fails.
    pub violation: Option<(f64, f64)>,
}

pub struct Series {
    pub name: String,
    /// A point that is not finite breaks the line.
    pub points: Vec<(f64, f64)>,
}

/// A shaded part of a panel.
#[derive(Clone)]
pub struct Region {
    pub name: String,
    /// Rectangles, by their extent along each axis.
    pub strips: Vec<(Range<f64>, Range<f64>)>,
}

#[derive(Clone)]
pub struct Window {
    pub across: Range<f64>,
    pub up: Range<f64>,
}

/// A region is tested on a grid of this many cells each way.
const GRID: usize = 320;

impl Region {
    /// `column` gives the test for the points that have a given horizontal coordinate.
    pub fn sampled<T: Fn(f64) -> bool>(
        name: String,
        window: &Window,
        column: impl Fn(f64) -> T,
        cancel: &Cancel,
    ) -> Result<Self, Stopped> {
        let line = |range: &Range<f64>, cell: f64| range.start + (range.end - range.start) * cell / GRID as f64;
        let (Window { across, up }, mut strips) = (window, Vec::new());
        for index in (0..GRID).map(|index| index as f64) {
            cancel.spend(GRID as u64)?;
            let holds = column(line(across, index + 0.5));
            let cells: Vec<_> = (0..GRID).map(|row| (row as f64, holds(line(up, row as f64 + 0.5)))).collect();
            for run in cells.chunk_by(|one, other| one.1 == other.1).filter(|run| run[0].1) {
                let width = line(across, index)..line(across, index + 1.0);
                strips.push((width, line(up, run[0].0)..line(up, run[0].0 + run.len() as f64)));
            }
        }
        Ok(Self { name, strips })
    }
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
        let margin = if self.regions.is_empty() { 0.08 } else { 0.2 };
        self.window
            .as_ref()
            .map_or_else(|| extent(self.points().map(|point| point.1), margin), |window| window.up.clone())
    }
}

impl Figure {
    pub fn x_range(&self) -> Range<f64> {
        let fixed = self.panels.iter().find_map(|panel| Some(panel.window.as_ref()?.across.clone()));
        fixed.unwrap_or_else(|| extent(self.panels.iter().flat_map(Panel::points).map(|point| point.0), 0.0))
    }
}
