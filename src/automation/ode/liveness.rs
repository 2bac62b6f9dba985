//! Proving that an evolution reaches its target.

use super::compatible::{by_assumed_box, unify};
use super::derive::{arithmetic, by_duality, domain_with, to_reach, with_domain};
use super::ghosts::drop_bounded;
use super::invariance::weaken;
use super::progress::leaving_progress;
use super::search::{self, annotate, enrich};
use super::shape::{atoms, positive};
use super::variant::by_variant;
use crate::kernel::invariance::{Flow, against_zero};
use crate::kernel::ode::{self, Evolution};
use crate::kernel::sequent::cut;
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
use crate::syntax::{Comparison, Formula, FormulaKind, Modality, Place, Sequent, Side, Term};
use crate::tactic::library::arithmetic::QE;
use crate::tactic::library::differential::AT_ONCE;
use crate::tactic::library::propositional::{closing, hide};
use crate::tactic::library::recast::from_premises;
use crate::tactic::{Derivation, Engine, Failure, Invocation, Layout, Outcome, Value, tactics};

tactics! {
    DV = "dV" | "dVAuto" | "diffVar" (Optional(Term), Position) "Proves that a comparison is reached, because it is approached at a least rate ε."
        rule "Γ ⊢ ⟨x'=f & Q⟩p≥0, Δ ⟸ Γ ⊢ ∃ε>0 ∀x (Q ∧ p<0 → p'≥ε), Δ and Γ ⊢ [x'=f & p≤0]Q, Δ, if the solution lasts"
        example "x=0 ==> <{x'=2-x}>x=1" by "dV(1)" => differential_variant;
    DV_WITHIN = "DV" (Formula, Term, Term, Position) "Reaches a target where a variant p reaches 0, growing at a rate ε within a region J."
        rule "Γ ⊢ ⟨x'=f & Q⟩P, Δ ⟸ Γ ⊢ [x'=f & J](Q ∧ (p≥0 → P)), Δ and Γ ⊢ [x'=f & p≤0]J, Δ and Γ ⊢ [x'=f & J]p'≥ε, Δ"
        example "x=0 ==> <{x'=2-x}>x^2=1" by "DV(\"x<=1\", \"x-1\", \"1\", 1)" => within_region;
    K_DOMAIN = "kDomainDiamond" | "kDomD" (Formula, Position) "Replaces a target by one (Use) that cannot be reached without passing it (Show)."
        rule "Γ ⊢ ⟨x'=f & Q⟩P, Δ ⟸ Γ ⊢ ⟨x'=f & Q⟩G, Δ and Γ ⊢ [x'=f & Q∧¬P]¬G, Δ"
        example "x=0 ==> <{x'=2-x}>x^2=1" by "kDomainDiamond(\"x=1\", 1)" => |call| {
            let premises = by_waypoint(call.engine, call.goal, call.place()?, call.formula(0)?)?;
            match call.engine.conventions.layout {
                Layout::InPlace => Ok(premises),
                Layout::Appending => premises.on(1, |goal| unify(call.engine, goal, call.place()?)),
            }
        };
    GLOBAL_EXISTENCE = "gEx" (Optional(Formula), Position) "Proves that the solution lasts until a clock passes a constant. The hint bounds the variables of nonlinear equations."
        rule "Γ ⊢ ⟨x'=f, t'=1⟩t>c, Δ ⟸ Γ ⊢ [x'=f, t'=1]‖x‖²≤b, Δ"
        example "==> <{x'=-x^3, t'=1}>t>5" by "gEx(1)"
        => |call| call.search(|engine| exists_globally(engine, call.goal, call.place()?, call.formula(0).ok()));
}

/// What may be spent on seeing that the target holds from the start.
const AT_ONCE_BUDGET: u64 = 100_000;

fn differential_variant(call: &Invocation<'_>) -> Outcome {
    let (place, slope) = (call.place()?, call.term(0).ok());
    let comparison = against_zero(to_reach(call.goal, place)?.post).map(|(_, comparison)| comparison);
    match comparison {
        Ok(Less | LessEqual | Greater | GreaterEqual)
            if slope.is_none() && call.engine.conventions.layout == Layout::Appending =>
        {
            leaving_progress(call.engine, call.goal, place)
        }
        Ok(NotEqual) | Err(_) if slope.is_none() => call.search(|engine| prove(engine, call.goal, place)),
        _ => call.search(|engine| by_variant(engine, call.goal, place, slope)),
    }
}

