//! The proof rules, and the sealed type that only they can make.
//!
//! Every rule takes a goal and returns a [`Proof`] of it from the rule's premises: if those are valid, so is the goal.
//! In the figures, Γ and Δ are the rest of the goal, and Γ₀ is the part of it that the program in question cannot
//! change ([`context::unchanged_by`]). A rule admits games unless it says otherwise.

pub mod arithmetic;
pub mod axioms;
pub mod boundary;
pub mod conditional;
pub mod context;
pub mod derivative;
pub mod existence;
pub mod functions;
pub mod invariance;
pub mod liveness;
pub mod loops;
pub mod ode;
pub mod procedure;
mod proof;
pub mod quantifiers;
mod record;
pub mod sequent;
pub mod solution;
#[cfg(test)]
mod soundness;
#[cfg(test)]
mod tests;

pub use proof::{Proof, Refusal, Ruling};
pub(crate) use record::step;
pub use record::{Argument, Event, Record, Step};
