//! Remembering which exercises are solved.

use std::collections::BTreeSet;
use std::io::Write;

use super::home::home;
use super::lesson::Lesson;

const FILE: &str = "progress";

/// A line for each solved exercise, with its lesson and its title.
pub struct Progress(BTreeSet<String>);

impl Progress {
    pub fn read() -> Self {
        let bytes = home().and_then(|home| std::fs::read(home.join(FILE)).ok()).unwrap_or_default();
        Self(String::from_utf8_lossy(&bytes).lines().map(str::to_owned).collect())
    }

    /// The indices of the lesson's exercises that are left.
    pub fn unsolved(&self, lesson: &Lesson) -> Vec<usize> {
        (0..lesson.exercises.len()).filter(|index| !self.0.contains(&line(lesson, *index))).collect()
    }

    /// It appends, so that two prompts at once lose nothing.
    pub fn add(lesson: &Lesson, index: usize) -> std::io::Result<()> {
        let line = line(lesson, index);
        if Self::read().0.contains(&line) {
            return Ok(());
        }
        let home = home().ok_or(std::io::ErrorKind::NotFound)?;
        std::fs::create_dir_all(&home)?;
        std::fs::File::options().create(true).append(true).open(home.join(FILE))?.write_all((line + "\n").as_bytes())
    }
}

fn line(lesson: &Lesson, index: usize) -> String {
    format!("{}\t{}", lesson.name, lesson.exercises[index].title.text())
}
