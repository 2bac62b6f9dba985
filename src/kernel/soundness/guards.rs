//! Side conditions that span several rules: well-formed syntax, definitions, and facts that have gone stale.

use crate::cancel::Cancel;
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::invariance::{self, Depth};
use crate::kernel::liveness::{self, Variant};
use crate::kernel::solution::{Solution, solve};
use crate::kernel::tests::{FIRST, refused, system, yields};
use crate::kernel::{Refusal, Ruling, loops, ode, procedure, quantifiers, sequent};
use crate::parse::{defined, formula, sequent as goal, term};
use crate::syntax::{Builtin, Comparison, Modality, Ode, Program, Quantifier, Sequent, Term, TermKind, Var};

/// It has no run, not even one that takes no time.
fn contradictory_system() -> Ode {
    Ode { rates: [system("{x'=1}").rates, system("{x'=2}").rates].concat(), ..system("{x'=1}") }
}

#[test]
fn no_rule_takes_a_formula_that_changes_a_constant() {
    let c = Var::constant("c");
    let positive = Comparison::Greater.of(Term::var(&c), term("0"));
    let goal = |claim| Sequent::new([positive.clone()], [claim]);
    refused(quantifiers::skolemise(&goal(Quantifier::Forall.of(&c, positive.clone())), FIRST));
    let assigned = Modality::Box.of(Program::assign(&c, term("0")), positive.clone());
    refused(quantifiers::assign(&goal(assigned.clone()), FIRST));
    refused(sequent::cut(&goal(formula("false")), &!assigned));
}

#[test]
fn no_rule_takes_a_meaningless_formula() {
    let system = contradictory_system().program();
    refused(rewrite(&Sequent::goal(Modality::Diamond.of(system, formula("true"))), &FIRST.top(), Axiom::Stay));
    let root = Term::new(TermKind::Builtin(Builtin::Sqrt, vec![]));
    refused(sequent::cut(&Sequent::default(), &Comparison::Less.of(root, term("0"))));
}

#[track_caller]
fn refused_because(ruling: Ruling, reason: &str) {
    let Err(Refusal::Violates(given)) = ruling else { panic!("no side condition fails") };
    assert!(given.contains(reason), "{given}");
}

#[test]
fn a_parameter_captures_no_program_variable() {
    let definitions = "Real g() = x; Real f(Real x) = x+g(); Real same(Real x) = x; Real twice(Real x) = 2*same(x);
        Bool moves(Real x) <-> x'>0; HP reset ::= {x:=1;}; Bool after(Real x) <-> [reset;]x>0;";
    for (problem, meaning) in [
        ("f(x)=twice(y) & moves(x)", "x+x=2*y & x'>0"),
        ("f(1)=2", "1+x=2"),
        ("x'>0 -> moves(y)", "x'>0 -> y'>0"),
        ("after(-1)", "[x:=1;]-1>0"),
    ] {
        assert_eq!(defined(definitions, problem).unwrap().unfold(&|_| true), formula(meaning), "{problem}");
    }
}

#[test]
fn a_definition_changes_with_the_variables_that_it_reads() {
    let problem = |text| Sequent::goal(defined("Real g(Real z) = x+z;", text).unwrap());
    yields(rewrite(&problem("[x:=1;]g(y)=x+y"), &FIRST.top(), Axiom::Assign), &["1+y=1+y"]);
    yields(sequent::rename(&problem("g(0)=y"), &Var::new("x"), &Var::new("y")), &["y+0=x"]);
}

#[test]
fn no_fact_outlives_a_change_of_what_it_reads() {
    let converged = loops::convergence(&goal("x=0 ==> <{x:=1;}*>x<1"), FIRST, &Var::new("n"), &formula("n<9"));
    assert_eq!(converged.unwrap().premises()[1], goal("n<=0, n<9 ==> x<1"));
    let stale = goal("x'=0 ==> [{x'=1}]x<=0");
    assert_eq!(ode::induction(&stale, FIRST, false).unwrap().premises()[1], goal("[x':=1;]x'<=0"));
    assert_eq!(ode::refine(&stale, FIRST, &system("{x'=0}")).unwrap().premises()[1], goal("x'=1 ==> x'=0"));
}

#[test]
fn a_cofactor_that_is_a_root_needs_a_positive_radicand() {
    let proof = invariance::darboux(&goal("[{x'=-1}]x>0"), FIRST, &term("x^0.5"), &Cancel::default()).unwrap();
    assert_eq!(proof.premises().last(), Some(&goal("x>0")));
}

#[test]
fn a_run_may_leave_an_invariant_at_its_last_instant() {
    let depths = ["x<0", "x<=0"].map(|atom| (formula(atom), Depth::Order(1)));
    let proof = invariance::real_induction(&goal("x<0 ==> [{x'=1 & x<=0}]x<0"), FIRST, &depths, &Cancel::default());
    refused(procedure::close(&proof.unwrap().premises()[2], &Cancel::default()));
}

#[test]
fn a_variant_captures_nothing_and_outruns_no_blow_up() {
    for problem in ["e_=0, x<0 ==> <{x'=e_}>x>=0", "t=0, x=1 ==> <{t'=1,x'=x+x^2}>t>=5"] {
        let choices = Variant { slope: None, order: 1, from_above: false };
        let proof = liveness::variant(&goal(problem), FIRST, &choices, &Cancel::default()).unwrap();
        assert!(proof.premises()[..4].iter().any(|premise| procedure::close(premise, &Cancel::default()).is_err()));
    }
}

/// A later check would catch each of these too, with a worse message.
#[test]
fn a_refusal_names_the_first_condition_that_fails() {
    let (cancel, prime, moving) = (&Cancel::default(), Var::new("n").primed(), goal("[{x'=1}]x>0"));
    refused_because(loops::convergence(&goal("<{x:=1;}*>x>0"), FIRST, &prime, &formula("true")), "counter");
    refused_because(ode::induction(&goal("[{x'=1}]x'=0"), FIRST, false), "reads a derivative");
    refused_because(invariance::darboux(&goal("[{x'=1}]x'=0"), FIRST, &term("0"), cancel), "reads a derivative");
    refused_because(ode::ghost(&moving, FIRST, &Var::new("y"), None, &term("z'")), "contains a prime");
    refused_because(ode::refine(&moving, FIRST, &contradictory_system()), "given twice");
    let solved = |goal: &Sequent, time: &Var, copies| {
        let values = vec![(Var::new("x"), term("x") + Term::var(time)); copies];
        solve(goal, &FIRST.top(), &Solution { time: time.clone(), values }, cancel)
    };
    refused_because(solved(&moving, &prime, 1), "the time");
    refused_because(solved(&moving, &Var::new("t"), 2), "one value for each");
    refused_because(solved(&goal("[{x'<=1}]x>0"), &Var::new("t"), 1), "inequalities");
}
