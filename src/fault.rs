//! Containing Bridle's own faults: a panic costs one entry or one step, and is reported like any other error.
//!
//! Proofs are immutable and a session changes only once a step has succeeded, so nothing is left half done.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

use crate::error::Error;

thread_local! {
    /// Where this thread last panicked.
    static PLACE: Cell<Option<String>> = const { Cell::new(None) };
}

/// The result of `work`, or the internal error that ended it.
pub fn contained<T>(work: impl FnOnce() -> T) -> Result<T, Error> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let cause = payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str));
        let place = PLACE.take().map(|place| format!(" ({place})")).unwrap_or_default();
        Error::new(format!("internal error: {}{place}", cause.unwrap_or("no cause is known")))
            .help("this is a fault in Bridle and not in your input; please report it")
    })
}

/// Keeps panics from printing, since [`contained`] reports them. `RUST_BACKTRACE` brings their text back.
pub fn silence_panics() {
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        PLACE.set(panic.location().map(|place| format!("{}:{}", place.file(), place.line())));
        if std::env::var_os("RUST_BACKTRACE").is_some_and(|value| value != "0") {
            print(panic);
        }
    }));
}
