//! The commands that start on a problem. Each tells the journal how to start on it again.

use std::path::Path;
use std::sync::Arc;

use super::argument::{index, unquoted};
use super::files;
use super::journal::Start;
use super::reply::{Fault, Reply};
use super::shell::{Shell, settings};
use crate::cancel::Stopped;
use crate::error::{Error, Span};
use crate::parse::{Archive, ScriptFile, Tactic, Token, read_file, tokens};
use crate::render::Ink;
use crate::session::{Session, Task, is_model, is_script};
use crate::tactic::Failure;

impl Shell {
    fn begin_script(&mut self, session: Session, start: Start) {
        self.archive = session.task().has_file().then(|| Arc::clone(&session.task().archive));
        self.begin(Some(session), start);
    }

    fn announce(&mut self) -> Reply {
        let name = self.style.paint(Ink::Strong, &self.session()?.task().entry().name);
        self.out += &format!("{name}\n");
        self.show_state()
    }
}

pub fn load(shell: &mut Shell, argument: &Span) -> Reply {
    open(shell, &files::path(argument), None)
}

/// Opens a model, or a script to walk through.
pub fn open(shell: &mut Shell, file: &Path, entry: Option<&str>) -> Reply {
    if is_script(file) {
        return walk_through(shell, Some(file));
    }
    let archive = Arc::new(Archive::read(file)?);
    if entry.is_some() || archive.entries.len() <= 1 {
        return start_entry(shell, &archive, archive.find(entry)?);
    }
    shell.begin(None, Start::default());
    list_entries(shell, &archive);
    shell.archive = Some(archive);
    Ok(())
}

fn start_entry(shell: &mut Shell, archive: &Arc<Archive>, index: usize) -> Reply {
    let task = Task::of_entry(archive, index);
    let start = Start::by(loading(&task));
    shell.begin(Some(Session::new(task)?), start);
    shell.archive = Some(Arc::clone(archive));
    shell.announce()
}

/// The inputs that load the task's entry. They go by its name where they can, since the entries may be reordered.
fn loading(task: &Task) -> Vec<String> {
    let entry = if task.archive.entries.len() > 1 && task.is_found_by_name() {
        format!("entry \"{}\"", task.entry().name)
    } else {
        format!("entry {}", task.index() + 1)
    };
    vec![format!("load \"{}\"", task.archive.path.display()), entry]
}

fn list_entries(shell: &mut Shell, archive: &Archive) {
    for (index, entry) in archive.entries.iter().enumerate() {
        shell.out += &format!("{:>4}  {}\n", index + 1, shell.style.clip(&entry.name, 6));
    }
    shell.note("`entry NUMBER` or `entry NAME` starts on one.");
}

pub fn entry(shell: &mut Shell, argument: &Span) -> Reply {
    let archive =
        shell.archive.clone().ok_or_else(|| Error::new("no file is loaded").help("`load FILE.kyx` reads one"))?;
    let chosen = match argument.text() {
        "" => {
            list_entries(shell, &archive);
            return Ok(());
        }
        text if text.parse::<usize>().is_ok() => index(argument, archive.entries.len(), "entry")?,
        _ => archive.find(Some(unquoted(argument).text())).map_err(|error| error.at(argument))?,
    };
    start_entry(shell, &archive, chosen)
}

pub fn prove(shell: &mut Shell, argument: &Span) -> Reply {
    let formula = unquoted(argument);
    let text = formula.text();
    if is_model(text) {
        return load(shell, argument);
    }
    let code = |(token, range)| if matches!(token, Token::Comment(_)) { " " } else { &text[range] };
    let name = tokens(text).map(code).collect::<String>().split_whitespace().collect::<Vec<_>>().join(" ");
    shell.begin(Some(Session::of_formula(&name, &formula)?), Start::by([format!("prove {text}")]));
    shell.show_state()
}

pub fn replay(shell: &mut Shell, argument: &Span) -> Reply {
    if let Some(rest) = argument.text().strip_prefix("--repair").map(str::trim_start) {
        return repair(shell, &argument.slice(argument.text().len() - rest.len()..argument.text().len()));
    }
    let file = (!argument.text().is_empty()).then(|| files::path(argument));
    let ran = queue(shell, "replay", file.as_deref())?;
    shell.session_mut()?.redo(usize::MAX);
    shell.announce().and(ran)
}

