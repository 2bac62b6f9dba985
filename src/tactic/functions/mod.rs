//! Arithmetic with functions that the decision procedure takes for unknown ones.
//!
//! `laws` derives what is known of them from the kernel's few facts. `quantifiers` picks instances, and `refine` adds
//! the laws that `offers` suggests until the procedure closes the goal. That is incomplete, and then says "unknown".

mod applications;
mod counterexample;
mod elimination;
mod generalisation;
mod laws;
mod offers;
mod projection;
mod quantifiers;
mod refine;
mod relations;
mod steps;
mod substitution;
pub mod unfolding;
mod verdict;
mod witnesses;

pub use elimination::eliminate;
pub use verdict::{close, decide, is_valid, sign};
