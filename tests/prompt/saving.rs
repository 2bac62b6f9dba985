//! `save`, `resume` and `replay --watch`.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use tempfile::TempDir;

use crate::common::{PROJECT, bridle_in, entry, files, folder};
use crate::{at_home, feed, read, replies};

/// Reads the child's output up to a line that contains `wanted`.
fn await_line(output: &mut impl BufRead, wanted: &str) {
    assert!(output.lines().any(|line| line.unwrap().contains(wanted)), "{wanted}");
}

fn end(mut child: Child) {
    child.kill().unwrap();
    child.wait().unwrap();
}

/// Kills a session in `folder` once it has run `input`.
pub fn killed(folder: &TempDir, input: &str) {
    let mut child = at_home(folder).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    child.stdin.as_mut().unwrap().write_all(format!("{input}\nhistory\n").as_bytes()).unwrap();
    await_line(&mut BufReader::new(child.stdout.as_mut().unwrap()), "  history");
    end(child);
}

#[test]
fn bundled_proofs_replay_after_saving_elsewhere() {
    let scratch = folder(&[]);
    let chosen = |file: &String| file.contains("safety") || file.contains("liveness");
    for file in files("tactics", ".tac").into_iter().filter(chosen) {
        let run = feed(&mut at_home(&scratch), format!("replay {PROJECT}/{file}\nsave! copy.tac"));
        assert_eq!((run.status, &*run.err), (0, ""), "{file}");
        assert_eq!(bridle_in(&scratch, &["replay", "copy.tac"]).status, 0, "{}", read(&scratch, "copy.tac"));
    }
}

#[test]
fn a_saved_script_is_readable_and_keeps_names_comments_and_open_goals() {
    let model = entry("counter", "x>0 -> [{x:=x+1;}*]x>0");
    let script =
        b"// About counting.\nmodel \"m.kyx\"\ntactic easy as (id | QE);\n/* Assume. */ implyR(1); loop(\"x>0\", 1)";
    let scratch = folder(&[("m.kyx", model.as_bytes()), ("s.tac", script), ("out/x", b"")]);
    feed(&mut at_home(&scratch), "replay s.tac\neasy\ngoal Step\nassignb(1)\nid | QE\nsave out/proof");
    let expected = r#"/* About counting. */
model "../m.kyx"

tactic easy as (id | QE);

/* Assume. */
implyR(1);
loop("x>0", 1); <(
  "Init": easy,
  "Post": todo,
  "Step":
    assignb(1);
    (id | QE)
)
"#;
    assert_eq!(read(&scratch, "out/proof.tac"), expected);
    assert_eq!(feed(&mut at_home(&scratch), "replay out/proof.tac\nid").status, 0);
    assert_eq!(bridle_in(&scratch, &["replay", "--json", "out/proof.tac"]).statuses(), ["open"]);
}

#[test]
fn awkward_tactics_are_saved_with_their_meaning() {
    let scratch = folder(&[]);
    for (index, steps) in [
        "tactic t as (implyR(1))\nt\ntactic t as (andR(1))\nt\ngoal 2\ntactic t as (QE)\nt\nt",
        "implyR(1); andR(1); (id | QE)",
        "tactic both as (<(QE, id))\nimplyR(1); andR(1); both",
        "implyR(1); andR(1); <(label(\"a//b\"), label(\"x\"))\nQE using \"x>1\"\n?id",
    ]
    .iter()
    .enumerate()
    {
        let run = feed(&mut at_home(&scratch), format!("prove x>1 -> x>0 & x>1\n{steps}\nsave {index}.tac"));
        assert_eq!((run.status, &*run.err), (0, ""), "{steps}");
        let name = format!("{index}.tac");
        assert_eq!(bridle_in(&scratch, &["replay", &name]).status, 0, "{}", read(&scratch, &name));
    }
}

#[test]
fn a_typed_import_is_saved_among_the_definitions() {
    let scratch = folder(&[]);
    assert_eq!(
        feed(
            &mut at_home(&scratch),
            "prove import kyx.math.{sin,pi}; import kyx.math.e; sin(pi)=0 & e>2\nQE\nsave p.tac"
        )
        .status,
        0
    );
    assert_eq!(bridle_in(&scratch, &["replay", "p.tac"]).status, 0, "{}", read(&scratch, "p.kyx"));
}

