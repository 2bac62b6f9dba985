//! Each rule is applied, and each side condition is shown the false formula that it keeps out.

use super::axioms::{Axiom, rewrite};
use super::solution::{Solution, solve};
use super::*;
use crate::cancel::Cancel;
use crate::certificate::Basis;
use crate::parse::{formula, sequent as goal, term};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{
    Formula, FormulaKind, Modality, Ode, Place, Program, ProgramKind, Quantifier, Sequent, Var, VarSet,
};

pub const FIRST: Place = Place { side: Right, index: 0 };
pub const ASSUMED: Place = Place { side: Left, index: 0 };

#[track_caller]
pub fn yields(ruling: Result<Proof, impl std::fmt::Debug>, premises: &[&str]) {
    assert_eq!(ruling.unwrap().premises(), premises.iter().map(|text| goal(text)).collect::<Vec<_>>());
}

#[track_caller]
pub fn refused<E>(ruling: Result<Proof, E>) {
    assert_eq!(ruling.ok().map(|proof| proof.premises().to_vec()), None);
}

fn x() -> Var {
    Var::new("x")
}

fn y() -> Var {
    Var::new("y")
}

pub fn system(text: &str) -> Ode {
    match formula(&format!("[{text}]true")).kind() {
        FormulaKind::Modal(_, program, _) => match program.kind() {
            ProgramKind::Ode(ode) => ode.clone(),
            _ => panic!("{text} is no ODE"),
        },
        _ => unreachable!(),
    }
}

/// `[a;]post` for an undefined program `a`.
fn after_anything(post: &str) -> Formula {
    Modality::Box.of(Program::new(ProgramKind::Abstract("a".into())), formula(post))
}

#[test]
fn a_proof_is_finished_only_by_proofs_of_its_premises() {
    let problem = formula("x>0->x>0");
    let step = sequent::connective(&Sequent::goal(problem.clone()), FIRST).unwrap();
    assert!(!step.proves(&problem));
    refused(step.graft(&[]));
    refused(step.graft(&[sequent::identity(&goal("y>0 ==> y>0"), 0, 0).unwrap()]));
    let proof = step.graft(&[sequent::identity(&goal("x>0 ==> x>0"), 0, 0).unwrap()]).unwrap().into_lemma(Some("id"));
    assert!(proof.proves(&problem) && !proof.proves(&formula("x>0")));
    let basis = Basis::of(&proof);
    assert_eq!((proof.steps(), basis.rules["identity"], basis.rules["connective"], basis.lemmas.len()), (2, 1, 1, 1));
}

#[test]
fn a_long_proof_is_dropped_without_recursion() {
    let step = sequent::exchange(&goal("x>0"), FIRST, 0).unwrap();
    let long = (0..100_000).fold(step.clone(), |proof, _| proof.graft(std::slice::from_ref(&step)).unwrap());
    assert_eq!(long.steps(), 100_001);
}

#[test]
fn a_rule_gives_its_name_and_the_shape_that_it_needs() {
    let needed = |ruling: Ruling| if let Err(Refusal::Needs(shape)) = ruling { shape } else { "" };
    let tested = rewrite(&goal("[?x>0;]x>0"), &FIRST.top(), Axiom::Test).unwrap();
    assert!(Basis::of(&tested).rules.keys().eq(&["test"]));
    assert!(needed(rewrite(&goal("x>0"), &FIRST.top(), Axiom::Test)).contains("?Q"));
    assert!(needed(loops::induction(&goal("x>0"), FIRST, &formula("true"))).contains("[α*]"));
    assert!(needed(loops::convergence(&goal("x>0"), FIRST, &y(), &formula("true"))).contains("⟨α*⟩"));
}

