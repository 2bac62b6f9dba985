//! The box and diamond axioms, at any position.

use super::assignments::{as_equation, equate, execute};
use super::propositional::{by_tautology, closing};
use super::recast::evidently_equivalent;
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::{congruent, context_at, generalise};
use crate::kernel::sequent::connective;
use crate::syntax::Modality::{Box, Diamond};
use crate::syntax::Side::Right;
use crate::syntax::{Formula, FormulaKind, Modality, Position, Program, ProgramKind, Sequent};
use crate::tactic::conventions::{Renaming, Rewriting};
use crate::tactic::{Derivation, Failure, Invocation, Outcome, tactics};

tactics! {
    ASSIGN_B = "assignb" | "Dassignb" | "selfassignb" (Position) "Substitutes the assigned value, or assumes it as an equation where that would capture."
        rule "[x:=e]P(x) ↔ P(e)" example "x>0 ==> [x:=x+1;]x>1" by "assignb(1)" => |call| with(call, Box).and_then(|()| execute(call.engine.conventions, call.goal, &call.position));
    ASSIGN_D = "assignd" | "Dassignd" (Position) "Substitutes the assigned value, or assumes it as an equation where that would capture."
        rule "⟨x:=e⟩P(x) ↔ P(e)" example "x>0 ==> <x:=x+1;>x>1" by "assignd(1)" => |call| with(call, Diamond).and_then(|()| execute(call.engine.conventions, call.goal, &call.position));
    ASSIGN_EQUALITY = "assignEquality" | "assignbeq" (Position) "Turns an assignment into an equation."
        rule "[x:=e]P ↔ ∀x (x=e → P)" example "x>0 ==> [x:=x+1;]x>1" by "assignEquality(1)" => |call| match call.engine.conventions.renaming {
            Renaming::Sparing => as_equation(call.goal, &call.position),
            renaming => equate(renaming, call.goal, &call.position, None),
        };
    RANDOM_B = "randomb" (Position) "Turns `x:=*` into a quantifier."
        rule "[x:=*]P ↔ ∀x P" example "==> [x:=*;]x^2>=0" by "randomb(1)" => |call| axiom(call, Box, Axiom::Random);
    RANDOM_D = "randomd" (Position) "Turns `x:=*` into a quantifier."
        rule "⟨x:=*⟩P ↔ ∃x P" example "==> <x:=*;>x>0" by "randomd(1)" => |call| axiom(call, Diamond, Axiom::Random);
    TEST_B = "testb" (Position) "Turns a test into a condition."
        rule "[?Q]P ↔ (Q → P)" example "==> [?x>1;]x>0" by "testb(1)" => |call| axiom(call, Box, Axiom::Test);
    TEST_D = "testd" (Position) "Turns a test into something to prove."
        rule "⟨?Q⟩P ↔ Q ∧ P" example "x>2 ==> <?x>1;>x>0" by "testd(1)" => |call| axiom(call, Diamond, Axiom::Test);
    CHOICE_B = "choiceb" (Position) "Asks for both options of a choice."
        rule "[α∪β]P ↔ [α]P ∧ [β]P" example "==> [x:=1; ++ x:=2;]x>0" by "choiceb(1)" => |call| choice(call, Box);
    CHOICE_D = "choiced" (Position) "Asks for either option of a choice."
        rule "⟨α∪β⟩P ↔ ⟨α⟩P ∨ ⟨β⟩P" example "==> <x:=0; ++ x:=2;>x>0" by "choiced(1)" => |call| choice(call, Diamond);
    COMPOSE_B = "composeb" (Position) "Splits a sequence into nested boxes."
        rule "[α;β]P ↔ [α][β]P" example "==> [x:=1; x:=x+1;]x>1" by "composeb(1)" => |call| axiom(call, Box, Axiom::Compose);
    COMPOSE_D = "composed" (Position) "Splits a sequence into nested diamonds."
        rule "⟨α;β⟩P ↔ ⟨α⟩⟨β⟩P" example "==> <x:=1; x:=x+1;>x>1" by "composed(1)" => |call| axiom(call, Diamond, Axiom::Compose);
    ITERATE_B = "iterateb" (Position) "Unrolls a loop once."
        rule "[α*]P ↔ P ∧ [α][α*]P" example "[{x:=x+1;}*]x>0 ==> x>0" by "iterateb(-1)" => |call| axiom(call, Box, Axiom::Iterate);
    ITERATE_D = "iterated" (Position) "Unrolls a loop once."
        rule "⟨α*⟩P ↔ P ∨ ⟨α⟩⟨α*⟩P" example "x=0 ==> <{x:=x+1;}*>x>0" by "iterated(1)" => |call| axiom(call, Diamond, Axiom::Iterate);
    ITERATE_TWICE = "iterateTwice" | "iterateiterateb" | "iterateiterated" (Position) "Splits a loop into two phases."
        rule "⟨α*⟩P ↔ ⟨α*⟩⟨α*⟩P" example "==> <{x:=x+1;}*>x>0" by "iterateTwice(1)" => |call| plain(call, Axiom::IterateTwice);
    DUAL_B = "dualb" (Position) "Spells out a dual game with negations."
        rule "[αᵈ]P ↔ ¬[α]¬P" example "==> [{x:=*;}^@]x>0" by "dualb(1)" => |call| axiom(call, Box, Axiom::Dual);
    DUAL_D = "duald" (Position) "Spells out a dual game with negations."
        rule "⟨αᵈ⟩P ↔ ¬⟨α⟩¬P" example "==> <{x:=*;}^@>x^2>=0" by "duald(1)" => |call| axiom(call, Diamond, Axiom::Dual);
    DUAL_DIRECT_B = "dualDirectb" (Position) "Passes a dual game to the other player."
        rule "[αᵈ]P ↔ ⟨α⟩P" example "==> [{x:=*;}^@]x>0" by "dualDirectb(1)" => |call| axiom(call, Box, Axiom::DualDirect);
    DUAL_DIRECT_D = "dualDirectd" (Position) "Passes a dual game to the other player."
        rule "⟨αᵈ⟩P ↔ [α]P" example "==> <{x:=*;}^@>x^2>=0" by "dualDirectd(1)" => |call| axiom(call, Diamond, Axiom::DualDirect);
    BOX = "box" (Position) "Turns a negated diamond into a box."
        rule "¬⟨α⟩¬P ↔ [α]P" example "==> !<x:=1;>!x>0" by "box(1)" => |call| fold_duality(call, Box);
    DIAMOND = "diamond" (Position) "Turns a negated box into a diamond."
        rule "¬[α]¬P ↔ ⟨α⟩P" example "==> ![x:=1;]!x>0" by "diamond(1)" => |call| fold_duality(call, Diamond);
    DUALITY = "duality" | "boxd" | "diamondd" (Position) "Expresses a modality by the other one."
        rule "⟨α⟩P ↔ ¬[α]¬P" example "<{x:=x+1;}*>x<0 ==> x<0" by "duality(-1)" => |call| plain(call, Axiom::Duality);
    BOX_AND = "boxAnd" (Position) "Splits a conjunction after a box. Not for games."
        rule "[α](P∧Q) ↔ [α]P ∧ [α]Q" example "==> [x:=1;](x>0 & x<2)" by "boxAnd(1)" => |call| axiom(call, Box, Axiom::Distribute);
    DIAMOND_OR = "diamondOr" (Position) "Splits a disjunction after a diamond. Not for games."
        rule "⟨α⟩(P∨Q) ↔ ⟨α⟩P ∨ ⟨α⟩Q" example "==> <x:=1;>(x>0 | x<0)" by "diamondOr(1)" => |call| axiom(call, Diamond, Axiom::Distribute);
    BOX_TRUE = "boxTrue" (Position) "Proves `[α]true`. Not for games."
        rule "[α]true" example "==> [{x'=x^2}]true" by "boxTrue(1)" => box_true;
    DERIVE = "derive" (Position) "Works out the differentials in a formula."
        rule "(a·b)' = (a)'·b + a·(b)'" example "==> (x^2)'=2*x*x'" by "derive(1)" => |call| {
            let derived = differentiate(call.goal, &call.position)?;
            // KeYmaera X's scripts derive what `DI` has worked out here.
            let may_idle = call.engine.conventions.rewriting == Rewriting::Literal;
            if derived.is_idle() && !may_idle { Err(Failure::needs("a formula with a differential (e)' of a polynomial")) } else { Ok(derived) }
        };
}

