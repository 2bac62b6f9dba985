//! The search for evidence.

pub mod products;
pub mod squares;
