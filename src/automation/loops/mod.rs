//! Finding the invariant of a loop.
//!
//! `search` is the plan. The `pool` of candidates comes from the text of the loop in `facts`, from what its `actions`
//! do if they are kept up in `envelopes`, and from the runs of a `simulation` in `widening`. In a `study` of those runs,
//! `selection` picks candidates that seem to be kept together, and `quadratic` fits a Lyapunov function. `induction`
//! picks by proof instead. Nothing here is trusted.

mod actions;
mod envelopes;
mod facts;
mod induction;
mod pool;
mod quadratic;
mod search;
mod selection;
mod simulation;
mod strategies;
mod study;
mod subject;
mod widening;

pub use search::{prove_loop, strengthen};
