//! Rewriting a condition into a simpler one, or into one with fewer variables, that has a model just if it has.

pub mod instances;
pub mod project;
pub mod reduce;
pub mod scaling;
pub mod shortcut;
pub mod simplify;
mod squares;
pub mod substitution;
