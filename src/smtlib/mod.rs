//! SMT-LIB 2: running scripts over the reals, and writing goals for other solvers.
//!
//! `script` carries out a command. `check` makes a `term` of its text at once, so that every mistake is found at its
//! command, and `meaning` translates the terms for each search.

mod check;
mod clock;
mod export;
mod foreign;
mod locals;
mod meaning;
mod model;
mod options;
mod response;
mod script;
mod signature;
mod stack;
mod table;
mod term;
mod unsat_core;

use std::io;

pub use self::clock::Clock;
pub use self::export::to_smtlib;
pub use self::response::{Channel, Outcome, Response};
use crate::cancel::Cancel;
use crate::parse::smtlib::Reader;
use crate::smtlib::script::Script;

/// Runs the script that the pieces of `input` make up. Each response goes to `respond` before more input is asked for.
/// It fails only if `respond` does.
pub fn run_script(
    mut input: impl Iterator<Item = io::Result<String>>,
    clock: &Clock,
    cancel: &Cancel,
    respond: &mut dyn FnMut(Response) -> io::Result<()>,
) -> io::Result<Outcome> {
    let mut reader = Reader::new(std::iter::from_fn(|| clock.paused(|| input.next())));
    let mut script = Script::new(clock, cancel);
    while !script.has_ended
        && let Some(command) = reader.command()
    {
        let reply = command.and_then(|command| script.run(command.sexp()));
        if let Some(response) = script.response(reply) {
            clock.paused(|| respond(response))?;
        }
    }
    Ok(script.outcome)
}

/// The responses to a whole script.
#[cfg(test)]
pub fn responses(script: &str, clock: &Clock, cancel: &Cancel) -> Vec<Response> {
    let mut responses = Vec::new();
    let mut keep = |response| {
        responses.push(response);
        Ok(())
    };
    run_script(std::iter::once(Ok(script.into())), clock, cancel, &mut keep).unwrap();
    responses
}
