//! Running hybrid programs in floating point. It illustrates and guides; it never decides.

pub mod claim;
mod course;
mod draw;
mod elementary;
mod enclosure;
mod estimate;
mod expression;
mod finish;
mod flow;
mod gaps;
mod implicit;
mod journal;
mod kink;
mod machine;
mod number;
mod pace;
mod path;
pub mod plain;
mod real;
mod run;
mod watch;
mod zeros;

pub use estimate::{Estimate, Reading, SMALLEST};
pub use expression::{Condition, Layout, Quantity, Reducer};
pub use flow::{Care, Flow};
pub use journal::{Decision, Journal, Sample};
pub use machine::Machine;
pub use pace::{Ending, Pace, Rounds, TIMELESS_ROUNDS};
pub use real::ROUNDING;
pub use run::Runner;
