//! What goes on while a line runs: Ctrl-C stops it, and a spinner shows how long it has taken and what it is doing.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock, mpsc};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::cancel::Cancel;
use crate::render::narration::{narrate, watched};
use crate::session::Doing;

/// A step shorter than this shows no spinner.
const PATIENCE: Duration = Duration::from_millis(400);
const TICK: Duration = Duration::from_millis(100);

/// The exit status by which shells know that a program was interrupted.
const INTERRUPTED: i32 = 130;

type Listener = Box<dyn Fn() + Send + Sync>;

pub struct Activity {
    interrupted: Arc<AtomicBool>,
    busy: Arc<AtomicBool>,
    idle_listener: Arc<OnceLock<Listener>>,
    is_interactive: bool,
    pub doing: Doing,
}

impl Activity {
    pub fn new(is_interactive: bool) -> Self {
        let (interrupted, busy) = (Arc::<AtomicBool>::default(), Arc::<AtomicBool>::default());
        let idle_listener = Arc::<OnceLock<Listener>>::default();
        let (flag, is_busy, listener) = (Arc::clone(&interrupted), Arc::clone(&busy), Arc::clone(&idle_listener));
        // Without a handler Ctrl-C ends the process, and the journal still has the steps.
        let _ = ctrlc::set_handler(move || {
            let is_idle = !is_busy.load(Relaxed);
            if is_idle && !is_interactive {
                std::process::exit(INTERRUPTED);
            }
            flag.store(true, Relaxed);
            if is_idle && let Some(listener) = listener.get() {
                listener();
            }
        });
        Self { interrupted, busy, idle_listener, is_interactive, doing: Doing::default() }
    }

    /// Has `listener` called at each Ctrl-C while no line runs.
    pub fn on_idle_interrupt(&self, listener: impl Fn() + Send + Sync + 'static) {
        let _ = self.idle_listener.set(Box::new(listener));
    }

    pub fn cancel(&self) -> Cancel {
        Cancel::on_flag(Arc::clone(&self.interrupted))
    }

    pub fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        self.interrupted.store(false, Relaxed);
        self.busy.store(true, Relaxed);
        self.doing.set("");
        let watch = |finished: &mpsc::Receiver<()>| match self.is_interactive {
            true => spin(&self.doing, finished),
            false => narrate(None, &self.doing, finished),
        };
        let result = watched(watch, work);
        self.busy.store(false, Relaxed);
        result
    }
}

fn spin(doing: &Doing, finished: &mpsc::Receiver<()>) {
    let lasts = |time| finished.recv_timeout(time) == Err(mpsc::RecvTimeoutError::Timeout);
    if !lasts(PATIENCE) {
        return;
    }
    let style = ProgressStyle::with_template("{spinner} {elapsed}  Ctrl-C stops this step  {wide_msg}");
    let spinner = ProgressBar::new_spinner()
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()).tick_chars("-\\|/ "));
    let spinner = spinner.with_elapsed(PATIENCE);
    while lasts(TICK) {
        spinner.set_message(doing.now());
        spinner.tick();
    }
    spinner.finish_and_clear();
}
