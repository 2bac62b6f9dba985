//! How long solutions exist: a solution of a continuous system ends only by growing without bound.

use super::axioms::only_equations;
use super::invariance::Flow;
use super::ode::Evolution;
use super::proof::require;
use super::sequent::formula_at;
use super::{Proof, Refusal, Ruling, step};
use crate::syntax::{Builtin, Comparison, Modality, Ode, Operator, Place, Rate, Sequent, Term, TermKind, Var, VarSet};

#[cfg(test)]
mod tests;

/// Ghosts that may depend on each other, and that last because they are bounded or grow at most linearly.
///
/// ```text
/// Γ ⊢ [y'=g, x'=f & Q]Σy²≤b, Δ     Γ ⊢ [y'=g, x'=f & Q]P, Δ     Defined
/// ─────────────────────────────────────────────────────────────────────
///                         Γ ⊢ [x'=f & Q]P, Δ
/// ```
///
/// Neither y nor y' is read by b or the conclusion's formula. g and b are continuous, whatever y is. Without b there
/// is no first premise, and no ghost [`may_blow_up`]. The ghosts have equations; x may have differential inequalities.
pub fn ghosts(goal: &Sequent, place: Place, added: &[Rate], bound: Option<&Term>) -> Ruling {
    let Evolution { ode, post, .. } = Evolution::to_prove(goal, place)?;
    let alone = Ode { rates: added.to_vec(), ..ode.clone() };
    let haunted = Ode { rates: [added, &ode.rates].concat(), ..ode.clone() };
    only_equations(&alone)?;
    haunted.defect().map_or(Ok(()), |(_, reason)| Err(Refusal::Violates(reason)))?;
    let read = bound.iter().fold(formula_at(goal, place)?.free().clone(), |read, bound| read.union(bound.free()));
    require(!added.iter().any(|rate| read.contains_pair(&rate.var)), || "the ghosts must be new variables".into())?;
    require(bound.is_some() || may_blow_up(&alone).is_empty(), || "ghosts without a bound must be linear".into())?;
    let size = squared_norm(added.iter().map(|rate| &rate.var)).ok_or(Refusal::Needs("a ghost"))?;

    let mut flow = Flow::new(&haunted);
    added.iter().map(|rate| &rate.term).chain(bound).try_for_each(|term| flow.continuous(term))?;
    let always = |claim| goal.replaced(place, Modality::Box.of(haunted.clone().program(), claim));
    let bounded = bound.map(|bound| always(Comparison::LessEqual.of(size, bound.clone())));
    let extended = always(post.clone());
    let defined = Evolution::to_prove(&extended, place)?.defined(flow.conditions);
    let step = step!("lasting ghosts", place, &alone.program()).and(bound);
    Proof::rule(step, goal, bounded.into_iter().chain([extended]).chain(defined).collect::<Vec<_>>())
}

/// `x*x+y*y`, unless there are no variables.
pub fn squared_norm<'a>(vars: impl Iterator<Item = &'a Var>) -> Option<Term> {
    vars.map(|var| Term::var(var) * Term::var(var)).reduce(|sum, next| sum + next)
}

/// Variables such that, while they stay bounded, a continuous system stays bounded for any finite time.
///
/// The system is peeled group by group, each reading only itself and earlier ones. A group that grows at most linearly
/// is bounded if those are, by Grönwall's lemma. The other groups are the result.
pub fn may_blow_up(ode: &Ode) -> VarSet {
    let rates = |group: &VarSet| -> Vec<_> { group.iter().filter_map(|var| ode.equation_for(var)).collect() };
    let (mut rest, mut nonlinear) = (ode.evolving(), VarSet::default());
    loop {
        let group_of = |var: &Var| {
            let grow = |group: VarSet, _| {
                let read = rates(&group).iter().fold(group.clone(), |read, rate| read.union(rate.free()));
                rest.iter().filter(|var| read.contains(var)).cloned().collect()
            };
            rest.iter().fold(VarSet::of(var), grow)
        };
        let Some(group) = rest.iter().map(group_of).min_by_key(|group| group.iter().count()) else { return nonlinear };
        if !rates(&group).iter().all(|rate| grows_linearly(rate, &group)) {
            nonlinear = nonlinear.union(&group);
        }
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
            TermKind::Builtin(Builtin::Sin | Builtin::Cos | Builtin::Tanh | Builtin::Arctan, _) => true,
            _ => false,
        }
}