#[test]
fn lemma_paths_follow_the_saved_file() {
    let model = entry("square", "x^2>=0");
    let scratch =
        folder(&[("m/m.kyx", model.as_bytes()), ("lemmas/l.tac", b"model \"../m/m.kyx\" QE"), ("out/x", b"")]);
    assert_eq!(feed(&mut at_home(&scratch), "load m/m.kyx\nuseLemma(\"lemmas/l.tac\")\nsave out/p.tac").status, 0);
    assert!(read(&scratch, "out/p.tac").contains("useLemma(\"../lemmas/l.tac\")"));
    assert_eq!(bridle_in(&scratch, &["replay", "out/p.tac"]).status, 0);
}

#[test]
fn save_replaces_a_file_only_when_told_to() {
    let model = entry("square", "x^2>=0");
    let scratch = folder(&[("m.kyx", model.as_bytes()), ("old.tac", b"precious")]);
    let run = feed(
        &mut at_home(&scratch),
        "load m.kyx\nQE\nsave old.tac\nsave! m.kyx\nsave no/such.tac\nprove y=y\nsave! m.tac",
    );
    assert_eq!(run.err.matches('×').count(), 4, "{}", run.err);
    assert_eq!((read(&scratch, "old.tac"), read(&scratch, "m.kyx")), ("precious".into(), model));
    assert_eq!(feed(&mut at_home(&scratch), "load m.kyx\nQE\nsave! old.tac").status, 0);
    assert_eq!(read(&scratch, "old.tac"), "model \"m.kyx\"\n\nQE\n");
    assert_eq!(scratch.path().read_dir().unwrap().count(), 3, "no temporary file is left");
}

#[test]
fn a_killed_session_resumes_with_its_undo_history() {
    let model = entry("both", "x>1 -> x>0 & x>-1");
    let scratch = folder(&[("m.kyx", model.as_bytes()), ("s.tac", b"model \"m.kyx\" implyR(1)")]);
    let mut child =
        at_home(&scratch).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let input = b"replay s.tac\nhideL(-1)\nundo\nandR(1)\norR(1)\ngoal 2\nQE\nsave! s.tac\nhistory\n";
    child.stdin.as_mut().unwrap().write_all(input).unwrap();
    await_line(&mut BufReader::new(child.stdout.as_mut().unwrap()), "  history");
    assert!(feed(at_home(&scratch).arg("--resume"), "").err.contains("no session to resume"), "it is still running");
    end(child);
    let run = feed(at_home(&scratch).arg("--resume"), "undo\nredo\nQE");
    assert!(replies(&run)[0].starts_with("goal 2 of 2"), "{}", run.out);
    assert_eq!((run.status, &*run.err), (0, ""));
    let run = feed(at_home(&scratch).arg("--resume"), "save done.tac");
    assert!(run.status == 0 && run.out.contains("proved: both"), "a pipe has no copy of resumed steps: {}", run.err);
    assert_eq!(feed(at_home(&scratch).arg("--resume"), "").status, 2);
}

#[test]
fn loading_another_problem_loses_no_steps() {
    let scratch = folder(&[]);
    let run = feed(&mut at_home(&scratch), "prove x>1 -> x>0\nimplyR(1)\nprove y=y\nresume\nscript");
    assert_eq!(replies(&run)[4], "implyR(1);\ntodo\n");
}

#[test]
fn a_failed_save_names_its_file_and_leaves_nothing_behind() {
    let model = entry("square", "x^2>=0");
    let twins = model.clone() + &entry("square", "x^2>0");
    let scratch = folder(&[("model.txt", model.as_bytes()), ("twins.kyx", twins.as_bytes()), ("out/x", b"")]);
    for (input, message) in [
        ("prove x=x\nsave nodir/x.tac", "cannot write `nodir/x.tac`: its folder does not exist"),
        ("prove x=x\nsave! out", "cannot write `out`"),
        ("prove x=x\nsave twins.tac", "`twins.kyx` exists already"),
        ("prove x=x\nsave! NEW.KYX", "`NEW.KYX` names a model"),
        ("load model.txt\nsave! ./model.txt", "names a model"),
        ("load twins.kyx\nentry 2\nsave s.tac", "an earlier entry has this name"),
    ] {
        let run = feed(&mut at_home(&scratch), input);
        assert!(run.status == 2 && run.err.contains(message), "{input}: {}", run.err);
        assert_eq!(scratch.path().read_dir().unwrap().count(), 3, "{input}");
    }
    assert_eq!(read(&scratch, "model.txt"), model);
}

