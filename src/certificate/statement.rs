//! The theorem of a certificate, for people to read and to compare with a model.
//!
//! The kernel does not mind what things are called. A reader does: with a variable named `x>0|y`, a theorem would print
//! as another formula.

use std::collections::BTreeSet;
use std::fmt;

use super::plain::Plain;
use super::read::Fault;
use crate::parse::{confusion, is_name};
use crate::syntax::{Builtin, Expr, Fold, Formula, FormulaKind, ProgramKind, Term, TermKind, Var};

/// Words that would be read as part of the language.
const KEYWORDS: [&str; 2] = ["true", "false"];

pub struct Statement {
    theorem: Formula,
    /// The same, with `c()` for a constant that shares its name with a variable.
    shown: Formula,
}

impl Statement {
    /// Refuses a formula whose text could be read as another.
    pub fn of(theorem: Formula) -> Result<Self, Fault> {
        let mut names: BTreeSet<_> = theorem.mentioned().iter().map(|var| var.name().to_owned()).collect();
        Expr::from(&theorem).visit(&mut |part| names.extend(symbol(part)));
        let functions = functions(&theorem);
        for (index, function) in functions.iter().enumerate() {
            let has_twin = |other: &Builtin| other.to_string() == function.to_string();
            // Only `e` and `pi` could be taken for variables, and they are printed with `()`.
            let is_called = |part: &Expr| symbol(part).is_some_and(|name| name == function.to_string());
            let is_shared = Expr::from(&theorem).contains(&mut |part| is_called(part))
                || (function.arity() == 0 && theorem.mentioned().contains(&Var::constant(&function.to_string())));
            if is_shared || functions[..index].iter().any(has_twin) {
                return Err(Fault::new(format!(
                    "in the theorem, `{}` could mean two things",
                    function.to_string().escape_default()
                )));
            }
            if let Builtin::Implicit(_, problem) = function {
                names.extend(problem.ode.rates.iter().map(|rate| rate.var.name().to_owned()));
            }
        }
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        if let Some(name) = names.iter().find(|name| !is_name(name) || KEYWORDS.contains(name) || has_false_sign(name))
        {
            let start: String = name.chars().take(40).collect();
            return Err(Fault::new(format!("`{}` in the theorem is no name", start.escape_default())));
        }
        if let Some(twins) = confusion(&names) {
            return Err(Fault::new(format!("in the theorem, {twins}")));
        }
        let is_shadowed = |var: &Var| var.is_constant() && theorem.mentioned().contains_pair(var);
        let as_call = &mut |term: &Term| {
            term.as_var()
                .filter(|var| is_shadowed(var))
                .map(|var| Term::new(TermKind::Apply(var.name().into(), vec![])))
        };
        let shown =
            if theorem.mentioned().iter().any(is_shadowed) { theorem.replace_terms(as_call) } else { theorem.clone() };
        Ok(Self { theorem, shown })
    }

    /// No program changes them, and their differentials are 0.
    pub fn constants(&self) -> Vec<String> {
        let mut constants = BTreeSet::new();
        Expr::from(&self.shown).visit(&mut |part| match part {
            Expr::Term(term) if is_constant_symbol(term) => _ = constants.insert(term.to_string()),
            _ => {}
        });
        constants.into_iter().collect()
    }

    /// Those of its implicit functions.
    pub fn definitions(&self) -> Vec<String> {
        let definition =
            |function| if let Builtin::Implicit(_, problem) = function { Some(problem.to_string()) } else { None };
        let mut definitions: Vec<_> = functions(&self.theorem).into_iter().filter_map(definition).collect();
        definitions.sort();
        definitions.dedup();
        definitions
    }

    /// Whether the theorem is `problem` with its definitions written out.
    pub fn is(&self, problem: &Formula) -> bool {
        self.theorem == Plain::default().formula(problem)
    }
}

impl fmt::Display for Statement {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.shown.fmt(out)
    }
}

/// The functions that are not algebraic, with those that the implicit ones define or use.
fn functions(theorem: &Formula) -> Vec<Builtin> {
    let (mut found, mut pending) = (Vec::new(), vec![Expr::from(theorem)]);
    while let Some(expr) = pending.pop() {
        for term in expr.terms(Term::is_transcendental) {
            let TermKind::Builtin(function, _) = term.kind() else { continue };
            if found.contains(function) {
                continue;
            }
            found.push(function.clone());
            if let Builtin::Implicit(_, problem) = function {
                pending.push(Expr::Program(problem.before(problem.ode.clone())));
                let siblings = problem.ode.rates.iter().rev().skip(1);
                pending.extend(siblings.map(|rate| {
                    Expr::Term(Builtin::Implicit(rate.var.clone(), problem.clone()).of([Term::integer(0)]))
                }));
            }
        }
    }
    found
}

fn is_constant_symbol(term: &Term) -> bool {
    match term.kind() {
        TermKind::Var(var) => var.is_constant(),
        TermKind::Apply(_, arguments) => arguments.is_empty(),
        _ => false,
    }
}

/// Whether a letter in it looks like a prime, a `!` or another sign.
fn has_false_sign(name: &str) -> bool {
    unicode_security::skeleton(name).any(|letter| letter.is_ascii_punctuation() && letter != '_')
}

/// The name of an unknown function, predicate or program. The last may have escapes.
fn symbol(part: &Expr) -> Option<String> {
    match part {
        Expr::Term(term) => {
            if let TermKind::Apply(name, _) = term.kind() {
                Some(name.to_string())
            } else {
                None
            }
        }
        Expr::Formula(formula) => {
            if let FormulaKind::Predicate(name, _) = formula.kind() {
                Some(name.to_string())
            } else {
                None
            }
        }
        Expr::Program(program) => {
            if let ProgramKind::Abstract(name) = program.kind() {
                Some(name.replace('%', "_"))
            } else {
                None
            }
        }
    }
}
