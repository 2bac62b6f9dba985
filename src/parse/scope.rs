//! What the names of an entry mean.

use std::sync::Arc;

use rpds::RedBlackTreeMapSync;

use super::Ambiguities;
use super::spelling::Spelling;
use crate::error::Error;
use crate::syntax::{Builtin, Definition, Formula, Name, Program, Term, Var, VarSet};

#[derive(Clone)]
pub enum Symbol {
    /// A program variable or a constant.
    Var(Var),
    Function(Arc<Definition<Term>>),
    Predicate(Arc<Definition<Formula>>),
    Program(Arc<Definition<Program>>),
    /// Imported from `kyx.math`, or defined implicitly.
    Builtin(Builtin),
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
    /// One in which only `e` and `pi` are declared.
    pub fn mathematical() -> Self {
        let mut scope = Self::default();
        scope.import_constants();
        scope
    }

    /// Whether `name` has a meaning other than the built-in one.
    pub fn declares_own(&self, name: &str) -> bool {
        self.symbol(name)
            .is_some_and(|symbol| !matches!(symbol, Symbol::Builtin(own) if Builtin::named(name).as_ref() == Some(own)))
    }

    pub(super) fn import_constants(&mut self) {
        for constant in [Builtin::E, Builtin::Pi] {
            self.declare_if_new(&constant.to_string(), || Symbol::Builtin(constant));
        }
    }

    pub(super) fn declare_if_new(&mut self, name: &str, symbol: impl FnOnce() -> Symbol) {
        if !self.symbols.contains_key(name) {
            self.symbols.insert_mut(name.into(), symbol());
        }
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

    /// The names that stand for a term, formula or program.
    pub fn definitions(&self) -> impl Iterator<Item = &str> {
        let defined = |symbol: &Symbol| {
            matches!(
                symbol,
                Symbol::Function(_)
                    | Symbol::Predicate(_)
                    | Symbol::Program(_)
                    | Symbol::Builtin(Builtin::Implicit(..))
            )
        };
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