#[test]
fn a_typed_problem_is_saved_whatever_its_quotes_and_comments() {
    for formula in ["“x=x” // why", "/* `} \" */ x=x"] {
        let scratch = folder(&[]);
        let run = feed(&mut at_home(&scratch), format!("prove {formula}\nQE\nsave ‘é x’ // done"));
        assert!(run.status == 0 && run.out.contains("proved: x=x (1 step"), "{}", run.err);
        assert_eq!(bridle_in(&scratch, &["replay", "é x.tac"]).status, 0);
    }
}

#[test]
fn a_tactic_with_the_name_of_a_command_locks_no_one_out() {
    let scratch = folder(&[]);
    let names = "tactic save as (implyR(1)); tactic back as (QE); tactic undo as (fail)";
    killed(&scratch, &format!("prove x>1 -> x>0\n{names}\nsave\nback\n:undo"));
    let run = feed(at_home(&scratch).arg("--resume"), "back\nsave s.tac");
    assert_eq!((run.status, &*run.err), (0, ""));
    assert!(read(&scratch, "s.tac").ends_with("save;\nback\n"));
}

#[test]
fn resuming_needs_neither_the_script_nor_the_order_of_the_entries() {
    let (first, second) = (entry("first", "x=x"), entry("second", "x>1 -> x>0 & x>-1"));
    let script = b"model \"m.kyx\" entry \"second\" /* Assume. */ implyR(1)";
    let scratch = folder(&[("m.kyx", format!("{first}{second}").as_bytes()), ("s.tac", script)]);
    killed(&scratch, "walk s.tac\nreplay\nandR(1)");
    killed(&scratch, "load m.kyx\nentry 2\nimplyR(1); QE");
    std::fs::write(scratch.path().join("m.kyx"), second + &first).unwrap();
    std::fs::remove_file(scratch.path().join("s.tac")).unwrap();
    let run = feed(&mut at_home(&scratch), "resume 2\nscript\nsave one\nresume\nsave other");
    assert_eq!(run.err, "");
    assert!(
        run.out.contains("/* Assume. */\nimplyR(1);\nandR(1)") && run.out.contains("proved: second"),
        "{}",
        run.out
    );
}

#[test]
fn a_session_that_cannot_be_resumed_leaves_the_folder_as_it_was() {
    let scratch = folder(&[("m.kyx", entry("square", "x^2>=0").as_bytes()), ("other/x", b"")]);
    killed(&scratch, "load m.kyx\nQE");
    std::fs::rename(scratch.path().join("m.kyx"), scratch.path().join("other/m.kyx")).unwrap();
    let run = feed(at_home(&scratch).current_dir(scratch.path().join("other")), "load m.kyx\nresume\nQE\nsave s.tac");
    assert!(run.out.contains("cannot be resumed"), "{}", run.out);
    assert_eq!(bridle_in(&scratch, &["replay", "other/s.tac"]).status, 0);
}

#[test]
fn piped_sessions_push_no_unsaved_work_out() {
    let scratch = folder(&[]);
    killed(&scratch, "prove y>1 -> y>0\nimplyR(1)");
    assert_eq!(feed(&mut at_home(&scratch), "prove x=x\nQE\n".repeat(60)).status, 0);
    let run = feed(&mut at_home(&scratch), "resume list");
    assert!(replies(&run)[0].lines().count() == 1 && run.out.contains("y>1 -> y>0"), "{}", run.out);
}

#[test]
fn a_home_that_cannot_be_written_costs_only_a_warning() {
    let scratch = folder(&[(".home", b"a file")]);
    let run = feed(&mut at_home(&scratch), "prove x>1 -> x>0\nimplyR(1)\nQE");
    assert_eq!((run.status, run.err.matches("warning").count()), (0, 1));
}

#[test]
fn watching_replays_when_an_imported_file_changes() {
    let model = format!("import \"d.kyx\";\n{}", entry("bound", "x^2>=least()"));
    let definitions = |value: &str| format!("SharedDefinitions Real least() = {value}; End.");
    let scratch = folder(&[
        ("m.kyx", model.as_bytes()),
        ("d.kyx", definitions("0").as_bytes()),
        ("s.tac", b"model \"m.kyx\" QE"),
    ]);
    let mut command = at_home(&scratch);
    let mut child = command
        .args(["replay", "--watch", "--json", "s.tac"])
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap());
    await_line(&mut output, "\"proved\"");
    std::fs::write(scratch.path().join("d.kyx"), definitions("10")).unwrap();
    await_line(&mut output, "\"refuted\"");
    end(child);
}
