//! Differential variants (Tan and Platzer, "An Axiomatic Approach to Existence and Liveness for Differential
//! Equations"): what grows at a rate bounded away from zero gets there, if the solution lasts long enough.

use super::axioms::{only_equations, reads_no_rate};
use super::existence::{may_blow_up, squared_norm};
use super::invariance::{Flow, against_zero};
use super::ode::Evolution;
use super::proof::require;
use super::{Proof, Refusal, Ruling, step};
use crate::cancel::Cancel;
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
use crate::syntax::{Formula, Modality, Ode, Place, Quantifier, Sequent, Side, Term};

#[cfg(test)]
mod tests;

/// The choices in an argument by a variant.
pub struct Variant<'a> {
    /// The least rate of progress, read in the initial state. Without it, some rate must be shown to exist.
    pub slope: Option<&'a Term>,
    /// Which derivative is bounded.
    pub order: usize,
    /// Whether the left side of an equation starts above the right one.
    pub from_above: bool,
}

/// Differential variants.
///
/// ```text
/// Γ ⊢ Q, Δ     Γ ⊢ ∀x D, Δ     Γ ⊢ ∃ε (ε>0 ∧ ∀x (Q ∧ p<0 → p⁽ᵏ⁾≥ε)), Δ     Γ ⊢ Lasts, Δ     Γ ⊢ [x'=f & p≤0]Q, Δ
/// ─────────────────────────────────────────────────────────────────────────────────────────────────────────────
///                                             Γ ⊢ ⟨x'=f & Q⟩p≥0, Δ
/// ```
///
/// For p=0, the first premise also claims p≤0. For p>0, the third has p≤0 for p<0, and the last has no domain.
/// k≥1; p and Q do not read x'; there are no differential inequalities. Where D holds, f is continuous and p has k
/// derivatives. It must hold outside Q too, since a solution may end on the boundary of Q. "Lasts" is
/// `∃b ∀x (Q ∧ p≤0 → Σy²≤b)`, for the variables y that [`may_blow_up`].
pub fn variant(goal: &Sequent, place: Place, variant: &Variant<'_>, cancel: &Cancel) -> Ruling {
    let evolution = Evolution::at(goal, place)?;
    let Evolution { ode, post, .. } = evolution;
    if (evolution.modality, place.side) != (Modality::Diamond, Side::Right) {
        return Err(Refusal::Needs("a formula <x'=f & Q>P to prove"));
    }
    only_equations(ode)?;
    reads_no_rate(&ode.domain.clone().and(post.clone()), ode)?;
    let (difference, comparison) = against_zero(post)?;
    require(comparison != NotEqual && variant.order > 0, || "a variant needs a direction and a derivative".into())?;
    let falls = matches!(comparison, Less | LessEqual) || (comparison == Equal && variant.from_above);
    let p = if falls { -difference } else { difference };

    let mut flow = Flow::new(ode);
    ode.rates.iter().try_for_each(|rate| flow.continuous(&rate.term))?;
    let speed = (0..variant.order).try_fold(p.clone(), |term, _| flow.derivative(&term, cancel))?;

    let taken = variant.slope.iter().fold(goal.mentioned(), |all, slope| all.union(slope.free()));
    let constant = taken.fresh("e_");
    let (limit, zero) = (Term::var(&constant), Term::integer(0));
    let everywhere =
        |region: Formula, claim: Formula| in_all_states(ode, ode.domain.clone().and(region).implies(claim));
    let is_strict = matches!(comparison, Less | Greater);
    let not_past = LessEqual.of(p.clone(), zero.clone());
    let not_there = if is_strict { not_past.clone() } else { Less.of(p, zero.clone()) };
    let chosen = variant.slope.map(|slope| Equal.of(limit.clone(), slope.clone()));
    let progress = [Greater.of(limit.clone(), zero), everywhere(not_there, GreaterEqual.of(speed, limit.clone()))];

    let starts =
        Formula::all(ode.domain.conjuncts().into_iter().chain((comparison == Equal).then(|| not_past.clone())));
    let defined = Formula::all(flow.conditions.into_iter().map(|condition| in_all_states(ode, condition)));
    let progresses = Quantifier::Exists.of(&constant, Formula::all(chosen.into_iter().chain(progress)));
    let bounded =
        squared_norm(may_blow_up(ode).iter()).map(|size| everywhere(not_past.clone(), LessEqual.of(size, limit)));
    let lasts = Formula::all(bounded.map(|bounded| Quantifier::Exists.of(&constant, bounded)));
    let on_the_way = ode.with_domain(if is_strict { Formula::constant(true) } else { not_past });
    let stays = Modality::Box.of(on_the_way.program(), ode.domain.clone());
    let premises = [starts, defined, progresses, lasts, stays].map(|claim| goal.replaced(place, claim));
    let step = step!("differential variant", place, variant.order, variant.from_above).and(variant.slope);
    Proof::rule(step, goal, premises)
}

/// `∀x claim`, for the variables x that evolve.
pub fn in_all_states(ode: &Ode, claim: Formula) -> Formula {
    ode.rates.iter().rev().fold(claim, |body, rate| Quantifier::Forall.of(&rate.var, body))
}
