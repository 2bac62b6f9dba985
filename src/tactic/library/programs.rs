//! The box and diamond axioms, at any position.

use super::propositional::{by_tautology, closing};
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::{congruent, context_at, generalise};
use crate::kernel::quantifiers;
use crate::kernel::sequent::{connective, rename};
use crate::syntax::Modality::{Box, Diamond};
use crate::syntax::Side::Right;
use crate::syntax::{
    Expr, Formula, FormulaKind, Modality, Polarity, Position, ProgramKind, Quantifier, Sequent, Term, Var,
};
use crate::tactic::{Derivation, Failure, Invocation, Outcome, tactics};

tactics! {
    ASSIGN_B = "assignb" | "Dassignb" | "selfassignb" (Position) "Substitutes the assigned value, or assumes it as an equation where that would capture."
        rule "[x:=e]P(x) ↔ P(e)" example "x>0 ==> [x:=x+1;]x>1" by "assignb(1)" => |call| with(call, Box).and_then(|()| assign_keeping_name(call.goal, &call.position));
    ASSIGN_D = "assignd" | "Dassignd" (Position) "Substitutes the assigned value, or assumes it as an equation where that would capture."
        rule "⟨x:=e⟩P(x) ↔ P(e)" example "x>0 ==> <x:=x+1;>x>1" by "assignd(1)" => |call| with(call, Diamond).and_then(|()| assign_keeping_name(call.goal, &call.position));
    ASSIGN_EQUALITY = "assignEquality" | "assignbeq" (Position) "Turns an assignment into an equation."
        rule "[x:=e]P ↔ ∀x (x=e → P)" example "x>0 ==> [x:=x+1;]x>1" by "assignEquality(1)" => |call| as_equation(call.goal, &call.position);
    RANDOM_B = "randomb" (Position) "Turns `x:=*` into a quantifier."
        rule "[x:=*]P ↔ ∀x P" example "==> [x:=*;]x^2>=0" by "randomb(1)" => |call| axiom(call, Box, Axiom::Random);
    RANDOM_D = "randomd" (Position) "Turns `x:=*` into a quantifier."
        rule "⟨x:=*⟩P ↔ ∃x P" example "==> <x:=*;>x>0" by "randomd(1)" => |call| axiom(call, Diamond, Axiom::Random);
    TEST_B = "testb" (Position) "Turns a test into a condition."
        rule "[?Q]P ↔ (Q → P)" example "==> [?x>1;]x>0" by "testb(1)" => |call| axiom(call, Box, Axiom::Test);
    TEST_D = "testd" (Position) "Turns a test into something to prove."
        rule "⟨?Q⟩P ↔ Q ∧ P" example "x>2 ==> <?x>1;>x>0" by "testd(1)" => |call| axiom(call, Diamond, Axiom::Test);
    CHOICE_B = "choiceb" (Position) "Asks for both options of a choice."
        rule "[α∪β]P ↔ [α]P ∧ [β]P" example "==> [x:=1; ++ x:=2;]x>0" by "choiceb(1)" => |call| axiom(call, Box, Axiom::Choice);
    CHOICE_D = "choiced" (Position) "Asks for either option of a choice."
        rule "⟨α∪β⟩P ↔ ⟨α⟩P ∨ ⟨β⟩P" example "==> <x:=0; ++ x:=2;>x>0" by "choiced(1)" => |call| axiom(call, Diamond, Axiom::Choice);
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
            if derived.is_idle() { Err(Failure::needs("a formula with a differential (e)' of a polynomial")) } else { Ok(derived) }
        };
}

/// A value above this size, or a result above the next, is kept as an equation so that formulas cannot keep doubling.
pub const LARGEST_VALUE: usize = 400;
const LARGEST_GROWTH: usize = 20_000;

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

/// Executes the assignment at `position`, changing nothing outside it unless it is a whole formula.
pub fn assign(goal: &Sequent, position: &Position) -> Outcome {
    substitute(goal, position).map_or_else(|| as_equation(goal, position), Ok)
}

/// Like [`assign`], but as in KeYmaera X the new value always keeps the name, and the old one is renamed throughout.
pub fn assign_keeping_name(goal: &Sequent, position: &Position) -> Outcome {
    let formula = context_at(goal, position)?.formula;
    if let Some(substituted) = substitute(goal, position) {
        return Ok(substituted);
    }
    if let Some((var, value, _)) = assignment(&formula)
        && value.free().contains(var)
        && !position.is_top()
    {
        let old = goal.mentioned().fresh_indexed(var);
        let apart = Derivation::by(quantifiers::rename_bound(goal, position, &old));
        let renamed = apart
            .and_then(|apart| apart.then(|goal| as_equation(goal, position))?.rule(|goal| rename(goal, var, &old)));
        return renamed.or_else(|_| as_equation(goal, position));
    }
    as_equation(goal, position)
}

fn assignment(formula: &Formula) -> Option<(&Var, &Term, &Formula)> {
    let FormulaKind::Modal(_, program, post) = formula.exposed() else { return None };
    let ProgramKind::Assign(var, value) = program.exposed() else { return None };
    Some((var, value, post))
}

/// Executes the assignment at `position` by substitution, if that is possible and wise.
pub fn substitute(goal: &Sequent, position: &Position) -> Option<Derivation> {
    let formula = goal.at(position)?;
    let (var, value, post) = assignment(&formula)?;
    if (value.size() > LARGEST_VALUE && post.free().contains(var)) || only_hinted_at(var, post) {
        return None;
    }
    let proof = rewrite(goal, position, Axiom::Assign).ok()?;
    (proof.premises()[0].at(position)?.size() <= formula.size().saturating_add(LARGEST_GROWTH)).then(|| proof.into())
}

/// Whether the value of `var` matters to a loop's annotation though not to the formula, so that it must not be dropped.
fn only_hinted_at(var: &Var, post: &Formula) -> bool {
    let FormulaKind::Modal(_, program, _) = post.exposed() else { return false };
    let hints_at = &mut |expr: &Expr| match expr {
        Expr::Program(part) => {
            matches!(part.kind(), ProgramKind::Loop(_, hints) if hints.0.iter().any(|hint| hint.free().contains(var)))
        }
        _ => false,
    };
    !post.free().contains(var) && post.mentioned().contains(var) && Expr::from(program).contains(hints_at)
}

pub fn as_equation(goal: &Sequent, position: &Position) -> Outcome {
    if position.is_top() {
        return Derivation::by(quantifiers::assign(goal, position.place));
    }
    let context = context_at(goal, position)?;
    let is_diamond = matches!(context.formula.exposed(), FormulaKind::Modal(Diamond, ..));
    // Either quantifier is right. The one that skolemises is easier to get rid of.
    let quantifier =
        if is_diamond && context.polarity != Polarity::Positive { Quantifier::Exists } else { Quantifier::Forall };
    Derivation::by(rewrite(goal, position, Axiom::AssignEquation(quantifier)))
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
