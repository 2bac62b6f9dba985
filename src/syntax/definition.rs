//! Named terms, formulas and programs.
//!
//! A use of a definition carries its instantiated body, and means exactly that body. The name is for people.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::node::{Kind, Node};
use super::{Clash, Expr, FormulaKind, Name, ProgramKind, Substitute, Term, TermKind, Var, VarSet};

pub struct Definition<T> {
    pub name: Name,
    pub parameters: Vec<Var>,
    pub body: T,
}

/// A folded use of a definition.
#[derive(Clone)]
pub struct Call<T> {
    definition: Arc<Definition<T>>,
    arguments: Vec<Term>,
    body: T,
}

impl<T: Substitute> Call<T> {
    /// A parameter that also names a program variable, which the body reaches by a prime or through another
    /// definition, takes only that variable as its argument. Anything else would capture it.
    pub fn new(definition: &Arc<Definition<T>>, arguments: Vec<Term>) -> Result<Self, Clash> {
        let pairs: Vec<_> = definition.parameters.iter().cloned().zip(arguments.iter().cloned()).collect();
        let outer = reached_indirectly(&definition.body.expr());
        if let Some((var, _)) = pairs.iter().find(|(var, term)| outer.contains_pair(var) && term.as_var() != Some(var))
        {
            return Err(Clash(var.clone()));
        }
        let body = definition.body.substitute(&pairs)?;
        Ok(Self { definition: Arc::clone(definition), arguments, body })
    }

    /// The same definition on other arguments.
    pub fn with_arguments(&self, arguments: Vec<Term>) -> Result<Self, Clash> {
        Self::new(&self.definition, arguments)
    }
}

/// The primes in `expr`, and the variables that its definitions read or write without taking them as arguments.
fn reached_indirectly(expr: &Expr) -> VarSet {
    let (own, parts) = match expr {
        Expr::Term(term) => match term.kind() {
            TermKind::Var(var) if var.is_primed() => (VarSet::of(var), vec![]),
            TermKind::Defined(call) => call.reach(),
            _ => (VarSet::default(), expr.children()),
        },
        Expr::Formula(formula) => match formula.kind() {
            FormulaKind::Defined(call) => call.reach(),
            _ => (VarSet::default(), expr.children()),
        },
        Expr::Program(program) => match program.kind() {
            ProgramKind::Defined(_) | ProgramKind::Abstract(_) => (program.free().union(program.written()), vec![]),
            _ => (VarSet::default(), expr.children()),
        },
    };
    parts.iter().fold(own, |all, part| all.union(&reached_indirectly(part)))
}

impl<K: Kind> Call<Node<K>> {
    /// What the body reads beside its parameters, and the arguments.
    fn reach(&self) -> (VarSet, Vec<Expr>) {
        let read = self.definition.body.free().without(&self.definition.parameters.iter().cloned().collect());
        (read, self.arguments.iter().map(Expr::from).collect())
    }

    /// The variables that the body uses without taking them as arguments.
    pub(super) fn implicit(&self) -> VarSet {
        self.definition.body.mentioned().without(&self.definition.parameters.iter().cloned().collect())
    }
}

impl<T> Call<T> {
    pub fn name(&self) -> &Name {
        &self.definition.name
    }

    /// The definition's body, with its parameters.
    pub(super) fn template(&self) -> &T {
        &self.definition.body
    }

    pub fn arguments(&self) -> &[Term] {
        &self.arguments
    }

    pub fn body(&self) -> &T {
        &self.body
    }
}

impl<T: PartialEq> PartialEq for Call<T> {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name() && self.arguments == other.arguments && self.body == other.body
    }
}

impl<T: Eq> Eq for Call<T> {}

impl<T: Hash> Hash for Call<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.name(), &self.body).hash(state);
    }
}
