//! Differential variants (Tan and Platzer, "An Axiomatic Approach to Existence and Liveness for Differential
//! Equations"): what grows at a rate bounded away from zero gets there, if the solution lasts long enough.

use super::axioms::{only_equations, reads_no_rate};
use super::invariance::{Flow, against_zero};
use super::ode::Evolution;
use super::proof::require;
use super::{Proof, Refusal, Ruling};
use crate::cancel::Cancel;
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
use crate::syntax::{
    Builtin, Formula, Modality, Ode, Operator, Place, Quantifier, Sequent, Side, Term, TermKind, Var, VarSet,
};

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
/// Γ ⊢ Q ∧ ∃ε (ε>0 ∧ ∀x (Q ∧ p<0 → p⁽ᵏ⁾≥ε)) ∧ Lasts, Δ     Γ ⊢ [x'=f & p≤0]Q, Δ
/// ─────────────────────────────────────────────────────────────────────────────
///                            Γ ⊢ ⟨x'=f & Q⟩p≥0, Δ
/// ```
///
/// For p=0, the first premise also claims p≤0. For p>0, it has p≤0 for p<0, and the second has no domain.
/// k≥1; f is continuous and p differentiable everywhere; p and Q do not read x'. "Lasts" is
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
    require(flow.conditions.is_empty(), || format!("the solution may end where `{}` fails", flow.conditions[0]))?;

    let taken = variant.slope.iter().fold(goal.mentioned(), |all, slope| all.union(slope.free()));
    let constant = taken.fresh("e_");
    let (limit, zero) = (Term::var(&constant), Term::integer(0));
    let everywhere = |region: Formula, claim: Formula| {
        let body = ode.domain.clone().and(region).implies(claim);
        ode.rates.iter().rev().fold(body, |body, rate| Quantifier::Forall.of(&rate.var, body))
    };
    let is_strict = matches!(comparison, Less | Greater);
    let not_past = LessEqual.of(p.clone(), zero.clone());
    let not_there = if is_strict { not_past.clone() } else { Less.of(p, zero.clone()) };
    let chosen = variant.slope.map(|slope| Equal.of(limit.clone(), slope.clone()));
    let progress = [Greater.of(limit.clone(), zero), everywhere(not_there, GreaterEqual.of(speed, limit.clone()))];

    let mut claims = ode.domain.conjuncts();
    claims.extend((comparison == Equal).then(|| not_past.clone()));
    claims.push(Quantifier::Exists.of(&constant, Formula::all(chosen.into_iter().chain(progress))));
    let squares =
        may_blow_up(ode).iter().map(|var| Term::var(var).pow(Term::integer(2))).reduce(|sum, next| sum + next);
    let bounded = squares.map(|size| everywhere(not_past.clone(), LessEqual.of(size, limit)));
    claims.extend(bounded.map(|bounded| Quantifier::Exists.of(&constant, bounded)));
    let on_the_way = ode.with_domain(if is_strict { Formula::constant(true) } else { not_past });
    let stays = Modality::Box.of(on_the_way.program(), ode.domain.clone());
    Proof::rule("differential variant", goal, [Formula::all(claims), stays].map(|claim| goal.replaced(place, claim)))
}

/// The variables left after peeling off, again and again, a group whose rates read none of the others and grow at most
/// linearly in the group. For continuous rates, what is peeled off exists for all time.
fn may_blow_up(ode: &Ode) -> VarSet {
    let mut rest = ode.evolving();
    loop {
        let rates = |group: &VarSet| -> Vec<_> { group.iter().filter_map(|var| ode.equation_for(var)).collect() };
        let group_of = |var: &Var| {
            let grow = |group: VarSet, _| {
                let read = rates(&group).iter().fold(group.clone(), |read, rate| read.union(rate.free()));
                rest.iter().filter(|var| read.contains(var)).cloned().collect()
            };
            rest.iter().fold(VarSet::of(var), grow)
        };
        let is_linear = |group: &VarSet| rates(group).iter().all(|rate| grows_linearly(rate, group));
        let Some(group) = rest.iter().map(group_of).find(is_linear) else { return rest };
        rest = rest.without(&group);
    }
}

fn grows_linearly(term: &Term, group: &VarSet) -> bool {
    let (is_linear, is_fixed) = (|term| grows_linearly(term, group), |term: &Term| !term.free().intersects(group));
    is_fixed(term)
        || match term.exposed() {
            TermKind::Var(_) => true,
            TermKind::Neg(inner) => is_linear(inner),
            TermKind::Binary(Operator::Add | Operator::Subtract, left, right) => is_linear(left) && is_linear(right),
            TermKind::Binary(Operator::Multiply | Operator::Divide, left, right) if is_fixed(right) => is_linear(left),
            TermKind::Binary(Operator::Multiply, left, right) => is_fixed(left) && is_linear(right),
            TermKind::Builtin(Builtin::Abs | Builtin::Min | Builtin::Max, parts) => parts.iter().all(is_linear),
            _ => false,
        }
}
