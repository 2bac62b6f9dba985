//! Every tactic by topic, and the engine that has them all.

use std::sync::LazyLock;

use super::{ode, reaching, search, stability, tactics};
use crate::cancel::Cancel;
use crate::parse::Scope;
use crate::tactic::library::{
    arithmetic, axioms, control, definitions, derived, differential, discrete, enclosure, equations, fixpoint, loops,
    negation, programs, propositional, quantifiers, simplify, unfold, unfolding,
};
use crate::tactic::{Automation, Definitions, Engine, Group, Registry};

static GROUPS: &[Group] = &[
    ("Automation", tactics::ALL),
    ("Automation for differential equations", ode::tactics::ALL),
    ("Taking goals apart", unfold::ALL),
    ("Propositional logic and structure", propositional::ALL),
    ("Quantifiers and renaming", quantifiers::ALL),
    ("Equations", equations::ALL),
    ("Programs and games", programs::ALL),
    ("Loops and monotonicity", loops::ALL),
    ("Loops that reach a target", reaching::until::ALL),
    ("Differential equations", differential::ALL),
    ("Invariants of differential equations", ode::invariance::ALL),
    ("Invariants of special forms", ode::special::ALL),
    ("Assumed properties of an evolution", ode::compatible::ALL),
    ("Boundaries of open sets", ode::closure::ALL),
    ("Adding and dropping equations", ode::ghosts::ALL),
    ("Reaching a target", ode::liveness::ALL),
    ("Stability of switched systems", stability::tactics::ALL),
    ("Arithmetic", arithmetic::ALL),
    ("Functions", unfolding::ALL),
    ("Simplifying", simplify::ALL),
    ("Conveniences", derived::ALL),
    ("Further rules", discrete::ALL),
    ("Fixpoints", fixpoint::ALL),
    ("Numeric bounds", enclosure::ALL),
    ("Axioms and lemmas by name", axioms::ALL),
    ("Axioms of negation", negation::ALL),
    ("Axioms of logic and comparisons", axioms::logic::ALL),
    ("Axioms of programs", axioms::modal::ALL),
    ("Axioms of differential equations", axioms::continuous::ALL),
    ("Axioms that calculate", axioms::computed::ALL),
    ("Definitions", definitions::ALL),
    ("Lemmas and control", control::ALL),
];

pub static TACTICS: LazyLock<Registry> = LazyLock::new(|| Registry::new(GROUPS));

static AUTOMATION: Automation = Automation {
    auto: search::auto,
    prove: search::prove,
    invariants: ode::kept::invariants,
    script: |engine, tactic, state| TACTICS.interpret(engine, tactic, state, &mut Definitions::new(engine.conventions)),
};

/// An engine that knows no lemmas and prints nothing.
pub fn engine<'a>(scope: &'a Scope, cancel: &Cancel) -> Engine<'a> {
    Engine::new(&AUTOMATION, scope, cancel)
}

#[cfg(test)]
mod tests {
    use std::fmt::Write;

    use super::*;

    #[test]
    fn no_two_tactics_share_a_name() {
        let names: Vec<_> = TACTICS.names().collect();
        assert_eq!(names.iter().enumerate().find(|(index, name)| names[..*index].contains(name)), None);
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
