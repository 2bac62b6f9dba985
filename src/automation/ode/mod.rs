//! Proving properties of differential equations without solving them.
//!
//! `search` is the plan of `ODE`. `invariance` proves a given invariant and `liveness` a diamond. `generate` guesses
//! invariants from `candidates`, `integrals`, `history` and `template`, guided by the floating point of `portrait`,
//! `region` and `fit`. `liveness` rests on `variant`, which gets from `bounds` what makes a solution last. `compatible`,
//! `closure`, `ghosts` and `special` are single steps, derived with the help of `derive`. `transcendental` has what needs more than
//! polynomials, with `energies` and `worst_case`. Nothing here is trusted.

mod bounds;
mod candidates;
pub mod closure;
pub mod compatible;
mod derive;
mod energies;
mod field;
mod fit;
mod fractions;
mod generate;
pub mod ghosts;
mod history;
mod ideal;
mod integrals;
pub mod invariance;
pub mod kept;
mod literal;
pub mod liveness;
mod portrait;
mod progress;
mod region;
mod search;
mod shape;
pub mod special;
pub mod steps;
pub mod tactics;
mod template;
#[cfg(test)]
mod tests;
mod transcendental;
mod variant;
mod worst_case;
