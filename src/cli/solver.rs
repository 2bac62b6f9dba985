//! Putting a question to another SMT solver, as a process that does not outlive the question.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Duration;

use wait_timeout::ChildExt;

use crate::cancel::Cancel;
use crate::error::Error;

/// How long the solver may take on one question.
const SOLVER_TIME: Duration = Duration::from_secs(10);

/// How much of its output is read, and how many characters of a complaint are shown.
const OUTPUT_BYTES: u64 = 1 << 16;
const COMPLAINT_LENGTH: usize = 300;

pub enum Answer {
    Sat,
    Unsat,
    /// It does not know, or takes too long.
    Unknown,
    /// It objected or failed. A solver skips the command that it objects to, so what else it says is of no worth.
    Complaint(String),
}

struct Output {
    status: ExitStatus,
    out: String,
    err: String,
}

/// What the solver that `command` starts makes of `script`, before the time of `cancel` is up.
pub fn ask(command: &str, script: &str, cancel: &Cancel) -> Result<Answer, Error> {
    let fail = |cause: &dyn std::fmt::Display| {
        Error::new(format!("cannot cross-check with `{command}`: {cause}"))
            .help("it must take an SMT-LIB file, and print sat, unsat or unknown")
    };
    let words =
        shlex::split(command).filter(|words| !words.is_empty()).ok_or_else(|| fail(&"this is not a command"))?;
    let (cancel, mut unanswered) = (cancel.with_timeout(SOLVER_TIME), Vec::new());
    // Some solvers want the file's name, and some want it on standard input.
    for input in [Input::Named, Input::Standard] {
        let time = cancel.time_left().unwrap_or_default();
        let Some(output) = run(&words, script, input, time).map_err(|cause| fail(&cause))? else {
            return Ok(Answer::Unknown);
        };
        if let Some(answer) = output.lines().find_map(verdict) {
            return Ok(output.complaint().map_or(answer, Answer::Complaint));
        }
        unanswered.push(output);
    }
    // One that objects in SMT-LIB, or crashes, may still manage the other questions.
    let is_solver = |output: &&Output| output.out.contains("(error") || output.status.code().is_none();
    match (unanswered.iter().find(is_solver).and_then(Output::complaint), unanswered[0].complaint()) {
        (Some(complaint), _) => Ok(Answer::Complaint(complaint)),
        (None, Some(complaint)) => Err(fail(&format!("it gives no answer: {complaint}"))),
        (None, None) => Err(fail(&"it gives no answer")),
    }
}

fn verdict(line: &str) -> Option<Answer> {
    match line {
        "sat" => Some(Answer::Sat),
        "unsat" => Some(Answer::Unsat),
        "unknown" | "timeout" => Some(Answer::Unknown),
        _ => None,
    }
}

impl Output {
    /// The lines of standard output that say something.
    fn lines(&self) -> impl Iterator<Item = &str> {
        self.out.lines().map(str::trim).filter(|line| !line.is_empty() && *line != "success" && !line.starts_with(';'))
    }

    /// What there is beside one answer and a successful exit.
    fn complaint(&self) -> Option<String> {
        let mut said: Vec<_> = self.lines().collect();
        if let Some(answer) = said.iter().position(|line| verdict(line).is_some()) {
            said.remove(answer);
        }
        let status = format!("({})", self.status);
        said.extend(self.err.lines().map(str::trim).filter(|line| !line.is_empty()));
        said.extend((!self.status.success()).then_some(status.as_str()));
        let text = said.join(" ").replace(char::is_control, " ");
        (!said.is_empty()).then(|| text.chars().take(COMPLAINT_LENGTH).collect())
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Input {
    Named,
    Standard,
}

/// `None` if it does not end in `time`.
fn run(words: &[String], script: &str, input: Input, time: Duration) -> io::Result<Option<Output>> {
    if time.is_zero() {
        return Ok(None);
    }
    let mut file = tempfile::Builder::new().suffix(".smt2").tempfile()?;
    file.write_all(script.as_bytes())?;
    let (out, err) = (tempfile::tempfile()?, tempfile::tempfile()?);
    let mut command = Command::new(&words[0]);
    command.args(&words[1..]).args((input == Input::Named).then(|| file.path()));
    command.stdin(file.reopen()?).stdout(out.try_clone()?).stderr(err.try_clone()?);
    let Some(status) = Supervised::start(&mut command)?.solver.wait_timeout(time)? else { return Ok(None) };
    Ok(Some(Output { status, out: contents(out)?, err: contents(err)? }))
}

fn contents(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind().and_then(|()| file.take(OUTPUT_BYTES).read_to_end(&mut bytes))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Waits for the end of its input, and kills the process group `$0`. A wrapper such as `timeout` starts a group of its
/// own, so the descendants go first, where there is a `pgrep` to find them.
#[cfg(unix)]
const WATCHDOG: &str = r#"
    end() { while [ $# -gt 0 ]; do kill -s STOP "$1"; end $(pgrep -P "$1"); kill -s KILL "$1"; shift; done; }
    read -r line
    if kill -s 0 -- "-$0"; then end $(pgrep -g "$0"); kill -s KILL -- "-$0"; fi
"#;

/// A solver that ends, with all that it started, when this is dropped or Bridle itself ends in any way.
struct Supervised {
    solver: Child,
    /// Bridle holds the only writer of its input.
    watchdog: Option<Child>,
}

impl Supervised {
    #[cfg(unix)]
    fn start(command: &mut Command) -> io::Result<Self> {
        use std::os::unix::process::CommandExt;
        let solver = command.process_group(0).spawn()?;
        let mut watchdog = Command::new("/bin/sh");
        watchdog.args(["-c", WATCHDOG]).arg(solver.id().to_string()).process_group(0);
        let watchdog = watchdog.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok();
        Ok(Self { solver, watchdog })
    }

    #[cfg(not(unix))]
    fn start(command: &mut Command) -> io::Result<Self> {
        Ok(Self { solver: command.spawn()?, watchdog: None })
    }
}

impl Drop for Supervised {
    fn drop(&mut self) {
        // Waiting closes the watchdog's input first.
        let _ = self.watchdog.as_mut().map(Child::wait);
        let _ = self.solver.kill().and_then(|()| self.solver.wait());
    }
}
