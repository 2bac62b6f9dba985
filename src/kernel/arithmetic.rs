//! Closing a goal by real arithmetic.

use super::{Proof, Refusal, Ruling};
use crate::arithmetic::{Verdict, decide};
use crate::cancel::Cancel;
use crate::syntax::Sequent;

/// ```text
/// ───── ⋀Γ → ⋁Δ is valid over the reals
/// Γ ⊢ Δ
/// ```
pub fn close(goal: &Sequent, cancel: &Cancel) -> Ruling {
    match decide(&goal.formula(), cancel)? {
        Verdict::Valid(evidence) => Proof::leaf(goal, evidence),
        Verdict::Invalid(counterexample) => Err(Refusal::Invalid(Box::new(counterexample))),
        Verdict::Unknown(reason) => Err(Refusal::Violates(format!("the arithmetic cannot decide this goal: {reason}"))),
    }
}
