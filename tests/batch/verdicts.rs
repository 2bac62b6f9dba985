//! The formula proved is the formula written, and a proof that says nothing is called so.

use std::io::Write;
use std::process::Stdio;

use crate::common::{PROJECT, Run, bridle, bridle_in, command, entry, files, folder, prove};

fn on_fault(file: &str) -> Run {
    bridle(&["prove", "--json", "--jobs", "1", &format!("tests/faults/{file}")])
}

fn warnings(run: &Run) -> Vec<String> {
    run.json().iter().map(|entry| entry["warning"].as_str().unwrap_or_default().to_owned()).collect()
}

#[test]
fn a_parameter_captures_no_variable() {
    let wrapped = on_fault("capture-by-wrapper.kyx");
    assert_eq!(wrapped.statuses(), ["refuted", "refuted", "refuted", "proved", "refuted", "refuted"]);
    assert_eq!(wrapped.err, "");
    assert_eq!(on_fault("capture-by-annotation.kyx").statuses(), ["refuted"; 3]);
}

#[test]
fn a_call_that_changes_its_argument_keeps_the_value_and_says_so() {
    let definitions = "HP inc ::= {x:=x+1;}; Bool after(Real x) <-> [inc;]x>0; End.";
    let run = prove(&format!("{definitions} after(x) <-> x>0"), "auto");
    assert_eq!(run.statuses(), ["proved"]);
    assert!(warnings(&run)[0].starts_with("m.kyx:4: `after` changes a variable of `x`"), "{}", run.out);
}

#[test]
fn a_problem_does_not_lose_a_leading_decimal_point() {
    for problem in [".5>1", "\n  .5>1", "/* half */ .5>1", ".\n.5>1"] {
        let run = prove(problem, "auto");
        assert!(run.statuses() == ["error"] && run.out.contains("unexpected `5`"), "{}", run.out);
    }
    assert_eq!(prove(".\n5>1", "auto").statuses(), ["proved"]);
}

#[test]
fn a_comment_in_an_import_defines_nothing() {
    for import in ["abs // ; Real y=1;\n", "abs /* ; Real y=1; */;"] {
        assert_eq!(prove(&format!("import kyx.math.{import} End. y=1"), "auto").statuses(), ["refuted"], "{import}");
    }
}

#[test]
fn a_byte_in_another_encoding_changes_no_name() {
    assert_eq!(on_fault("mixed-encoding.kyx").statuses(), ["refuted", "proved"]);
}

#[test]
fn every_command_warns_of_a_text_with_two_readings() {
    let (file, advice) =
        ("tests/faults/minus-after-slash.kyx", ":3: `a/-b/c` is read as `(a/(-b))/c`; add parentheses");
    let run = on_fault("minus-after-slash.kyx");
    assert!(run.statuses() == ["proved"] && warnings(&run)[0].contains(advice), "{}", run.out);
    for name in ["prove", "check", "export", "counterexample", "discover"] {
        assert!(bridle(&[name, file]).err.contains(advice), "{name}");
    }
    assert!(bridle(&["qe", "8/-4/2=x"]).err.contains("add parentheses"));
    assert!(at_the_prompt(&format!("load {file}")).contains(advice));
}

/// What the prompt says to these lines, on one line.
fn at_the_prompt(input: &str) -> String {
    let mut prompt = command(PROJECT).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    prompt.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    String::from_utf8(prompt.wait_with_output().unwrap().stdout).unwrap().replace('\n', " ")
}

#[test]
fn a_model_that_cannot_move_is_proved_with_a_warning() {
    let run = on_fault("vacuous.kyx");
    assert_eq!((run.status, run.statuses()), (0, vec!["proved".to_owned(); 2]));
    let expected = ["the test `?-6 >= a & a >= 2;` can never pass", "the clock `t` is never reset"];
    for ((index, warning), text) in (1..).zip(warnings(&run)).zip(expected) {
        assert!(warning.starts_with(text) && run.err.contains(&warning), "{warning}");
        assert!(at_the_prompt(&format!("load tests/faults/vacuous.kyx\nentry {index}\nauto")).contains(&warning));
    }
}

#[test]
fn every_export_carries_the_warning_as_text() {
    let folder = folder(&[("m.kyx", entry("e", "x=0 -> [{x'=1 & 1<x & x<2}]false").as_bytes())]);
    for (format, text) in
        [("html", "1 &lt; x &amp; x"), ("svg", "1 &lt; x &amp; x"), ("dot", "x &amp; x"), ("latex", "\\&")]
    {
        let run = bridle_in(&folder, &["export", "m.kyx", "--format", format]);
        let (_, warning) = run.out.split_once("Warning:").unwrap_or_else(|| panic!("{format} has none"));
        assert!(warning.contains("the domain of") && warning.contains(text), "{format}: {warning}");
        assert!(run.status == 0 && run.err.contains("is false at the start"), "{}", run.err);
    }
}

#[test]
fn no_shipped_proof_gets_a_warning() {
    let scripts = files("tactics", ".tac");
    let arguments = ["replay"].into_iter().chain(scripts.iter().map(String::as_str));
    for run in [bridle(&arguments.collect::<Vec<_>>()), bridle(&["prove", "models/course/lecture.kyx"])] {
        assert_eq!((run.status, run.err.as_str()), (0, ""));
    }
}

/// The search for invariants draws its picture with `abs(k)` taken apart, and then guesses with it whole.
#[test]
fn a_guess_may_have_symbols_that_the_picture_lacks() {
    let run = prove("x>=abs(k) & y>=1 -> [{x'=x^2*y, y'=y^2}](x*y>=abs(k) | x>=max(k, 7))", "implyR(1); ODE(1)");
    assert_eq!(run.statuses(), ["proved"], "{}", run.err);
}

#[cfg(unix)]
#[test]
fn the_time_limit_covers_a_file_that_never_ends() {
    let folder = folder(&[
        ("m.kyx", entry("fine", "x>1 -> x>0").as_bytes()),
        ("s.tac", b"model \"endless.kyx\" auto"),
        ("lemma.tac", b"model \"m.kyx\" useLemma(\"s.tac\")"),
    ]);
    assert!(std::process::Command::new("mkfifo").arg(folder.path().join("endless.kyx")).status().unwrap().success());
    let run = |arguments: &[&str]| bridle_in(&folder, &[arguments, &["--timeout", "0.2"]].concat());
    assert_eq!(run(&["prove", "--json", "endless.kyx"]).statuses(), ["timeout"]);
    assert_eq!(run(&["replay", "--json", "s.tac", "lemma.tac"]).statuses(), ["timeout"; 2]);
    assert!(run(&["table", "m.kyx", "--rows", "endless.kyx"]).out.contains("the time limit ran out"));
    for name in ["counterexample", "discover", "simulate", "table", "export"] {
        let run = run(&[name, "endless.kyx"]);
        assert!(run.status == 1 && (run.out + &run.err).contains("the time limit ran out"), "{name}");
    }
}
