//! Arguments from the first instant at which an evolution leaves an open set.

use super::compatible::by_assumed_box;
use super::derive::{add_to_domain, arithmetic, by_duality, domain_with, strengthen, to_reach, with_domain};
use super::shape::{excess, positive};
use crate::kernel::boundary::first_exit;
use crate::kernel::ode::Evolution;
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Comparison, Formula, FormulaKind, Modality, Place, Sequent, Term};
use crate::tactic::library::propositional::closing;
use crate::tactic::library::recast::from_premises;
use crate::tactic::{Derivation, Engine, Failure, Invocation, Outcome, tactics};

tactics! {
    CLOSURE_CUT = "dCClosure" (Position) "Proves that the postcondition holds strictly at the start (Show), and throughout while assuming it weakly (Use)."
        rule "Γ ⊢ [x'=f & Q]p≥0, Δ ⟸ Γ ⊢ p>0, Δ and Γ ⊢ [x'=f & Q∧p≥0]p>0, Δ"
        example "x<1 ==> [{x'=x^2-1}]x<1" by "dCClosure(1)"
        => |call| Ok(within_closure(call.engine, call.goal, call.place()?)?.labelled(["Show", "Use"]));
    CLOSED_REFINEMENT = "closedRef" (Formula, Position) "Replaces the closed domain of a diamond by another, if the evolution stays in its interior until the target."
        rule "Γ ⊢ ⟨x'=f & q≥0⟩P, Δ ⟸ Γ ⊢ ⟨x'=f & R⟩P, Δ and Γ ⊢ q>0, Δ and Γ ⊢ [x'=f & R∧¬P∧q≥0]q>0, Δ"
        example "x=0 ==> <{x'=1 & x<=1}>x>=1" by "closedRef(\"true\", 1)" => closed_refinement;
}

/// The formula with each comparison as `p ~ 0`: with `>` it is within the interior, and with `>=` it covers the closure.
fn with_sign(engine: &Engine<'_>, formula: &Formula, sign: Comparison) -> Result<Formula, Failure> {
    signed(&positive(formula, &engine.cancel)?, sign)
}

fn signed(formula: &Formula, sign: Comparison) -> Result<Formula, Failure> {
    let above = |larger: &Term, smaller: &Term| sign.of(excess(larger, smaller), Term::integer(0));
    Ok(match formula.exposed() {
        FormulaKind::Constant(_) => formula.clone(),
        FormulaKind::Not(inner) if inner.is_constant(true) || inner.is_constant(false) => {
            Formula::constant(inner.is_constant(false))
        }
        FormulaKind::Binary(joint, left, right) => joint.of(signed(left, sign)?, signed(right, sign)?),
        FormulaKind::Compare(Greater | GreaterEqual, left, right) => above(left, right),
        FormulaKind::Compare(Less | LessEqual, left, right) => above(right, left),
        FormulaKind::Compare(Equal, left, right) => above(left, right).and(above(right, left)),
        FormulaKind::Compare(NotEqual, left, right) => above(left, right).or(above(right, left)),
        _ => return Err(Failure::needs("comparisons without quantifiers and modalities")),
    })
}

fn within_closure(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let Evolution { ode, post, .. } = Evolution::to_prove(goal, place)?;
    let domain = domain_with(engine, &ode.domain, with_sign(engine, post, GreaterEqual)?);
    strengthen(engine, goal, place, &with_sign(engine, post, Greater)?)?
        .then(|goal| by_first_exit(engine, goal, place))?
        .on(1, |goal| with_domain(engine, goal, place, domain.clone()))
}

fn by_first_exit(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    Derivation::by(first_exit(goal, place))?.on(2, |goal| {
        let reason =
            || Failure::because(format!("the postcondition may jump: the domain must ensure {}", goal.right[0]));
        Failure::caught(arithmetic(engine, goal, Right.at(0)))?.ok_or_else(reason)
    })
}

fn closed_refinement(call: &Invocation<'_>) -> Outcome {
    let (engine, place, other) = (call.engine, call.place()?, call.formula(0)?);
    let Evolution { ode, post, .. } = to_reach(call.goal, place)?;
    let (interior, closure) = (with_sign(engine, &ode.domain, Greater)?, with_sign(engine, &ode.domain, GreaterEqual)?);
    let reaches = Modality::Diamond.of(ode.with_domain(other.clone()).program(), post.clone());
    let on_the_way = ode.with_domain(other.clone().and((!post.clone()).and(closure)));
    let premises = [reaches, interior.clone(), Modality::Box.of(on_the_way.program(), interior.clone())];

    // If no run within Q reached P, the runs within R would never leave Q, and so would not reach P either.
    let first = call.goal.next_place(Left);
    let (stays, misses, run) =
        (Left.at(first.index + 1), Left.at(first.index + 2), Right.at(call.goal.right.len() - 1));
    let never_leaves = |goal: &Sequent| {
        by_first_exit(engine, goal, run)?
            .on(0, closing)?
            .then(|goal| {
                add_to_domain(engine, goal, run, &!post.clone(), |goal| by_assumed_box(engine, goal, run, misses))
            })?
            .then(|goal| by_assumed_box(engine, goal, run, stays))
    };
    from_premises(call.goal, place, &premises, |goal| {
        let boxes = by_duality(goal, place)?.then(|goal| by_duality(goal, first))?;
        let inside = Failure::caught(boxes.then(|goal| add_to_domain(engine, goal, run, &interior, never_leaves)))?;
        let inside = inside.ok_or_else(|| Failure::because("the domain must be closed, and its terms continuous"))?;
        inside.then(|goal| by_assumed_box(engine, goal, run, misses))
    })
}
