//! KeYmaera X's tactics for invariants of special forms.

use super::derive::{add_to_domain, arithmetic, strengthen};
use super::invariance::{Method, invariant};
use super::tactics::ODE;
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::ode::Evolution;
use crate::kernel::sequent::cut;
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual};
use crate::syntax::{Formula, FormulaKind, Sequent, Side, Term};
use crate::tactic::library::initial::{old, remember};
use crate::tactic::library::propositional::hide;
use crate::tactic::{Derivation, Failure, Invocation, Outcome, tactics};

tactics! {
    SPLIT_WEAK = "splitWeakInequality" (Position) "Proves a weak inequality that holds at the start, by keeping it strict or keeping it an equation."
        rule "Γ ⊢ [x'=f & Q]p≥q, Δ ⟸ Γ, p>q ⊢ [x'=f & Q]p>q, Δ and Γ, p=q ⊢ [x'=f & Q]p=q, Δ"
        example "x>=0 ==> [{x'=-x}]x>=0" by "splitWeakInequality(1)" => split_weak;
    FIXED_POINT = "dFP" (Position) "Adds to the domain that nothing moves, if the evolution starts where all right-hand sides are 0."
        rule "Γ ⊢ [x'=f & Q]P, Δ ⟸ Γ, x₀=x ⊢ [x'=f & Q∧x=x₀]P, Δ, if Γ ⊢ f=0"
        example "x=1 ==> [{x'=x^2-1}]x>0" by "dFP(1)" => fixed_point;
    BY_SEARCH = "dIClosed" | "domainStuck" | "nilpotentSolve" | "dgVdbxAuto" | "taylorB" | "taylorStep" (Position)
        "KeYmaera X's names for particular arguments about a box. Each proves it as `ODE` does, and leaves none of that argument's goals."
        example "x>=0 ==> [{x'=1-x}]x>=0" by "dIClosed(1)" => |call| {
            Evolution::to_prove(call.goal, call.place()?)?;
            (ODE.run)(call)
        };
}

fn split_weak(call: &Invocation<'_>) -> Outcome {
    let (engine, place) = (call.engine, call.place()?);
    let FormulaKind::Compare(weak @ (GreaterEqual | LessEqual), left, right) =
        Evolution::to_prove(call.goal, place)?.post.exposed()
    else {
        return Err(Failure::needs("a weak inequality as the postcondition"));
    };
    let strict = if *weak == GreaterEqual { Greater } else { Less }.of(left.clone(), right.clone());
    let equation = Equal.of(left.clone(), right.clone());
    let starts_outside = |goal: &Sequent| {
        let refuted =
            Derivation::by(rewrite(goal, &place.top(), Axiom::Start))?.then(|goal| arithmetic(engine, goal, place));
        Failure::caught(refuted)?.ok_or_else(|| Failure::because("the postcondition may be false at the start"))
    };
    let on_boundary = |goal: &Sequent| {
        Derivation::by(cut(goal, &equation))?
            .on(1, starts_outside)?
            .then(|goal| hide(goal, call.goal.next_place(Side::Right)))?
            .then(|goal| strengthen(engine, goal, place, &equation))
    };
    Derivation::by(cut(call.goal, &strict))?.on(1, on_boundary)?.on(0, |goal| strengthen(engine, goal, place, &strict))
}

fn fixed_point(call: &Invocation<'_>) -> Outcome {
    let place = call.place()?;
    let values = Evolution::to_prove(call.goal, place)?.ode.rates.iter().map(|rate| Term::var(&rate.var));
    let at_rest = Formula::all(values.map(|value| Equal.of(value.clone(), old(value))));
    let (named, at_rest) = remember(&call.engine.native(), call.goal, &at_rest)?;
    let show = |goal: &Sequent| call.engine.search(goal, |engine| invariant(engine, goal, place, Method::Darboux));
    named.then(|goal| add_to_domain(call.engine, goal, place, &at_rest, show))
}
