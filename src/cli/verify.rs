//! `bridle verify`: checking certificates.

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::{Value, json};

use super::time_limit::TimeLimit;
use super::trouble::Trouble;
use crate::cancel::{Cancel, cap_memory};
use crate::certificate::{Fault, Statement, Verdict, verify};
use crate::error::Error;
use crate::fault::contained;
use crate::parse::{Archive, read_bytes};
use crate::render::output::{Exit, say};
use crate::syntax::Formula;

/// A certificate comes from anywhere, so its check has limits even if none is asked for.
const DEFAULT_TIME: Duration = Duration::from_secs(60);
/// Work stops at four fifths of this. One step, which cannot be stopped, may add as much again.
const MEMORY_BYTES: u64 = 640 << 20;

#[derive(clap::Args)]
pub struct Verify {
    /// Certificates, as `prove` and `replay` write them with --certificates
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
}

/// What is said of a certificate that is not rejected.
struct Accepted {
    theorem: String,
    constants: Vec<String>,
    /// The leaves without evidence, each with its line.
    unchecked: Vec<(usize, String)>,
    entry: Option<String>,
}

impl Verify {
    pub fn run(&self) -> Result<Exit, Trouble> {
        let archive = self.problem.as_deref().map(Archive::read).transpose()?;
        let problems = archive.map(|archive| Problems::of(&archive, self.entry.as_deref())).transpose()?;
        cap_memory(MEMORY_BYTES);
        let mut exit = Exit::Success;
        for file in &self.files {
            let cancel = Cancel::default().with_timeout(self.limit.timeout.unwrap_or(DEFAULT_TIME));
            let (path, problems, token) = (file.clone(), problems.clone(), cancel.clone());
            let outcome = cancel.waiting_for(move || {
                let checked = contained(|| check(&path, problems.as_ref(), &token));
                checked.unwrap_or_else(|fault| Err(Fault::new(fault.to_string())))
            });
            let outcome = outcome.unwrap_or_else(|stopped| Err(stopped.into()));
            if !outcome.as_ref().is_ok_and(|accepted| accepted.unchecked.is_empty()) {
                exit = Exit::NotProved;
            }
            say(&if self.json { format!("{}\n", as_json(file, &outcome)) } else { as_text(file, &outcome) })?;
        }
        Ok(exit)
    }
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

    fn name_of(&self, statement: &Statement) -> Result<String, Fault> {
        let found = self.0.iter().find(|(_, problem)| statement.is(problem));
        let mismatch = || Fault::new(format!("it is not for this model, but for {}", statement.theorem));
        Ok(found.ok_or_else(mismatch)?.0.clone())
    }
}

fn check(file: &Path, problems: Option<&Problems>, cancel: &Cancel) -> Result<Accepted, Fault> {
    let bytes = read_bytes(file).map_err(|error| Fault::new(error.to_string()))?;
    let text = std::str::from_utf8(&bytes).map_err(|_| Fault::new("it is no certificate: those are UTF-8 text"))?;
    let Verdict { theorem, unchecked } = verify(text, cancel)?;
    let statement = Statement::of(theorem)?;
    let entry = problems.map(|problems| problems.name_of(&statement)).transpose()?;
    let shown = |(line, leaf): &(usize, Formula)| cancel.check().map(|()| (*line, leaf.to_string()));
    let unchecked = unchecked.iter().map(shown).collect::<Result<_, _>>()?;
    Ok(Accepted { theorem: statement.theorem.to_string(), constants: statement.constants, unchecked, entry })
}

fn status(outcome: &Result<Accepted, Fault>) -> &'static str {
    match outcome {
        Ok(accepted) if accepted.unchecked.is_empty() => "verified",
        Ok(_) => "partial",
        Err(_) => "rejected",
    }
}

fn as_text(file: &Path, outcome: &Result<Accepted, Fault>) -> String {
    let details: Vec<String> = match outcome {
        Ok(Accepted { theorem, constants, unchecked, entry }) => {
            let claim = if unchecked.is_empty() { "theorem" } else { "claim" };
            let constants = (!constants.is_empty()).then(|| format!("constants: {}", constants.join(", ")));
            let entry = entry.iter().map(|name| format!("this is the problem of \"{name}\""));
            let leaves = unchecked.iter().map(|(line, leaf)| format!("line {line} has no evidence for: {leaf}"));
            [format!("{claim}: {theorem}")].into_iter().chain(constants).chain(entry).chain(leaves).collect()
        }
        Err(Fault { line: Some(line), reason }) => vec![format!("line {line}: {reason}")],
        Err(Fault { line: None, reason }) => vec![reason.clone()],
    };
    // Names in a certificate are anybody's text, which must not steer the terminal.
    let indented = |line: &String| format!("  {}\n", line.replace(char::is_control, "\u{FFFD}"));
    format!("{:<9} {}\n{}", status(outcome), file.display(), details.iter().map(indented).collect::<String>())
}

fn as_json(file: &Path, outcome: &Result<Accepted, Fault>) -> Value {
    let mut object = json!({ "file": file.display().to_string(), "status": status(outcome) });
    match outcome {
        Ok(Accepted { theorem, constants, unchecked, entry }) => {
            (object["theorem"], object["constants"]) = (json!(theorem), json!(constants));
            object["unchecked"] = unchecked.iter().map(|(line, leaf)| json!({ "line": line, "leaf": leaf })).collect();
            entry.iter().for_each(|name| object["name"] = json!(name));
        }
        Err(Fault { line, reason }) => {
            object["error"] = json!(reason);
            line.iter().for_each(|line| object["line"] = json!(line));
        }
    }
    object
}
