//! Reading files in the encodings in which people save them.

use std::io::Read;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Span};
use crate::limits;

/// The text of a file, with `\n` for every kind of line end.
pub fn read_file(path: &Path) -> Result<Span, Error> {
    let name = path.display().to_string();
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path).and_then(|file| file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes));
    if let Err(cause) = read {
        return Err(unreadable(path, &cause));
    }
    if bytes.len() as u64 > limits::FILE_BYTES {
        return Err(Error::new(format!("`{name}` is larger than the limit of {} MB", limits::FILE_BYTES >> 20)));
    }
    Ok(Span::new(&name, decode(&bytes).map_err(|cause| Error::new(format!("cannot read `{name}`: {cause}")))?))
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

/// Decodes UTF-8, UTF-16 or, failing those, Windows-1252, which includes Latin-1.
pub fn decode(bytes: &[u8]) -> Result<String, &'static str> {
    // Our texts are mostly ASCII, so UTF-16 without a byte-order mark shows as zeros in every other byte.
    let mostly_zero =
        |offset: usize| bytes.iter().skip(offset).step_by(2).filter(|byte| **byte == 0).count() * 4 > bytes.len();
    let marked = Encoding::for_bom(bytes)
        .or_else(|| mostly_zero(1).then_some((UTF_16LE, 0)))
        .or_else(|| mostly_zero(0).then_some((UTF_16BE, 0)));
    let text = match marked {
        Some((encoding, mark)) => encoding
            .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
            .ok_or("it starts as Unicode text, but is cut off or damaged")?,
        None => {
            std::str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Into::into)
        }
    };
    if text.contains('\0') {
        return Err("it is not text in UTF-8, UTF-16 or Windows-1252");
    }
    let text = text.trim_end_matches('\u{1A}');
    Ok(text.replace("\r\n", "\n").replace(['\r', '\u{85}', '\u{2028}', '\u{2029}'], "\n"))
}
