//! Small rules of KeYmaera X for connectives, quantifiers, assignments and equations.

use super::arithmetic::{TRANSFORM, qe};
use super::programs::{ASSIGN_EQUALITY, differentiate};
use super::propositional::{self as logic, closing, hide, on};
use super::recast::recast;
use super::schema::sealed::{equivalently, only, same_sides};
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::{context_at, monotone};
use crate::kernel::quantifiers::{instantiate, rename_bound, replace_equal};
use crate::kernel::sequent::{connective, cut, weaken};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{
    Comparison, Connective, Formula, FormulaKind, Modality, Polarity, Program, Quantifier, Sequent, Side, Term,
    TermKind, VarSet,
};
use crate::tactic::{Declaration, Derivation, Failure, Invocation, Outcome, Value, tactics};

tactics! {
    ALPHA = "alphaRule" () "Applies one propositional rule that does not split the goal."
        example "x>0 & y>0 ==> x>0" by "alphaRule"
        => |call| first_of(call, &[&logic::AND_L, &logic::OR_R, &logic::IMPLY_R, &logic::NOT_L, &logic::NOT_R]);
    BETA = "betaRule" () "Applies one propositional rule that splits the goal."
        example "x>0 | y>0 ==> x^2+y^2>0" by "betaRule"
        => |call| first_of(call, &[&logic::AND_R, &logic::OR_L, &logic::IMPLY_L, &logic::EQUIV_L, &logic::EQUIV_R]);
    OR_R_FIRST = "orR1" (Position) "Commits to the first part of a disjunction."
        rule "Γ ⊢ P∨Q, Δ ⟸ Γ ⊢ P, Δ" example "x>1 ==> x>0 | y>0" by "orR1(1)" => |call| keep_part(call, Right, 0);
    OR_R_SECOND = "orR2" (Position) "Commits to the second part of a disjunction."
        rule "Γ ⊢ P∨Q, Δ ⟸ Γ ⊢ Q, Δ" example "y>1 ==> x>0 | y>0" by "orR2(1)" => |call| keep_part(call, Right, 1);
    AND_L_FIRST = "andL1" (Position) "Keeps the first part of an assumed conjunction."
        rule "Γ, P∧Q ⊢ Δ ⟸ Γ, P ⊢ Δ" example "x>1 & y>1 ==> x>0" by "andL1(-1)" => |call| keep_part(call, Left, 0);
    AND_L_SECOND = "andL2" (Position) "Keeps the second part of an assumed conjunction."
        rule "Γ, P∧Q ⊢ Δ ⟸ Γ, Q ⊢ Δ" example "x>1 & y>1 ==> y>0" by "andL2(-1)" => |call| keep_part(call, Left, 1);
    HIDE_ABOUT = "hideFactsAbout" (Terms) "Drops the formulas, on both sides, in which one of these variables is free."
        example "x>0; y>0 ==> x>=0" by "hideFactsAbout(\"y\")" => |call| {
            let vars = variables(call)?;
            Derivation::by(weaken(call.goal, &|_, formula| !formula.free().intersects(&vars)))
        };
    KEEP_ABOUT = "keepFactsAbout" (Terms) "Keeps only the formulas, on both sides, in which one of these variables is free."
        example "x>0; y>0 ==> x>=0" by "keepFactsAbout(\"x\")" => |call| {
            let vars = variables(call)?;
            Derivation::by(weaken(call.goal, &|_, formula| formula.free().intersects(&vars)))
        };
    HIDE_MODAL = "hideNonFOL" () "Drops the formulas that have a modality."
        example "x>0; [{x'=1}]x>0 ==> x>=0" by "hideNonFOL" => |call| Derivation::by(weaken(call.goal, &|_, formula| formula.is_first_order()));
    CONTEXT_MONOTONE = "CMon" (Position) "Drops what surrounds two formulas on both sides of an implication, and all else. The position is that of either."
        rule "Γ ⊢ C(P) → C(Q), Δ ⟸ ⊢ P→Q" example "==> [{x'=x}]x>1 -> [{x'=x}]x>0" by "CMon(1.1.1)" => same_context;
    STUTTER = "stutter" (Variable, Position) "Puts an assignment that changes nothing in front of a formula."
        rule "P ↔ [x:=x]P" example "==> x^2>=0" by "stutter(\"x\", 1)" => |call| {
            let var = call.variable(0)?;
            let stuttering = Modality::Box.of(Program::assign(var, Term::var(var)), call.subject()?);
            equivalently(call.goal, &call.position, &stuttering, &|goal| {
                Derivation::by(rewrite(goal, &Right.at(0).inside(&[1]), Axiom::Assign))?.then(same_sides)
            })
        };
    DIAMOND_EQUALITY = "assigndEquality" (Position) "Turns an assignment in a diamond into an equation."
        rule "⟨x:=e⟩P ↔ ∀x (x=e → P)" example "x>0 ==> <x:=x+1;>x>1" by "assigndEquality(1)" => |call| match call.subject()?.exposed() {
            FormulaKind::Modal(Modality::Diamond, ..) => call.engine.run(&ASSIGN_EQUALITY, &[], call.goal, Some(&call.position)),
            _ => Err(Failure::needs("a formula ⟨x:=e⟩P")),
        };
    ASSIGN_WITNESS = "assignbExistsRule" (Term, Position) "Gives a witness as an assignment."
        rule "Γ ⊢ ∃x P, Δ ⟸ Γ ⊢ [x:=e]P, Δ" example "==> \\exists t [{t'=1}]t>=0" by "assignbExistsRule(\"0\", 1)" => |call| assign_instance(call, Right);
    ASSIGN_INSTANCE = "assignbAllRule" (Term, Position) "Uses a universal assumption for a term, as an assignment."
        rule "Γ, ∀x P ⊢ Δ ⟸ Γ, [x:=e]P ⊢ Δ" example "\\forall t [{t'=1}]t>=y ==> y<=0" by "assignbAllRule(\"0\", -1)" => |call| assign_instance(call, Left);
    FORGET_WITNESS = "existsLi" (Term, Optional(Variable), Position) "Keeps of an assumption only that it holds for some value in place of a term."
        rule "Γ, P(e) ⊢ Δ ⟸ Γ, ∃x P(x) ⊢ Δ" example "(y+1)^2=z ==> z>=0" by "existsLi(\"y+1\", \"x\", -1)" => forget_witness;
    RENAME_AT = "boundRenameAt" (Variable, Position) "Renames the variable that is bound at a position."
        rule "∀x P(x) ↔ ∀y P(y)" example "==> [x:=1;]x>0" by "boundRenameAt(\"y\", 1)"
        => |call| Derivation::by(rename_bound(call.goal, &call.position, call.variable(0)?));
    TRANSFORM_EQUALITY = "transformEquality" (Formula, Position) "Puts the right side of an equation for its left side, as arithmetic allows."
        rule "Γ ⊢ P(a), Δ ⟸ Γ ⊢ P(b), Δ, if Γ ⊢ a=b by arithmetic" example "==> 2*(x+1)>0" by "transformEquality(\"2*(x+1)=2*x+2\", 1)" => transform_equality;
    VARIABLE_DIFFERENTIAL = "Dvar" | "DvariableTactic" (Position) "Replaces the differential of a variable by its prime."
        rule "(x)' = x'" example "==> (x)'=x'" by "Dvar(1)" => variable_differentials;
}

