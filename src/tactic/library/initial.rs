//! Names for initial values: `old(x)` in a cut or an invariant becomes a new variable `x_0`, with `x_0=x` assumed.

use super::propositional::hide;
use super::rewriting::{name_term, rewrite_all};
use crate::syntax::Side::Left;
use crate::syntax::{Comparison, Expr, Formula, FormulaKind, Place, Sequent, Term, TermKind, Var, VarSet};
use crate::tactic::conventions::Layout;
use crate::tactic::{Derivation, Engine, Failure, Outcome};

const OLD: &str = "old";

/// The initial value of `term`.
pub fn old(term: Term) -> Term {
    Term::new(TermKind::Apply(OLD.into(), vec![term]))
}

/// The arguments of the `old` in `formula`, each once.
pub(super) fn old_terms(formula: &Formula) -> Vec<Term> {
    let mut found = Vec::new();
    Expr::from(formula).visit(&mut |expr| {
        if let Expr::Term(term) = expr {
            found.extend(old_argument(term).filter(|argument| !found.contains(*argument)).cloned());
        }
    });
    found
}

fn old_argument(term: &Term) -> Option<&Term> {
    match term.kind() {
        TermKind::Apply(name, arguments) if &**name == OLD => arguments.first(),
        _ => None,
    }
}

pub fn with_name(formula: &Formula, remembered: &Term, name: &Var) -> Formula {
    formula.replace_terms(&mut |term| (old_argument(term) == Some(remembered)).then(|| Term::var(name)))
}

/// A new variable for the present value of `term`: `x_0` for `x`.
pub fn name_for(engine: &Engine<'_>, taken: &VarSet, term: &Term) -> Var {
    term.as_var().map_or_else(|| taken.fresh(OLD), |var| engine.conventions.renaming.fresh(taken, var))
}

/// `x_0` and `x`, if the fact is `x_0=x`.
fn initial_name(fact: &Formula) -> Option<(&Var, &Term)> {
    let FormulaKind::Compare(Comparison::Equal, name, value) = fact.kind() else { return None };
    let (name, var) = (name.as_var()?, value.as_var()?);
    (name.stem() != name.name() && name.stem() == var.name()).then_some((name, value))
}

fn is_fact(place: Place, formula: &Formula) -> bool {
    place.side == Left && formula.is_first_order()
}

/// Gives each `old(x)` in `formula` a name `x_0`, and restates the assumptions with it so that they outlast x.
pub fn remember(engine: &Engine<'_>, goal: &Sequent, formula: &Formula) -> Result<(Derivation, Formula), Failure> {
    let (mut derivation, mut formula) = (Derivation::start(goal), formula.clone());
    let is_restated = |place: Place, other: &Formula| match engine.conventions.layout {
        Layout::InPlace => is_fact(place, other),
        Layout::Appending => other.is_first_order(),
    };
    for term in old_terms(&formula) {
        let goal = derivation.goals()[0].clone();
        let earlier = goal
            .left
            .iter()
            .filter(|fact| engine.sees(fact))
            .filter_map(initial_name)
            .find_map(|(name, value)| (*value == term).then_some(name));
        let name =
            earlier.cloned().unwrap_or_else(|| name_for(engine, &goal.mentioned().union(formula.mentioned()), &term));
        if earlier.is_none() {
            let named = derivation.then(|goal| name_term(engine, goal, &name, &term))?;
            derivation = named.then(|named| rewrite_all(named, goal.next_place(Left), true, &is_restated))?;
        }
        formula = with_name(&formula, &term, &name);
    }
    Ok((derivation, formula))
}

/// Restates the assumptions with the names that initial values have already.
pub(super) fn restate(goal: &Sequent) -> Outcome {
    let mut named = goal.on(Left).filter(|(_, fact)| initial_name(fact).is_some());
    named.try_fold(Derivation::start(goal), |done, (equation, _)| {
        done.then(|goal| rewrite_all(goal, equation, true, &is_fact))
    })
}

/// Assumes `x_0=x` for each of `vars` that the `chosen` formulas read, and restates those with it.
pub fn ghost_initial_values(
    engine: &Engine<'_>,
    goal: &Sequent,
    vars: &VarSet,
    chosen: &dyn Fn(Place) -> bool,
) -> Outcome {
    let is_chosen = |place: Place| chosen(place) && goal.get(place).is_some();
    let mut read = vars.iter().filter(|var| goal.readers(var).any(|(place, _)| is_chosen(place)));
    read.try_fold(Derivation::start(goal), |done, var| {
        done.then(|goal| {
            let value = Term::var(var);
            let named = name_term(engine, goal, &name_for(engine, &goal.mentioned(), &value), &value)?;
            named.then(|named| rewrite_all(named, goal.next_place(Left), true, &|place, _| is_chosen(place)))
        })
    })
}

/// Like [`ghost_initial_values`], but an assumed `y=x` supplies the name y, and is dropped.
pub fn name_initial_values(
    engine: &Engine<'_>,
    goal: &Sequent,
    vars: &VarSet,
    chosen: &dyn Fn(Place) -> bool,
) -> Outcome {
    let gives_name = |fact: &Formula| match fact.kind() {
        FormulaKind::Compare(Comparison::Equal, name, value) => {
            name.as_var().is_some_and(|name| name.is_plain() && !vars.contains(name))
                && value.as_var().is_some_and(|var| vars.contains(var))
        }
        _ => false,
    };
    let renamed = goal.on(Left).rev().try_fold(Derivation::start(goal), |done, (place, _)| {
        done.then(|goal| match gives_name(&goal.left[place.index]) {
            true => rewrite_all(goal, place, true, &|other, _| chosen(other))?.then(|goal| hide(goal, place)),
            false => Ok(Derivation::start(goal)),
        })
    })?;
    renamed.then(|goal| ghost_initial_values(engine, goal, vars, chosen))
}
