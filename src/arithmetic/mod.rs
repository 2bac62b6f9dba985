//! Deciding and eliminating quantifiers over the reals. Knows no programs.

mod symbols;

pub use symbols::Symbols;