fn with(call: &Invocation<'_>, wanted: Modality) -> Result<(), Failure> {
    match call.subject()?.exposed() {
        FormulaKind::Modal(modality, ..) if *modality == wanted => Ok(()),
        _ => Err(Failure::needs(if wanted == Box { "a box [α]P" } else { "a diamond ⟨α⟩P" })),
    }
}

pub fn plain(call: &Invocation<'_>, axiom: Axiom) -> Outcome {
    Derivation::by(rewrite(call.goal, &call.position, axiom))
}

fn axiom(call: &Invocation<'_>, modality: Modality, axiom: Axiom) -> Outcome {
    with(call, modality).and_then(|()| plain(call, axiom))
}

fn choice(call: &Invocation<'_>, modality: Modality) -> Outcome {
    let options = axiom(call, modality, Axiom::Choice)?;
    if !(call.engine.conventions.short_if_tests_true && call.engine.scope.has_short_if()) {
        return Ok(options);
    }
    let subject = call.subject()?;
    let FormulaKind::Modal(_, program, post) = subject.exposed() else { return Ok(options) };
    let Some(otherwise) = missing_else(program) else { return Ok(options) };
    let (skip, second, right_side) =
        (Program::test(Formula::constant(true)), call.position.inside(&[1]), Right.at(0).inside(&[1]));
    let tested =
        options.rule(|goal| congruent(goal, &second.inside(&[1]), &modality.of(skip.clone(), post.clone())))?;
    let tested =
        tested.on(1, |goal| Derivation::by(rewrite(goal, &right_side, Axiom::Test))?.then(evidently_equivalent))?;
    let joined = tested
        .rule(|goal| congruent(goal, &second, &modality.of(otherwise.clone().then(skip.clone()), post.clone())))?;
    joined.on(1, |goal| Derivation::by(rewrite(goal, &right_side, Axiom::Compose))?.then(evidently_equivalent))
}

