//! The result for one entry, as text and as JSON.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use serde_json::{Map, Value, json};

use super::audit::Audit;
use super::repairs::Repairing;
use super::time_limit::TimeLimit;
use crate::arithmetic::Verdict;
use crate::cancel::{Cancel, Stopped};
use crate::error::Error;
use crate::explore::decide;
use crate::fault::contained;
use crate::render::narration::{narrate, watched};
use crate::render::output::{Exit, complain, say, style, warn};
use crate::session::{
    Bundle, Diagnosis, Doing, Doubt, Ending, Lemma, Notes, Objections, Repair, Repaired, Settings, Task, settle,
};
use crate::syntax::{Formula, Sequent};
use crate::tactic::{BRIDLE, Derivation, Label};

#[derive(clap::Args)]
pub struct Reporting {
    /// Print one JSON object a line, for each entry as it finishes
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    pub repairing: Repairing,
    #[command(flatten)]
    pub audit: Audit,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Proved,
    Refuted,
    Open,
    Timeout,
    Error,
}

pub struct Report {
    name: String,
    status: Status,
    time: Duration,
    steps: usize,
    /// What follows the entry's row in the text.
    details: String,
    /// What follows the four fixed fields in the JSON.
    fields: Map<String, Value>,
    errors: Vec<Error>,
    warnings: Vec<String>,
    /// Where its certificate goes, if one is asked for.
    certificate: Option<PathBuf>,
}

/// More open goals or repairs than this are counted and not shown.
const SHOWN_GOALS: usize = 10;

/// Of so many open goals, it says why `auto` left them.
const DIAGNOSED_GOALS: usize = 3;

/// How long after the time limit it looks for what breaks the best candidate for an invariant.
const AFTERTHOUGHT: Duration = Duration::from_millis(100);

/// What may be spent on finding out why a goal is open.
const GLANCE: u64 = 5_000;

impl Status {
    fn name(self) -> &'static str {
        ["proved", "refuted", "open", "timeout", "error"][self as usize]
    }

    fn exit(self) -> Exit {
        match self {
            Self::Proved => Exit::Success,
            Self::Error => Exit::BadInput,
            _ => Exit::NotProved,
        }
    }
}

impl Report {
    fn new(name: String, file: &Path) -> Self {
        let fields = Map::from_iter([("file".to_owned(), json!(file.display().to_string()))]);
        Self {
            name,
            status: Status::Open,
            time: Duration::ZERO,
            steps: 0,
            details: String::new(),
            fields,
            errors: vec![],
            warnings: vec![],
            certificate: None,
        }
    }

    pub fn unreadable(file: &Path, error: Error) -> Self {
        let mut report = Self::new(file.display().to_string(), file);
        report.fail(Status::Error, error);
        report
    }

    /// For a file whose reading was given up after `time`.
    pub fn unread(file: &Path, stopped: Stopped, time: Duration) -> Self {
        if stopped != Stopped::Timeout {
            return Self::unreadable(file, stopped.into());
        }
        let reason = "the time limit ran out while the file was read";
        let mut report = Self::new(file.display().to_string(), file);
        report.fields.insert("reason".into(), reason.into());
        Self { status: Status::Timeout, time, details: format!("  {reason}\n"), ..report }
    }

    pub fn of(
        task: &Task,
        certificate: Option<PathBuf>,
        settings: Settings<'_>,
        doubt: Doubt,
        reporting: &Reporting,
        limit: TimeLimit,
    ) -> Self {
        let mut report = Self { certificate, ..Self::new(task.entry().name.clone(), &task.origin) };
        report.warnings = task.ambiguities();
        if let Err(fault) = contained(|| report.settle(task, settings, doubt, reporting, limit)).flatten() {
            report.fail(Status::Error, fault);
        }
        if let Some(path) = report.certificate.as_ref().filter(|path| report.status != Status::Proved && path.exists())
        {
            report
                .warnings
                .push(format!("this is not proved, but `{}` is still there from an earlier run", path.display()));
        }
        report
    }

