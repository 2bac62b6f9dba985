//! Scripts written for other provers: the shapes of their goals, their quotations, and their lemmas.

use crate::common::{Run, bridle, bridle_in, entry, folder, prove};

const ALL: [&str; 10] = [
    "bridle",
    "keymaera-x-5",
    "keymaera-x-5-expanded",
    "keymaera-x-4.9.9",
    "keymaera-x-4.9.5",
    "keymaera-x-4.9.2",
    "keymaera-x-4.8",
    "keymaera-x-4.7",
    "keymaera-x-4.5",
    "keymaera-x-4.3",
];

fn under(version: &str, problem: &str, tactic: &str) -> Run {
    prove(problem, &format!("conventions(\"keymaera-x-{version}\"); {tactic}"))
}

/// The open goals without their spaces, joined by ` ; `.
fn goals(version: &str, problem: &str, tactic: &str) -> String {
    let result = &under(version, problem, tactic).json()[0];
    assert!(result["error"].is_null(), "{tactic}: {result}");
    let goals = result["goals"].as_array().unwrap_or_else(|| panic!("{tactic}: {result}"));
    goals.iter().map(|goal| goal.as_str().unwrap().replace(' ', "")).collect::<Vec<_>>().join(" ; ")
}

fn scripted(name: &str, problem: &str, script: &str) -> String {
    format!("{}Tactic \"script\" {script} End.\nEnd.\n", entry(name, problem).strip_suffix("End.\n").unwrap())
}

fn run(files: &[(&str, String)], arguments: &[&str]) -> Run {
    let files: Vec<_> = files.iter().map(|(name, text)| (*name, text.as_bytes())).collect();
    bridle_in(folder(&files), &[&["prove", "--json", "--jobs", "1"], arguments].concat())
}

#[test]
fn scripts_of_several_versions_replay_from_one_archive() {
    for (file, count) in [("conventions", 20), ("uses-lemma", 1)] {
        let run = bridle(&["prove", "--json", &format!("tests/faults/scripts/{file}.kyx")]);
        assert_eq!(run.statuses(), vec!["proved"; count], "{}", run.out);
    }
}

#[test]
fn the_result_names_the_conventions_and_a_flag_fixes_them() {
    let files =
        [("a.kyx", scripted("e", "x>0 -> [{x'=1}]x>0", "implyR(1); dC(\"x>0\", 1); <(dW(1); andL(-1); id, dI(1))"))];
    assert_eq!(run(&files, &["a.kyx"]).json()[0]["conventions"], "keymaera-x-5");
    assert_eq!(run(&files, &["a.kyx", "--conventions", "bridle"]).statuses(), ["open"]);
    assert_eq!(run(&files, &["a.kyx", "--conventions", "keymaera-x-3"]).status, 2);
}

#[test]
fn a_failure_is_that_of_the_attempt_that_got_furthest() {
    let script = "implyR(1); dC(\"x>0\", 1); <(dW(1);\nandL(-1);\norL(-1), dI(1))";
    let result = &run(&[("a.kyx", scripted("e", "x>0 -> [{x'=1}]x>0", script))], &["a.kyx"]).json()[0];
    assert_eq!((&result["status"], &result["conventions"]), (&"open".into(), &"keymaera-x-5".into()));
    assert!(result["error"].as_str().unwrap().starts_with("`orL` needs"), "{result}");
}

#[test]
fn goals_that_split_at_once_come_in_the_order_of_the_version() {
    let (problem, tactic) = ("(a>0 & b>0) & (c>0 & d>0) | e^2>=0", "orR(1); hideR(2); andR(1); <(andR(1), andR(1))");
    assert_eq!(goals("4.9.2", problem, tactic), "==>a>0 ; ==>c>0 ; ==>b>0 ; ==>d>0");
    assert_eq!(goals("5", problem, tactic), "==>a>0 ; ==>c>0 ; ==>d>0 ; ==>b>0");
}

