//! Deciding and eliminating quantifiers over the reals, and finding evidence for what is valid. Knows no programs.
//!
//! `translate` turns a formula into a `condition` on polynomials. `complete` decides whether that has a model, with the
//! help of `normalise`, `models` and `identities`.
//! `certify` looks for evidence that `crate::evidence` can check, and is never trusted.
//! `docs/arithmetic.md` says what each step does.

mod certify;
pub mod complete;
pub mod condition;
mod eliminate;
pub mod failure;
mod identities;
pub mod models;
mod normalise;
#[cfg(test)]
mod tests;
pub mod translate;
pub mod work;

pub use certify::find_evidence;
pub use complete::decide::{Verdict, decide};
pub use complete::sketch::Sketch;
pub use eliminate::eliminate;
pub use models::counterexample::{Counterexample, Value};
