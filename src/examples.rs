//! The models, proofs and lessons inside the binary.

use std::path::{Path, PathBuf};

use crate::error::Error;
use crate::session::replace_file;

/// Each file's path in the project, and its contents.
pub static BUNDLE: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/bundle.rs"));

/// Writes the files that `folder` does not have yet, and returns those that it has with other contents.
pub fn unpack(folder: &Path, replace: bool) -> Result<Vec<PathBuf>, Error> {
    let mut differing = Vec::new();
    for (name, contents) in BUNDLE {
        let path = folder.join(name);
        match std::fs::read(&path) {
            Ok(found) if found == *contents => {}
            _ if !replace && path.exists() => differing.push(path),
            _ => {
                let parent = path.parent().unwrap_or(folder);
                std::fs::create_dir_all(parent)
                    .map_err(|cause| Error::new(format!("cannot make `{}`: {cause}", parent.display())))?;
                replace_file(&path, contents)?;
            }
        }
    }
    Ok(differing)
}