#[test]
fn structural_rules() {
    refused(sequent::identity(&goal("x>=0 ==> x>0"), 0, 0));
    refused(sequent::identity(&goal("x>0"), 0, 0));
    yields(sequent::triviality(&goal("true"), FIRST), &[]);
    yields(sequent::triviality(&goal("false ==>"), ASSUMED), &[]);
    refused(sequent::triviality(&goal("false"), FIRST));
    refused(sequent::triviality(&goal("true ==>"), ASSUMED));
    yields(sequent::weaken(&goal("x>0, y>0 ==> x>1"), &|place, _| place != ASSUMED), &["y>0 ==> x>1"]);
    yields(sequent::exchange(&goal("x>0, x>1, x>2"), FIRST, 2), &["x>1, x>2, x>0"]);
    refused(sequent::exchange(&goal("x>0"), FIRST, 1));
    yields(sequent::cut(&goal("x>0"), &formula("y>0")), &["y>0 ==> x>0", "x>0, y>0"]);
    refused(sequent::restate(&goal("x>0"), FIRST, &formula("x>=0")));
    yields(sequent::rename(&goal("(x+y)'=x' ==> [{x'=y}]x>0"), &x(), &y()), &["(y+x)'=y' ==> [{y'=x}]y>0"]);
    refused(sequent::rename(&Sequent::goal(after_anything("x>0")), &x(), &y()));
    refused(sequent::rename(&goal("[x:=1;]x>0"), &x(), &Var::constant("b")));
}

#[test]
fn connectives_keep_keymaera_xs_order() {
    for (text, place, premises) in [
        ("!p>0, r>0 ==> s>0", ASSUMED, &["r>0 ==> s>0, p>0"][..]),
        ("p>0&q>0, r>0 ==>", ASSUMED, &["r>0, p>0, q>0 ==>"]),
        ("p>0|q>0, r>0 ==>", ASSUMED, &["p>0, r>0 ==>", "q>0, r>0 ==>"]),
        ("p>0->q>0, r>0 ==> s>0", ASSUMED, &["r>0 ==> s>0, p>0", "q>0, r>0 ==> s>0"]),
        ("p>0<->q>0 ==>", ASSUMED, &["p>0&q>0 ==>", "!p>0&!q>0 ==>"]),
        ("!p>0, s>0", FIRST, &["p>0 ==> s>0"]),
        ("p>0&q>0, s>0", FIRST, &["p>0, s>0", "q>0, s>0"]),
        ("p>0|q>0, s>0", FIRST, &["s>0, p>0, q>0"]),
        ("p>0->q>0, s>0", FIRST, &["p>0 ==> s>0, q>0"]),
        ("p>0<->q>0", FIRST, &["p>0 ==> q>0", "q>0 ==> p>0"]),
    ] {
        yields(sequent::connective(&goal(text), place), premises);
    }
}

#[test]
fn the_old_value_gets_a_name_that_no_kind_of_formula_uses() {
    use quantifiers::{assign, skolemise};
    // Each goal is false, and would follow if the old value were called `x_0`.
    for (before, after) in [
        ("x>0 ==> \\forall x x>0, x_0>0", "x_1>0 ==> x>0, x_0>0"),
        ("x>0, !x_0>0 ==> \\forall x x>0", "x_1>0, !x_0>0 ==> x>0"),
        ("x'>0 ==> \\forall x' x'>0, x_0'>0", "x_1'>0 ==> x'>0, x_0'>0"),
        ("x'>0 ==> \\forall x' x'>0, (x_0)'>0", "x_1'>0 ==> x'>0, (x_0)'>0"),
        ("x>0, <{?x_0>0;}^@>false ==> \\forall x x>0", "x_1>0, <{?x_0>0;}^@>false ==> x>0"),
    ] {
        yields(skolemise(&goal(before), FIRST), &[after]);
    }
    // The premise inherits its counts: were `x_0` still taken for unused, `x_0>0` would meet `x_0=0`.
    let once = assign(&goal("x>0 ==> [x:=0;][x:=1;]false"), FIRST).unwrap();
    yields(assign(&once.premises()[0].with(Left, formula("x<=0")), FIRST), &["x_0>0, x_1=0, x_1<=0, x=1 ==> false"]);
}

