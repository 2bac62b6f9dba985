//! `counterexample`, `discover` and `simulate` at the prompt, with their flags read as a shell would.

use super::reply::{Fault, Reply};
use super::shell::Shell;
use crate::cancel::Cancel;
use crate::error::{Error, Span};
use crate::questions::{Answer, counterexample, discover, simulate};
use crate::session::Session;
use crate::syntax::Sequent;

/// To the problem, or else to the current goal.
pub fn counterexample(shell: &mut Shell, argument: &Span) -> Reply {
    ask(shell, "counterexample", argument, |flags: counterexample::Flags, session, cancel| {
        flags.answer(session.model(), "Counterexample", session.goal(), cancel)
    })
}

/// On the current goal, or else on the problem.
pub fn discover(shell: &mut Shell, argument: &Span) -> Reply {
    ask(shell, "discover", argument, |flags: discover::Flags, session, cancel| {
        let conjecture = session.goal().map_or_else(|| session.model().problem.clone(), Sequent::formula);
        flags.answer(session.task(), &conjecture, cancel)
    })
}

pub fn simulate(shell: &mut Shell, argument: &Span) -> Reply {
    ask(shell, "simulate", argument, |flags: simulate::Flags, session, cancel| {
        flags.answer(session.model(), "Simulation", cancel)
    })
}

/// Reads the flags of the command `name` as a shell would, and answers it.
fn ask<F: clap::Args>(
    shell: &mut Shell,
    name: &'static str,
    argument: &Span,
    answer: impl FnOnce(F, &Session, &Cancel) -> Result<Answer, Error>,
) -> Reply {
    // Flags that were pasted from a PDF have typographic quotes and spaces.
    let mut plain = argument.text().replace(['“', '”'], "\"").replace(char::is_whitespace, " ");
    if plain.contains('‘') {
        // Without an opening quote, `’` is a prime or an apostrophe.
        plain = plain.replace(['‘', '’'], "'");
    }
    let words = shlex::split(&plain)
        .ok_or_else(|| argument.error("a quote is not closed").help("put text with a prime in double quotes"))?;
    let command = F::augment_args(clap::Command::new(name).no_binary_name(true));
    let text = match command.try_get_matches_from(words).and_then(|matches| F::from_arg_matches(&matches)) {
        Ok(flags) => {
            let stopped_or = |error: Error| shell.cancel.check().map_or_else(Fault::from, |()| error.into());
            answer(flags, shell.session()?, &shell.cancel).map_err(stopped_or)?.text
        }
        Err(help) if !help.use_stderr() => help.to_string(),
        Err(fault) => {
            let text = fault.to_string();
            let message = text.lines().next().unwrap_or_default().trim_start_matches("error: ");
            return Err(Error::new(message).help(format!("`{name} --help` lists the flags")).into());
        }
    };
    shell.out += &text;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What the last of these inputs says, if it succeeds.
    fn reply(inputs: &[&str]) -> Option<String> {
        let mut shell = Shell::detached();
        for input in inputs {
            shell.out.clear();
            shell.execute(input).ok()?;
        }
        Some(shell.out)
    }

    #[test]
    fn a_false_goal_is_told_from_a_false_problem() {
        let answer = |problem| reply(&[problem, "implyR(1); hideL(-1)", "counterexample"]).unwrap();
        assert!(answer("prove x>=0 -> [x:=2*x;]x>=-1").starts_with("This goal is false"));
        assert!(answer("prove x>=-1 -> [{x:=2*x;}*]x>=-1").starts_with("The problem itself is false"));
    }

    #[test]
    fn flags_are_read_as_in_a_shell() {
        let answer = |flags| reply(&["prove [{x'=v}]true", &format!("simulate {flags}")]);
        for flags in ["--set 'x=1, v=2' --time 3 --csv -", "--set ‘x=1, v=2’ --time\u{A0}3 --csv -"] {
            assert!(answer(flags).unwrap().ends_with("\n3,7\n"), "{flags}");
        }
        assert!(reply(&["simulate --help"]).unwrap().contains("--seed"));
        assert!(answer("--set 'x=1").is_none() && answer("--bogus").is_none());
    }
}
