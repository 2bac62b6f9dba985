//! A checked counterexample, as text, as JSON, and as a trace to plot.

use std::fmt;

use dashu::rational::RBig;
use serde_json::{Map, json};

use super::instance::Instance;
use super::replay::{Action, Step, Witness};
use crate::arithmetic::{Counterexample, Value};
use crate::cancel::Cancel;
use crate::enclosure::{Interval, State};
use crate::error::Error;
use crate::explore::abbreviation::abbreviated;
use crate::explore::queries::reducer;
use crate::explore::table::{Table, significant};
use crate::explore::trace::{Trace, moving};
use crate::numeric::claim::Claim;
use crate::numeric::{Care, Estimate, Flow, Layout, Sample};
use crate::syntax::{Formula, FormulaKind, Program, ProgramKind, Term, Var};

/// The width of the column that describes the steps.
const STEP_WIDTH: usize = 44;

/// A longer table loses its middle.
const MOST_ROWS: usize = 60;

/// The states recorded along each evolution, for a plot.
const SAMPLES: u32 = 40;

#[derive(Clone)]
pub struct Refutation {
    start: Vec<(Var, Value)>,
    /// What it takes the symbols and values to be that the problem leaves open.
    meanings: Vec<String>,
    /// Empty if the problem fails in the initial state, or no single run shows it.
    steps: Vec<Step>,
    /// The assumptions with a modality or a quantifier, which hold initially though no value shows it.
    granted: Vec<Formula>,
    /// What is false in the last state.
    violated: Formula,
}

/// An exact number as a fraction, and an enclosed one as `~` and its leading digits.
fn shown(value: &Interval) -> String {
    match value.exact().map(RBig::to_string) {
        Some(exact) if exact.len() <= 24 => exact,
        _ => format!("~{}", significant(value.approximation(), 5)),
    }
}

/// How a branch of a choice begins, unless the next row of the table says so anyway.
fn beginning(branch: &Program) -> Option<String> {
    let mut first = branch;
    while let ProgramKind::Sequence(earlier, _) = first.kind() {
        first = earlier;
    }
    match first.kind() {
        ProgramKind::Test(_) => Some(first.to_string()),
        ProgramKind::Defined(_) => Some(format!("{first}{}", if first == branch { "" } else { " ..." })),
        _ => None,
    }
}

impl Refutation {
    pub(super) fn of_run(claim: &Claim, witness: &Witness, steps: Vec<Step>, instance: &Instance) -> Self {
        let terms: Vec<_> = witness.start.iter().map(|(var, value)| (var.clone(), Term::rational(value))).collect();
        let start = witness.start.iter().filter(|(var, _)| !instance.coefficients.contains(var));
        let start = start.map(|(var, value)| (var.clone(), Value::Rational(value.clone()))).collect();
        let meanings = instance.describe(&terms);
        let deep =
            claim.assumption.conjuncts().into_iter().filter(|fact| !fact.is_first_order() || fact.has_quantifier());
        let granted = deep.map(|fact| instance.tidied(&fact, &terms)).collect();
        Self { start, meanings, steps, granted, violated: instance.tidied(&claim.post, &terms) }
    }

    pub(super) fn of_state(problem: &Formula, state: &Counterexample) -> Self {
        let value = |var: &Var| state.get(var).cloned().unwrap_or(Value::Rational(RBig::ZERO));
        let start = problem.free().iter().map(|var| (var.clone(), value(var))).collect();
        Self {
            start,
            meanings: state.choices.clone(),
            steps: Vec::new(),
            granted: Vec::new(),
            violated: problem.clone(),
        }
    }

    fn initial_state(&self) -> State {
        self.start.iter().filter_map(|(var, value)| Some((var.clone(), value.as_rational()?.clone().into()))).collect()
    }

    /// The variables that the run writes: first those that evolve.
    fn columns(&self) -> Vec<Var> {
        let mut columns = moving(&self.evolutions());
        for (action, _) in &self.steps {
            let written = match action {
                Action::Assign(var, _) => vec![var.clone()],
                Action::Evolve(ode, _) => ode.evolving().iter().cloned().collect(),
                Action::Round(..) | Action::Choose(_) => vec![],
            };
            columns.extend(written.into_iter().filter(|var| !columns.contains(var)).collect::<Vec<_>>());
        }
        columns
    }

    fn evolutions(&self) -> Vec<Program> {
        let evolutions = self.steps.iter().filter_map(|(action, _)| match action {
            Action::Evolve(ode, _) => Some(ode.clone().program()),
            _ => None,
        });
        evolutions.collect()
    }

