//! The tactics that search for a whole proof.

use super::loops::prove_loop;
use crate::tactic::tactics;

tactics! {
    AUTO = "auto" | "master" | "explore" (Optional(Text), Optional(Text)) "Proves what it can, with the `@invariant` annotations, and leaves the rest open. Arguments are accepted and ignored."
        example "x>=0 ==> [{x:=x+1; {x'=2}}*]x>=0" by "auto" => |call| call.engine.auto(call.goal);
    AUTO_CLOSE = "autoClose" () "Like `auto`, but fails unless it proves the goal."
        example "x>=0 ==> [{x:=x+1; {x'=2}}*]x>=0" by "autoClose" => |call| call.engine.prove(call.goal);
    LOOP_AUTO = "loopAuto" | "loopauto" | "loopSR" (Position) "Guesses a loop invariant from the assumptions, the postcondition and the program, and proves the goal."
        example "x=1; y=0 ==> [{y:=y+x; x:=x+1;}*]y>=0" by "loopAuto(1)" => |call| call.search(|engine| prove_loop(engine, call.goal, call.place()?));
}
