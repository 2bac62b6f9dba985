//! Proving that a loop can reach its target, `⟨α*⟩P`.
//!
//! `paths` runs the body symbolically, with `drift` for equations that it cannot solve. `moves` fixes the choices on a
//! path, and `follow` takes a proof along one. `phase` finds the condition under which repeating one move closes one of
//! the target's `gaps`, and proves that by the rule in `until`. `plan` chains phases and single rounds backwards from the
//! target, and `search` looks for the chains that the assumptions lead into. `setting` answers their questions of
//! arithmetic. Nothing here is trusted.

mod drift;
mod follow;
mod gaps;
mod moves;
mod paths;
mod phase;
mod plan;
mod search;
mod setting;
pub mod until;

pub use gaps::unit_variant;
pub use search::{applies, prove};
