//! An assumed `⟨α*⟩P` is a least fixpoint, so it implies whatever is closed under α. This holds for games too.

use super::recast::recast;
use super::schema::sealed::{self, only, restated, seal};
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::loops::induction;
use crate::kernel::quantifiers::skolemise;
use crate::kernel::sequent::{connective, cut};
use crate::syntax::Modality::Diamond;
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Formula, FormulaKind, Place, ProgramKind, Quantifier, Sequent};
use crate::tactic::{Derivation, Engine, Failure, Outcome, tactics};

tactics! {
    FIXPOINT = "fp" (Formula, Position) "Assumes a formula (Usefix) that holds wherever an assumed loop can reach its goal (Fixpoint)."
        rule "Γ, ⟨α*⟩P ⊢ Δ ⟸ Γ, ⟨α*⟩P, J ⊢ Δ and P ∨ ⟨α⟩J ⊢ J" example "<{x:=x+1;}*>x<0 ==> x<1" by "fp(\"x<0\", -1)" => |call| {
            let (place, shown) = (call.place()?, call.goal.next_place(Right));
            let cases = Derivation::by(cut(call.goal, call.formula(0)?))?;
            Ok(cases.on(1, |goal| fixpoint(call.engine, goal, place, shown))?.labelled(["Usefix", "Fixpoint"]))
        };
    FIXPOINT_RULE = "FPrule" () "Proves the first conclusion from the first assumption, a loop, as a fixpoint."
        rule "⟨α*⟩P ⊢ Q ⟸ P ∨ ⟨α⟩Q ⊢ Q" example "<{x:=x+1;}*>x<0 ==> x<0" by "FPrule"
        => |call| fixpoint(call.engine, call.goal, Left.at(0), Right.at(0));
}

/// Leaves only `P ∨ ⟨α⟩J ⊢ J`, for the `⟨α*⟩P` and the J at these places.
fn fixpoint(engine: &Engine<'_>, goal: &Sequent, assumed: Place, shown: Place) -> Outcome {
    let needs = || Failure::needs("an assumption ⟨α*⟩P");
    let (Left, Some(FormulaKind::Modal(Diamond, program, post))) =
        (assumed.side, goal.get(assumed).map(Formula::exposed))
    else {
        return Err(needs());
    };
    let ProgramKind::Loop(body, _) = program.exposed() else { return Err(needs()) };
    let claim = goal.get(shown).ok_or(Failure::needs("a conclusion"))?;
    if body.written().is_everything() {
        return Err(Failure::because("a fixpoint of an undefined program is not supported"));
    }
    let one_round = |post: &Formula, claim: &Formula| post.clone().or(Diamond.of(body.clone(), claim.clone()));
    let remaining = Sequent::new([one_round(post, claim)], [claim.clone()]);
    let (post, claim) = (seal(post), seal(claim));

    // Induction needs the remaining goal in several states, so it is cut in for all values of what the loop writes.
    let closed_under = one_round(&post, &claim).implies(claim.clone());
    let written: Vec<_> = body.written().iter().filter(|var| closed_under.free().contains(var)).collect();
    let everywhere = written.iter().rev().fold(closed_under.clone(), |body, var| Quantifier::Forall.of(var, body));
    let outline = Sequent::new([Diamond.of(program.clone(), post)], [claim.clone()]);
    let cases =
        only(goal, &[assumed, shown])?.then(|goal| restated(goal, &outline))?.rule(|goal| cut(goal, &everywhere))?;

    let used = cases.on(0, |goal| {
        let dual = Derivation::by(rewrite(goal, &Left.at(0).top(), Axiom::Duality))?;
        let never = dual.rule(|goal| connective(goal, Left.at(0)))?;
        never.rule(|goal| induction(goal, Right.at(1), &!claim.clone()))?.then(|goal| {
            let outline = Sequent::new([goal.left[0].clone(), everywhere.clone()], goal.right.iter().cloned());
            recast(goal, &outline)?.then(|goal| sealed::prove(engine, goal))
        })
    })?;
    let alone = used.then(|goal| only(goal, &[Right.at(1)]))?;
    let opened = written.iter().try_fold(alone, |done, _| done.rule(|goal| skolemise(goal, Right.at(0))))?;
    opened.rule(|goal| connective(goal, Right.at(0)))?.then(|goal| restated(goal, &remaining))
}
