//! Floating point for searches and simulations: polynomials, and the integrator. They guide and decide nothing.

mod integrator;
mod polynomial;
mod step;

pub use integrator::{Demand, Outcome, System, integrate};
pub use polynomial::Approximate;
pub use step::{Curve, Method, Step};
