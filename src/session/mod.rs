//! Proofs in progress and proofs in batch, and the files that they are read from and saved to.
//!
//! Nothing here touches a terminal, and a problem counts as proved only if the kernel's proof says so.

mod batch;
mod bundle;
mod comments;
mod diagnosis;
mod ending;
mod fitting;
mod found;
mod grading;
mod hints;
mod interactive;
mod lemmas;
mod notes;
mod paths;
mod repair;
mod repairs;
mod retarget;
mod save;
mod script;
mod settle;
mod shorten;
mod stepper;
mod task;
mod tree;
mod warnings;
mod write;

pub use batch::{Attempt, Settings, attempt};
pub use bundle::Bundle;
pub use diagnosis::Diagnosis;
pub use ending::{Ending, explain};
pub use grading::{Assignment, Grade, Verdict};
pub use hints::Hint;
pub use interactive::Session;
pub use lemmas::{Lemma, Lemmas};
pub use notes::{Doing, Notes};
pub use paths::{is_model, is_script, named_files};
pub use repair::repair;
pub use repairs::{Repair, Repaired};
pub use settle::{Doubt, Objections, settle};
pub use task::Task;
pub use tree::{NodeId, ProofTree, ROOT};
pub use write::{IfExists, replace_file, write_file};
