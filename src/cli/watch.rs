//! `bridle replay --watch`: replaying whenever a script, its model or one of its lemmas changes.
//!
//! Each replay is a process of its own, so that a change ends a replay that is still running.

use std::collections::BTreeMap;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::time::{Duration, SystemTime};

use super::prove::Replay;
use super::trouble::Trouble;
use crate::parse::{beside, read_file};
use crate::render::output::{Exit, remark};
use crate::session::named_files;

const POLL: Duration = Duration::from_millis(100);

#[derive(clap::Args)]
pub struct Watched {
    #[command(flatten)]
    replay: Replay,
    /// Replay again whenever a script, its model or a lemma changes, until Ctrl-C
    #[arg(long)]
    watch: bool,
}

/// When a file was written, and its length. `None` if it is missing.
type Stamp = Option<(SystemTime, u64)>;

/// A replay, which ends when it is dropped.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

impl Watched {
    pub fn run(self) -> Result<Exit, Trouble> {
        if !self.watch {
            return self.replay.run();
        }
        let (program, mut arguments) = (std::env::current_exe()?, std::env::args_os().skip(1).collect::<Vec<_>>());
        arguments.retain(|argument| argument != "--watch");
        loop {
            let stamps = dependencies(&self.replay.files);
            if std::io::stderr().is_terminal() {
                remark("\x1b[2J\x1b[H");
            }
            let mut running = Some(Running(Command::new(&program).args(&arguments).spawn()?));
            while stamps.iter().all(|(file, known)| stamp(file) == *known) {
                if running.take_if(|replay| !matches!(replay.0.try_wait(), Ok(None))).is_some() {
                    remark("Waiting for a change; Ctrl-C ends.\n");
                }
                std::thread::sleep(POLL);
            }
            drop(running);
            // An editor may write a file in several steps.
            std::thread::sleep(POLL);
        }
    }
}

fn stamp(file: &Path) -> Stamp {
    file.metadata().and_then(|data| Ok((data.modified()?, data.len()))).ok()
}

/// The scripts, and the files that they name, directly or not. Names are found even in a file that does not parse.
fn dependencies(scripts: &[PathBuf]) -> BTreeMap<PathBuf, Stamp> {
    let (mut pending, mut found, mut seen) = (scripts.to_vec(), BTreeMap::new(), Vec::new());
    while let Some(file) = pending.pop() {
        found.insert(file.clone(), stamp(&file));
        if let Some(real) = file.canonicalize().ok().filter(|real| real.is_file() && !seen.contains(real))
            && let Ok(text) = read_file(&file)
        {
            seen.push(real);
            let names = [".tac", ".kyx"].into_iter().flat_map(|ending| named_files(text.text(), ending));
            pending.extend(names.map(|range| beside(&file, &text.text()[range])));
        }
    }
    found
}
