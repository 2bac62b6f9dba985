//! Each rule is applied, and each side condition is shown the false goal that it keeps out.
//!
//! Evidence is written as in a certificate, with `;` between steps, terms in place of polynomials, and `w0`, `w1`, ...
//! for the witnesses of the negated goal.

use super::*;
use crate::cancel::{Cancel, Stopped};
use crate::parse::defined;
use crate::polynomial::{Polynomial, Variable};
use crate::syntax::{Comparison, Formula, FormulaKind, Term, Var};

fn formula(text: &str) -> Formula {
    defined("Real f(Real a); Real g(Real a); Bool p(Real a); Bool q(Real a);", text).unwrap()
}

fn term(text: &str) -> Term {
    let FormulaKind::Compare(_, left, _) = formula(&format!("{text}>0")).kind().clone() else { panic!("{text}") };
    left
}

struct Writer(Table);

impl Writer {
    fn polynomial(&mut self, text: &str) -> Polynomial {
        let symbols = (0..).zip(self.0.symbols());
        let witnesses = symbols.filter(|(_, symbol)| matches!(symbol.function, Function::Witness(..))).enumerate();
        let named: Vec<_> =
            witnesses.map(|(k, (at, _))| (Var::new(&format!("w{k}")), Polynomial::variable(at))).collect();
        self.0.term(&term(text), &named).unwrap()
    }

    fn symbol(&mut self, text: &str) -> Variable {
        self.polynomial(text).main_variable().unwrap()
    }

    fn factor(&mut self, word: &str) -> Factor<usize> {
        let (base, squared) = word.strip_suffix("^2").map_or((word, false), |base| (base, true));
        let any = base.strip_prefix('{').map(|rest| Base::Any(self.polynomial(rest.trim_end_matches('}'))));
        Factor { base: any.unwrap_or_else(|| Base::Fact(fact(base))), squared }
    }

    fn range(&mut self, word: &str) -> Range<usize> {
        let parts: Vec<_> = word.split(',').collect();
        let scale = self.polynomial(parts[1]).as_constant().unwrap();
        Range { symbol: self.symbol(parts[0]), scale, from: fact(parts[2]), to: parts.get(3).copied().map(fact) }
    }

    fn step(&mut self, line: &str) -> Step<usize> {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["cases", name] => Step::Cases(fact(name)),
            ["split", text, relation] => Step::Split(self.polynomial(text), comparison(relation)),
            ["instance", name, text] => Step::Instance(fact(name), self.polynomial(text)),
            ["define", text] => Step::Define(self.symbol(text)),
            ["agree", one, other] => Step::Congruence(self.symbol(one), self.symbol(other)),
            ["sum", ref products @ ..] => Step::Identity(
                products.iter().map(|it| it.split(',').map(|word| self.factor(word)).collect()).collect(),
            ),
            ["box", name, ref ranges @ ..] => Step::Box(fact(name), ranges.iter().map(|it| self.range(it)).collect()),
            _ => panic!("{line}"),
        }
    }
}

fn fact(word: &str) -> usize {
    word[1..].parse().unwrap()
}

fn comparison(text: &str) -> Comparison {
    let FormulaKind::Compare(comparison, ..) = *formula(&format!("0{text}0")).kind() else { panic!("{text}") };
    comparison
}

fn empty_table() -> Table {
    Table::new(&[], &Cancel::default()).unwrap()
}

fn evidence(goal: &str, steps: &str) -> Evidence {
    let mut writer = Writer(empty_table());
    let _ = writer.0.fact(&formula(goal), false, &[]);
    let steps = steps.split_terminator(';').map(|line| writer.step(line)).collect();
    Evidence { symbols: writer.0.symbols().to_vec(), steps }
}

fn verdict(goal: &str, evidence: &Evidence) -> Result<(), Rejection> {
    check(&formula(goal), evidence, &Cancel::default())
}

#[track_caller]
fn accepted(goal: &str, steps: &str) {
    assert_eq!(verdict(goal, &evidence(goal, steps)), Ok(()), "{goal}");
}

#[track_caller]
fn rejected_as(goal: &str, evidence: &Evidence, reason: &str) {
    let outcome = verdict(goal, evidence);
    assert!(matches!(outcome, Err(Rejection::Wrong(given)) if given.contains(reason)), "{goal}: {outcome:?}");
}

