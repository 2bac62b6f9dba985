//! Using a valid formula, an axiom or a lemma, wherever a part of it matches.
//!
//! The kernel has no uniform substitution, so each instance of an axiom is derived anew. That is also what checks its
//! side conditions: an instance that violates one has no derivation.

mod axiom;
mod binding;
mod fact;
pub mod sealed;
mod specialise;
mod table;

pub use axiom::{Justification, Schema};
pub use fact::Fact;
pub(crate) use table::axioms;
