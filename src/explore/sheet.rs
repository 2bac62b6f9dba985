//! Worksheets: a model's definitions evaluated over the rows of a table, in floating point.
//!
//! Each line of a sheet adds a column: `name = term`, `name = term if formula`, or `name <-> formula`. A line may use the
//! model's definitions and all earlier columns. Of several lines for one name, the first whose condition holds counts.

use super::queries::reducer;
use super::spreadsheet::CsvFile;
use super::table::{Table, significant};
use crate::cancel::Cancel;
use crate::error::{Error, Span};
use crate::numeric::{Condition, Layout, Quantity, ROUNDING};
use crate::parse::{Scope, Undeclared, import_advice};
use crate::syntax::{Var, VarSet};

enum Content {
    Number(Quantity, Condition),
    Truth(Condition),
}

struct Line {
    span: Span,
    slot: usize,
    content: Content,
    /// The slots that it reads.
    uses: Vec<usize>,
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

pub struct Sheet<'a> {
    scope: &'a Scope,
    layout: Layout,
    /// The slots that are read before any line gives them a value, each with its first use.
    inputs: Vec<(usize, Span)>,
    /// The slots that lines give a value, in order.
    outputs: Vec<usize>,
    lines: Vec<Line>,
}

impl Line {
    fn always_applies(&self) -> bool {
        matches!(self.content, Content::Truth(_) | Content::Number(_, Condition::Constant(true)))
    }
}

impl<'a> Sheet<'a> {
    /// The lines of all `texts`, one after the other.
    pub fn parse(scope: &'a Scope, texts: &[Span], cancel: &Cancel) -> Result<Self, Error> {
        let mut sheet = Self { scope, layout: Layout::default(), inputs: vec![], outputs: vec![], lines: vec![] };
        for span in texts.iter().flat_map(lines) {
            let line = sheet.line(span, cancel)?;
            if !sheet.outputs.contains(&line.slot) {
                sheet.outputs.push(line.slot);
            }
            sheet.lines.push(line);
        }
        Ok(sheet)
    }

    /// Whether a column of this name would give a value to the lines or to the model.
    pub fn knows(&self, name: &str) -> bool {
        self.scope.variable(name).is_some() || self.inputs.iter().any(|(slot, _)| self.name(*slot) == name)
    }

    fn name(&self, slot: usize) -> String {
        self.layout.vars[slot].to_string()
    }

    fn slots(&mut self, needed: &VarSet, span: &Span) -> Vec<usize> {
        let slot = |var| {
            self.layout.find(var).unwrap_or_else(|| {
                let slot = self.layout.slot(var);
                self.inputs.push((slot, span.clone()));
                slot
            })
        };
        needed.iter().map(slot).collect()
    }

    fn condition(&mut self, text: &Span, uses: &mut Vec<usize>, cancel: &Cancel) -> Result<Condition, Error> {
        let formula = self.scope.formula(text, Undeclared::Accept)?;
        uses.extend(self.slots(formula.free(), text));
        self.layout.condition(&formula, &reducer(cancel)).map_err(|error| error.at(text))
    }

    fn line(&mut self, span: Span, cancel: &Cancel) -> Result<Line, Error> {
        let is_name = |(name, _): &(Span, Span)| {
            let name = name.text().trim();
            name.starts_with(char::is_alphabetic)
                && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
        };
        let mut uses = Vec::new();
        let (name, content) = if let Some((name, formula)) = span.split_once("<->").filter(is_name) {
            (name, Content::Truth(self.condition(&formula, &mut uses, cancel)?))
        } else if let Some((name, rest)) = span.split_once("=").filter(is_name) {
            let (text, guard) = match rest.split_once(" if ") {
                Some((text, guard)) => (text, self.condition(&guard, &mut uses, cancel)?),
                None => (rest, Condition::Constant(true)),
            };
            let term = self.scope.term(&text, Undeclared::Accept)?;
            uses.extend(self.slots(term.free(), &text));
            (name, Content::Number(self.layout.quantity(&term).map_err(|error| error.at(&text))?, guard))
        } else {
            return Err(span.error("expected `name = term`, `name = term if formula` or `name <-> formula`"));
        };
        let name = name.text().trim();
        let var = self.scope.variable(name).cloned().unwrap_or_else(|| Var::new(name));
        Ok(Line { slot: self.layout.slot(&var), span, content, uses })
    }

