//! Convergence for a loop that may stop early. `con` demands another round for as long as its counter is positive, even
//! at the target, where none may be possible. So it is applied to a loop that can also rest there.

use crate::syntax::Modality::Diamond;
use crate::syntax::Side::Left;
use crate::syntax::{FormulaKind, Hints, Program, ProgramKind, Sequent, Side};
use crate::tactic::library::discrete::{OR_R_FIRST, OR_R_SECOND};
use crate::tactic::library::fixpoint::FIXPOINT;
use crate::tactic::library::loops::CON;
use crate::tactic::library::programs::{CHOICE_D, ITERATE_D, TEST_D};
use crate::tactic::library::propositional::{OR_L, closing, tautology};
use crate::tactic::library::recast::from_premises;
use crate::tactic::{Failure, Invocation, Outcome, Value, tactics};

tactics! {
    CON_UNTIL = "conUntil" (Optional(Variable), OpenFormula, Position) "Like `con`, but needs no further round once the goal is reached."
        rule "Γ ⊢ ⟨α*⟩P, Δ ⟸ Γ ⊢ ∃n (P ∨ J(n)), Δ and n≤0, J(n), Γ₀ ⊢ P and n>0, J(n), Γ₀ ⊢ ⟨α⟩(P ∨ J(n-1))"
        example "==> <{?x>0; x:=x-1;}*>x<=0" by "conUntil(\"n\", \"0<x & x<=n\", 1)" => converge_until;
}

fn converge_until(call: &Invocation<'_>) -> Outcome {
    let (engine, place, subject) = (&call.engine.native(), call.place()?, call.subject()?);
    let needs = || Failure::needs("a formula ⟨α*⟩P to prove");
    let FormulaKind::Modal(Diamond, program, post) = subject.exposed() else { return Err(needs()) };
    let (ProgramKind::Loop(body, _), Side::Right) = (program.exposed(), place.side) else { return Err(needs()) };
    let resting = ProgramKind::Loop(Program::test(post.clone()).choice(body.clone()), Hints::default());
    let (claim, assumed) = (Side::Right.at(0), Left.at(0));
    let run = |tactic, position| move |goal: &Sequent| engine.run(tactic, &[], goal, Some(&position));

    let without_rests = |goal: &Sequent| {
        let premise = call.goal.next_place(Left).top();
        engine
            .run(&FIXPOINT, &[Value::Formula(subject.clone())], goal, Some(&premise))?
            .on(0, closing)?
            .then(run(&ITERATE_D, claim.top()))?
            .then(run(&CHOICE_D, assumed.inside(&[1])))?
            .then(run(&TEST_D, assumed.inside(&[1, 0])))?
            .then(|goal| tautology(engine, goal))
    };
    let rests = |goal: &Sequent| {
        run(&CHOICE_D, claim.top())(goal)?
            .then(run(&OR_R_FIRST, claim.top()))?
            .then(run(&TEST_D, claim.top()))?
            .then(|goal| tautology(engine, goal))
    };
    let goes_on = |goal: &Sequent| run(&CHOICE_D, claim.top())(goal)?.then(run(&OR_R_SECOND, claim.top()));
    let by_arrival = run(&OR_L, Left.at(1).top());

    let values = [call.values[0].clone(), Value::Formula(post.clone().or(call.formula(1)?.clone()))];
    let branches = from_premises(call.goal, place, &[Diamond.of(Program::new(resting), post.clone())], without_rests)?
        .then(|goal| engine.run(&CON, &values, goal, Some(&place.top())))?
        .on(1, |goal| by_arrival(goal)?.on(0, closing))?
        .on(2, |goal| by_arrival(goal)?.on(0, rests)?.then(goes_on))?;
    Ok(branches.labelled(["Init", "Post", "Step"]))
}
