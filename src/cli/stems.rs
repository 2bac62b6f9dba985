//! File names for the proofs of one run.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

#[derive(Default)]
pub struct Stems(Mutex<HashMap<String, usize>>);

impl Stems {
    /// The start of the file names for one proof, numbered if another proof of this run has had it.
    pub fn next(&self, name: &str) -> String {
        let stem = plain_stem(name);
        let mut stems = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let count = stems.entry(stem.to_lowercase()).and_modify(|count| *count += 1).or_insert(1);
        if *count == 1 { stem } else { format!("{stem}.{count}") }
    }
}

/// A name in letters, digits and dashes, short enough for any file system.
pub fn plain_stem(name: &str) -> String {
    name.chars().map(|letter| if letter.is_alphanumeric() { letter } else { '-' }).take(100).collect()
}
