//! The record of a run: the decisions that determine it, and the states that it passes.

use super::queries::reducer;
use super::table::{Table, significant};
use crate::cancel::Cancel;
use crate::error::Error;
use crate::numeric::{Estimate, Layout, ROUNDING, Reading, Sample};
use crate::syntax::{Expr, Formula, Program, ProgramKind, Term, Var};

/// States over time, in floating point. There is at least one.
pub struct Trace {
    pub(super) layout: Layout,
    pub(super) samples: Vec<Sample>,
    /// The variables that evolve, clocks aside.
    pub(super) moving: Vec<Var>,
    /// Whether the last state violates the postcondition.
    pub is_violation: bool,
}

/// The variables of `steps` that follow a differential equation and are no clocks, in order of appearance.
pub fn moving(steps: &[Program]) -> Vec<Var> {
    let mut vars = Vec::new();
    for step in steps {
        Expr::from(step).visit(&mut |expr| {
            if let Expr::Program(program) = expr
                && let ProgramKind::Ode(ode) = program.kind()
            {
                for rate in ode.rates.iter().filter(|rate| rate.term != Term::integer(1)) {
                    if !vars.contains(&rate.var) {
                        vars.push(rate.var.clone());
                    }
                }
            }
        });
    }
    vars
}

impl Trace {
    pub fn times(&self) -> Vec<f64> {
        self.samples.iter().map(|sample| sample.time).collect()
    }

    /// Leaves out most of the states at the end between which no time passes. They would crowd the others out of a table.
    pub(super) fn shorten_standstill(&mut self) {
        let last = self.samples.len() - 1;
        let end = self.samples[last].time * (1.0 - ROUNDING);
        let first = self.samples.partition_point(|sample| sample.time < end);
        if first > 0 && first < last {
            self.samples.drain(first + 1..last);
        }
    }

    fn changes(&self, var: &Var) -> bool {
        self.layout.find(var).is_some_and(|slot| {
            self.samples.windows(2).any(|pair| pair[0].state[slot].to_bits() != pair[1].state[slot].to_bits())
        })
    }

    /// The variables that change: first those that evolve.
    pub fn changing(&self) -> Vec<Var> {
        let mut others: Vec<_> =
            self.layout.vars.iter().filter(|var| !self.moving.contains(var) && self.changes(var)).collect();
        others.sort();
        self.moving.iter().chain(others).cloned().collect()
    }

    /// The variables most worth a plot.
    pub fn notable(&self) -> Vec<Var> {
        let candidates = [self.moving.clone(), self.changing(), self.layout.vars.clone()];
        candidates.into_iter().find(|vars| !vars.is_empty()).unwrap_or_default().into_iter().take(4).collect()
    }

    fn require_values(&self, layout: &Layout) -> Result<(), Error> {
        match layout.vars.get(self.layout.vars.len()) {
            Some(var) => Err(Error::new(format!("`{var}` has no value in this run"))),
            None => Ok(()),
        }
    }

    /// The value of `term` in each state.
    pub fn values(&self, term: &Term) -> Result<Vec<f64>, Error> {
        let mut layout = self.layout.clone();
        let quantity = layout.quantity(term)?;
        self.require_values(&layout)?;
        Ok(self.samples.iter().map(|sample| quantity.value(&sample.state)).collect())
    }

    /// Tells whether `formula` holds in the state with a given index, once the `varied` variables get other values.
    pub fn region(
        &self,
        formula: &Formula,
        varied: &[Var],
        cancel: &Cancel,
    ) -> Result<impl Fn(usize, &[f64]) -> bool + use<'_>, Error> {
        let mut layout = self.layout.clone();
        let condition = layout.condition(formula, &reducer(cancel))?;
        let slots: Vec<_> = varied.iter().map(|var| layout.slot(var)).collect();
        self.require_values(&layout)?;
        Ok(move |index: usize, values: &[f64]| {
            let mut state = self.samples[index].state.clone();
            slots.iter().zip(values).for_each(|(slot, value)| state[*slot] = *value);
            let estimate = |value: &f64| Estimate { error: ROUNDING * value.abs(), ..Estimate::exact(*value) };
            condition.holds(&state.iter().map(estimate).collect::<Vec<_>>(), Reading::Likely) == Some(true)
        })
    }

    /// The time and the given terms: in every state, or in about `most` of them, evenly spread.
    pub fn table(&self, terms: &[Term], most: Option<usize>) -> Result<Table, Error> {
        let mut columns = vec![self.times()];
        for term in terms {
            columns.push(self.values(term)?);
        }
        let mut indices: Vec<_> = (0..self.samples.len()).collect();
        if let Some(most) = most {
            let events: Vec<_> = indices.iter().copied().filter(|index| self.samples[*index].is_event).collect();
            let (pool, most) = if events.len() > 3 { (events, most) } else { (indices, most / 2 + 1) };
            let count = pool.len().min(most);
            indices = (0..count).map(|row| pool[row * (pool.len() - 1) / (count - 1).max(1)]).collect();
        }
        let digits = if most.is_some() { 5 } else { 10 };
        let row = |index: usize| columns.iter().map(|column| significant(column[index], digits)).collect();
        let header = std::iter::once("time".to_owned()).chain(terms.iter().map(Term::to_string)).collect();
        Ok(Table { header, rows: indices.into_iter().map(row).collect() })
    }
}
