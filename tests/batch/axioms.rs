//! Axioms and lemmas by name, and the small rules of KeYmaera X: the goals that they leave, and what they refuse.

use crate::common::{Run, bridle_in, entry, folder};

fn without_spaces(text: &str) -> String {
    text.split_whitespace().collect()
}

fn goals(run: &Run) -> Vec<String> {
    let listed = run.json()[0]["goals"].as_array().cloned().unwrap_or_default();
    listed.iter().map(|goal| without_spaces(goal.as_str().unwrap())).collect()
}

/// Runs a tactic on a problem, in an archive that has some lemmas.
fn run(problem: &str, tactic: &str) -> Run {
    let lemma = |name, problem| entry(name, problem).replace("\nEnd.\nEnd.", "\nEnd.\nTactic \"t\" auto End.\nEnd.");
    // A false problem would be reported with a counterexample, and not with its goals.
    let (definitions, claim) = problem.split_once("End.").unwrap_or(("", problem));
    let archive = [
        entry("test", &format!("{definitions} End. ({claim}) | true")),
        lemma("product", "x>0 & y>0 -> x*y>0"),
        lemma("root", "x>=0 -> (x^2>1 <-> x>1)"),
        lemma("growth", "x>0 -> [{x'=k^2}]x>0"),
        lemma("constant", "Real c(); End. c()>1 -> c()>0"),
    ];
    let script = format!("model \"m.kyx\"\nentry \"test\"\norR(1); hideR(2); {tactic}");
    let folder = folder(&[("m.kyx", archive.concat().as_bytes()), ("s.tac", script.as_bytes())]);
    bridle_in(&folder, &["replay", "--json", "s.tac"])
}