/// The `?!P` of `?P;a ++ ?!P`.
fn missing_else(program: &Program) -> Option<&Program> {
    let ProgramKind::Choice(then, otherwise) = program.exposed() else { return None };
    let ProgramKind::Sequence(guard, _) = then.kind() else { return None };
    matches!(guard.kind(), ProgramKind::Test(condition) if *otherwise == Program::test(!condition.clone()))
        .then_some(otherwise)
}

/// `¬⟨α⟩¬P` to `[α]P`, or the same for a diamond. Without the inner negation, one is added.
fn fold_duality(call: &Invocation<'_>, wanted: Modality) -> Outcome {
    let needs = || Failure::needs(if wanted == Box { "a formula ¬⟨α⟩¬P" } else { "a formula ¬[α]¬P" });
    let subject = call.subject()?;
    let FormulaKind::Not(inner) = subject.exposed() else { return Err(needs()) };
    let FormulaKind::Modal(_, _, post) = inner.exposed() else { return Err(needs()) };
    if !matches!(inner.exposed(), FormulaKind::Modal(modality, ..) if *modality == wanted.dual()) {
        return Err(needs());
    }
    let flipped = Axiom::Duality.apply(inner)?;
    let FormulaKind::Not(result) = flipped.kind() else { return Err(needs()) };
    let folded = Derivation::by(rewrite(call.goal, &call.position.inside(&[0]), Axiom::Duality))?
        .then(|goal| by_tautology(call.engine, goal, &call.position, result))?;
    match post.exposed() {
        FormulaKind::Not(positive) => {
            folded.then(|goal| by_tautology(call.engine, goal, &call.position.inside(&[1]), positive))
        }
        _ => Ok(folded),
    }
}

fn box_true(call: &Invocation<'_>) -> Outcome {
    let subject = call.subject()?;
    if !matches!(subject.exposed(), FormulaKind::Modal(Box, _, post) if post.is_constant(true)) {
        return Err(Failure::needs("a formula [α]true"));
    }
    let replaced = Derivation::by(congruent(call.goal, &call.position, &Formula::constant(true)))?.on(1, |goal| {
        Derivation::by(connective(goal, Right.at(0)))?
            .then(|goal| closing(goal).or_else(|_| Derivation::by(generalise(goal, Right.at(0)))?.then(closing)))
    })?;
    Ok(if call.position.is_top() { replaced.then(closing).unwrap_or(replaced) } else { replaced })
}

/// Works out the differentials in every comparison at or below `position` that has any.
pub fn differentiate(goal: &Sequent, position: &Position) -> Outcome {
    let formula = context_at(goal, position)?.formula;
    let start = Derivation::start(goal);

    let here = rewrite(goal, position, Axiom::Differentiate).map_or(start, Derivation::from);
    formula
        .subformulas()
        .iter()
        .try_fold(here, |done, (path, _)| done.then(|goal| differentiate(goal, &position.inside(path))))
}
