//! `bridle replay` and `bridle prove`: gathering the tasks, and running them side by side.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::conventions::ConventionsFlag;
use super::report::{Report, Reporting};
use super::time_limit::TimeLimit;
use super::trouble::Trouble;
use crate::automation::TACTICS;
use crate::error::{Error, Span};
use crate::fault::contained;
use crate::limits;
use crate::parse::{Archive, Tactic};
use crate::render::output::{Exit, complain, print_goal};
use crate::session::{Doubt, Lemmas, Settings, Task, is_script, repair};

#[derive(clap::Args)]
pub struct Replay {
    /// Scripts (.tac), each of which names its model
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    batch: Batch,
}

#[derive(clap::Args)]
pub struct Prove {
    /// Models (.kyx)
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Prove only this entry
    #[arg(long, value_name = "NAME")]
    entry: Option<String>,
    /// Use this tactic in place of each entry's own
    #[arg(long, value_name = "TEXT")]
    tactic: Option<String>,
    /// Give a result for each tactic in the file, and none for an entry without one
    #[arg(long, conflicts_with = "tactic")]
    each_tactic: bool,
    /// Ignore the @invariant annotations
    #[arg(long)]
    no_hints: bool,
    #[command(flatten)]
    batch: Batch,
}

#[derive(clap::Args)]
struct Batch {
    #[command(flatten)]
    limit: TimeLimit,
    /// Work on this many entries at once [default: one for each processor]
    #[arg(long, value_name = "COUNT")]
    jobs: Option<std::num::NonZeroUsize>,
    #[command(flatten)]
    conventions: ConventionsFlag,
    #[command(flatten)]
    reporting: Reporting,
}

enum Job {
    /// With its share of the time that reading its file took.
    Prove(Task, Duration),
    /// The file could not be read.
    Report(Report),
}

impl Replay {
    pub fn run(&self) -> Result<Exit, Trouble> {
        let job = |file: &PathBuf| match self.batch.read(file, Task::of_script) {
            Ok((task, time)) => Job::Prove(task, time),
            Err(report) => Job::Report(*report),
        };
        self.batch.run(self.files.iter().map(job).collect(), vec![], true, Doubt::Slight)
    }
}

fn read_archive(file: &Path) -> Result<Arc<Archive>, Error> {
    let advice = "this is a script and not a model; `bridle replay` checks scripts";
    Archive::read(file).map(Arc::new).map_err(|error| if is_script(file) { error.help(advice) } else { error })
}

impl Prove {
    pub fn run(self) -> Result<Exit, Trouble> {
        let tactic = self.tactic.as_ref().map(|text| Tactic::parse(&Span::new("--tactic", text))).transpose()?;
        tactic.iter().try_for_each(|tactic| TACTICS.check_names(tactic))?;
        let (mut jobs, mut lacking, mut archives) = (Vec::new(), Vec::new(), Vec::new());
        for file in &self.files {
            let (archive, time) = match self.batch.read(file, read_archive) {
                Ok(read) => read,
                Err(report) => {
                    jobs.push(Job::Report(*report));
                    continue;
                }
            };
            archives.push(Arc::clone(&archive));
            match self.chosen(&archive) {
                Ok(indices) => {
                    let share = time.div_f64(indices.len() as f64);
                    let tasks = |index| self.tasks(Task::of_entry(&archive, index), tactic.as_ref());
                    jobs.extend(indices.into_iter().flat_map(tasks).map(|task| Job::Prove(task, share)));
                }
                Err(error) => lacking.push(error),
            }
        }
        // Among several files, some may hold only definitions, or other entries than the one asked for.
        if jobs.is_empty() && !lacking.is_empty() {
            return Ok(lacking.iter().map(complain).fold(Exit::BadInput, Exit::max));
        }
        // Success would say that everything is proved.
        if jobs.is_empty() {
            return Err(Error::new("no entry has a tactic").help("without `--each-tactic`, `auto` is tried").into());
        }
        self.batch.run(jobs, archives, !self.no_hints, Doubt::Serious)
    }

