//! Conditional differential cuts: a condition that never comes back once it is lost has held all along.

use super::ode::Evolution;
use super::{Proof, Refusal, Ruling, step};
use crate::syntax::{Connective, FormulaKind, Modality, Place, Sequent};

/// ```text
/// Γ ⊢ [x'=f & R∧P]Q ∧ [x'=f & R](¬P → [x'=f & R]¬P), Δ
/// ────────────────────────────────────────────────────
///                Γ ⊢ [x'=f & R](P→Q), Δ
/// ```
///
/// The rest of a run is a run, so one that ends in P has never been outside P. That holds for differential
/// inequalities too, and P may read x'. No game can stand in the place of the system.
pub fn cut(goal: &Sequent, place: Place) -> Ruling {
    let Evolution { ode, post, .. } = Evolution::to_prove(goal, place)?;
    let FormulaKind::Binary(Connective::Imply, condition, claim) = post.exposed() else {
        return Err(Refusal::Needs("a formula [x'=f & R](P→Q) to prove"));
    };
    let narrowed = ode.with_domain(ode.domain.clone().and(condition.clone()));
    let while_it_holds = Modality::Box.of(narrowed.program(), claim.clone());
    let always = |post| Modality::Box.of(ode.clone().program(), post);
    let lost = !condition.clone();
    let never_returns = always(lost.clone().implies(always(lost)));
    Proof::rule(
        step!("conditional differential cut", place),
        goal,
        [goal.replaced(place, while_it_holds.and(never_returns))],
    )
}

#[cfg(test)]
mod tests {
    use super::cut;
    use crate::kernel::tests::{ASSUMED, FIRST, refused, yields};
    use crate::parse::sequent as goal;

    #[test]
    fn the_condition_must_never_return() {
        yields(
            cut(&goal("y>0 ==> [{x'<=1 & x<9}](x>0 -> x>y), y>1"), FIRST),
            &["y>0 ==> [{x'<=1 & x<9 & x>0}]x>y & [{x'<=1 & x<9}](!x>0 -> [{x'<=1 & x<9}]!x>0), y>1"],
        );
    }

    #[test]
    fn it_is_only_for_an_implication_in_a_box_to_prove() {
        refused(cut(&goal("<{x'=1 & false}>(x>0 -> x>1)"), FIRST));
        refused(cut(&goal("[{x'=1}](x>0 -> x>0) ==>"), ASSUMED));
        refused(cut(&goal("[{x'=-1}](x>0 & true)"), FIRST));
        refused(cut(&goal("[{{x'=1}}^@](x>0 -> x>1)"), FIRST));
    }
}
