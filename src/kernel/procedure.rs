//! The one rule that trusts the complete procedure, and with it `arithmetic` and `algebra`. No certificate can name it.

use super::Proof;
use crate::arithmetic::{Counterexample, Verdict, decide};
use crate::cancel::{Cancel, Stopped};
use crate::syntax::Sequent;

#[derive(Debug)]
pub enum Unproved {
    Invalid(Box<Counterexample>),
    /// Why there is no answer.
    Unknown(String),
    Stopped(Stopped),
}

/// ```text
/// ───── ⋀Γ → ⋁Δ is valid over the reals
/// Γ ⊢ Δ
/// ```
pub fn close(goal: &Sequent, cancel: &Cancel) -> Result<Proof, Unproved> {
    match decide(&goal.formula(), cancel).map_err(Unproved::Stopped)? {
        Verdict::Valid => Ok(Proof::leaf(goal)),
        Verdict::Invalid(counterexample) => Err(Unproved::Invalid(Box::new(counterexample))),
        Verdict::Unknown(reason) => Err(Unproved::Unknown(reason)),
    }
}
