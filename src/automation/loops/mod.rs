//! Finding the invariant of a loop.
//!
//! `search` is the plan. Candidates come from the text of the loop in `facts`, from what its `actions` do if they are
//! kept up in `envelopes`, and from the runs of a `simulation` in `widening`. `selection` picks those that seem to be
//! kept together, and `induction` those that are proved to be. `quadratic` fits a Lyapunov function.
//! Nothing here is trusted.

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
mod subject;
mod widening;

pub use search::{prove_loop, strengthen};
