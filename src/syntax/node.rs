//! The shared tree node behind terms, formulas and programs, with its cached hash, size and variables.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, OnceLock};

use super::traverse::Expr;
use super::var_set::VarSet;
use super::variables::Variables;

/// What a node needs to know about its contents.
pub trait Kind: Hash + Eq {
    /// The direct subexpressions. A definition has its body.
    fn children(&self) -> Vec<Expr>;
    fn variables(&self) -> Variables;
    /// Whether this node has a meaning if its children do.
    fn is_well_formed(&self) -> bool;
}

pub struct Node<K>(Arc<Cached<K>>);

struct Cached<K> {
    kind: K,
    hash: u64,
    size: usize,
    depth: usize,
    well_formed: bool,
    variables: OnceLock<Variables>,
}

impl<K: Kind> Node<K> {
    pub fn new(kind: K) -> Self {
        let children = kind.children();
        let well_formed = kind.is_well_formed() && children.iter().all(Expr::is_well_formed);
        let (size, depth) = children.iter().fold((1_usize, 0), |(size, depth), child| {
            let (child_size, child_depth) = child.measure();
            (size.saturating_add(child_size), depth.max(child_depth))
        });
        let hash = rustc_hash::FxBuildHasher.hash_one(&kind);
        Self(Arc::new(Cached { kind, hash, size, depth: depth + 1, well_formed, variables: OnceLock::new() }))
    }

    pub fn kind(&self) -> &K {
        &self.0.kind
    }

    /// The number of nodes with all sharing and all definitions written out.
    pub fn size(&self) -> usize {
        self.0.size
    }

    pub fn depth(&self) -> usize {
        self.0.depth
    }

    /// Whether it binds no constant, has no defective ODE, and gives each built-in function its arguments.
    pub fn is_well_formed(&self) -> bool {
        self.0.well_formed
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
