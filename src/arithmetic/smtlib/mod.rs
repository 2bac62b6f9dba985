//! SMT-LIB 2: running scripts over the reals, and writing goals for other solvers.
//!
//! Each `check-sat` interprets the assertions in force afresh, so `push` and `pop` only shorten lists.

mod export;
mod terms;

use std::time::Duration;

use dashu::rational::RBig;
use rustc_hash::FxHashSet;

pub use self::export::to_smtlib;
use self::terms::{BUILT_IN, Declaration, Interpreter, Meaning, Problem, Sort, bindings};
use super::builder::Builder;
use super::condition::Condition;
use super::counterexample::Value;
use super::failure::Failure;
use super::model::{complete, holds, restore};
use super::query::{Reader, find_model};
use super::signs::Signs;
use super::solve::Solver;
use super::work::Work;
use crate::algebra::{Point, Polynomial};
use crate::cancel::{Cancel, Stopped};
use crate::error::{Error, Span};
use crate::parse::smtlib::{Sexp, SexpKind, read};

const LOGICS: [&str; 10] =
    ["QF_NRA", "NRA", "QF_LRA", "LRA", "QF_RDL", "QF_UFNRA", "UFNRA", "QF_UFLRA", "UFLRA", "ALL"];

/// The work spent on finding mistakes in assertions that no `check-sat` follows.
const PROOFREADING: u64 = 1_000_000;

/// Runs a script, giving each response to `respond` as it is known. `timeout` is for each `check-sat`.
/// Returns whether every `check-sat` was decided.
pub fn run_script(
    text: &Span,
    timeout: Option<Duration>,
    cancel: &Cancel,
    respond: &mut dyn FnMut(&str),
) -> Result<bool, Error> {
    let commands = read(text)?;
    let mut script = Script { timeout, cancel: cancel.clone(), all_decided: true, ..Script::default() };
    for command in &commands {
        let Some((head, arguments)) = command.list()?.split_first() else {
            return Err(command.error("a command is needed here"));
        };
        if head.symbol()? == "exit" {
            break;
        }
        cancel.check().map_err(|stopped| command.error(stopped.to_string()))?;
        match script.command(head, arguments) {
            Ok(Some(response)) => respond(&response),
            Ok(None) if script.print_success => respond("success"),
            Ok(None) => {}
            Err(Problem::Input(error)) => return Err(error),
            Err(Problem::Failed(failure)) => return Err(command.error(failure.to_string())),
        }
    }
    script.proofread()?;
    Ok(script.all_decided)
}

#[derive(Default)]
struct Script<'a> {
    timeout: Option<Duration>,
    cancel: Cancel,
    declarations: Vec<Declaration<'a>>,
    names: FxHashSet<&'a str>,
    /// Each with the number of declarations before it.
    assertions: Vec<(&'a Sexp<'a>, usize)>,
    /// Whether there is an assertion that was never interpreted.
    unread: bool,
    /// For each `push`, its count and the numbers of declarations and assertions then.
    levels: Vec<(u64, usize, usize)>,
    model: Option<(Interpreter<'a>, Point)>,
    reason_unknown: String,
    print_success: bool,
    all_decided: bool,
}

impl<'a> Script<'a> {
    fn work(&self) -> Work {
        Work::new(&self.timeout.map_or_else(|| self.cancel.clone(), |timeout| self.cancel.with_timeout(timeout)))
    }

