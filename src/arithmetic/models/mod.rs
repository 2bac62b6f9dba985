//! Finding points that satisfy a condition, checking them, and showing them.

pub mod counterexample;
pub mod evaluate;
pub mod linear;
pub mod sampling;