#[test]
fn an_older_unfold_follows_the_later_part_first() {
    let problem = "(a>0 & b>0) & (c>0 & d>0) -> a+b+c+d>0";
    assert_eq!(goals("5", problem, "unfold"), "a>0,b>0,c>0,d>0==>a+b+c+d>0");
    assert_eq!(goals("4.9.5", problem, "unfold"), "c>0,d>0,a>0,b>0==>a+b+c+d>0");
}

#[test]
fn weakening_has_the_layout_of_the_version() {
    let (problem, tactic) = ("c>0 & x=1 -> [{x'=c & x>0}]c*x>0", "unfold; dW(1)");
    assert_eq!(goals("5", problem, tactic), "x>0&c>0==>c*x>0");
    assert_eq!(goals("4.8", problem, tactic), "==>x>0&c>0->c*x>0");
    assert_eq!(goals("4.7", problem, tactic), "c>0,x_0=1==>x>0->c*x>0");
}

#[test]
fn an_older_mr_keeps_the_program_of_a_diamond() {
    let (problem, tactic) = ("y>0 -> <x:=y;>x>=0", "implyR(1); MR(\"x>0\", 1)");
    assert_eq!(goals("4.7", problem, tactic), "y>0==><x:=y;>x>0 ; y>0==>[x:=y;](x>0->x>=0)");
    // In a game, that would not be sound.
    assert_eq!(goals("4.7", "y>0 -> <{x:=y;}^@>x>=0", tactic), "y>0==><{x:=y;}^@>x>0 ; y>0,x>0==>x>=0");
}

#[test]
fn simplify_uses_whole_assumptions_and_what_it_has_simplified() {
    let tactic = "implyR(1); simplify(1)";
    assert_eq!(goals("5", "a>0 & b>0 -> (a>0 & (c>0 | a+b>0))", tactic), "a>0&b>0==>a>0&(c>0|a+b>0)");
    assert_eq!(goals("5", "a>0 | b>0 -> (a+0>0 | b>0) & c^2>=0", tactic), "a>0|b>0==>c^2>=0");
}

#[test]
fn solve_simplifies_by_the_assumptions_and_names_old_values() {
    assert_eq!(
        goals("5", "c>0 -> [{x'=1}](c>0 & x^2>=0)", "implyR(1); solve(1)"),
        "c>0==>\\forallt_(t_>=0->(t_+x)^2>=0)"
    );
    assert_eq!(
        goals("5", "x>0 -> [{x'=0,y'=1}][{x:=x+y^2;y:=0;}*]x>0", "implyR(1); solve(1)"),
        "x_1>0==>\\forallt_(t_>=0->\\forally(y=t_+y_1->\\forallx(x=x_1->[{x:=x+y^2;y:=0;}*]x>0)))"
    );
}

#[test]
fn a_quotation_never_selects_a_merely_similar_formula() {
    for locator in ["'L==\"x_0>0\"", "-1==\"x_0>0\"", "'L==\"t_>1\"", "'L~=\"x>1\"", "'L~=\"x>=0\""] {
        let result = &under("5", "x>0 -> x^2>=0", &format!("implyR(1); hideL({locator}); QE")).json()[0];
        assert_eq!(result["error"], "the goal has no such formula there", "{locator}");
    }
    assert_eq!(goals("5", "x>0 & y>1 & z>0 -> x^2>=0", "unfold; hideL('L~=\"w>0\")*"), "y>1==>x^2>=0");
}

#[test]
fn no_conventions_drop_a_side_condition() {
    // The derivative of -1/x is positive wherever it has one, but x passes through zero.
    let jumps = "x=-1 -> [{x'=1}]-1/x>0";
    let scripts = [
        (jumps, "implyR(1); dI(1); doall(?auto)"),
        (jumps, "implyR(1); dIRule(1); doall(?auto)"),
        (jumps, "dI(1.1); auto"),
        (
            "x=-1 -> [{x'=1}]x<0",
            "implyR(1); dG(\"y'=-y/(2*x)\", \"x*y^2=-1\", 1); existsR(\"1\", 1); dI(1); doall(?auto)",
        ),
    ];
    for (problem, script) in scripts {
        for name in ALL {
            // The refuter would hide a wrong proof, so the false formula is asked for in a cut.
            let tactic = format!("conventions(\"{name}\"); cut(\"{problem}\"); <(QE, hideR(1); {script})");
            assert_eq!(prove("x^2>=0", &tactic).statuses(), ["open"], "{tactic}");
        }
    }
}