    fn command(&mut self, head: &'a Sexp<'a>, arguments: &'a [Sexp<'a>]) -> Result<Option<String>, Problem> {
        match (head.symbol()?, arguments) {
            ("set-logic", [logic]) if LOGICS.contains(&logic.symbol()?) => {}
            ("set-logic", [logic]) => {
                let error = logic.error(format!("the logic `{}` is not supported", logic.text()));
                return Err(error.help(format!("the logics are {}", LOGICS.join(", "))).into());
            }
            ("set-option", [option, value]) if option.text() == ":print-success" => {
                self.print_success = value.text() == "true"
            }
            ("set-info" | "set-option", [Sexp { kind: SexpKind::Keyword, .. }, ..]) => {}
            ("declare-const", [name, sort]) => self.declare(name, Vec::new(), sort, None)?,
            ("define-const", [name, sort, body]) => self.declare(name, Vec::new(), sort, Some(body))?,
            ("declare-fun", [name, parameters, sort]) => {
                let parameters = parameters.list()?.iter().map(|sort| Ok(("", Sort::of(sort)?)));
                self.declare(name, parameters.collect::<Result<_, Error>>()?, sort, None)?;
            }
            ("define-fun", [name, parameters, sort, body]) => {
                let parameters = bindings(parameters)?.into_iter().map(|(name, sort)| Ok((name, Sort::of(sort)?)));
                self.declare(name, parameters.collect::<Result<_, Error>>()?, sort, Some(body))?;
            }
            ("assert", [formula]) => {
                self.assertions.push((formula, self.declarations.len()));
                (self.model, self.unread) = (None, true);
            }
            ("push", [] | [_]) => self.levels.push((count(arguments)?, self.declarations.len(), self.assertions.len())),
            ("pop", [] | [_]) => self.pop(head, count(arguments)?)?,
            ("reset" | "reset-assertions", []) => {
                self.levels.clear();
                self.truncate(0, 0)?;
            }
            ("check-sat", []) => return self.check(&[]).map(Some),
            ("check-sat-assuming", [assumptions]) => return self.check(assumptions.list()?).map(Some),
            ("get-model", []) => return self.model(head).map(Some),
            ("get-value", [terms]) => return self.values(terms).map(Some),
            ("echo", [text]) => return Ok(Some(text.text().into())),
            ("get-info", [flag]) => {
                return Ok(Some(match flag.text() {
                    ":name" => "(:name \"bridle\")".into(),
                    ":version" => format!("(:version \"{}\")", env!("CARGO_PKG_VERSION")),
                    ":reason-unknown" => format!("(:reason-unknown \"{}\")", self.reason_unknown),
                    _ => "unsupported".into(),
                }));
            }
            (name, _) => {
                let message = format!("the command `{name}` is not supported, or not with these arguments");
                return Err(head.error(message).into());
            }
        }
        Ok(None)
    }

    fn declare(
        &mut self,
        place: &'a Sexp<'a>,
        parameters: Vec<(&'a str, Sort)>,
        sort: &Sexp,
        body: Option<&'a Sexp<'a>>,
    ) -> Result<(), Error> {
        let name = place.symbol()?;
        if BUILT_IN.contains(&name) {
            return Err(place.error(format!("`{name}` is built in, and cannot be declared")));
        }
        if !self.names.insert(name) {
            return Err(place.error(format!("`{name}` is already declared")));
        }
        self.declarations.push(Declaration { name, parameters, sort: Sort::of(sort)?, body });
        self.model = None;
        Ok(())
    }

    fn pop(&mut self, place: &Sexp, mut count: u64) -> Result<(), Error> {
        while count > 0 {
            let (pushed, declarations, assertions) =
                self.levels.pop().ok_or_else(|| place.error("this pops more than was pushed"))?;
            if pushed > count {
                self.levels.push((pushed - count, declarations, assertions));
            }
            count = count.saturating_sub(pushed);
            self.truncate(declarations, assertions)?;
        }
        Ok(())
    }

    fn truncate(&mut self, declarations: usize, assertions: usize) -> Result<(), Error> {
        self.proofread()?;
        for declaration in self.declarations.drain(declarations..) {
            self.names.remove(declaration.name);
        }
        self.assertions.truncate(assertions);
        self.model = None;
        Ok(())
    }

    fn proofread(&mut self) -> Result<(), Error> {
        if std::mem::take(&mut self.unread) {
            let builder = Builder::new(&Work::new(&self.cancel.with_budget(PROOFREADING)));
            if let Err(Problem::Input(error)) = self.assertions(&mut Interpreter::new(builder, &self.declarations), &[])
            {
                return Err(error);
            }
        }
        Ok(())
    }

    fn assertions(&self, interpreter: &mut Interpreter<'a>, assumptions: &'a [Sexp<'a>]) -> Result<Condition, Problem> {
        let all = self.assertions.iter().copied().chain(assumptions.iter().map(|sexp| (sexp, self.declarations.len())));
        let parts = all.map(|(sexp, visible)| Ok(interpreter.assertion(sexp, visible)?.holds));
        Ok(Condition::all(parts.collect::<Result<Vec<_>, Problem>>()?))
    }

    fn check(&mut self, assumptions: &'a [Sexp<'a>]) -> Result<String, Problem> {
        (self.model, self.unread) = (None, false);
        self.reason_unknown = match self.search(assumptions) {
            Ok(model) => {
                self.model = model;
                return Ok(if self.model.is_some() { "sat" } else { "unsat" }.into());
            }
            Err(Problem::Failed(failure)) => failure.to_string(),
            Err(problem) => return Err(problem),
        };
        self.all_decided = false;
        Ok("unknown".into())
    }

    fn search(&self, assumptions: &'a [Sexp<'a>]) -> Result<Option<(Interpreter<'a>, Point)>, Problem> {
        let work = self.work();
        let new_reader = || Interpreter::new(Builder::new(&work), &self.declarations);
        let model = find_model(new_reader, |reader| self.assertions(reader, assumptions), &Solver::default(), &work)?;
        Ok(model.map(|model| (model.reader, model.point)))
    }

    fn current_model(&mut self, place: &Sexp) -> Result<&mut (Interpreter<'a>, Point), Error> {
        let cancel = self.work().cancel;
        let model = self
            .model
            .as_mut()
            .ok_or_else(|| place.error("there is no model: that needs a `check-sat` that said `sat`"))?;
        model.0.builder.work.cancel = cancel;
        Ok(model)
    }

    fn model(&mut self, place: &Sexp) -> Result<String, Problem> {
        let declarations = self.declarations.clone();
        let (interpreter, point) = self.current_model(place)?;
        let mut text = String::from("(\n");
        for Declaration { name, sort, .. } in declarations.iter().filter(|entry| entry.body.is_none()) {
            if let Some(meaning) = interpreter.constant(name) {
                let value = value(meaning, &interpreter.builder, point)?;
                text += &format!("  (define-fun {} () {sort:?} {value})\n", export::symbol(name));
            }
        }
        Ok(text + ")")
    }

    fn values(&mut self, terms: &'a Sexp<'a>) -> Result<String, Problem> {
        let (interpreter, point) = self.current_model(terms)?;
        let mut pairs = Vec::new();
        for term in terms.list()? {
            let meaning = interpreter.term(term)?;
            if interpreter.builder.open_under_quantifier && !interpreter.builder.concrete {
                return Err(Interpreter::depends_on_open_values().into());
            }
            pairs.push(format!("({} {})", term.text(), value(&meaning, &interpreter.builder, point)?));
        }
        Ok(format!("({})", pairs.join("\n ")))
    }
}

