//! Running lessons. An exercise counts as solved only when the kernel has a proof.

use std::rc::Rc;

use super::argument::{index, numbering, unquoted};
use super::class::Class;
use super::command::Commands;
use super::journal::Start;
use super::lesson::{self, Lesson};
use super::progress::Progress;
use super::reply::{Fault, Reply};
use super::shell::Shell;
use super::teacher::{explain, solved};
use super::{answers, files, input};
use crate::automation::TACTICS;
use crate::error::{Error, Span};
use crate::parse::{Tactic, TacticKind, beside};
use crate::render::{Ink, Style};
use crate::session::{Session, Task};

/// The list of lessons, with the progress in each. `command` is how one is started.
pub fn syllabus(style: Style, command: &str) -> Result<String, Error> {
    let (progress, mut text) = (Progress::read(), String::new());
    for (index, lesson) in Lesson::outlines()?.iter().enumerate() {
        let (all, left) = (lesson.exercises.len(), progress.unsolved(lesson).len());
        let score = style.paint(if left == 0 { Ink::Good } else { Ink::Faint }, &format!("{}/{all}", all - left));
        let name = style.paint(Ink::Name, &format!("{:<16}", lesson.name));
        text += &format!("{:>3}  {name} {score}  {}\n", index + 1, style.clip(&lesson.title, 27));
    }
    let advice = format!("`{command} NUMBER` starts a lesson; `{command} next` goes on where you stopped.");
    Ok(format!("{text}{}\n", style.prose(&advice, 0)))
}

pub fn learn(shell: &mut Shell, argument: &Span) -> Reply {
    let text = argument.text();
    if text.is_empty() {
        shell.out += &syllabus(shell.style, "learn")?;
        return Ok(());
    }
    let numbered = text.rsplit_once(char::is_whitespace).and_then(|(name, last)| Some((name, last.parse().ok()?)));
    let (name, number) = numbered.map_or((text, None), |(name, number)| (name.trim_end(), Some(number)));
    take_lesson(shell, &files::path(&argument.slice(0..name.len())).to_string_lossy(), number)
}

/// Starts a lesson at the exercise with this number, or else at its first unsolved one.
pub fn take_lesson(shell: &mut Shell, name: &str, number: Option<usize>) -> Reply {
    let progress = Progress::read();
    let lesson = match name {
        "next" => match Lesson::outlines()?.iter().find(|lesson| !progress.unsolved(lesson).is_empty()) {
            Some(lesson) => Lesson::find(&lesson.name)?,
            None => {
                shell.note("Every exercise of the course is solved.");
                return Ok(());
            }
        },
        name => Lesson::find(name)?,
    };
    let index = match number {
        None => progress.unsolved(&lesson).first().copied().unwrap_or(0),
        Some(number) if (1..=lesson.exercises.len()).contains(&number) => number - 1,
        Some(number) => {
            let error = Error::new(format!("the lesson `{}` has no exercise {number}", lesson.name));
            return Err(error.help(numbering(lesson.exercises.len())).into());
        }
    };
    shell.out += &format!("{}\n\n", shell.style.paint(Ink::Strong, &lesson.title));
    explain(shell, &lesson.introduction);
    pose(shell, Rc::new(lesson), index)
}

pub fn pose(shell: &mut Shell, lesson: Rc<Lesson>, index: usize) -> Reply {
    let exercise = &lesson.exercises[index];
    let session = match (exercise.get("prove"), exercise.get("model")) {
        (Some(problem), _) => Session::of_formula(exercise.title.text(), problem)?,
        (None, file) => {
            let file = file.unwrap_or(&exercise.title);
            let (path, entry) = (beside(&lesson.path, unquoted(file).text()), exercise.get("entry").map(unquoted));
            Session::new(Task::of_model(&path, entry.as_ref().map(Span::text)).map_err(|error| error.at(file))?)?
        }
    };
    shell.begin(Some(session), Start::by([format!("learn \"{}\" {}", lesson.name, index + 1)]));
    let title = format!("Exercise {} of {}: {}", index + 1, lesson.exercises.len(), exercise.title.text());
    shell.out += &format!("{}\n\n", shell.style.paint(Ink::Strong, &title));
    explain(shell, &exercise.text);
    shell.class = Some(Class { lesson, index, hints_given: 0, is_active: true, is_solved: false });
    shell.show_state()
}

