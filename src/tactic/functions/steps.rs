//! The small derivations that the laws and their uses share.

use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::procedure;
use crate::kernel::quantifiers::instantiate;
use crate::kernel::sequent::connective;
use crate::syntax::Side::Left;
use crate::syntax::{Comparison, FormulaKind, Place, Sequent, Term, Var};
use crate::tactic::library::rewriting::rewrite_all;
use crate::tactic::library::shape::{Shape, shape};
use crate::tactic::{Derivation, Engine, Outcome};

pub fn by_procedure(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    Derivation::by(procedure::close(goal, &engine.cancel))
}

/// Puts `values` for the leading quantifiers of a formula without modalities.
pub fn instance(goal: &Sequent, place: Place, values: &[Term]) -> Outcome {
    values.iter().try_fold(Derivation::start(goal), |done, value| {
        done.rule(|goal| instantiate(goal, place, value))?.rule(|goal| rewrite(goal, &place.top(), Axiom::Assign))
    })
}

/// Takes apart the connectives that do not split the goal.
pub fn flattened(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    engine.saturate(goal, &|goal| {
        let found = goal.compound().find(|(place, formula)| shape(*place, formula) == Shape::Linear);
        found.map(|(place, _)| Derivation::by(connective(goal, place))).transpose()
    })
}

/// Rewrites with the assumed equations for variables that stand in arguments, so that equal arguments look alike.
pub fn inlined(goal: &Sequent) -> Outcome {
    rewritten(goal, |goal, var, _| {
        let reads = |term: &Term| term.is_transcendental() && term.free().contains(var);
        goal.iter().any(|(_, formula)| formula.has_function(reads))
    })
}

/// Rewrites with the assumed equations that give a variable a number.
pub fn with_numbers(goal: &Sequent) -> Outcome {
    rewritten(goal, |_, _, value| value.free().is_empty())
}

fn rewritten(goal: &Sequent, is_wanted: impl Fn(&Sequent, &Var, &Term) -> bool) -> Outcome {
    goal.on(Left).try_fold(Derivation::start(goal), |done, (place, _)| {
        done.then(|goal| {
            let FormulaKind::Compare(Comparison::Equal, left, right) = goal.left[place.index].exposed() else {
                return Ok(Derivation::start(goal));
            };
            let defines = |name: &Term, value: &Term| {
                name.as_var().is_some_and(|var| !value.free().contains(var) && is_wanted(goal, var, value))
            };
            match (defines(left, right), defines(right, left)) {
                (false, false) => Ok(Derivation::start(goal)),
                (forwards, _) => rewrite_all(goal, place, !forwards, &|_, _| true),
            }
        })
    })
}