#[test]
fn let_names_a_term_only_for_its_body() {
    assert_eq!(
        goals("5", "x+1>0 -> x+1>=0", "implyR(1); let (\"c()=x+1\") in (cutR(\"c()>0\", 1); <(id, skip))"),
        "x+1>0==>x+1>0->x+1>=0"
    );
    let captured = "let (\"c()=x\") in (cut(\"x=0 -> [x:=1;]c()=0\"); <(QE, hideR(1); auto))";
    assert_eq!(prove("x^2>=0", captured).statuses(), ["open"]);
}

#[test]
fn a_lemma_is_found_in_the_run_and_beside_the_archive() {
    let user = scripted("user", "x^2>=0 | y>0", "useLemma(\"square\", \"prop\")");
    let lemma = scripted("square", "x^2>=0", "QE");
    let files = [("a/user.kyx", user.clone()), ("b/lemma.kyx", lemma.clone())];
    assert_eq!(run(&files, &["a/user.kyx"]).statuses(), ["error"]);
    assert_eq!(run(&files, &["a/user.kyx", "b/lemma.kyx"]).statuses(), ["proved", "proved"]);
    let files = [("user.kyx", user), ("lemma.kya", lemma), ("broken.kyx", "square ArchiveEntry".to_owned())];
    assert_eq!(run(&files, &["user.kyx"]).statuses(), ["proved"]);
}

#[test]
fn a_lemma_from_another_file_is_proved_and_keeps_its_meaning() {
    let user = |problem| ("user.kyx", scripted("user", problem, "useLemma(\"fact\", \"prop\")"));
    for (lemma, problem) in [
        (scripted("fact", "x^2>=0", "skip"), "x^2>=0"),
        (scripted("fact", "x^2>=0", "useLemma(\"user\", \"prop\")"), "x^2>=0"),
        (scripted("fact", "Real c = 1; End. c>0", "QE"), "Real c = -1; End. c>0"),
    ] {
        assert_ne!(run(&[user(problem), ("lemma.kyx", lemma)], &["user.kyx"]).statuses(), ["proved"], "{problem}");
    }
}

#[test]
fn a_position_inside_a_term_picks_the_function_to_expand() {
    for locator in ["1.0.1", "'R==\"abs(x)+#abs(y)#>=0\""] {
        let goal = goals("5", "abs(x)+abs(y)>=0", &format!("absExp({locator})"));
        assert!(goal.ends_with("==>abs(x)+abs_>=0"), "{goal}");
    }
    assert!(goals("5", "min(x,max(x,y))<=x", "minmax(1.0.0.1)").ends_with("==>min(x,max_)<=x"));
}

#[test]
fn a_ghost_cuts_its_denominator() {
    let goal = goals("5", "c>0 -> [{x'=1}]x^2>=0", "implyR(1); dG(\"y'=y/c\", 1)");
    assert!(goal.contains("&true&c!=0}"), "{goal}");
}

#[test]
fn the_side_goal_of_dr_comes_second_and_alone() {
    let tactic = "orR(1); dR(\"x>0\", 1)";
    assert_eq!(goals("5", "[{x'=1 & x>1}]x>0 | y>0", tactic), "==>[{x'=1&x>0}]x>0,y>0 ; ==>[{x'=1&x>1}]x>0");
    assert!(goals("5", "<{x'=1 & x^2>=0}>x>0 | y>0", tactic).ends_with(" ; ==>[{x'=1&x>0}]x^2>=0"));
}

#[test]
fn loop_splits_only_the_constant_facts_of_a_definition() {
    let problem = "Real c; Bool inv(Real x) <-> x>0 & c>0; End. inv(x) -> [{x:=x+c;}*]x>0";
    let goals = goals("5", problem, "implyR(1); loop(\"inv(x)\", 1)");
    assert_eq!(goals, "inv(x)==>inv(x) ; inv(x),c>0==>x>0 ; inv(x),c>0==>[x:=x+c;]inv(x)");
}
