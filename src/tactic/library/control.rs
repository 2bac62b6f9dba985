//! Definitions, lemmas, and the tactics that steer a script without reasoning.

use super::propositional::close;
use crate::error::{Error, Span};
use crate::kernel::context::generalise;
use crate::kernel::sequent::{cut, restate, weaken};
use crate::parse::Tactic;
use crate::syntax::Side::Right;
use crate::syntax::{Modality, Program, Sequent};
use crate::tactic::{Derivation, Failure, Invocation, Outcome, tactics};

tactics! {
    EXPAND = "expand" (Text) "Unfolds a definition throughout the goal."
        example "==> x>0" by "expand(\"abs\")" => |call| {
            let name = defined_name(call.text(0)?);
            let is_builtin = crate::syntax::Builtin::ALL.iter().any(|builtin| builtin.name() == name);
            if !is_builtin && !call.engine.scope.names().any(|known| known == name) {
                return Err(Error::new(format!("`{name}` is not defined")).suggest(name, call.engine.scope.definitions()).into());
            }
            expand(call.goal, &|found| found == name)
        };
    EXPAND_ALL = "expandAllDefs" (Optional(Text)) "Unfolds every definition. An argument is accepted and ignored."
        example "==> x>0" by "expandAllDefs" => |call| expand(call.goal, &|_| true);
    SUBSTITUTE = "US" (Text) "Unfolds the definition named before `~>`, which is what scripts use uniform substitution for."
        example "" by "US(\"safe(.) ~> .>0\")" => |call| {
            let names: Vec<_> = call.text(0)?.split("::").filter_map(|pair| pair.split_once("~>")).map(|(name, _)| defined_name(name)).collect();
            match names.iter().find(|name| !call.engine.scope.definitions().any(|known| known == **name)) {
                Some(name) => Err(Error::new(format!("substituting for `{name}`, which has no definition, is not supported")).into()),
                None => expand(call.goal, &|found| names.contains(&found)),
            }
        };
    USE_LEMMA = "useLemma" (Text, Optional(Text))
        "Proves a lemma, which is a `.tac` file or another entry of the archive, and assumes it. The second argument is a tactic to go on with."
        rule "Γ ⊢ Δ ⟸ Γ, L ⊢ Δ, if L is proved" example "" by "useLemma(\"controllability.tac\")" => |call| {
            let assumed = lemma(call, None)?;
            let Ok(text) = call.text(1) else { return Ok(assumed) };
            (call.engine.automation.script)(call.engine, &Tactic::parse(&Span::new("the argument of useLemma", text.replace("\\\"", "\"")))?, &assumed)
        };
    USE_LEMMA_AFTER = "useLemmaAfter" (Text, Program) "Assumes a lemma as it holds after a program, such as assignments to its variables."
        rule "Γ ⊢ Δ ⟸ Γ, [α]L ⊢ Δ, if L is proved" example "" by "useLemmaAfter(\"reactivity.tac\", \"SB:=e-p;\")"
        => |call| lemma(call, Some(call.program(1)?));
    SKIP = "skip" | "nil" | "todo" | "pending" (Optional(Text)) "Does nothing, and leaves the goal open."
        example "==> x>0" by "skip" => |call| Ok(Derivation::start(call.goal));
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

/// `f` in `f(x)` or `f;`.
fn defined_name(text: &str) -> &str {
    text.trim_start_matches([' ', '(']).split(['(', '{', ';']).next().unwrap_or_default().trim()
}

fn expand(goal: &Sequent, chosen: &dyn Fn(&str) -> bool) -> Outcome {
    goal.iter().try_fold(Derivation::start(goal), |done, (place, formula)| match formula.unfold(chosen) {
        unfolded if unfolded == *formula => Ok(done),
        unfolded => done.rule(|goal| restate(goal, place, &unfolded)),
    })
}

fn lemma(call: &Invocation<'_>, after: Option<&Program>) -> Outcome {
    let name = call.text(0)?;
    let proof = (call.engine.lemmas)(name, &call.engine.cancel)?.into_lemma(name);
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
