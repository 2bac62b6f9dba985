//! How files name each other: relative to themselves, with either kind of slash, and with endings in either case.

use std::ops::Range;
use std::path::{Component, Path, PathBuf};

/// Whether its name ends in `.kyx`, or in the older `.kya`.
pub fn is_model(path: impl AsRef<Path>) -> bool {
    has_ending(path.as_ref(), "kyx") || has_ending(path.as_ref(), "kya")
}

/// Whether its name ends in `.tac`.
pub fn is_script(path: impl AsRef<Path>) -> bool {
    has_ending(path.as_ref(), "tac")
}

pub(super) fn has_ending(path: &Path, ending: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(ending))
}

/// The one name of a file, however it was reached. A missing file keeps the name that it was given.
pub(super) fn real(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// Where the strings that name a file with this ending stand in `text`, without their quotes.
pub fn named_files(text: &str, ending: &str) -> impl Iterator<Item = Range<usize>> {
    const QUOTES: [char; 4] = ['"', '“', '”', '`'];
    text.match_indices('.').filter_map(move |(at, _)| {
        let end = at + ending.len();
        text.get(at..end).filter(|found| found.eq_ignore_ascii_case(ending))?;
        let (start, quote) = text[..at].rmatch_indices(QUOTES).next()?;
        text[end..].trim_start_matches('\\').starts_with(QUOTES).then_some(start + quote.len()..end)
    })
}

/// The way to the file `target` from the folder of the file `from`. Neither file need exist.
pub(super) fn relative(target: &Path, from: &Path) -> String {
    let folder = |file: &Path| real(std::path::absolute(file).unwrap_or_default().parent().unwrap_or(Path::new("")));
    let (target, from) = (folder(target).join(target.file_name().unwrap_or_default()), folder(from));
    let shared = target.components().zip(from.components()).take_while(|(one, other)| one == other).count();
    // Files that share only the root are not likely to be moved together.
    if shared <= 1 {
        return target.display().to_string();
    }
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(target.components().skip(shared)).collect();
    way.display().to_string().replace(std::path::MAIN_SEPARATOR, "/")
}
