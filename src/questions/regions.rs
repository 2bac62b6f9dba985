//! The flags that plot an envelope, and in one panel for each action where that is allowed.

use std::ops::Range;
use std::path::PathBuf;

use super::values::{assignments, labelled, variable};
use crate::cancel::Cancel;
use crate::error::{Error, Span};
use crate::explore::{Controller, abbreviated, at_rest};
use crate::parse::{Model, Undeclared};
use crate::render::plot::{Figure, Panel, Region, Window};
use crate::session::replace_file;
use crate::syntax::{Formula, Term, Var, VarSet};

/// The most characters of an action in a legend.
const LEGEND: usize = 40;

#[derive(clap::Args)]
#[command(next_help_heading = "Plot of a sketch")]
pub struct Regions {
    /// Plot the envelope and the guards in the terminal
    #[arg(long)]
    pub plot: bool,
    /// Write the plot to this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// The horizontal axis
    #[arg(long, value_name = "[LABEL:]NAME=LOW..HIGH")]
    against: Option<String>,
    /// The vertical axis
    #[arg(long, value_name = "[LABEL:]NAME=LOW..HIGH")]
    show: Option<String>,
    /// The values of the constants and of the other variables, separated by commas
    #[arg(long, value_name = "NAME=TERM")]
    set: Vec<String>,
    /// The title of the SVG plot
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
}

struct Axis {
    label: String,
    var: Var,
    range: Range<f64>,
}

/// The part of the state space that is plotted.
pub struct Plane {
    across: Axis,
    up: Axis,
    values: Vec<(Var, Term)>,
}

impl Axis {
    fn read(flag: &str, text: &str, model: &Model, known: &VarSet, values: &[(Var, Term)]) -> Result<Self, Error> {
        let (label, list) = labelled(flag, text);
        let malformed = || Span::new(flag, text).error("expected `name=low..high`, such as `v=0..30`");
        let [item] = &list[..] else { return Err(malformed()) };
        let (name, range) = item.split_once("=").ok_or_else(malformed)?;
        let (low, high) = range.split_once("..").ok_or_else(malformed)?;
        let (var, state) = (variable(known, &name)?, at_rest(values)?);
        let number = |end: &Span| {
            Ok::<_, Error>(state.values(&model.scope.term(end, Undeclared::Accept)?).map_err(|error| error.at(end))?[0])
        };
        let (low, high) = (number(&low)?, number(&high)?);
        if !(low < high && (high - low).is_finite()) {
            return Err(range.error("this range is empty or has no end"));
        }
        Ok(Self { label: if text.contains(':') { label } else { var.to_string() }, var, range: low..high })
    }
}

impl Regions {
    pub fn is_used(&self) -> bool {
        self.plot || self.svg.is_some() || self.against.is_some() || self.show.is_some() || !self.set.is_empty()
    }

    /// What is to be plotted, if anything.
    pub fn plane(&self, model: &Model, known: &VarSet) -> Result<Option<Plane>, Error> {
        if !self.is_used() {
            return Ok(None);
        }
        let (Some(against), Some(show), true) = (&self.against, &self.show, self.plot || self.svg.is_some()) else {
            return Err(Error::new("a plot needs `--plot` or `--svg`, and both axes")
                .help("for example, `--plot --against x=0..100 --show v=0..30 --set 'B=5, T=1'`"));
        };
        let mut values = assignments(&self.set, model, known)?;
        let across = Axis::read("--against", against, model, known, &values)?;
        let up = Axis::read("--show", show, model, known, &values)?;
        if across.var == up.var {
            return Err(Span::new("--show", show).error(format!("`{}` is on both axes", up.var)));
        }
        for axis in [&across, &up] {
            if values.iter().any(|(var, _)| *var == axis.var) {
                return Err(Error::new(format!("`{}` is on an axis, so `--set` cannot fix it", axis.var)));
            }
            values.push((axis.var.clone(), Term::integer(0)));
        }
        Ok(Some(Plane { across, up, values }))
    }

    /// Writes the file that was asked for, and returns what there is to print.
    pub fn produce(
        &self,
        plane: &Plane,
        title: &str,
        controller: &Controller,
        cancel: &Cancel,
    ) -> Result<String, Error> {
        let figure = plane.figure(self.title.as_deref().unwrap_or(title), controller, cancel)?;
        if let Some(path) = &self.svg {
            replace_file(path, figure.svg()?.as_bytes())?;
        }
        Ok(if self.plot { figure.text() } else { String::new() })
    }
}

impl Plane {
    fn figure(&self, title: &str, controller: &Controller, cancel: &Cancel) -> Result<Figure, Error> {
        let given: VarSet = self.values.iter().map(|(var, _)| var.clone()).collect();
        let conditions: Vec<_> =
            controller.guards.iter().map(|guard| guard.tests.clone().and(guard.condition.clone())).collect();
        let missing =
            VarSet::union_of(conditions.iter().chain([&controller.envelope]).map(Formula::free)).without(&given);
        if !missing.is_empty() {
            let names: Vec<_> = missing.iter().map(Var::to_string).collect();
            return Err(Error::new(format!("the plot needs a value for `{}`", names.join("`, `")))
                .help(format!("add `--set '{}=NUMBER'`", names.join("=NUMBER, "))));
        }
        // The formulas say nothing where the assumptions fail.
        let assumed = controller.lasting.conjuncts().into_iter().filter(|fact| fact.free().without(&given).is_empty());
        let envelope = Formula::all(assumed).and(controller.envelope.clone());
        let (state, varied) = (at_rest(&self.values)?, [self.across.var.clone(), self.up.var.clone()]);
        let window = Window { across: self.across.range.clone(), up: self.up.range.clone() };
        let region = |name: String, formula: &Formula| {
            let holds = &state.region(formula, &varied, cancel)?;
            Ok::<_, Error>(Region::sampled(name, &window, |x| move |y| holds(0, &[x, y]), cancel)?)
        };
        let (whole, mut panels) = (region("envelope".to_owned(), &envelope)?, Vec::new());
        if whole.strips.is_empty() {
            return Err(Error::new("no state of the plot lies in the envelope")
                .help(format!("check the axes, and that the values meet `{}`", controller.lasting)));
        }
        for (guard, condition) in controller.guards.iter().zip(conditions) {
            let name = format!("{} is allowed", abbreviated(&guard.action, LEGEND));
            let regions = vec![whole.clone(), region(name, &envelope.clone().and(condition))?];
            panels.push(Panel {
                y_label: self.up.label.clone(),
                regions,
                window: Some(window.clone()),
                ..Panel::default()
            });
        }
        Ok(Figure { title: title.to_owned(), x_label: self.across.label.clone(), panels })
    }
}
