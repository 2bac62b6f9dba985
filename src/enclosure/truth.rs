//! Kleene's three-valued logic, in which `None` is a truth value that is not known.

use super::interval::Interval;
use crate::syntax::{Connective, Formula, FormulaKind, Term};

/// The truth of `left connective right`. The right side is evaluated only if it matters.
pub fn joined(connective: Connective, left: Option<bool>, right: impl FnOnce() -> Option<bool>) -> Option<bool> {
    if connective == Connective::Equiv {
        return Some(left? == right()?);
    }
    let decisive = connective != Connective::And;
    let left = left.map(|value| value != (connective == Connective::Imply));
    if left == Some(decisive) {
        return left;
    }
    right().filter(|right| *right == decisive || left.is_some())
}

/// The truth of a formula without quantifiers and modalities, if the `range` of its terms settles it.
pub fn truth(formula: &Formula, range: &dyn Fn(&Term) -> Option<Interval>) -> Option<bool> {
    match formula.exposed() {
        FormulaKind::Constant(value) => Some(*value),
        FormulaKind::Compare(comparison, left, right) => range(&(left.clone() - right.clone()))?.compares(*comparison),
        FormulaKind::Not(inner) => truth(inner, range).map(|value| !value),
        FormulaKind::Binary(connective, left, right) => joined(*connective, truth(left, range), || truth(right, range)),
        _ => None,
    }
}
