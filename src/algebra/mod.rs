//! Polynomials over the rationals: gcd, factoring, resultants, real roots, and linear programs. Knows no logic.
//!
//! Everything here is exact. Whatever can take long takes a `Cancel` and charges its work to it, and
//! whatever can grow large keeps to the ceilings in `size`.

mod division;
mod factor;
mod gcd;
mod linear;
mod modular;
mod monomial;
mod point;
mod polynomial;
mod resultant;
mod sign;
mod simplex;
mod size;
#[cfg(test)]
mod tests;

pub use linear::{Equation, null_space};
pub use monomial::{Monomial, Variable};
pub use point::{Point, Real};
pub use polynomial::Polynomial;
pub use sign::Sign;
pub use simplex::{nonnegative_combination, nonnegative_solution};

/// Whoever builds polynomials from input keeps their total degree at most this.
pub const MAX_DEGREE: u32 = 2000;
