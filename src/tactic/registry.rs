//! Every tactic, by topic and by name.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::library::{
    arithmetic, control, derived, differential, equations, loops, programs, propositional, quantifiers,
};
use super::{Declaration, automation, ode};
use crate::error::{Error, Span};

pub static GROUPS: &[(&str, &[&Declaration])] = &[
    ("Automation", automation::ALL),
    ("Propositional logic and structure", propositional::ALL),
    ("Quantifiers and renaming", quantifiers::ALL),
    ("Equations", equations::ALL),
    ("Programs and games", programs::ALL),
    ("Loops and monotonicity", loops::ALL),
    ("Differential equations", differential::ALL),
    ("Invariants of differential equations", ode::ALL),
    ("Arithmetic", arithmetic::ALL),
    ("Conveniences", derived::ALL),
    ("Definitions, lemmas and control", control::ALL),
];

/// Tactics of KeYmaera X that have no counterpart, with the nearest thing.
const UNSUPPORTED: [(&str, &str); 11] = [
    ("useLemmaAt", "`useLemma`, then `cutAt`"),
    ("CMon", "`cutAt`"),
    ("fp", "`duality`, then `loop`"),
    ("DI", "`dIRule`"),
    ("DA", "`dG`"),
    ("dCClosure", "`ODEinv`"),
    ("odeReduce", "`dV`"),
    ("gEx", "`dV`"),
    ("pegasus", "`ODE`"),
    ("loopSR", "`loopAuto`"),
    ("alphaRule", "`step`"),
];

/// Each name and alias, with its tactic.
fn named() -> impl Iterator<Item = (&'static str, &'static Declaration)> {
    let tactics = GROUPS.iter().flat_map(|(_, group)| group.iter().copied());
    tactics.flat_map(|tactic| [&tactic.name].into_iter().chain(tactic.aliases).map(move |name| (*name, tactic)))
}

/// Every name and alias.
pub fn names() -> impl Iterator<Item = &'static str> {
    named().map(|(name, _)| name)
}

pub fn find(name: &str) -> Option<&'static Declaration> {
    static BY_NAME: LazyLock<FxHashMap<&str, &Declaration>> = LazyLock::new(|| named().collect());
    BY_NAME.get(name).copied()
}

pub(super) fn unknown<'a>(name: &Span, defined: impl Iterator<Item = &'a str>) -> Error {
    if let Some((_, instead)) = UNSUPPORTED.iter().find(|(known, _)| *known == name.text()) {
        return name
            .error(format!("KeYmaera X's tactic `{}` is not supported", name.text()))
            .help(format!("try {instead}"));
    }
    let known = names().map(|known| -> &'a str { known }).chain(defined);
    name.error(format!("unknown tactic `{}`", name.text()))
        .label("no such tactic")
        .help("`help` at the prompt lists the tactics")
        .suggest(name.text(), known)
}

#[cfg(test)]
mod tests {
    use std::fmt::Write;

    use super::*;

    #[test]
    fn no_two_tactics_share_a_name() {
        for (name, tactic) in named() {
            assert_eq!(find(name).unwrap().name, tactic.name);
        }
    }

    fn reference() -> String {
        let mut page = "# Tactic reference\n\nAn argument in brackets is optional. Γ₀ is the part of the goal that the program cannot change. In an example's \
            goal, `==>` parts the assumptions from the conclusions. [Tactics](tactics.md) explains the language.\n\n\
            This page is made from the tactics' declarations by `UPDATE_DOCS=1 cargo test reference`.\n"
            .to_owned();
        for (topic, group) in GROUPS {
            write!(page, "\n## {topic}\n\n| Tactic | Does | Example |\n|---|---|---|\n").unwrap();
            for tactic in *group {
                let aliases: String = tactic.aliases.iter().map(|alias| format!(", `{alias}`")).collect();
                let rule = if tactic.rule.is_empty() { String::new() } else { format!("<br>`{}`", tactic.rule) };
                let goal =
                    if tactic.example.0.is_empty() { String::new() } else { format!(" on `{}`", tactic.example.0) };
                let cells = [
                    format!("`{}`{aliases}", tactic.usage()),
                    format!("{}{rule}", tactic.help),
                    format!("`{}`{goal}", tactic.example.1),
                ];
                writeln!(page, "| {} |", cells.map(|cell| cell.replace('|', "\\|")).join(" | ")).unwrap();
            }
        }
        page
    }

    #[test]
    fn the_reference_page_is_current() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/tactic-reference.md");
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(path, reference()).unwrap();
        }
        assert!(std::fs::read_to_string(path).unwrap() == reference(), "run `UPDATE_DOCS=1 cargo test reference`");
    }
}
