//! The commands that search for counterexamples and constraints, and run the model.

use super::{Fault, Reply, Shell};
use crate::cli::explore;
use crate::error::{Error, Span};

pub fn counterexample(shell: &mut Shell, argument: &Span) -> Reply {
    let session = shell.session()?;
    report(explore::counterexample(session.model(), session.goal(), argument.text(), &shell.cancel), shell)
}

pub fn discover(shell: &mut Shell, argument: &Span) -> Reply {
    let session = shell.session()?;
    report(explore::discover(session.model(), session.goal(), argument.text(), &shell.cancel), shell)
}

pub fn simulate(shell: &mut Shell, argument: &Span) -> Reply {
    report(explore::simulate(shell.session()?.model(), argument.text(), &shell.cancel), shell)
}

fn report(result: Result<String, Error>, shell: &mut Shell) -> Reply {
    shell.out += &result.map_err(|error| shell.cancel.check().map_or_else(Fault::from, |()| error.into()))?;
    Ok(())
}