#[test]
fn every_kind_of_formula_that_reads_the_old_value_is_renamed() {
    // Each goal is false, and would follow if the assumption kept speaking of `x`.
    for (before, after) in [
        ("x>0, y>0, z>0 ==> \\forall x x>0", "x_0>0, y>0, z>0 ==> x>0"),
        ("x>0, x>1, y>0 ==> \\forall x x>0", "x_0>0, x_0>1, y>0 ==> x>0"),
        ("!x<=0, y>0 ==> \\forall x x>0", "!x_0<=0, y>0 ==> x>0"),
        ("[{?x>0;}^@]true ==> \\forall x x>0", "[{?x_0>0;}^@]true ==> x>0"),
        ("(x)'>0 ==> \\forall x' x'>0", "(x_0)'>0 ==> x'>0"),
    ] {
        yields(quantifiers::skolemise(&goal(before), FIRST), &[after]);
    }
}

#[test]
fn a_new_value_is_kept_apart_from_the_old() {
    use quantifiers::{assign, instantiate, skolemise};
    yields(skolemise(&goal("x>0, x_0>1, y>0 ==> \\forall x x>0, x<0"), FIRST), &["x_1>0, x_0>1, y>0 ==> x>0, x_1<0"]);
    yields(skolemise(&goal("\\exists x x>y ==> y>0"), ASSUMED), &["x>y ==> y>0"]);
    yields(skolemise(&goal("x'>0 ==> \\forall x' x'>0"), FIRST), &["x_0'>0 ==> x'>0"]);
    refused(skolemise(&goal("\\exists x x>0"), FIRST));
    refused(skolemise(&goal("\\forall x x>0 ==>"), ASSUMED));
    refused(skolemise(&Sequent::new([formula("x>0")], [Quantifier::Forall.of(&x(), after_anything("x>0"))]), FIRST));
    yields(assign(&goal("x=0 ==> [x:=x+1;]x=0"), FIRST), &["x_0=0, x=x_0+1 ==> x=0"]);
    yields(assign(&goal("[x':=x'+1;]false"), FIRST), &["x'=x_0'+1 ==> false"]);
    yields(assign(&goal("<x:=y;>x=0 ==>"), ASSUMED), &["x=0, x=y ==>"]);
    yields(instantiate(&goal("\\exists x \\forall y x=y"), FIRST, &term("y")), &["[x:=y;]\\forall y x=y"]);
    refused(instantiate(&goal("\\forall x x=0"), FIRST, &term("0")));
    refused(instantiate(&goal("\\exists x x=0 ==>"), ASSUMED, &term("1")));
}

#[test]
fn bound_renaming_captures_nothing() {
    let renamed = |text| quantifiers::rename_bound(&goal(text), &FIRST.top(), &y());
    yields(renamed("[x:=x+y;][{x'=1}]x>0"), &["[y:=x+y;][{y'=1}]y>0"]);
    yields(renamed("\\exists x \\forall y x<=y^2"), &["\\exists y \\forall x y<=x^2"]);
    for text in ["\\forall x x=y", "\\forall x x=y'", "[x:=1;]x'=0", "\\forall x' x'=0", "[x:=*;]x>0"] {
        refused(renamed(text));
    }
}

#[test]
fn equations_rewrite_only_where_they_hold() {
    let replace = |text, path: &[usize]| quantifiers::replace_equal(&goal(text), 0, false, &FIRST.inside(path));
    yields(replace("x=y ==> [x:=x+1;]x>y", &[]), &["x=y ==> [x:=y+1;]x>y"]);
    yields(replace("x+1=y ==> x+1>0&[z:=x+1;]z>0", &[]), &["x+1=y ==> y>0&[z:=y;]z>0"]);
    yields(replace("x+1=y ==> \\forall z z^2>=x+1", &[]), &["x+1=y ==> \\forall z z^2>=y"]);
    for stays in ["x=y ==> [y:=0;]x=y", "x=0 ==> (x)'=0", "x+1=y ==> \\forall x x+1=y", "x=y' ==> [{z'=x}]z>0"] {
        yields(replace(stays, &[]), &[stays]);
    }
    refused(replace("x=0 ==> [x:=1;]x=0", &[1]));
    refused(replace("x>=0 ==> x=0", &[]));
    yields(quantifiers::replace_equal(&goal("x=y ==> y>0"), 0, true, &FIRST.top()), &["x=y ==> x>0"]);
}

