//! The folder in which the prompt keeps what outlasts a session.

use std::path::PathBuf;

/// Where journals, the history and the course's progress are kept.
pub fn home() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let state = || {
        variable("XDG_STATE_HOME")
            .or_else(|| variable("LOCALAPPDATA"))
            .or_else(|| Some(std::env::home_dir()?.join(".local/state")))
    };
    std::path::absolute(variable("BRIDLE_HOME").or_else(|| Some(state()?.join("bridle")))?).ok()
}
