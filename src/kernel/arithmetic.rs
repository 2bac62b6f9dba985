//! Closing a goal by evidence of real arithmetic.

use super::{Proof, Refusal, Ruling};
use crate::cancel::Cancel;
use crate::evidence::{Evidence, Rejection, check};
use crate::syntax::Sequent;

/// ```text
/// ───── the evidence shows that ⋀Γ → ⋁Δ is true in every state
/// Γ ⊢ Δ
/// ```
pub fn close(goal: &Sequent, evidence: &Evidence, cancel: &Cancel) -> Ruling {
    match check(&goal.formula(), evidence, cancel) {
        Ok(()) => Ok(Proof::leaf(goal)),
        Err(Rejection::Wrong(reason)) => Err(Refusal::Violates(reason.into())),
        Err(Rejection::Stopped(stopped)) => Err(stopped.into()),
    }
}
