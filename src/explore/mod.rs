//! Finding out about a model short of proving it: counterexamples, missing constraints, controllers, simulation and tables.
//!
//! None of this makes theorems. A counterexample is checked exactly, a discovered constraint by the kernel, and whatever
//! is computed in floating point says so.

mod abbreviation;
mod bounded;
mod discover;
mod fraction;
mod present;
mod queries;
mod refute;
mod sheet;
mod simulate;
mod spreadsheet;
mod synthesis;
mod table;
mod trace;
mod vacuity;

pub use abbreviation::abbreviated;
pub use discover::{Question, annotation, discover};
pub use present::displayed;
pub use queries::{decide, eliminate};
pub use refute::{Refutation, refute};
pub use sheet::Sheet;
pub use simulate::{Settings, at_rest, simulate};
pub use spreadsheet::CsvFile;
pub use synthesis::{Controller, Request, Sight, Sketch, Synthesis, synthesise};
pub use table::significant;
pub use trace::Trace;
pub use vacuity::vacuities;
