//! The questions that explore a model, each with its flags and its answer. The prompt and the command line share them.

pub mod counterexample;
pub mod discover;
mod picture;
mod regions;
pub mod simulate;
mod synthesis;
mod values;

pub use values::labelled;

/// What a command prints, and whether that is good news.
pub struct Answer {
    pub text: String,
    pub is_good: bool,
}
