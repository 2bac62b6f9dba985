//! Quantifiers, equations and renaming.

use super::programs::assign;
use super::propositional::{closing, on};
use crate::kernel;
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::{congruent, monotone};
use crate::kernel::quantifiers::{instantiate, rename_bound, replace_equal, skolemise};
use crate::kernel::sequent::{cut, rename, weaken};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Comparison, Formula, FormulaKind, Modality, Place, Program, Quantifier, Sequent, Side, Term, Var};
use crate::tactic::declaration::tactics;
use crate::tactic::{Derivation, Engine, Failure, Invocation, Outcome};

tactics! {
    ALL_R = "allR" | "skolem" (Position) "Proves a universal claim for an arbitrary value."
        rule "Γ(x) ⊢ ∀x P(x), Δ ⟸ Γ(x₀) ⊢ P(x), Δ" example "x>0 ==> \\forall x x^2>=0" by "allR(1)"
        => |call| Derivation::by(skolemise(call.goal, on(call, Right)?));
    EXISTS_L = "existsL" (Position) "Names the value that is assumed to exist."
        rule "Γ(x), ∃x P(x) ⊢ Δ ⟸ Γ(x₀), P(x) ⊢ Δ" example "\\exists y x=y^2 ==> x>=0" by "existsL(-1)"
        => |call| Derivation::by(skolemise(call.goal, on(call, Left)?));
    ALL_L = "allL" | "allLimplicit" (Optional(Term), Optional(Term), Position) "Uses a universal assumption for a term; by default, the variable itself."
        rule "Γ, ∀x P(x) ⊢ Δ ⟸ Γ, P(e) ⊢ Δ" example "\\forall y y^2>=x ==> x<=0" by "allL(\"0\", -1)" => |call| witness(call, Left);
    EXISTS_R = "existsR" (Optional(Term), Optional(Term), Position) "Gives a witness; by default, the variable itself."
        rule "Γ ⊢ ∃x P(x), Δ ⟸ Γ ⊢ P(e), Δ" example "==> \\exists y y>x" by "existsR(\"x+1\", 1)" => |call| witness(call, Right);
    ALL_L_KEEP = "allLkeep" (Term, Position) "Adds an instance of a universal assumption, and keeps it for more."
        rule "Γ, ∀x P(x) ⊢ Δ ⟸ Γ, ∀x P(x), P(e) ⊢ Δ" example "\\forall y y^2>=x ==> x<=0" by "allLkeep(\"0\", -1)" => keep_instance;
    QUANTIFIER_MONOTONE = "existsRmon" | "allLmon" (Formula, Position) "Replaces the body of a quantifier (Use), and proves that this suffices (Show)."
        rule "Γ ⊢ ∃x P, Δ ⟸ Γ ⊢ ∃x Q, Δ and Q, Γ₀ ⊢ P" example "==> \\exists y y>x" by "existsRmon(\"y=x+1\", 1)"
        => |call| match call.subject()?.exposed() {
            FormulaKind::Quantified(..) => Ok(Derivation::by(monotone(call.goal, &call.position.inside(&[0]), call.formula(0)?))?.labelled(["Use", "Show"])),
            _ => Err(Failure::needs("a quantifier")),
        };
    EQ_L2R = "eqL2R" (Place, Position) "Rewrites one formula with an assumed equation, from left to right."
        rule "Γ, a=b ⊢ P(a), Δ ⟸ Γ, a=b ⊢ P(b), Δ" example "x=y ==> x>0" by "eqL2R(-1, 1)" => |call| rewrite_one(call, false);
    EQ_R2L = "eqR2L" (Place, Position) "Rewrites one formula with an assumed equation, from right to left."
        rule "Γ, a=b ⊢ P(b), Δ ⟸ Γ, a=b ⊢ P(a), Δ" example "x=y ==> y>0" by "eqR2L(-1, 1)" => |call| rewrite_one(call, true);
    ALL_L2R = "allL2R" | "exhaustiveEqL2R" | "atomAllL2R" (Position) "Rewrites the whole goal with an assumed equation, from left to right."
        rule "Γ(a), a=b ⊢ Δ(a) ⟸ Γ(b), a=b ⊢ Δ(b)" example "x=y; x>1 ==> x>0" by "allL2R(-1)"
        => |call| rewrite_all(call.goal, on(call, Left)?, false, &|_, _| true);
    ALL_R2L = "allR2L" | "exhaustiveEqR2L" (Position) "Rewrites the whole goal with an assumed equation, from right to left."
        rule "Γ(b), a=b ⊢ Δ(b) ⟸ Γ(a), a=b ⊢ Δ(a)" example "x=y; y>1 ==> y>0" by "allR2L(-1)"
        => |call| rewrite_all(call.goal, on(call, Left)?, true, &|_, _| true);
    COMMUTE_EQUAL = "commuteEqual" (Position) "Exchanges the sides of a comparison."
        rule "a=b ↔ b=a" example "0=x ==> x=0" by "commuteEqual(-1)" => flip;
    ABBREVIATE = "abbrv" (Term, Optional(Variable)) "Names a term, and uses the name throughout."
        rule "Γ(e) ⊢ Δ(e) ⟸ Γ(y), y=e ⊢ Δ(y)" example "x+1>0 ==> (x+1)^3>0" by "abbrv(\"x+1\", \"y\")" => |call| {
            let name = call.variable(1).cloned().unwrap_or_else(|_| call.goal.mentioned().fresh("abbrv"));
            name_term(call.engine, call.goal, &name, call.term(0)?)?.then(|goal| rewrite_all(goal, call.goal.next_place(Left), true, &|_, _| true))
        };
    DISCRETE_GHOST = "discreteGhost" (Term, Optional(Variable), Position) "Remembers the present value of a term in a new variable."
        rule "Γ ⊢ Δ ⟸ Γ, y=e ⊢ Δ" example "x>0 ==> [x:=x+1;]x>0" by "discreteGhost(\"x\", \"x0\", 1)" => |call| {
            let term = call.term(0)?;
            let name = call.variable(1).cloned().unwrap_or_else(|_| name_for(&call.goal.mentioned(), term));
            name_term(call.engine, call.goal, &name, term)
        };
    BOUND_RENAME = "boundRename" (Optional(Variable), Variable, Position) "Renames the variable that a quantifier or an assignment binds."
        rule "∀x P(x) ↔ ∀y P(y)" example "==> \\forall x x^2>=0" by "boundRename(\"x\", \"y\", 1)"
        => |call| Derivation::by(rename_bound(call.goal, &call.position, call.variable(1)?));
    ALPHA_RENAME = "alphaRenAll" (Variable, Variable) "Puts one variable for another, even where programs change it (Use), if the two are equal (Show)."
        rule "Γ(x) ⊢ Δ(x) ⟸ Γ(y) ⊢ Δ(y) and Γ(x) ⊢ Δ(x), x=y" example "x=y; [{x'=1}]x>0 ==> [{y'=1}]y>0" by "alphaRenAll(\"x\", \"y\")" => rename_equal;
    RENAME = "uniformRename" | "URename" (Variable, Variable) "Exchanges two variables throughout."
        rule "Γ(x, y) ⊢ Δ(x, y) ⟸ Γ(y, x) ⊢ Δ(y, x)" example "x>0 ==> [x:=x+1;]x>0" by "uniformRename(\"x\", \"y\")"
        => |call| Derivation::by(rename(call.goal, call.variable(0)?, call.variable(1)?));
}