/// Each tactic runs to its end, and leaves these goals.
#[track_caller]
fn leaves(cases: &[(&str, &str, &[&str])]) {
    let fault = |(problem, tactic, expected): &(&str, &str, &[&str])| {
        let run = run(problem, tactic);
        let is_right = goals(&run) == expected.iter().map(|goal| without_spaces(goal)).collect::<Vec<_>>();
        (!is_right || run.json()[0].get("error").is_some()).then(|| format!("{problem} by {tactic}\n{}", run.out))
    };
    let faults: Vec<_> = cases.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Each tactic stops with a message that has these words.
#[track_caller]
fn refuses(cases: &[(&str, &str, &str)]) {
    let fault = |(problem, tactic, words): &(&str, &str, &str)| {
        let run = run(problem, tactic);
        let is_right = run.json()[0]["error"].as_str().is_some_and(|error| error.contains(words));
        (!is_right || run.statuses() == ["proved"]).then(|| format!("{problem} by {tactic}\n{}", run.out))
    };
    let faults: Vec<_> = cases.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_conditional_cut_needs_a_condition_that_never_returns() {
    let decay = "t=0 & x=5 -> [{x'=-x, t'=1}](x>=1 -> x<=5-t)";
    leaves(&[
        (
            "[{x'=1}](x<0 -> y>0)",
            r#"useAt("DCC", "1", 1)"#,
            &["==> [{x'=1 & true & x<0}]y>0 & [{x'=1}](!x<0 -> [{x'=1}]!x<0)"],
        ),
        (
            "x=y -> [{x'=1 & x<9}](x<0 -> y<0)",
            "implyR(1); dCC(1)",
            &["x=y ==> [{x'=1 & x<9 & x<0}]y<0", "x_0=y, x<9, !x<0 ==> [{x'=1 & x<9}]!x<0"],
        ),
        (decay, "implyR(1); dCC(1); <(dI(1), ODE(1))", &[]),
    ]);
    assert_eq!(run("x=0 -> [{x'=1}](x>1 -> false)", "implyR(1); dCC(1); doall(auto)").statuses(), ["open"]);
}

#[test]
fn a_negation_moves_inward_at_any_position() {
    leaves(&[
        ("[?!(x>0 & !x>0);]y>0", "notAnd(1.0.0)", &["==> [?!x>0 | !!x>0;]y>0"]),
        ("\\forall e !f<e+1", "notLess(1.0)", &["==> \\forall e f>=e+1"]),
        ("HP a; End. !\\forall x [a;]x>0", "notAll(1); notBox(1.0); notGreater(1.0.1)", &["==> \\exists x <a;>x<=0"]),
        ("!<{x:=*;}^@>x>0", "notDiamond(1)", &["==> [{x:=*;}^@]!x>0"]),
    ]);
    refuses(&[("!(x>0 | y>0)", "notAnd(1)", "does not match")]);
}

#[test]
fn a_key_chooses_the_side_that_is_matched() {
    leaves(&[
        ("[x:=1;][x:=2;]x>0", r#"useAt("[;] compose", "1", 1)"#, &["==> [x:=1; x:=2;]x>0"]),
        ("x>0 <-> y>0", r#"useAt("!! double negation", "1", 1.0)"#, &["==> !!x>0 <-> y>0"]),
        ("[{x'=1}]x>0", r#"useAt("[] box", "1", 1)"#, &["==> !<{x'=1}>!x>0"]),
        ("<{x:=1;}*>x>0", r#"useAt("<*> merge", "1", 1)"#, &["==> <{x:=1;}*><{x:=1;}*>x>0"]),
        ("[{x'=1}][{x'=1}]x>0", r#"useAt("D[;] differential self compose", "1", 1)"#, &["==> [{x'=1}]x>0"]),
        ("[{x'=v, v'=1}]x>0 <-> y>0", r#"useAt(", commute", "1", 1.0)"#, &["==> [{v'=1, x'=v}]x>0 <-> y>0"]),
        ("!x>0 | !y>0", r#"useAt("notAnd", "1", 1)"#, &["==> !(x>0 & y>0)"]),
        ("y>0 -> [{x'=1}]y>0", "implyR(1); VK(1)", &["y>0 ==> y>0", "y>0 ==> [{x'=1}]true"]),
        ("<{x'=1}>y>0 | x>0", "PC10(1)", &["==> x>0"]),
        ("[{x'=v}]v>0 -> [{x'=v}]x>0", "implyR(1); DCaxiom(1)", &["[{x'=v}]v>0 ==> [{x'=v & true & v>0}]x>0"]),
    ]);
}

#[test]
fn an_axiom_still_applies_from_left_to_right_whatever_the_key() {
    leaves(&[
        ("[?x>0;]y>0", r#"useAt("[?] test", "1", 1)"#, &["==> x>0 -> y>0"]),
        ("[?x>0;]y>0", r#"useAt("testb", 1)"#, &["==> x>0 -> y>0"]),
        ("x^2>=0", r#"useAt("QE", 1)"#, &[]),
        ("[{x'=1}][{x'=1}]x>0", r#"useAt("D[;] differential self compose", 1)"#, &["==> [{x'=1}]x>0"]),
    ]);
}

#[test]
fn an_instance_that_violates_a_side_condition_is_refused() {
    let game = "{x:=1; ++ x:=2;}^@";
    refuses(&[
        (&format!("[{game}](x=1 & x=2)"), r#"useAt("[] split", 1)"#, "games"),
        (&format!("[{game}]x=1 -> [{game}]false"), "K(1)", "cannot be derived"),
        ("[{?false;}^@]true", "boxTrueAxiom(1)", "cannot be derived"),
        ("[{?false;}^@]y>0", r#"useAt("V vacuous", 1)"#, "cannot be derived"),
        ("x>0 -> [x:=0;]x>0", r#"useAt("V vacuous", 1.1)"#, "cannot be derived"),
        ("x>0 -> \\forall x x>0", "allV(1.1)", "cannot be derived"),
        ("[y:=x;]\\forall x x=y", "barcan(1)", "cannot be derived"),
        ("x>0 | y>0 -> x>0", "PC9(1.0)", "something to prove"),
        ("[{x'=1}]x>0", "DCaxiom(1)", "determines"),
        ("x>0", r#"useAt("& commute", "left", 1)"#, "no key"),
        ("x>0", r#"useAt("& commute", "0.1", 1)"#, "no side"),
        ("x>0", r#"useAt("Uniq uniqueness", 1)"#, "not supported"),
        ("x>0 -> x>1", r#"byUS("-> self")"#, "leaves a goal open"),
    ]);
}

#[test]
fn axioms_that_calculate() {
    leaves(&[
        ("[{x'=v, v'=1}]x'=v", "DEs(1)", &["==> [{v'=1, x'=v}][x':=v;]x'=v"]),
        ("[{x'=2 & x<9}]x>0", "DI(1)", &["==> x<9 -> x>0 & [{x'=2 & x<9}]x'>=0"]),
        (
            "[{x'=2}]x>0",
            "DS(1)",
            &["==> \\forall t_ (t_>=0 -> \\forall s_ (0<=s_ & s_<=t_ -> true) -> [x:=x+2*t_;]x>0)"],
        ),
        ("\\forall y [{y'=y^2, x'=1}]x>0", "DGi(1)", &["==> [{x'=1}]x>0"]),
    ]);
    refuses(&[("[{x'=x}]x>0", "DS(1)", "not a solution"), ("\\forall y [{y'=1, x'=y}]x>0", "DGi(1)", "still read")]);
}

#[test]
fn a_lemma_applies_to_other_terms_and_variables() {
    leaves(&[
        ("(y+1)*x>0", r#"useLemmaAt("product", 1)"#, &["==> y+1>0 & x>0"]),
        ("z>0 & z>0 -> z>0", r#"useLemmaAt("product", "0", 1.0)"#, &["==> z*z>0 -> z>0"]),
        ("[{k'=(x+1)^2}]k>0", r#"useLemmaAt("growth", 1)"#, &["==> k>0"]),
        ("z^2>1", r#"useLemmaAt("root", "1.0", 1)"#, &["==> z>1", "==> z>=0"]),
        ("z^2>1 -> y>0", r#"implyR(1); useLemmaAt("root", "1.0", -1)"#, &["z>1 ==> y>0", "==> y>0, z>=0"]),
        ("(z^2)^2>1", r#"useLemmaAt("root", "1.0", 1)"#, &["==> z^2>1"]),
        ("z+1>0", r#"useLemmaAt("constant", 1)"#, &["==> z+1>1"]),
        ("b>0 & a>0 -> a*b>0", r#"implyR(1); byUS("product")"#, &[]),
    ]);
    refuses(&[
        ("x+y>0", r#"useLemmaAt("product", 1)"#, "does not match"),
        ("x>0", r#"useLemmaAt("absent", 1)"#, "absent"),
    ]);
}

#[test]
fn a_fixpoint_holds_for_games() {
    let game = "{x:=x+1; ++ x:=x+2;}^@";
    leaves(&[
        (
            &format!("<{{{game}}}*>x<0 -> x<1"),
            r#"implyR(1); fp("x<0", -1); <("Usefix": QE, "Fixpoint": skip)"#,
            &[&format!("x<0 | <{game}>x<0 ==> x<0")],
        ),
        ("<{x:=x+1;}*>y<0 -> y<0 & z>0", "implyR(1); FPrule", &["y<0 | <x:=x+1;>(y<0 & z>0) ==> y<0 & z>0"]),
    ]);
    let false_claim = run("<{x:=x-1;}*>x<0 -> x<0", r#"implyR(1); fp("x<0", -1); doall(auto)"#);
    assert_eq!(false_claim.statuses(), ["open"]);
}

#[test]
fn small_rules() {
    leaves(&[
        ("y>0 -> [{x'=1}]!x>1 -> [{x'=1}]!x>2", "implyR(1); CMon(1.0.1.0)", &["==> x>2 -> x>1"]),
        ("x>0 & y>0 -> x>y | y>1", r#"alphaRule*; hideFactsAbout("x :: nil")"#, &["y>0 ==> y>1"]),
        ("x>0 & y>0 -> x>y | y>1", r#"alphaRule*; keepFactsAbout("x")"#, &["x>0 ==> x>y"]),
        ("x>0 & y>0", "betaRule", &["==> x>0", "==> y>0"]),
        ("x>0 & y>0 -> x>y | y>1", "implyR(1); andL2(-1); orR1(1)", &["y>0 ==> x>y"]),
        ("x>0", r#"stutter("x", 1); boundRenameAt("y", 1)"#, &["==> [y:=x;]y>0"]),
        ("y>0 -> \\exists t t>y", r#"assignbExistsRule("y+1", 1.1)"#, &["==> y>0 -> [t:=y+1;]t>y"]),
        ("(y+1)^2=z -> z>0", r#"implyR(1); existsLi("y+1", "x", -1)"#, &["\\exists x x^2=z ==> z>0"]),
        ("y=2 -> [{x'=y}]x>0", r#"implyR(1); transformEquality("y=1+1", 1)"#, &["y=2 ==> [{x'=1+1}]x>0"]),
        ("(x)'=(x*y)'", "Dvar(1.0)", &["==> x'=(x*y)'"]),
        (
            "-1<=x & x<2 -> x>y",
            r#"implyR(1); intervalCutTerms("x^2-x")"#,
            &["-1<=x & x<2, -2<=x^2-x & x^2-x<=5 ==> x>y"],
        ),
        (
            "0<=(x)' & (x)'<=1 -> x>y",
            r#"implyR(1); intervalCutTerms("2*(x)'")"#,
            &["0<=(x)' & (x)'<=1, 0<=2*(x)' & 2*(x)'<=2 ==> x>y"],
        ),
    ]);
    refuses(&[
        ("[x:=1;]x>0 -> [x:=0;]x>0", "CMon(1.1.1)", "C(P)"),
        ("x>0", r#"transformEquality("x=1", 1)"#, "leaves a goal open"),
        ("x>0 -> x>1", r#"implyR(1); intervalCutTerms("x")"#, "no numeric bounds"),
        ("x>0", r#"hideFactsAbout("x+1")"#, "no variable"),
    ]);
}