fn class(shell: &Shell) -> Result<&Class, Error> {
    shell.class.as_ref().ok_or_else(|| Error::new("no lesson is under way").help("`learn` lists the lessons"))
}

pub fn exercise(shell: &mut Shell, argument: &Span) -> Reply {
    let class = class(shell)?;
    let index = if argument.text().is_empty() {
        class.index
    } else {
        index(argument, class.lesson.exercises.len(), "exercise")?
    };
    pose(shell, Rc::clone(&class.lesson), index)
}

/// Goes to the next exercise, or the next lesson.
pub fn advance(shell: &mut Shell) -> Reply {
    let class = class(shell)?;
    if class.index + 1 < class.lesson.exercises.len() {
        return pose(shell, Rc::clone(&class.lesson), class.index + 1);
    }
    if let Some((name, _)) = lesson::bundled().skip_while(|(name, _)| *name != class.lesson.name).nth(1) {
        return take_lesson(shell, name, None);
    }
    shell.note("That was the last exercise. `learn` shows your progress.");
    Ok(())
}

/// Gives the exercise's next hint, if one is left.
pub fn hint(shell: &mut Shell) -> bool {
    let Some(class) = shell.class.as_mut().filter(|class| class.is_active && !class.is_solved) else { return false };
    let hints: Vec<_> = class.exercise().all("hint").cloned().collect();
    let Some(hint) = hints.get(class.hints_given) else {
        let is_question = class.exercise().is_question();
        shell.note("The exercise has no more hints; `solution` shows one way.");
        return is_question;
    };
    class.hints_given += 1;
    let text = format!("Hint {} of {}: {}", class.hints_given, hints.len(), hint.text());
    shell.note(&text);
    true
}

pub fn solution(commands: &Commands, shell: &mut Shell) -> Reply {
    let exercise = class(shell)?.exercise();
    let inputs = exercise.get("solution").map(|solution| input::inputs(commands, solution.text())).unwrap_or_default();
    let has_begun = shell.session.as_ref().is_some_and(|session| session.tree().steps() > 0);
    shell.note(if has_begun { "One solution, to type after `undo all`:" } else { "One solution, to type:" });
    inputs.iter().for_each(|input| shell.out += &format!("  {}\n", shell.style.paint(Ink::Name, input)));
    Ok(())
}

pub fn answer(shell: &mut Shell, argument: &Span) -> Reply {
    let class = shell.active_class().ok_or_else(|| {
        Error::new("no exercise is open").help("`learn` lists the lessons; `exercise` returns to one")
    })?;
    answers::judge(class.exercise(), shell.session()?, &unquoted(argument), &shell.cancel)?;
    solved(shell);
    Ok(())
}

/// Whether the exercise, if there is one, lets the student use this tactic.
pub fn allows(shell: &Shell, name: &str) -> bool {
    let canonical = |name: &str| TACTICS.find(name).map(|tactic| tactic.name);
    let only = shell.active_class().and_then(|class| class.exercise().get("only"));
    canonical(name).is_none()
        || only.is_none_or(|only| only.text().split_whitespace().any(|known| canonical(known) == canonical(name)))
}

pub fn permit(shell: &Shell, tactic: &Tactic) -> Reply {
    let Some(only) = shell.active_class().and_then(|class| class.exercise().get("only")) else { return Ok(()) };
    match &*tactic.kind {
        TacticKind::Call { name, .. } if allows(shell, name.text()) => Ok(()),
        TacticKind::Call { name, .. } => {
            let error = name.error(format!("this exercise is to be done without `{}`", name.text()));
            Err(Fault::Failed(
                error.help(format!("it allows {}", only.text().split_whitespace().collect::<Vec<_>>().join(", "))),
            ))
        }
        _ => tactic.parts().into_iter().try_for_each(|part| permit(shell, part)),
    }
}
