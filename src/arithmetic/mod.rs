//! Deciding and eliminating quantifiers over the reals. Knows no programs.
//!
//! `translate` and `builder` turn a formula into a `condition` on polynomials. `query` has `solve` look for a model of
//! it: first `reduce`, then `certificate`, `intervals`, `scaling`, `sampling`, `substitution`, and the complete
//! `covering`. `docs/arithmetic.md` says what each step does and which are trusted.

mod bounded;
mod builder;
mod certificate;
mod components;
mod condition;
mod conjunction;
mod counterexample;
mod covering;
mod decide;
mod eliminate;
mod facts;
mod failure;
mod instances;
mod intervals;
mod learn;
mod least_squares;
mod linear;
mod model;
mod project;
mod query;
mod readable;
mod reduce;
mod sampling;
mod scaling;
mod shared;
mod shortcut;
mod signs;
mod simplify;
mod smtlib;
mod solve;
mod substitution;
mod symbols;
#[cfg(test)]
mod tests;
mod translate;
mod truth;
mod work;

pub use counterexample::{Counterexample, Value};
pub use decide::{Evidence, Verdict, decide};
pub use eliminate::eliminate;
#[cfg(test)]
pub use smtlib::responses;
pub use smtlib::{Channel, Clock, Outcome, Response, run_script, to_smtlib};
pub use symbols::Symbols;