#[test]
fn axioms_rewrite() {
    use Axiom::*;
    for (axiom, from, to) in [
        (Assign, "[x:=y;]\\forall y x=y", "\\forall y_0 y=y_0"),
        (Assign, "[x:=1;][y:=x;x:=x+2;]x>y", "[y:=1;x:=1+2;]x>y"),
        (AssignEquation(Quantifier::Forall), "[x:=x+1;]x>0", "\\forall x_0 (x_0=x+1->\\forall x (x=x_0->x>0))"),
        (AssignEquation(Quantifier::Exists), "[x:=y;]x>0", "\\exists x (x=y&x>0)"),
        (Random, "<x:=*;>x>0", "\\exists x x>0"),
        (Test, "[?y>0;]x>0", "y>0->x>0"),
        (Test, "<?y>0;>x>0", "y>0&x>0"),
        (Choice, "[x:=1;++x:=2;]x>0", "[x:=1;]x>0&[x:=2;]x>0"),
        (Choice, "<x:=1;++x:=2;>x>0", "<x:=1;>x>0|<x:=2;>x>0"),
        (Compose, "[x:=1;x:=2;]x>0", "[x:=1;][x:=2;]x>0"),
        (Iterate, "<{x:=1;}*>x>0", "x>0|<x:=1;><{x:=1;}*>x>0"),
        (IterateTwice, "<{x:=1;}*>x>0", "<{x:=1;}*><{x:=1;}*>x>0"),
        (Dual, "[{x:=*;}^@]x>0", "![x:=*;]!x>0"),
        (DualDirect, "[{x:=*;}^@]x>0", "<x:=*;>x>0"),
        (Duality, "[x:=*;]x>0", "!<x:=*;>!x>0"),
        (Distribute, "[x:=*;](x>0&x>1)", "[x:=*;]x>0&[x:=*;]x>1"),
        (Domain, "<{x'=1&x<1}>x>0", "<{x'=1&x<1}>(x<1&x>0)"),
        (Effect, "[{x'=1,y'<=2}]x'>y'", "[{x'=1,y'<=2}][x':=1;]x'>y'"),
        (Start, "[{x'=1&x<1}]x>0", "x<1->[{x'=1&x<1}]x>0"),
        (Stay, "[{x'=1&x<1}]x>0", "(x<1->x>0)&[{x'=1&x<1}]x>0"),
        (Merge, "[{x'=1}][{x'=1}]x>0", "[{x'=1}]x>0"),
        (Differentiate, "(x*y+2)'=(1/x)'", "x'*y+x*y'+0=(1/x)'"),
    ] {
        yields(rewrite(&goal(from), &FIRST.top(), axiom), &[to]);
    }
    yields(rewrite(&goal("[?[x:=1;]x>0;]true<->true"), &FIRST.inside(&[0, 0, 0]), Assign), &["[?1>0;]true<->true"]);
}

#[test]
fn axioms_keep_their_side_conditions() {
    use Axiom::*;
    for (axiom, text) in [
        (Assign, "[x:=y;][y:=y+1;]x=y"),
        (Assign, "[x:=0;][{x:=x+1;}*]x=0"),
        (Assign, "[x:=0;][{y:=x;x:=1;}*]y=0"),
        (Assign, "[x:=y;][{z:=x;y:=y+1;}*]z>0"),
        (Assign, "[x:=0;][x:=1;++y:=1;]x=0"),
        (Assign, "[x:=0;][{x'=1}]x=0"),
        (Assign, "[x:=y;][{y'=x}]y>0"),
        (Assign, "[x:=y';][{z'=x}]z>0"),
        (Assign, "[x:=0;](x)'=0"),
        (Assign, "[x':=0;](x)'=0"),
        (Assign, "[x:=y;]\\forall y x=y+y'"),
        (Distribute, "[{x:=*;}^@](x>0&x<0)"),
        (Distribute, "[{{y:=1;{x:=*;}^@}++x:=0;}*](x>0&x<0)"),
        (Distribute, "[x:=*;](x>0|x<=0)"),
        (Start, "[{x'=2&x'=2}]x'=1"),
        (Stay, "[{x'=2}]x'=2"),
        (Stay, "[{1<=x'<=0}]false"),
        (Merge, "[{x'=1}]<{x'=1}>x>0"),
        (Merge, "[{x'=1}][{x'=-1}]x>0"),
        (Merge, "[{x'<=1}][{x'<=1}]x>0"),
        (Differentiate, "(abs(x))'=(sqrt(x))'"),
        (Assign, "(x)'=0"),
    ] {
        refused(rewrite(&goal(text), &FIRST.top(), axiom));
    }
    let unknown = Modality::Box.of(Program::assign(&x(), term("0")), after_anything("y>0"));
    refused(rewrite(&Sequent::goal(unknown), &FIRST.top(), Assign));
}