    /// One row for each step. A row shows the whole state after an evolution, and else what changed.
    fn table(&self) -> Table {
        let columns = self.columns();
        let row = |step: String, state: &State, only: Option<&[Var]>| {
            let cell = |var: &Var| state.get(var).filter(|_| only.is_none_or(|only| only.contains(var))).map(shown);
            std::iter::once(step).chain(columns.iter().map(|var| cell(var).unwrap_or_default())).collect::<Vec<_>>()
        };
        let mut rows = vec![row("start".to_owned(), &self.initial_state(), None)];
        let has_one_ode = self.evolutions().windows(2).all(|pair| pair[0] == pair[1]);
        let mut indent = "";
        for (action, state) in &self.steps {
            let described = |text: String| abbreviated(&format!("{indent}{text}"), STEP_WIDTH);
            rows.push(match action {
                Action::Round(number, _) => {
                    indent = "  ";
                    row(format!("round {number}"), state, Some(&[]))
                }
                Action::Choose(branch) => match beginning(branch) {
                    Some(text) => row(described(format!("choose {text}")), state, Some(&[])),
                    None => continue,
                },
                Action::Evolve(_, duration) if has_one_ode => {
                    row(described(format!("evolve for {duration}")), state, None)
                }
                Action::Assign(var, statement) => {
                    row(described(statement.to_string()), state, Some(std::slice::from_ref(var)))
                }
                Action::Evolve(ode, duration) => {
                    row(described(format!("evolve for {duration}: {}", ode.clone().program())), state, None)
                }
            });
        }
        if rows.len() > MOST_ROWS {
            let gap = row(format!("({} more steps)", rows.len() - MOST_ROWS + 1), &State::new(), None);
            rows.splice(MOST_ROWS / 2..=rows.len() - MOST_ROWS / 2, [gap]);
        }
        Table { header: std::iter::once("step".to_owned()).chain(columns.iter().map(Var::to_string)).collect(), rows }
    }

    pub fn json(&self) -> serde_json::Value {
        let exact = |value: &Interval| match value.exact() {
            Some(number) => json!(number.to_string()),
            None => json!([value.low.to_string(), value.high.to_string()]),
        };
        let columns = self.columns();
        let step = |(action, state): &Step| {
            let state: Map<_, _> =
                columns.iter().filter_map(|var| Some((var.to_string(), exact(state.get(var)?)))).collect();
            match action {
                Action::Round(number, _) => json!({"round": number}),
                Action::Choose(branch) => json!({"choose": branch.to_string()}),
                Action::Assign(_, statement) => json!({"assign": statement.to_string(), "state": state}),
                Action::Evolve(ode, duration) => {
                    json!({"evolve": ode.clone().program().to_string(), "duration": duration.to_string(), "state": state})
                }
            }
        };
        let initial: Map<_, _> =
            self.start.iter().map(|(var, value)| (var.to_string(), json!(value.to_string()))).collect();
        let run: Vec<_> = self.steps.iter().map(step).collect();
        json!({"initial": initial, "taking": self.meanings, "run": run, "violated": self.violated.to_string()})
    }

    /// The run in floating point, with states along its evolutions.
    pub fn trace(&self, cancel: &Cancel) -> Result<Trace, Error> {
        let Some((_, last)) = self.steps.last() else {
            return Err(Error::new("this counterexample is a single state, so there is no run to plot"));
        };
        let mut layout = Layout::of(last.keys());
        let floats =
            |state: &State| last.keys().map(|var| state.get(var).map_or(f64::NAN, Interval::approximation)).collect();
        let mut samples = vec![Sample { time: 0.0, state: floats(&self.initial_state()), is_event: true }];
        let mut before = samples[0].clone();
        for (action, state) in &self.steps {
            if let Action::Evolve(ode, duration) = action {
                let (flow, duration) = (
                    Flow::new(&ode.with_domain(Formula::constant(true)), &mut layout, &reducer(cancel))?,
                    duration.to_f64().value(),
                );
                let start: Vec<_> = before.state.iter().copied().map(Estimate::rounded).collect();
                let path = flow.follow(&start, duration, Care::Close, cancel)?.path;
                for time in (0..SAMPLES).map(|index| duration * f64::from(index) / f64::from(SAMPLES)) {
                    samples.push(Sample { time: before.time + time, state: path.at(time), is_event: false });
                }
                before.time += duration;
            }
            before.state = floats(state);
            if matches!(action, Action::Evolve(..) | Action::Round(..)) {
                samples.push(before.clone());
            }
        }
        samples.push(before);
        samples.dedup_by(|one, other| one.time == other.time && one.state == other.state);
        Ok(Trace { layout, samples, moving: moving(&self.evolutions()), is_violation: true })
    }
}

impl fmt::Display for Refutation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |values: Vec<String>| if values.is_empty() { "any".to_owned() } else { values.join(", ") };
        writeln!(
            out,
            "Initial values: {}",
            list(self.start.iter().map(|(var, value)| format!("{var}={value}")).collect())
        )?;
        if !self.meanings.is_empty() {
            writeln!(out, "Taking: {}", self.meanings.join(", "))?;
        }
        for fact in &self.granted {
            writeln!(out, "There, `{}` is true.", abbreviated(fact, 160))?;
        }
        let violated = abbreviated(&self.violated, 160);
        let Some((_, last)) = self.steps.last() else { return writeln!(out, "There, `{violated}` is false.") };
        write!(out, "\n{}\nNow `{violated}` is false", self.table().text())?;
        let values: Vec<_> =
            self.violated.free().iter().filter_map(|var| Some(format!("{var}={}", shown(last.get(var)?)))).collect();
        if let FormulaKind::Defined(call) = self.violated.kind() {
            write!(out, ": it says `{}`", abbreviated(call.body(), 160))?;
        }
        writeln!(out, "{}.", if values.is_empty() { String::new() } else { format!(", with {}", values.join(", ")) })?;
        if last.values().any(|value| value.exact().is_none()) {
            writeln!(out, "A value with ~ is known to lie in a narrow interval, and the check holds for all of it.")?;
        }
        Ok(())
    }
}
