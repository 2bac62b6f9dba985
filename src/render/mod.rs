//! Sequents, errors and proofs as people see them.

mod text;

pub use text::Style;
