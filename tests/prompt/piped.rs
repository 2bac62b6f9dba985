//! Sessions on a pipe.

use crate::common::{PROJECT, files};
use crate::{read, replies, session};

const BOTH: &str = "prove x>1 -> x>0 & x>-1\nimplyR(1)\nandR(1)\n";

#[test]
fn every_bundled_session_ends_in_a_proof() {
    for file in files("repl-scripts", ".repl") {
        let run = session(read(PROJECT, &file));
        assert_eq!((run.status, &*run.err), (0, ""), "{file}");
        assert!(run.out.contains("proved: ") && !run.out.contains('\x1b'), "{file}");
    }
}

#[test]
fn the_refinement_story_refutes_discovers_and_proves() {
    let run = session(read(PROJECT, "repl-scripts/refinement.repl"));
    let marks = [
        "The problem itself is false",
        "v^2-d^2 <= 2*b*(e-p)",
        "holds exactly if",
        "    SB >= ",
        "proved: ETCS safety",
        "proved: ETCS liveness",
    ];
    marks.iter().fold(&*run.out, |rest, mark| rest.split_once(mark).unwrap_or_else(|| panic!("{mark}\n{}", run.out)).1);
}

#[test]
fn the_exit_status_tells_what_happened() {
    for (input, status) in [
        ("", 0),
        ("prove x^2>=0\nQE\nquit\nnonsense", 0),
        ("prove x^2>=0\n/* a\nhelp\n*/ QE |\nid", 0),
        ("load models/etcs/safety.kyx\nimplyR(1)\nreplay tactics/safety.tac", 0),
        ("prove x^2>=0", 1),
        ("prove x^2>=0\nQE\nundo", 1),
        ("prove x^2>=0\nandR(1)\nQE", 1),
        ("prove x>0 -> x>1\nimplyR(1)\nprove x^2>=0\nQE", 1),
        ("prove x^2>=0\nQEE\nQE", 2),
        ("QE", 2),
        ("load missing.kyx", 2),
        ("prove x^2>=0\ncut(\"x>0\"", 2),
    ] {
        assert_eq!(session(input).status, status, "{input}");
    }
}

#[test]
fn a_failed_tactic_changes_nothing_even_half_way() {
    let run = session("prove x>1 -> x>0\nimplyR(1); andR(1)\ngoal\nundo");
    assert_eq!(replies(&run)[1..], ["", replies(&run)[0], "There is nothing to undo.\n"]);
    assert!(run.err.contains("`andR` needs"), "{}", run.err);
}

#[test]
fn undo_and_redo_have_no_limit() {
    let run = session(format!(
        "prove x>0 & y>0\n{}undo 1500\nredo all\nundo all\nandR(1)\nredo",
        "commuteAnd(1)\n".repeat(1501)
    ));
    let shown = replies(&run);
    assert_eq!(shown[1502..1505], [shown[1], shown[1501], shown[0]]);
    assert_eq!(shown[1506], "There is nothing to redo.\n");
}

#[test]
fn goals_can_be_taken_in_any_order() {
    let run = session(format!("{BOTH}goal 2\nQE\ntree\ngoal 2\nQE"));
    assert_eq!(replies(&run)[5], "implyR(1)\nandR(1)\n+- x > 0:\n|  goal 1 <- here\n`- x > -1:\n   QE [done]\n");
    assert!(run.err.contains("there is no open goal 2") && replies(&run)[7].starts_with("proved: "));
}

#[test]
fn branches_on_a_line_of_their_own_answer_the_split() {
    assert_eq!(session(format!("{BOTH}<(\n  QE,\n\n  QE\n)")).status, 0);
    assert_eq!(
        session("prove x>1 -> x>0 & x>-1 & x>-2\nimplyR(1); andR(1); <(skip, andR(1))\n<(QE, QE, QE)").status,
        0
    );
    let labelled = "prove x>0 -> [{x:=x+1;}*]x>0\nimplyR(1)\nloop(\"x>0\", 1)\ngoal step\n<(\"Step\": auto, \"Init\": id, \"Post\": id)";
    assert_eq!(session(labelled).status, 0);
    assert!(session(format!("{BOTH}<(QE, QE, QE)")).err.contains("3 branches for 2 goals"));
}

