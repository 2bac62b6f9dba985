//! Tactics that search. They work only by calling the library, so what they did can be shown as a script.

mod chase;
mod invariants;
mod search;
mod unfold;

pub use chase::{first_order, reduce};
pub use search::{auto, prove};
pub use unfold::{natural_step, prop, unfold};

use super::declaration::tactics;
use super::{Derivation, Failure, Outcome};

tactics! {
    AUTO = "auto" | "master" | "explore" (Optional(Text), Optional(Text)) "Proves what it can, with the `@invariant` annotations, and leaves the rest open. Arguments are accepted and ignored."
        example "x>=0 ==> [{x:=x+1; {x'=2}}*]x>=0" by "auto" => |call| auto(call.engine, call.goal);
    AUTO_CLOSE = "autoClose" () "Like `auto`, but fails unless it proves the goal."
        example "x>=0 ==> [{x:=x+1; {x'=2}}*]x>=0" by "autoClose" => |call| prove(call.engine, call.goal);
    UNFOLD = "unfold" | "normalize" | "unfoldProgramNormalize" () "Takes logic and programs apart, up to loops and differential equations."
        example "==> x>0 -> [x:=x+1; ++ ?x>5; {x'=1}]x>1" by "unfold" => |call| unfold(call.engine, call.goal);
    PROP = "prop" () "Applies the propositional rules as far as they go."
        example "==> x>0 & y>0 -> y>0 & (x>0 | z>0)" by "prop" => |call| prop(call.engine, call.goal);
    PROP_CLOSE = "propClose" () "Like `prop`, but fails unless it proves the goal."
        example "==> x>0 & y>0 -> y>0" by "propClose" => |call| prop(call.engine, call.goal)?.closed();
    STEP = "step" | "stepAt" (Position) "Takes the obvious step at a position."
        example "==> [x:=1; ++ x:=2;]x>0" by "step(1)" => |call| match natural_step(call.goal, &call.position) {
            Some(tactic) if tactic.needs_no_input() => call.engine.at(tactic, call.goal, &call.position),
            _ => Err(Failure::needs("a formula that can be taken apart without a choice")),
        };
    CHASE = "chaseAt" | "chase" (Position) "Rewrites the programs inside a formula, up to loops and differential equations."
        example "==> \\exists x [y:=x; ?y>0; y:=y+1;]y>1" by "chaseAt(1)" => |call| progress(chase::chase(call.engine, call.goal, &call.position, false)?);
    REDUCE = "reduce" (Position) "Like `chaseAt`, and also solves the differential equations that it can."
        example "==> \\exists v [x:=0; {x'=v}]x<=0" by "reduce(1)" => |call| progress(reduce(call.engine, call.goal, &call.position)?);
    LOOP_AUTO = "loopAuto" | "loopauto" (Position) "Guesses a loop invariant from the assumptions, the postcondition and the program, and proves the goal."
        example "x=1; y=0 ==> [{y:=y+x; x:=x+1;}*]y>=0" by "loopAuto(1)" => |call| invariants::prove_loop(call.engine, call.goal, call.place()?);
}

fn progress(derivation: Derivation) -> Outcome {
    if derivation.is_idle() {
        Err(Failure::needs("a formula with a program that it can rewrite"))
    } else {
        Ok(derivation)
    }
}

/// The derivation if there is one, and otherwise the goal as it is.
fn or_open(goal: &crate::syntax::Sequent, outcome: Outcome) -> Outcome {
    Ok(Failure::caught(outcome)?.unwrap_or_else(|| Derivation::start(goal)))
}
