//! The tactic language, and what the library and the automation can and cannot prove.

use crate::common::{bridle_in, entry, folder, prove};

#[track_caller]
fn ends(status: &str, cases: &[(&str, &str)]) {
    for (problem, tactic) in cases {
        let run = prove(problem, tactic);
        assert_eq!(run.statuses(), [status], "{problem} by {tactic}\n{}{}", run.out, run.err);
    }
}

#[test]
fn combinators() {
    let chain = "a>0 & b>0 & c>0 -> c>0";
    ends(
        "proved",
        &[
            (chain, "implyR(1); andL('L)*; id"),
            (chain, "implyR(1); andL('L)+; id"),
            (chain, "implyR(1); andL('Llast)*2; closeId"),
            (chain, "(andR(1) | implyR(1)); ?(orL('L)); prop; done"),
            (chain, "tactic open as (implyR('R); andL('L)*); /* a comment */ open; id"),
            (chain, "implyR(1) & prop"),
            (chain, "unfold; ?(hideL(-1)); cut(\"a^2>=0\"); doall(QE)"),
            ("[y:=1;]x^2>=0", "assignb(1); cut(\"y^2>=0\"); doall(QE)"),
            ("x>1 -> x>0 & x!=0", "implyR(1); andR(1); doall(QE)"),
            ("x>1 -> x>0 & [x:=1;]x=1", "implyR(1); andR(1) <(\"[x:=1;]x=1\": assignb(1); QE, \"x>0\": QE)"),
            ("x>1 & y>0 -> x>0", "unfold; QE using \"x>1 :: x>0 :: nil\""),
        ],
    );
    ends(
        "open",
        &[
            (chain, "implyR(1); andL('L)*3"),
            (chain, "andL('L)+; prop"),
            (chain, "implyR(1); done; prop"),
            ("x>1 & y>0 -> x>0", "unfold; QE using \"y>0 :: x>0 :: nil\""),
        ],
    );
    ends(
        "error",
        &[(chain, "nonsense | prop"), (chain, "cut(\"q>0\") | prop"), (chain, "tactic again as (again); again")],
    );
}

#[test]
fn positions() {
    let nested = "x>0 -> [y:=x;]y>0 & [?[z:=1;]z>0;]true";
    ends(
        "proved",
        &[
            (nested, "assignb(1.1.0); assignb(1.1.1.0.0); testb(1.1.1); QE"),
            (nested, "assignb('R==\"x>0 -> #[y:=x;]y>0# & [?[z:=1;]z>0;]true\"); chaseAt('Rlast); QE"),
            ("x>0 & y>0 -> y>0", "implyR(1==\"x>0&y>0->y>0\"); andL(-1); hideL('L==\"x>0\"); id"),
            ("2*(x+1)>0 -> true", "implyR(1); hideL('L==\"2*x+2>0\"); closeT"),
        ],
    );
    ends("open", &[("x>0 -> x>0", "implyR(1); hideL('L==\"y>0\"); id"), ("x>0 -> x>0", "implyR(1==\"x>1->x>0\"); id")]);
}

#[test]
fn solutions_in_any_order_and_with_any_coefficients() {
    let by_solution = |problem| (problem, "implyR(1); solve(1); QE");
    ends(
        "proved",
        &[
            "x>=0 & v>=0 & a>=0 -> [{a'=j^2, x'=v, v'=a}]x>=0",
            "x>=0 & m>0 & f>=0 & v=0 -> [{v'=f/(2*m), x'=v*sqrt(m)+abs(k)}]x>=0",
            "x=1 & y=0 -> [{x'=x+y, y'=-x-y}]x+y=1",
            "x=0 & t=0 -> [{x'=3*t^2, t'=1}]x=t^3",
            "k>0 -> [{x'=k}]x'>0",
            "x<1 & v>0 -> <{x'=v & x<=1}>x=1",
        ]
        .map(by_solution),
    );
    ends("proved", &[by_solution("x>0 -> [{x'=x}]x>0")]);
    ends("open", &[by_solution("x>0 -> [{x'=x^2}]x>0")]);
}

#[test]
fn differential_reasoning() {
    ends(
        "proved",
        &[
            ("x>0 -> [{x'=-x}]x>0", "implyR(1); dG(\"y'=y/2\", \"x*y^2=1\", 1); existsR(\"1/sqrt(x)\", 1); dI(1)"),
            ("x>0 -> [{x'=1}]1/x>0", "implyR(1); dC(\"x>=old(x)\", 1); <(dW(1); QE, dI(1))"),
            ("x=4 -> [{x'=1 & x>0}]sqrt(x)>=2", "implyR(1); dI(1)"),
            ("x>0 -> [{0<=x'<=1}]x>0", "implyR(1); dI(1)"),
            ("x=0 -> <{0<=x'<=1}>x>5", "implyR(1); dRefine(\"x'=1\", 1); solve(1); QE"),
            ("x>0 -> [y:=1;][{x'=y & y>0}]x>0", "implyR(1); dC(\"x>=old(x)\", 1.1); doall(auto)"),
            (
                "x=0 -> <{x'=1 & x>=0}>x>5",
                "implyR(1); dR(\"x>=0 & x<9\", 1); <(\"Use\": solve(1); QE, \"Show\": dW('R); QE)",
            ),
            ("(x*y)' = x'*y+x*y'", "QE"),
        ],
    );
    ends(
        "open",
        &[("x>0 -> [{x'=1}]abs(x)>0", "implyR(1); dI(1)"), ("x>0 -> [{x'=1}]x>0", "implyR(1); dG(\"y'=y/x\", 1)")],
    );
}

