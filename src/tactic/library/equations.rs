//! Rewriting with assumed equations, and naming terms by new ones.

use super::arithmetic::qe;
use super::assignments::{LARGEST_VALUE, as_equation};
use super::propositional::on;
use super::recast::{evidently_equivalent, to_the_end};
use super::rewriting::{conclusion_by_arithmetic, name_term, rewrite_all};
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::{congruent, context_at};
use crate::kernel::quantifiers::replace_equal;
use crate::kernel::sequent::{connective, cut, weaken};
use crate::polynomial::Symbols;
use crate::syntax::Side::{Left, Right};
use crate::syntax::{
    Comparison, Formula, FormulaKind, Modality, Place, Position, Program, Sequent, Substitute, Term, Var, VarSet,
};
use crate::tactic::conventions::Layout;
use crate::tactic::{Derivation, Engine, Failure, Invocation, Outcome, tactics};

tactics! {
    EQ_L2R = "eqL2R" (Place, Position) "Rewrites one formula with an assumed equation, from left to right."
        rule "Γ, a=b ⊢ P(a), Δ ⟸ Γ, a=b ⊢ P(b), Δ" example "x=y ==> x>0" by "eqL2R(-1, 1)" => |call| rewrite_one(call, false);
    EQ_R2L = "eqR2L" (Place, Position) "Rewrites one formula with an assumed equation, from right to left."
        rule "Γ, a=b ⊢ P(b), Δ ⟸ Γ, a=b ⊢ P(a), Δ" example "x=y ==> y>0" by "eqR2L(-1, 1)" => |call| rewrite_one(call, true);
    ALL_L2R = "allL2R" | "exhaustiveEqL2R" | "atomAllL2R" (Position) "Rewrites the whole goal with an assumed equation, from left to right."
        rule "Γ(a), a=b ⊢ Δ(a) ⟸ Γ(b), a=b ⊢ Δ(b)" example "x=y; x>1 ==> x>0" by "allL2R(-1)"
        => |call| rewrite_all(call.goal, on(call, Left)?, false, &|_, formula| call.engine.sees(formula));
    ALL_R2L = "allR2L" | "exhaustiveEqR2L" (Position) "Rewrites the whole goal with an assumed equation, from right to left."
        rule "Γ(b), a=b ⊢ Δ(b) ⟸ Γ(a), a=b ⊢ Δ(a)" example "x=y; y>1 ==> y>0" by "allR2L(-1)"
        => |call| rewrite_all(call.goal, on(call, Left)?, true, &|_, formula| call.engine.sees(formula));
    COMMUTE_EQUAL = "commuteEqual" (Position) "Exchanges the sides of a comparison."
        rule "a=b ↔ b=a" example "0=x ==> x=0" by "commuteEqual(-1)" => flip;
    ABBREVIATE = "abbrv" | "abbrvAll" (Term, Optional(Variable)) "Names a term, and uses the name throughout."
        rule "Γ(e) ⊢ Δ(e) ⟸ Γ(y), y=e ⊢ Δ(y)" example "x+1>0 ==> (x+1)^3>0" by "abbrv(\"x+1\", \"y\")" => |call| {
            let name = call.variable(1).cloned().unwrap_or_else(|_| call.goal.mentioned().fresh("abbrv"));
            name_term(call.engine, call.goal, &name, call.term(0)?)?.then(|goal| rewrite_all(goal, call.goal.next_place(Left), true, &|_, _| true))
        };
    DISCRETE_GHOST = "discreteGhost" (Term, Optional(Variable), Position) "Remembers the present value of a term in a new variable."
        rule "Γ ⊢ Δ ⟸ Γ, y=e ⊢ Δ" example "x>0 ==> [x:=x+1;]x>0" by "discreteGhost(\"x\", \"x0\", 1)" => |call| {
            let (term, conventions, taken) = (call.term(0)?, call.engine.conventions, call.goal.mentioned());
            let default = || match (term.as_var(), conventions.layout) {
                (Some(var), _) => conventions.renaming.fresh(&taken, var),
                (None, Layout::InPlace) => taken.fresh("old"),
                (None, Layout::Appending) => taken.fresh("ghost"),
            };
            let (name, place) = (call.variable(1).cloned().unwrap_or_else(|_| default()), call.position.place);
            match conventions.layout {
                Layout::InPlace => name_term(call.engine, call.goal, &name, term),
                Layout::Appending if !call.position.is_top() => name_at(call.goal, &call.position, &name, term),
                Layout::Appending => name_term(call.engine, call.goal, &name, term)?
                    .then(|goal| rewrite_all(goal, call.goal.next_place(Left), true, &|other, formula| other != place && call.engine.sees(formula)))?
                    .then(|goal| to_the_end(goal, place)),
            }
        };
    INLINE = "inlineEqualities" () "Works out a chain of assumed equations, and drops the variables that only pass values on."
        example "a=1; b=a+y; c=2*b ==> c>y" by "inlineEqualities" => |call| inline(call.engine, call.goal);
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

fn flip(call: &Invocation<'_>) -> Outcome {
    let subject = call.subject()?;
    let FormulaKind::Compare(comparison, left, right) = subject.exposed() else {
        return Err(Failure::needs("a comparison"));
    };
    let flipped = comparison.flipped().of(right.clone(), left.clone());
    Derivation::by(congruent(call.goal, &call.position, &flipped))?
        .on(1, |goal| conclusion_by_arithmetic(call.engine, goal, Right.at(0)))
}

/// Replaces the subformula P at `position` by `∀name (name=term → P)`.
pub fn name_at(goal: &Sequent, position: &Position, name: &Var, term: &Term) -> Outcome {
    let subject = context_at(goal, position)?.formula;
    if subject.free().contains(name) || term.free().contains(name) {
        return Err(Failure::because(format!("`{name}` is in use")));
    }
    let ghosted = Modality::Box.of(Program::assign(name, term.clone()), subject);
    let inserted = Derivation::by(congruent(goal, position, &ghosted))?.on(1, |goal| {
        Derivation::by(rewrite(goal, &Right.at(0).inside(&[1]), Axiom::Assign))?.then(evidently_equivalent)
    })?;
    inserted.then(|goal| as_equation(goal, position))
}

/// The assumed equations that each define a variable before another of them reads it.
struct Chain {
    /// No value reads a variable that has one.
    values: Vec<(Var, Term)>,
    indices: Vec<usize>,
}

fn chain(engine: &Engine<'_>, goal: &Sequent) -> Result<Chain, Failure> {
    let (mut values, mut indices) = (Vec::new(), Vec::new());
    let (mut symbols, mut read) = (Symbols::default(), VarSet::default());
    for (place, fact) in goal.on(Left) {
        if let FormulaKind::Compare(Comparison::Equal, left, right) = fact.kind()
            && let Some(var) = left.as_var().filter(|var| !read.contains(var) && !right.free().contains(var))
            && let Ok(value) = right.substitute(&values)
            && let polynomial = symbols.polynomial(&value, &engine.cancel)?
            && let value = symbols.term(&polynomial)
            && value.size() <= LARGEST_VALUE
        {
            values.push((var.clone(), value));
            indices.push(place.index);
            read = read.union(fact.free());
        }
    }
    Ok(Chain { values, indices })
}

fn inline(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    let Chain { mut values, indices } = chain(engine, goal)?;
    let in_chain = |place: Place| place.side == Left && indices.binary_search(&place.index).is_ok();
    let others = goal.iter().filter(|(place, _)| !in_chain(*place));
    let needed = VarSet::union_of(others.map(|(_, formula)| formula.mentioned()));
    values.retain(|(var, _)| needed.contains(var));
    if values.len() == indices.len() {
        return Err(Failure::needs("an assumed equation for a variable that only other equations read"));
    }
    let count = values.len();
    let equations = Formula::all(values.into_iter().map(|(var, value)| Comparison::Equal.of(Term::var(&var), value)));
    let shown = goal.next_place(Right);
    let assumed = Derivation::by(cut(goal, &equations))?.on(1, |goal| {
        Derivation::by(weaken(goal, &|place, _| place == shown || in_chain(place)))?.then(|goal| qe(engine, goal))
    })?;
    let is_kept = |place: Place| !in_chain(place) && (count > 0 || place != goal.next_place(Left));
    let joined = assumed.rule(|goal| weaken(goal, &|place, _| is_kept(place)))?;
    (1..count).try_fold(joined, |done, _| done.rule(|goal| connective(goal, Left.at(goal.left.len() - 1))))
}
