//! Keeping text from being run as a formula: it gets an apostrophe when written, and loses it when read.

/// Apostrophes are looked past, so that a text which has one of its own reads back with it.
fn needs_apostrophe(cell: &str) -> bool {
    let bare = cell.trim_start_matches('\'');
    let is_risky = bare.starts_with(['\t', '\r']) || bare.trim_start().starts_with(['=', '+', '-', '@']);
    is_risky && cell.parse::<f64>().is_err()
}

pub fn guarded(cell: &str) -> String {
    if needs_apostrophe(cell) { format!("'{cell}") } else { cell.to_owned() }
}

pub fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| needs_apostrophe(text)).unwrap_or(cell)
}
