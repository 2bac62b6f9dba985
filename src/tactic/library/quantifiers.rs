//! Quantifiers and renaming.

use super::programs::assign;
use super::propositional::{closing, on};
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::monotone;
use crate::kernel::quantifiers::{instantiate, rename_bound, replace_equal, skolemise};
use crate::kernel::sequent::{cut, rename};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Comparison, Formula, FormulaKind, Modality, Place, Program, Quantifier, Sequent, Side, Term};
use crate::tactic::{Derivation, Failure, Invocation, Outcome, tactics};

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
