//! How a line of input ends.

use crate::cancel::Stopped;
use crate::error::Error;
use crate::session::explain;
use crate::tactic::Failure;

/// Why a line had no effect.
pub enum Fault {
    /// It makes no sense.
    Input(Error),
    /// It makes sense, and does not work here.
    Failed(Error),
}

pub type Reply = Result<(), Fault>;

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        Self::Input(error)
    }
}

impl From<Stopped> for Fault {
    fn from(stopped: Stopped) -> Self {
        Self::Failed(Error::from(stopped).help("the step that was running has changed nothing"))
    }
}

impl From<Failure> for Fault {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Mistake(error) => Self::Input(error),
            Failure::Stopped(stopped) => stopped.into(),
            other => Self::Failed(explain(other)),
        }
    }
}

impl Fault {
    pub fn into_error(self) -> Error {
        let (Self::Input(error) | Self::Failed(error)) = self;
        error
    }
}