    fn settle(
        &mut self,
        task: &Task,
        settings: Settings<'_>,
        doubt: Doubt,
        reporting: &Reporting,
        limit: TimeLimit,
    ) -> Result<(), Error> {
        let (start, cancel, audit) = (Instant::now(), &limit.start(), &reporting.audit);
        let doing = Doing::default();
        let notes = Notes::telling(&doing);
        let noting = Settings { remark: &|remark| notes.take_down(remark), ..settings };
        let (attempt, objections) = watched(
            |finished| narrate(Some(&self.name), &doing, finished),
            || settle(task, noting, doubt, limit.timeout),
        );
        self.time = start.elapsed();
        let name = attempt.script;
        self.fields.insert("tactic".into(), name.clone().into());
        self.fields.insert("conventions".into(), attempt.conventions.name.into());
        if *attempt.conventions != BRIDLE {
            self.details = format!("  under the conventions {}\n", attempt.conventions.name);
        }
        let Objections { vacuities, refutation } = objections?;
        match (attempt.ending, refutation) {
            (Ending::Proved(_), Some(_)) => {
                return Err(Error::new("internal error: this entry was both proved and refuted"));
            }
            (Ending::Proved(derivation), None) => {
                (self.status, self.steps) = (Status::Proved, derivation.proof().steps());
                self.warnings.extend(vacuities);
                // Whoever replays a script wants only the verdict.
                if doubt == Doubt::Serious {
                    self.list_invariants(&notes, &derivation);
                }
                self.audit(audit, &derivation, limit, cancel);
                let lemmas = settings.lemmas.filter(|_| settings.repair.is_some());
                let lemmas = lemmas.map_or(vec![], |lemmas| lemmas.used_in(task, derivation.proof()));
                let repaired = attempt.repaired.as_ref();
                if repaired.is_some() || lemmas.iter().any(|lemma| lemma.repaired.is_some()) {
                    self.list_repairs(repaired, &lemmas);
                    let bundle = || Bundle::of(task, &name, repaired, &lemmas, settings, &limit.start());
                    self.list_files(&reporting.repairing.save(&task.entry().name, bundle)?);
                }
            }
            (Ending::Faulty(error), _) => return Err(error),
            (_, Some(refutation)) => {
                self.status = Status::Refuted;
                self.details = refutation.to_string().lines().map(|line| format!("  {line}\n")).collect();
                self.fields.insert("counterexample".into(), refutation.json());
            }
            (Ending::Open(derivation), None) => {
                self.list_goals(&derivation, "open goal");
                let goals = derivation.goals().iter().take(DIAGNOSED_GOALS).enumerate();
                for (index, goal) in goals {
                    let heading = (derivation.goals().len() > 1).then(|| format!("about goal {}:", index + 1));
                    self.list_diagnosis(heading, notes.diagnosis(goal, cancel).ok().flatten());
                }
                self.explain(derivation.goals());
                self.audit(audit, &derivation, limit, cancel);
            }
            (Ending::Stuck(error, goal), None) => {
                self.fail(Status::Open, error);
                self.list_goals(&Derivation::start(&goal), "stopped at this goal");
                self.audit(audit, &Derivation::start(&goal), limit, cancel);
            }
            (Ending::Stopped(_), None) => {
                self.status = Status::Timeout;
                self.list_diagnosis(None, notes.interim(&Cancel::default().with_timeout(AFTERTHOUGHT)));
            }
        }
        Ok(())
    }

    fn list_invariants(&mut self, notes: &Notes, derivation: &Derivation) {
        let found = notes.annotations(std::iter::once(derivation.clone()));
        found.iter().for_each(|annotation| _ = writeln!(self.details, "  {annotation}"));
        if !found.is_empty() {
            let facts = found.iter().flat_map(|annotation| &annotation.facts);
            self.fields.insert("invariants".into(), facts.map(Formula::to_string).collect());
        }
    }

    /// The JSON has the first.
    fn list_diagnosis(&mut self, heading: Option<String>, diagnosis: Option<Diagnosis>) {
        let Some(diagnosis) = diagnosis else { return };
        for line in heading.as_deref().into_iter().chain(diagnosis.to_string().lines()) {
            let _ = writeln!(self.details, "{}", format!("  {line}").trim_end());
        }
        self.fields.entry("diagnosis").or_insert_with(|| diagnosis.json());
    }

    fn list_repairs(&mut self, own: Option<&Repaired>, lemmas: &[Lemma]) {
        let of_lemmas = lemmas.iter().flat_map(|lemma| &lemma.repaired);
        let repairs: Vec<&Repair> = own.into_iter().chain(of_lemmas).flat_map(|repaired| &repaired.repairs).collect();
        let places = if repairs.len() == 1 { "place" } else { "places" };
        let _ = writeln!(self.details, "  repaired in {} {places}:", repairs.len());
        for repair in repairs.iter().take(SHOWN_GOALS) {
            let _ = writeln!(self.details, "    {}, {repair}", repair.step.source_name());
        }
        let described = |repair: &&Repair| {
            let (file, line) = (repair.step.source_name(), repair.step.line());
            json!({ "file": file, "line": line, "reason": repair.reason, "remedy": repair.remedy.to_string() })
        };
        self.fields.insert("repaired".into(), true.into());
        self.fields.insert("repairs".into(), repairs.iter().map(described).collect());
    }

