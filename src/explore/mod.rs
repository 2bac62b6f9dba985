//! Finding out about a model short of proving it: counterexamples, missing constraints, simulation and tables.
//!
//! None of this makes theorems. A counterexample is checked exactly, a discovered constraint by the kernel, and whatever
//! is computed in floating point says so.

mod bounded;
mod claim;
mod discover;
mod numeric;
mod plain;
mod queries;
mod refute;
mod sheet;
mod simulate;
mod spreadsheet;
mod table;
mod trace;
mod truth;
mod vacuity;

use dashu::rational::RBig;

pub use discover::{Question, discover};
pub use refute::{Refutation, refute};
pub use sheet::Sheet;
pub use simulate::{Settings, simulate};
pub use spreadsheet::CsvFile;
pub use table::significant;
pub use trace::Trace;
pub use vacuity::vacuities;

/// The text of `item`, cut off after `most` characters.
fn abbreviated(item: &impl ToString, most: usize) -> String {
    let text = item.to_string();
    if text.chars().count() <= most {
        return text;
    }
    text.chars().take(most - 3).collect::<String>().trim_end().to_owned() + "..."
}

/// The simplest fraction within `tolerance` of `value`, relative to its size.
fn simplest_near(value: f64, tolerance: f64) -> RBig {
    let margin = tolerance * value.abs().max(1.0);
    let [low, high] = [value - margin, value + margin].map(|end| RBig::try_from(end).unwrap_or_default());
    RBig::simplest_in(low, high)
}