fn exists_globally(engine: &Engine<'_>, goal: &Sequent, place: Place, hint: Option<&Formula>) -> Outcome {
    let ode = to_reach(goal, place)?.ode;
    let Some(hint) = hint else { return prove(engine, goal, place) };
    let bounded = Modality::Box.of(ode.clone().program(), hint.clone());
    let bound = match hint.exposed() {
        FormulaKind::Compare(Less | LessEqual, _, bound) => Some(bound),
        _ => None,
    };
    let reach = |goal: &Sequent| {
        engine.race(bound.map(Some).into_iter().chain([None]), |engine, bound| {
            let reduced =
                bound.map_or(Ok(Derivation::start(goal)), |bound| drop_bounded(engine, goal, place, bound))?;
            reduced.then(|goal| by_variant(engine, goal, place, None))
        })
    };
    from_premises(goal, place, &[bounded], reach)?.then(|goal| search::prove(engine, goal, place))
}

fn within_region(call: &Invocation<'_>) -> Outcome {
    let (place, region, p, slope) = (call.place()?, call.formula(0)?, call.term(1)?, call.term(2)?);
    let Evolution { ode, post, .. } = to_reach(call.goal, place)?;
    let sign = |comparison: Comparison| comparison.of(p.clone(), Term::integer(0));
    let always = |domain: &Formula, claim| Modality::Box.of(ode.with_domain(domain.clone()).program(), claim);
    let suffices = ode.domain.clone().and(sign(GreaterEqual).implies(post.clone()));
    let progresses = GreaterEqual.of(Flow::new(ode).derivative(p, &call.engine.cancel)?, slope.clone());
    let premises =
        [always(region, suffices.clone()), always(&sign(LessEqual), region.clone()), always(region, progresses)];
    let approach = |engine: &Engine<'_>, goal: &Sequent| {
        with_domain(engine, goal, place, region.clone().and(suffices.clone()))?
            .then(|goal| by_waypoint(engine, goal, place, &sign(Equal)))?
            .on(1, |goal| weaken(engine, goal, place))?
            .then(|goal| by_variant(engine, goal, place, Some(slope)))
    };
    let by_cases = |engine: &Engine<'_>, goal: &Sequent| {
        let past =
            |goal: &Sequent| engine.at(&AT_ONCE, goal, &place.top())?.then(|goal| arithmetic(engine, goal, place));
        Derivation::by(cut(goal, &sign(LessEqual)))?.on(1, past)?.then(|goal| approach(engine, goal))
    };
    from_premises(call.goal, place, &premises, |goal| call.engine.search(goal, |engine| by_cases(engine, goal)))
}

/// `⟨x'=f & Q⟩P` from `⟨x'=f & Q⟩G` and `[x'=f & Q∧¬P]¬G`: on the way to G, the evolution passes P.
fn by_waypoint(engine: &Engine<'_>, goal: &Sequent, place: Place, waypoint: &Formula) -> Outcome {
    let Evolution { ode, post, .. } = to_reach(goal, place)?;
    let reaches = Modality::Diamond.of(ode.clone().program(), waypoint.clone());
    let missing = ode.with_domain(domain_with(engine, &ode.domain, !post.clone()));
    let avoids = Modality::Box.of(missing.program(), !waypoint.clone());
    let run = goal.next_place(Side::Left);
    // If P failed throughout, the run that reaches G would be one of those that avoid it.
    let refute = |goal: &Sequent| {
        Derivation::by(ode::cut(goal, run, &!post.clone()))?.each(|index, goal| match index {
            0 => hide(goal, place)?
                .then(|goal| by_duality(goal, run))?
                .then(|flipped| by_assumed_box(engine, flipped, Side::Right.at(flipped.right.len() - 1), run)),
            _ => by_duality(goal, place)?.then(closing),
        })
    };
    Ok(from_premises(goal, place, &[reaches, avoids], refute)?.labelled(["Use", "Show"]))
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
