//! The invariants that the automation came up with, read from the steps of its proof.

use crate::syntax::{Formula, FormulaKind, Ode, Position, ProgramKind};
use crate::tactic::library::differential::{DC, DG};
use crate::tactic::library::loops::LOOP;
use crate::tactic::{Derivation, Step, Tree, Value};

/// More would bury the result.
const MOST_SHOWN: usize = 6;

/// What could stand in one `@invariant`.
#[derive(PartialEq)]
pub struct Annotation {
    pub is_for_loop: bool,
    pub facts: Vec<Formula>,
}

/// What lies above a step.
#[derive(Clone, Copy, PartialEq)]
enum Above {
    Nothing,
    /// An invariant that was found, or a ghost. The cuts below are details of its proof, or read what the model lacks.
    Finding,
}

/// Outermost first. What the model's annotations say already is left out.
pub fn annotations(derivation: &Derivation) -> Vec<Annotation> {
    let (mut found, mut pending) = (Vec::new(), vec![(derivation.tree(), Above::Nothing)]);
    while let Some((tree, mut above)) = pending.pop().filter(|_| found.len() < MOST_SHOWN) {
        let is_for_loop = facts(&tree, LOOP.name).is_some();
        let facts = if is_for_loop { facts(&tree, LOOP.name) } else { cuts(&tree).filter(|_| above == Above::Nothing) };
        let Tree::Step(step, inner, later) = tree else { continue };
        let is_leaf = facts.is_some();
        if let Some(facts) = facts.filter(|facts| !facts.is_empty()) {
            let annotation = Annotation { is_for_loop, facts };
            found.extend((!found.contains(&annotation)).then_some(annotation));
            above = Above::Finding;
        } else if matches!(step, Step::Chosen(name, ..) if name == DG.name) {
            above = Above::Finding;
        }
        pending.extend(later.into_iter().rev().map(|tree| (tree, above)));
        pending.extend((!is_leaf).then(|| (inner.tree(), above)));
    }
    found
}

/// The formulas that the first step adds to the annotations, if the automation took it with the tactic of this name.
fn facts(tree: &Tree, tactic: &str) -> Option<Vec<Formula>> {
    let Tree::Step(Step::Chosen(name, values, Some(position)), inner, _) = tree else { return None };
    let mut facts = match values.first().filter(|_| *name == tactic)? {
        Value::Formula(fact) => vec![fact.clone()],
        Value::Formulas(facts) => facts.clone(),
        _ => return None,
    };
    let hints = hints(inner, position);
    facts.retain(|fact| !hints.contains(fact) && *fact != Formula::all(hints.clone()));
    Some(facts)
}

/// The same for a row of differential cuts.
fn cuts(mut tree: &Tree) -> Option<Vec<Formula>> {
    let mut all = facts(tree, DC.name)?;
    while let Tree::Step(_, _, later) = tree
        && let Some(next) = later.first()
        && let Some(more) = facts(next, DC.name)
    {
        all.extend(more);
        tree = next;
    }
    Some(all)
}

fn hints(step: &Derivation, position: &Position) -> Vec<Formula> {
    let subject = step.proof().conclusion().at(position);
    let Some(FormulaKind::Modal(_, program, _)) = subject.as_ref().map(Formula::exposed) else { return vec![] };
    match program.exposed() {
        ProgramKind::Loop(_, hints) | ProgramKind::Ode(Ode { hints, .. }) => hints.0.clone(),
        _ => vec![],
    }
}

impl std::fmt::Display for Annotation {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let facts: Vec<_> = self.facts.iter().map(Formula::to_string).collect();
        write!(
            out,
            "found for the {}: @invariant({})",
            if self.is_for_loop { "loop" } else { "evolution" },
            facts.join(", ")
        )
    }
}
