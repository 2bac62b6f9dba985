//! Noticing that a problem holds for no good reason. The search is brief, so silence shows nothing.

use super::Task;
use crate::arithmetic::{Verdict, decide};
use crate::cancel::Cancel;
use crate::syntax::{Connective, Formula, FormulaKind, Quantifier};

/// What may be spent on finding the assumptions contradictory.
const VACUITY_BUDGET: u64 = 20_000;

impl Task {
    /// Whether the problem is an implication whose assumptions are found to contradict each other.
    pub fn is_vacuous(&self) -> bool {
        let Ok(model) = self.model() else { return false };
        let (mut assumptions, mut rest) = (Vec::new(), &model.problem);
        while let FormulaKind::Quantified(Quantifier::Forall, _, body) = rest.exposed() {
            rest = body;
        }
        while let FormulaKind::Binary(Connective::Imply, assumed, claim) = rest.exposed() {
            assumptions.extend(assumed.conjuncts().into_iter().filter(Formula::is_first_order));
            rest = claim;
        }
        !assumptions.is_empty()
            && matches!(
                decide(&!Formula::all(assumptions), &Cancel::default().with_budget(VACUITY_BUDGET)),
                Ok(Verdict::Valid(_))
            )
    }
}
