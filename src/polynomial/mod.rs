//! The one polynomial type: sums, products and substitution over the rationals, signs, and the bridge from terms.
//!
//! This is all the algebra that a proof's check rests on. Whatever can take long takes a `Cancel`, and whatever can grow
//! large keeps to the ceilings in `size`.

pub mod bounded;
mod monomial;
mod ring;
mod sign;
mod signs;
pub mod size;
pub mod symbols;
mod terms;

pub use bounded::MAX_DEGREE;
pub use monomial::{Monomial, Variable};
pub use sign::Sign;
pub use signs::Signs;
pub use symbols::Symbols;
pub use terms::Polynomial;
