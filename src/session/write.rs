//! Writing files: whole or not at all, and never over another unless asked.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::paths::real;
use crate::error::Error;

/// What to do if the file is there already.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IfExists {
    Replace,
    /// With this advice.
    Refuse(&'static str),
}

/// Contents that are on the disk, and not yet under their name. Dropping it leaves no trace.
pub(super) struct Draft<'a> {
    path: &'a Path,
    if_exists: IfExists,
    /// The temporary file, and the one that it is to become.
    files: (NamedTempFile, PathBuf),
}

pub fn write_file(path: &Path, contents: &[u8], if_exists: IfExists) -> Result<(), Error> {
    if is_special(path) {
        return std::fs::write(path, contents).map_err(|cause| unwritable(path, if_exists, &cause));
    }
    Draft::new(path, contents, if_exists)?.commit()
}

pub fn replace_file(path: &Path, contents: &[u8]) -> Result<(), Error> {
    write_file(path, contents, IfExists::Replace)
}

/// Whether it is a device, a pipe or a folder, whose place no file must take.
pub(super) fn is_special(path: &Path) -> bool {
    path.metadata().is_ok_and(|existing| !existing.is_file())
}

impl<'a> Draft<'a> {
    /// `path` must not be special.
    pub fn new(path: &'a Path, contents: &[u8], if_exists: IfExists) -> Result<Self, Error> {
        let files = write_beside(path, contents, if_exists).map_err(|cause| unwritable(path, if_exists, &cause))?;
        Ok(Self { path, if_exists, files })
    }

    pub fn commit(self) -> Result<(), Error> {
        let (file, target) = self.files;
        let kept = match self.if_exists {
            IfExists::Replace => file.persist(target),
            IfExists::Refuse(_) => file.persist_noclobber(target),
        };
        kept.map(drop).map_err(|failed| unwritable(self.path, self.if_exists, &failed.error))
    }
}

fn write_beside(path: &Path, contents: &[u8], if_exists: IfExists) -> std::io::Result<(NamedTempFile, PathBuf)> {
    let permissions = path.metadata().ok().map(|existing| existing.permissions());
    match &permissions {
        Some(_) if if_exists != IfExists::Replace => return Err(ErrorKind::AlreadyExists.into()),
        Some(permissions) if permissions.readonly() => return Err(ErrorKind::PermissionDenied.into()),
        _ => {}
    }
    // A link stays a link, and what it leads to is replaced.
    let target = real(path);
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file = tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
    if let Some(permissions) = permissions {
        file.as_file().set_permissions(permissions)?;
    }
    file.write_all(contents)?;
    file.as_file().sync_all()?;
    Ok((file, target))
}

fn unwritable(path: &Path, if_exists: IfExists, cause: &std::io::Error) -> Error {
    let name = path.display();
    match (cause.kind(), if_exists) {
        (ErrorKind::AlreadyExists, IfExists::Refuse(advice)) => {
            Error::new(format!("`{name}` exists already")).help(advice)
        }
        (ErrorKind::NotFound, _) => Error::new(format!("cannot write `{name}`: its folder does not exist")),
        (kind, _) => Error::new(format!("cannot write `{name}`: {kind}")),
    }
}
