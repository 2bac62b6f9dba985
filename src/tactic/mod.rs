//! Tactics: the interpreter, positions, the library, and other provers' conventions.
//!
//! Nothing here is trusted. A tactic can only put kernel proofs together, so at worst it fails.

pub mod conventions;
mod declaration;
mod derivation;
mod engine;
mod failure;
pub mod functions;
mod interpreter;
pub mod library;
mod locate;
mod matching;
mod pattern;
mod registry;
mod remark;
mod trial;
mod value;

pub use conventions::{BRIDLE, CONVENTIONS, Conventions, GoalOrder, Layout};
pub(crate) use declaration::tactics;
pub use declaration::{Declaration, Invocation, Parameter};
pub use derivation::{Derivation, Label, Outcome, Step, Tree};
pub use engine::{Automation, Clue, Engine};
pub use failure::{Failure, Refusal};
pub use interpreter::{Definitions, assign_branches};
pub use locate::{everywhere, marked_path};
pub use registry::{Group, Registry};
pub use remark::{Attempted, Remark};
pub use trial::Trial;
pub use value::Value;
