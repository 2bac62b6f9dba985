//! Trying the answers that a lesson gives to its own exercises.

use std::rc::Rc;

use super::commands::COMMANDS;
use super::course::pose;
use super::input;
use super::lesson::Lesson;
use super::reply::{Fault, Reply};
use super::shell::Shell;
use crate::error::{Error, Span};
use crate::render::counted;

/// Checks that each `@solution` of a lesson solves its exercise, and that no `@wrong` does. Progress is not touched.
pub fn check_lesson(name: &str) -> Result<String, Error> {
    let (lesson, mut rejected) = (Rc::new(Lesson::find(name)?), 0);
    let attempt = |index: usize, inputs: &Span| -> Result<Reply, Error> {
        let mut shell = Shell::detached();
        pose(&mut shell, Rc::clone(&lesson), index).map_err(Fault::into_error)?;
        let ran = input::inputs(&COMMANDS, inputs.text()).iter().try_for_each(|input| shell.execute(input));
        let unfinished = || Fault::Failed(Error::new("it does not finish the exercise"));
        Ok(ran.and_then(|()| shell.is_finished().then_some(()).ok_or_else(unfinished)))
    };
    for (index, exercise) in lesson.exercises.iter().enumerate() {
        for solution in exercise.all("solution") {
            attempt(index, solution)?
                .map_err(|fault| solution.error(format!("this solution fails: {}", fault.into_error())))?;
        }
        for wrong in exercise.all("wrong") {
            match attempt(index, wrong)? {
                Ok(()) => return Err(wrong.error("this wrong answer is accepted")),
                Err(Fault::Input(error)) => {
                    return Err(wrong.error(format!("this wrong answer cannot be judged: {error}")));
                }
                Err(Fault::Failed(_)) => rejected += 1,
            }
        }
    }
    Ok(format!(
        "{name}: ok, {} solved, {} rejected\n",
        counted(lesson.exercises.len(), "exercise"),
        counted(rejected, "wrong answer")
    ))
}
