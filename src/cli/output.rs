//! Writing results and errors, and the exit status.

use std::io::{ErrorKind, IsTerminal, Write};
use std::time::Duration;

use crate::cancel::Cancel;
use crate::error::Error;
use crate::render::Style;

/// The worst of several is the greatest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Success = 0,
    NotProved = 1,
    BadInput = 2,
}

/// What ends a command early.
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

/// The style of standard output.
pub fn style() -> Style {
    Style::detect(std::io::stdout().is_terminal())
}

/// Writes to standard output at once.
pub fn say(text: &str) -> std::io::Result<()> {
    let mut out = std::io::stdout().lock();
    out.write_all(text.as_bytes()).and_then(|()| out.flush())
}

/// Writes to standard error. If that fails there is nowhere left to say so.
pub fn remark(text: &str) {
    let _ = std::io::stderr().write_all(text.as_bytes());
}

pub fn complain(error: &Error) -> Exit {
    remark(&Style::detect(std::io::stderr().is_terminal()).error(error));
    Exit::BadInput
}

/// The `--timeout` flag.
#[derive(clap::Args, Clone, Copy)]
pub struct TimeLimit {
    /// Give up on an entry after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
}

impl TimeLimit {
    /// A token whose time starts now.
    pub fn start(self) -> Cancel {
        self.timeout.map_or_else(Cancel::default, |timeout| Cancel::default().with_timeout(timeout))
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a positive number of seconds")
}
