//! Constraint discovery, through `bridle discover`.

use crate::exploring::{answer, on_problem};

/// The condition in an answer that the kernel proved, without its spaces.
fn condition((status, text): (i32, String)) -> String {
    assert!(status == 0 && text.contains("The kernel proved this equivalence"), "{text}");
    text.lines().nth(1).unwrap().replace(' ', "")
}

#[test]
fn the_constraints_of_the_case_studies_are_found_and_are_the_printed_ones() {
    let (regular, disturbed) = ("v>=0 & d>=0 & b>0", "v>=0 & d>=0 & b>u & u>=0");
    let cases = [
        ("etcs/discovery/controllability", format!("{regular} & p<=e"), "v^2-d^2<=2*b*(e-p)"),
        ("etcs/discovery/authority", "d0>=0 & b>0".into(), "d0^2-d^2<=2*b*(e-e0)&d0>=0&d>=0"),
        (
            "etcs/discovery/braking-point",
            format!("{regular} & A>0 & ep>0"),
            "SB>=(v^2-d^2)/(2*b)+(A/b+1)*(A/2*ep^2+ep*v)",
        ),
        ("etcs/discovery/disturbed-controllability", format!("{disturbed} & p<=e"), "v^2-d^2<=2*(b-u)*(e-p)"),
        (
            "etcs/discovery/disturbed-braking-point",
            format!("{disturbed} & A>0 & ep>0"),
            "SB>=(v^2-d^2)/(2*(b-u))+((A+u)/(b-u)+1)*((A+u)/2*ep^2+ep*v)",
        ),
        ("brakes/discovery/track-control", "Fsb>0 & m>0 & z<=e & v>=0 & d>=0".into(), "(v^2-d^2)*m<=2*Fsb*(e-z)"),
    ];
    for (model, assumptions, printed) in cases {
        let flags: &[&str] = if printed.starts_with("SB>=") { &["--for", "SB"] } else { &[] };
        let found = condition(answer(&[&["discover", &format!("models/{model}.kyx")], flags].concat()));
        assert!(found.len() <= printed.len(), "{model}: {found}");
        assert_eq!(found.starts_with("SB>="), !flags.is_empty(), "{model}: {found}");
        let (status, text) = on_problem("prove", &format!("{assumptions} -> ({found} <-> {printed})"), &[]);
        assert_eq!(status, 0, "{model}: {found}\n{text}");
    }
}

#[test]
fn a_parameter_is_solved_for_only_when_its_coefficient_has_a_sign() {
    let solved = |problem| condition(on_problem("discover", problem, &["--for", "k"]));
    assert_eq!(solved("c>0 -> [x:=c*k;]x>=y"), "k>=y/c");
    assert_eq!(solved("c<0 -> [x:=c*k;]x>=y"), "k<=y/c");
    assert!(!solved("[x:=c*k;]x>=y").contains('/'));
}

#[test]
fn the_condition_can_be_limited_to_some_variables() {
    assert_eq!(condition(on_problem("discover", "x>=0 -> [{x'=v}]x>=0", &["--over", "v"])), "v>=0");
}

#[test]
fn an_answer_over_some_variables_says_how_it_treats_the_others() {
    let over = |problem| on_problem("discover", problem, &["--over", "v"]).1;
    for (problem, words) in [
        ("x>=0 -> [{x'=v}]x>=0", "holds for all values of x exactly if"),
        ("[{x'=v}]x>=0", "false for some values of x,"),
        ("x>=0 -> [{x:=x+v;}*@invariant(x>=0)]x>=y", "postcondition, it fails for some values of x, y,"),
    ] {
        let text = over(problem);
        assert!(text.contains(words) && !text.contains("every state"), "{problem}\n{text}");
    }
}