#[track_caller]
fn rejected(goal: &str, steps: &str, reason: &str) {
    rejected_as(goal, &evidence(goal, steps), reason);
}

const NOT_ZERO: &str = "zero polynomial";
const WEAK_SIGNS: &str = "allow their sum to be 0";
const WEAK_TERMS: &str = "the terms allow";

#[test]
fn an_identity_must_hold() {
    accepted("x>1 -> x*x>x", "sum f0^2 f0 f1");
    accepted("x^2+y^2>=2*x*y", "sum f0 {x-y}^2");
    accepted("x=y -> x*z=y*z", "sum f1 f0,{-z}");
    rejected("x>0 -> x>1", "sum f0 f1", NOT_ZERO);
}

#[test]
fn the_signs_of_an_identity_must_rule_out_zero() {
    accepted("x>0 -> x>=0", "sum {-1},f0 {-1},f1");
    accepted("x>=0 & x<=0 -> x=0", "sum f2^2 f0,f1");
    rejected("x>=0 -> x>0", "sum f0 f1", WEAK_SIGNS);
    rejected("x^2>0", "sum f0 {x}^2", WEAK_SIGNS);
    rejected("x>0 -> x<=1", "sum f0 {-1},f1 {-1}", WEAK_SIGNS);
    rejected("x>0 -> x*y>=0", "sum f0,{y} f1", WEAK_SIGNS);
    rejected("x!=0 -> x>0", "sum f0 f1", WEAK_SIGNS);
    rejected("x>0 -> false", "sum f0,{0}", WEAK_SIGNS);
    rejected("false", "sum", WEAK_SIGNS);
}

#[test]
fn a_factor_must_be_a_comparison_of_the_branch() {
    rejected("x>0 | y>0 -> x>0", "sum f0 f1", "no comparison");
    rejected("x>0", "sum f1 f0", "no such fact");
}

#[test]
fn every_case_must_be_closed_with_its_own_facts() {
    accepted("x>1 | x>2 -> x>0", "cases f0; sum f2 f1 {1}; sum f2 f1 {2}");
    rejected("x>1 | y>2 -> x>0", "cases f0; sum f2 f1 {1}", "stays open");
    rejected("x>1 | y>2 -> x>0", "cases f0; sum f2 f1 {1}; sum f2 f1 {1}", NOT_ZERO);
    rejected("x>1 | y>2 -> x>0", "cases f0; sum f2 f1 {1}; sum f3 f1 {1}", "no such fact");
    rejected("x>1 -> x>2", "cases f0", "no disjunction");
    rejected("x>1", "", "stays open");
    rejected("x>0 -> x>0", "sum f0 f1; sum f0 f1", "a step is left");
}

#[test]
fn a_split_has_both_cases() {
    accepted("x*x*x>0 -> x>=0", "split x >; sum f2 f1; sum f0 f2,{x}^2");
    rejected("x!=0", "split x >; sum f1 {-1},f0; sum f1 f0", WEAK_SIGNS);
}

#[test]
fn a_universal_fact_has_instances_and_an_existential_one_a_witness() {
    accepted("\\forall x x*y>=1 -> false", "instance f0 0; sum f2 {1}");
    accepted("\\exists y y>x", "instance f0 x+1; sum f1 {1}");
    accepted("\\exists x x>y -> \\exists z z>y-1", "instance f1 w0; sum f0 f2 {1}");
    accepted("\\forall x \\exists y y>x", "instance f0 w0+1; sum f1 {1}");
    accepted("\\forall x \\forall x x>0 -> y>0", "instance f0 0; instance f2 y; sum f3 f1");
    rejected("\\exists x x>0 -> y>0", "instance f0 y; sum f2 f1", "not universal");
    rejected("\\exists x x>0 -> x>0", "sum f0 f1", NOT_ZERO);
    rejected("\\exists x x>0 -> \\forall x x>0", "sum f0 f1", NOT_ZERO);
}

#[test]
fn a_quantifier_binds_only_its_own_variable() {
    accepted("\\forall x x'>0 -> x'>0", "instance f0 y; sum f2 f1");
    rejected("\\forall x x'>0 -> y>0", "instance f0 y; sum f2 f1", NOT_ZERO);
    rejected("x'=x", "sum f0", NOT_ZERO);
    // The inner x is the witness, not the value given for the outer one.
    rejected("\\forall x \\exists x x>0 -> y>0", "instance f0 y; sum f2 f1", NOT_ZERO);
}

