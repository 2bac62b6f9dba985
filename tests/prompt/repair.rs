//! Repair and other provers' conventions at the prompt.

use crate::common::{bridle_in, entry, folder};
use crate::saving::killed;
use crate::{at_home, feed, read, replies};

const BROKEN: &[u8] = b"model \"m.kyx\"\nimplyR(1); orL(-1); andR(1); <(QE, hideL(-1); QE)";

#[test]
fn a_repair_can_be_undone_shortened_and_saved() {
    let scratch = folder(&[("m.kyx", entry("both", "x>1 -> x>0 & x>-1").as_bytes()), ("s.tac", BROKEN)]);
    let run =
        feed(&mut at_home(&scratch), "load m.kyx\nrepair s.tac\nsave full.tac\nshorten\nsave short.tac\nundo\nscript");
    assert_eq!((run.status, &*run.err), (0, ""));
    assert!(
        replies(&run)[1].contains("line 2: `orL` needs") && replies(&run)[1].contains("proved: both"),
        "{}",
        run.out
    );
    assert!(replies(&run)[6].contains("andR(1)") && read(&scratch, "short.tac").ends_with("\nauto\n"), "{}", run.out);
    assert_eq!(bridle_in(&scratch, &["replay", "full.tac", "short.tac"]).status, 0);
}

#[test]
fn a_repair_stays_at_the_goal_that_it_cannot_close() {
    let scratch = folder(&[("m.kyx", entry("half", "x>1 -> x>0 & x>2").as_bytes()), ("s.tac", BROKEN)]);
    let run = feed(&mut at_home(&scratch), "repair s.tac");
    assert!(run.status == 1 && run.out.contains("goal 1 of 1") && run.out.contains("x > 2"), "{}", run.out);
}

#[test]
fn a_repair_and_the_conventions_survive_a_kill() {
    let scratch = folder(&[("m.kyx", entry("both", "x>1 -> x>0 & x>-1").as_bytes()), ("s.tac", BROKEN)]);
    killed(&scratch, "repair s.tac");
    let run = feed(at_home(&scratch).arg("--resume"), "save done.tac");
    assert!(run.status == 0 && run.out.contains("proved: both"), "{}{}", run.out, run.err);
    killed(&scratch, "repair s.tac\nshorten");
    let run = feed(at_home(&scratch).arg("--resume"), "undo\nscript");
    assert!(run.out.contains("proved: both") && run.out.contains("andR(1)"), "{}{}", run.out, run.err);
    killed(&scratch, "prove x>0 -> [{x'=1}]x>0\nset conventions keymaera-x-5\nimplyR(1)\ndC(\"x>0\", 1)");
    assert!(feed(at_home(&scratch).arg("--resume"), "goals").out.contains("true & x > 0"));
}

#[test]
fn a_script_saved_under_other_conventions_replays_without_the_flag() {
    let scratch = folder(&[]);
    let input = "prove x>0 -> [{x'=1}]x>0\nimplyR(1); dC(\"x>0\", 1)\ndW(1); andL(-1); id\ndI(1)\nsave s.tac";
    assert_eq!(feed(at_home(&scratch).args(["--conventions", "keymaera-x-5"]), input).status, 0);
    assert_eq!(bridle_in(&scratch, &["replay", "s.tac"]).status, 0);
}