#[test]
fn an_invariant_lacks_nothing_that_it_gives() {
    for invariant in ["x>=old(x)", "[x:=x+1;]x>1"] {
        let (status, text) = on_problem("discover", "x>0 -> [{x:=x+1;}*]x>0", &["--invariant", invariant]);
        assert_eq!((status, text.matches("nothing is missing.").count()), (0, 3), "{text}");
    }
    let (_, text) = on_problem("discover", "[{x:=x+c;}*@invariant(x>=old(x))]true", &[]);
    assert!(text.contains("`x >= x_0`, where `x_0 = x` at the start") && text.contains("x_0 <= x+c"), "{text}");
}

#[test]
fn contradictory_assumptions_need_no_condition() {
    assert!(on_problem("discover", "x>0 & x<0 -> y>0", &[]).1.contains("only because `x > 0 & x < 0` cannot hold"));
    let (_, text) = on_problem("discover", "[{x:=x+1;}*@invariant(false)]x>0", &[]);
    assert!(text.contains("at the start, it fails") && text.matches("cannot hold").count() == 2, "{text}");
}

#[test]
fn a_differential_inequality_gets_its_condition() {
    assert_eq!(condition(on_problem("discover", "x>=0 -> [{x'>=c}]x>=0", &[])), "c>=0");
}

#[test]
fn chosen_values_are_constrained_when_nothing_else_helps() {
    let (status, text) = on_problem("discover", "[x:=*;]x>=y", &[]);
    assert!(status == 0 && text.contains("xNew is what x:=* chooses"), "{text}");
}

#[test]
fn a_valid_and_a_hopeless_conjecture_are_told_as_such() {
    assert!(on_problem("discover", "x>0 -> [x:=x+1;]x>1", &[]).1.contains("valid as it stands"));
    assert!(on_problem("discover", "[{x'=1}]x<0", &[]).1.contains("No condition helps"));
}

#[test]
fn each_branch_of_a_loop_says_what_it_lacks() {
    let flags = ["--invariant", "x>=1", "--for", "c"];
    let (status, text) = on_problem("discover", "x>=1 -> [{x:=x+1; ++ x:=x-c;}*]x>=0", &flags);
    assert_eq!((status, text.matches("nothing is missing").count()), (0, 3), "{text}");
    assert!(text.contains("`x:=x-c;`, this is missing:\n    c <= x-1"), "{text}");
}

#[test]
fn a_guess_that_the_kernel_cannot_confirm_is_not_called_equivalent() {
    let (status, text) = on_problem("discover", "[{x'=x^3}]x<=1", &[]);
    assert!(status == 1 && !text.contains("exactly if"), "{text}");
}

#[test]
fn no_condition_is_offered_that_does_not_suffice() {
    let cycle = "t:=0; {x'=x^2, t'=1 & t<=1}";
    for (problem, flags) in
        [(format!("x<=1 -> [{cycle}]x<=1"), &[][..]), (format!("x=0 -> [{{{cycle}}}*]x<=1"), &["--invariant", "x<=1"])]
    {
        let (status, text) = on_problem("discover", &problem, flags);
        let offered = text.lines().find(|line| line.starts_with("    ")).unwrap();
        assert!(status == 1 && text.contains("this is enough"), "{text}");
        assert_eq!(on_problem("prove", &format!("x<=1 & ({offered}) -> [{cycle}]x<=1"), &[]).0, 0, "{text}");
    }
    let (status, text) = on_problem("discover", "x=0 -> [{x'=x^2+1}]x<=1", &[]);
    assert!(status == 1 && text.contains("none was found. This counterexample was checked exactly."), "{text}");
}

#[test]
fn bad_questions_name_their_fault() {
    for (problem, flags, message) in [
        ("[{x:=x+1;}*]x>0", &[][..], "no candidate invariant"),
        ("<{x:=x+1;}*>x>0", &[], "handles a loop only"),
        ("speed>0", &["--for", "sped"], "did you mean `speed`"),
        ("x>0", &["--invariant", "x>0"], "an invariant needs"),
    ] {
        let (status, text) = on_problem("discover", problem, flags);
        assert!(status == 2 && text.contains(message), "{problem}\n{text}");
    }
}
