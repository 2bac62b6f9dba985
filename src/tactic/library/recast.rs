//! Giving a goal another layout: the same facts in another order, grouping or place.

use super::propositional::close;
use crate::kernel::sequent::{connective, cut, exchange, weaken};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Connective, Formula, FormulaKind, Place, Sequent};
use crate::tactic::{Derivation, Failure, Outcome};

/// Leaves `target` as the only goal. Its formulas are made of the conjuncts and conclusions of `goal`.
pub fn recast(goal: &Sequent, target: &Sequent) -> Outcome {
    if goal == target {
        return Ok(Derivation::start(goal));
    }
    let added = target.iter().try_fold(Derivation::start(goal), |done, (place, formula)| {
        done.then(|goal| {
            let shown = goal.next_place(place.side.other());
            Derivation::by(cut(goal, formula))?.on(usize::from(place.side == Left), |goal| evident(goal, shown))
        })
    })?;
    added.rule(|longer| weaken(longer, &|place, _| place.index >= goal.side(place.side).len()))
}

/// Closes a goal by taking apart the formula at `place`, and only those others that hold one of its parts.
pub fn evident(goal: &Sequent, place: Place) -> Outcome {
    if let Some(closed) = close(goal) {
        return Ok(closed);
    }
    let subject = &goal.side(place.side)[place.index];
    let wanted = if place.side == Right { subject.clone() } else { !subject.clone() };
    let holds = |fact: &Formula| fact.conjuncts().iter().any(|part| part.same_as(&wanted));
    if let Some((holder, _)) = goal.on(Left).find(|(other, fact)| *other != place && holds(fact)) {
        let moves_up = place.side == Left && holder.index < place.index;
        let place = place.side.at(place.index - usize::from(moves_up));
        return Derivation::by(connective(goal, holder))?.then(|goal| evident(goal, place));
    }
    let last = |side| move |goal: &Sequent| evident(goal, Place { side, index: goal.side(side).len() - 1 });
    let parts = || Derivation::by(connective(goal, place));
    match (place.side, subject.exposed()) {
        (Right, FormulaKind::Binary(Connective::And, ..)) | (Left, FormulaKind::Binary(Connective::Or, ..)) => {
            parts()?.then(|goal| evident(goal, place))
        }
        (Left, FormulaKind::Binary(Connective::Imply, ..)) => {
            parts()?.on(0, last(Right))?.then(|goal| evident(goal, place))
        }
        (Right, FormulaKind::Binary(..)) => parts()?.then(last(Right)),
        (side, FormulaKind::Not(_)) => parts()?.then(last(side.other())),
        _ => Err(Failure::because(format!("`{subject}` is no part of the goal"))),
    }
}

/// Moves the formula at `place` to the end of its side.
pub fn to_the_end(goal: &Sequent, place: Place) -> Outcome {
    match goal.side(place.side).len() - 1 {
        last if last == place.index => Ok(Derivation::start(goal)),
        last => Derivation::by(exchange(goal, place, last)),
    }
}

/// Closes `Γ ⊢ P↔Q` where Q is P with `true` joined to it.
pub fn evidently_equivalent(goal: &Sequent) -> Outcome {
    let alone = Derivation::by(weaken(goal, &|place, _| place.side == Right))?;
    let directions = alone.rule(|goal| connective(goal, Right.at(0)))?;
    directions.then(|goal| evident(goal, Right.at(0)).or_else(|_| evident(goal, Left.at(0))))
}

/// Leaves a goal for each premise, which stands in place of the conclusion at `place`. `justify` closes the goal in
/// which they are the last assumptions.
pub fn from_premises(
    goal: &Sequent,
    place: Place,
    premises: &[Formula],
    justify: impl FnMut(&Sequent) -> Outcome,
) -> Outcome {
    let (assumed, shown) = (goal.next_place(Left), goal.next_place(Right));
    let in_place = |goal: &Sequent| {
        let keep = |other: Place, _: &Formula| other != place && (other.side == Right || other.index < assumed.index);
        Derivation::by(weaken(goal, &keep))?.rule(|goal| exchange(goal, Right.at(shown.index - 1), place.index))
    };
    let all_cut = premises.iter().try_fold(Derivation::start(goal), |done, premise| {
        done.on(0, |goal| Derivation::by(cut(goal, premise))?.on(1, in_place))
    })?;
    let last_first = all_cut.on(0, justify)?;
    let count = last_first.goals().len();
    Ok(last_first.arranged((0..count).rev().collect()))
}
