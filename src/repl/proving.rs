//! The commands that change the proof. Each writes itself to the journal once it has had its effect.

use super::argument::{index, unquoted};
use super::command::Commands;
use super::course;
use super::reply::{Fault, Reply};
use super::shell::{Shell, settings};
use crate::automation::TACTICS;
use crate::error::{Error, Span, closest};
use crate::parse::Tactic;
use crate::render::{Ink, counted};
use crate::session::{Notes, Settings};

pub fn tactic(commands: &Commands, shell: &mut Shell, line: &Span) -> Reply {
    reject_misspelt_command(commands, shell, line)?;
    let (tactic, cancel) = (Tactic::parse(line)?, shell.cancel.clone());
    course::permit(shell, &tactic)?;
    let notes = Notes::telling(&shell.doing);
    let session = shell.session_mut()?;
    let open = session.tree().open().clone();
    if !session.apply(&tactic, Settings { remark: &|remark| notes.take_down(remark), ..settings() }, &cancel)? {
        if !diagnose(shell, &notes)? {
            shell.note("That changes nothing.");
        }
        return Ok(());
    }
    let (before, after) = (open.len(), session.tree().open().len());
    let found = notes.annotations(open.iter().filter_map(|goal| session.tree().derivation(*goal).ok()));
    shell.journal.record_step(line.text());
    found.iter().for_each(|annotation| shell.out += &format!("{annotation}\n"));
    if after < before && after > 0 {
        shell.out +=
            &format!("{}\n", shell.style.paint(Ink::Good, &format!("closed {}", counted(before - after, "goal"))));
    }
    shell.show_state()?;
    diagnose(shell, &notes).map(|_| ())
}

/// Says why `auto` has left the present goal open, if it has and there is something to say.
fn diagnose(shell: &mut Shell, notes: &Notes) -> Result<bool, Fault> {
    let goal = shell.session()?.goal();
    // The step stands even if this is interrupted.
    let diagnosis = goal.and_then(|goal| notes.diagnosis(goal, &shell.cancel).ok().flatten());
    Ok(diagnosis.map(|diagnosis| shell.out += &diagnosis.to_string()).is_some())
}

fn reject_misspelt_command(commands: &Commands, shell: &Shell, line: &Span) -> Result<(), Error> {
    let word = line.text().split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap_or_default();
    let named = shell.session.iter().flat_map(|session| session.tree().tactic_names());
    let tactics =
        TACTICS.names().map(|name| -> &str { name }).chain(named).chain(["tactic", "doall", "onAll", "let", "partial"]);
    let meant = closest(word, tactics.chain(commands.names().map(|name| -> &str { name })));
    let meant = meant.filter(|name| !shell.has_tactic(name));
    let Some(command) = meant.filter(|_| !word.is_empty()).and_then(|name| commands.find(name)) else { return Ok(()) };
    let typed = line.text().split_whitespace().next().unwrap_or(word);
    let error = line.slice(0..word.len()).error(format!("`{typed}` is no command or tactic"));
    Err(error.help(format!("did you mean `{}`?", command.synopsis())))
}

pub fn shorten(shell: &mut Shell, _: &Span) -> Reply {
    let (cancel, before) = (shell.cancel.clone(), shell.session()?.tree().steps());
    shell.session_mut()?.shorten(&Span::new("input", "shorten"), settings(), &cancel)?;
    shell.journal.record_step("shorten");
    let tree = shell.session()?.tree();
    let (script, after) = (tree.script(None), tree.steps());
    shell.out += &script;
    shell.note(&format!("That keeps {} of {before}.", counted(after, "step")));
    Ok(())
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
    if shell.active_class().is_some() {
        return course::advance(shell);
    }
    if shell.session()?.ahead().len() == 0 {
        shell.note("No step lies ahead.");
        return Ok(());
    }
    redo(shell, argument)
}

pub fn goal(shell: &mut Shell, argument: &Span) -> Reply {
    let (session, wanted) = (shell.session_mut()?, unquoted(argument));
    let text = wanted.text();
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
