//! Every tactic, by topic and by name.

use super::library::{arithmetic, control, differential, loops, programs, propositional, quantifiers};
use super::{Declaration, automation, ode};
use crate::error::{Error, Span};

pub static GROUPS: &[(&str, &[&Declaration])] = &[
    ("Automation", automation::ALL),
    ("Propositional logic and structure", propositional::ALL),
    ("Quantifiers and equality", quantifiers::ALL),
    ("Programs and games", programs::ALL),
    ("Loops and monotonicity", loops::ALL),
    ("Differential equations", differential::ALL),
    ("Invariants of differential equations", ode::ALL),
    ("Arithmetic", arithmetic::ALL),
    ("Definitions, lemmas and control", control::ALL),
];

/// Each name and alias, with its tactic.
fn names() -> impl Iterator<Item = (&'static str, &'static Declaration)> {
    let tactics = GROUPS.iter().flat_map(|(_, group)| group.iter().copied());
    tactics.flat_map(|tactic| [&tactic.name].into_iter().chain(tactic.aliases).map(move |name| (*name, tactic)))
}

pub fn find(name: &str) -> Option<&'static Declaration> {
    names().find(|(known, _)| *known == name).map(|(_, tactic)| tactic)
}

pub(super) fn unknown<'a>(name: &Span, defined: impl Iterator<Item = &'a str>) -> Error {
    let known = names().map(|(known, _)| -> &'a str { known }).chain(defined);
    name.error(format!("unknown tactic `{}`", name.text()))
        .label("no such tactic")
        .help("`help` at the prompt lists the tactics")
        .suggest(name.text(), known)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_tactics_share_a_name() {
        for (name, tactic) in names() {
            assert_eq!(find(name).unwrap().name, tactic.name);
        }
    }
}
