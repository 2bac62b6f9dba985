//! Floating point for searches and simulations: polynomials, and the integrator. They guide and decide nothing.

mod integrator;
pub mod least_squares;
mod polynomial;
mod step;

pub use integrator::{Demand, Outcome, System, integrate};
pub use polynomial::Approximate;
pub use step::{Curve, Method, Step};
