//! A figure as SVG. The legend stands beside each panel, where it hides nothing.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::{Figure, Panel};
use crate::error::Error;
use crate::explore::significant;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(230, 159, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
const SHADES: [RGBColor; 2] = [RGBColor(214, 238, 222), RGBColor(96, 184, 146)];
const VIOLATION: RGBColor = RGBColor(200, 30, 30);
const FONT: &str = "sans-serif";

const PLOT_WIDTH: u32 = 720;
const TITLE_HEIGHT: u32 = 36;
const AXIS_HEIGHT: u32 = 26;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// An axis, drawn in a unit in which its range is not tiny, since `plotters` takes a tiny range for a point.
struct Axis {
    range: Range<f64>,
    unit: f64,
}

impl Axis {
    fn over(range: Range<f64>) -> Self {
        let length = range.end - range.start;
        Self { unit: if length < 1e-6 { 10_f64.powi(length.log10().floor() as i32) } else { 1.0 }, range }
    }

    fn drawn(&self) -> Range<f64> {
        self.range.start / self.unit..self.range.end / self.unit
    }

    fn label(&self, drawn: f64) -> String {
        significant(if drawn.abs() < 1e-12 { 0.0 } else { drawn * self.unit }, 8)
    }
}

impl Panel {
    fn names(&self) -> impl Iterator<Item = &str> {
        let series = self.series.iter().map(|series| series.name.as_str());
        series.chain(self.regions.iter().map(|region| region.name.as_str())).chain(self.violation.map(|_| "violation"))
    }

    fn draw_legend(&self, area: &Area<'_>) -> Drawn {
        let style = TextStyle::from((FONT, 17)).pos(Pos::new(HPos::Left, VPos::Center));
        for (index, name) in self.names().enumerate() {
            let y = 20 + 22 * index as i32;
            if index < self.series.len() {
                area.draw(&PathElement::new([(0, y), (24, y)], COLOURS[index % COLOURS.len()].stroke_width(3)))?;
            } else if index < self.series.len() + self.regions.len() {
                let shade = SHADES[(index - self.series.len()) % SHADES.len()];
                area.draw(&Rectangle::new([(0, y - 7), (24, y + 7)], shade.filled()))?;
            } else {
                area.draw(&Cross::new((12, y), 5, VIOLATION.stroke_width(3)))?;
            }
            area.draw_text(name, &style, (32, y))?;
        }
        Ok(())
    }

    fn draw(&self, area: &Area<'_>, figure: &Figure) -> Drawn {
        let (across, up) = (Axis::over(figure.x_range()), Axis::over(self.y_range()));
        let at = |(x, y): (f64, f64)| (x / across.unit, y / up.unit);
        let mut chart = ChartBuilder::on(area)
            .margin(8)
            .margin_right(20)
            .x_label_area_size(AXIS_HEIGHT)
            .y_label_area_size(76)
            .build_cartesian_2d(across.drawn(), up.drawn())?;
        for (region, shade) in self.regions.iter().zip(SHADES.iter().cycle()) {
            let corners = region.strips.iter().map(|(x, y)| [(x.start, y.start), (x.end, y.end)].map(at));
            chart.draw_series(corners.map(|corners| Rectangle::new(corners, shade.filled())))?;
        }
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .y_labels(7)
            .x_label_formatter(&|drawn| across.label(*drawn))
            .y_label_formatter(&|drawn| up.label(*drawn))
            .label_style((FONT, 15))
            .axis_desc_style((FONT, 17))
            .y_desc(&self.y_label)
            .draw()?;
        for (index, series) in self.series.iter().enumerate().rev() {
            let colour = COLOURS[index % COLOURS.len()];
            for stretch in series.stretches() {
                let mut line: Vec<_> = stretch.iter().copied().map(at).collect();
                line.dedup_by_key(|point| chart.backend_coord(point));
                if let [point] = line[..] {
                    chart.draw_series([Circle::new(point, 3, colour.filled())])?;
                }
                chart.draw_series(LineSeries::new(line, colour.stroke_width(2)))?;
            }
        }
        chart.draw_series(self.violation.map(|point| Cross::new(at(point), 6, VIOLATION.stroke_width(3))))?;
        Ok(())
    }
}

impl Figure {
    pub fn svg(&self) -> Result<String, Error> {
        let longest = self.panels.iter().flat_map(Panel::names).map(|name| name.chars().count()).max().unwrap_or(0);
        let panel_height = if self.panels.len() > 1 { 200 } else { 360 };
        let height = TITLE_HEIGHT + panel_height * self.panels.len() as u32 + AXIS_HEIGHT;
        let mut text = String::new();
        let root =
            SVGBackend::with_string(&mut text, (PLOT_WIDTH + 44 + 8 * longest as u32, height)).into_drawing_area();
        self.draw(&root, height).map_err(|error| Error::new(format!("cannot draw the plot: {error}")))?;
        drop(root);
        Ok(text)
    }

    fn draw(&self, root: &Area<'_>, height: u32) -> Drawn {
        root.fill(&WHITE)?;
        let centred = |size| TextStyle::from((FONT, size)).pos(Pos::new(HPos::Center, VPos::Center));
        let middle = PLOT_WIDTH as i32 / 2 + 32;
        root.draw_text(&self.title, &centred(21), (middle, TITLE_HEIGHT as i32 / 2 + 2))?;
        root.draw_text(&self.x_label, &centred(17), (middle, (height - AXIS_HEIGHT) as i32 + 6))?;
        let areas = root.margin(TITLE_HEIGHT, AXIS_HEIGHT, 0, 0).split_evenly((self.panels.len().max(1), 1));
        for (panel, area) in self.panels.iter().zip(areas) {
            let (plot, legend) = area.split_horizontally(PLOT_WIDTH);
            panel.draw(&plot, self)?;
            panel.draw_legend(&legend)?;
        }
        root.present()
    }
}
