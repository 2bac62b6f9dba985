//! The shared tree node behind terms, formulas and programs, with its cached hash, size and variables.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, OnceLock};

use super::summary::Summary;
use super::traverse::Expr;
use super::var_set::VarSet;
use super::variables::Variables;

/// What a node needs to know about its contents.
pub trait Kind: Hash + Eq {
    /// The direct subexpressions. A definition has its body.
    fn children(&self) -> Vec<Expr>;
    fn variables(&self) -> Variables;
    /// Adds what this node is to what its children are.
    fn summary(&self, children: Summary) -> Summary;
}

pub struct Node<K>(Arc<Cached<K>>);

struct Cached<K> {
    kind: K,
    hash: u64,
    summary: Summary,
    variables: OnceLock<Variables>,
}

impl<K: Kind> Node<K> {
    pub fn new(kind: K) -> Self {
        let summary = kind.summary(Summary::above(&kind.children()));
        let hash = rustc_hash::FxBuildHasher.hash_one(&kind);
        Self(Arc::new(Cached { kind, hash, summary, variables: OnceLock::new() }))
    }

    pub fn kind(&self) -> &K {
        &self.0.kind
    }

    pub(super) fn summary(&self) -> Summary {
        self.0.summary
    }

    /// The number of nodes with all sharing and all definitions written out.
    pub fn size(&self) -> usize {
        self.summary().size
    }

    pub fn depth(&self) -> usize {
        self.summary().depth
    }

    /// Whether it binds no constant, has no defective ODE, and gives each built-in function its arguments.
    pub fn is_well_formed(&self) -> bool {
        self.summary().well_formed
    }

    pub(super) fn has_binder(&self) -> bool {
        self.summary().has_program || self.summary().has_quantifier
    }

    pub(super) fn variables(&self) -> &Variables {
        self.0.variables.get_or_init(|| self.0.kind.variables())
    }

    /// The variables whose values may matter.
    pub fn free(&self) -> &VarSet {
        &self.variables().free
    }

    /// Every variable that occurs, whether free, bound or in an annotation.
    pub fn mentioned(&self) -> &VarSet {
        &self.variables().mentioned
    }
}

impl<K> Clone for Node<K> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

impl<K: Eq> PartialEq for Node<K> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.0.hash == other.0.hash && self.0.kind == other.0.kind)
    }
}

impl<K: Eq> Eq for Node<K> {}

impl<K> Hash for Node<K> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}
