//! Tactics: the interpreter, positions, the library and the automation.
//!
//! Nothing here is trusted. A tactic can only put kernel proofs together, so at worst it fails.

pub mod automation;
mod declaration;
mod derivation;
mod engine;
mod failure;
mod interpreter;
mod library;
mod locate;
mod matching;
mod ode;
mod registry;

pub use declaration::{Declaration, Invocation, Parameter, Value};
pub use derivation::{Derivation, Label, Step, Tree};
pub use engine::Engine;
pub use failure::{Failure, Outcome};
pub use interpreter::{Definitions, assign_branches, check_names, interpret};
pub use library::initial::remember;
pub use library::solving::polynomial_solution;
pub use locate::everywhere;
pub use registry::{GROUPS, find, names};
