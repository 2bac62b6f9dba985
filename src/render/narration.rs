//! Saying what a long search is doing, a line at a time on standard error.

use std::sync::mpsc;
use std::time::Duration;

use super::output::remark;
use crate::session::Doing;

/// A shorter search says nothing, and a longer one no more often than this.
const PERIOD: Duration = Duration::from_secs(3);

/// Says each new thing that is being done on the `subject`, if that has a name, until the sender of `finished` is dropped.
pub fn narrate(subject: Option<&str>, doing: &Doing, finished: &mpsc::Receiver<()>) {
    let on = subject.map_or(String::new(), |name| format!(" on {name}"));
    let mut said = vec![String::new()];
    while finished.recv_timeout(PERIOD) == Err(mpsc::RecvTimeoutError::Timeout) {
        let now = doing.now();
        if !said.contains(&now) {
            remark(&format!("working{on}: {now}\n"));
            said.push(now);
        }
    }
}

/// Runs `work` while another thread runs `watch`, whose channel closes when the work is done.
pub fn watched<T>(watch: impl FnOnce(&mpsc::Receiver<()>) + Send, work: impl FnOnce() -> T) -> T {
    std::thread::scope(|scope| {
        let (_running, finished) = mpsc::channel::<()>();
        let _ = std::thread::Builder::new().spawn_scoped(scope, move || watch(&finished));
        work()
    })
}
