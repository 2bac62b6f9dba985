//! What a proof rests on.

use std::collections::{BTreeMap, BTreeSet};

use crate::kernel::axioms::Axiom;
use crate::kernel::{Argument, Event, Proof, Step};
use crate::syntax::{Formula, Name};

#[derive(Default)]
pub struct Basis {
    /// How often each rule was used.
    pub rules: BTreeMap<&'static str, usize>,
    pub leaves: Vec<Formula>,
    pub lemmas: BTreeSet<Name>,
}

impl Basis {
    pub fn of(proof: &Proof) -> Self {
        let (mut basis, mut pending, mut seen) = (Self::default(), vec![proof.record()], BTreeSet::new());
        while let Some(record) = pending.pop() {
            // A lemma that is used twice counts once.
            if !seen.insert(std::ptr::from_ref(record)) {
                continue;
            }
            match &record.event {
                Event::Rule(step, _) => *basis.rules.entry(title(step)).or_default() += 1,
                Event::Leaf(formula) => basis.leaves.push(formula.clone()),
                Event::Lemma(name, _) => basis.lemmas.extend(name.clone()),
                Event::Start | Event::Graft => {}
            }
            pending.extend(record.parts.iter().rev().map(AsRef::as_ref));
        }
        basis
    }
}

fn title(step: &Step) -> &'static str {
    let axiom = Axiom::ALL.into_iter().find(|row| step.arguments.last() == Some(&Argument::Word(row.1)));
    axiom.map_or(step.rule, |row| row.2)
}
