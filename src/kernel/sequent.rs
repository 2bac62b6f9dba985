//! The structural and propositional rules, with KeYmaera X's order of formulas and branches.

use super::proof::require;
use super::{Proof, Refusal, Ruling, step};
use crate::syntax::Connective::{And, Equiv, Imply, Or};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Formula, FormulaKind, Place, Sequent, Var};

pub(super) fn formula_at(goal: &Sequent, place: Place) -> Result<&Formula, Refusal> {
    goal.get(place).ok_or_else(|| Refusal::Violates(format!("there is no formula at {place}")))
}

/// Identity, up to unfolding definitions.
///
/// ```text
/// ───────────
/// Γ, P ⊢ P, Δ
/// ```
pub fn identity(goal: &Sequent, assumption: usize, conclusion: usize) -> Ruling {
    let same = formula_at(goal, Left.at(assumption))?.same_as(formula_at(goal, Right.at(conclusion))?);
    require(same, || "the two formulas differ".into())?;
    Proof::rule(step!("identity", assumption, conclusion), goal, [])
}

/// ```text
/// ────────────     ───────────
/// Γ, false ⊢ Δ     Γ ⊢ true, Δ
/// ```
pub fn triviality(goal: &Sequent, place: Place) -> Ruling {
    if !formula_at(goal, place)?.is_constant(place.side == Right) {
        return Err(Refusal::Needs("`true` on the right or `false` on the left"));
    }
    Proof::rule(step!("triviality", place), goal, [])
}

/// Weakening: drops the formulas at the places that fail `keep`.
///
/// ```text
///     Γ ⊢ Δ
/// ─────────────
/// Γ, Γ' ⊢ Δ, Δ'
/// ```
pub fn weaken(goal: &Sequent, keep: &dyn Fn(Place, &Formula) -> bool) -> Ruling {
    let (kept, dropped): (Vec<_>, Vec<_>) = goal.iter().partition(|(place, formula)| keep(*place, formula));
    let on = |side| kept.iter().filter(move |(place, _)| place.side == side).map(|(_, formula)| (*formula).clone());
    let step = step!("weakening").and(dropped.into_iter().map(|(place, _)| place));
    Proof::rule(step, goal, [Sequent::new(on(Left), on(Right))])
}

/// Moves a formula to another index on its side.
///
/// ```text
/// Γ ⊢ Q, P, Δ
/// ───────────
/// Γ ⊢ P, Q, Δ
/// ```
pub fn exchange(goal: &Sequent, place: Place, index: usize) -> Ruling {
    let moved = formula_at(goal, place)?.clone();
    formula_at(goal, place.side.at(index))?;
    Proof::rule(step!("exchange", place, index), goal, [goal.without(place).inserted(place.side.at(index), moved)])
}

/// ```text
/// Γ, C ⊢ Δ     Γ ⊢ Δ, C
/// ─────────────────────
///         Γ ⊢ Δ
/// ```
pub fn cut(goal: &Sequent, formula: &Formula) -> Ruling {
    Proof::rule(step!("cut", formula), goal, [goal.with(Left, formula.clone()), goal.with(Right, formula.clone())])
}

/// Takes the outermost connective apart.
///
/// ```text
/// Γ ⊢ Δ, P     Γ, P, Q ⊢ Δ     P, Γ ⊢ Δ   Q, Γ ⊢ Δ     Γ ⊢ Δ, P   Q, Γ ⊢ Δ     P∧Q, Γ ⊢ Δ   ¬P∧¬Q, Γ ⊢ Δ
/// ─────────    ───────────     ───────────────────     ───────────────────     ─────────────────────────
/// ¬P, Γ ⊢ Δ    P∧Q, Γ ⊢ Δ          P∨Q, Γ ⊢ Δ              P→Q, Γ ⊢ Δ                 P↔Q, Γ ⊢ Δ
///
/// Γ, P ⊢ Δ     Γ ⊢ P, Δ   Γ ⊢ Q, Δ     Γ ⊢ Δ, P, Q     Γ, P ⊢ Δ, Q     Γ, P ⊢ Δ, Q   Γ, Q ⊢ Δ, P
/// ─────────    ───────────────────     ───────────     ───────────     ─────────────────────────
/// Γ ⊢ ¬P, Δ        Γ ⊢ P∧Q, Δ          Γ ⊢ P∨Q, Δ      Γ ⊢ P→Q, Δ             Γ ⊢ P↔Q, Δ
/// ```
pub fn connective(goal: &Sequent, place: Place) -> Ruling {
    let formula = formula_at(goal, place)?;
    let rest = goal.without(place);
    let premises = match formula.exposed() {
        FormulaKind::Not(inner) => vec![rest.with(place.side.other(), inner.clone())],
        FormulaKind::Binary(connective, p, q) => {
            let (p, q) = (|| p.clone(), || q.clone());
            match (place.side, connective) {
                (Left, And) | (Right, Or) => vec![rest.with(place.side, p()).with(place.side, q())],
                (Right, And) | (Left, Or) => vec![goal.replaced(place, p()), goal.replaced(place, q())],
                (Left, Imply) => vec![rest.with(Right, p()), goal.replaced(place, q())],
                (Right, Imply) => vec![rest.with(Left, p()).with(Right, q())],
                (Left, Equiv) => vec![goal.replaced(place, p().and(q())), goal.replaced(place, (!p()).and(!q()))],
                (Right, Equiv) => vec![rest.with(Left, p()).with(Right, q()), rest.with(Left, q()).with(Right, p())],
            }
        }
        _ => return Err(Refusal::Needs("a formula with a connective")),
    };
    Proof::rule(step!("connective", place), goal, premises)
}

/// Replaces a formula by one that differs only in which definitions are folded, or in its annotations.
///
/// ```text
/// Γ ⊢ P', Δ
/// ─────────
/// Γ ⊢ P, Δ
/// ```
pub fn restate(goal: &Sequent, place: Place, restated: &Formula) -> Ruling {
    require(formula_at(goal, place)?.same_as(restated), || "the two formulas differ".into())?;
    Proof::rule(step!("definition", place, restated), goal, [goal.replaced(place, restated.clone())])
}

/// Uniform renaming: exchanges two variables, and their primes, everywhere.
///
/// ```text
/// Γ(y, x) ⊢ Δ(y, x)
/// ─────────────────
/// Γ(x, y) ⊢ Δ(x, y)
/// ```
///
/// The goal has no abstract program.
pub fn rename(goal: &Sequent, one: &Var, other: &Var) -> Ruling {
    let swapped = |side| goal.side(side).iter().map(|formula| formula.swap(one, other)).collect::<Result<Vec<_>, _>>();
    Proof::rule(step!("renaming", one, other), goal, [Sequent::new(swapped(Left)?, swapped(Right)?)])
}
