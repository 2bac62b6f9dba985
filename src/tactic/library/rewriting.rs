//! Naming a term by an equation, and rewriting a goal with one.

use crate::kernel;
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::quantifiers::{instantiate, replace_equal, skolemise};
use crate::kernel::sequent::{cut, weaken};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Comparison, Formula, FormulaKind, Place, Quantifier, Sequent, Term, Var};
use crate::tactic::{Derivation, Engine, Failure, Outcome};

/// Rewrites the other formulas that pass `chosen` with the equation at `equation`.
pub fn rewrite_all(
    goal: &Sequent,
    equation: Place,
    backwards: bool,
    chosen: &dyn Fn(Place, &Formula) -> bool,
) -> Outcome {
    if !goal
        .get(equation)
        .is_some_and(|formula| matches!(formula.exposed(), FormulaKind::Compare(Comparison::Equal, ..)))
    {
        return Err(Failure::needs("an assumed equation"));
    }
    let mut targets = goal.iter().filter(|(place, formula)| *place != equation && chosen(*place, formula));
    targets.try_fold(Derivation::start(goal), |done, (place, _)| {
        done.rule(|goal| replace_equal(goal, equation.index, backwards, &place.top()))
    })
}

pub(super) fn conclusion_by_arithmetic(engine: &Engine<'_>, goal: &Sequent, kept: Place) -> Outcome {
    Derivation::by(weaken(goal, &|place, _| place == kept))?.rule(|goal| kernel::procedure::close(goal, &engine.cancel))
}

/// Adds the assumption `name=term` at the end.
pub fn name_term(engine: &Engine<'_>, goal: &Sequent, name: &Var, term: &Term) -> Outcome {
    if goal.reads(name) || term.free().contains(name) {
        return Err(Failure::because(format!("`{name}` is in use")));
    }
    let exists = Quantifier::Exists.of(name, Comparison::Equal.of(Term::var(name), term.clone()));
    let (used, shown) = (goal.next_place(Left), goal.next_place(Right));
    Derivation::by(cut(goal, &exists))?.on(0, |goal| Derivation::by(skolemise(goal, used)))?.on(1, |goal| {
        let reflexive =
            Derivation::by(instantiate(goal, shown, term))?.rule(|goal| rewrite(goal, &shown.top(), Axiom::Assign))?;
        reflexive.then(|goal| conclusion_by_arithmetic(engine, goal, shown))
    })
}
