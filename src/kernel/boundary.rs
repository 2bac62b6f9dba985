//! A continuous curve leaves an open set only through its boundary.

use super::axioms::reads_no_rate;
use super::invariance::Flow;
use super::ode::Evolution;
use super::{Proof, Refusal, Ruling, step};
use crate::syntax::Comparison::{Greater, GreaterEqual, Less, LessEqual};
use crate::syntax::{Connective, Formula, FormulaKind, Modality, Place, Sequent};

#[cfg(test)]
mod tests;

/// A run that leaves P does so at a first instant, and is in the closure of P until then.
///
/// ```text
/// Γ ⊢ P, Δ     Γ ⊢ [x'=f & Q∧P̄]P, Δ     Defined
/// ─────────────────────────────────────────────
///              Γ ⊢ [x'=f & Q]P, Δ
/// ```
///
/// P joins `<` and `>` by `∧` and `∨`, and P̄ has `≤` and `≥` in their place. P does not read x', and its terms are
/// continuous. Differential inequalities are admitted.
pub fn first_exit(goal: &Sequent, place: Place) -> Ruling {
    let evolution = Evolution::to_prove(goal, place)?;
    let Evolution { ode, post, .. } = evolution;
    reads_no_rate(post, ode)?;
    let mut flow = Flow::new(ode);
    let narrowed = ode.with_domain(ode.domain.clone().and(closure(post, &mut flow)?));
    let claims = [post.clone(), Modality::Box.of(narrowed.program(), post.clone())];
    let premises =
        claims.map(|claim| goal.replaced(place, claim)).into_iter().chain(evolution.defined(flow.conditions));
    Proof::rule(step!("first exit", place), goal, premises.collect::<Vec<_>>())
}

fn closure(open: &Formula, flow: &mut Flow<'_>) -> Result<Formula, Refusal> {
    match open.exposed() {
        FormulaKind::Constant(_) => Ok(open.clone()),
        FormulaKind::Compare(strict @ (Less | Greater), left, right) => {
            flow.continuous(left)?;
            flow.continuous(right)?;
            Ok(if *strict == Less { LessEqual } else { GreaterEqual }.of(left.clone(), right.clone()))
        }
        FormulaKind::Binary(joint @ (Connective::And | Connective::Or), left, right) => {
            Ok(joint.of(closure(left, flow)?, closure(right, flow)?))
        }
        _ => Err(Refusal::Needs("a postcondition made of strict inequalities, `&` and `|`")),
    }
}