#[test]
fn only_unchanged_facts_go_into_a_context() {
    use context::{congruent, generalise, monotone, split};
    let new = formula("x>1");
    yields(
        monotone(&goal("x>0&y>0 ==> [x:=2;]x>0, y>5, x>5"), &FIRST.inside(&[1]), &new),
        &["x>0&y>0 ==> [x:=2;]x>1, y>5, x>5", "x>1, y>0, !y>5 ==> x>0"],
    );
    yields(monotone(&goal("x>0 ==>"), &ASSUMED.top(), &new), &["x>1 ==>", "x>0 ==> x>1"]);
    yields(monotone(&goal("!x>0"), &FIRST.inside(&[0]), &new), &["!x>1", "x>0 ==> x>1"]);
    yields(monotone(&goal("x>0->y>0"), &FIRST.inside(&[0]), &new), &["x>1->y>0", "x>0 ==> x>1"]);
    refused(monotone(&goal("x>0<->x>1"), &FIRST.inside(&[0]), &new));
    refused(monotone(&goal("[?x>0;]x>1"), &FIRST.inside(&[0, 0]), &new));
    yields(
        congruent(&goal("x=5 ==> \\forall x x>0"), &FIRST.inside(&[0]), &new),
        &["x=5 ==> \\forall x x>1", "x>0<->x>1"],
    );
    yields(split(&goal("y>0->[x:=*;](x>0&x>1)"), &FIRST.inside(&[1, 1])), &["y>0->[x:=*;]x>0", "y>0->[x:=*;]x>1"]);
    for (text, path) in
        [("<x:=*;>(x>0&x<0)", 1), ("\\exists x (x>0&x<0)", 0), ("[{x:=*;}^@](x>0&x<0)", 1), ("!(x>0&x<0)", 0)]
    {
        refused(split(&goal(text), &FIRST.inside(&[path])));
    }
    refused(split(&goal("x>0&x<0 ==>"), &ASSUMED.top()));
    yields(generalise(&goal("x>0, y>0, x'=0 ==> [{x'=1}]x>0"), FIRST), &["y>0 ==> x>0"]);
    yields(generalise(&Sequent::new([formula("y>0")], [after_anything("y>0")]), FIRST), &["y>0"]);
    refused(generalise(&goal("[{?false;}^@]true"), FIRST));
    refused(generalise(&goal("<?false;>true"), FIRST));
    refused(generalise(&goal("[?false;]false ==>"), ASSUMED));
}

#[test]
fn loops_forget_what_they_change() {
    yields(
        loops::induction(&goal("x=0&y>0 ==> [{x:=x+y;}*]x>-1"), FIRST, &formula("x>=0")),
        &["x=0&y>0 ==> x>=0", "x>=0, y>0 ==> x>-1", "x>=0, y>0 ==> [x:=x+y;]x>=0"],
    );
    refused(loops::induction(&goal("[{x:=1;}*]x>0 ==>"), ASSUMED, &formula("true")));
    refused(loops::induction(&goal("<{x:=1;}*>x>0"), FIRST, &formula("true")));
    let converge = |text, counter: &Var| loops::convergence(&goal(text), FIRST, counter, &formula("x<=n"));
    yields(
        converge("n=0, y>0 ==> <{x:=x-1;}*>x<=0", &Var::new("n")),
        &["n=0, y>0 ==> \\exists n x<=n", "n<=0, x<=n, y>0 ==> x<=0", "n>0, x<=n, y>0 ==> <x:=x-1;>x<=n-1"],
    );
    for text in ["<{?true;}*>n<=0", "<{n:=1;}*>x<=0", "<{x:=n-1;}*>x<=0", "[{x:=x-1;}*]x<=0"] {
        refused(converge(text, &Var::new("n")));
    }
    refused(converge("<{x:=x-1;}*>x<=0", &Var::constant("n")));
}

