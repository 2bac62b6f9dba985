//! Running hybrid programs in floating point. It illustrates and guides; it never decides.

mod draw;
mod enclosure;
mod estimate;
mod expression;
mod finish;
mod flow;
mod journal;
mod kink;
mod machine;
mod number;
mod pace;
mod path;
mod run;
mod watch;
mod zeros;

pub use estimate::{Estimate, Reading, SMALLEST};
pub use expression::{Condition, Layout, Quantity, ROUNDING};
pub use flow::{Care, Flow};
pub use journal::Journal;
pub use machine::Machine;
pub use pace::{Ending, Pace, Rounds, TIMELESS_ROUNDS};
pub use run::Runner;
