//! A small calculus of real arithmetic, and its checker, which only adds and multiplies polynomials.
//!
//! Evidence refutes the negation of a formula. Each branch has a list of facts, which the steps extend or split until
//! they contradict each other. In the figures, Γ is that list, and ⊥ says that no state satisfies it.
//! `docs/certificate-format.md` specifies the calculus for other checkers.

mod check;
mod contradiction;
mod fact;
mod symbols;
#[cfg(test)]
mod tests;
mod translate;

pub use check::{Evidence, Step, check};
pub use contradiction::{Base, Factor, Product, Range, by_box, by_identity, evaluated};
pub use fact::{Atom, Fact, Rejection, Universal};
pub use symbols::{Function, Symbol, Table};
