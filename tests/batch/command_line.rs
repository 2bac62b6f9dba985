//! Flags, JSON, exit statuses and the wording of errors.

use std::process::Stdio;

use crate::common::{bridle, bridle_in, command, entry, folder, prove};

fn three_entries() -> tempfile::TempDir {
    let archive = [
        entry("true", "x>1 -> x>0"),
        entry("false", "x>0 -> x>1"),
        entry("hinted", "x=1 -> [{x:=x+1;}*@invariant(x>5)]x>0"),
    ];
    folder(&[("m.kyx", archive.concat().as_bytes())])
}

#[test]
fn each_entry_gets_a_line_of_json() {
    let run = bridle_in(three_entries(), &["prove", "m.kyx", "--json", "--jobs", "1"]);
    assert_eq!((run.status, run.statuses()), (1, vec!["proved".into(), "refuted".into(), "proved".into()]));
    let first = &run.json()[0];
    assert!(first["name"] == "true" && first["seconds"].is_f64() && first["steps"] == 1);
}

#[test]
fn an_entry_can_be_chosen_and_given_a_tactic() {
    let folder = three_entries();
    assert_eq!(bridle_in(&folder, &["prove", "m.kyx", "--entry", "true"]).status, 0);
    let run = bridle_in(&folder, &["prove", "m.kyx", "--entry", "true", "--tactic", "implyR(1)"]);
    assert!(run.status == 1 && run.out.starts_with("open") && run.out.contains("-1  x > 1"), "{}", run.out);
    let run = bridle_in(&folder, &["prove", "m.kyx", "--entry", "flase"]);
    assert!(run.status == 2 && run.err.contains("did you mean `false`"), "{}", run.err);
}

#[test]
fn a_failed_invariant_is_open_and_not_refuted() {
    let run = prove("x=1 -> [{x:=x+1;}*]x>0", "implyR(1); loop(\"x=1\", 1); doall(auto)");
    assert_eq!((run.status, run.statuses()), (1, vec!["open".into()]));
    assert_eq!(run.json()[0]["goals"].as_array().unwrap().len(), 1);
}

#[test]
fn the_first_tactic_that_succeeds_counts() {
    let text = "ArchiveEntry \"e\" Problem x>1->x>0 End. Tactic \"a\" id End. Tactic \"b\" nonsense End. Tactic \"c\" QE End. End.";
    let folder = folder(&[("m.kyx", text.as_bytes())]);
    assert_eq!(bridle_in(&folder, &["prove", "--json", "m.kyx"]).json()[0]["tactic"], "c");
    assert_eq!(
        bridle_in(&folder, &["prove", "--json", "--each-tactic", "--jobs=1", "m.kyx"]).statuses(),
        ["open", "error", "proved"]
    );
}

#[test]
fn a_time_limit_ends_an_endless_tactic() {
    let folder = folder(&[("m.kyx", entry("e", "x>1->x>0").as_bytes())]);
    let run = bridle_in(
        &folder,
        &["prove", "m.kyx", "--json", "--timeout", "0.2", "--tactic", "((skip*100000)*100000 | QE)"],
    );
    assert_eq!((run.status, run.statuses()), (1, vec!["timeout".into()]));
    assert_eq!(bridle_in(&folder, &["prove", "m.kyx", "--timeout", "-1"]).status, 2);
}

#[test]
fn mistakes_are_explained_at_their_place() {
    let problem = "x>0 -> [{x:=x+1;}*]x>0";
    for (tactic, status, phrases) in [
        ("implyR(1); lop(\"x>0\", 1)", 2, &["unknown tactic `lop`", "did you mean `loop`", "s.tac:2:12"][..]),
        (
            "loop(\"x>0\", 1)",
            1,
            &["needs a formula [α*]P", "position 1 is an implication", "`implyR(1)` moves the assumption"],
        ),
        ("implyR(2)", 1, &["no formula at position 2", "no assumptions and the conclusion 1"]),
        ("implyR(1.7)", 1, &["no formula at position 1.7"]),
        ("implyR(1); loop(\"z>0\", 1)", 2, &["`z` is not declared"]),
        ("implyR(1); loop(\"x>\", 1)", 2, &["syntax error"]),
        ("implyR(1); loop(\"x>0\", 1); <(id, id)", 1, &["2 branches for 3 goals", "\"Init\", \"Post\", \"Step\""]),
        (
            "implyR(1); loop(\"x>0\", 1); <(\"Init\": id, \"Stop\": auto, \"Post\": id)",
            1,
            &["no goal has the label \"Stop\""],
        ),
        ("implyR(1); loop(1)", 2, &["does not take these arguments", "loop(\"formula\", position)"]),
        ("implyR(1); loop(\"x=1\", 1); doall(QE)", 1, &["not valid", "false for x = "]),
        ("implyR(1) QE", 2, &["syntax error", "`;`"]),
    ] {
        let run = prove(problem, tactic);
        assert_eq!(run.status, status, "{tactic}");
        phrases.iter().for_each(|phrase| assert!(run.err.contains(phrase), "{tactic}: {phrase}: {}", run.err));
    }
}

#[test]
fn a_missing_file_is_named_and_stops_no_other() {
    let run = bridle(&["replay", "tactics/safty.tac", "tactics/separation.tac"]);
    assert!(
        run.status == 2 && run.err.contains("did you mean `safety.tac`") && run.out.contains("proved"),
        "{}",
        run.err
    );
}

