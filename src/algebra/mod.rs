//! Polynomials over the rationals: gcd, factoring, resultants, real roots, and linear programs. Knows no logic.
//!
//! Everything here is exact. Whatever can take long takes a `Cancel` and charges its work to it, and
//! whatever can grow large keeps to the ceilings in `size`.

mod division;
mod factor;
mod gcd;
mod isolate;
mod modular;
mod monomial;
mod point;
mod polynomial;
mod resultant;
mod roots;
mod sign;
mod simplex;
mod size;
#[cfg(test)]
pub mod tests;
mod zassenhaus;

pub use monomial::{Monomial, Variable};
pub use point::{Point, Real};
pub use polynomial::Polynomial;
pub use sign::Sign;
pub use simplex::{Equation, nonnegative_combination, nonnegative_solution, null_space};

/// Whoever builds polynomials from input keeps their total degree at most this.
pub const MAX_DEGREE: u32 = 2000;
