//! What names mean, and parsing a piece of dL among them.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Model;
use super::expression::Reader;
use super::grammar::{Rule, Tree, parse};
use crate::error::{Error, Span};
use crate::syntax::{Definition, Formula, Name, Ode, Program, Term, Var, VarSet};

#[derive(Clone)]
pub enum Symbol {
    /// A program variable or a constant.
    Var(Var),
    Function(Arc<Definition<Term>>),
    Predicate(Arc<Definition<Formula>>),
    Program(Arc<Definition<Program>>),
    /// Declared with this many arguments, but not defined.
    AbstractFunction(usize),
    AbstractPredicate(usize),
    AbstractProgram,
    /// Its declaration is faulty or unsupported, which matters only to what uses it.
    Broken(Error),
}

/// The declarations of one entry.
#[derive(Clone, Default)]
pub struct Scope {
    pub(super) symbols: BTreeMap<Name, Symbol>,
}

/// What to make of a name that is neither declared nor quantified.
#[derive(Clone, Copy)]
pub enum Undeclared<'a> {
    Reject,
    /// Take it as a variable, or as an uninterpreted function if it has arguments.
    Accept,
    /// In a tactic's argument: accept the goal's variables, generated names such as `x_0` and `t_`, and `old`.
    InGoal(&'a VarSet),
}

impl Scope {
    fn reader<'a>(&'a self, undeclared: Undeclared<'a>) -> Reader<'a> {
        Reader::new(self, undeclared)
    }

    pub fn formula(&self, text: &Span, undeclared: Undeclared<'_>) -> Result<Formula, Error> {
        self.reader(undeclared).formula(&parse(Rule::whole_expression, text)?[0])
    }

    /// Reads a problem. Where names need no declaration, those written as `c()` become constants.
    pub fn into_model(mut self, text: &Span, undeclared: Undeclared<'_>) -> Result<Model, Error> {
        let tree = &parse(Rule::whole_expression, text)?[0];
        if matches!(undeclared, Undeclared::Accept) {
            let applications =
                tree.pair.clone().into_inner().flatten().filter(|pair| pair.as_rule() == Rule::application);
            for application in applications.map(|pair| Tree { pair, origin: text }) {
                if application.find(Rule::arguments).is_some_and(|list| list.children().next().is_none()) {
                    let name = application.first().text();
                    self.symbols.entry(name.into()).or_insert_with(|| Symbol::Var(Var::constant(name)));
                }
            }
        }
        let problem = self.reader(undeclared).formula(tree)?;
        // Tactics may name the problem's variables even once these have left the goal.
        for var in problem.mentioned().iter().filter(|var| !var.is_constant()) {
            self.symbols.entry(var.name().into()).or_insert_with(|| Symbol::Var(var.base()));
        }
        Ok(Model { scope: Arc::new(self), problem })
    }

    pub fn term(&self, text: &Span, undeclared: Undeclared<'_>) -> Result<Term, Error> {
        self.reader(undeclared).term(&parse(Rule::whole_expression, text)?[0])
    }

    pub fn program(&self, text: &Span, undeclared: Undeclared<'_>) -> Result<Program, Error> {
        self.reader(undeclared).program(&parse(Rule::whole_program, text)?[0])
    }

    /// Differential equations, with or without their braces.
    pub fn ode(&self, text: &Span, undeclared: Undeclared<'_>) -> Result<Ode, Error> {
        let trees = parse(Rule::whole_rates, text)?;
        let parts = if trees[0].rule() == Rule::ode { trees[0].children().collect() } else { trees };
        self.reader(undeclared).ode(&parts)
    }

    /// `p :: q :: nil`, where the `nil` may be left out.
    pub fn formulas(&self, text: &Span, undeclared: Undeclared<'_>) -> Result<Vec<Formula>, Error> {
        let trees = parse(Rule::formula_list, text)?;
        trees
            .iter()
            .filter(|tree| tree.text().trim() != "nil")
            .map(|tree| self.reader(undeclared).formula(tree))
            .collect()
    }

    pub fn symbol(&self, name: &str) -> Option<&Symbol> {
        self.symbols.get(name)
    }

    /// Every declared name.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.symbols.keys().map(|name| &**name)
    }

    /// The names that stand for a term, formula or program.
    pub fn definitions(&self) -> impl Iterator<Item = &str> {
        let defined =
            |symbol: &Symbol| matches!(symbol, Symbol::Function(_) | Symbol::Predicate(_) | Symbol::Program(_));
        self.symbols.iter().filter(move |(_, symbol)| defined(symbol)).map(|(name, _)| &**name)
    }

    /// The declared variable or constant of this name.
    pub fn variable(&self, name: &str) -> Option<&Var> {
        match self.symbols.get(name)? {
            Symbol::Var(var) => Some(var),
            _ => None,
        }
    }
}
