//! CSV as spreadsheets save it, and as they should open it.
//!
//! A row is never dropped unless it is empty or a comment, and a number is never guessed. `rows` reads from a stream of
//! lines with bounded memory; `file` gathers all of them.

mod comment;
mod file;
mod formula;
mod heading;
mod number;
mod record;
mod rows;
mod write;

pub use file::CsvFile;
