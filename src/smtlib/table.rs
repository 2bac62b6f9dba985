//! Names and what they stand for, in the order of their declaration, so that the latest can be taken back.

use std::rc::Rc;

use rustc_hash::FxHashMap;

/// How long a name lasts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// Until its level of the assertion stack is popped.
    Level,
    Global,
}

pub struct Table<T> {
    entries: FxHashMap<Rc<str>, T>,
    order: Vec<(Rc<str>, Extent)>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self { entries: FxHashMap::default(), order: Vec::new() }
    }
}

impl<T> Table<T> {
    pub fn get(&self, name: &str) -> Option<&T> {
        self.entries.get(name)
    }

    pub fn len(&self) -> usize {
        self.order.len()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (&str, &T)> {
        self.order.iter().map(|(name, _)| (&**name, &self.entries[name]))
    }

    /// A name that is there keeps what it stands for.
    pub fn insert(&mut self, name: &str, value: T, extent: Extent) {
        self.entries.entry(name.into()).or_insert_with_key(|name| {
            self.order.push((name.clone(), extent));
            value
        });
    }

    /// Removes the names after the first `len` whose extent `has_ended`.
    pub fn forget(&mut self, len: usize, has_ended: impl Fn(Extent) -> bool) {
        for (name, _) in self.order.extract_if(len.., |(_, extent)| has_ended(*extent)) {
            self.entries.remove(&name);
        }
    }
}
