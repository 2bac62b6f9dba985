//! Rules that work on a subformula, or that step into a modality keeping what it cannot change.

use super::proof::require;
use super::sequent::formula_at;
use super::{Proof, Refusal, Ruling, step};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Connective, Context, Formula, FormulaKind, Modality, Place, Polarity, Position, Sequent, VarSet};

fn no_such(position: &Position) -> Refusal {
    Refusal::Violates(format!("there is no formula at {position}"))
}

/// The subformula at `position`. Its polarity is positive if it is something to prove.
pub fn context_at(goal: &Sequent, position: &Position) -> Result<Context, Refusal> {
    let mut context = formula_at(goal, position.place)?.at(&position.path).ok_or_else(|| no_such(position))?;
    if position.place.side == Left {
        context.polarity = context.polarity.flipped();
    }
    Ok(context)
}

pub(super) fn replaced_at(goal: &Sequent, position: &Position, new: Formula) -> Result<Sequent, Refusal> {
    let whole = formula_at(goal, position.place)?.replace_at(&position.path, new).ok_or_else(|| no_such(position))?;
    Ok(goal.replaced(position.place, whole))
}

/// Γ₀: the conjuncts of the assumptions, and the negated conclusions, that read nothing in `written`.
/// The formula at `except` is left out.
pub fn unchanged_by(goal: &Sequent, except: Place, written: &VarSet) -> Vec<Formula> {
    let facts = goal.iter().filter(|(place, _)| *place != except).flat_map(|(place, formula)| match place.side {
        Left => formula.conjuncts(),
        Right => vec![!formula.clone()],
    });
    let mut seen = rustc_hash::FxHashSet::default();
    facts.filter(|fact| !fact.free().intersects(written) && seen.insert(fact.clone())).collect()
}

/// Monotonicity, where C(·) is something to prove or something assumed.
///
/// ```text
/// Γ ⊢ C(Q), Δ     Q, Γ₀ ⊢ P         Γ, C(Q) ⊢ Δ     P, Γ₀ ⊢ Q
/// ─────────────────────────         ─────────────────────────
///        Γ ⊢ C(P), Δ                       Γ, C(P) ⊢ Δ
/// ```
///
/// The place is not under `↔` or inside a program. Γ₀ reads nothing that C binds.
pub fn monotone(goal: &Sequent, position: &Position, new: &Formula) -> Ruling {
    let context = context_at(goal, position)?;
    let (stronger, weaker) = match context.polarity {
        Polarity::Positive => (new.clone(), context.formula),
        Polarity::Negative => (context.formula, new.clone()),
        Polarity::Mixed => {
            return Err(Refusal::Violates("only an equivalence applies under `<->` or in a program".into()));
        }
    };
    let facts = unchanged_by(goal, position.place, &context.written);
    let implication = Sequent::new([stronger].into_iter().chain(facts), [weaker]);
    Proof::rule(step!("monotonicity", position, new), goal, [replaced_at(goal, position, new.clone())?, implication])
}

/// Congruence, anywhere.
///
/// ```text
/// Γ ⊢ C(Q), Δ     Γ₀ ⊢ P↔Q
/// ────────────────────────
///       Γ ⊢ C(P), Δ
/// ```
pub fn congruent(goal: &Sequent, position: &Position, new: &Formula) -> Ruling {
    let context = context_at(goal, position)?;
    let facts = unchanged_by(goal, position.place, &context.written);
    let equivalence = Sequent::new(facts, [context.formula.equiv(new.clone())]);
    Proof::rule(step!("congruence", position, new), goal, [replaced_at(goal, position, new.clone())?, equivalence])
}

/// Splits a conjunction inside a conclusion.
///
/// ```text
/// Γ ⊢ C(P), Δ     Γ ⊢ C(Q), Δ
/// ───────────────────────────
///       Γ ⊢ C(P∧Q), Δ
/// ```
///
/// C consists of `∧`, `∨`, `∀`, right sides of `→`, and boxes that are not games.
pub fn split(goal: &Sequent, position: &Position) -> Ruling {
    let context = context_at(goal, position)?;
    let FormulaKind::Binary(Connective::And, p, q) = context.formula.exposed() else {
        return Err(Refusal::Needs("a conjunction"));
    };
    require(position.place.side == Right && context.conjunctive, || "the formula around it cannot be split".into())?;
    Proof::rule(
        step!("splitting", position),
        goal,
        [replaced_at(goal, position, p.clone())?, replaced_at(goal, position, q.clone())?],
    )
}

/// Gödel's generalisation, with vacuity.
///
/// ```text
///    Γ₀ ⊢ P
/// ───────────
/// Γ ⊢ [α]P, Δ
/// ```
///
/// α is not a game.
pub fn generalise(goal: &Sequent, place: Place) -> Ruling {
    let (Right, FormulaKind::Modal(Modality::Box, program, post)) = (place.side, formula_at(goal, place)?.exposed())
    else {
        return Err(Refusal::Needs("a formula [α]P on the right"));
    };
    require(!program.is_game(), || "this rule does not hold for games".into())?;
    Proof::rule(
        step!("generalisation", place),
        goal,
        [Sequent::new(unchanged_by(goal, place, program.written()), [post.clone()])],
    )
}