/// The first of these tactics that applies to a whole formula.
fn first_of(call: &Invocation<'_>, tactics: &[&'static Declaration]) -> Outcome {
    let is_visible = |formula: &Formula| {
        !(call.engine.conventions.stops_at_definitions() && matches!(formula.kind(), FormulaKind::Defined(_)))
    };
    for tactic in tactics {
        for (place, _) in call.goal.compound().filter(|(_, formula)| is_visible(formula)) {
            if let Some(next) = Failure::caught(call.engine.at(tactic, call.goal, &place.top()))? {
                return Ok(next);
            }
        }
    }
    Err(Failure::needs("a formula with such a connective"))
}

fn keep_part(call: &Invocation<'_>, side: Side, index: usize) -> Outcome {
    let (wanted, shape) = match side {
        Left => (Connective::And, "an assumption P∧Q"),
        Right => (Connective::Or, "a conclusion P∨Q"),
    };
    let (place, subject) = (on(call, side)?, call.subject()?);
    match subject.exposed() {
        FormulaKind::Binary(joint, p, q) if *joint == wanted => {
            let kept = Derivation::by(monotone(call.goal, &place.top(), [p, q][index]))?;
            kept.on(1, |goal| Derivation::by(connective(goal, side.at(0)))?.then(closing))
        }
        _ => Err(Failure::needs(shape)),
    }
}

