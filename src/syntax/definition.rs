//! Named terms, formulas and programs.
//!
//! A use of a definition carries its instantiated body, and means exactly that body. The name is for people.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::node::{Kind, Node};
use super::{Clash, Name, Substitute, Term, Var, VarSet};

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
    pub fn new(definition: &Arc<Definition<T>>, arguments: Vec<Term>) -> Result<Self, Clash> {
        let pairs: Vec<_> = definition.parameters.iter().cloned().zip(arguments.iter().cloned()).collect();
        let body = definition.body.substitute(&pairs)?;
        Ok(Self { definition: Arc::clone(definition), arguments, body })
    }

    /// The same definition on other arguments.
    pub fn with_arguments(&self, arguments: Vec<Term>) -> Result<Self, Clash> {
        Self::new(&self.definition, arguments)
    }
}

impl<K: Kind> Call<Node<K>> {
    /// The variables that the body uses without taking them as arguments.
    pub(super) fn implicit(&self) -> VarSet {
        self.definition.body.mentioned().without(&self.definition.parameters.iter().cloned().collect())
    }
}

impl<T> Call<T> {
    pub fn name(&self) -> &Name {
        &self.definition.name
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
