//! The search for evidence.

pub mod products;