    fn list_files(&mut self, files: &[PathBuf]) {
        let names: Vec<_> = files.iter().map(|file| file.display().to_string()).collect();
        if !names.is_empty() {
            let _ = writeln!(self.details, "  saved as {}", names.join(", "));
            self.fields.insert("saved".into(), names.into());
        }
    }

    fn audit(&mut self, audit: &Audit, derivation: &Derivation, limit: TimeLimit, cancel: &Cancel) {
        let certificate = self.certificate.as_deref().filter(|_| self.status == Status::Proved);
        match audit.run(&self.name, derivation.proof(), certificate, limit, cancel) {
            Ok(findings) => {
                self.details += &findings.text;
                self.fields.extend(findings.fields);
                findings.disagreement.into_iter().for_each(|error| self.fail(Status::Open, error));
            }
            Err(error) => self.fail(Status::Error, error),
        }
    }

    fn fail(&mut self, status: Status, error: Error) {
        self.status = status;
        self.fields.insert("error".into(), error.to_string().into());
        if let Some(span) = error.span() {
            self.fields.insert("at".into(), json!({ "file": span.source_name(), "line": span.line() }));
        }
        self.errors.push(error);
    }

    fn list_goals(&mut self, derivation: &Derivation, heading: &str) {
        let goals = derivation.goals();
        self.steps = derivation.proof().steps();
        self.fields.insert("goals".into(), goals.iter().map(Sequent::to_string).collect());
        for (index, goal) in goals.iter().enumerate().take(SHOWN_GOALS) {
            let number = if goals.len() > 1 { format!(" {} of {}", index + 1, goals.len()) } else { String::new() };
            let names = derivation.labels(index).iter().filter_map(Label::name).collect::<Vec<_>>().join(" / ");
            let names = if names.is_empty() { names } else { format!(" ({names})") };
            let _ = write!(self.details, "  {heading}{number}{names}:\n{}", style().sequent(goal));
        }
    }

    /// `auto` leaves a goal open without a word, even one that the arithmetic could never take.
    fn explain(&mut self, goals: &[Sequent]) {
        let mut arithmetic = goals.iter().take(SHOWN_GOALS).map(Sequent::formula).filter(Formula::is_first_order);
        let obstacle = arithmetic.find_map(|goal| match decide(&goal, &Cancel::default().with_budget(GLANCE)) {
            Ok(Verdict::Unknown(reason)) => Some(reason),
            _ => None,
        });
        if let Some(reason) = obstacle {
            let _ = writeln!(self.details, "  the arithmetic cannot decide a goal: {reason}");
            self.fields.insert("reason".into(), reason.into());
        }
    }

    fn text(&self) -> String {
        let (status, milliseconds) = (self.status.name(), self.time.as_secs_f64() * 1e3);
        format!("{status:<7} {milliseconds:>9.1} ms {:>6} steps  {}\n{}", self.steps, self.name, self.details)
    }

    fn json(&self) -> String {
        let seconds = self.time.as_micros() as f64 / 1e6;
        let mut object =
            json!({ "name": self.name, "status": self.status.name(), "seconds": seconds, "steps": self.steps });
        self.fields.iter().for_each(|(key, value)| object[key] = value.clone());
        if !self.warnings.is_empty() {
            object["warning"] = self.warnings.join("\n").into();
        }
        format!("{object}\n")
    }
}

impl Reporting {
    /// Shows the reports, which come with their indices: JSON as they come, text in order.
    pub fn show(
        &self,
        reports: impl Iterator<Item = (usize, Report)>,
        total: usize,
        progress: &ProgressBar,
    ) -> std::io::Result<Exit> {
        let (mut waiting, mut shown, mut counts) = (BTreeMap::new(), 0, BTreeMap::new());
        for (index, report) in reports {
            waiting.insert(if self.json { shown } else { index }, report);
            while let Some(report) = waiting.remove(&shown) {
                progress.suspend(|| {
                    let written = say(&if self.json { report.json() } else { report.text() });
                    report.errors.iter().for_each(|error| _ = complain(error));
                    warn(&report.name, &report.warnings);
                    written
                })?;
                *counts.entry(report.status).or_insert(0) += 1;
                shown += 1;
            }
        }
        if total > 1 && !self.json {
            let parts: Vec<_> = counts.iter().map(|(status, count)| format!("{count} {}", status.name())).collect();
            progress.suspend(|| say(&format!("{total} in all: {}\n", parts.join(", "))))?;
        }
        // An entry that never reported is certainly not proved.
        let missing = (shown < total).then_some(Exit::BadInput);
        Ok(counts.keys().map(|status| status.exit()).chain(missing).max().unwrap_or(Exit::Success))
    }
}
