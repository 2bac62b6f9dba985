//! The ways in which a problem can hold for no good reason: its assumptions contradict each other, or its program
//! cannot move.
//!
//! Each finding is proved, by the arithmetic, of a superset of the reachable states. The search is brief, so silence
//! shows nothing.

mod clock;
mod finding;
mod reach;
mod state;
#[cfg(test)]
mod tests;

use self::finding::Vacuity;
use self::reach::Reach;
use super::queries::{Search, satisfy};
use crate::cancel::Cancel;
use crate::syntax::{Connective, Formula, FormulaKind, Quantifier};

/// What may be spent on finding the assumptions contradictory.
const ASSUMPTIONS_BUDGET: u64 = 20_000;

/// More findings than this are most likely the same slip.
const MOST_FINDINGS: usize = 8;

pub fn vacuities(problem: &Formula) -> Vec<Vacuity> {
    if has_contradictory_assumptions(problem) {
        return vec![Vacuity::Assumptions];
    }
    let mut distinct = Vec::new();
    for finding in Reach::findings(problem) {
        if distinct.len() < MOST_FINDINGS && !distinct.contains(&finding) {
            distinct.push(finding);
        }
    }
    distinct
}

fn has_contradictory_assumptions(problem: &Formula) -> bool {
    let (mut assumptions, mut rest) = (Vec::new(), problem);
    while let FormulaKind::Quantified(Quantifier::Forall, _, body) = rest.exposed() {
        rest = body;
    }
    while let FormulaKind::Binary(Connective::Imply, assumed, claim) = rest.exposed() {
        assumptions.extend(assumed.conjuncts().into_iter().filter(Formula::is_first_order));
        rest = claim;
    }
    !assumptions.is_empty()
        && matches!(satisfy(&Formula::all(assumptions), ASSUMPTIONS_BUDGET, &Cancel::default()), Ok(Search::Impossible))
}
