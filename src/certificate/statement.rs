//! The theorem of a certificate, for people to read and to compare with a model.
//!
//! The kernel does not mind what things are called. A reader does: with a variable named `x>0|y`, a theorem would print
//! as another formula.

use std::collections::BTreeSet;

use super::plain::Plain;
use super::read::Fault;
use crate::parse::{confusion, is_name};
use crate::syntax::{Expr, Fold, Formula, FormulaKind, ProgramKind, TermKind};

pub struct Statement {
    pub theorem: Formula,
    /// They are printed like variables, but no program changes them and their differentials are 0.
    pub constants: Vec<String>,
}

impl Statement {
    /// Refuses a theorem whose text could be read as another.
    pub fn of(theorem: Formula) -> Result<Self, Fault> {
        let named = |is_constant: bool| -> BTreeSet<String> {
            let vars = theorem.mentioned().iter().filter(|var| var.is_constant() == is_constant);
            vars.map(|var| var.name().to_owned()).collect()
        };
        let (constants, variables, mut others) = (named(true), named(false), BTreeSet::new());
        Expr::from(&theorem).visit(&mut |part| others.extend(symbol(part)));
        let names: Vec<&str> = constants.iter().chain(&variables).chain(&others).map(String::as_str).collect();
        if let Some(name) = names.iter().find(|name| !is_name(name) || ["true", "false"].contains(name)) {
            let shown: String = name.chars().take(40).collect();
            return Err(Fault::new(format!("`{}` in the theorem is no name", shown.escape_debug())));
        }
        if let Some(name) = constants.intersection(&variables).next() {
            return Err(Fault::new(format!("the theorem has both a constant and a variable `{name}`")));
        }
        if let Some(twins) = confusion(&names) {
            return Err(Fault::new(format!("in the theorem, {twins}")));
        }
        Ok(Self { theorem, constants: constants.into_iter().collect() })
    }

    /// Whether the theorem is `problem` with its definitions written out.
    pub fn is(&self, problem: &Formula) -> bool {
        self.theorem == Plain::default().formula(problem)
    }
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
