//! The copy of the examples on disk, from which lessons are read.

use std::hash::{Hash, Hasher};
use std::path::PathBuf;

use super::home::home;
use crate::error::Error;
use crate::examples::{BUNDLE, unpack};

/// A folder that holds the bundle, so that lessons find their models, and saved scripts find them later.
pub fn folder() -> Result<PathBuf, Error> {
    let mut hasher = rustc_hash::FxHasher::default();
    BUNDLE.hash(&mut hasher);
    let name = format!("bundle-{:08x}", hasher.finish() >> 32);
    if let Some(folder) = home().map(|home| home.join(name)).filter(|folder| unpack(folder, true).is_ok()) {
        return Ok(folder);
    }
    let folder = tempfile::tempdir()
        .map_err(|cause| Error::new(format!("there is no folder to write the lessons to: {cause}")))?
        .keep();
    unpack(&folder, true).map(|_| folder)
}
