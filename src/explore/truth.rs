//! Kleene's three-valued logic, in which `None` is a truth value that is not known.

use crate::syntax::Connective;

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
