//! `bridle smt` and `bridle qe`, as a user runs them.

use crate::common::{self, shared};

/// The exit status, the output and the errors.
fn bridle(arguments: &[&str]) -> (i32, String, String) {
    let run = common::bridle(arguments);
    (run.status, run.out, run.err)
}

fn smt_with(flags: &[&str], script: &str) -> (i32, String, String) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, format!("(declare-const x Real)(declare-fun y () Real)\n{script}")).unwrap();
    bridle(&[&["smt", file.path().to_str().unwrap()], flags].concat())
}

fn answers(script: &str) -> String {
    let (status, out, err) = smt_with(&[], script);
    assert_eq!((status, err.as_str()), (0, ""));
    out.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn scripts_have_scopes_definitions_and_booleans() {
    let script = "(declare-const p Bool) (define-fun square ((x Real)) Real (* x x))
        (assert (let ((x y) (y x)) (< x y 3)))
        (push 1) (assert (< x y)) (check-sat) (pop 1)
        (assert (= (square x) (ite p 4 (- 1)))) (check-sat) (get-value (p (square x)))
        (check-sat-assuming ((xor p true)))
        (assert (forall ((z Real)) (=> (> z y) (distinct z x)))) (check-sat) (exit) (check-sat)";
    assert_eq!(answers(script), "unsat sat ((p true) ((square x) 4)) unsat unsat");
}

#[test]
fn a_declaration_hides_an_extension_from_there_on() {
    let script = "(assert (= (^ x 2) (abs 4))) (declare-fun ^ (Real Real) Real) (declare-fun abs (Real) Real)
        (assert (= (^ x 2) (abs 4) 5)) (check-sat) (assert (> x 2)) (check-sat)";
    assert_eq!(answers(script), "sat unsat");
}

#[test]
fn a_reserved_word_in_bars_is_a_name() {
    let script = "(declare-const |let| Real) (declare-fun |!| (Real) Real)
        (assert (let ((y 1)) (! (> (|!| |let|) |let| y) :named a))) (check-sat) (assert (< |let| 1)) (check-sat)";
    assert_eq!(answers(script), "sat unsat");
    assert!(answers("(declare-const |let| Real) (check-sat) (get-model)").contains("(define-fun |let| ()"));
}

#[test]
fn models_may_be_irrational() {
    assert_eq!(
        answers("(assert (and (= (* x x) 2) (> x 0) (= (* 3 y) (- 0.5)))) (check-sat) (get-model)"),
        "sat ( (define-fun x () Real (root-obj (+ (* 1 (^ x 2)) (- 2)) 2)) (define-fun y () Real (- (/ 1 6))) )"
    );
}

#[test]
fn division_by_zero_is_a_function_of_the_dividend() {
    assert_eq!(answers("(assert (= (/ 0 0) 5)) (assert (= (/ 1 0) (/ 2 0) 3)) (check-sat)"), "sat");
    assert_eq!(answers("(assert (= x y)) (assert (distinct (/ x 0) (/ y (- x y)))) (check-sat)"), "unsat");
}

#[test]
fn a_choice_under_a_quantifier_is_not_reused_outside_it() {
    let two = |name: &str| format!("(ite (ite (> {name} 0) false false) 1 2)");
    let script = format!("(assert (forall ((z Real)) (> {} 0))) (assert (= {} 5)) (check-sat)", two("z"), two("x"));
    assert_eq!(answers(&script), "unsat");
}

#[test]
fn a_defined_constant_owes_nothing_to_the_quantifier_around_its_first_use() {
    for f in ["(f _)", "(/ _ 0)"] {
        let (at_v, at_z) = (f.replace('_', "v"), f.replace('_', "z"));
        // A model is the root of the distance to x, with its sign.
        let script = format!(
            "(declare-fun f (Real) Real) (define-const c Bool (forall ((v Real)) (= (> v x) (> {at_v} 0))))
            (assert (forall ((z Real)) (and (= (^ {at_z} 2) (ite (> z x) (- z x) (- x z))) c))) (assert c) (check-sat)"
        );
        assert_eq!(smt_with(&[], &script).1, "unknown\n");
    }
    let script = "(define-const c Bool (exists ((v Real)) (> (/ 1 v) x)))
        (assert (forall ((z Real)) (or (> (/ 1 z) 5) c))) (assert (> (ite c 1 2) 0)) (check-sat)";
    assert_eq!(answers(script), "sat");
}

#[test]
fn bad_scripts_get_an_error_with_its_place() {
    let deep = format!("(assert {}true{})", "(not ".repeat(30_000), ")".repeat(30_000));
    for (script, message) in [
        ("(declare-const n Int)", "the sort `Int` is not supported"),
        ("(assert (> (sin x) 0))", "`sin` is not supported"),
        ("(assert (+ x 1))", "a formula is needed"),
        ("(assert (> x 0)", "never closed"),
        ("(assert (> x 1e5))", "a numeral is digits"),
        ("(declare-const x Real)", "already declared"),
        ("(define-fun f ((z Real)) Real (f z)) (assert (> (f x) 0))", "`f` is not declared"),
        ("(get-unsat-core)", "this needs `(set-option :produce-unsat-cores true)`"),
        ("(declare-fun + (Real Real) Real)", "`+` is built in"),
        ("(define-fun |not| ((p Bool)) Bool p)", "`not` is built in"),
        ("(get-model)", "there is no model"),
        ("(check-sat) (get-value ((forall ((z Real)) (> (/ z 0) 0))))", "under a quantifier"),
        ("(pop 1)", "pops more"),
        (&deep, "nested more than"),
    ] {
        let (status, out, err) = smt_with(&[], script);
        assert!(out.contains("(error \"line 2 column ") && out.contains(message), "{message}: {out}");
        assert!(status == 2 && err.contains(message) && err.contains(":2:"), "{message}: {err:.400}");
    }
}

#[test]
fn what_is_too_large_to_multiply_out_is_unknown() {
    let doubling = |first: &str, step: &str, last: &str| {
        format!("(assert (let ((a {first})) {}{last}{}))", format!("(let ((a {step})) ").repeat(60), ")".repeat(60))
    };
    for (script, reason) in [
        (doubling("x", "(* a a)", "(> a 0)"), "too large"),
        (doubling("3", "(* a a)", "(> a 0)"), "too large"),
        (doubling("3", "(/ a (/ 1 a))", "(> a 0)"), "too large"),
        (doubling("3", "(+ a (/ 1 a))", "(> a 0)"), "too large"),
        (doubling("(> x 0)", "(or (and a (> y 0)) (not a))", "a"), "when written out"),
        ("(assert (> (^ x (+ y 1)) 0))".into(), "whole exponent"),
    ] {
        let (status, out, _) = smt_with(&[], &(script + "(check-sat) (get-info :reason-unknown)"));
        assert!(status == 1 && out.starts_with("unknown\n") && out.contains(reason), "{reason}: {out}");
    }
}

#[test]
fn a_time_limit_gives_unknown() {
    let script = "(assert (= (^ (+ x y 1) 40) (^ (- x y) 41))) (check-sat) (get-info :reason-unknown)";
    let (status, out, _) = smt_with(&["--timeout", "0.000001"], script);
    assert_eq!((status, out.as_str()), (1, "unknown\n(:reason-unknown \"the time limit ran out\")\n"));
}

#[test]
fn qe_prints_an_equivalent_formula() {
    let (status, out, _) = bridle(&["qe", "\\exists x (a*x^2+b*x+c=0)", "--assume", "a>0"]);
    assert_eq!((status, out.as_str()), (0, "b^2 >= 4*a*c\n"));
    let (status, _, err) = bridle(&["qe", "[x:=1;]x>0"]);
    assert!(status == 2 && err.contains("modality"));
}

#[test]
fn the_outside_files_get_their_stated_status() {
    let Some(shared) = shared() else { return eprintln!("skipped: no outside data") };
    for folder in ["arithmetic", "smt-lib/meti-tarski", "smt-lib/hong", "smt-lib/zankl"] {
        let Ok(files) = shared.join(folder).read_dir() else { return eprintln!("skipped: no outside data") };
        for path in files.map(|file| file.unwrap().path()) {
            let (status, out, _) = bridle(&["smt", path.to_str().unwrap()]);
            let text = std::fs::read_to_string(&path).unwrap();
            let stated = |answer: &str| text.contains(&format!(":status {answer})"));
            assert!(
                status == 0 && (stated(out.trim()) || !stated("sat") && !stated("unsat")),
                "{}: {out}",
                path.display()
            );
        }
    }
}
