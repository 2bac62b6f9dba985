//! Names that differ and look the same, such as the micro sign and the Greek mu. A reader takes them for one.

use rustc_hash::FxHashMap;

/// What a name looks like. Plain letters and the small Greek ones stand for themselves, since `a` beside `α` and
/// `l` beside `I` are usual.
fn look(name: &str) -> String {
    let is_distinct = |letter: char| letter.is_ascii() || ('α'..='ω').contains(&letter) && letter != 'ο';
    let of_letter = |letter: char| match is_distinct(letter) {
        true => letter.to_string(),
        false => unicode_security::skeleton(&letter.to_string()).collect(),
    };
    name.chars().map(of_letter).collect()
}

/// Says which two of these distinct names look the same, if any do.
pub fn confusion<'a>(names: impl Iterator<Item = &'a str>) -> Option<String> {
    let (plain, others): (Vec<_>, Vec<_>) = names.partition(|name| name.is_ascii());
    let mut seen = FxHashMap::default();
    let twins = others.into_iter().find_map(|name| Some((seen.insert(look(name), name)?, name)));
    let (one, other) = twins.or_else(|| plain.into_iter().find_map(|name| Some((name, *seen.get(name)?))))?;
    let spelt = |name: &str| format!("`{name}` ({})", name.escape_default());
    Some(format!("{} and {} look the same, but are different names", spelt(one), spelt(other)))
}