#[test]
fn a_misspelt_command_gets_a_suggestion() {
    let run = bridle(&["prov", "m.kyx"]);
    assert!(run.status == 2 && run.err.contains("did you mean `prove`"), "{}", run.err);
}

#[test]
fn check_reads_declarations_and_proves_nothing() {
    let folder = folder(&[
        ("false.kyx", entry("e", "1>2").as_bytes()),
        ("bad.kyx", b"ArchiveEntry \"e\" ProgramVariables Real x; End. Problem y>0 End. End."),
    ]);
    assert_eq!(bridle_in(&folder, &["check", "false.kyx"]).status, 0);
    let run = bridle_in(&folder, &["check", "bad.kyx", "false.kyx"]);
    assert!(run.status == 2 && run.err.contains("`y` is not declared") && run.out.contains("false.kyx: ok"));
}

#[test]
fn a_goal_beyond_the_arithmetic_says_why_it_is_open() {
    let report = &prove("[y:=x;]y^2002>=0", "auto").json()[0];
    assert!(report["status"] == "open" && report["reason"].as_str().unwrap().contains("degrees go up to 2000"));
    assert_eq!(prove("x^2>=0", "skip").json()[0].get("reason"), None);
}

#[test]
fn contradictory_assumptions_get_a_warning() {
    assert!(prove("x>0 & x<0 -> [x:=1;]x>5", "auto").err.contains("holds vacuously"));
    assert!(prove("\\forall x (x>0 & x<0 -> x=3)", "auto").err.contains("holds vacuously"));
    assert_eq!(prove("x>0 -> x>=0", "auto").err, "");
    let folder = folder(&[("m.kyx", entry("e", "x>0 & x<0 -> x>5").as_bytes()), ("in/s.tac", b"QE")]);
    for arguments in [&["export", "m.kyx"][..], &["grade", "m.kyx", "in"]] {
        assert!(bridle_in(&folder, arguments).err.contains("holds vacuously"), "{arguments:?}");
    }
}

#[test]
fn a_flag_that_cannot_be_followed_is_no_success() {
    assert_eq!(bridle_in(three_entries(), &["prove", "m.kyx", "--each-tactic"]).status, 2);
    for command in [&["export"][..], &[]] {
        let run = bridle(&[command, &["tactics/separation.tac", "--entry", "other"]].concat());
        assert!(run.status == 2 && run.err.contains("a script names its own entry"), "{}", run.err);
    }
}

#[test]
fn leaves_are_counted_and_written_out() {
    let folder = tempfile::tempdir().unwrap();
    let run =
        bridle(&["replay", "tactics/safety.tac", "--json", "--trust", "--leaves", folder.path().to_str().unwrap()]);
    let trust = &run.json()[0]["trust"];
    assert_eq!(trust["rules"]["loop induction"], 1);
    let leaves: Vec<_> = folder.path().read_dir().unwrap().map(|file| file.unwrap().path()).collect();
    assert_eq!(
        leaves.len() as u64,
        trust["certificate_leaves"].as_u64().unwrap() + trust["procedure_leaves"].as_u64().unwrap()
    );
    leaves.iter().for_each(|leaf| assert_eq!(bridle(&["smt", leaf.to_str().unwrap()]).out, "unsat\n"));
}

#[test]
fn entries_of_one_name_are_all_proved_and_keep_their_leaves_apart() {
    let twins = [entry("a", "x^2>=0"), entry("b", "true"), entry("a", "x^4>=0"), entry("a", "x^2>0")].concat();
    let folder = folder(&[("m.kyx", twins.as_bytes())]);
    let run = bridle_in(&folder, &["prove", "m.kyx", "--entry", "a", "--leaves", "out"]);
    assert!(run.status == 1 && run.out.ends_with("3 in all: 2 proved, 1 refuted\n"), "{}", run.out);
    assert_eq!(folder.path().join("out").read_dir().unwrap().count(), 2);
}

#[test]
fn a_batch_proves_each_lemma_once() {
    let with_tactic = |name, tactic| format!("Lemma \"{name}\" Problem x^2>=0 End. Tactic \"t\" {tactic} End. End.\n");
    let archive = with_tactic("base", "print(\"at work\"); QE") + &with_tactic("user", "useLemma(\"base\")").repeat(5);
    let run = bridle_in(folder(&[("m.kyx", archive.as_bytes())]), &["prove", "m.kyx", "--jobs", "1"]);
    assert_eq!((run.status, run.err.matches("at work").count()), (0, 2), "once as an entry, and once as a lemma");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_or_a_closed_pipe_ends_it_cleanly() {
    let replay = |sink: Stdio| {
        command(crate::common::PROJECT).args(["replay", "tactics/separation.tac"]).stdout(sink).output().unwrap()
    };
    let full = replay(std::fs::File::create("/dev/full").unwrap().into());
    assert!(full.status.code() == Some(2) && String::from_utf8_lossy(&full.stderr).contains("cannot write the output"));
    let help = command(".").arg("--help").stdout(std::fs::File::create("/dev/full").unwrap()).output().unwrap();
    assert_eq!(help.status.code(), Some(2));
    let (_, writer) = std::io::pipe().unwrap();
    let closed = replay(writer.into());
    assert!(closed.status.code() == Some(1) && closed.stderr.is_empty());
}
