//! Proofs in progress and proofs in batch. Nothing here touches a terminal.

mod batch;
mod task;
mod verdict;

pub use batch::{Attempt, Ending, Settings, attempt};
pub use task::Task;
pub use verdict::{is_vacuous, settle};