#[test]
fn differential_induction() {
    let induction = |text, open| ode::induction(&goal(text), FIRST, open);
    yields(
        induction("x=1, k>0 ==> [{x'=k,y'<=0&x>0&x'>0}](x>y|!x>=5)", false),
        &["x=1, k>0, x>0 ==> x>y|!x>=5", "k>0, x>0, x'>0, y'<=0 ==> [x':=k;](x'>=y'&x'<=0)"],
    );
    yields(induction("[{x'=1}]x!=0", false), &["x!=0", "[x':=1;]x'=0"]);
    yields(induction("[{x'=1}](x<0->x>0)", false), &["x<0->x>0", "[x':=1;](x'>=0&x'>=0)"]);
    yields(induction("[{x'=1}](x>0<->k>0)", false), &["x>0<->k>0", "[x':=1;](x'=0&true)"]);
    yields(induction("[{x'=x}]1/x>0", true), &["1/x>0", "1/x>0 ==> [x':=x;](0*x-1*x')/x^2>=0", "x!=0"]);
    yields(induction("[{x'=1}]sqrt(x)>=0", false), &["sqrt(x)>=0", "[x':=1;]x'/(2*sqrt(x))>=0", "x>0"]);
    yields(induction("[{x'=1}]x^-1<x^0", false), &["x^-1<x^0", "[x':=1;](-1)*x^-2*x'<=0", "x!=0"]);
    yields(induction("[{x'=1}]x^0.5>x^3", false), &["x^0.5>x^3", "[x':=1;]1/2*x^-(1/2)*x'>=3*x^2*x'", "x>0"]);
    yields(induction("[{x'=1}]k*x>0", false), &["k*x>0", "[x':=1;]k*x'>=0"]);
    for text in ["[{x'=1}]!x<=0", "[{x'=1}](x>0&k>=0|x!=1)", "[{x'=1}](x>=0->x>1)"] {
        assert!(induction(text, true).is_ok(), "{text}");
    }
    for text in ["[{x'=1}]abs(x)>0", "[{x'=1}]x'=0", "[{x'=1}]\\exists y x<y", "<{x'=1&false}>true"] {
        refused(induction(text, false));
    }
    for text in
        ["[{x'=1}]x^2<=0", "[{x'=1}]!x^2>0", "[{x'=1}](x^2>0->k>0)", "[{x'=1}](x>0&x^2=0)", "[{x'=1}](x>0<->x<0)"]
    {
        refused(induction(text, true));
    }
    refused(ode::induction(&goal("[{x'=1}]x>0 ==>"), ASSUMED, false));
}

#[test]
fn a_function_is_differentiated_only_where_it_is_defined() {
    let induction = |post| ode::induction(&goal(&format!("[{{x'=1}}]{post}")), FIRST, false);
    yields(induction("cos(x)<=1"), &["cos(x)<=1", "[x':=1;](-sin(x))*x'<=0"]);
    yields(induction("k^x>0"), &["k^x>0", "[x':=1;]k^x*(x'*ln(k))>=0", "k>0"]);
    for (post, defined) in
        [("ln(-x)<=0", "-x>0"), ("tan(x)>=0", "cos(x)!=0"), ("arcsin(x)>=0", "1-x^2>0"), ("div(x,k)>=0", "k!=0")]
    {
        assert_eq!(induction(post).unwrap().premises()[2..], [goal(defined)]);
    }
}

