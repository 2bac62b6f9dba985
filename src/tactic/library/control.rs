//! Lemmas, and the tactics that steer a script without reasoning.

use super::axioms::close_by_instance;
use super::definitions::EXPAND_ALL;
use super::propositional::{close, tautology};
use crate::error::Span;
use crate::kernel::context::generalise;
use crate::kernel::sequent::{cut, weaken};
use crate::parse::Tactic;
use crate::syntax::Side::Right;
use crate::syntax::{Modality, Program};
use crate::tactic::{Derivation, Engine, Failure, Invocation, Outcome, tactics};

tactics! {
    USE_LEMMA = "useLemma" (Text, Optional(Text))
        "Proves a lemma, which is a `.tac` file or another entry of the archive, and assumes it. The second argument is a tactic to go on with."
        rule "Γ ⊢ Δ ⟸ Γ, L ⊢ Δ, if L is proved" example "" by "useLemma(\"controllability.tac\")" => |call| {
            let assumed = lemma(call, None)?;
            let script = call.text(1).ok().map(|text| Tactic::parse(&Span::new("the argument of useLemma", text.replace("\\\"", "\""))));
            let go_on = |state: &Derivation| match &script {
                Some(script) => (call.engine.automation.script)(call.engine, &script.clone()?, state),
                None => Ok(state.clone()),
            };
            if !call.engine.conventions.stops_at_definitions() {
                return go_on(&assumed);
            }
            // The lemma and the goal may have different definitions folded.
            let expanded = assumed.then(|goal| call.engine.run(&EXPAND_ALL, &[], goal, None))?;
            if let Some(closed) = call.engine.attempt(LOGIC_BUDGET, |engine| expanded.then(|goal| tautology(engine, goal)))? {
                return Ok(closed);
            }
            let by_instance = |engine: &Engine<'_>| close_by_instance(engine, call.goal, &call.lemma()?);
            let instance = if script.is_none() { call.engine.attempt(LOGIC_BUDGET, by_instance)? } else { None };
            instance.map_or_else(|| go_on(&assumed), Ok)
        };
    USE_LEMMA_AFTER = "useLemmaAfter" (Text, Program) "Assumes a lemma as it holds after a program, such as assignments to its variables."
        rule "Γ ⊢ Δ ⟸ Γ, [α]L ⊢ Δ, if L is proved" example "" by "useLemmaAfter(\"reactivity.tac\", \"SB:=e-p;\")"
        => |call| lemma(call, Some(call.program(1)?));
    SKIP = "skip" | "nil" | "todo" | "pending" | "USMatch" (Optional(Text)) "Does nothing, and leaves the goal open."
        example "==> x>0" by "skip" => |call| Ok(Derivation::start(call.goal));
    CONVENTIONS = "conventions" (Text) "Gives the goals of the steps after it the shapes that another prover gives them."
        example "==> x>0 -> x>=0 & x!=0" by "conventions(\"keymaera-x-4.5\"); unfold" => |call| Ok(Derivation::start(call.goal));
    DONE = "done" (Optional(Text)) "Fails if a goal is still open."
        example "==> x^2>=0" by "QE; done" => |call| Err(Failure::because(call.text(0).unwrap_or("a goal is still open")));
    FAIL = "fail" () "Fails."
        example "==> x^2>=0" by "fail | QE" => |_| Err(Failure::because("it always does"));
    LABEL = "label" (Text) "Labels the goal, for a later `<(\"label\": ...)`."
        example "==> x>0" by "label(\"positive\")" => |call| Ok(Derivation::start(call.goal).labelled([call.text(0)?]));
    PRINT = "print" | "printX" | "debug" (Text) "Shows a message and the goal."
        example "==> x>0" by "print(\"here\")" => |call| {
            (call.engine.print)(call.text(0)?, call.goal);
            Ok(Derivation::start(call.goal))
        };
    USE_SOLVER = "useSolver" | "smartHide" | "Dconstify" | "domSimplify" (Optional(Text))
        "Does nothing. The arithmetic is built in, picks its own facts, and needs no constants marked."
        example "==> x>0" by "useSolver(\"Z3\")" => |call| Ok(Derivation::start(call.goal));
}

/// What may be spent on seeing that a goal is a lemma in another form.
const LOGIC_BUDGET: u64 = 100_000;

fn lemma(call: &Invocation<'_>, after: Option<&Program>) -> Outcome {
    let proof = call.lemma()?;
    let statement = proof.conclusion().formula();
    let fact = after.map_or(statement.clone(), |program| Modality::Box.of(program.clone(), statement));
    let shown = call.goal.next_place(Right);
    let assumed = Derivation::by(cut(call.goal, &fact))?.on(1, |goal| {
        let alone = Derivation::by(weaken(goal, &|place, _| place == shown))?;
        let bare = if after.is_some() { alone.rule(|goal| generalise(goal, Right.at(0)))? } else { alone };
        bare.then(|_| Ok(proof.clone().into()))
    })?;
    assumed.then(|goal| Ok(close(goal).unwrap_or_else(|| Derivation::start(goal))))
}