#[test]
fn a_script_can_be_stepped_through_and_taken_over() {
    let run = session("walk tactics/safety.tac\nnext 2\nnext\nback\ngoal Step\nauto\nnext\nid\nQE");
    let shown = replies(&run);
    assert!(shown[1].contains("The train starts controllable.\nnext, line"), "{}", shown[1]);
    assert_eq!((shown[3], shown[6], run.status), (shown[1], "No step lies ahead.\n", 0));
}

#[test]
fn the_steps_of_auto_are_a_script_that_proves_the_goal() {
    for model in ["safety", "reactivity", "disturbed-safety"] {
        let load = format!("load models/etcs/{model}.kyx\n");
        let run = session(format!("{load}auto\nsteps"));
        let script = replies(&run)[2].replace('\n', " ").replace("// auto", "");
        assert!(script.contains("implyR(1)") && !script.contains("auto"), "{model}: {script}");
        assert_eq!(session(load + &script).status, 0, "{model}: {script}");
    }
}

#[test]
fn every_hint_applies_and_the_best_comes_first() {
    let start = "prove x>0 & y>0 -> [x:=x+1; ++ ?y>1;]x>0\nimplyR(1)\n";
    let run = session(format!("{start}hint all"));
    let hints: Vec<_> = replies(&run)[2]
        .lines()
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .collect();
    assert!(hints[..3].contains(&"choiceb(1)") && hints.contains(&"auto"), "{hints:?}");
    let tried = session(hints.iter().fold(start.to_owned(), |input, hint| format!("{input}{hint}\nundo\n")));
    assert!(tried.err.is_empty() && !tried.out.contains("nothing"), "{}", tried.err);
    assert!(replies(&session("prove x>0 -> x>0\nimplyR(1)\nhint"))[2].starts_with("  id "));
}

#[test]
fn positions_help_and_notation() {
    let run = session("prove x>0 -> [?y>0;]!x<=0\npositions 1.1\nhelp andR\nset unicode\nimplyR(1)");
    let shown = replies(&run);
    assert_eq!(shown[1], "   1.1      [?y > 0;]!x <= 0\n   1.1.0.0  y > 0\n   1.1.1    !x <= 0\n   1.1.1.0  x <= 0\n");
    assert!(shown[2].contains("Γ ⊢ P∧Q, Δ") && shown[2].contains("leaves 2 goals"), "{}", shown[2]);
    assert_eq!(shown[4], "goal 1 of 1\n* -1  x > 0\n   ⊢\n*  1  [?y > 0;]¬x ≤ 0\n");
}

#[test]
fn ascii_covers_errors_and_rules() {
    let run = session("set ascii\nprove x>0 -> [x:=1;]x>0\nandR(1)\nhelp loop\nhelp solve\nhelp choiced\nunfold\ntree");
    assert!(run.out.is_ascii() && run.err.is_ascii() && run.out.contains("G ==> [a*]P, D"), "{}{}", run.out, run.err);
}

#[test]
fn output_fits_the_width() {
    let run = session(
        "set width 50\nload models/etcs/safety.kyx\nexpandAllDefs; implyR(1); loop(\"true\", 1)\ngoal 3\nhint\npositions\ntree\nhelp",
    );
    assert_eq!(replies(&run).concat().lines().find(|line| line.chars().count() > 50), None);
}

#[test]
fn input_may_come_in_other_encodings() {
    let text = "// Zug fährt\r\nprove x>0 -> x>=0\r\nQE\r\n";
    let wide: Vec<u8> = [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    for bytes in [wide, text.chars().map(|letter| letter as u8).collect(), format!("\u{FEFF}{text}").into_bytes()] {
        let run = session(bytes);
        assert!(run.status == 0 && run.out.contains("fährt") && run.out.contains("proved: "), "{}", run.err);
    }
}

#[test]
fn a_file_with_several_entries_lets_one_choose() {
    let run = session("load models/course/lecture.kyx\nQE\nentry 99\nentry Room to brake\nreplay");
    assert!(run.err.contains("`entry NUMBER`") && run.err.contains("there is no entry 99"), "{}", run.err);
    assert!(replies(&run)[4].contains("proved: Room to brake"));
}
