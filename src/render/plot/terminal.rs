//! A figure in characters. Each series has its own mark, so the plot needs no colour.

use std::io::IsTerminal;
use std::ops::Range;

use super::{Figure, Panel, extent};
use crate::explore::significant;
use crate::render::text::terminal_width;

const MARKS: [char; 6] = ['•', '+', 'o', '#', '=', '~'];
const SHADES: [char; 2] = ['░', '▓'];
const VIOLATION: char = 'X';

/// The columns left of the axis, for its numbers.
const GUTTER: usize = 9;

struct Canvas {
    cells: Vec<Vec<char>>,
    x: Range<f64>,
    y: Range<f64>,
}

/// The value at cell `index` of `count` along `range`.
fn value_at(range: &Range<f64>, index: usize, count: usize) -> f64 {
    let value = range.start + (range.end - range.start) * index as f64 / (count - 1) as f64;
    if value.abs() < 1e-9 * (range.end - range.start) { 0.0 } else { value }
}

impl Canvas {
    fn position(&self, (x, y): (f64, f64)) -> (f64, f64) {
        let scale = |value: f64, range: &Range<f64>, count: usize| {
            (value - range.start) / (range.end - range.start) * (count - 1) as f64
        };
        (scale(x, &self.x, self.cells[0].len()), scale(y, &self.y, self.cells.len()))
    }

    fn line(&mut self, from: (f64, f64), to: (f64, f64), mark: char) {
        let (from, to) = (self.position(from), self.position(to));
        let steps = (to.0 - from.0).abs().max((to.1 - from.1).abs()).ceil().max(1.0);
        for step in 0..=steps as usize {
            let along = |from: f64, to: f64| (from + (to - from) * step as f64 / steps).round() as usize;
            if let Some(cell) = self.cells.get_mut(along(from.1, to.1)).and_then(|row| row.get_mut(along(from.0, to.0)))
            {
                *cell = mark;
            }
        }
    }

    /// Draws the panel, and returns its legend.
    fn draw(&mut self, panel: &Panel) -> Vec<String> {
        let mut legend = Vec::new();
        let shaded = panel.regions.iter().zip(SHADES.into_iter().cycle());
        for (region, shade) in shaded.clone() {
            for (across, up) in &region.strips {
                self.line((across.start, up.start), (across.start, up.end), shade);
            }
        }
        let marked: Vec<_> = panel.series.iter().zip(MARKS.into_iter().cycle()).collect();
        for (series, mark) in marked.iter().rev() {
            for stretch in series.stretches() {
                self.line(stretch[0], stretch[0], *mark);
                stretch.windows(2).for_each(|pair| self.line(pair[0], pair[1], *mark));
            }
        }
        legend.extend(marked.iter().map(|(series, mark)| format!("{mark} {}", series.name)));
        legend.extend(shaded.map(|(region, shade)| format!("{shade} {}", region.name)));
        if let Some(point) = panel.violation {
            self.line(point, point, VIOLATION);
            legend.push(format!("{VIOLATION} violation"));
        }
        legend
    }
}

impl Figure {
    /// The figure in lines that fit standard output, legends aside.
    pub fn text(&self) -> String {
        let width = terminal_width(std::io::stdout().is_terminal()).unwrap_or(80);
        let columns = width.clamp(40, 160) - GUTTER - 2;
        let rows = if self.panels.len() > 1 { 9 } else { 17 };
        let (mut text, x) = (String::new(), self.x_range());
        for panel in &self.panels {
            let y = if panel.regions.is_empty() {
                extent(panel.points().map(|point| point.1), 0.0)
            } else {
                panel.y_range()
            };
            let mut canvas = Canvas { cells: vec![vec![' '; columns]; rows], x: x.clone(), y };
            let legend = canvas.draw(panel).join("   ");
            text += &format!("{:>GUTTER$}   {legend}\n", panel.y_label);
            for (index, row) in canvas.cells.iter().enumerate().rev() {
                let (number, axis) = match index % 4 {
                    0 => (significant(value_at(&canvas.y, index, rows), 3), '┤'),
                    _ => (String::new(), '│'),
                };
                text += format!("{number:>GUTTER$} {axis}{}", row.iter().collect::<String>()).trim_end();
                text.push('\n');
            }
        }
        let ticks: Vec<_> = (0..=4).map(|part| part * (columns - 1) / 4).collect();
        let axis: String = (0..columns).map(|column| if ticks.contains(&column) { '┬' } else { '─' }).collect();
        let mut numbers = String::new();
        for (part, column) in ticks.into_iter().enumerate() {
            let number = significant(value_at(&x, part, 5), 3);
            let end = (GUTTER + 3 + column + number.len() / 2).min(GUTTER + 2 + columns);
            numbers += &format!(" {number:>0$}", end.saturating_sub(numbers.len() + 1));
        }
        let label = format!("{:GUTTER$}  {:^columns$}", "", self.x_label);
        text + &format!("{:GUTTER$} └{axis}\n{numbers}\n{}\n", "", label.trim_end())
    }
}
