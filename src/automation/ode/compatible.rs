//! Using an assumed `[x'=f & A]B` for a system that has these equations among its own, and a domain that implies A.

use super::derive::{add_to_domain, includes, with_domain, with_system};
use crate::kernel::axioms::reads_rate;
use crate::kernel::ode::{self, Evolution};
use crate::kernel::sequent::{cut, identity};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Formula, Modality, Ode, Place, Rate, Sequent};
use crate::tactic::{Derivation, Engine, Failure, Outcome, tactics};

tactics! {
    COMPATIBLE_CUT = "compatCut" (Formula, Position) "Assumes that a fact holds throughout the evolution of a box or diamond (Use), and proves that (Show)."
        rule "Γ ⊢ ⟨x'=f & Q⟩P, Δ ⟸ Γ, [x'=f & Q]R ⊢ ⟨x'=f & Q⟩P, Δ and Γ ⊢ ⟨x'=f & Q⟩P, Δ, [x'=f & Q]R"
        example "x=1 ==> <{x'=x}>x>=5" by "compatCut(\"x>=1\", 1)" => |call| {
            let system = Evolution::at(call.goal, call.place()?)?.ode.clone().program();
            Ok(Derivation::by(cut(call.goal, &Modality::Box.of(system, call.formula(0)?.clone())))?.labelled(["Use", "Show"]))
        };
    ODE_UNIFY = "odeUnify" (Position) "Adds to the domain what the assumed boxes say about the same equations, or about some of them."
        rule "Γ, [x'=f & A]B ⊢ [x'=f, y'=g & Q]P, Δ ⟸ Γ, [x'=f & A]B ⊢ [x'=f, y'=g & Q∧B]P, Δ, if Q implies A"
        example "[{x'=v}]x>0 ==> [{x'=v, y'=x}]x>=0" by "odeUnify(1)" => |call| unify(call.engine, call.goal, call.place()?);
}

/// What may be spent on seeing that one domain implies another.
const INCLUSION_BUDGET: u64 = 500_000;

/// The assumed boxes whose rates are among those of `ode`.
pub fn compatible_boxes<'a>(goal: &'a Sequent, ode: &'a Ode) -> impl Iterator<Item = Evolution<'a>> {
    let is_shared = |rate: &Rate| ode.rates.iter().any(|own| own.formula().same_as(&rate.formula()));
    let evolutions = goal.on(Left).filter_map(|(place, _)| Evolution::at(goal, place).ok());
    evolutions.filter(move |assumed| assumed.modality == Modality::Box && assumed.ode.rates.iter().all(is_shared))
}

/// Closes `[x'=f, y'=g & Q]B` at `place` by the `[x'=f & A]B` that is `assumed`.
pub fn by_assumed_box(engine: &Engine<'_>, goal: &Sequent, place: Place, assumed: Place) -> Outcome {
    let known = Evolution::at(goal, assumed)?.ode;
    let others = Evolution::to_prove(goal, place)?.ode.evolving().without(&known.evolving());
    with_domain(engine, goal, place, known.domain.clone())?
        .rule(|goal| ode::project(goal, place, &others))?
        .then(|goal| with_system(engine, goal, place, known))?
        .rule(|goal| identity(goal, assumed.index, place.index))
}

/// Adds the postcondition of each compatible box to the domain at `place`, in the order of the assumptions.
pub fn unify(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    Ok(unify_where(engine, goal, place, |_| true)?.0)
}

/// Like [`unify`], for the facts that are plain arithmetic about the state. It also returns those.
pub fn unify_arithmetic(
    engine: &Engine<'_>,
    goal: &Sequent,
    place: Place,
) -> Result<(Derivation, Vec<Formula>), Failure> {
    let ode = Evolution::at(goal, place)?.ode;
    unify_where(engine, goal, place, |fact| fact.is_first_order() && !reads_rate(fact, ode))
}

fn unify_where(
    engine: &Engine<'_>,
    goal: &Sequent,
    place: Place,
    is_wanted: impl Fn(&Formula) -> bool,
) -> Result<(Derivation, Vec<Formula>), Failure> {
    let ode = Evolution::at(goal, place)?.ode;
    if place.side != Right {
        return Err(Failure::needs("a conclusion"));
    }
    let (mut done, mut added) = (Derivation::start(goal), Vec::new());
    for assumed in compatible_boxes(goal, ode).filter(|assumed| is_wanted(assumed.post)) {
        if includes(&Evolution::at(&done.goals()[0], place)?.ode.domain, assumed.post) {
            continue;
        }
        let add = |engine: &Engine<'_>| {
            let show = |goal: &Sequent| by_assumed_box(engine, goal, place, assumed.place);
            done.then(|goal| add_to_domain(engine, goal, place, assumed.post, show))
        };
        if let Some(longer) = engine.attempt(INCLUSION_BUDGET, add)? {
            done = longer;
            added.push(assumed.post.clone());
        }
    }
    Ok((done, added))
}

/// `odeUnify` as often as it adds something: one fact may imply the domain of an earlier box.
pub fn unify_fully(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    if compatible_boxes(goal, Evolution::at(goal, place)?.ode).next().is_none() {
        return Ok(Derivation::start(goal));
    }
    let unified = engine.at(&ODE_UNIFY, goal, &place.top())?;
    if unified.is_idle() { Ok(Derivation::start(goal)) } else { unified.then(|goal| unify_fully(engine, goal, place)) }
}
