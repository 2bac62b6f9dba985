//! Finding tactics by name.

use rustc_hash::FxHashMap;

use super::Declaration;
use crate::error::{Error, Span};

/// A topic, and its tactics.
pub type Group = (&'static str, &'static [&'static Declaration]);

pub struct Registry {
    pub groups: &'static [Group],
    by_name: FxHashMap<&'static str, &'static Declaration>,
}

/// Tactics of KeYmaera X that have no counterpart, with the nearest thing.
const UNSUPPORTED: &[(&str, &str)] = &[
    ("DIequiv", "`DI` or `dIRule`"),
    ("DGa", "`dG`, which is given the ghost"),
    ("DBXgt", "`dbx`"),
    ("DBXge", "`dbx`"),
    ("DBXeq", "`dbx`"),
    ("DBXle", "`dbx`"),
    ("Uniq", "`dR` or `dC`"),
    ("Cont", "`dV`"),
    ("RIclosedgeq", "`odeInvariant`"),
    ("cutTM", "`dC` with the bounds that you need"),
    ("proveComponentSystem", "`loop`, with `useLemma` for each component"),
];

/// Each name and alias, with its tactic.
fn named(groups: &'static [Group]) -> impl Iterator<Item = (&'static str, &'static Declaration)> {
    let tactics = groups.iter().flat_map(|(_, group)| group.iter().copied());
    tactics.flat_map(|tactic| [&tactic.name].into_iter().chain(tactic.aliases).map(move |name| (*name, tactic)))
}

impl Registry {
    pub fn new(groups: &'static [Group]) -> Self {
        Self { groups, by_name: named(groups).collect() }
    }

    /// Every name and alias.
    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        named(self.groups).map(|(name, _)| name)
    }

    pub fn find(&self, name: &str) -> Option<&'static Declaration> {
        self.by_name.get(name).copied()
    }

    pub(super) fn unknown<'a>(&self, name: &Span, defined: impl Iterator<Item = &'a str>) -> Error {
        if let Some((_, instead)) = UNSUPPORTED.iter().find(|(known, _)| *known == name.text()) {
            return name
                .error(format!("KeYmaera X's tactic `{}` is not supported", name.text()))
                .help(format!("try {instead}"));
        }
        let known = self.names().map(|known| -> &'a str { known }).chain(defined);
        name.error(format!("unknown tactic `{}`", name.text()))
            .label("no such tactic")
            .help("`help` at the prompt lists the tactics")
            .suggest(name.text(), known)
    }
}
