//! What ends a command early, and the exit status that comes of it.

use std::io::ErrorKind;

use crate::error::Error;
use crate::render::output::{Exit, complain};

pub enum Trouble {
    Input(Error),
    Output(std::io::Error),
}

impl From<Error> for Trouble {
    fn from(error: Error) -> Self {
        Self::Input(error)
    }
}

impl From<std::io::Error> for Trouble {
    fn from(error: std::io::Error) -> Self {
        Self::Output(error)
    }
}

impl Trouble {
    pub fn report(self) -> Exit {
        match self {
            Self::Input(error) => complain(&error),
            // The reader has seen enough, and what it did not see is not known to be proved.
            Self::Output(error) if error.kind() == ErrorKind::BrokenPipe => Exit::NotProved,
            Self::Output(error) => complain(&Error::new(format!("cannot write the output: {error}"))),
        }
    }
}