#[test]
fn differential_cuts_and_ghosts() {
    yields(ode::cut(&goal("[{x'=1&x<5}]x>0"), FIRST, &formula("x>1")), &["[{x'=1&x<5&x>1}]x>0", "[{x'=1&x<5}]x>1"]);
    yields(ode::cut(&goal("<{x'=1}>x>0 ==>"), ASSUMED, &formula("x>1")), &["<{x'=1&x>1}>x>0 ==>", "[{x'=1}]x>1"]);
    let ghost = |text, a, b| ode::ghost(&goal(text), FIRST, &y(), Some(&term(a)), &term(b));
    yields(ghost("[{x'=-x}]x>0", "abs(x)/k", "0"), &["\\exists y [{x'=-x,y'=abs(x)/k*y+0}]x>0"]);
    assert_eq!(ghost("[{x'=-1}]x>0", "x^0+x^2", "0").unwrap().premises().len(), 1);
    for (a, defined) in [("1/x", "x!=0"), ("x^-1", "x!=0"), ("sqrt(x)", "x>=0"), ("x^x", "x>0"), ("-(1+1/x)", "x!=0")] {
        assert_eq!(ghost("[{x'=-1}]x>0", a, "0").unwrap().premises()[1], goal(defined));
    }
    for (text, a, b) in [
        ("[{x'=1}]x<1", "y", "0"),
        ("[{x'=1}]x<1", "0", "y^2+1"),
        ("[{x'=1}]y>0", "0", "0"),
        ("[{x'=1}]y'=0", "0", "0"),
        ("[{x'=y}]x>0", "0", "0"),
        ("[{x'=1&y>0}]x>0", "0", "0"),
        ("[{x'=1}]x>0", "z'", "0"),
    ] {
        refused(ghost(text, a, b));
    }
    refused(ode::ghost(&goal("[{x'=1}]x>0"), FIRST, &Var::constant("b"), None, &term("1")));
    let project = |text| ode::project(&goal(text), FIRST, &VarSet::of(&y()));
    yields(project("[{x'=1,y'=x}]x>0"), &["[{x'=1}]x>0"]);
    for text in [
        "[{x'=y,y'=-1}]x>0",
        "[{x'=1,y'=-1}]y>0",
        "[{x'=1,y'=1}]y'=0",
        "[{x'=1,y'=1&y>0}]x<0",
        "<{x'=1,y'=y^2}>x>9",
        "[{y'=1}]x>0",
    ] {
        refused(project(text));
    }
}

#[test]
fn refinement_goes_the_right_way() {
    let (narrow, wide) = (system("{x'=k}"), system("{x'<=1&x>0}"));
    let inclusion = "k<1, x'=k ==> x'<=1&x>0";
    yields(ode::refine(&goal("k<1, x>0 ==> [{x'=k}]x<5"), FIRST, &wide), &["k<1, x>0 ==> [{x'<=1&x>0}]x<5", inclusion]);
    yields(ode::refine(&goal("[{x'<=1&x>0}]x<5, k<1 ==>"), ASSUMED, &narrow), &["[{x'=k}]x<5, k<1 ==>", inclusion]);
    yields(ode::refine(&goal("k<1 ==> <{x'<=1&x>0}>x<5"), FIRST, &narrow), &["k<1 ==> <{x'=k}>x<5", inclusion]);
    refused(ode::refine(&goal("[{x'=1,y'=1}]y=0"), FIRST, &system("{x'=1}")));
}

fn solved_at(text: &str, path: &[usize], values: &[(&str, &str)]) -> Ruling {
    let values = values.iter().map(|(var, value)| (Var::new(var), term(value))).collect();
    solve(&goal(text), &FIRST.inside(path), &Solution { time: Var::new("t"), values }, &Cancel::default())
}

fn solved(text: &str, values: &[(&str, &str)]) -> Ruling {
    solved_at(text, &[], values)
}

