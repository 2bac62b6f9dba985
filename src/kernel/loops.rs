//! Induction and convergence for loops.

use super::context::unchanged_by;
use super::proof::require;
use super::sequent::formula_at;
use super::{Proof, Refusal, Ruling, step};
use crate::syntax::{
    Comparison, Formula, FormulaKind, Modality, Place, Program, ProgramKind, Quantifier, Sequent, Side, Substitute,
    Term, Var, VarSet,
};

/// The body and the postcondition of a loop that is to be proved.
fn loop_at(goal: &Sequent, place: Place, wanted: Modality) -> Result<(&Program, &Formula), Refusal> {
    if let FormulaKind::Modal(modality, program, post) = formula_at(goal, place)?.exposed()
        && let ProgramKind::Loop(body, _) = program.exposed()
        && (*modality, place.side) == (wanted, Side::Right)
    {
        return Ok((body, post));
    }
    Err(Refusal::Needs(if wanted == Modality::Box {
        "a formula [α*]P to prove"
    } else {
        "a formula ⟨α*⟩P to prove"
    }))
}

/// Loop induction.
///
/// ```text
/// Γ ⊢ J, Δ     J, Γ₀ ⊢ P     J, Γ₀ ⊢ [α]J
/// ───────────────────────────────────────
///             Γ ⊢ [α*]P, Δ
/// ```
pub fn induction(goal: &Sequent, place: Place, invariant: &Formula) -> Ruling {
    let (body, post) = loop_at(goal, place, Modality::Box)?;
    let facts = [vec![invariant.clone()], unchanged_by(goal, place, body.written())].concat();
    let [after, step] = [post.clone(), Modality::Box.of(body.clone(), invariant.clone())]
        .map(|claim| Sequent::new(facts.clone(), [claim]));
    Proof::rule(step!("loop induction", place, invariant), goal, [goal.replaced(place, invariant.clone()), after, step])
}

/// Loop convergence.
///
/// ```text
/// Γ ⊢ ∃n J(n), Δ     n≤0, J(n), Γ₀ ⊢ P     n>0, J(n), Γ₀ ⊢ ⟨α⟩J(n-1)
/// ──────────────────────────────────────────────────────────────────
///                           Γ ⊢ ⟨α*⟩P, Δ
/// ```
///
/// n is a plain variable that ⟨α*⟩P neither reads nor writes, and Γ₀ does not read it.
pub fn convergence(goal: &Sequent, place: Place, counter: &Var, variant: &Formula) -> Ruling {
    let (body, post) = loop_at(goal, place, Modality::Diamond)?;
    let in_use = body.written().union(body.free()).union(post.free());
    require(counter.is_plain() && !in_use.contains(counter), || {
        format!("the counter `{counter}` must be a new variable")
    })?;
    let facts = unchanged_by(goal, place, &body.written().union(&VarSet::of(counter)));
    let assuming = |comparison: Comparison, claim| {
        let bound = comparison.of(Term::var(counter), Term::integer(0));
        Sequent::new([bound, variant.clone()].into_iter().chain(facts.iter().cloned()), [claim])
    };
    let closer = variant.substitute(&[(counter.clone(), Term::var(counter) - Term::integer(1))])?;
    let start = goal.replaced(place, Quantifier::Exists.of(counter, variant.clone()));
    let step = assuming(Comparison::Greater, Modality::Diamond.of(body.clone(), closer));
    Proof::rule(
        step!("loop convergence", place, counter, variant),
        goal,
        [start, assuming(Comparison::LessEqual, post.clone()), step],
    )
}
