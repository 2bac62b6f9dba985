//! The rules about flows against a second reference semantics, on intervals, which knows the elementary functions.
//!
//! It too answers only when it is sure. Intervals show no identity, so a premise also counts as valid if the
//! arithmetic closes it. Only the intervals ever call a conclusion false.

mod flow;
mod formulas;
mod generate;
mod growth;
pub mod interval;
mod rules;
pub mod terms;

use generate::Generator;
use rules::{Attempt, RULES};
use terms::World;

use super::known::KNOWN;
use crate::cancel::Cancel;
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::tests::FIRST;
use crate::kernel::{functions, procedure};
use crate::parse::{formula, sequent};
use crate::syntax::{Builtin, Formula, Sequent, Side, Term};

/// One case here costs as much as this many of the exact semantics.
const COST: usize = 5;

/// What became of the attempts at one rule.
#[derive(Debug, Default)]
struct Tally {
    applied: usize,
    /// All premises were found valid.
    proved: usize,
    /// The conclusion was refuted, and all premises but one were found valid.
    narrowly_refused: usize,
}

/// To the arithmetic the functions are unknown, so it is told their values at 0.
fn is_closed_by_arithmetic(premise: &Sequent, values_at_zero: &Formula) -> bool {
    let mut premise = premise.clone();
    while let Ok(assigned) = rewrite(&premise, &FIRST.top(), Axiom::Assign) {
        premise = assigned.premises()[0].clone();
    }
    procedure::close(&premise.with(Side::Left, values_at_zero.clone()), &Cancel::default().with_budget(5_000)).is_ok()
}

fn check(name: &str, attempt: Attempt, seed: usize, values_at_zero: &Formula, tally: &mut Tally) {
    let mut generator = Generator::new(seed as u64);
    let Ok(proof) = attempt(&mut generator) else { return };
    let world = generator.world;
    let is_refuted = world.valid(proof.conclusion()) == Some(false);
    let is_valid = |premise| world.valid(premise).unwrap_or_else(|| is_closed_by_arithmetic(premise, values_at_zero));
    let doubts = proof.premises().iter().filter(|premise| !is_valid(premise)).take(1 + usize::from(is_refuted)).count();
    assert!(
        doubts > 0 || !is_refuted,
        "{name}, case {seed}, in {world:?}:\n{:#?}\ngives the false\n{}",
        proof.premises(),
        proof.conclusion(),
    );
    tally.applied += 1;
    tally.proved += usize::from(doubts == 0);
    tally.narrowly_refused += usize::from(is_refuted && doubts == 1);
}

#[test]
fn valid_premises_never_give_a_conclusion_that_a_flow_refutes() {
    let each = (super::cases() / COST).div_ceil(RULES.len());
    let values_at_zero = formula("exp(0)=1 & sin(0)=0 & cos(0)=1");
    let mut toothless = Vec::<&str>::new();
    for (index, (name, attempt)) in RULES.iter().enumerate() {
        let mut tally = Tally::default();
        (0..each).for_each(|round| check(name, *attempt, round * RULES.len() + index, &values_at_zero, &mut tally));
        eprintln!("{name}: of {each} attempts, {tally:?}");
        toothless.extend((tally.proved.min(tally.narrowly_refused) < each / 50).then_some(*name));
    }
    assert!(toothless.is_empty(), "too few cases were decided for {toothless:?}");
}

#[test]
fn no_run_refutes_the_fact_about_an_implicit_function() {
    for known in KNOWN.iter() {
        let Builtin::Implicit(_, problem) = &known.function else { unreachable!() };
        let proof = functions::define(&Sequent::default(), &known.function.clone().of([Term::integer(0)])).unwrap();
        let fact = proof.premises()[0].get(Side::Left.at(0)).unwrap();
        for world in [World::new(3.0, 2.0), World::new(-3.0, -2.0)] {
            assert_ne!(world.valid(&Sequent::goal(fact.clone())), Some(false), "{fact}");
        }
        // The runs go far enough in each direction to refute a function that is wrong only there.
        for direction in [1, -1] {
            let wrong = fact.replace_terms(&mut |term| {
                let (_, time) = term.as_unary().filter(|(function, _)| **function == known.function)?;
                let elapsed = time.clone() - problem.starts.last()?.clone();
                Some(term.clone() + Builtin::Abs.of([elapsed.clone()]) + Term::integer(direction) * elapsed)
            });
            assert_eq!(World::new(0.0, 0.0).valid(&Sequent::goal(wrong.clone())), Some(false), "{wrong}");
        }
    }
}

#[test]
fn the_intervals_decide_known_formulas() {
    let valid = [
        "x>=1, x<=3 ==> sin(x)>0.1",
        "x=-1 ==> ln(x)=1 & div(x,0)=1 & arcsin(2*x)=-1 & 1/0=3",
        "cos(x)>=0 ==> cos(x)>0 | cos(x)=0",
        "\\exists x \\forall y x>arctan(y)",
        "x=1 ==> <{x'=x}>(x>2.5 & x<3)",
        "x=1, y=0 ==> <{x'=-y,y'=x & y>-1}>x<-0.5",
        "x=1 ==> [{x'=-x}]x>-1",
        "x=0 ==> [{x'=1 & x<=1}]tan(x)<2",
        "x=0, y=0 ==> [{x'=1,y'=exp(y)}]x<1.5",
        "x=0, y=-1 ==> [{x'=1,y'=sin(y)-y^2}]x<1.5",
    ];
    let refutable = [
        "exp(x)<100",
        "x=1 ==> [{x'=1}]tan(x)>0",
        "x=1 ==> [{x'=-1}]ln(x)<=0",
        "x=0, y=0 ==> [{x'=1,y'=exp(y)}]x<0.5",
        "x=0, y=0 ==> <{x'=1,y'=exp(y)}>x>=2",
        "x=0 ==> <{x'=cos(x)}>x>=2",
    ];
    let unknown = [
        "sin(x)^2+cos(x)^2=1",
        // Each is false, but only after the last step, at one instant, or on one run of many.
        "x=0, y=1 ==> [{x'=1,y'=y*(9+sin(y))}]x<9",
        "x=0 ==> [{x'=1}]x^2!=2",
        "x=0 ==> [{x'=sqrt(abs(x))}]x<1",
        // Each is true, since no run passes the jump or the pole.
        "x=0, y=0 ==> [{x'=1,y'=arctan(1/(1-x))}]x<2",
        "x=0, y=0 ==> [{x'=1,y'=tan(x)}]x<2",
    ];
    for (texts, expected) in [(&valid[..], Some(true)), (&refutable, Some(false)), (&unknown, None)] {
        texts.iter().for_each(|text| assert_eq!(World::new(3.0, 2.0).valid(&sequent(text)), expected, "{text}"));
    }
}
