//! The commands that change the proof. Each writes itself to the journal once it has had its effect.

use std::path::Path;
use std::sync::Arc;

use super::commands::{self, index, unquoted};
use super::{Fault, Reply, Shell, course, files};
use crate::error::{Error, Span, closest};
use crate::parse::{Archive, ScriptFile, Tactic, read_file};
use crate::render::output::{Exit, remark};
use crate::render::{Ink, counted};
use crate::session::{Session, Settings, Task};
use crate::syntax::Sequent;

fn settings() -> Settings<'static> {
    fn print(message: &str, goal: &Sequent) {
        remark(&format!("{message}: {goal}\n"));
    }
    Settings { hints: true, print: &print }
}

impl Shell {
    /// Starts on a new problem. `opening` is the inputs that would do so again.
    pub(super) fn begin(&mut self, session: Option<Session>, opening: &[String], script: Option<&Span>) {
        let is_given_up = |old: &Session| {
            old.tree().steps() > 0 && session.as_ref().is_none_or(|new| new.model().problem != old.model().problem)
        };
        if self.session.as_ref().is_some_and(is_given_up) && !self.is_finished() {
            self.worst = self.worst.max(Exit::NotProved);
        }
        let is_exercise = self.class.as_ref().is_some_and(|class| class.is_active);
        if is_exercise && self.is_finished() {
            self.journal.discard();
        } else if self.journal.close() {
            self.note("The proof before has unsaved steps; `resume` brings it back.");
        }
        self.class.iter_mut().for_each(|class| class.is_active = false);
        let title = session.as_ref().map_or("", |session| &session.task().entry().name);
        self.journal.open(title, opening, script.map(Span::text));
        (self.session, self.script) = (session, script.cloned());
    }

    fn announce(&mut self) -> Reply {
        let name = self.style.paint(Ink::Strong, &self.session()?.task().entry().name);
        self.out += &format!("{name}\n");
        self.show_state()
    }
}

pub fn load(shell: &mut Shell, argument: &Span) -> Reply {
    open(shell, &files::path(argument).to_string_lossy(), None)
}

/// Opens a model, or a script to walk through.
pub fn open(shell: &mut Shell, file: &str, entry: Option<&str>) -> Reply {
    if file.ends_with(".tac") {
        return walk(shell, &Span::new("file", format!("\"{file}\"")));
    }
    let archive = Arc::new(Archive::read(Path::new(file))?);
    if entry.is_some() || archive.entries.len() <= 1 {
        return start(shell, &archive, archive.find(entry)?);
    }
    shell.begin(None, &[], None);
    list_entries(shell, &archive);
    shell.archive = Some(archive);
    Ok(())
}

fn start(shell: &mut Shell, archive: &Arc<Archive>, index: usize) -> Reply {
    let session = Session::new(Task::of_entry(archive, index))?;
    shell.begin(Some(session), &loading(archive, &archive.entries[index].span), None);
    shell.archive = Some(Arc::clone(archive));
    shell.announce()
}

/// The inputs that load the entry whose name stands at `name`.
fn loading(archive: &Archive, name: &Span) -> Vec<String> {
    let number = archive.entries.iter().position(|entry| entry.span.range() == name.range()).unwrap_or(0) + 1;
    vec![format!("load \"{}\"", archive.path.display()), format!("entry {number}")]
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
    match argument.text() {
        "" => list_entries(shell, &archive),
        text if text.parse::<usize>().is_ok() => {
            start(shell, &archive, index(argument, archive.entries.len(), "entry")?)?
        }
        text => start(shell, &archive, archive.find(Some(unquoted(text))).map_err(|error| error.at(argument))?)?,
    }
    Ok(())
}

/// The argument without the double quotes that a formula has in a tactic.
pub fn bare(argument: &Span) -> Span {
    let text = argument.text();
    let is_quoted = text.len() > 1 && text.starts_with('"') && text.ends_with('"');
    if is_quoted { argument.slice(1..text.len() - 1) } else { argument.clone() }
}

pub fn prove(shell: &mut Shell, argument: &Span) -> Reply {
    if unquoted(argument.text()).ends_with(".kyx") {
        return load(shell, argument);
    }
    let text = bare(argument);
    shell.begin(
        Some(Session::of_formula(&text.text().split_whitespace().collect::<Vec<_>>().join(" "), &text)?),
        &[format!("prove {}", text.text())],
        None,
    );
    shell.show_state()
}

