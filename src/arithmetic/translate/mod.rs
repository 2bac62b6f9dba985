//! From formulas to conditions on polynomials.

pub mod builder;
pub mod formulas;
pub mod reader;
pub mod truth;
