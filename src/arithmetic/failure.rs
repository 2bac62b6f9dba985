//! Why a query ends without an answer.

use crate::algebra::MAX_DEGREE;
use crate::cancel::{Cancel, Stopped};

#[derive(Debug)]
pub enum Failure {
    Stopped(Stopped),
    Unsupported(String),
}

impl Failure {
    /// Why there is no answer, unless it is that `cancel` stopped the work.
    pub fn reason(self, cancel: &Cancel) -> Result<String, Stopped> {
        match self {
            Self::Stopped(Stopped::Budget) => {
                cancel.check().map(|()| "its numbers or polynomials grow too large".into())
            }
            Self::Stopped(stopped) => Err(stopped),
            Self::Unsupported(reason) => Ok(reason),
        }
    }
}

impl From<Stopped> for Failure {
    fn from(stopped: Stopped) -> Self {
        Self::Stopped(stopped)
    }
}

pub fn too_large() -> Failure {
    Failure::Unsupported(format!("a term is too large when multiplied out: degrees go up to {MAX_DEGREE}"))
}
