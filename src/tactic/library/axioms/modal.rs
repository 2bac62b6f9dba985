//! Axioms of boxes, diamonds and discrete programs.

use crate::kernel::axioms::Axiom::{
    Assign, AssignEquation, Choice, Compose, Dual, DualDirect, Iterate, IterateTwice, Random, Test,
};
use crate::kernel::axioms::rewrite;
use crate::kernel::context::context_at;
use crate::kernel::loops::induction;
use crate::kernel::sequent::connective;
use crate::syntax::Quantifier::{Exists, Forall};
use crate::syntax::Sequent;
use crate::syntax::Side::{Left, Right};
use crate::tactic::library::schema::Justification::{Logic, Rewriting, Special};
use crate::tactic::library::schema::axioms;
use crate::tactic::library::schema::sealed::{self, only};
use crate::tactic::{Derivation, Engine, Failure, Outcome};

axioms! {
    "[] box": "!<a;>!P <-> [a;]P" key [0] by Logic;
    "<> diamond": "![a;]!P <-> <a;>P" key [0] by Logic;
    "[:=] assign equality": "[x:=e;]P <-> \\forall x (x=e -> P)" key [0] by Rewriting(&[(&[0], AssignEquation(Forall))]);
    "[':=] assign equality": "[x:=e;]P <-> \\forall x (x=e -> P)" key [0] by Rewriting(&[(&[0], AssignEquation(Forall))]),
        tactic "Dassignbeq" example "==> [x':=2;]x'>0" at "1";
    "[:=] assign equality exists": "[x:=e;]P <-> \\exists x (x=e & P)" key [0] by Rewriting(&[(&[0], AssignEquation(Exists))]),
        tactic "assignbequalityexists" example "==> [x:=2;]x>0" at "1";
    "<:=> assign equality": "<x:=e;>P <-> \\exists x (x=e & P)" key [0] by Rewriting(&[(&[0], AssignEquation(Exists))]),
        tactic "assigndEqualityAxiom" example "==> <x:=2;>x>0" at "1";
    "<':=> assign equality": "<x:=e;>P <-> \\exists x (x=e & P)" key [0] by Rewriting(&[(&[0], AssignEquation(Exists))]),
        tactic "DassigndEqualityAxiom" example "==> <x':=2;>x'>0" at "1";
    "<:=> assign equality all": "<x:=e;>P <-> \\forall x (x=e -> P)" key [0] by Rewriting(&[(&[0], AssignEquation(Forall))]),
        tactic "assigndEqualityAll" example "==> <x:=2;>x>0" at "1";
    ":= assign dual": "<x:=e;>P <-> [x:=e;]P" key [0] by Rewriting(&[(&[0], AssignEquation(Forall)), (&[1], AssignEquation(Forall))]),
        tactic "assignDual" example "==> <x:=2;>x>0" at "1";
    "[:=] self assign": "[x:=x;]P <-> P" key [0] by Rewriting(&[(&[0], Assign)]);
    "<:=> self assign": "<x:=x;>P <-> P" key [0] by Rewriting(&[(&[0], Assign)]);
    "[:*] assign nondet": "[x:=*;]P <-> \\forall x P" key [0] by Rewriting(&[(&[0], Random)]);
    "<:*> assign nondet": "<x:=*;>P <-> \\exists x P" key [0] by Rewriting(&[(&[0], Random)]);
    "[?] test": "[?Q;]P <-> (Q -> P)" key [0] by Rewriting(&[(&[0], Test)]);
    "<?> test": "<?Q;>P <-> Q & P" key [0] by Rewriting(&[(&[0], Test)]);
    "[++] choice": "[a; ++ b;]P <-> [a;]P & [b;]P" key [0] by Rewriting(&[(&[0], Choice)]);
    "<++> choice": "<a; ++ b;>P <-> <a;>P | <b;>P" key [0] by Rewriting(&[(&[0], Choice)]);
    "[;] compose": "[a; b;]P <-> [a;][b;]P" key [0] by Rewriting(&[(&[0], Compose)]);
    "<;> compose": "<a; b;>P <-> <a;><b;>P" key [0] by Rewriting(&[(&[0], Compose)]);
    "[*] iterate": "[{a;}*]P <-> P & [a;][{a;}*]P" key [0] by Rewriting(&[(&[0], Iterate)]);
    "<*> iterate": "<{a;}*>P <-> P | <a;><{a;}*>P" key [0] by Rewriting(&[(&[0], Iterate)]);
    "[*] approx": "[{a;}*]P -> [a;]P" key [0] by Rewriting(&[(&[0], Iterate), (&[0, 1, 1], Iterate)]),
        tactic "loopApproxb" example "[{x:=x+1;}*]x>0 ==> x>-1" at "-1";
    "<*> approx": "<a;>P -> <{a;}*>P" key [1] by Rewriting(&[(&[1], Iterate), (&[1, 1, 1], Iterate)]),
        tactic "loopApproxd" example "x=0 ==> <{x:=x+1;}*>x>0" at "1";
    "[*] merge": "[{a;}*][{a;}*]P <-> [{a;}*]P" key [0] by Rewriting(&[(&[1], IterateTwice)]),
        tactic "loopMergeb" example "==> [{x:=x+1;}*][{x:=x+1;}*]x>0" at "1";
    "<*> merge": "<{a;}*><{a;}*>P <-> <{a;}*>P" key [0] by Rewriting(&[(&[1], IterateTwice)]),
        tactic "loopMerged" example "==> <{x:=x+1;}*><{x:=x+1;}*>x>0" at "1";
    "I": "[{a;}*]P <-> P & [{a;}*](P -> [a;]P)" key [0] by Special(induction_axiom),
        tactic "I" example "x>0 ==> [{x:=x+1;}*]x>0" at "1";
    "I induction": "P & [{a;}*](P -> [a;]P) -> [{a;}*]P" key [1] by Special(induction_suffices),
        tactic "Iind" example "x>0 ==> [{x:=x+1;}*]x>0" at "1";
    "[d] dual": "[{a;}^@]P <-> ![a;]!P" key [0] by Rewriting(&[(&[0], Dual)]);
    "<d> dual": "<{a;}^@>P <-> !<a;>!P" key [0] by Rewriting(&[(&[0], Dual)]);
    "[d] dual direct": "[{a;}^@]P <-> <a;>P" key [0] by Rewriting(&[(&[0], DualDirect)]);
    "<d> dual direct": "<{a;}^@>P <-> [a;]P" key [0] by Rewriting(&[(&[0], DualDirect)]);
    "[] split": "[a;](P&Q) <-> [a;]P & [a;]Q" key [0] by Logic;
    "<> split": "<a;>(P|Q) <-> <a;>P | <a;>Q" key [0] by Logic;
    "[] split left": "[a;](P&Q) -> [a;]P" key [0] by Logic;
    "[] split right": "[a;](P&Q) -> [a;]Q" key [0] by Logic;
    "<> split left": "<a;>(P&Q) -> <a;>P" key [0] by Logic;
    "[] conditional split": "[a;](P -> Q&R) <-> [a;](P->Q) & [a;](P->R)" key [0] by Logic,
        tactic "boxImpliesAnd" example "==> [{x'=1}](x>2 -> x>1 & x>0)" at "1";
    "[] or left": "[a;]P -> [a;](P|Q)" key [1] by Logic, tactic "boxOrLeft" example "==> [{x'=1}](x>0 | y>0)" at "1";
    "[] or right": "[a;]Q -> [a;](P|Q)" key [1] by Logic, tactic "boxOrRight" example "==> [{x'=1}](x>0 | y>0)" at "1";
    "K modal modus ponens": "[a;](P->Q) -> ([a;]P -> [a;]Q)" key [1] by Logic,
        tactic "K" | "kModalModusPonens" example "==> [{x'=x}]x>1 -> [{x'=x}]x>0" at "1";
    "Kd diamond modus ponens": "[a;](P->Q) -> (<a;>P -> <a;>Q)" key [1] by Logic,
        tactic "Kd" example "==> <{x'=x}>x>1 -> <{x'=x}>x>0" at "1";
    "Kd2 diamond modus ponens": "[a;]P -> (<a;>Q -> <a;>(P&Q))" key [1, 1] by Logic,
        tactic "Kd2" example "y>0 ==> <{x'=1}>(y>0 & x>0)" at "1";
    "V vacuous": "P -> [a;]P" key [1] by Logic;
    "VK vacuous": "[a;]true -> (P -> [a;]P)" key [1, 1] by Logic, tactic "VK" example "y>0 ==> [{x'=1}]y>0" at "1";
    "[]T system": "[a;]true" key [] by Logic, tactic "boxTrueAxiom" example "==> [{x'=x^2}]true" at "1";
    "B Barcan": "[a;](\\forall x P) <-> \\forall x [a;]P" key [0] by Special(barcan),
        tactic "barcan" example "==> [y:=1;]\\forall x x^2+y>0" at "1";
    "D Barcan": "(\\exists x <a;>P) <-> <a;>\\exists x P" key [0] by Special(barcan),
        tactic "dBarcan" example "==> \\exists x <y:=1;>x>y" at "1";
}

