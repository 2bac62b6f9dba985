//! The flags that turn a run into a table, CSV, or a plot. Simulations and counterexamples share them.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::values::labelled;
use crate::cancel::Cancel;
use crate::error::{Error, Span};
use crate::explore::Trace;
use crate::parse::{Model, Undeclared};
use crate::render::plot::{Figure, Panel, Region, Series, Window};
use crate::session::replace_file;
use crate::syntax::{Formula, Term, Var};

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Picture {
    /// Terms to show, separated by commas; each use is one panel of the plot
    #[arg(long, value_name = "[LABEL:]TERMS", allow_hyphen_values = true)]
    show: Vec<String>,
    /// The horizontal axis
    #[arg(long, value_name = "[LABEL:]TERM", default_value = "time", allow_hyphen_values = true)]
    against: String,
    /// Shade where this formula holds, in each panel that starts with one of its variables
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    region: Option<String>,
    /// Plot the run in the terminal
    #[arg(long)]
    pub plot: bool,
    /// Write the plot to this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// The title of the SVG plot
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Write all recorded states to this file; `-` prints them and nothing else
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
}

/// An axis: its label and its terms.
type Axis = (String, Vec<Term>);

impl Picture {
    pub fn is_wanted(&self) -> bool {
        self.plot || self.svg.is_some() || self.csv.is_some()
    }

    pub fn prints_csv(&self) -> bool {
        self.csv.as_deref() == Some(Path::new("-"))
    }

    fn axis(model: &Model, flag: &str, text: &str) -> Result<Axis, Error> {
        let (label, terms) = labelled(flag, text);
        Ok((label, terms.iter().map(|term| model.scope.term(term, Undeclared::Accept)).collect::<Result<_, _>>()?))
    }

    fn panels(&self, model: &Model) -> Result<Vec<Axis>, Error> {
        self.show.iter().map(|text| Self::axis(model, "--show", text)).collect()
    }

    /// The terms of a table: those asked for, or else the variables that change.
    pub fn columns(&self, model: &Model, trace: &Trace) -> Result<Vec<Term>, Error> {
        let shown: Vec<_> = self.panels(model)?.into_iter().flat_map(|(_, terms)| terms).collect();
        Ok(if shown.is_empty() { trace.changing().iter().map(Term::var).collect() } else { shown })
    }

    /// Writes the files that were asked for, and returns what there is to print.
    pub fn produce(&self, model: &Model, title: &str, trace: &Trace, cancel: &Cancel) -> Result<String, Error> {
        let mut text = String::new();
        if self.plot || self.svg.is_some() {
            let figure = self.figure(model, title, trace, cancel)?;
            if let Some(path) = &self.svg {
                replace_file(path, figure.svg()?.as_bytes())?;
            }
            if self.plot {
                text = figure.text();
            }
        }
        if let Some(path) = &self.csv {
            let csv = trace.table(&self.columns(model, trace)?, None)?.csv()?;
            if self.prints_csv() {
                return Ok(csv);
            }
            replace_file(path, csv.as_bytes())?;
        }
        Ok(text)
    }

    fn figure(&self, model: &Model, title: &str, trace: &Trace, cancel: &Cancel) -> Result<Figure, Error> {
        let (x_label, xs, x_var) = match labelled("--against", &self.against) {
            (label, terms) if terms.len() == 1 && terms[0].text().trim() == "time" => (label, trace.times(), None),
            (label, terms) if terms.len() == 1 => {
                let term = model.scope.term(&terms[0], Undeclared::Accept)?;
                (label, trace.values(&term)?, term.as_var().cloned())
            }
            _ => return Err(Error::new("`--against` takes one term")),
        };
        let mut axes = self.panels(model)?;
        if axes.is_empty() {
            let notable = trace.notable().into_iter().filter(|var| Some(var) != x_var.as_ref());
            axes = notable.map(|var| (var.to_string(), vec![Term::var(&var)])).collect();
        }
        let mut figure =
            Figure { title: self.title.as_deref().unwrap_or(title).to_owned(), x_label, panels: Vec::new() };
        for (y_label, terms) in &axes {
            let series = |term: &Term| {
                Ok(Series { name: term.to_string(), points: xs.iter().copied().zip(trace.values(term)?).collect() })
            };
            let series = terms.iter().map(series).collect::<Result<Vec<_>, Error>>()?;
            let violation = series[0].points.last().copied().filter(|(_, y)| trace.is_violation && y.is_finite());
            figure.panels.push(Panel { y_label: y_label.clone(), series, violation, ..Panel::default() });
        }
        let Some(text) = &self.region else { return Ok(figure) };
        let formula = model.scope.formula(&Span::new("--region", text), Undeclared::Accept)?;
        let shading = Shading { trace, formula: &formula, xs: &xs, x_var, across: figure.x_range() };
        for (panel, (_, terms)) in figure.panels.iter_mut().zip(&axes) {
            if let Some(var) = terms[0].as_var().filter(|var| formula.free().contains(var)) {
                // A panel with a region covers more, so it gets one before its range is read.
                panel.regions = vec![Region { name: formula.to_string(), strips: Vec::new() }];
                panel.regions = vec![shading.region(var, panel.y_range(), cancel)?];
            }
        }
        if figure.panels.iter().all(|panel| panel.regions.is_empty()) {
            return Err(
                Error::new(format!("no panel starts with a variable of `{formula}`")).help("add one with `--show`")
            );
        }
        Ok(figure)
    }
}

struct Shading<'a> {
    trace: &'a Trace,
    formula: &'a Formula,
    xs: &'a [f64],
    x_var: Option<Var>,
    across: Range<f64>,
}

impl Shading<'_> {
    /// Where the formula holds as `y_var` varies, with the other variables as they are where the run passes.
    fn region(&self, y_var: &Var, up: Range<f64>, cancel: &Cancel) -> Result<Region, Error> {
        let varied: Vec<_> = [y_var.clone()].into_iter().chain(self.x_var.clone()).collect();
        let holds = self.trace.region(self.formula, &varied, cancel)?;
        let column = |x: f64| {
            let distance = |index: &usize| (self.xs[*index] - x).abs();
            let nearest =
                (0..self.xs.len()).rev().min_by(|one, other| distance(one).total_cmp(&distance(other))).unwrap_or(0);
            let holds = &holds;
            move |y| holds(nearest, &[y, x])
        };
        Ok(Region::sampled(self.formula.to_string(), &Window { across: self.across.clone(), up }, column, cancel)?)
    }
}
