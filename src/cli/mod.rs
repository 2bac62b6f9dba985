//! The command line. Results go to standard output, errors and progress to standard error.

mod audit;
mod certifying;
mod check;
mod conventions;
mod examples;
mod explore;
mod export;
mod grade;
mod learn;
mod prompt;
mod prove;
mod qe;
mod repairs;
mod report;
mod smt;
mod solver;
mod stems;
mod tables;
mod time_limit;
mod trouble;
mod verdict;
mod verify;
mod watch;

use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::error::Error;
use crate::fault::{contained, silence_panics};
use crate::limits;
use crate::render::output::{self, Exit};
use trouble::Trouble;

const EXAMPLES: &str = "\
Examples:
  bridle learn 1                         Start the course
  bridle examples .                      Write out the bundled models and proofs
  bridle replay tactics/safety.tac       Check a proof
  bridle models/etcs/safety.kyx          Prove a model at the prompt
  bridle export tactics/safety.tac -o safety.html

Exit status: 0 if all is proved, 1 if something is not, 2 for bad input or usage.";

/// A theorem prover for hybrid systems. Without a command it opens the prompt, which also reads piped input.
#[derive(Parser)]
#[command(name = "bridle", version, args_conflicts_with_subcommands = true, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    prompt: prompt::Prompt,
}

#[derive(Subcommand)]
enum Command {
    /// Check proof scripts
    Replay(watch::Watched),
    /// Prove the entries of models, with their own tactics or with `auto`
    Prove(prove::Prove),
    /// Check certificates, with no tactic and no search
    Verify(verify::Verify),
    /// Check the syntax and declarations of models and scripts
    Check(check::Check),
    /// Print sat, unsat or unknown for each check-sat of an SMT-LIB script
    Smt(smt::Smt),
    /// Print an equivalent formula without quantifiers
    Qe(qe::Qe),
    #[command(flatten)]
    Explore(explore::Command),
    /// List the lessons of the course, or take one
    Learn(learn::Learn),
    /// Check a folder of submitted proofs against your own model
    Grade(grade::Grading),
    /// Write a proof as a web page, as LaTeX or as a graph
    Export(export::Export),
    /// List the bundled models, proofs and lessons, or write them to a folder
    Examples(examples::Examples),
    /// Print the completion script for a shell
    Completions { shell: clap_complete::Shell },
}

fn dispatch(arguments: Arguments) -> Result<Exit, Trouble> {
    match arguments.command {
        Some(Command::Replay(replay)) => replay.run(),
        Some(Command::Prove(prove)) => prove.run(),
        Some(Command::Verify(verify)) => verify.run(),
        Some(Command::Check(check)) => check.run(),
        Some(Command::Smt(smt)) => smt.run(),
        Some(Command::Qe(qe)) => qe.run(),
        Some(Command::Explore(command)) => command.run(),
        Some(Command::Learn(learn)) => learn.run(),
        Some(Command::Grade(grading)) => grading.run(),
        Some(Command::Export(export)) => export.run(),
        Some(Command::Examples(examples)) => examples.run(),
        Some(Command::Completions { shell }) => completions(shell),
        None => arguments.prompt.run(),
    }
}

fn completions(shell: clap_complete::Shell) -> Result<Exit, Trouble> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "bridle", &mut script);
    output::say(&String::from_utf8_lossy(&script))?;
    Ok(Exit::Success)
}

/// The first argument, if it is a plain word that names neither a command nor a file.
fn unknown_command() -> Option<Error> {
    let word = std::env::args_os().nth(1)?.into_string().ok()?;
    let is_plain = !word.starts_with('-') && !word.contains(['.', '/', '\\']);
    if !is_plain || word == "help" || Command::has_subcommand(&word) || Path::new(&word).exists() {
        return None;
    }
    let error = Error::new(format!("`{word}` is no command and no file")).help("`bridle --help` lists the commands");
    Some(error.suggest(&word, Arguments::command().get_subcommands().map(clap::Command::get_name)))
}

fn run() -> Result<Exit, Trouble> {
    if let Some(error) = unknown_command() {
        return Err(error.into());
    }
    match Arguments::try_parse() {
        Ok(arguments) => dispatch(arguments),
        Err(usage) => {
            usage.print()?;
            Ok(if usage.use_stderr() { Exit::BadInput } else { Exit::Success })
        }
    }
}

/// Runs the `bridle` command with the arguments of this process.
#[doc(hidden)]
pub fn main() -> ExitCode {
    silence_panics();
    let worker = std::thread::Builder::new().stack_size(limits::STACK_BYTES).spawn(|| contained(run)?);
    let outcome = worker.map_err(Trouble::Output).and_then(|worker| worker.join().unwrap_or(Ok(Exit::BadInput)));
    ExitCode::from(outcome.unwrap_or_else(Trouble::report) as u8)
}
