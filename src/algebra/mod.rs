//! What is computed from polynomials: gcd, factoring, resultants, real roots, and linear programs. Knows no logic.
//!
//! Everything here is exact. Whatever can take long takes a `Cancel` and charges its work to it, and
//! whatever can grow large keeps to the ceilings in `polynomial::size`.

mod division;
mod factor;
mod fraction;
mod gcd;
mod linear;
mod modular;
mod point;
mod resultant;
mod simplex;
mod specialise;
mod structure;
#[cfg(test)]
mod tests;

pub use fraction::{Fraction, fraction_dependencies};
pub use linear::{Equation, dependencies, null_space};
pub use point::{Point, Real};
pub use simplex::{nonnegative_combination, nonnegative_solution};
