//! The command line. Results go to standard output, errors and progress to standard error.

mod audit;
mod check;
pub mod explore;
mod output;
mod prove;
mod qe;
mod report;
mod smt;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::limits;
use output::{Exit, Trouble};

/// A theorem prover for hybrid systems.
///
/// Exit status: 0 if all is proved, 1 if something is not, 2 for bad input or usage.
#[derive(Parser)]
#[command(name = "bridle", version, args_conflicts_with_subcommands = true)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Check proof scripts
    Replay(prove::Replay),
    /// Prove the entries of models, with their own tactics or with `auto`
    Prove(prove::Prove),
    /// Check the syntax and declarations of models and scripts
    Check(check::Check),
    /// Print sat, unsat or unknown for each check-sat of an SMT-LIB script
    Smt(smt::Smt),
    /// Print an equivalent formula without quantifiers
    Qe(qe::Qe),
    #[command(flatten)]
    Explore(explore::Command),
}

fn dispatch(arguments: Arguments) -> Result<Exit, Trouble> {
    match arguments.command {
        Some(Command::Replay(replay)) => replay.run(),
        Some(Command::Prove(prove)) => prove.run(),
        Some(Command::Check(check)) => check.run(),
        Some(Command::Smt(smt)) => smt.run(),
        Some(Command::Qe(qe)) => qe.run(),
        Some(Command::Explore(command)) => command.run(),
        None => Ok(Exit::BadInput),
    }
}

/// Runs the `bridle` command with the arguments of this process.
#[doc(hidden)]
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let worker = std::thread::Builder::new().stack_size(limits::STACK_BYTES).spawn(|| dispatch(arguments));
    let outcome = worker.map_err(Trouble::Output).and_then(|worker| worker.join().unwrap_or(Ok(Exit::BadInput)));
    ExitCode::from(outcome.unwrap_or_else(Trouble::report) as u8)
}