/// Starts afresh, with the steps of a script ahead. The inner result says whether the script ran to its end.
fn queue(shell: &mut Shell, command: &str, argument: &Span) -> Result<Reply, Fault> {
    let (mut opening, mut text) = (shell.journal.opening_of_problem(), None);
    let (task, tactic) = if argument.text().is_empty() {
        let task = shell.session()?.task().clone();
        let tactic = task.scripts[0].tactic.clone()?;
        (task, tactic)
    } else {
        let path = files::path(argument);
        let source = match shell.remembered.take() {
            Some(source) => Span::new(&path.display().to_string(), source),
            None => read_file(&path)?,
        };
        let script = ScriptFile::parse(&source);
        let task = match (&script, &shell.session) {
            // A script that names no model is for the problem at hand.
            (Ok(ScriptFile { model: None, .. }), Some(session)) => session.task().clone().at(&path),
            _ => {
                let task = Task::of_script(&path)?;
                opening = loading(&task.archive, &task.entry().span);
                task
            }
        };
        text = Some(source);
        let tactic = script?.tactic;
        (task.with_tactic(tactic.clone()), tactic)
    };
    let mut session = Session::new(task)?;
    text.iter().for_each(|text| session.read_comments(text));
    let ran = session.queue(&tactic, settings(), &shell.cancel);
    opening.push(format!("{command} {}", argument.text()));
    shell.archive = session.task().has_file().then(|| Arc::clone(&session.task().archive));
    shell.begin(Some(session), &opening, text.as_ref());
    Ok(ran.map_err(Fault::from))
}

pub fn replay(shell: &mut Shell, argument: &Span) -> Reply {
    let ran = queue(shell, "replay", argument)?;
    shell.session_mut()?.redo(usize::MAX);
    shell.announce()?;
    ran
}

pub fn walk(shell: &mut Shell, argument: &Span) -> Reply {
    let ran = queue(shell, "walk", argument)?;
    shell.note("`next` and `back` step through the script. A tactic of your own takes over.");
    shell.announce().and(ran)
}

pub fn tactic(shell: &mut Shell, line: &Span) -> Reply {
    reject_misspelt_command(shell, line)?;
    let (tactic, cancel) = (Tactic::parse(line)?, shell.cancel.clone());
    course::permit(shell, &tactic)?;
    let session = shell.session_mut()?;
    let before = session.tree().open().len();
    if !session.apply(&tactic, settings(), &cancel)? {
        shell.note("That changes nothing.");
        return Ok(());
    }
    let after = session.tree().open().len();
    shell.journal.record_step(line.text());
    if after < before && after > 0 {
        shell.out +=
            &format!("{}\n", shell.style.paint(Ink::Good, &format!("closed {}", counted(before - after, "goal"))));
    }
    shell.show_state()
}

fn reject_misspelt_command(shell: &Shell, line: &Span) -> Result<(), Error> {
    let word = line.text().split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap_or_default();
    let named = shell.session.iter().flat_map(|session| session.tree().tactic_names());
    let tactics =
        super::help::tactic_names().map(|name| -> &str { name }).chain(named).chain(["tactic", "doall", "onAll"]);
    match closest(word, tactics.chain(commands::names().map(|name| -> &str { name }))) {
        Some(name) if !word.is_empty() && commands::find(name).is_some() => {
            let synopsis = commands::find(name).map(commands::Command::synopsis).unwrap_or_default();
            Err(line
                .slice(0..word.len())
                .error(format!("`{}` is no command or tactic", line.text().split_whitespace().next().unwrap_or(word)))
                .help(format!("did you mean `{synopsis}`?")))
        }
        _ => Ok(()),
    }
}

fn count(argument: &Span) -> Result<usize, Error> {
    match argument.text() {
        "" => Ok(1),
        "all" => Ok(usize::MAX),
        text => text
            .parse()
            .ok()
            .filter(|count| *count > 0)
            .ok_or_else(|| argument.error("expected a number of steps, or `all`")),
    }
}

pub fn undo(shell: &mut Shell, argument: &Span) -> Reply {
    let count = shell.session_mut()?.undo(count(argument)?);
    moved(shell, "undo", count)
}

pub fn redo(shell: &mut Shell, argument: &Span) -> Reply {
    let count = shell.session_mut()?.redo(count(argument)?);
    if let (Some((tactic, _)), 1) = (&shell.session()?.now().cause, count) {
        shell.out += &format!("{}\n", shell.style.paint(Ink::Name, &shell.style.clip(tactic.text(), 0)));
    }
    moved(shell, "redo", count)
}

fn moved(shell: &mut Shell, command: &str, count: usize) -> Reply {
    if count == 0 {
        shell.note(&format!("There is nothing to {command}."));
        return Ok(());
    }
    shell.journal.record(&format!("{command} {count}"));
    shell.show_state()
}

pub fn next(shell: &mut Shell, argument: &Span) -> Reply {
    if shell.class.as_ref().is_some_and(|class| class.is_active) {
        return course::advance(shell);
    }
    if shell.session()?.ahead().len() == 0 {
        shell.note("No step lies ahead.");
        return Ok(());
    }
    redo(shell, argument)
}

pub fn goal(shell: &mut Shell, argument: &Span) -> Reply {
    let (session, text) = (shell.session_mut()?, unquoted(argument.text()));
    if !text.is_empty() {
        let tree = session.tree();
        let is_called = |id: &usize| tree.node(*id).trail.iter().any(|name| name.eq_ignore_ascii_case(text));
        let named = tree.open().iter().position(is_called).filter(|_| text.parse::<usize>().is_err());
        let chosen = named.map_or_else(|| index(argument, tree.open().len(), "open goal"), Ok)?;
        session.select(chosen);
        shell.journal.record(&format!("goal {}", chosen + 1));
    }
    shell.show_state()
}
