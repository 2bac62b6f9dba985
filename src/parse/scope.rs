//! What names mean, and parsing a piece of dL among them.

use std::sync::Arc;

use rpds::RedBlackTreeMapSync;

use super::expression::{Purpose, Reader};
use super::grammar::{Rule, Tree, parse};
use super::names::{Annotations, OLD, users_of_names};
use super::spelling::Spelling;
use super::twins::confusion;
use super::usage::Uses;
use super::{Ambiguities, Model};
use crate::error::{Error, Span};
use crate::syntax::{Definition, Expr, Formula, Name, Ode, Program, Term, TermKind, Var, VarSet};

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
    /// Entries with the same declarations share it.
    pub(super) symbols: RedBlackTreeMapSync<Name, Symbol>,
    /// Those of each definition that has some.
    pub(super) ambiguities: RedBlackTreeMapSync<Name, Ambiguities>,
    pub(super) spelling: Arc<Spelling>,
    /// Whether `\forall x,y` makes `y` the outermost.
    pub(super) reverses_lists: bool,
}

/// What to make of a name that is neither declared nor quantified.
#[derive(Clone, Copy)]
pub enum Undeclared<'a> {
    Reject,
    /// Take it as a variable.
    Accept,
    /// In a tactic's argument: accept the goal's variables, generated names such as `x_0` and `t_`, and `old`.
    InGoal(&'a VarSet),
}

impl Scope {
    pub fn formula(&self, text: &Span, undeclared: Undeclared<'_>) -> Result<Formula, Error> {
        Reader::new(self, undeclared).formula(&parse(Rule::whole_expression, text)?[0])
    }

    /// A formula whose meaning the user relies on.
    pub fn statement(&self, text: &Span, undeclared: Undeclared<'_>) -> Result<(Formula, Ambiguities), Error> {
        self.read_statement(&parse(Rule::whole_expression, text)?[0], undeclared)
    }

    fn read_statement(&self, tree: &Tree<'_>, undeclared: Undeclared<'_>) -> Result<(Formula, Ambiguities), Error> {
        let reader = Reader { purpose: Purpose::Statement, ..Reader::new(self, undeclared) };
        let statement = reader.formula(tree)?;
        if self.has_old(&(&statement).into()) {
            let users = users_of_names(tree, &[], Annotations::Skip);
            let user = users.iter().map(Tree::first).find(|name| match self.symbol(name.text()) {
                Some(Symbol::Function(definition)) => self.has_old(&definition.body().into()),
                Some(Symbol::Predicate(definition)) => self.has_old(&definition.body().into()),
                Some(Symbol::Program(definition)) => self.has_old(&definition.body().into()),
                _ => false,
            });
            let error = "this definition uses `old`, so it belongs in an `@invariant` or a tactic's argument";
            return Err(user.as_ref().unwrap_or(tree).error(error));
        }
        Ok((statement, reader.ambiguities.into_inner()))
    }

    /// Whether the `old` of invariants is part of its meaning.
    fn has_old(&self, expr: &Expr) -> bool {
        let is_old = |term: &Term| matches!(term.kind(), TermKind::Apply(name, _) if &**name == OLD);
        self.symbol(OLD).is_none() && expr.contains(&mut |part| matches!(part, Expr::Term(term) if is_old(term)))
    }

    /// Reads a problem that stands in no archive.
    pub fn into_model(mut self, text: &Span, undeclared: Undeclared<'_>) -> Result<Model, Error> {
        let tree = &parse(Rule::whole_expression, text)?[0];
        if matches!(undeclared, Undeclared::Accept) {
            for name in Uses::of_statement(tree, &[]).constants {
                self.declare_if_new(name, || Symbol::Var(Var::constant(name)));
            }
        }
        self.model_of(tree, undeclared)
    }

    pub(super) fn model_of(mut self, tree: &Tree<'_>, undeclared: Undeclared<'_>) -> Result<Model, Error> {
        let (problem, ambiguities) = self.read_statement(tree, undeclared)?;
        Arc::make_mut(&mut self.spelling).note(tree);
        // Tactics may name the problem's variables even once these have left the goal.
        for var in problem.mentioned().iter().filter(|var| !var.is_constant()) {
            self.declare_if_new(var.name(), || Symbol::Var(var.base()));
        }
        if let Some(confusion) = confusion(&self.names().chain(self.parameters()).collect::<Vec<_>>()) {
            return Err(tree
                .origin
                .error(confusion)
                .help("type the name in one way throughout, or rename one of the two"));
        }
        Ok(Model { scope: Arc::new(self), problem, ambiguities })
    }

    pub(super) fn declare_if_new(&mut self, name: &str, symbol: impl FnOnce() -> Symbol) {
        if !self.symbols.contains_key(name) {
            self.symbols.insert_mut(name.into(), symbol());
        }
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

    /// Whether the problem or a definition has an `if` without `else`.
    pub fn has_short_if(&self) -> bool {
        self.spelling.has_short_if
    }

    /// Each list of several variables after one quantifier, in the problem or a definition, as it is written.
    pub fn quantifier_lists(&self) -> &[Vec<Var>] {
        &self.spelling.quantifier_lists
    }

    /// A copy that makes the last variable after a quantifier the outermost, in the texts that it reads.
    pub fn with_lists_reversed(&self) -> Self {
        Self { reverses_lists: true, ..self.clone() }
    }

    /// A copy in which `name` is defined as `value`.
    pub fn with_term(&self, name: &str, value: Term) -> Self {
        let definition = Definition::new(name, vec![], value).expect("only a parameter can clash");
        Self { symbols: self.symbols.insert(name.into(), Symbol::Function(definition)), ..self.clone() }
    }

    pub fn symbol(&self, name: &str) -> Option<&Symbol> {
        self.symbols.get(name)
    }

    /// Every declared name.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.symbols.keys().map(|name| &**name)
    }

    /// The names of the parameters of every definition.
    fn parameters(&self) -> impl Iterator<Item = &str> {
        let lists = self.symbols.values().filter_map(|symbol| match symbol {
            Symbol::Function(definition) => Some(definition.parameters()),
            Symbol::Predicate(definition) => Some(definition.parameters()),
            _ => None,
        });
        lists.flatten().map(Var::name)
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

fn items(list: &Span) -> Result<Vec<Tree<'_>>, Error> {
    Ok(parse(Rule::formula_list, list)?.into_iter().filter(|tree| tree.text().trim() != "nil").collect())
}
