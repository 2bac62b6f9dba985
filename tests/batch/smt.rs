//! The commands and responses of SMT-LIB, as a program that drives `bridle smt -` sees them.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use crate::common::{PROJECT, bridle_in, command, folder};

fn start() -> Child {
    command(PROJECT)
        .args(["smt", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap()
}

/// The exit status and the responses, on one line and with `error` for each error. A pipe and a file must agree.
fn run(script: impl AsRef<[u8]>) -> (i32, String) {
    let mut solver = start();
    solver.stdin.take().unwrap().write_all(script.as_ref()).unwrap();
    let piped = solver.wait_with_output().unwrap();
    let read = bridle_in(folder(&[("s.smt2", script.as_ref())]), &["smt", "s.smt2"]);
    assert_eq!((piped.status.code(), String::from_utf8(piped.stdout).unwrap()), (Some(read.status), read.out.clone()));
    let lines = read.out.lines().map(|line| if line.starts_with("(error \"line ") { "error" } else { line.trim() });
    (read.status, lines.collect::<Vec<_>>().join(" "))
}

/// Each script has `x` and `y`, and may ask for anything.
fn expect(cases: &[(&str, &str)]) {
    let options = ["assertions", "assignments", "unsat-assumptions", "unsat-cores"];
    let options = options.map(|what| format!("(set-option :produce-{what} true)")).concat();
    for (script, responses) in cases {
        let has = |word| responses.split(' ').any(|response| response == word);
        let status = if has("error") { 2 } else { i32::from(has("unknown")) };
        let whole = format!("{options} (declare-const x Real) (declare-const y Real) {script}");
        assert_eq!(run(whole), (status, responses.to_string()), "{script}");
    }
}

#[test]
fn each_command_is_answered_as_soon_as_it_is_closed() {
    let mut solver = start();
    let (mut input, mut output) = (solver.stdin.take().unwrap(), BufReader::new(solver.stdout.take().unwrap()).lines());
    for (command, response) in [
        (")", "(error \"line 1 column 1: this `)` closes nothing\")"),
        ("(set-option :print-success true)", "success"),
        ("(declare-const |a )| ; )\n  Real\n)", "success"),
        ("(echo \"(\"\")\")", "\"(\"\")\""),
        ("\n(assert (> |\"b\"| 0))", "(error \"line 4 column 12: `\"\"b\"\"` is not declared\")"),
        ("(assert (= (* 2 |a )|) 1))", "success"),
        ("(check-sat)", "sat"),
        ("(get-value ((- ; minus\n |a )|)))", "(((- |a )|) (- (/ 1 2))))"),
        ("(reset)", "success"),
        ("(exit)", "success"),
    ] {
        input.write_all(command.as_bytes()).unwrap();
        assert_eq!(output.next().unwrap().unwrap(), response);
    }
    // The input is still open.
    assert_eq!(solver.wait().unwrap().code(), Some(2));
}

#[test]
fn the_script_goes_on_after_a_syntax_error() {
    expect(&[
        ("(assert (> x 0))) (check-sat)", "error sat"),
        ("(assert (< x 1.2.3 (+ {} x))) check-sat () (1) (check-sat)", "error error error error sat"),
        ("(asert false) (assert) (assert false false) (check-sat 1) (check-sat)", "error error error error sat"),
        ("(check-sat) (assert (> x", "sat error"),
        ("(check-sat) (echo \"a) (check-sat)", "sat error"),
        ("(check-sat) (exit) ) (", "sat"),
        ("(echo x) (set-info x) (get-info 1) (exit 1) (echo \"\") ; (", "error error error error \"\""),
    ]);
}

#[test]
fn a_failed_command_changes_nothing() {
    expect(&[
        ("(declare-const z Foo) (declare-const z Real) (assert (> z 0)) (check-sat)", "error sat"),
        ("(declare-const z Int) (declare-const z Real) (assert (> z 0)) (check-sat)", "error sat"),
        ("(assert (and (! false :named a) z)) (assert a) (declare-const a Real) (check-sat)", "error error sat"),
        ("(define-fun f ((z Real)) Real (> z 0)) (define-fun f () Bool false) (assert f) (check-sat)", "error unsat"),
        ("(define-fun f () Real z) (define-fun g () Bool (! true :named g)) (assert g)", "error error error"),
        ("(declare-const x Bool) (assert (< x x)) (check-sat)", "error unsat"),
        ("(push 2) (assert false) (pop 3) (check-sat) (pop 1) (check-sat)", "error unsat sat"),
        ("(assert (= x 1)) (check-sat) (assert z) (pop 1) (get-value (x))", "sat error error ((x 1))"),
        (
            "(assert (= x 1)) (check-sat) (get-value ((forall ((z Real)) (> (/ z 0) 0)))) (get-value ((/ 2 x)))",
            "sat error (((/ 2 x) 2))",
        ),
    ]);
}

#[test]
fn sat_is_not_answered_while_something_unsupported_is_in_force() {
    expect(&[
        ("(assert (> (sin x) 2)) (check-sat) (get-model) (assert false) (check-sat)", "error unknown error unsat"),
        ("(push 1) (assert (is_int x)) (push 1) (pop 1) (check-sat) (pop 1) (check-sat)", "error unknown sat"),
        ("(declare-const n Int) (check-sat) (assert (< 0 n 1)) (check-sat)", "error sat error unknown"),
        ("(assert (exists ((n Int)) false)) (check-sat) (reset-assertions) (check-sat)", "error unknown sat"),
        ("(define-fun abs ((z Real)) Real (exp z)) (assert (= (abs x) 0)) (check-sat)", "error error unknown"),
        (
            "(define-sort A (X) (Array X X)) (declare-const a (A Real)) (assert (distinct a a)) (check-sat)",
            "error error error unknown",
        ),
        (
            "(declare-sort U 0) (declare-const u U) (assert (distinct u u)) (check-sat)",
            "unsupported error error unknown",
        ),
        ("(declare-datatype D ((c) (d))) (assert (= c d)) (check-sat)", "unsupported error unknown"),
        ("(push 1) (define-fun-rec f () Real (+ f 1)) (check-sat) (pop 1) (check-sat)", "unsupported unknown sat"),
        ("(set-logic QF_NEW) (check-sat) (assert (novel x)) (check-sat)", "unsupported sat error unknown"),
        ("(check-sat) (assert (= #b0 #b1)) (get-model) (check-sat)", "sat error error unknown"),
        ("(assert ((_ divisible 2) 1)) (check-sat)", "error unknown"),
        ("(assert (< (^ x 0.5) 0)) (check-sat)", "error unknown"),
        (
            "(set-option :global-declarations true) (push 1) (assert (! (> pi 4) :named a)) (pop 1) (check-sat)
             (assert a) (check-sat)",
            "error sat error unknown",
        ),
    ]);
}

#[test]
fn a_name_stands_for_its_closed_term() {
    expect(&[
        ("(assert (! (> x 0) :named a)) (assert (not a)) (check-sat)", "unsat"),
        ("(assert (and (> (! (+ x 1) :named s) 2) (< s 1))) (check-sat)", "unsat"),
        ("(assert (! (> x 0) :named a)) (assert (exists ((x Real)) (and a (< x 0)))) (check-sat)", "sat"),
        ("(assert (forall ((x Real)) (! (> x 0) :named a))) (assert a) (check-sat)", "error error sat"),
        ("(assert (forall ((z Real)) (let ((w z)) (! (> w 0) :named a))))", "error"),
        ("(define-fun f ((z Real)) Real (! z :named a))", "error"),
        (
            "(assert (let ((x 2)) (exists ((z Real)) (let ((u z) (v (+ x 1))) (= u (! (let ((w 5)) (* v w x)) :named s))))))
             (check-sat) (get-value (s))",
            "sat ((s 30))",
        ),
        ("(assert (! true :named x)) (assert (! true :named)) (assert (! true :named 1))", "error error error"),
        ("(push 1) (assert (! true :named a)) (pop 1) (assert (! false :weight 1 :named a)) (check-sat)", "unsat"),
        (
            "(assert (or (! (< x x) :named a) (! (> (! x :named s) 0) :named |b c|))) (check-sat) (get-assignment)",
            "sat ((a false) (|b c| true))",
        ),
    ]);
}

#[test]
fn sorts_are_defined_and_checked() {
    expect(&[
        (
            "(define-sort R () Real) (define-sort Second (A B) B) (define-sort Id (R) (Second Real R))
             (declare-const p (Id Bool)) (declare-fun f (R) (Id R))
             (assert (and (as p Bool) (> ((as f R) (as x Real)) (f x)))) (check-sat)",
            "unsat",
        ),
        (
            "(define-sort I (X) X) (declare-const a I) (declare-const b (I Real Real)) (declare-const c X)",
            "error error error",
        ),
        ("(define-sort Real () Bool) (define-sort R () Real) (define-sort R () Real)", "error error"),
        ("(push 1) (define-sort R () Real) (pop 1) (declare-const z R)", "error"),
        ("(assert (as x Bool)) (assert (= x true)) (assert (ite x true true)) (assert and)", "error error error error"),
    ]);
}

#[test]
fn global_declarations_outlast_their_level() {
    expect(&[
        (
            "(push 1) (declare-const w Real) (set-option :global-declarations true)
             (define-sort R () Real) (define-const z R w) (assert (! (< z z) :named a)) (pop 1)
             (declare-const w R) (assert (> w z)) (check-sat) (check-sat-assuming (a))
             (reset-assertions) (assert (> z w)) (check-sat) (assert (> x 0)) (reset) (assert a)",
            "sat unsat sat error error",
        ),
        (
            "(push 1) (declare-fun f (Real) Real) (set-option :global-declarations true)
             (define-fun g ((z Real)) Real (f z)) (pop 1) (declare-fun f (Real) Real) (assert (> (f x) (g x))) (check-sat)",
            "sat",
        ),
        ("(push 1) (declare-const z Real) (pop 1) (assert (> z 0)) (reset-assertions) (assert (> x 0))", "error error"),
    ]);
}

#[test]
fn a_core_has_only_what_is_needed() {
    let many: String = (0..200).map(|k| format!("(assert (! (> x {k}) :named a{k}))")).collect();
    expect(&[
        (
            "(assert (! (> x 0) :named a-1)) (assert (! (> y 5) :named b)) (assert (< (* x y) 0))
             (assert (! (< x 9) :named c)) (check-sat) (get-unsat-core) (get-unsat-assumptions)",
            "unsat (a-1 b) ()",
        ),
        ("(assert (! true :named a)) (assert (and (! false :named b))) (check-sat) (get-unsat-core)", "unsat ()"),
        (&format!("{many} (assert (! (< x 199) :named b)) (check-sat) (get-unsat-core)"), "unsat (a199 b)"),
        (
            "(declare-const p Bool) (declare-const q Bool) (assert (! (or q (< x x)) :named a))
             (check-sat-assuming (p (not q))) (get-unsat-assumptions) (get-unsat-core) (check-sat)",
            "unsat ((not q)) (a) sat",
        ),
    ]);
}

#[test]
fn questions_need_their_answer_and_their_option() {
    expect(&[
        ("(get-model) (get-value (x)) (get-assignment) (get-unsat-core)", "error error error error"),
        ("(check-sat) (get-unsat-core) (get-unsat-assumptions) (push 1) (get-model)", "sat error error error"),
        ("(assert false) (check-sat) (get-model) (assert true) (get-unsat-core)", "unsat error error"),
        ("(set-option :produce-models false) (check-sat) (get-model)", "sat error"),
        ("(reset) (get-assertions) (assert false) (check-sat) (get-unsat-core)", "error unsat error"),
        ("(assert (> x 0)) (push) (assert false) (pop) (assert (< y 1)) (get-assertions)", "((> x 0) (< y 1))"),
    ]);
}

#[test]
fn a_model_defines_functions_too() {
    expect(&[(
        "(declare-fun f (Real Bool) Real) (declare-fun p (Real) Bool) (assert (= x y 1)) (assert (= (f x true) (f y true) 3))
         (check-sat) (get-model) (get-value ((f 1 true) (f 2 true) (p 1)))",
        "sat ( (define-fun x () Real 1) (define-fun y () Real 1) \
         (define-fun f ((x!0 Real) (x!1 Bool)) Real (ite (and (= x!0 1) (= x!1 true)) 3 0)) \
         (define-fun p ((x!0 Real)) Bool false) ) (((f 1 true) 3) ((f 2 true) 0) ((p 1) false))",
    )]);
}

#[test]
fn options_and_information() {
    expect(&[
        (
            "(set-option :foo-bar 3) (set-option :random-seed 1) (get-option :foo)",
            "unsupported unsupported unsupported",
        ),
        ("(set-option :produce-proofs true) (get-option :produce-proofs) (get-proof)", "unsupported false unsupported"),
        ("(set-option :print-success 1) (set-option :produce-models) (get-option :print-success)", "error error false"),
        ("(get-option :produce-unsat-cores) (reset) (get-option :produce-unsat-cores)", "true false"),
        ("(set-option :regular-output-channel \"stderr\") (echo \"\") (reset) (check-sat)", "sat"),
        ("(set-option :diagnostic-output-channel \"stdout\") (get-option :diagnostic-output-channel)", "\"stdout\""),
        ("(set-option :print-success true) (set-info :a) (set-option :print-success false) (push)", "success success"),
        ("(set-logic NRA) (set-logic NRA) (reset) (set-logic LRA)", "error"),
        ("(get-info :error-behavior) (get-info :foo)", "(:error-behavior continued-execution) unsupported"),
        ("(push 3) (push 0) (push) (pop 2) (get-info :assertion-stack-levels)", "(:assertion-stack-levels 2)"),
        ("(push 18446744073709551615) (push 1) (push -1) (pop 1.0) (pop 0)", "error error error"),
    ]);
}

#[test]
fn a_script_may_be_in_any_encoding() {
    let script = "\u{FEFF}(declare-const |é| Real) ; one\r(assert (< |é| |é|))\r\n(check-sat)";
    let utf16: Vec<_> = script.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [script.as_bytes(), &utf16, &utf16[2..], b"; caf\xE9\n(assert false) (check-sat)"] {
        assert_eq!(run(bytes), (0, "unsat".into()));
    }
}

#[test]
fn terms_may_nest_as_deep_as_the_limit() {
    let nested = |open: &str, close: &str| format!("(assert {}(< x x){})", open.repeat(19_990), close.repeat(19_990));
    for (open, close) in [("(and ", ")"), ("(let ((x x)) ", ")"), ("(! ", " :a)"), ("((as and Bool) ", ")")] {
        let script = format!("(declare-const x Real) {} (check-sat)", nested(open, close));
        assert_eq!(run(script), (0, "unsat".into()), "{open}");
    }
    let (status, responses) = run(format!("{} (check-sat)", nested("(and (and ", "))")));
    assert_eq!((status, responses.as_str()), (2, "error unknown"));
}