#[test]
fn a_witness_depends_on_the_variables_around_it() {
    let goal = formula("\\forall x \\exists y y=x");
    let mut table = empty_table();
    let Ok(Fact::Universal(scope)) = table.fact(&goal, true, &[]) else { panic!("it is universal") };
    let [zero, one] = [0, 1].map(|value| table.instance(&scope, Polynomial::integer(value)).unwrap());
    let witness = |fact: &Fact| fact.atom().unwrap().polynomial.main_variable();
    assert_ne!(witness(&zero), witness(&one));

    // The same values for other variables give another witness.
    let inner = formula("\\exists y y=a-b");
    let [ab, ba] = [["a", "b"], ["b", "a"]].map(|names| {
        let bound: Vec<_> =
            (1..).zip(names).map(|(value, name)| (Var::new(name), Polynomial::integer(value))).collect();
        table.fact(&inner, true, &bound).unwrap()
    });
    assert_ne!(witness(&ab), witness(&ba));
}

#[test]
fn an_inverse_is_one_only_where_the_divisor_is_not_zero() {
    accepted("x>0 -> x/x=1", "define 1/x; cases f2; sum f0 {-1},f3; sum f1 {-1},f3");
    accepted("x/2+x/2=x", "sum f0");
    rejected("x/x=1", "define 1/x; cases f1; sum f0 {-1},f2; sum f0 {-1},f2", NOT_ZERO);
    rejected("1/0=0", "sum f0", NOT_ZERO);
    rejected("0*(1/0)=1", "define 1/0; cases f1; sum f2; sum f2 {1}", WEAK_SIGNS);
}

#[test]
fn an_even_root_is_known_only_of_what_is_not_negative() {
    accepted("x>=0 -> sqrt(x)>=0", "define sqrt(x); cases f2; sum f0 f3; sum f4 f1");
    accepted("x>=0 -> (x^(1/4))^4=x", "define x^(1/4); cases f2; sum f0 f3; sum f1 {-1},f3");
    accepted("(x^(1/3))^3=x", "define x^(1/3); sum f0 {-1},f1");
    accepted("x^(-3/2)=1/sqrt(x)^3", "sum f0");
    rejected("sqrt(x)^2=x", "define sqrt(x); sum f0 {-1},f1", "no comparison");
    rejected("x^(1/3)>=0", "define x^(1/3); sum f0 f2", "no such fact");
}

#[test]
fn there_is_no_zeroth_root() {
    let symbols = vec![Symbol { function: Function::Root(0), arguments: vec![Polynomial::integer(2)] }];
    rejected_as("false", &Evidence { symbols, steps: vec![Step::Define(0)] }, "no definition");
}

#[test]
fn abs_min_and_max_have_two_cases() {
    accepted("abs(x)>=x", "define abs(x); cases f1; sum f0 f3; sum f0 f3 {2},f2");
    accepted("max(x,y)>=y", "define abs(x-y); cases f1; sum {2},f0 f3 {2},f2; sum {2},f0 f3");
    accepted("min(x,y)<=x", "define abs(x-y); cases f1; sum {2},f0 f3 {2},f2; sum {2},f0 f3");
    accepted("min(x,y)+max(x,y)=x+y", "sum f0");
    rejected("abs(x)>x", "define abs(x); cases f1; sum f0 f3; sum f0 f3 {2},f2", WEAK_SIGNS);
}

#[test]
fn a_power_is_positive_only_if_its_base_is() {
    accepted("x>0 -> x^y>0", "define x^y; cases f2; sum f0 f3; sum f1 f3");
    accepted("x^0=1 & x^(y-y+2)=x*x", "cases f0; sum f1; sum f1");
    rejected("x>=0 -> x^y>0", "define x^y; cases f2; sum f0 f3; sum f1 f3", WEAK_SIGNS);
    rejected("x>0", "define x", "no definition");
}

