//! A problem and its tactic as an entry of an archive. What is checked is that text, as `bridle prove` will read it.

use std::fmt::Write;
use std::path::Path;

use super::script::indented;
use crate::cancel::{Cancel, Stopped};
use crate::error::Span;
use crate::explore::queries::is_proved_by;
use crate::parse::Archive;
use crate::syntax::{Expr, Formula, FormulaKind, Notation, Sequent, Term, TermKind, Var};

/// The width of a formula in the file, before it is indented.
const WIDTH: usize = 110;

pub fn laid_out(expr: impl Into<Expr>) -> String {
    Notation::Ascii.layout(&expr.into(), WIDTH)
}

pub struct Theorem {
    pub name: String,
    pub comment: &'static str,
    pub problem: Formula,
    /// The problem as text, with its annotations.
    pub written: String,
    pub tactic: String,
}

impl Theorem {
    pub fn new(name: &str, comment: &'static str, problem: Formula, tactic: String) -> Self {
        Self { name: name.replace('"', "'"), comment, written: laid_out(&problem), problem, tactic }
    }

    pub fn text(&self) -> String {
        let problem = indented(&self.written);
        let Self { name, comment, tactic, .. } = self;
        let (declarations, tactic) = (declarations(&self.problem), indented(tactic));
        format!(
            "/* {comment} */\nArchiveEntry \"{name}\"\n\n{declarations}Problem\n{problem}\nEnd.\n\nTactic \"Proof\"\n{tactic}\nEnd.\n\nEnd.\n"
        )
    }

    /// Whether its text is read back as the same problem, which its tactic has the kernel prove.
    pub fn is_proved(&self, cancel: &Cancel) -> Result<bool, Stopped> {
        let archive = Archive::parse(&Span::new("the finished model", self.text()), Path::new(""));
        let model = archive.as_ref().ok().and_then(|archive| archive.entries.first()?.model.as_ref().ok());
        match model.filter(|model| model.problem.to_string() == self.problem.to_string()) {
            Some(model) => is_proved_by(&model.scope, &Sequent::goal(model.problem.clone()), &self.tactic, cancel),
            None => Ok(false),
        }
    }
}

fn declarations(problem: &Formula) -> String {
    let mut symbols = Vec::new();
    Expr::from(problem).visit(&mut |part| {
        let applied = |sort: &str, name: &str, arguments: &[Term]| {
            format!("{sort} {name}({});", vec!["Real"; arguments.len()].join(", "))
        };
        let symbol = match part {
            Expr::Term(term) => match term.kind() {
                TermKind::Apply(name, arguments) => applied("Real", name, arguments),
                TermKind::Builtin(constant, arguments) if arguments.is_empty() => {
                    format!("import kyx.math.{constant};")
                }
                _ => return,
            },
            Expr::Formula(formula) => match formula.kind() {
                FormulaKind::Predicate(name, arguments) => applied("Bool", name, arguments),
                _ => return,
            },
            Expr::Program(_) => return,
        };
        symbols.extend((!symbols.contains(&symbol)).then_some(symbol));
    });
    let names = |is_wanted: fn(&Var) -> bool| {
        let names: Vec<_> = problem.mentioned().iter().filter(|var| is_wanted(var)).map(Var::name).collect();
        (!names.is_empty()).then(|| format!("Real {};", names.join(", ")))
    };
    symbols.extend(names(Var::is_constant));
    let mut text = String::new();
    for (block, lines) in [("Definitions", symbols), ("ProgramVariables", names(Var::is_plain).into_iter().collect())] {
        if !lines.is_empty() {
            let _ = write!(text, "{block}\n{}\nEnd.\n\n", indented(&lines.join("\n")));
        }
    }
    text
}
