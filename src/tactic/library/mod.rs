//! The tactics that take one step of reasoning, under their Bellerophon names.

pub mod arithmetic;
pub mod axioms;
pub mod chase;
pub mod control;
pub mod derived;
pub mod differential;
pub mod discrete;
pub mod enclosure;
pub mod equations;
pub mod fixpoint;
pub mod initial;
pub mod loops;
pub mod negation;
pub mod programs;
pub mod propositional;
pub mod quantifiers;
pub mod recast;
pub mod schema;
pub mod shape;
pub mod solving;
pub mod system;
pub mod unfold;
