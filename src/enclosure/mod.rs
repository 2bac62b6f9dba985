//! Rigorous bounds on the values of terms and on the solutions of differential equations, in rational intervals.
//!
//! No theorem rests on them. They check counterexamples, and tell a search which bounds it can hope to prove.

mod elementary;
mod evaluate;
mod implicit;
mod interval;
mod taylor;
#[cfg(test)]
mod tests;
mod truth;

pub use elementary::{function_value, pi};
pub use implicit::{enclose, exact_solution, value};
pub use interval::{Interval, State};
pub use taylor::Precision;
pub use truth::{joined, truth};
