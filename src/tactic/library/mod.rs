//! The tactics that take one step of reasoning, under their Bellerophon names.

pub mod arithmetic;
mod axiom_names;
pub mod chase;
pub mod control;
pub mod derived;
pub mod differential;
pub mod equations;
pub mod initial;
pub mod loops;
pub mod programs;
pub mod propositional;
pub mod quantifiers;
pub mod recast;
pub mod shape;
pub mod solving;
pub mod system;
pub mod unfold;
