//! Second opinions on a proof: what it rests on, and what another solver makes of its arithmetic.

use std::collections::HashMap;
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use serde_json::{Map, Value, json};
use wait_timeout::ChildExt;

use crate::arithmetic::{Evidence, to_smtlib};
use crate::error::Error;
use crate::kernel::{Basis, Proof};
use crate::syntax::{Formula, Sequent};

#[derive(clap::Args)]
pub struct Audit {
    /// Say what each proof rests on: rules, lemmas and arithmetic
    #[arg(long)]
    trust: bool,
    /// Hand each arithmetic leaf to this SMT solver, such as `z3`, and fail if it disagrees
    #[arg(long, value_name = "COMMAND")]
    cross_check: Option<String>,
    /// Write the arithmetic leaves and the open arithmetic goals into this folder, as SMT-LIB
    #[arg(long, value_name = "FOLDER")]
    leaves: Option<PathBuf>,
    /// How many proofs have been written out under each name.
    #[arg(skip)]
    stems: Mutex<HashMap<String, usize>>,
}

/// What an audit adds to a report.
#[derive(Default)]
pub struct Findings {
    pub text: String,
    pub fields: Map<String, Value>,
    pub disagreement: Option<Error>,
}

/// How long the other solver may take on one leaf.
const SOLVER_TIME: Duration = Duration::from_secs(10);

impl Audit {
    /// Audits a proof, finished or not, of the entry called `name`.
    pub fn run(&self, name: &str, proof: &Proof) -> Result<Findings, Error> {
        let mut findings = Findings::default();
        if !self.trust && self.cross_check.is_none() && self.leaves.is_none() {
            return Ok(findings);
        }
        let basis = proof.basis();
        if self.trust {
            findings.describe(&basis);
        }
        if let Some(folder) = &self.leaves {
            let stem = &self.stem(name);
            write_out(folder, stem, "leaf", basis.leaves.iter().map(|(formula, _)| formula.clone()))?;
            write_out(
                folder,
                stem,
                "open",
                proof.premises().iter().map(Sequent::formula).filter(Formula::is_first_order),
            )?;
        }
        if let Some(command) = &self.cross_check {
            findings.cross_check(command, &basis)?;
        }
        Ok(findings)
    }

    /// The start of the file names for one proof, numbered if another proof of this run has had it.
    fn stem(&self, name: &str) -> String {
        let plain = |letter: char| if letter.is_alphanumeric() { letter } else { '-' };
        let stem: String = name.chars().map(plain).take(100).collect();
        let mut stems = self.stems.lock().unwrap_or_else(PoisonError::into_inner);
        let count = stems.entry(stem.to_lowercase()).and_modify(|count| *count += 1).or_insert(1);
        if *count == 1 { stem } else { format!("{stem}.{count}") }
    }
}

impl Findings {
    fn describe(&mut self, basis: &Basis) {
        let certified = basis.leaves.iter().filter(|(_, evidence)| *evidence == Evidence::Certificate).count();
        let trusted = basis.leaves.len() - certified;
        let list = |items: Vec<String>| if items.is_empty() { "none".to_owned() } else { items.join(", ") };
        let rules = list(basis.rules.iter().map(|(rule, count)| format!("{rule} ({count})")).collect());
        let lemmas: Vec<_> = basis.lemmas.iter().map(ToString::to_string).collect();
        self.text += &format!(
            "  rules: {rules}\n  lemmas: {}\n  arithmetic leaves: {certified} by a checked certificate, {trusted} by a trusted procedure\n",
            list(lemmas.clone())
        );
        let trust = json!({ "rules": basis.rules, "lemmas": lemmas, "certificate_leaves": certified, "procedure_leaves": trusted });
        self.fields.insert("trust".into(), trust);
    }

    fn cross_check(&mut self, command: &str, basis: &Basis) -> Result<(), Error> {
        let (mut confirmed, mut contradicted) = (0, 0);
        for (leaf, _) in &basis.leaves {
            match to_smtlib(leaf).ok().map(|script| ask(command, &script)).transpose()?.flatten() {
                Some(false) => confirmed += 1,
                Some(true) => {
                    contradicted += 1;
                    self.disagreement
                        .get_or_insert_with(|| Error::new(format!("`{command}` finds this leaf false: {leaf}")));
                }
                None => {}
            }
        }
        let undecided = basis.leaves.len() - confirmed - contradicted;
        self.text +=
            &format!("  cross-check: {confirmed} confirmed, {undecided} undecided, {contradicted} contradicted\n");
        self.fields.insert(
            "cross_check".into(),
            json!({ "confirmed": confirmed, "undecided": undecided, "contradicted": contradicted }),
        );
        Ok(())
    }
}

fn write_out(folder: &Path, stem: &str, kind: &str, formulas: impl Iterator<Item = Formula>) -> Result<(), Error> {
    for (index, formula) in formulas.enumerate() {
        let path = folder.join(format!("{stem}-{kind}-{}.smt2", index + 1));
        let fail = |cause: String| Error::new(format!("cannot write `{}`: {cause}", path.display()));
        let script = to_smtlib(&formula).map_err(fail)?;
        std::fs::create_dir_all(folder)
            .and_then(|()| std::fs::write(&path, script))
            .map_err(|cause| fail(cause.to_string()))?;
    }
    Ok(())
}

/// Whether the solver finds `script` satisfiable. `None` if it does not know or takes too long.
fn ask(command: &str, script: &str) -> Result<Option<bool>, Error> {
    let fail = |cause: &dyn std::fmt::Display| {
        Error::new(format!("cannot cross-check with `{command}`: {cause}"))
            .help("it must take an SMT-LIB file, and print sat, unsat or unknown")
    };
    let words =
        shlex::split(command).filter(|words| !words.is_empty()).ok_or_else(|| fail(&"this is not a command"))?;
    // Some solvers want the file's name, and some want it on standard input.
    for names_file in [true, false] {
        let Some(output) = run_solver(&words, script, names_file).map_err(|cause| fail(&cause))? else {
            return Ok(None);
        };
        match output.lines().map(str::trim).find(|line| ["sat", "unsat", "unknown", "timeout"].contains(line)) {
            Some("sat") => return Ok(Some(true)),
            Some("unsat") => return Ok(Some(false)),
            Some(_) => return Ok(None),
            None => {}
        }
    }
    Err(fail(&"it gives no answer"))
}

fn run_solver(words: &[String], script: &str, names_file: bool) -> std::io::Result<Option<String>> {
    let (mut input, mut output) = (tempfile::Builder::new().suffix(".smt2").tempfile()?, tempfile::tempfile()?);
    input.write_all(script.as_bytes())?;
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).args(names_file.then(|| input.path()));
    let mut solver = command.stdin(input.reopen()?).stdout(output.try_clone()?).stderr(Stdio::null()).spawn()?;
    if solver.wait_timeout(SOLVER_TIME)?.is_none() {
        solver.kill()?;
        return solver.wait().map(|_| None);
    }
    let mut text = Vec::new();
    output.rewind().and_then(|()| output.read_to_end(&mut text))?;
    Ok(Some(String::from_utf8_lossy(&text).into_owned()))
}