/// The argument before the term, if there are two, names the variable, and adds nothing.
fn witness(call: &Invocation<'_>, side: Side) -> Outcome {
    let (place, subject) = (call.place()?, call.subject()?);
    let wanted = if side == Left { Quantifier::Forall } else { Quantifier::Exists };
    match subject.exposed() {
        FormulaKind::Quantified(quantifier, var, _) if *quantifier == wanted && place.side == side => {
            let value = call.term(1).or_else(|_| call.term(0)).cloned().unwrap_or_else(|_| Term::var(var));
            instance(call.goal, place, &value)
        }
        _ => Err(Failure::needs(if side == Left { "an assumption ∀x P" } else { "a conclusion ∃x P" })),
    }
}

pub fn instance(goal: &Sequent, place: Place, value: &Term) -> Outcome {
    Derivation::by(instantiate(goal, place, value))?.then(|goal| assign(goal, &place.top()))
}

fn keep_instance(call: &Invocation<'_>) -> Outcome {
    on(call, Left)?;
    let copied = Derivation::by(cut(call.goal, &call.subject()?))?.on(1, closing)?;
    copied.then(|goal| instance(goal, call.goal.next_place(Left), call.term(0)?))
}

fn rewrite_one(call: &Invocation<'_>, backwards: bool) -> Outcome {
    let equation = Some(call.other_place(0)?)
        .filter(|place| place.side == Left)
        .ok_or(Failure::needs("an assumed equation first"))?;
    let rewritten = Derivation::by(replace_equal(call.goal, equation.index, backwards, &call.position))?;
    if rewritten.is_idle() {
        Err(Failure::needs("a formula in which that side of the equation is free"))
    } else {
        Ok(rewritten)
    }
}

