//! The theorem of a certificate, for people to read and to compare with a model.
//!
//! The kernel does not mind what things are called. A reader does: with a variable named `x>0|y`, a theorem would print
//! as another formula.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use super::plain::Plain;
use super::read::Fault;
use crate::parse::{confusion, is_name};
use crate::syntax::{
    Builtin, Expr, Fold, Formula, FormulaKind, Modality, Ode, Problem, ProgramKind, Rate, Term, TermKind, Var,
};

/// Words that would be read as part of the language.
const KEYWORDS: [&str; 2] = ["true", "false"];

pub struct Statement {
    theorem: Formula,
    /// It together with the equations of its implicit functions, whose names a reader must tell apart too.
    whole: Formula,
}

impl Statement {
    /// Refuses a formula whose text could be read as another.
    pub fn of(theorem: Formula) -> Result<Self, Fault> {
        let (functions, whole) = (functions(&theorem), with_equations(&theorem));
        let mut called = BTreeSet::new();
        Expr::from(&whole).visit(&mut |part| called.extend(symbol(part)));
        let names: BTreeSet<_> =
            whole.mentioned().iter().map(|var| var.name().to_owned()).chain(called.clone()).collect();
        for function in functions {
            let name = function.to_string();
            // Only `e` and `pi` could be taken for variables, and they are printed with `()`.
            let is_shared = Builtin::named(&name).is_some_and(|named| named.is_algebraic())
                || (function.arity() == 0 && whole.mentioned().contains(&Var::constant(&name)));
            if is_shared || !called.insert(name.clone()) {
                return Err(Fault::new(format!("in the theorem, `{}` could mean two things", name.escape_default())));
            }
        }
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        if let Some(name) = names.iter().find(|name| !is_name(name) || KEYWORDS.contains(name) || has_false_sign(name))
        {
            let start: String = name.chars().take(40).collect();
            return Err(Fault::new(format!("`{}` in the theorem is no name", start.escape_default())));
        }
        // A function must not look like a built-in one either, whether that occurs or not.
        called.extend(Builtin::NAMED.iter().filter(|row| row.2 > 0).map(|row| row.1.to_owned()));
        let called: Vec<&str> = called.iter().map(String::as_str).collect();
        if let Some(twins) = confusion(&names).or_else(|| confusion(&called)) {
            return Err(Fault::new(format!("in the theorem, {twins}")));
        }
        Ok(Self { theorem, whole })
    }

    /// No program changes them, and their differentials are 0.
    pub fn constants(&self) -> Vec<String> {
        let mut constants = BTreeSet::new();
        Expr::from(&shown(&self.whole, &self.whole)).visit(&mut |part| match part {
            Expr::Term(term) if is_constant_symbol(term) => _ = constants.insert(term.to_string()),
            _ => {}
        });
        constants.into_iter().collect()
    }

    /// Those of its implicit functions.
    pub fn definitions(&self) -> Vec<String> {
        implicit_definitions(&self.theorem)
    }

    /// Whether the theorem is `problem` with its definitions written out.
    pub fn is(&self, problem: &Formula) -> bool {
        self.theorem == Plain::default().formula(problem)
    }
}

impl fmt::Display for Statement {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        shown(&self.theorem, &self.whole).fmt(out)
    }
}

/// `c()`, if `term` is a constant that shares its name with a variable of `whole`.
fn as_call(term: &Term, whole: &Formula) -> Option<Term> {
    let var = term.as_var().filter(|var| var.is_constant() && whole.mentioned().contains_pair(var))?;
    Some(Term::new(TermKind::Apply(var.name().into(), vec![])))
}

fn shown(formula: &Formula, whole: &Formula) -> Formula {
    let is_clear = formula.mentioned().iter().all(|var| as_call(&Term::var(var), whole).is_none());
    if is_clear { formula.clone() } else { formula.replace_terms(&mut |term| as_call(term, whole)) }
}

/// The definitions of the implicit functions of `formula`, and of those that they use, as a model would have them.
pub fn implicit_definitions(formula: &Formula) -> Vec<String> {
    let whole = with_equations(formula);
    let shown = |term: &Term| term.replace_terms(&mut |part| as_call(part, &whole));
    let text = |Problem { ode, starts }: &Problem| {
        let rates = ode.rates.iter().map(|rate| Rate::equation(rate.var.clone(), shown(&rate.term))).collect();
        Problem { ode: Ode { rates, ..ode.clone() }, starts: starts.iter().map(shown).collect() }.to_string()
    };
    problems(formula).iter().map(|problem| text(problem)).collect::<BTreeSet<_>>().into_iter().collect()
}

fn problems(formula: &Formula) -> Vec<Arc<Problem>> {
    let problem = |function| if let Builtin::Implicit(_, problem) = function { Some(problem) } else { None };
    functions(formula).into_iter().filter_map(problem).collect()
}

fn with_equations(formula: &Formula) -> Formula {
    let before = |post, problem: &Arc<Problem>| Modality::Box.of(problem.program(), post);
    problems(formula).iter().fold(formula.clone(), before)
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
                pending.push(Expr::Program(problem.program()));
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
