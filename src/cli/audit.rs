//! Second opinions on a proof: what it rests on, and what another solver makes of its arithmetic.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};

use super::certifying::{Certifying, save};
use super::solver::{Answer, ask};
use super::stems::Stems;
use super::time_limit::TimeLimit;
use crate::cancel::Cancel;
use crate::certificate::{Basis, Leaves};
use crate::error::Error;
use crate::kernel::Proof;
use crate::smtlib::to_smtlib;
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
    #[command(flatten)]
    pub certifying: Certifying,
    /// How many proofs have been written out under each name.
    #[arg(skip)]
    stems: Stems,
}

/// What an audit adds to a report.
#[derive(Default)]
pub struct Findings {
    pub text: String,
    pub fields: Map<String, Value>,
    pub disagreement: Option<Error>,
}

/// A solver may have a complaint about each leaf, and a few show what is wrong.
const SHOWN_COMPLAINTS: usize = 3;

impl Audit {
    /// Audits a proof, finished or not, of the entry called `name`. The search for evidence has a `limit` of its own.
    pub fn run(
        &self,
        name: &str,
        proof: &Proof,
        certificate: Option<&Path>,
        limit: TimeLimit,
        cancel: &Cancel,
    ) -> Result<Findings, Error> {
        let mut findings = Findings::default();
        if !self.trust && self.cross_check.is_none() && self.leaves.is_none() && certificate.is_none() {
            return Ok(findings);
        }
        let basis = Basis::of(proof);
        if let Some(folder) = &self.leaves {
            let stem = &self.stems.next(name);
            write_out(folder, stem, "leaf", basis.leaves.iter().cloned())?;
            write_out(
                folder,
                stem,
                "open",
                proof.premises().iter().map(Sequent::formula).filter(Formula::is_first_order),
            )?;
        }
        if let Some(command) = &self.cross_check {
            findings.cross_check(command, &basis, cancel)?;
        }
        if self.trust || certificate.is_some() {
            let searching = limit.start();
            let mut leaves = Leaves::search(&basis.leaves, &searching);
            if self.trust {
                findings.describe(&basis, &mut leaves);
            }
            if let Some(path) = certificate {
                findings.name_certificate(path, save(proof, &mut leaves, path)?);
            }
            if searching.check().is_err() {
                findings.text += "  the time limit ran out in the search for evidence\n";
            }
        }
        Ok(findings)
    }
}

impl Findings {
    fn name_certificate(&mut self, path: &Path, unchecked: usize) {
        let name = path.display().to_string();
        self.text += &match unchecked {
            0 => format!("  certificate: {name}\n"),
            1 => format!("  partial certificate, with 1 leaf without evidence: {name}\n"),
            _ => format!("  partial certificate, with {unchecked} leaves without evidence: {name}\n"),
        };
        self.fields.insert("certificate".into(), json!({ "file": name, "unchecked_leaves": unchecked }));
    }

    fn describe(&mut self, basis: &Basis, leaves: &mut Leaves) {
        let certified = basis.leaves.iter().filter(|leaf| leaves.evidence(leaf).is_some()).count();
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

    fn cross_check(&mut self, command: &str, basis: &Basis, cancel: &Cancel) -> Result<(), Error> {
        let (mut confirmed, mut contradicted, mut complaints) = (0, 0, BTreeSet::new());
        for leaf in basis.leaves.iter().take_while(|_| cancel.check().is_ok()) {
            match to_smtlib(leaf).map_or(Ok(Answer::Unknown), |script| ask(command, &script, cancel))? {
                Answer::Unsat => confirmed += 1,
                Answer::Sat => {
                    contradicted += 1;
                    self.disagreement
                        .get_or_insert_with(|| Error::new(format!("`{command}` finds this leaf false: {leaf}")));
                }
                Answer::Complaint(complaint) if complaints.len() < SHOWN_COMPLAINTS => _ = complaints.insert(complaint),
                Answer::Complaint(_) | Answer::Unknown => {}
            }
        }
        let undecided = basis.leaves.len() - confirmed - contradicted;
        let cut_short = if undecided > 0 && cancel.check().is_err() { "; the time limit ran out" } else { "" };
        self.text += &format!(
            "  cross-check: {confirmed} confirmed, {undecided} undecided, {contradicted} contradicted{cut_short}\n"
        );
        self.text.extend(complaints.iter().map(|complaint| format!("  the solver complains: {complaint}\n")));
        let mut counts = json!({ "confirmed": confirmed, "undecided": undecided, "contradicted": contradicted });
        if !complaints.is_empty() {
            counts["complaints"] = json!(complaints);
        }
        self.fields.insert("cross_check".into(), counts);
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