    /// The column of `file` for each input.
    fn bind(&self, file: Option<&CsvFile>) -> Result<Vec<usize>, Error> {
        let header = file.map_or(&[][..], CsvFile::names);
        let column = |(slot, span): &(usize, Span)| {
            let name = self.name(*slot);
            if let Some(file) = file.filter(|_| header.contains(&name)) {
                return file.column(&name);
            }
            let listed = file.map(|file| format!("; {}", file.listing())).unwrap_or_default();
            let earlier = self.layout.vars[..*slot].iter().map(Var::name);
            let names = header.iter().map(String::as_str).chain(earlier);
            Err(span
                .error(format!("`{name}` has no value here"))
                .help(format!("give it a column, or a line of its own before this one{listed}{}", import_advice(&name)))
                .suggest(&name, names.filter(|known| known.len() > 2 || known.eq_ignore_ascii_case(&name))))
        };
        let columns = self.inputs.iter().map(column).collect::<Result<_, _>>()?;
        for (index, line) in self.lines.iter().enumerate() {
            let settles_it = |earlier: &Line| earlier.slot == line.slot && earlier.always_applies();
            if header.contains(&self.name(line.slot)) || self.lines[..index].iter().any(settles_it) {
                return Err(line.span.error(format!("`{}` already has a value", self.name(line.slot))));
            }
        }
        Ok(columns)
    }

    /// The rows of `file`, or else one row, with the columns that the lines add. Their numbers have `decimals` places,
    /// or else 6 significant digits.
    pub fn evaluate(&self, file: Option<&CsvFile>, decimals: Option<usize>, cancel: &Cancel) -> Result<Table, Error> {
        let columns = self.bind(file)?;
        let inputs = || self.inputs.iter().map(|(slot, _)| *slot).zip(columns.iter().copied());
        let mut table = match file {
            Some(file) => file.table(&columns, cancel)?,
            None => Table { header: vec![], rows: vec![vec![]] },
        };
        table.header.extend(self.outputs.iter().map(|slot| self.name(*slot)));
        for (row, cells) in table.rows.iter_mut().enumerate() {
            cancel.spend(self.lines.len() as u64)?;
            let mut state = vec![f64::NAN; self.layout.vars.len()];
            if let Some(file) = file {
                inputs().for_each(|(slot, column)| state[slot] = file.value(row, column));
            }
            let mut texts = self.run(&mut state, decimals).map_err(|line| {
                let mut used = inputs().filter(|(slot, _)| line.uses.contains(slot));
                let bad_cell = used.find_map(|(_, column)| file?.fault(row, column));
                let place = file.map_or_else(|| "row 1".to_owned(), |file| file.place(row));
                bad_cell.unwrap_or_else(|| self.undefined(line, &state, &place)).at(&line.span)
            })?;
            cells.extend(self.outputs.iter().map(|slot| std::mem::take(&mut texts[*slot])));
        }
        Ok(table)
    }

    /// The text for each slot in one row, or the first line that has no value.
    fn run(&self, state: &mut [f64], decimals: Option<usize>) -> Result<Vec<String>, &Line> {
        let mut texts = vec![String::new(); state.len()];
        for line in &self.lines {
            match &line.content {
                _ if !texts[line.slot].is_empty() => {}
                Content::Truth(condition) => {
                    let truth = condition.truth(state, ROUNDING).ok_or(line)?;
                    (state[line.slot], texts[line.slot]) = (truth.into(), if truth { "yes" } else { "no" }.to_owned());
                }
                Content::Number(quantity, guard) if guard.truth(state, ROUNDING).ok_or(line)? => {
                    let value = Some(quantity.value(state)).filter(|value| value.is_finite()).ok_or(line)?;
                    state[line.slot] = value;
                    texts[line.slot] =
                        decimals.map_or_else(|| significant(value, 6), |places| format!("{value:.places$}"));
                }
                Content::Number(..) => {}
            }
        }
        Ok(texts)
    }

    fn undefined(&self, line: &Line, state: &[f64], place: &str) -> Error {
        let help = match line.uses.iter().find(|slot| state[**slot].is_nan()) {
            Some(slot) => format!("no line for `{}` applies there", self.name(*slot)),
            None => "it divides by zero, takes a root or a function where that is undefined, or is infinite".to_owned(),
        };
        Error::new(format!("`{}` has no value in {place}", self.name(line.slot))).help(help)
    }
}
