//! `--certificates`: naming the files, and writing them.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::stems::plain_stem;
use crate::cancel::Cancel;
use crate::certificate::{Leaves, Statement, Verdict, verify, write};
use crate::error::Error;
use crate::kernel::Proof;
use crate::limits;
use crate::parse::read_bytes;
use crate::session::Task;

#[derive(clap::Args)]
pub struct Certifying {
    /// Write a certificate of each proof into this folder, for `bridle verify`
    #[arg(long, value_name = "FOLDER")]
    certificates: Option<PathBuf>,
}

impl Certifying {
    /// Where the certificate of a task goes. Namesakes are numbered by their place in the model, so that a run of one
    /// entry writes the same file as a run of all, and then by the names that this run has `taken`.
    pub fn path(&self, task: &Task, taken: &mut HashSet<String>) -> Option<PathBuf> {
        let folder = self.certificates.as_ref()?;
        let own = stem(&task.entry().name);
        let earlier = task.archive.entries[..task.index()].iter().map(|entry| stem(&entry.name).to_lowercase());
        let first = 1 + earlier.filter(|other| *other == own.to_lowercase()).count();
        let numbered = |number| if number == 1 { format!("{own}.cert") } else { format!("{own}.{number}.cert") };
        (first..).map(numbered).find(|name| taken.insert(name.to_lowercase())).map(|name| folder.join(name))
    }
}

/// It is neither hidden nor taken for a flag.
fn stem(name: &str) -> String {
    Some(plain_stem(name).trim_matches('-')).filter(|stem| !stem.is_empty()).unwrap_or("entry").to_owned()
}

/// Writes the certificate, once it has been checked as `bridle verify` would, and says how many leaves lack evidence.
pub fn save(proof: &Proof, leaves: &mut Leaves, path: &Path) -> Result<usize, Error> {
    let cancel = &Cancel::default();
    let fail = |cause: String| Error::new(format!("cannot write `{}`: {cause}", path.display()));
    let text = write(proof, leaves, cancel).map_err(|fault| fail(fault.reason))?;
    if text.len() as u64 > limits::FILE_BYTES {
        return Err(fail(format!("it would be larger than the limit of {} MB", limits::FILE_BYTES >> 20)));
    }
    let Verdict { theorem, unchecked } = verify(&text, cancel).map_err(|fault| fail(fault.reason))?;
    // A run with less time must not cost the evidence that an earlier one found.
    let older = || verify(std::str::from_utf8(&read_bytes(path).ok()?).ok()?, cancel).ok();
    if !unchecked.is_empty() && older().is_some_and(|older| older.theorem == theorem && older.unchecked.is_empty()) {
        return Ok(0);
    }
    Statement::of(theorem).map_err(|fault| fail(fault.reason))?;
    let folder = path.parent().unwrap_or(Path::new("."));
    if folder.is_file() {
        return Err(fail(format!("`{}` is a file and not a folder", folder.display())));
    }
    std::fs::create_dir_all(folder)
        .and_then(|()| std::fs::write(path, text))
        .map_err(|cause| fail(cause.to_string()))?;
    Ok(unchecked.len())
}
