//! Every rule against a reference semantics: valid premises never give a conclusion that is false in some state.
//!
//! The semantics answers only when it is sure, so a failure here is a fault and never bad luck.
//! `BRIDLE_SOUNDNESS_CASES` sets the number of cases, which the rules share. A case depends on its number alone.
//!
//! The semantics here is exact, and so keeps to rational values. [`analytic`] has one on intervals for the elementary
//! functions and the flows that need them, and [`precise`] checks what the kernel knows of each function.

mod analytic;
mod flow;
mod generate;
mod guards;
mod known;
mod line;
mod poles;
mod precise;
mod rules;
mod semantics;

use generate::Generator;
use rules::{Attempt, RULES};
use semantics::World;

use super::Event;
use crate::cancel::Cancel;
use crate::certificate::apply;
use crate::parse::sequent;

const DEFAULT_CASES: usize = 50_000;

fn cases() -> usize {
    std::env::var("BRIDLE_SOUNDNESS_CASES").map_or(DEFAULT_CASES, |text| text.parse().unwrap())
}

/// What became of the attempts at one rule.
#[derive(Debug, Default)]
struct Tally {
    applied: usize,
    /// The premises and the conclusion were all found valid.
    confirmed: usize,
}

fn check(name: &str, attempt: Attempt, seed: usize, tally: &mut Tally) {
    let mut generator = Generator::new(seed as u64);
    let Ok(proof) = attempt(&mut generator) else { return };
    tally.applied += 1;
    if let Event::Rule(step, _) = &proof.record().event {
        let again = apply(step.rule, &step.arguments, proof.conclusion(), &Cancel::default());
        assert_eq!(again.unwrap().premises(), proof.premises(), "{name}, case {seed}, is recorded wrongly");
    }
    let (unspecified, constants) = (generator.pick(&[0, 1, -2]), generator.pick(&[0, 1, -1]));
    let world = World::new(unspecified, constants);
    if proof.premises().iter().all(|premise| world.valid(premise) == Some(true)) {
        let verdict = world.valid(proof.conclusion());
        assert!(
            verdict != Some(false),
            "{name}, case {seed}, with 1/0={unspecified} and c={constants}:\n{:#?}\ngives the false\n{}",
            proof.premises(),
            proof.conclusion().map(|formula| formula.unfold(&|_| true)),
        );
        tally.confirmed += usize::from(verdict.is_some());
    }
}

#[test]
fn valid_premises_never_give_a_refutable_conclusion() {
    let each = cases().div_ceil(RULES.len());
    let mut toothless = Vec::<&str>::new();
    for (index, (name, attempt)) in RULES.iter().enumerate() {
        let mut tally = Tally::default();
        (0..each).for_each(|round| check(name, *attempt, round * RULES.len() + index, &mut tally));
        eprintln!("{name}: of {each} attempts {} applied, and {} were confirmed", tally.applied, tally.confirmed);
        toothless.extend((tally.confirmed < each / 50).then_some(*name));
    }
    assert!(toothless.is_empty(), "too few cases were decided for {toothless:?}");
}

#[test]
fn the_reference_semantics_decides_known_formulas() {
    let valid = [
        "x>1 ==> x^2>1",
        "x!=0 ==> x/x=1",
        "div(6,2)=3 & div(1,0)!=div(2,0)",
        "x=3 ==> \\exists y (2*y=x & \\forall x (x>y -> x>1))",
        "x=1, x'=3 ==> (x^2)'=6",
        "x=0, y=0 ==> <{x'=y,y'=2}>(x=9 & y=6 & x'=6)",
        "x=0 ==> [{x'=1 & x!=1}]x<1",
        "x=0 ==> [{x'=1 & x>0}]false",
        "x'=5, x=0 ==> [{x'=1 & x'=5}]false",
        "x=0, y=1 ==> [{x'=1,y'=y^2}]x<1",
        "x=1, y=1 ==> [{x'=-1,y'=y/x}]x>0",
        "x=0 ==> <{x'<=2}>x=7",
        "x=0 ==> [{x:=1-x;}*]x>=0",
        "x=0 ==> <{x:=x+1;}*>x=3",
        "[{x:=1; ++ x:=2;}^@]x=2",
    ];
    let refutable = [
        "x/x=1",
        "x>=0 ==> x^2>=x",
        "x=0 ==> [{x'=1 & x<=1}]x<1",
        "x=0, y=1 ==> <{x'=1,y'=y^2}>x=1",
        "x=0, x'=0 ==> [{x'=1}]x'=0",
        "x=0 ==> [{x'=1}]1/(1-x)>0",
        "x=0 ==> <{x:=1-x;}*>x=2",
        "<{x:=1; ++ x:=2;}^@>x=2",
    ];
    let unknown = [
        "exp(x)>0",
        "\\exists x x^2=2",
        "x=0 ==> [{x'=sqrt(x)}]x=0",
        "x=0 ==> [{x'<=2}]true",
        "x=0 ==> [{x:=x+1;}*]x<9",
    ];
    for (texts, expected) in [(&valid[..], Some(true)), (&refutable, Some(false)), (&unknown, None)] {
        texts.iter().for_each(|text| assert_eq!(World::new(7, 0).valid(&sequent(text)), expected, "{text}"));
    }
}
