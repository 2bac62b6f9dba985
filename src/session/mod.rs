//! Proofs in progress and proofs in batch. Nothing here touches a terminal.

mod batch;
mod comments;
mod grading;
mod hints;
mod interactive;
mod script;
mod stepper;
mod task;
mod tree;
mod verdict;

pub use batch::{Attempt, Ending, Settings, attempt};
pub use grading::{Assignment, Grade, Verdict};
pub use hints::Hint;
pub use interactive::{Session, explain};
pub use script::{named_files, quoted};
pub use task::Task;
pub use tree::{NodeId, ProofTree, ROOT};
pub use verdict::{Doubt, is_vacuous, settle};
