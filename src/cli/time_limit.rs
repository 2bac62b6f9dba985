//! The `--timeout` flag, which most commands share.

use std::time::Duration;

use crate::cancel::Cancel;

#[derive(clap::Args, Clone, Copy)]
pub struct TimeLimit {
    /// Give up on a problem after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
}

impl TimeLimit {
    /// A token whose time starts now.
    pub fn start(self) -> Cancel {
        self.timeout.map_or_else(Cancel::default, |timeout| Cancel::default().with_timeout(timeout))
    }

    /// What remains of it after `spent`.
    pub fn less(self, spent: Duration) -> Self {
        Self { timeout: self.timeout.map(|timeout| timeout.saturating_sub(spent)) }
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a positive number of seconds")
}