    /// The entries to prove. A name stands for all that have it, so that success says as much as it seems to.
    fn chosen(&self, archive: &Archive) -> Result<Vec<usize>, Error> {
        let all = 0..archive.entries.len();
        if self.entry.is_none() && !all.is_empty() {
            return Ok(all.collect());
        }
        let name = &archive.entries[archive.find(self.entry.as_deref())?].name;
        Ok(all.filter(|index| archive.entries[*index].name == *name).collect())
    }

    fn tasks(&self, task: Task, tactic: Option<&Tactic>) -> Vec<Task> {
        match tactic {
            Some(tactic) => vec![task.with_tactic(tactic.clone())],
            None if self.each_tactic => {
                task.entry().scripts.iter().map(|script| task.clone().with_script(script.clone())).collect()
            }
            None => vec![task],
        }
    }
}

impl Batch {
    /// What `read` makes of `file` within the time limit, and how long that took.
    fn read<T: Send + 'static>(
        &self,
        file: &Path,
        read: fn(&Path) -> Result<T, Error>,
    ) -> Result<(T, Duration), Box<Report>> {
        let (start, path) = (Instant::now(), file.to_owned());
        match self.limit.start().waiting_for(move || contained(|| read(&path)).flatten()) {
            Ok(Ok(contents)) => Ok((contents, start.elapsed())),
            Ok(Err(error)) => Err(Report::unreadable(file, error).into()),
            Err(stopped) => Err(Report::unread(file, stopped, start.elapsed()).into()),
        }
    }

    fn run(&self, jobs: Vec<Job>, archives: Vec<Arc<Archive>>, hints: bool, doubt: Doubt) -> Result<Exit, Trouble> {
        let total = jobs.len();
        let processors = || std::thread::available_parallelism().map_or(1, usize::from);
        let workers = if total == 1 { 1 } else { self.jobs.map_or_else(processors, usize::from).min(total) };
        let progress = if total > 1 { ProgressBar::new(total as u64) } else { ProgressBar::hidden() };
        progress.set_style(
            ProgressStyle::with_template("{wide_bar} {pos}/{len} {elapsed}")
                .unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        let lemmas = Lemmas::among(archives);
        let repair = self.reporting.repairing.repair.then_some(repair as _);
        let settings = Settings { hints, print: &print_goal, lemmas: Some(&lemmas), repair, ..Settings::default() };
        // The queue hands out the jobs in order, so their certificates are named alike in every run.
        let mut taken = HashSet::new();
        let queue = Mutex::new(jobs.into_iter().enumerate().map(|(index, job)| match &job {
            Job::Prove(task, _) => (index, self.reporting.audit.certifying.path(task, &mut taken), job),
            Job::Report(_) => (index, None, job),
        }));
        let next = || queue.lock().ok()?.next();
        let (sender, receiver) = mpsc::channel();
        std::thread::scope(|scope| {
            for _ in 0..workers {
                let sender = sender.clone();
                std::thread::Builder::new().stack_size(limits::STACK_BYTES).spawn_scoped(scope, move || {
                    while let Some((index, certificate, job)) = next() {
                        let report = match job {
                            Job::Prove(task, reading) => Report::of(
                                &self.conventions.apply(task),
                                certificate,
                                settings,
                                doubt,
                                &self.reporting,
                                self.limit.less(reading),
                            ),
                            Job::Report(report) => report,
                        };
                        if sender.send((index, report)).is_err() {
                            break;
                        }
                    }
                })?;
            }
            drop(sender);
            let shown = self.reporting.show(receiver.into_iter().inspect(|_| progress.inc(1)), total, &progress);
            progress.finish_and_clear();
            // The workers would finish their entries first, for no one.
            shown.or_else(|error| std::process::exit(Trouble::Output(error).report() as i32))
        })
    }
}