/// `[α*]P ↔ P ∧ [α*](P→[α]P)`
fn induction_axiom(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    let directions = Derivation::by(connective(goal, Right.at(0)))?.on(1, by_invariant)?;
    directions.on(0, |goal| {
        let at = |path: &[usize]| Left.at(0).inside(path);
        let parts = Derivation::by(connective(goal, Right.at(0)))?;
        let at_first = parts
            .on(0, |goal| Derivation::by(rewrite(goal, &at(&[]), Iterate))?.then(|goal| sealed::prove(engine, goal)))?;
        let twice = at_first.rule(|goal| rewrite(goal, &at(&[]), IterateTwice))?;
        twice.rule(|goal| rewrite(goal, &at(&[1]), Iterate))?.rule(|goal| rewrite(goal, &at(&[1, 1, 1]), Iterate))
    })
}

fn induction_suffices(_: &Engine<'_>, goal: &Sequent) -> Outcome {
    Derivation::by(connective(goal, Right.at(0)))?.then(by_invariant)
}

/// Reduces `P ∧ [α*](P→[α]P) ⊢ [α*]P` to logic, with its assumption as the invariant.
fn by_invariant(goal: &Sequent) -> Outcome {
    let invariant = context_at(goal, &Left.at(0).top())?.formula;
    let branches = Derivation::by(induction(goal, Right.at(0), &invariant))?;
    let without_constants = branches.then(|goal| only(goal, &[Left.at(0), Right.at(0)]))?;
    without_constants.on(2, |goal| Derivation::by(rewrite(goal, &Left.at(0).inside(&[1]), Iterate)))
}

/// What the automation may spend on one direction of Barcan's axiom.
const BARCAN_BUDGET: u64 = 2_000_000;

/// One direction is logic. The kernel has no rule for the other, which follows only if the program can be worked out.
fn barcan(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    Derivation::by(connective(goal, Right.at(0)))?.then(|goal| {
        let by_automation = |engine: &Engine<'_>| (engine.automation.prove)(&engine.native(), goal);
        match Failure::caught(sealed::prove(engine, goal))? {
            Some(proved) => Ok(proved),
            None => engine.attempt(BARCAN_BUDGET, by_automation)?.ok_or(Failure::needs("a simpler program")),
        }
    })
}
