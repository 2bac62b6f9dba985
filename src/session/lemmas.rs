//! Finding the lemma that a script names, and keeping those that have been proved.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::Task;
use super::paths::{is_model, is_script, real};
use super::repairs::Repaired;
use crate::certificate::Basis;
use crate::error::Error;
use crate::kernel::Proof;
use crate::parse::{Archive, beside, read_file};

/// What the tasks of one batch share.
#[derive(Default)]
pub struct Lemmas {
    /// The files of the batch, in order.
    archives: Vec<Arc<Archive>>,
    proved: Mutex<Proved>,
}

/// Each lemma with the names by which scripts have called it.
type Proved = BTreeMap<(PathBuf, usize), (Lemma, BTreeSet<String>)>;

#[derive(Clone)]
pub struct Lemma {
    pub task: Task,
    /// The name of the script that proved it.
    pub script: String,
    pub proof: Proof,
    pub repaired: Option<Repaired>,
}

impl Lemmas {
    pub fn among(archives: Vec<Arc<Archive>>) -> Self {
        Self { archives, ..Self::default() }
    }

    pub(super) fn archives(&self) -> &[Arc<Archive>] {
        &self.archives
    }

    fn proved(&self) -> MutexGuard<'_, Proved> {
        self.proved.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn get(&self, name: &str, task: &Task) -> Option<Proof> {
        let mut proved = self.proved();
        let (lemma, names) = proved.get_mut(&task.identity())?;
        names.insert(name.to_owned());
        Some(lemma.proof.clone())
    }

    pub(super) fn keep(&self, name: &str, lemma: Lemma) -> Proof {
        let mut proved = self.proved();
        let (lemma, names) = proved.entry(lemma.task.identity()).or_insert((lemma, BTreeSet::new()));
        names.insert(name.to_owned());
        lemma.proof.clone()
    }

    /// Those that `proof` of `user` rests on.
    pub fn used_in(&self, user: &Task, proof: &Proof) -> Vec<Lemma> {
        let proved: Vec<_> = self.proved().values().cloned().collect();
        let used = if proved.is_empty() { Default::default() } else { Basis::of(proof).lemmas };
        // Another file's entry may have the same name.
        let is_other = |lemma: &Lemma, name: &str| {
            !is_script(name)
                && user.lemma(name, &self.archives).is_ok_and(|meant| meant.identity() != lemma.task.identity())
        };
        let is_used = |(lemma, names): &(Lemma, BTreeSet<String>)| {
            names.iter().any(|name| used.contains(&**name) && !is_other(lemma, name))
        };
        proved.into_iter().filter(is_used).map(|(lemma, _)| lemma).collect()
    }
}

impl Task {
    /// The lemma that a script of this task calls `name`: a `.tac` file, or an entry of its own archive, of one of the
    /// `others`, or of one beside it.
    pub(super) fn lemma(&self, name: &str, others: &[Arc<Archive>]) -> Result<Self, Error> {
        if is_script(name) {
            return Self::of_script(&beside(&self.origin, name));
        }
        let missing = match self.archive.find(Some(name)) {
            Ok(index) => return Ok(Self::of_entry(&self.archive, index)),
            Err(missing) => missing,
        };
        let entry = |archive: &Arc<Archive>| {
            Some(Self::of_entry(archive, archive.entries.iter().position(|entry| entry.name == name)?))
        };
        let neighbour = |path: PathBuf| {
            let text = read_file(&path).ok().filter(|text| text.text().contains(name))?;
            entry(&Arc::new(Archive::parse(&text, &path).ok()?))
        };
        let neighbours = || if self.has_file() { models_beside(&self.archive.path) } else { vec![] };
        others.iter().find_map(entry).or_else(|| neighbours().into_iter().find_map(neighbour)).ok_or(missing)
    }
}

/// The other models in the folder of `path`, by name.
fn models_beside(path: &Path) -> Vec<PathBuf> {
    let files =
        beside(path, ".").read_dir().into_iter().flatten().flatten().map(|file| path.with_file_name(file.file_name()));
    let mut models: Vec<_> =
        files.filter(|file| is_model(file) && file.is_file() && real(file) != real(path)).collect();
    models.sort();
    models
}
