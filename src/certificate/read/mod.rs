//! Replaying a certificate through the kernel.

mod evidence;
mod expressions;
mod proofs;
mod steps;
mod words;

pub use expressions::{COMPARISONS, CONNECTIVES, OPERATORS};
pub use proofs::{Verdict, replay};
pub use steps::apply;
pub use words::{Fault, Line};