#[test]
fn auto_finds_invariants_runs_and_strategies() {
    let automatic = [
        "x=1 & y=0 -> [{y:=y+x; x:=x+1;}*]y>=0",
        "x=0 & y=0 -> [{x:=x+y; y:=y+1; ++ y:=0;}*]x>=0",
        "x=h & v=0 & h>=0 & g>0 -> [{{x'=v, v'=-g & x>=0} {?x=0; v:=-v; ++ ?x!=0;}}*]x<=h",
        "x=0 -> <{x:=x+1;}*>x=2",
        "x=0 -> <{x:=x+1;}*>x>=10",
        "x=0 & y=0 -> [{?x<5; x:=x+1; y:=y+2;}*]y<=12",
        "<{x:=x-1;}*@variant(x<=n)>x<=0",
        "[{x:=x+1;}*]x>0 -> x>0",
        "x>0 -> !<{x:=x+1;}*>x<0",
        "[x:=*; {y:=*;}^@]y>x",
        "x>=0 -> [{{x:=x-1; -- x:=x+1;} x:=x-1;}*]x>=0",
        "\\exists x [{x:=x+1;}*]x>5",
        "HP a; Bool p(Real x); End. [a;](p(x) & x>1) -> [a;]p(x)",
        "Real f(Real x); End. x=y -> f(x)=f(y)",
    ];
    ends("proved", &automatic.map(|problem| (problem, "auto")));
}

#[test]
fn false_formulas_are_never_proved() {
    for problem in [
        "x/x=1",
        "1/0=0",
        "sqrt(x)^2=x",
        "x>0 -> [{x'=-1}]1/x>0",
        "x=1 -> <{x'=x^2, t'=1}>t>5+x^2",
        "[{?false;}^@]true",
        "[{x:=*;}^@]x>0 & [{x:=*;}^@]x<0 -> [{x:=*;}^@]false",
        "Bool positive <-> x>0; End. positive -> [x:=-1;]positive",
        "Real shifted(Real y) = x+y; End. shifted(0)=0 -> [{x'=1}]shifted(0)=0",
        "HP a; End. x>0 -> [a;]x>0",
        "x'=0 -> [{x'=1}]x'=0",
        "<{x'=1 & x<x}>true",
        "x_0=0 & t_=-1 -> [{x'=1}](x_0=1 | t_>=0)",
    ] {
        let folder = folder(&[("m.kyx", entry("e", problem).as_bytes())]);
        let run = bridle_in(&folder, &["prove", "m.kyx", "--timeout", "2"]);
        assert_eq!(run.status, 1, "{problem}: {}{}", run.out, run.err);
    }
}

#[cfg(unix)]
#[test]
fn a_link_to_a_lemma_is_about_the_model_beside_the_link() {
    let (one, other) = (crate::common::entry("e", "x^2>=0"), crate::common::entry("e", "x^4>=0"));
    let user = b"model \"m.kyx\" useLemma(\"l.tac\")";
    let scratch = folder(&[
        ("a/m.kyx", one.as_bytes()),
        ("b/m.kyx", other.as_bytes()),
        ("a/l.tac", b"model \"m.kyx\" QE"),
        ("a/u.tac", user),
        ("b/u.tac", user),
    ]);
    std::os::unix::fs::symlink("../a/l.tac", scratch.path().join("b/l.tac")).unwrap();
    let run = bridle_in(&scratch, &["replay", "a/u.tac", "b/u.tac", "--json", "--jobs", "1"]);
    assert_eq!(run.statuses(), ["proved", "proved"]);
}

#[test]
fn lemmas_are_checked_and_may_not_use_each_other() {
    let entry =
        |name, problem, tactic| format!("Lemma \"{name}\" Problem {problem} End. Tactic \"t\" {tactic} End. End.\n");
    let archive = [
        entry("square", "x^2>=0", "QE"),
        entry(
            "user",
            "[y:=1;](y+z)^2>=0",
            "assignb(1); useLemmaAfter(\"square\", \"x_0:=1+z;\"); hideL(-1); useLemma(\"square\", \"QE\")",
        ),
        entry("unproved", "x^4>=0", "skip"),
        entry("trusting", "x^4>=0", "useLemma(\"unproved\")"),
        entry("hen", "1>2", "useLemma(\"egg\")"),
        entry("egg", "1>2", "useLemma(\"hen\")"),
    ];
    let run =
        bridle_in(folder(&[("m.kyx", archive.concat().as_bytes())]), &["prove", "m.kyx", "--json", "--jobs", "1"]);
    assert_eq!(run.statuses(), ["proved", "proved", "open", "open", "error", "error"]);
    assert!(run.err.contains("depends on itself"));
}