fn count(arguments: &[Sexp]) -> Result<u64, Error> {
    arguments.first().map_or(Ok(1), |sexp| sexp.text().parse().map_err(|_| sexp.error("a count is needed here")))
}

/// The value in the model, which is extended to whatever the term defined.
fn value(meaning: &Meaning, builder: &Builder, point: &mut Point) -> Result<String, Failure> {
    let work = &builder.work;
    builder.definitions().try_for_each(|(variable, definition)| -> Result<(), Stopped> {
        if point.value(variable).is_none() { restore(point, variable, definition, work) } else { Ok(()) }
    })?;
    let polynomial = match meaning {
        Meaning::Bool(truth) => {
            complete(point, truth.holds.free_variables());
            return Ok(holds(&truth.holds, point, work)?.to_string());
        }
        Meaning::Real(polynomial) => polynomial,
    };
    let variable = polynomial.as_variable().unwrap_or_else(|| work.fresh());
    restore(point, variable, &Condition::sign(&Polynomial::variable(variable) - polynomial, Signs::ZERO), work)?;
    match Value::of(point, variable, work)? {
        Some(Value::Rational(number)) => Ok(export::number(&number)),
        Some(Value::Algebraic { coefficients, index, .. }) => {
            let terms =
                coefficients.into_iter().enumerate().rev().filter(|term| !term.1.is_zero()).map(|(degree, c)| {
                    let coefficient = export::number(&RBig::from(c));
                    if degree == 0 { coefficient } else { format!("(* {coefficient} (^ x {degree}))") }
                });
            Ok(format!("(root-obj (+ {}) {})", terms.collect::<Vec<_>>().join(" "), index + 1))
        }
        None => Err(Failure::Unsupported("a value of the model cannot be written down".into())),
    }
}
