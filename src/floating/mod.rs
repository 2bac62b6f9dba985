//! Floating point for searches and simulations: polynomials, and the integrator. They guide and decide nothing.

pub mod echelon;
mod integrator;
pub mod least_squares;
pub mod matrix;
mod polynomial;
pub mod semidefinite;
mod step;

pub use integrator::{Demand, Outcome, System, integrate};
pub use polynomial::Approximate;
pub use step::{Curve, Method, Step};
