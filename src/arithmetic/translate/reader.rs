//! What the translations of the two input languages have in common.

use super::builder::Builder;
use crate::arithmetic::failure::Failure;

/// What turns an input language into conditions.
pub trait Reader {
    /// The terms of the language that have open values, for messages.
    const OPEN_VALUES: &str;

    fn builder(&mut self) -> &mut Builder;

    fn depends_on_open_values() -> Failure {
        Failure::Unsupported(format!("it depends on {} under a quantifier", Self::OPEN_VALUES))
    }
}
