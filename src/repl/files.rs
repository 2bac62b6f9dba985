//! Writing files: whole or not at all, and never over another unless asked.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::commands::unquoted;
use super::{Reply, Shell};
use crate::error::{Error, Span};
use crate::render::{Document, Format, counted};

/// An argument as a path, in which `~/` is the home folder.
pub fn path(argument: &Span) -> PathBuf {
    let text = unquoted(argument.text());
    text.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest))).unwrap_or_else(|| text.into())
}

/// Writes `contents` to `path` in one step. `how_to_replace` is advice for when the file exists; `None` replaces it.
pub fn write_file(path: &Path, contents: &[u8], how_to_replace: Option<&str>) -> Result<(), Error> {
    write(path, contents, how_to_replace.is_none()).map_err(|cause| match (cause.kind(), how_to_replace) {
        (ErrorKind::AlreadyExists, Some(advice)) => {
            Error::new(format!("`{}` exists already", path.display())).help(advice)
        }
        (ErrorKind::NotFound, _) => Error::new(format!("cannot write `{}`: its folder does not exist", path.display())),
        (kind, _) => Error::new(format!("cannot write `{}`: {kind}", path.display())),
    })
}

fn write(path: &Path, contents: &[u8], replace: bool) -> std::io::Result<()> {
    // A link stays a link, and what it leads to is replaced.
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let existing = path.metadata().ok();
    match &existing {
        Some(existing) if !existing.is_file() => return std::fs::write(path, contents),
        Some(_) if !replace => return Err(ErrorKind::AlreadyExists.into()),
        Some(existing) if existing.permissions().readonly() => return Err(ErrorKind::PermissionDenied.into()),
        _ => {}
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
    if let Some(existing) = existing {
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.write_all(contents)?;
    file.as_file().sync_all()?;
    if replace { file.persist(&target) } else { file.persist_noclobber(&target) }
        .map(drop)
        .map_err(|failed| failed.error)
}

pub fn save(shell: &mut Shell, argument: &Span) -> Reply {
    save_script(shell, argument, Some("`save!` replaces it"))
}

pub fn save_over(shell: &mut Shell, argument: &Span) -> Reply {
    save_script(shell, argument, None)
}

fn save_script(shell: &mut Shell, argument: &Span, how_to_replace: Option<&str>) -> Reply {
    let (session, mut file) = (shell.session()?, path(argument));
    match file.extension() {
        None if !file.exists() => file.add_extension("tac"),
        Some(extension) if extension == "kyx" => {
            return Err(argument.error("a script is not a model").help("give it a name that ends in `.tac`").into());
        }
        _ => false,
    };
    let (task, mut written) = (session.task(), format!("`{}`", file.display()));
    let model = if task.has_file() { task.archive.path.clone() } else { file.with_extension("kyx") };
    if !task.has_file() && (how_to_replace.is_none() || !file.exists()) {
        // The problem was typed, so the script needs a model to name.
        let name = crate::session::quoted(&task.entry().name);
        let text = format!("ArchiveEntry {name}\n\nProblem\n  {}\nEnd.\n\nEnd.\n", task.entry().span.text().trim());
        if std::fs::read_to_string(&model).ok().as_ref() != Some(&text) {
            let advice = "the problem is saved under the script's name, so choose another name";
            write_file(&model, text.as_bytes(), Some(advice))?;
        }
        written += &format!(", and the problem in `{}`", model.display());
    }
    write_file(&file, session.script_file(&file, &model).as_bytes(), how_to_replace)?;
    let open = match session.tree().open().len() {
        0 => String::new(),
        count => format!(" `todo` marks {}.", counted(count, "open goal")),
    };
    shell.note(&format!("Saved {} in {written}.{open}", counted(session.tree().steps(), "step")));
    shell.journal.mark_saved();
    Ok(())
}

pub fn export(shell: &mut Shell, argument: &Span) -> Reply {
    export_proof(shell, argument, Some("`export!` replaces it"))
}

pub fn export_over(shell: &mut Shell, argument: &Span) -> Reply {
    export_proof(shell, argument, None)
}

fn export_proof(shell: &mut Shell, argument: &Span, how_to_replace: Option<&str>) -> Reply {
    let file = path(argument);
    let text =
        Document::of(shell.session()?, None, false).write(Format::of(&file).map_err(|error| error.at(argument))?);
    write_file(&file, text.as_bytes(), how_to_replace)?;
    shell.note(&format!("Wrote `{}`.", file.display()));
    Ok(())
}
