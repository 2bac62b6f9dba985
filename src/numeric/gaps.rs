//! The differences whose signs decide a condition.

use super::number::Number;

/// Something that depends on comparisons.
pub trait Gaps {
    /// For each comparison, its left side less its right side. There are as many in every state.
    fn gaps<N: Number>(&self, state: &[N]) -> Vec<N>;
}
