//! How long the prompt takes to appear, and a step and an undo on large proofs, as a terminal sees them.

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use rexpect::process::PtyProcess;

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

const ROUNDS: usize = 41;

struct Terminal {
    line: File,
    _process: PtyProcess,
}

impl Terminal {
    fn open(folder: &Path) -> Outcome<Self> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_bridle"));
        command.current_dir(folder).env("BRIDLE_HOME", folder).env("TERM", "xterm").env("NO_COLOR", "1");
        let process = PtyProcess::new(command)?;
        let mut terminal = Self { line: process.get_file_handle()?, _process: process };
        terminal.await_prompt("")?;
        Ok(terminal)
    }

    /// Reads until a prompt follows `expected`.
    fn await_prompt(&mut self, expected: &str) -> Outcome<()> {
        let (mut seen, mut buffer) = (String::new(), [0; 4096]);
        while !seen.split_once(expected).is_some_and(|(_, after)| after.contains("bridle> ")) {
            let count = self.line.read(&mut buffer)?;
            seen += &String::from_utf8_lossy(&buffer[..count]);
            if count == 0 || seen.contains('×') {
                return Err(seen.into());
            }
        }
        Ok(())
    }

    /// The time from entering `input` to the prompt after the goal.
    fn enter(&mut self, input: &str) -> Outcome<Duration> {
        let start = Instant::now();
        self.line.write_all(format!("{input}\r").as_bytes())?;
        self.await_prompt("==>").map(|()| start.elapsed())
    }
}

/// Prints the median, and says whether it meets the target.
fn report(what: &str, mut times: Vec<Duration>, target: f64) -> Outcome<bool> {
    times.sort();
    let median = times[times.len() / 2].as_secs_f64() * 1e3;
    writeln!(std::io::stdout(), "{what:<36} {median:>6.2} ms   target {target} ms")?;
    Ok(median < target)
}

fn main() -> Outcome<ExitCode> {
    let folder = tempfile::tempdir()?;
    let start_up = |_| {
        let start = Instant::now();
        Terminal::open(folder.path()).map(|_running| start.elapsed())
    };
    let mut is_met = report("first prompt", (0..ROUNDS).map(start_up).collect::<Outcome<_>>()?, 20.0)?;
    std::fs::write(folder.path().join("m.kyx"), "ArchiveEntry \"large\" Problem x>0 & y>0 End. End.")?;
    let shapes =
        [("10,001 nodes in a row", "commuteAnd(1);\n", 10_000), ("16,383 nodes, 8,192 goals", "cut(\"x>1\");\n", 13)];
    for (shape, step, count) in shapes {
        std::fs::write(folder.path().join("large.tac"), format!("model \"m.kyx\"\n{}", step.repeat(count)))?;
        let mut terminal = Terminal::open(folder.path())?;
        terminal.enter("replay large.tac")?;
        let round = |_| Ok((terminal.enter("andR(1)")?, terminal.enter("undo")?));
        let (steps, undos) = (0..ROUNDS).map(round).collect::<Outcome<(Vec<_>, Vec<_>)>>()?;
        is_met &= report(&format!("step, {shape}"), steps, 5.0)? & report(&format!("undo, {shape}"), undos, 5.0)?;
    }
    Ok(if is_met { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
