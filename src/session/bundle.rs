//! A repaired proof as files that replay by themselves: in full, shortened, and with the lemmas that need a copy.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::batch::Settings;
use super::lemmas::Lemma;
use super::paths::real;
use super::repairs::Repaired;
use super::save::script_file;
use super::shorten::shortened;
use super::{ProofTree, Session, Task, explain};
use crate::cancel::Cancel;
use crate::error::{Error, Span};
use crate::parse::{Archive, Argument, ScriptFile, beside};

/// The tactics whose first argument names a lemma.
const USERS: [&str; 4] = ["useLemma", "useLemmaAt", "useLemmaAfter", "byUS"];

pub struct Bundle {
    task: Task,
    full: ProofTree,
    short: ProofTree,
    lemmas: Vec<(Task, ProofTree)>,
    /// The files of the run, in which lemmas were found.
    archives: Vec<Arc<Archive>>,
}

impl Bundle {
    /// For the proof of `task` by its script called `script`, which rests on `lemmas`.
    pub fn of(
        task: &Task,
        script: &str,
        repaired: Option<&Repaired>,
        lemmas: &[Lemma],
        settings: Settings<'_>,
        cancel: &Cancel,
    ) -> Result<Self, Error> {
        let steps = |task: &Task, name: &str, repaired: Option<&Repaired>| match repaired {
            Some(repaired) => Ok(repaired.tree.clone()),
            None => steps_of(task, name, settings, cancel),
        };
        // One lemma may use another, so all are copied if one would not replay from where it is.
        let folder = |task: &Task| real(&beside(&task.archive.path, "."));
        let needs_copy = |lemma: &Lemma| {
            lemma.repaired.is_some()
                || (lemma.task.origin == lemma.task.archive.path && folder(&lemma.task) != folder(task))
        };
        let copied = if lemmas.iter().any(needs_copy) { lemmas } else { &[] };
        let copy =
            |lemma: &Lemma| Ok((lemma.task.clone(), steps(&lemma.task, &lemma.script, lemma.repaired.as_ref())?));
        let (lemmas, full) = (copied.iter().map(copy).collect::<Result<_, Error>>()?, steps(task, script, repaired)?);
        let short = shortened(task, &full, settings, cancel).unwrap_or_else(|| full.clone());
        let archives = settings.lemmas.map_or(vec![], |lemmas| lemmas.archives().to_vec());
        Ok(Self { task: task.clone(), full, short, lemmas, archives })
    }

    /// The files with their texts, if they are to stand in `folder` and their names start with `stem`.
    pub fn files(&self, folder: &Path, stem: &str) -> Result<Vec<(PathBuf, String)>, Error> {
        let own = [(&self.full, ""), (&self.short, ".short")]
            .map(|(tree, kind)| (&self.task, tree, format!("{stem}{kind}.tac")));
        let lemmas = self.lemmas.iter().enumerate().map(|(index, (task, tree))| (task, tree, lemma_file(stem, index)));
        let file = |(task, tree, name): (&Task, &ProofTree, String)| {
            let path = folder.join(name);
            let text = script_file(task, tree, &path, &task.archive.path)?;
            Ok((path.clone(), self.using_copies(&task.clone().at(&path), text, stem)?))
        };
        own.into_iter().chain(lemmas).map(file).collect()
    }

    /// The script `text` of `user`, with the files of the copies for the names of their lemmas.
    fn using_copies(&self, user: &Task, mut text: String, stem: &str) -> Result<String, Error> {
        let script = ScriptFile::parse(&Span::new("the saved script", text.clone()))?.tactic;
        for (tactic, arguments) in script.calls().into_iter().rev() {
            if let [Argument::Text(names), ..] = arguments
                && USERS.contains(&tactic.text())
                && let Ok(meant) = user.lemma(names[0].text(), &self.archives)
                && let Some(index) = self.lemmas.iter().position(|(task, _)| task.identity() == meant.identity())
            {
                text.replace_range(names[0].range(), &lemma_file(stem, index));
            }
        }
        Ok(text)
    }
}

fn lemma_file(stem: &str, index: usize) -> String {
    format!("{stem}.lemma-{}.tac", index + 1)
}

/// The steps of the task's script called `name`, which needs no repair itself.
fn steps_of(task: &Task, name: &str, settings: Settings<'_>, cancel: &Cancel) -> Result<ProofTree, Error> {
    let script = task.scripts.iter().find(|script| script.name == name).unwrap_or(&task.scripts[0]);
    let mut session = Session::new(task.clone().with_script(script.clone()))?;
    session.read_comments(&script.span.whole());
    session.apply_script(Settings { print: &|_, _| {}, ..settings }, cancel).map_err(explain)?;
    Ok(session.tree().clone())
}
