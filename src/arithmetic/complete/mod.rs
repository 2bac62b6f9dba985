//! The complete procedure. The kernel trusts it in one rule, which no certificate may use.

pub mod covering;
pub mod decide;
pub mod intervals;
pub mod query;
pub mod restore;
pub mod sketch;
pub mod solve;