#[test]
fn solutions_are_checked() {
    yields(
        solved("[{v'=a/m,x'=v&v>s_}]x>0", &[("x", "x+v*t+a/m*t^2/2"), ("v", "v+a/m*t")]),
        &["\\forall t (t>=0->\\forall s__0 (0<=s__0&s__0<=t->v+a/m*s__0>s_)->x+v*t+a/m*t^2/2>0)"],
    );
    yields(
        solved("<{x'=v,v'=0}>[{x'=v}]x>0", &[("v", "v"), ("x", "x+v*t")]),
        &["\\exists t (t>=0&[v_0:=v;][v:=v;][x:=x+v_0*t;][{x'=v}]x>0)"],
    );
    for (text, values) in [
        ("[{x'=1}]x>t", &[("x", "x+t")][..]),
        ("[{x'=1}]x'=0", &[("x", "x+t")]),
        ("[{x'=1&x'=0}]false", &[("x", "x+t")]),
        ("[{x'=1,y'=1}]y=0", &[("x", "x+t")]),
        ("[{x'=1,y'=1}]y=0", &[("x", "x+t"), ("x", "x+t")]),
        ("[{x'=1}]y=0", &[("x", "x+t"), ("y", "0")]),
        ("[{x'<=1}]x>0", &[("x", "x+t")]),
        ("[{x'=0*sqrt(x)}]x=0", &[("x", "x")]),
        ("[{x'=1}]x=0", &[("x", "x+t+0/t")]),
        ("<{x'=1,y'=1+tan(x)^2}>x>9", &[("x", "x+t"), ("y", "y+tan(x+t)-tan(x)")]),
        ("<{x'=1+x^2}>x<0", &[("x", "tan(t+arctan(x))")]),
    ] {
        refused(solved(text, values));
    }
}

#[test]
fn what_is_no_identity_about_a_solution_is_a_premise() {
    yields(
        solved("k>0 ==> [{x'=x}]x>0", &[("x", "x*exp(t)")]),
        &["k>0 ==> \\forall t (t>=0->x*exp(t)>0)", "k>0 ==> x*exp(0)-x=0"],
    );
    let is_solution = |text, value| {
        procedure::close(&solved(text, &[("x", value)]).unwrap().premises()[1], &Cancel::default()).is_ok()
    };
    assert!(is_solution("m>0 ==> [{x'=m/m}]x>0", "x+t"));
    for (text, value) in [
        ("[{x'=m/m}]x>0", "x+t"),
        ("[{x'=1}]x>0", "x+2*t"),
        ("[{x'=1}]x>0", "t"),
        ("exp(0)=1 ==> [{x'=-x}]x>0", "x*exp(t)"),
    ] {
        assert!(!is_solution(text, value), "{value} solves {text}");
    }
}

#[test]
fn the_premise_about_a_solution_assumes_only_what_lasts() {
    let assumed = |text: &str, path, value| {
        let proof = solved_at(text, path, &[("x", value)]).unwrap();
        Sequent::new(proof.premises()[1].left.iter().cloned(), [])
    };
    // All goals but the last are false, and their solutions are right just where the dropped fact holds.
    assert_eq!(assumed("m>0, t=0 ==> <{x'=0}>x>9", &[], "x+t^2"), goal("m>0 ==>"));
    assert_eq!(assumed("m>0 & k=0, x=0 ==> [k:=1;][{x'=k}]x=0", &[1], "x"), goal("m>0 ==>"));
    for (bound, path) in [
        ("\\forall k [{x'=k}]x=0", &[0][..]),
        ("[{k:=*; ?k>0;}^@][{x'=k}]x=0", &[1]),
        ("<{?[{x'=k}]x=0; k:=k+1;}*>k=2", &[0, 0, 0, 0]),
    ] {
        assert_eq!(assumed(&format!("m>0, k=0, x=0 ==> {bound}"), path, "x"), goal("m>0 ==>"), "{bound}");
    }
    assert_eq!(assumed("x=0, x'=0 ==> [{x'=x}]x=0, m>0, t>0", &[], "0"), goal("!m>0 ==>"));
}

#[test]
fn arithmetic_closes_only_valid_goals() {
    let close = |text| procedure::close(&goal(text), &Cancel::default());
    yields(close("x>1, y>x ==> x<0, x*y>1"), &[]);
    for text in ["x>0 ==> x>1", "x/x=1", "sqrt(x)>=0", "[x:=0;]x>0", "==>"] {
        refused(close(text));
    }
}