#[test]
fn only_one_function_agrees_with_itself() {
    let by_cases = "cases f2; sum f3 {-1},f0; sum f1 {-1},f3";
    accepted("x=y -> f(x)=f(y)", &format!("agree f(x) f(y); {by_cases}"));
    accepted("x=y -> 1/x=1/y", &format!("agree 1/x 1/y; {by_cases}"));
    rejected("x=y -> f(x)=g(y)", &format!("agree f(x) g(y); {by_cases}"), "different functions");
    rejected("x=y", "agree x y; sum f0 {-1},f1", "different functions");

    let apply = |arguments| Symbol { function: Function::Unknown("f".into()), arguments };
    let (symbols, steps) = (vec![apply(vec![]), apply(vec![Polynomial::one()])], vec![Step::Congruence(0, 1)]);
    rejected_as("false", &Evidence { symbols, steps }, "different functions");
}

#[test]
fn connectives_keep_their_meaning() {
    accepted("true", "sum f0");
    accepted("!false", "sum f0");
    accepted("p(x) -> p(x)", "sum f0 f1");
    accepted("(x>0 -> y>0) & x>0 -> y>0", "cases f0; sum f1 f3; sum f3 f2");
    accepted("x>0 <-> !x<=0", "cases f0; sum f1 f2; sum f1 f2");
    accepted("(x>0 <-> y>0) & x>0 -> y>0", "cases f0; sum f4 f2; sum f1 f3");
    rejected("p(x) -> q(x)", "sum f0 f1", NOT_ZERO);
    rejected("false", "sum f0", WEAK_SIGNS);
    rejected("[x:=0;]x>0", "", "modality");
    rejected("(x)'=0", "", "differential");
}

#[test]
fn a_box_needs_all_terms_of_one_sign() {
    accepted("x>=0 & x<1 -> x^2-x+1/2>0", "box f2 x,1,f0,f1");
    accepted("x>=2 & x<3 -> x^2-5*x+7>0", "box f2 x,1,f0,f1");
    accepted("2*x<=-2 -> x^3+x<=-2", "box f1 x,-1/2,f0");
    accepted("x>0 & y>x -> y^3>x^3", "box f2 y,1,f1 x,1,f0");
    accepted("x^2+1>0", "box f0");
    rejected("x>=0 & x<1 -> x^2-x+1/8>0", "box f2 x,1,f0,f1", WEAK_TERMS);
    rejected("x>=0 & x<1 -> x>0", "box f2 x,1,f0,f1", WEAK_TERMS);
    rejected("x>0 & y>=0 -> x*y>0", "box f2 x,1,f0 y,1,f1", WEAK_TERMS);
    rejected("x>0 -> x*y>=0", "box f1 x,1,f0", WEAK_TERMS);
}

#[test]
fn a_range_needs_a_distance_from_each_end() {
    rejected("x>=0 & x<=1 -> x<1", "box f2 x,1,f0,f1", "two ends");
    rejected("x!=0 & x<1 -> x^2<1", "box f2 x,1,f0,f1", "two ends");
}

#[test]
fn a_symbol_comes_after_those_that_it_mentions() {
    let abs = |argument| Symbol { function: Function::Abs, arguments: vec![argument] };
    // s = |s|+1 is never true.
    let circular = abs(&Polynomial::variable(0) + &Polynomial::one());
    rejected_as("false", &Evidence { symbols: vec![circular], steps: vec![Step::Define(0)] }, "not declared");
    rejected_as("false", &Evidence { symbols: vec![abs(Polynomial::one()); 2], steps: vec![] }, "twice");

    let next = Polynomial::variable(0);
    let any = Factor { base: Base::Any(next.clone()), squared: false };
    for step in [
        Step::Instance(0, next.clone()),
        Step::Split(next, Comparison::Less),
        Step::Define(0),
        Step::Congruence(0, 0),
        Step::Identity(vec![vec![any]]),
        Step::Box(0, vec![Range { symbol: 0, scale: 1.into(), from: 0, to: None }]),
    ] {
        rejected_as("\\exists x abs(x+1)!=x", &Evidence { symbols: vec![], steps: vec![step] }, "not declared");
    }
}

#[test]
fn what_is_too_large_is_not_accepted() {
    for goal in ["x^3000>=0", "x^(1/3)^30>=0"] {
        assert_eq!(verdict(goal, &Evidence::default()), Err(Stopped::TooLarge.into()));
    }
}
