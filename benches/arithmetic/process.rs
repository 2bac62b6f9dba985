//! Timing whole processes by the CPU time that the system charges them, which other load on the machine barely changes.

use std::io::{Seek, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use wait4::Wait4;

pub const BRIDLE: &str = env!("CARGO_BIN_EXE_bridle");

/// A run is repeated, and its least time kept, until this many runs or this many seconds.
const RUNS: usize = 3;
const ENOUGH: f64 = 0.03;

pub struct Tool {
    pub name: &'static str,
    pub program: String,
    pub arguments: &'static [&'static str],
}

pub struct Measurement {
    /// Empty if the limit ran out.
    pub output: String,
    /// User and system time.
    pub seconds: f64,
    pub megabytes: f64,
}

/// The wall time after which a process is ended: `$BRIDLE_BENCH_LIMIT` seconds, or 10.
pub fn limit() -> Duration {
    Duration::from_secs(std::env::var("BRIDLE_BENCH_LIMIT").ok().and_then(|seconds| seconds.parse().ok()).unwrap_or(10))
}

impl Tool {
    pub fn new(name: &'static str, program: &str, arguments: &'static [&'static str]) -> Self {
        Self { name, program: program.into(), arguments }
    }

    /// The program that the environment variable names, or else `name`, if it runs with the `probe` arguments.
    pub fn peer(
        variable: &str,
        name: &'static str,
        arguments: &'static [&'static str],
        probe: &[&str],
    ) -> Option<Self> {
        let program = std::env::var(variable).unwrap_or_else(|_| name.into());
        let output = Command::new(&program).args(probe).stdin(Stdio::null()).output().ok()?;
        (output.status.success() || !output.stdout.is_empty()).then(|| Self::new(name, &program, arguments))
    }

    pub fn measure(&self, more: &[&str], input: &str) -> Measurement {
        let run = || self.run(more, input).unwrap_or_else(|error| panic!("cannot run {}: {error}", self.program));
        let mut best = run();
        for runs in 1..RUNS {
            if best.seconds * runs as f64 >= ENOUGH {
                break;
            }
            best.seconds = best.seconds.min(run().seconds);
        }
        best
    }

    fn run(&self, more: &[&str], input: &str) -> std::io::Result<Measurement> {
        let (mut source, mut sink) = (tempfile::tempfile()?, tempfile::tempfile()?);
        source.write_all(input.as_bytes())?;
        source.rewind()?;
        let mut command = Command::new(&self.program);
        command.args(self.arguments).args(more).stdin(source).stdout(sink.try_clone()?).stderr(Stdio::null());
        let mut child = command.spawn()?;
        let (id, (ended, watch)) = (child.id().to_string(), mpsc::channel::<()>());
        let watchdog = std::thread::spawn(move || {
            watch.recv_timeout(limit()) == Err(RecvTimeoutError::Timeout)
                && Command::new("sh").args(["-c", &format!("kill -9 {id}")]).status().is_ok()
        });
        let usage = child.wait4()?.rusage;
        drop(ended);
        sink.rewind()?;
        Ok(Measurement {
            output: if watchdog.join().unwrap_or(true) { String::new() } else { std::io::read_to_string(sink)? },
            seconds: (usage.utime + usage.stime).as_secs_f64(),
            megabytes: usage.maxrss as f64 / 1e6,
        })
    }
}
