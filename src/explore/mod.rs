//! Finding out about a model short of proving it: counterexamples, missing constraints, simulation and tables.
//!
//! None of this makes theorems. A counterexample is checked exactly, a discovered constraint by the kernel, and whatever
//! is computed in floating point says so.

mod abbreviation;
mod bounded;
mod discover;
mod fraction;
mod queries;
mod refute;
mod sheet;
mod simulate;
mod spreadsheet;
mod table;
mod trace;
mod vacuity;

pub use discover::{Question, discover};
pub use queries::{decide, eliminate};
pub use refute::{Refutation, refute};
pub use sheet::Sheet;
pub use simulate::{Settings, simulate};
pub use spreadsheet::CsvFile;
pub use table::significant;
pub use trace::Trace;
pub use vacuity::vacuities;
