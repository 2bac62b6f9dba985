//! The invariants that the automation came up with, read from the steps of its proof.

use crate::syntax::{Formula, FormulaKind, Ode, Position, ProgramKind};
use crate::tactic::library::differential::DC;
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

/// Outermost first. What the model's annotations say already is left out. So are cuts that are not ready to paste:
/// those below another invariant, which suit one branch of its proof only, and those that read a name the goal lacks.
pub fn annotations(derivation: &Derivation) -> Vec<Annotation> {
    let known = derivation.proof().conclusion().mentioned();
    let is_known = |facts: &Vec<Formula>| facts.iter().all(|fact| fact.free().without(&known).is_empty());
    let (mut found, mut pending) = (Vec::new(), vec![(derivation.tree(), true)]);
    while let Some((tree, is_outermost)) = pending.pop().filter(|_| found.len() < MOST_SHOWN) {
        let (for_loop, for_evolution) = (facts(&tree, LOOP.name), cuts(&tree));
        let is_outermost_below = is_outermost && for_loop.is_none() && for_evolution.is_none();
        let is_for_loop = for_loop.is_some();
        let facts = for_loop.or(for_evolution.filter(|cuts| is_outermost && is_known(cuts))).unwrap_or_default();
        let annotation = Annotation { is_for_loop, facts };
        found.extend((!annotation.facts.is_empty() && !found.contains(&annotation)).then_some(annotation));
        let Tree::Step(_, inner, later) = tree else { continue };
        pending.extend(later.into_iter().rev().chain([inner.tree()]).map(|tree| (tree, is_outermost_below)));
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
