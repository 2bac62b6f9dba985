//! Proving properties of differential equations without solving them.
//!
//! `search` is the plan of `ODE`. `invariance` proves a given invariant and `liveness` a diamond. `generate` guesses
//! invariants from `candidates`, `integrals`, `history` and `template`, guided by the floating point of `portrait`,
//! `region` and `fit`. Nothing here is trusted.

mod candidates;
mod field;
mod fit;
mod generate;
mod history;
mod ideal;
mod integrals;
pub mod invariance;
pub mod liveness;
mod portrait;
mod region;
mod search;
mod shape;
mod steps;
pub mod tactics;
mod template;
