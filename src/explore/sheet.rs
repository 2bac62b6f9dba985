//! Worksheets: a model's definitions evaluated over the rows of a table, in floating point.
//!
//! Each line of a sheet adds a column: `name = term`, `name = term if formula`, or `name <-> formula`. A line may use the
//! model's definitions and all earlier columns. Of several lines for one name, the first whose condition holds counts.

use super::numeric::{Condition, Layout, Quantity, ROUNDING};
use super::table::{Table, significant};
use crate::cancel::Cancel;
use crate::error::{Error, Span};
use crate::parse::{Scope, Undeclared};
use crate::syntax::{Var, VarSet};

enum Content {
    Number(Quantity, Condition),
    Truth(Condition),
}

struct Line {
    span: Span,
    slot: usize,
    content: Content,
}

/// The lines of `text` that are not blank, without their `#` comments.
fn lines(text: &Span) -> Vec<Span> {
    let mut start = 0;
    let mut found = Vec::new();
    for line in text.text().split_inclusive('\n') {
        let code = line.split('#').next().unwrap_or_default().trim_end();
        if !code.is_empty() {
            found.push(text.slice(start..start + code.len()));
        }
        start += line.len();
    }
    found
}

struct Sheet<'a> {
    scope: &'a Scope,
    /// The columns, in order.
    layout: Layout,
}

impl Sheet<'_> {
    fn var(&self, name: &str) -> Var {
        self.scope.variable(name).cloned().unwrap_or_else(|| Var::new(name))
    }

    fn require(&self, needed: &VarSet, span: &Span) -> Result<(), Error> {
        let Some(missing) = needed.iter().find(|var| self.layout.find(var).is_none()) else { return Ok(()) };
        Err(span
            .error(format!("`{missing}` has no value here"))
            .help("give it a column, or a line of its own before this one")
            .suggest(missing.name(), self.layout.vars.iter().map(Var::name).filter(|name| name.len() > 2)))
    }

    fn condition(&mut self, text: &Span, cancel: &Cancel) -> Result<Condition, Error> {
        let formula = self.scope.formula(text, Undeclared::Accept)?;
        self.require(formula.free(), text)?;
        self.layout.condition(&formula, cancel).map_err(|error| error.at(text))
    }

    fn line(&mut self, span: Span, cancel: &Cancel) -> Result<Line, Error> {
        let is_name = |(name, _): &(Span, Span)| {
            let name = name.text().trim();
            name.starts_with(char::is_alphabetic)
                && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
        };
        let (name, content) = if let Some((name, formula)) = span.split_once("<->").filter(is_name) {
            (name, Content::Truth(self.condition(&formula, cancel)?))
        } else if let Some((name, rest)) = span.split_once("=").filter(is_name) {
            let (text, guard) = match rest.split_once(" if ") {
                Some((text, guard)) => (text, self.condition(&guard, cancel)?),
                None => (rest, Condition::Constant(true)),
            };
            let term = self.scope.term(&text, Undeclared::Accept)?;
            self.require(term.free(), &text)?;
            (name, Content::Number(self.layout.quantity(&term).map_err(|error| error.at(&text))?, guard))
        } else {
            return Err(span.error("expected `name = term`, `name = term if formula` or `name <-> formula`"));
        };
        Ok(Line { slot: self.layout.slot(&self.var(name.text().trim())), span, content })
    }
}

/// `table` with the columns that `sheets` add. Their numbers have `decimals` places, or else 6 significant digits.
pub fn evaluate(
    scope: &Scope,
    mut table: Table,
    sheets: &[Span],
    decimals: Option<usize>,
    cancel: &Cancel,
) -> Result<Table, Error> {
    let mut sheet = Sheet { scope, layout: Layout::default() };
    for (column, name) in table.header.iter().enumerate() {
        if sheet.layout.slot(&sheet.var(name)) != column {
            return Err(Error::new(format!("two columns are called `{name}`")));
        }
    }
    let mut code = Vec::<Line>::new();
    for span in sheets.iter().flat_map(lines) {
        let line = sheet.line(span, cancel)?;
        let is_guarded =
            |line: &Line| !matches!(line.content, Content::Truth(_) | Content::Number(_, Condition::Constant(true)));
        if line.slot < table.header.len()
            || code.iter().any(|earlier| earlier.slot == line.slot && !is_guarded(earlier))
        {
            return Err(line.span.error(format!("`{}` already has a value", sheet.layout.vars[line.slot])));
        }
        code.push(line);
    }
    table.header = sheet.layout.vars.iter().map(Var::to_string).collect();
    for (index, row) in table.rows.iter_mut().enumerate() {
        cancel.spend(code.len() as u64)?;
        row.resize(table.header.len(), String::new());
        let mut state: Vec<_> = row.iter().map(|cell| cell.parse().unwrap_or(f64::NAN)).collect();
        for line in &code {
            let fault = || {
                line.span
                    .error(format!("`{}` has no value in row {}", table.header[line.slot], index + 1))
                    .help("it uses a cell that is no number, divides by zero, or takes a root of a negative number")
            };
            match &line.content {
                _ if !row[line.slot].is_empty() => {}
                Content::Truth(condition) => {
                    let truth = condition.truth(&state, ROUNDING).ok_or_else(fault)?;
                    (state[line.slot], row[line.slot]) = (truth.into(), if truth { "yes" } else { "no" }.to_owned());
                }
                Content::Number(quantity, guard) if guard.truth(&state, ROUNDING).ok_or_else(fault)? => {
                    let value = Some(quantity.value(&state)).filter(|value| value.is_finite()).ok_or_else(fault)?;
                    state[line.slot] = value;
                    row[line.slot] =
                        decimals.map_or_else(|| significant(value, 6), |places| format!("{value:.places$}"));
                }
                Content::Number(..) => {}
            }
        }
    }
    Ok(table)
}
