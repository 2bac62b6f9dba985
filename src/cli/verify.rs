//! `bridle verify`: checking certificates.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::time_limit::TimeLimit;
use super::trouble::Trouble;
use super::verdict::{Accepted, as_json, as_text, status};
use crate::cancel::{Cancel, resident_bytes};
use crate::certificate::{Fault, Statement, Verdict, verify};
use crate::error::Error;
use crate::fault::contained;
use crate::parse::{Archive, read_bytes};
use crate::render::output::{Exit, say};
use crate::syntax::Formula;

/// A certificate comes from anywhere, so its check has limits even if none is asked for.
const DEFAULT_TIME: Duration = Duration::from_secs(60);
/// It is looked at only now and then, so this is well below the gigabyte that is promised.
const MEMORY_BYTES: u64 = 512 << 20;

#[derive(clap::Args)]
pub struct Verify {
    /// Certificates, as `prove` and `replay` write them with --certificates, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Reject a certificate unless it proves the problem of an entry of this model
    #[arg(long, value_name = "MODEL.kyx")]
    problem: Option<PathBuf>,
    /// Accept only this entry of the model
    #[arg(long, value_name = "NAME", requires = "problem")]
    entry: Option<String>,
    /// Print one JSON object a line, for each file
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limit: TimeLimit,
    /// An earlier file of this run was not verified
    #[arg(long, hide = true)]
    after_failure: bool,
}

impl Verify {
    pub fn run(&self) -> Result<Exit, Trouble> {
        let archive = self.problem.as_deref().map(Archive::read).transpose()?;
        let problems = archive.map(|archive| Problems::of(&archive, self.entry.as_deref())).transpose()?;
        let mut exit = if self.after_failure { Exit::NotProved } else { Exit::Success };
        let files: Vec<_> = self.files.iter().flat_map(|path| certificates_at(path)).collect();
        for (index, file) in files.iter().enumerate() {
            let cancel = Cancel::default().with_timeout(self.limit.timeout.unwrap_or(DEFAULT_TIME));
            let (path, problems, token, json) = (file.clone(), problems.clone(), cancel.clone(), self.json);
            let outcome = cancel.watching(MEMORY_BYTES, move || {
                let checked = contained(|| check(&path, problems.as_ref(), &token));
                report(&path, &checked.unwrap_or_else(|fault| Err(Fault::new(fault.to_string()))), json)
            });
            let is_left_running = outcome.is_err();
            let (own_exit, text) = outcome.unwrap_or_else(|stopped| report(file, &Err(stopped.into()), json));
            exit = exit.max(own_exit);
            say(&text)?;
            let rest = &files[index + 1..];
            if !rest.is_empty() && (is_left_running || resident_bytes() > MEMORY_BYTES / 2) {
                self.start_afresh(rest, exit)?;
            }
        }
        Ok(exit)
    }

    /// Replaces the process by one for the remaining files. Only that ends a check that does not poll, and gives its
    /// memory back.
    #[cfg(unix)]
    fn start_afresh(&self, files: &[PathBuf], exit: Exit) -> std::io::Result<()> {
        use std::os::unix::process::CommandExt;
        let mut command = std::process::Command::new(std::env::current_exe()?);
        command
            .arg("verify")
            .args(self.json.then_some("--json"))
            .args((exit != Exit::Success).then_some("--after-failure"));
        command.args(self.problem.iter().flat_map(|model| ["--problem".as_ref(), model.as_os_str()]));
        command.args(self.entry.iter().map(|name| format!("--entry={name}")));
        command.args(self.limit.timeout.map(|time| format!("--timeout={}", time.as_secs_f64())));
        Err(command.arg("--").args(files).exec())
    }

    #[cfg(not(unix))]
    fn start_afresh(&self, _: &[PathBuf], _: Exit) -> std::io::Result<()> {
        Ok(())
    }
}

fn report(file: &Path, outcome: &Result<Accepted, Fault>, json: bool) -> (Exit, String) {
    let exit = if status(outcome) == "verified" { Exit::Success } else { Exit::NotProved };
    (exit, if json { format!("{}\n", as_json(file, outcome)) } else { as_text(file, outcome) })
}

/// The entries that a certificate may be for, by name.
#[derive(Clone)]
struct Problems(Vec<(String, Formula)>);

impl Problems {
    fn of(archive: &Archive, name: Option<&str>) -> Result<Self, Error> {
        let chosen = match name.is_some() || archive.entries.len() < 2 {
            true => std::slice::from_ref(&archive.entries[archive.find(name)?]),
            false => &archive.entries,
        };
        let readable: Vec<_> = chosen
            .iter()
            .filter_map(|entry| Some((entry.name.clone(), entry.model.as_ref().ok()?.problem.clone())))
            .collect();
        match &chosen[0].model {
            Err(error) if readable.is_empty() => Err(error.clone()),
            _ => Ok(Self(readable)),
        }
    }

    fn names_of(&self, statement: &Statement) -> Result<Vec<String>, Fault> {
        let matching = self.0.iter().filter(|(_, problem)| statement.is(problem));
        let names: Vec<_> = matching.map(|(name, _)| name.clone()).collect();
        if !names.is_empty() {
            return Ok(names);
        }
        let wanted =
            if let [(name, _)] = &self.0[..] { format!("\"{name}\"") } else { "any entry of this model".into() };
        let constants = Some(statement.constants().join(", ")).filter(|list| !list.is_empty());
        let constants = constants.map_or("no constants".into(), |list| format!("the constants {list}"));
        Err(Fault::new(format!("it is not for {wanted}. Its theorem has {constants}, and is {statement}")))
    }
}

/// The certificates in a folder, or else the path itself.
fn certificates_at(path: &Path) -> Vec<PathBuf> {
    let inside = path.read_dir().into_iter().flatten().flatten().map(|file| file.path());
    let mut files: Vec<_> =
        inside.filter(|file| file.is_file() && file.extension().is_some_and(|it| it == "cert")).collect();
    files.sort();
    if files.is_empty() { vec![path.to_owned()] } else { files }
}

fn check(file: &Path, problems: Option<&Problems>, cancel: &Cancel) -> Result<Accepted, Fault> {
    let bytes = read_bytes(file).map_err(|error| Fault::new(error.to_string()))?;
    let text = std::str::from_utf8(&bytes).map_err(|_| Fault::new("it is no certificate: those are UTF-8 text"))?;
    let Verdict { theorem, unchecked } = verify(text, cancel)?;
    let statement = Statement::of(theorem)?;
    let entries = problems.map_or(Ok(vec![]), |problems| problems.names_of(&statement))?;
    let shown = |(line, leaf)| Statement::of(leaf).map(|leaf| (line, leaf.to_string())).map_err(|fault| fault.at(line));
    let unchecked = unchecked.into_iter().map(shown).collect::<Result<_, _>>()?;
    let (constants, definitions) = (statement.constants(), statement.definitions());
    Ok(Accepted { theorem: statement.to_string(), constants, definitions, unchecked, entries })
}
