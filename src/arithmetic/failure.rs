//! Why a query ends without an answer.

use crate::cancel::Stopped;
use crate::polynomial::MAX_DEGREE;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    Stopped(#[from] Stopped),
    #[error("{0}")]
    Unsupported(String),
}

impl Failure {
    /// Why there is no answer, unless it is that the work was stopped from outside.
    pub fn reason(self) -> Result<String, Stopped> {
        match self {
            Self::Stopped(stopped) if stopped != Stopped::TooLarge => Err(stopped),
            failure => Ok(failure.to_string()),
        }
    }
}

pub fn too_large() -> Failure {
    Failure::Unsupported(format!("a term is too large when multiplied out: degrees go up to {MAX_DEGREE}"))
}
