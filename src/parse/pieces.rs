//! Reading a piece of dL, such as a tactic's argument, among the names of a scope.

use super::grammar::Rule;
use super::reader::Reader;
use super::scope::{Scope, Undeclared};
use super::tree::{Tree, parse};
use crate::error::{Error, Span};
use crate::syntax::{Formula, Ode, Program, Term};

impl Scope {
    pub fn formula(&self, text: &Span, undeclared: Undeclared<'_>) -> Result<Formula, Error> {
        Reader::new(self, undeclared).formula(&parse(Rule::whole_expression, text)?[0])
    }

    pub fn term(&self, text: &Span, undeclared: Undeclared<'_>) -> Result<Term, Error> {
        Reader::new(self, undeclared).term(&parse(Rule::whole_expression, text)?[0])
    }

    pub fn program(&self, text: &Span, undeclared: Undeclared<'_>) -> Result<Program, Error> {
        Reader::new(self, undeclared).program(&parse(Rule::whole_program, text)?[0])
    }

    /// Differential equations, with or without their braces.
    pub fn ode(&self, text: &Span, undeclared: Undeclared<'_>) -> Result<Ode, Error> {
        let trees = parse(Rule::whole_rates, text)?;
        let parts = if trees[0].rule() == Rule::ode { trees[0].children().collect() } else { trees };
        Reader::new(self, undeclared).ode(&parts)
    }

    /// `p :: q :: nil`, where the `nil` may be left out.
    pub fn formulas(&self, text: &Span, undeclared: Undeclared<'_>) -> Result<Vec<Formula>, Error> {
        items(text)?.iter().map(|tree| Reader::new(self, undeclared).formula(tree)).collect()
    }

    /// `a :: b :: nil`, where the `nil` may be left out.
    pub fn terms(&self, text: &Span, undeclared: Undeclared<'_>) -> Result<Vec<Term>, Error> {
        items(text)?.iter().map(|tree| Reader::new(self, undeclared).term(tree)).collect()
    }
}

fn items(list: &Span) -> Result<Vec<Tree<'_>>, Error> {
    Ok(parse(Rule::formula_list, list)?.into_iter().filter(|tree| tree.text().trim() != "nil").collect())
}
