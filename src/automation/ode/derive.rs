//! What derived rules for differential equations are made of.

use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::monotone;
use crate::kernel::ode::{self, Evolution};
use crate::kernel::sequent::{connective, weaken};
use crate::syntax::Side::Right;
use crate::syntax::{Connective, Formula, FormulaKind, Modality, Ode, Place, Sequent};
use crate::tactic::library::arithmetic::qe;
use crate::tactic::library::propositional::close;
use crate::tactic::{Derivation, Engine, Failure, Outcome};

/// A diamond on the right.
pub fn to_reach(goal: &Sequent, place: Place) -> Result<Evolution<'_>, Failure> {
    let found =
        Evolution::at(goal, place).ok().filter(|found| (found.modality, place.side) == (Modality::Diamond, Right));
    found.ok_or(Failure::needs("a formula <x'=f & Q>P to prove"))
}

/// Turns `⟨α⟩P` into `[α]¬P`, which goes last on the other side.
pub fn by_duality(goal: &Sequent, place: Place) -> Outcome {
    Derivation::by(rewrite(goal, &place.top(), Axiom::Duality))?.rule(|goal| connective(goal, place))
}

/// Closes a goal by arithmetic. Quantifiers outside `place` are seldom needed and can be costly.
pub fn arithmetic(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let is_plain = |other: Place, formula: &Formula| other == place || !formula.has_quantifier();
    if goal.iter().all(|(other, formula)| is_plain(other, formula)) {
        return qe(engine, goal);
    }
    let plain = Derivation::by(weaken(goal, &is_plain))?;
    engine.race([plain, Derivation::start(goal)], |engine, start| start.then(|goal| qe(engine, goal)))
}

/// Replaces the postcondition at `place` by one that implies it by arithmetic.
pub fn strengthen(engine: &Engine<'_>, goal: &Sequent, place: Place, post: &Formula) -> Outcome {
    Derivation::by(monotone(goal, &place.inside(&[1]), post))?.on(1, |goal| arithmetic(engine, goal, Right.at(0)))
}

/// Replaces the system at `place`. What is not literally there of the wider one must follow by arithmetic.
pub fn with_system(engine: &Engine<'_>, goal: &Sequent, place: Place, other: &Ode) -> Outcome {
    if Evolution::at(goal, place)?.ode == other {
        return Ok(Derivation::start(goal));
    }
    Derivation::by(ode::refine(goal, place, other))?.on(1, |goal| each_conjunct(engine, goal))
}

pub fn with_domain(engine: &Engine<'_>, goal: &Sequent, place: Place, domain: Formula) -> Outcome {
    with_system(engine, goal, place, &Evolution::at(goal, place)?.ode.with_domain(domain))
}

fn each_conjunct(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    match (close(goal), goal.right[0].exposed()) {
        (Some(closed), _) => Ok(closed),
        (None, FormulaKind::Binary(Connective::And, ..)) => {
            Derivation::by(connective(goal, Right.at(0)))?.then(|goal| each_conjunct(engine, goal))
        }
        (None, _) => arithmetic(engine, goal, Right.at(0)),
    }
}

/// `domain∧fact`, as the conventions write it.
pub fn domain_with(engine: &Engine<'_>, domain: &Formula, fact: Formula) -> Formula {
    if domain.is_constant(true) && !engine.conventions.keeps_true_domain { fact } else { domain.clone().and(fact) }
}

/// A differential cut into a conclusion, whose second premise `show` closes.
pub fn add_to_domain(
    engine: &Engine<'_>,
    goal: &Sequent,
    place: Place,
    fact: &Formula,
    show: impl FnMut(&Sequent) -> Outcome,
) -> Outcome {
    let domain = domain_with(engine, &Evolution::at(goal, place)?.ode.domain, fact.clone());
    Derivation::by(ode::cut(goal, place, fact))?
        .on(1, show)?
        .then(|goal| with_domain(engine, goal, place, domain.clone()))
}

/// Whether each conjunct of `fact` is one of `domain`.
pub fn includes(domain: &Formula, fact: &Formula) -> bool {
    let present = domain.conjuncts();
    fact.conjuncts().iter().all(|part| present.iter().any(|other| other.same_as(part)))
}
