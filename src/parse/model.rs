//! Reading a statement, and the model that it makes with its scope.

use std::sync::Arc;

use super::ambiguity::{self, Ambiguities};
use super::grammar::Rule;
use super::names::{Annotations, OLD, is_algebraic, is_blank, users_of_names};
use super::reader::{Purpose, Reader};
use super::salvage::words;
use super::scope::{Scope, Symbol, Undeclared};
use super::tree::{Tree, parse};
use super::twins::confusion;
use super::unsupported::unsupported_function;
use super::usage::Uses;
use crate::error::{Error, Span};
use crate::syntax::{Builtin, Expr, Formula, FormulaKind, ProgramKind, Term, TermKind, Var};

/// A problem with the names that it is written in.
#[derive(Clone)]
pub struct Model {
    pub scope: Arc<Scope>,
    pub problem: Formula,
    pub ambiguities: Ambiguities,
}

impl Model {
    /// Whether it is an exercise with something left to fill in.
    pub fn has_blank(&self) -> bool {
        self.problem.mentioned().iter().any(|var| is_blank(var.name()))
            || Expr::from(&self.problem).contains(&mut |expr| match expr {
                Expr::Formula(formula) => matches!(formula.kind(), FormulaKind::Predicate(name, _) if is_blank(name)),
                Expr::Program(program) => matches!(program.kind(), ProgramKind::Abstract(name) if is_blank(name)),
                Expr::Term(_) => false,
            })
    }
}

/// A problem outside an archive may start with lines `import kyx.math.NAMES;`, for which it has no other place.
pub fn split_imports(text: &str) -> (&str, &str) {
    let statements = text.split_inclusive(';').take_while(|statement| imported_names(statement).is_some());
    text.split_at(statements.map(str::len).sum())
}

fn imported_names(statement: &str) -> Option<&str> {
    let path = statement.trim_start().strip_prefix("import ")?.trim_start();
    let names = path.strip_prefix("kyx.math.")?.strip_suffix(';')?;
    names.chars().all(|letter| letter.is_ascii_alphabetic() || "{}, *".contains(letter)).then_some(names)
}

impl Scope {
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
        let mut ambiguities = reader.ambiguities.into_inner();
        ambiguities.add(ambiguity::of_constants(&statement, tree));
        Ok((statement, ambiguities))
    }

    /// Whether the `old` of invariants is part of its meaning.
    fn has_old(&self, expr: &Expr) -> bool {
        let is_old = |term: &Term| matches!(term.kind(), TermKind::Apply(name, _) if &**name == OLD);
        self.symbol(OLD).is_none() && expr.contains(&mut |part| matches!(part, Expr::Term(term) if is_old(term)))
    }

    /// Reads a problem that stands in no archive.
    pub fn into_model(self, text: &Span, undeclared: Undeclared<'_>) -> Result<Model, Error> {
        let (mut scope, text) = self.importing(text);
        let tree = &parse(Rule::whole_expression, &text)?[0];
        if matches!(undeclared, Undeclared::Accept) {
            for name in Uses::of_statement(tree, &[]).constants {
                scope.declare_if_new(name, || Symbol::Var(Var::constant(name)));
            }
        }
        scope.model_of(tree, undeclared)
    }

    /// With the constants that the start of `text` imports, and the rest of it.
    pub fn importing(mut self, text: &Span) -> (Self, Span) {
        let imports = split_imports(text.text()).0;
        for names in imports.split_inclusive(';').filter_map(imported_names) {
            self.import(names);
        }
        if imports.contains('*') {
            self.import_constants();
        }
        (self, text.slice(imports.len()..text.text().len()))
    }

    /// Declares the names in a list from `kyx.math`. One that it lacks fails only where it is used.
    pub(super) fn import(&mut self, names: &str) {
        for name in words(names).filter(|name| !is_algebraic(name)) {
            let missing = || Symbol::Broken(unsupported_function(name));
            self.declare_if_new(name, || Builtin::named(name).map_or_else(missing, Symbol::Builtin));
        }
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

    /// The names of the parameters of every definition.
    fn parameters(&self) -> impl Iterator<Item = &str> {
        let lists = self.symbols.values().filter_map(|symbol| match symbol {
            Symbol::Function(definition) => Some(definition.parameters()),
            Symbol::Predicate(definition) => Some(definition.parameters()),
            _ => None,
        });
        lists.flatten().map(Var::name)
    }
}
