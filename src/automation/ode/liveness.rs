//! Proving that an evolution reaches its target.

use super::search::{self, annotate, enrich};
use super::shape::{atoms, positive};
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::invariance::against_zero;
use crate::kernel::liveness::{Variant, variant};
use crate::kernel::ode::{self, Evolution};
use crate::kernel::sequent::{connective, cut, exchange, weaken};
use crate::syntax::Comparison::{Equal, Greater, Less, LessEqual, NotEqual};
use crate::syntax::{Formula, FormulaKind, Modality, Place, Sequent, Side, Term};
use crate::tactic::library::arithmetic::{QE, qe};
use crate::tactic::library::differential::AT_ONCE;
use crate::tactic::library::propositional::closing;
use crate::tactic::{Derivation, Engine, Failure, Outcome, Value, tactics};

tactics! {
    DV = "dV" | "dVAuto" | "diffVar" (Optional(Term), Position) "Proves that a comparison is reached, because it is approached at a least rate ε."
        rule "Γ ⊢ ⟨x'=f & Q⟩p≥0, Δ ⟸ Γ ⊢ ∃ε>0 ∀x (Q ∧ p<0 → p'≥ε), Δ and Γ ⊢ [x'=f & p≤0]Q, Δ, if the solution lasts"
        example "x=0 ==> <{x'=2-x}>x=1" by "dV(1)"
        => |call| call.search(|engine| by_variant(engine, call.goal, call.place()?, call.term(0).ok()));
    K_DOMAIN = "kDomainDiamond" | "kDomD" (Formula, Position) "Replaces a target by one that cannot be reached without passing it."
        rule "Γ ⊢ ⟨x'=f & Q⟩P, Δ ⟸ Γ ⊢ ⟨x'=f & Q⟩G, Δ and Γ ⊢ [x'=f & Q∧¬P]¬G, Δ"
        example "x=0 ==> <{x'=2-x}>x^2=1" by "kDomainDiamond(\"x=1\", 1)"
        => |call| by_waypoint(call.goal, call.place()?, call.formula(0)?);
}

/// What may be spent on seeing that the target holds from the start.
const AT_ONCE_BUDGET: u64 = 100_000;

/// The highest derivative that is tried as the one that is bounded away from zero.
const HIGHEST_ORDER: usize = 3;

/// Closes `<x'=f & Q>P` for a comparison P, by a variant.
pub fn by_variant(engine: &Engine<'_>, goal: &Sequent, place: Place, slope: Option<&Term>) -> Outcome {
    let (difference, comparison) = against_zero(Evolution::at(goal, place)?.post)?;
    let directed = |engine: &Engine<'_>, goal: &Sequent, from_above: bool| {
        engine.race(1..=if slope.is_some() { 1 } else { HIGHEST_ORDER }, |engine, order| {
            let premises = variant(goal, place, &Variant { slope, order: *order, from_above }, &engine.cancel);
            let progressing = Derivation::by(premises)?.on(0, |goal| {
                Failure::caught(qe(engine, goal))?.ok_or_else(|| {
                    Failure::because(format!(
                        "the variant needs this, which does not follow: {}",
                        goal.right[place.index]
                    ))
                })
            })?;
            progressing.then(|goal| search::prove(engine, goal, place))
        })
    };
    let either_way =
        |goal: &Sequent| engine.race([false, true], |engine, from_above| directed(engine, goal, *from_above));
    if comparison != Equal {
        return directed(engine, goal, false);
    }
    match Failure::caught(either_way(goal))? {
        Some(closed) => Ok(closed),
        None => Derivation::by(cut(goal, &LessEqual.of(difference, Term::integer(0))))?.then(either_way),
    }
}

/// `⟨x'=f & Q⟩P` from `⟨x'=f & Q⟩G` and `[x'=f & Q∧¬P]¬G`: on the way to G, the evolution passes P.
pub fn by_waypoint(goal: &Sequent, place: Place, waypoint: &Formula) -> Outcome {
    let Evolution { ode, post, modality, .. } = Evolution::at(goal, place)?;
    if (modality, place.side) != (Modality::Diamond, Side::Right) {
        return Err(Failure::needs("a formula <x'=f & Q>P to prove"));
    }
    let reaches = Modality::Diamond.of(ode.clone().program(), waypoint.clone());
    let missing = if ode.domain.is_constant(true) { !post.clone() } else { ode.domain.clone().and(!post.clone()) };
    let avoids = Modality::Box.of(ode.with_domain(missing).program(), !waypoint.clone());
    let (first, last) = (goal.next_place(Side::Left), goal.next_place(Side::Right));
    let run = Side::Left.at(first.index + 1);
    let assumed = Derivation::by(cut(goal, &avoids))?.on(0, |goal| Derivation::by(cut(goal, &reaches)))?;
    // If P failed throughout, the run that reaches G would be one of those that avoid it.
    let premises = assumed.on(0, |goal| {
        Derivation::by(ode::cut(goal, run, &!post.clone()))?.each(|index, goal| {
            let diamond = [run, place][index];
            Derivation::by(rewrite(goal, &diamond.top(), Axiom::Duality))?
                .rule(|goal| connective(goal, diamond))?
                .then(closing)
        })
    })?;
    premises
        .rule(|goal| weaken(goal, &|other, _| other != place && other != first))?
        .rule(|goal| exchange(goal, Side::Right.at(last.index - 1), place.index))
}

/// Closes a goal with `<x'=f & Q>P` at `place`: at once, or by a variant for P or for a part of its boundary.
pub fn prove(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let (position, post) = (place.top(), Evolution::at(goal, place)?.post);
    if !post.is_first_order() {
        return Err(Failure::needs("a postcondition without modalities"));
    }
    let at_once = |engine: &Engine<'_>| engine.at(&AT_ONCE, goal, &position)?.then(|goal| engine.plain(&QE, goal));
    if let Some(closed) = engine.attempt(AT_ONCE_BUDGET, at_once)? {
        return Ok(closed);
    }
    let mut targets = Vec::new();
    for atom in atoms(&positive(post, &engine.cancel)?) {
        let FormulaKind::Compare(comparison, left, right) = atom.exposed() else { continue };
        let related = if *comparison == NotEqual { vec![Less, Greater] } else { vec![*comparison, Equal] };
        targets.extend(related.into_iter().map(|comparison| comparison.of(left.clone(), right.clone())));
    }
    targets.dedup();
    let reach = |engine: &Engine<'_>, goal: &Sequent| {
        engine.race(&targets, |engine, target| {
            if target.same_as(post) {
                return engine.at(&DV, goal, &position);
            }
            let split = engine.call(&K_DOMAIN, vec![Value::Formula((*target).clone())], goal, Some(&position))?;
            split.on(0, |goal| engine.at(&DV, goal, &position))?.then(|goal| search::prove(engine, goal, place))
        })
    };
    annotate(engine, goal, place)?.then(|goal| {
        engine.race([false, true], |engine, enriches| match enriches {
            false => reach(engine, goal),
            true => enrich(engine, goal, place)?.then(|goal| reach(engine, goal)),
        })
    })
}
