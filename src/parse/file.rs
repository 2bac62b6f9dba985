//! Reading files, and saying why one cannot be read.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::decode;
use crate::cancel::Cancel;
use crate::error::{Error, Span};
use crate::limits;

/// The contents of a file that is within the limit on size.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes));
    if let Err(cause) = read {
        return Err(unreadable(path, &cause));
    }
    if bytes.len() as u64 > limits::FILE_BYTES {
        return Err(Error::new(format!(
            "`{}` is larger than the limit of {} MB",
            path.display(),
            limits::FILE_BYTES >> 20
        )));
    }
    Ok(bytes)
}

/// The text of a file, with `\n` for every kind of line end.
pub fn read_file(path: &Path) -> Result<Span, Error> {
    let (name, bytes) = (path.display().to_string(), read_bytes(path)?);
    Ok(Span::new(&name, decode(&bytes).map_err(|cause| Error::new(format!("cannot read `{name}`: {cause}")))?))
}

/// [`read_file`], unless the time limit comes first, as it may for a pipe or a slow disk.
pub fn read_file_within(path: &Path, cancel: &Cancel) -> Result<Span, Error> {
    let path = path.to_owned();
    cancel.waiting_for(move || read_file(&path))?
}

/// The file that `file` calls `name`. One that was saved on Windows may separate folders by backslashes.
pub fn beside(file: &Path, name: &str) -> PathBuf {
    file.with_file_name(name.replace('\\', "/"))
}

fn unreadable(path: &Path, cause: &std::io::Error) -> Error {
    let name = path.display();
    if path.is_dir() {
        return Error::new(format!("cannot read `{name}`: it is a folder")).help("name the files in it");
    }
    if cause.kind() != std::io::ErrorKind::NotFound {
        return Error::new(format!("cannot read `{name}`: {cause}"));
    }
    if path.to_string_lossy().contains(".kyx#") {
        return Error::new(format!("cannot read `{name}`: there is no such file"))
            .help("an entry is chosen by `--entry NAME`");
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let neighbours: Vec<String> = folder
        .read_dir()
        .into_iter()
        .flatten()
        .flatten()
        .map(|file| file.file_name().to_string_lossy().into())
        .collect();
    Error::new(format!("cannot read `{name}`: there is no such file"))
        .help(format!("it was looked for in `{}`", std::path::absolute(folder).unwrap_or_default().display()))
        .suggest(&path.file_name().unwrap_or_default().to_string_lossy(), neighbours.iter().map(String::as_str))
}
