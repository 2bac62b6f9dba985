//! Where a student is in a lesson.

use std::rc::Rc;

use super::lesson::{Exercise, Lesson};

/// The lesson under way.
pub struct Class {
    pub lesson: Rc<Lesson>,
    pub index: usize,
    pub hints_given: usize,
    /// Whether the problem at hand is the exercise's. It is not once the student has loaded another.
    pub is_active: bool,
    pub is_solved: bool,
}

impl Class {
    pub fn exercise(&self) -> &Exercise {
        &self.lesson.exercises[self.index]
    }
}
