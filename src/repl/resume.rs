//! `resume`: running the inputs of a journal again. The journal is deleted only when a new one holds them all.

use super::argument::index;
use super::journal::{Kept, abandoned};
use super::reply::Reply;
use super::shell::Shell;
use crate::error::{Error, Span};
use crate::render::counted;

/// Runs one input.
type Execute = fn(&mut Shell, &str) -> Reply;

pub fn resume(shell: &mut Shell, argument: &Span, execute: Execute) -> Reply {
    let mut kept: Vec<_> = abandoned().collect();
    let here = std::env::current_dir().unwrap_or_default();
    kept.sort_by_key(|journal| journal.folder != here);
    let chosen = match argument.text() {
        _ if kept.is_empty() => return Err(Error::new("there is no session to resume").into()),
        "" => &kept[0],
        "list" => {
            for (index, journal) in kept.iter().enumerate() {
                let inputs = counted(journal.inputs.len(), "input");
                let row = format!("{} ({inputs}, in {})", journal.title, journal.folder.display());
                shell.out += &format!("{:>4}  {}\n", index + 1, shell.style.clip(&row, 6));
            }
            return Ok(());
        }
        _ => &kept[index(argument, kept.len(), "session")?],
    };
    let (said, worst) = (std::mem::take(&mut shell.out), shell.worst);
    let result = rerun(shell, chosen, execute);
    (shell.out, shell.worst, shell.resuming) = (said, worst, None);
    if std::env::current_dir().is_ok_and(|folder| folder != here) {
        shell.note(&format!("The working folder is now `{}`.", chosen.folder.display()));
    }
    if result.is_ok() {
        shell.journal.supersede(chosen);
        shell.note(&format!("Resumed {}.", chosen.title));
    } else {
        shell.note(&format!("The session cannot be resumed in full. Its inputs stay in `{}`.", chosen.path.display()));
    }
    if shell.session.is_some() {
        shell.show_state()?;
    }
    result
}

fn rerun(shell: &mut Shell, journal: &Kept, execute: Execute) -> Reply {
    let (first, rest) =
        journal.start.inputs.split_first().ok_or_else(|| Error::new("the journal states no problem"))?;
    let (here, archive) = (std::env::current_dir(), shell.archive.take());
    // If the folder is gone, the files may still be found from here.
    let _ = std::env::set_current_dir(&journal.folder);
    if let Err(fault) = execute(shell, first) {
        // The proof at hand goes on, and its paths are relative to the old folder.
        let _ = here.and_then(std::env::set_current_dir);
        shell.archive = archive;
        return Err(fault);
    }
    shell.resuming = Some(journal.start.clone());
    for input in rest {
        match execute(shell, input) {
            // A script that fails half way did so the first time too.
            Err(_) if shell.resuming.is_none() => shell.cancel.check()?,
            other => other?,
        }
    }
    journal.inputs.iter().try_for_each(|input| execute(shell, input))
}