pub fn repair(shell: &mut Shell, argument: &Span) -> Reply {
    let file = (!argument.text().is_empty()).then(|| files::path(argument));
    let (mut session, script, start) = afresh(shell, "repair", file.as_deref())?;
    shell.resuming = None;
    let repairs = session.repair(&script, settings(), &shell.cancel)?;
    shell.begin_script(session, start);
    shell.announce()?;
    if !repairs.is_empty() {
        // The journal's opening repeats the repair; this line makes it a session with something to save.
        shell.journal.record_step("// repaired");
    }
    let lead = if shell.is_finished() { "Repaired" } else { "Changed" };
    repairs.iter().for_each(|repair| shell.note(&format!("{lead} at {repair}.")));
    shell.note(match (shell.is_finished(), repairs.is_empty()) {
        (true, true) => "The script needs no repair.",
        (true, false) => "`save FILE` keeps the repaired script; `shorten` first makes it short.",
        (false, _) => "The goals that stay open need a step of your own; `counterexample` looks for a reason.",
    });
    Ok(())
}

pub fn walk(shell: &mut Shell, argument: &Span) -> Reply {
    walk_through(shell, (!argument.text().is_empty()).then(|| files::path(argument)).as_deref())
}

fn walk_through(shell: &mut Shell, file: Option<&Path>) -> Reply {
    let ran = queue(shell, "walk", file)?;
    shell.note("`next` and `back` step through the script. A tactic of your own takes over.");
    shell.announce().and(ran)
}

/// A session without steps, the script to run in it, and how the journal starts on both again.
fn afresh(shell: &Shell, command: &str, file: Option<&Path>) -> Result<(Session, Tactic, Start), Fault> {
    let is_problem = |input: &&String| !["walk", "replay", "repair"].iter().any(|command| input.starts_with(command));
    let mut inputs: Vec<_> = shell.journal.start().inputs.iter().filter(is_problem).cloned().collect();
    let (task, text) = match file {
        Some(file) => {
            let remembered = shell.resuming.as_ref().and_then(|start| start.script.clone());
            let text = remembered.map_or_else(|| read_file(file), |text| Ok(script_text(file, text)))?;
            let task = match (ScriptFile::parse(&text), &shell.session) {
                // A script that names no model is for the problem at hand.
                (Ok(ScriptFile { model: None, tactic, .. }), Some(session)) => {
                    session.task().clone().at(file).with_tactic(tactic)
                }
                _ => Task::of_script_text(&text, file).inspect(|task| inputs = loading(task))?,
            };
            (task, Some(text))
        }
        // The script that ran last, or else the entry's own.
        None => {
            let task = shell.session()?.task().clone();
            let text = shell.journal.start().script.clone().map(|text| script_text(&task.origin, text));
            (task, text)
        }
    };
    inputs.push(if text.is_some() { format!("{command} \"{}\"", task.origin.display()) } else { command.to_owned() });
    let (tactic, mut session) = (task.scripts[0].tactic.clone()?, Session::new(task.under(shell.conventions))?);
    text.iter().for_each(|text| session.read_comments(text));
    Ok((session, tactic, Start { inputs, script: text.map(|text| text.text().to_owned()), stopped_after: None }))
}

/// Starts afresh, with the steps of a script ahead. The inner result says whether the script ran to its end.
fn queue(shell: &mut Shell, command: &str, file: Option<&Path>) -> Result<Reply, Fault> {
    let (mut session, tactic, start) = afresh(shell, command, file)?;
    let most = shell.resuming.take().and_then(|start| start.stopped_after);
    let ran = session.queue(&tactic, most, settings(), &shell.cancel);
    let stopped_after = matches!(ran, Err(Failure::Stopped(Stopped::Interrupted))).then(|| session.ahead().len());
    shell.begin_script(session, Start { stopped_after, ..start });
    Ok(ran.map_err(Fault::from))
}

fn script_text(file: &Path, text: String) -> Span {
    Span::new(&file.display().to_string(), text)
}