/// Rewrites the other formulas that pass `chosen` with the equation at `equation`.
pub fn rewrite_all(
    goal: &Sequent,
    equation: Place,
    backwards: bool,
    chosen: &dyn Fn(Place, &Formula) -> bool,
) -> Outcome {
    if !goal
        .get(equation)
        .is_some_and(|formula| matches!(formula.exposed(), FormulaKind::Compare(Comparison::Equal, ..)))
    {
        return Err(Failure::needs("an assumed equation"));
    }
    let mut targets = goal.iter().filter(|(place, formula)| *place != equation && chosen(*place, formula));
    targets.try_fold(Derivation::start(goal), |done, (place, _)| {
        done.rule(|goal| replace_equal(goal, equation.index, backwards, &place.top()))
    })
}

fn flip(call: &Invocation<'_>) -> Outcome {
    let subject = call.subject()?;
    let FormulaKind::Compare(comparison, left, right) = subject.exposed() else {
        return Err(Failure::needs("a comparison"));
    };
    let flipped = comparison.flipped().of(right.clone(), left.clone());
    Derivation::by(congruent(call.goal, &call.position, &flipped))?
        .on(1, |goal| conclusion_by_arithmetic(call.engine, goal, Right.at(0)))
}

fn conclusion_by_arithmetic(engine: &Engine<'_>, goal: &Sequent, kept: Place) -> Outcome {
    Derivation::by(weaken(goal, &|place, _| place == kept))?
        .rule(|goal| kernel::arithmetic::close(goal, &engine.cancel))
}

/// A new variable for the present value of `term`: `x_0` for `x`.
pub fn name_for(taken: &crate::syntax::VarSet, term: &Term) -> Var {
    term.as_var().map_or_else(|| taken.fresh("old"), |var| taken.fresh_indexed(var))
}

/// Adds the assumption `name=term` at the end.
pub fn name_term(engine: &Engine<'_>, goal: &Sequent, name: &Var, term: &Term) -> Outcome {
    if goal.free().contains(name) || term.free().contains(name) {
        return Err(Failure::because(format!("`{name}` is in use")));
    }
    let exists = Quantifier::Exists.of(name, Comparison::Equal.of(Term::var(name), term.clone()));
    let (used, shown) = (goal.next_place(Left), goal.next_place(Right));
    Derivation::by(cut(goal, &exists))?.on(0, |goal| Derivation::by(skolemise(goal, used)))?.on(1, |goal| {
        let reflexive =
            Derivation::by(instantiate(goal, shown, term))?.rule(|goal| rewrite(goal, &shown.top(), Axiom::Assign))?;
        reflexive.then(|goal| conclusion_by_arithmetic(engine, goal, shown))
    })
}

fn rename_equal(call: &Invocation<'_>) -> Outcome {
    let (old, new, equation) = (call.variable(0)?, call.variable(1)?, call.goal.left.len());
    let cases = Derivation::by(cut(call.goal, &Comparison::Equal.of(Term::var(old), Term::var(new))))?
        .labelled(["Use", "Show"]);
    let readers =
        call.goal.iter().filter(|(_, formula)| formula.free().contains(old) && !formula.free().contains_pair(new));
    let rename_in = |goal: &Sequent, place: Place, formula: &Formula| {
        // `[x:=x]P` becomes `[x:=y]P` by the equation, and that is `[y:=y]P(y)`.
        let stuttering = Modality::Box.of(Program::assign(old, Term::var(old)), formula.clone());
        let inserted = Derivation::by(monotone(goal, &place.top(), &stuttering))?.on(1, |goal| {
            Derivation::by(rewrite(goal, &place.side.other().at(0).top(), Axiom::Assign))?.then(closing)
        })?;
        let equated = inserted.rule(|goal| replace_equal(goal, equation, false, &place.top()))?;
        equated
            .rule(|goal| rename_bound(goal, &place.top(), new))?
            .rule(|goal| rewrite(goal, &place.top(), Axiom::Assign))
    };
    readers.into_iter().try_fold(cases, |done, (place, formula)| done.on(0, |goal| rename_in(goal, place, formula)))
}
