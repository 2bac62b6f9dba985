//! Names that differ and look the same, such as the micro sign and the Greek mu. A reader takes them for one.

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

/// Unicode counts `a` and `α` as alike, and `l` and `I`, but such pairs are usual and readers tell them apart.
fn is_familiar(letter: char) -> bool {
    letter.is_ascii() || ('α'..='ω').contains(&letter) && letter != 'ο' || "ΓΔΘΛΞΠΣΦΨΩϑϱℓ".contains(letter)
}

/// Two names that are one in this normal form, or that look alike in it and differ in a letter that is not familiar.
fn twins<'a>(names: &[&'a str], normal_form: fn(&str) -> String) -> Option<(&'a str, &'a str)> {
    let (mut by_form, mut by_look) = (FxHashMap::default(), FxHashMap::default());
    names.iter().find_map(|&name| {
        let form = normal_form(name);
        let look: String = unicode_security::skeleton(&form).collect();
        let unfamiliar: Vec<_> = form.chars().enumerate().filter(|(_, letter)| !is_familiar(*letter)).collect();
        let equal = *by_form.entry(form).or_insert(name);
        let (alike, its_unfamiliar) = by_look.entry(look).or_insert_with(|| (name, unfamiliar.clone()));
        (equal != name).then_some((equal, name)).or((*its_unfamiliar != unfamiliar).then_some((*alike, name)))
    })
}

/// Says which two of these names look the same, if any do.
pub fn confusion(names: &[&str]) -> Option<String> {
    if names.iter().all(|name| name.is_ascii()) {
        return None;
    }
    // The second form unites `ϕ` with `φ`, but parts `ϲ` from `c`.
    let (one, other) =
        twins(names, |name| name.nfd().collect()).or_else(|| twins(names, |name| name.nfkd().collect()))?;
    let spelt = |name: &str| format!("`{name}` ({})", name.escape_default());
    Some(format!("{} and {} look the same, but are different names", spelt(one), spelt(other)))
}
