//! The commands that write files. Only with a `!` do they replace one.

use std::path::PathBuf;

use super::argument::unquoted;
use super::reply::Reply;
use super::shell::Shell;
use crate::error::Span;
use crate::render::{Document, Format, counted};
use crate::session::{IfExists, write_file};

/// An argument as a path, in which `~/` is the home folder.
pub fn path(argument: &Span) -> PathBuf {
    let argument = unquoted(argument);
    let text = argument.text();
    text.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest))).unwrap_or_else(|| text.into())
}

pub fn save(shell: &mut Shell, argument: &Span) -> Reply {
    save_script(shell, argument, IfExists::Refuse("`save!` replaces it"))
}

pub fn save_over(shell: &mut Shell, argument: &Span) -> Reply {
    save_script(shell, argument, IfExists::Replace)
}

fn save_script(shell: &mut Shell, argument: &Span, if_exists: IfExists) -> Reply {
    let (session, mut file) = (shell.session()?, path(argument));
    if file.extension().is_none() && !file.exists() {
        file.add_extension("tac");
    }
    let model = session.save(&file, if_exists).map_err(|error| error.at(argument))?;
    let problem = model.map(|model| format!(", and the problem in `{}`", model.display())).unwrap_or_default();
    let open = match session.tree().open().len() {
        0 => String::new(),
        count => format!(" `todo` marks {}.", counted(count, "open goal")),
    };
    shell.note(&format!("Saved {} in `{}`{problem}.{open}", counted(session.tree().steps(), "step"), file.display()));
    shell.journal.mark_saved();
    Ok(())
}

pub fn export(shell: &mut Shell, argument: &Span) -> Reply {
    export_proof(shell, argument, IfExists::Refuse("`export!` replaces it"))
}

pub fn export_over(shell: &mut Shell, argument: &Span) -> Reply {
    export_proof(shell, argument, IfExists::Replace)
}

fn export_proof(shell: &mut Shell, argument: &Span, if_exists: IfExists) -> Reply {
    let file = path(argument);
    let text =
        Document::of(shell.session()?, None, false).write(Format::of(&file).map_err(|error| error.at(argument))?);
    write_file(&file, text.as_bytes(), if_exists).map_err(|error| error.at(argument))?;
    shell.note(&format!("Wrote `{}`.", file.display()));
    Ok(())
}