fn variables(call: &Invocation<'_>) -> Result<VarSet, Failure> {
    let variable =
        |term: &Term| term.as_var().cloned().ok_or_else(|| Failure::because(format!("`{term}` is no variable")));
    call.terms(0)?.iter().map(variable).collect()
}

fn same_context(call: &Invocation<'_>) -> Outcome {
    let (place, whole) = (call.position.place, context_at(call.goal, &call.position.place.top())?.formula);
    let needs = || Failure::needs("a part of one side of a conclusion C(P) → C(Q)");
    let (Right, FormulaKind::Binary(Connective::Imply, assumed, _), [_, path @ ..]) =
        (place.side, whole.exposed(), &call.position.path[..])
    else {
        return Err(needs());
    };
    let old = assumed.at(path).ok_or_else(needs)?.formula;
    let sides = only(call.goal, &[place])?.rule(|goal| connective(goal, Right.at(0)))?;
    let inside = sides.rule(|goal| monotone(goal, &Right.at(0).inside(path), &old))?;
    let same = inside.on(0, |goal| closing(goal).map_err(|_| needs()))?;
    same.then(|goal| recast(goal, &Sequent::goal(goal.left[0].clone().implies(goal.right[0].clone()))))
}

fn assign_instance(call: &Invocation<'_>, side: Side) -> Outcome {
    let (context, value) = (context_at(call.goal, &call.position)?, call.term(0)?);
    if context.polarity != if side == Left { Polarity::Negative } else { Polarity::Positive } {
        return Err(Failure::needs(if side == Left { "an assumed ∀x P" } else { "a formula ∃x P to prove" }));
    }
    let assign = |goal: &Sequent| Derivation::by(instantiate(goal, side.at(0), value));
    let alone = assign(&Sequent::default().with(side, context.formula))?;
    let assigned = &alone.goals()[0].side(side)[0];
    Derivation::by(monotone(call.goal, &call.position, assigned))?.on(1, |goal| assign(goal)?.then(closing))
}

fn forget_witness(call: &Invocation<'_>) -> Outcome {
    let (place, term) = (on(call, Left)?, call.term(0)?);
    let var = call.variable(1).ok().or(term.as_var().filter(|var| !var.is_constant()));
    let var = var.cloned().unwrap_or_else(|| call.goal.mentioned().fresh("x"));
    let general = call.subject()?.replace_terms(&mut |part| (part == term).then(|| Term::var(&var)));
    Derivation::by(monotone(call.goal, &place.top(), &Quantifier::Exists.of(&var, general)))?.on(1, |goal| {
        let assigned = Derivation::by(instantiate(goal, Right.at(0), term))?;
        assigned.rule(|goal| rewrite(goal, &Right.at(0).top(), Axiom::Assign))?.then(closing)
    })
}

fn transform_equality(call: &Invocation<'_>) -> Outcome {
    let equation = call.formula(0)?;
    let FormulaKind::Compare(Comparison::Equal, old, new) = equation.exposed() else {
        return Err(Failure::because("its argument must be an equation"));
    };
    let assumed = call.goal.next_place(Left);
    let by_equation = Derivation::by(cut(call.goal, equation))?.each(|index, goal| match index {
        0 => {
            Derivation::by(replace_equal(goal, assumed.index, false, &call.position))?.then(|goal| hide(goal, assumed))
        }
        _ => hide(goal, call.position.place)?.then(|goal| qe(call.engine, goal)),
    });
    if let Some(rewritten) = Failure::caught(by_equation)?.filter(|rewritten| !rewritten.is_idle()) {
        return Ok(rewritten);
    }
    // The two formulas may say the same although the terms differ, or though their variables are bound.
    let replaced = call.subject()?.replace_terms(&mut |term| (term == old).then(|| new.clone()));
    call.engine.run(&TRANSFORM, &[Value::Formula(replaced)], call.goal, Some(&call.position))
}

fn variable_differentials(call: &Invocation<'_>) -> Outcome {
    let subject = call.subject()?;
    let primed = subject.replace_terms(&mut |term| match term.kind() {
        TermKind::Differential(inner) => {
            Some(inner.as_var().filter(|var| var.is_plain()).map_or(term.clone(), |var| Term::var(&var.primed())))
        }
        _ => None,
    });
    if primed == subject {
        return Err(Failure::needs("a formula with the differential (x)' of a variable"));
    }
    equivalently(call.goal, &call.position, &primed, &|goal| differentiate(goal, &Right.at(0).top())?.then(same_sides))
}
