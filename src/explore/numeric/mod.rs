//! Running hybrid programs in floating point. It illustrates and guides; it never decides.

mod draw;
mod expression;
mod flow;
mod machine;
mod run;

pub use expression::{Condition, Layout, Quantity, ROUNDING};
pub use flow::Flow;
pub use machine::Machine;
pub use run::{Ending, Pace, Runner};
