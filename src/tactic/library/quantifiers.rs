//! Quantifiers and renaming.

use super::assignments::{assign, execute};
use super::propositional::{closing, on};
use super::recast::{recast, to_the_end};
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::{context_at, monotone};
use crate::kernel::quantifiers::{instantiate, rename_bound, replace_equal};
use crate::kernel::sequent::{cut, rename};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{
    Comparison, Formula, FormulaKind, Modality, Place, Polarity, Program, Quantifier, Sequent, Side, Term,
};
use crate::tactic::conventions::Layout;
use crate::tactic::{Derivation, Failure, Invocation, Outcome, tactics};

tactics! {
    ALL_R = "allR" | "skolem" (Position) "Proves a universal claim for an arbitrary value."
        rule "Γ(x) ⊢ ∀x P(x), Δ ⟸ Γ(x₀) ⊢ P(x), Δ" example "x>0 ==> \\forall x x^2>=0" by "allR(1)"
        => |call| call.engine.conventions.renaming.skolemise(call.goal, on(call, Right)?);
    EXISTS_L = "existsL" (Position) "Names the value that is assumed to exist."
        rule "Γ(x), ∃x P(x) ⊢ Δ ⟸ Γ(x₀), P(x) ⊢ Δ" example "\\exists y x=y^2 ==> x>=0" by "existsL(-1)"
        => |call| {
            let named = call.engine.conventions.renaming.skolemise(call.goal, on(call, Left)?)?;
            if call.engine.conventions.layout == Layout::InPlace { Ok(named) } else { named.then(|goal| to_the_end(goal, call.position.place)) }
        };
    ALL_L = "allL" | "allLimplicit" (Optional(Term), Optional(Term), Position) "Uses a universal assumption for a term; by default, the variable itself."
        rule "Γ, ∀x P(x) ⊢ Δ ⟸ Γ, P(e) ⊢ Δ" example "\\forall y y^2>=x ==> x<=0" by "allL(\"0\", -1)" => |call| witness(call, Left);
    EXISTS_R = "existsR" (Optional(Term), Optional(Term), Position) "Gives a witness; by default, the variable itself."
        rule "Γ ⊢ ∃x P(x), Δ ⟸ Γ ⊢ P(e), Δ" example "==> \\exists y y>x" by "existsR(\"x+1\", 1)" => |call| witness(call, Right);
    ALL_L_KEEP = "allLkeep" (Term, Position) "Adds an instance of a universal assumption, and keeps it for more."
        rule "Γ, ∀x P(x) ⊢ Δ ⟸ Γ, ∀x P(x), P(e) ⊢ Δ" example "\\forall y y^2>=x ==> x<=0" by "allLkeep(\"0\", -1)" => keep_instance;
    QUANTIFIER_MONOTONE = "existsRmon" | "allLmon" | "existsRim" | "allLim" (Formula, Position) "Replaces the body of a quantifier (Use), and proves that this suffices (Show)."
        rule "Γ ⊢ ∃x P, Δ ⟸ Γ ⊢ ∃x Q, Δ and Q, Γ₀ ⊢ P" example "==> \\exists y y>x" by "existsRmon(\"y=x+1\", 1)"
        => new_body;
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
    let (position, context) = (&call.position, context_at(call.goal, &call.position)?);
    let wanted =
        if side == Left { (Quantifier::Forall, Polarity::Negative) } else { (Quantifier::Exists, Polarity::Positive) };
    let (var, body) = match context.formula.exposed() {
        FormulaKind::Quantified(quantifier, var, body) if (*quantifier, context.polarity) == wanted => (var, body),
        _ => return Err(Failure::needs(if side == Left { "an assumption ∀x P" } else { "a conclusion ∃x P" })),
    };
    let value = call.term(1).or_else(|_| call.term(0)).cloned().unwrap_or_else(|_| Term::var(var));
    let assigned = if position.is_top() {
        Derivation::by(instantiate(call.goal, position.place, &value))?
    } else {
        let instance = Modality::Box.of(Program::assign(var, value.clone()), body.clone());
        let justify = |goal: &Sequent| Derivation::by(instantiate(goal, side.at(0), &value))?.then(closing);
        Derivation::by(monotone(call.goal, position, &instance))?.on(1, justify)?
    };
    assigned.then(|goal| execute(call.engine.conventions, goal, position))
}

fn new_body(call: &Invocation<'_>) -> Outcome {
    let (subject, body, place) = (call.subject()?, call.formula(0)?, call.position.place);
    let FormulaKind::Quantified(quantifier, var, _) = subject.exposed() else {
        return Err(Failure::needs("a quantifier"));
    };
    let has_witness = call.position.is_top() && (*quantifier == Quantifier::Exists) == (place.side == Right);
    if call.engine.conventions.layout == Layout::InPlace || !has_witness {
        return Ok(Derivation::by(monotone(call.goal, &call.position.inside(&[0]), body))?.labelled(["Use", "Show"]));
    }
    // The value that the new quantifier supplies is the witness for the old one, so every other fact can stay.
    let (new, other) = (quantifier.of(var, body.clone()), call.goal.next_place(place.side.other()));
    let cases =
        Derivation::by(cut(call.goal, &new))?.arranged(if place.side == Right { vec![1, 0] } else { vec![0, 1] });
    let cases = cases.on(0, |goal| recast(goal, &call.goal.replaced(place, new.clone())))?.on(1, |goal| {
        let named = call.engine.conventions.renaming.skolemise(goal, other)?;
        named.then(|goal| instance(goal, place, &Term::var(var)))?.then(|goal| to_the_end(goal, place))
    })?;
    Ok(cases.labelled(["Use", "Show"]))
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
