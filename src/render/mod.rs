//! Sequents, errors and proofs as people see them.

pub mod plot;
mod text;

pub use text::Style;
