//! What a lesson says to the student: its texts, and that an exercise is solved.

use std::rc::Rc;

use super::progress::Progress;
use super::shell::Shell;
use crate::error::Span;
use crate::render::Ink;
use crate::render::output::remark;

/// Paragraphs are filled to the width, and indented ones stay as they are.
pub fn explain(shell: &mut Shell, text: &Span) {
    for paragraph in text.text().trim_matches('\n').split("\n\n").filter(|paragraph| !paragraph.trim().is_empty()) {
        let shown =
            if paragraph.starts_with("  ") { shell.style.logic(paragraph) } else { shell.style.prose(paragraph, 0) };
        shell.out += &format!("{shown}\n\n");
    }
}

/// Hears that the kernel has proved the problem at hand.
pub fn proved(shell: &mut Shell) {
    if shell.active_class().is_some_and(|class| !class.is_solved && !class.exercise().is_question()) {
        solved(shell);
    }
}

pub fn solved(shell: &mut Shell) {
    let Some(class) = &mut shell.class else { return };
    class.is_solved = true;
    let (lesson, index) = (Rc::clone(&class.lesson), class.index);
    if shell.journal.is_wanted()
        && let Err(cause) = Progress::add(&lesson, index)
    {
        remark(&format!("warning: your progress cannot be kept: {}\n", cause.kind()));
    }
    shell.journal.mark_saved();
    shell.out += &format!("{}\n", shell.style.paint(Ink::Good, "Solved."));
    lesson.exercises[index].all("then").for_each(|text| explain(shell, text));
    shell.note(if index + 1 < lesson.exercises.len() {
        "`next` goes to the next exercise."
    } else {
        "That ends the lesson. `next` goes on."
    });
}
