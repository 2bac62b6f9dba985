//! Guessing loop variants.

use crate::syntax::Comparison::{Greater, GreaterEqual, Less, LessEqual};
use crate::syntax::{Formula, FormulaKind, Sequent, Term};

/// A variant for `⟨α*⟩post`, in case each round brings the two sides of a comparison closer by at least 1.
pub fn variant(goal: &Sequent, post: &Formula) -> Option<Formula> {
    let rounds = Term::var(&goal.mentioned().fresh("n"));
    match post.exposed() {
        FormulaKind::Compare(comparison @ (Less | LessEqual), left, right) => {
            Some(comparison.of(left.clone(), right.clone() + rounds))
        }
        FormulaKind::Compare(comparison @ (Greater | GreaterEqual), left, right) => {
            Some(comparison.of(left.clone() + rounds, right.clone()))
        }
        _ => None,
    }
}
