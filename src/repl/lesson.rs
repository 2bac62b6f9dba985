//! Lesson files: a title, an explanation and exercises. docs/course.md describes the format.

use std::path::{Path, PathBuf};

use super::bundle;
use crate::error::{Error, Span};
use crate::examples::BUNDLE;
use crate::parse::read_file;

const FOLDER: &str = "repl-scripts/course/";

/// Where the answer goes in a `@check`.
pub const BLANK: &str = "___";

const DIRECTIVES: [&str; 11] =
    ["prove", "model", "entry", "check", "refute", "by", "only", "hint", "solution", "wrong", "then"];

pub struct Lesson {
    /// What `learn` takes: a bundled lesson's name, or a file's whole path.
    pub name: String,
    pub title: String,
    pub introduction: Span,
    pub exercises: Vec<Exercise>,
    /// Its models are found relative to this.
    pub path: PathBuf,
}

pub struct Exercise {
    pub title: Span,
    pub text: Span,
    directives: Vec<(&'static str, Span)>,
}

/// The name and the path of each lesson in the binary, in order.
pub fn bundled() -> impl Iterator<Item = (&'static str, &'static str)> {
    BUNDLE
        .iter()
        .filter_map(|(path, _)| Some((path.strip_prefix(FOLDER)?.strip_suffix(".lesson")?.split_once('-')?.1, *path)))
}

impl Exercise {
    pub fn all(&self, directive: &str) -> impl Iterator<Item = &Span> {
        self.directives.iter().filter(move |(name, _)| *name == directive).map(|(_, text)| text)
    }

    pub fn get(&self, directive: &str) -> Option<&Span> {
        self.all(directive).next()
    }

    /// Whether it is solved by `answer` and not by a proof.
    pub fn is_question(&self) -> bool {
        self.get("check").or(self.get("refute")).is_some()
    }

    fn validate(&self) -> Result<(), Error> {
        match self.get("check") {
            _ if self.all("prove").chain(self.all("model")).count() != 1 => {
                Err(self.title.error("an exercise needs one `@prove` or one `@model`"))
            }
            _ if self.get("solution").is_none() => Err(self.title.error("this exercise has no `@solution`")),
            Some(check) if !check.text().contains(BLANK) => {
                Err(check.error(format!("a check needs `{BLANK}` where the answer goes")))
            }
            _ => Ok(()),
        }
    }
}

impl Lesson {
    /// The bundled lessons, for listing only: their models are not on disk.
    pub fn outlines() -> Result<Vec<Self>, Error> {
        let text = |path| {
            BUNDLE.iter().find(|(known, _)| *known == path).and_then(|(_, bytes)| crate::parse::decode(bytes).ok())
        };
        bundled()
            .map(|(name, path)| Self::parse(name, &Span::new(path, text(path).unwrap_or_default()), Path::new(path)))
            .collect()
    }

    /// The bundled lesson with this number or name, or else the file at this path.
    pub fn find(wanted: &str) -> Result<Self, Error> {
        let is_wanted = |(index, (name, _)): &(usize, (&str, &str))| {
            wanted.parse() == Ok(index + 1) || name.eq_ignore_ascii_case(wanted)
        };
        let (name, path) = match bundled().enumerate().find(is_wanted) {
            Some((_, (name, path))) => (name.to_owned(), bundle::folder()?.join(path)),
            None if wanted.contains(['.', '/']) || Path::new(wanted).is_file() => {
                let whole = Path::new(wanted).canonicalize().unwrap_or_else(|_| wanted.into());
                (whole.display().to_string(), wanted.into())
            }
            None => {
                let error = Error::new(format!("there is no lesson `{wanted}`")).help("`learn` lists the lessons");
                return Err(error.suggest(wanted, bundled().map(|(name, _)| name)));
            }
        };
        Self::parse(&name, &read_file(&path)?, &path)
    }

    fn parse(name: &str, text: &Span, path: &Path) -> Result<Self, Error> {
        let mut blocks = blocks(text).into_iter();
        let first = blocks.next().filter(|block| block.text().starts_with("# "));
        let (title, introduction) =
            heading(&first.ok_or_else(|| text.slice(0..0).error("a lesson starts with `# Title`"))?);
        let mut exercises: Vec<Exercise> = Vec::new();
        for block in blocks {
            let Some(rest) = block.text().strip_prefix('@') else {
                let (title, text) = heading(&block);
                exercises.push(Exercise { title, text, directives: vec![] });
                continue;
            };
            let word = rest.split(char::is_whitespace).next().unwrap_or_default();
            let place = block.slice(0..word.len() + 1);
            let unknown = || {
                place
                    .error(format!("unknown directive `@{word}`"))
                    .help(format!("there are: {}", DIRECTIVES.join(", ")))
                    .suggest(word, DIRECTIVES)
            };
            let directive = DIRECTIVES.into_iter().find(|known| *known == word).ok_or_else(unknown)?;
            let exercise = exercises
                .last_mut()
                .ok_or_else(|| place.error("this belongs to an exercise, which starts with `## Title`"))?;
            exercise.directives.push((directive, trimmed(&block, word.len() + 1)));
        }
        if exercises.is_empty() {
            return Err(title.error("this lesson has no exercise").help("an exercise starts with `## Title`"));
        }
        exercises.iter().try_for_each(Exercise::validate)?;
        Ok(Self {
            name: name.to_owned(),
            title: title.text().to_owned(),
            introduction,
            exercises,
            path: path.to_owned(),
        })
    }
}

/// The text cut before each line that starts a heading or a directive.
fn blocks(text: &Span) -> Vec<Span> {
    let all = text.text();
    let starts = all
        .match_indices('\n')
        .map(|(at, _)| at + 1)
        .filter(|at| all[*at..].starts_with('@') || all[*at..].starts_with("## "));
    let cuts: Vec<_> = [0].into_iter().chain(starts).chain([all.len()]).collect();
    cuts.windows(2).map(|pair| trimmed(&text.slice(pair[0]..pair[1]), 0)).collect()
}

/// A block's first line without its `#` signs, and the rest.
fn heading(block: &Span) -> (Span, Span) {
    let text = block.text();
    let end = text.find('\n').unwrap_or(text.len());
    (trimmed(&block.slice(0..end), text.len() - text.trim_start_matches('#').len()), block.slice(end..text.len()))
}

fn trimmed(span: &Span, from: usize) -> Span {
    let rest = span.text()[from..].trim_start();
    let start = span.text().len() - rest.len();
    span.slice(start..start + rest.trim_end().len())
}
