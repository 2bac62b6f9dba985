//! `bridle smt`: runs an SMT-LIB script from a file, or command by command from a pipe.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};

use super::time_limit::TimeLimit;
use super::trouble::Trouble;
use crate::cancel::Cancel;
use crate::error::Span;
use crate::parse::read_file;
use crate::parse::smtlib::Stream;
use crate::render::output::{Exit, complain, remark, say};
use crate::smtlib::{Channel, Clock, Outcome, Response, run_script};

#[derive(clap::Args)]
pub struct Smt {
    /// An SMT-LIB 2 script in QF_NRA or NRA, or `-` to answer each command on standard input as it arrives
    file: PathBuf,
    #[command(flatten)]
    limit: TimeLimit,
}

impl Smt {
    pub fn run(self) -> Result<Exit, Trouble> {
        let clock = Clock::start(self.limit.timeout);
        if self.file == Path::new("-") {
            return answer(Stream::new(io::stdin().lock()), None, &clock);
        }
        if let Some(pipe) = open_pipe(&self.file) {
            return answer(Stream::new(BufReader::new(pipe)), None, &clock);
        }
        let script = read_file(&self.file)?;
        answer(std::iter::once(Ok(script.text().into())), Some(&script), &clock)
    }
}

/// A named pipe or a terminal, whose end may be long in coming.
fn open_pipe(path: &Path) -> Option<File> {
    path.metadata().ok().filter(|found| !found.is_file() && !found.is_dir()).and_then(|_| File::open(path).ok())
}

/// The first error in a `file` is also shown with its lines. Later ones often follow from it.
fn answer(
    input: impl Iterator<Item = io::Result<String>>,
    mut file: Option<&Span>,
    clock: &Clock,
) -> Result<Exit, Trouble> {
    let mut respond = |Response { text, channel, diagnostic }| {
        match channel {
            Channel::Stdout => say(&(text + "\n"))?,
            Channel::Stderr => remark(&(text + "\n")),
        }
        if let Some(refusal) = diagnostic
            && let Some(script) = file.take()
        {
            complain(&refusal.within(script));
        }
        Ok(())
    };
    Ok(match run_script(input, clock, &Cancel::default(), &mut respond)? {
        Outcome::Decided => Exit::Success,
        Outcome::Undecided => Exit::NotProved,
        Outcome::Faulty => Exit::BadInput,
    })
}
