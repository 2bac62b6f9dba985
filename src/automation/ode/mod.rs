//! Proving properties of differential equations without solving them.
//!
//! `search` is the plan of `ODE`. `invariance` proves a given invariant and `liveness` a diamond. `generate` guesses
//! invariants from `candidates`, `integrals`, `history` and `template`, guided by the floating point of `portrait`,
//! `region` and `fit`. `liveness` rests on `variant`, which gets from `bounds` what makes a solution last. `compatible`,
//! `closure`, `ghosts` and `special` are single steps, derived with the help of `derive`. `transcendental` has what needs more than
//! polynomials, with `energies` and `worst_case`. Nothing here is trusted.

mod bounds;
pub mod candidates;
mod chord;
pub mod closure;
pub mod compatible;
pub mod deadline;
mod derive;
pub mod energies;
pub mod field;
pub mod fit;
mod fractions;
mod generate;
pub mod ghosts;
mod history;
mod ideal;
pub mod integrals;
pub mod invariance;
pub mod kept;
mod limits;
mod literal;
pub mod liveness;
mod portrait;
mod progress;
mod region;
pub mod rest;
mod search;
pub mod shape;
pub mod special;
pub mod steps;
pub mod tactics;
mod taylor;
mod template;
#[cfg(test)]
mod tests;
mod transcendental;
mod variant;
mod worst_case;
