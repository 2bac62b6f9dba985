//! Searches for an identity of products of hypotheses and squares. The checker of evidence accepts what they return.

pub mod products;
pub mod squares;
