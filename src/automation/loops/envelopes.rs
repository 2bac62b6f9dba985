//! The candidates that come from keeping up one action for ever: where that is safe, where it comes to rest, and what
//! energy it has. The invariant of a controller is mostly that its fallback action would still work.

use super::actions::Action;
use super::facts::{shortened, weakenings};
use super::subject::Loop;
use crate::automation::ode::deadline::{Deadline, is_clock};
use crate::automation::ode::energies::{integrals, without_damping};
use crate::automation::ode::field::sources;
use crate::automation::ode::shape::positive;
use crate::polynomial::Symbols;
use crate::syntax::Comparison::{Equal, GreaterEqual, LessEqual};
use crate::syntax::{Formula, Modality, Ode, Substitute, Term, Var, VarSet};
use crate::tactic::library::solution::has_polynomial_solution;
use crate::tactic::{Engine, Failure};

/// What may be spent on one envelope, and on the energies of one system.
const ENVELOPE_BUDGET: u64 = 150_000;
const ENERGY_BUDGET: u64 = 30_000;

/// Of more systems than this, the rest are left out.
const MOST_SYSTEMS: usize = 24;

/// The evolutions of all actions at their extremes, without a limit on time.
pub fn systems(engine: &Engine<'_>, actions: &[Action]) -> Result<Vec<Ode>, Failure> {
    let mut systems = Vec::new();
    for action in actions {
        for ode in action.extremes(&engine.cancel)? {
            let ode = Deadline::of(&ode).map_or(ode.clone(), |deadline| deadline.lifted(&ode));
            if systems.len() < MOST_SYSTEMS && !systems.contains(&ode) {
                systems.push(ode);
            }
        }
    }
    Ok(systems)
}

/// For each part of the postcondition and each system, the states from which it is kept. Without a solution, the
/// system without its drag is the worst case.
pub fn envelopes(engine: &Engine<'_>, subject: &Loop<'_>, systems: &[Ode]) -> Result<Vec<Formula>, Failure> {
    let (mut questions, mut found) = (Vec::new(), Vec::new());
    for part in positive(subject.post, &engine.cancel)?.conjuncts() {
        let mut alternatives = Vec::new();
        for ode in systems.iter().filter_map(|ode| part_for(ode, part.free())) {
            let is_solvable = has_polynomial_solution(engine, &ode)?;
            let ode = if is_solvable { ode } else { without_damping(&ode, &engine.cancel)? };
            let question = Modality::Box.of(ode.clone().program(), part.clone());
            if questions.contains(&question) || !has_polynomial_solution(engine, &ode)? {
                continue;
            }
            found.extend(at_rest(engine, &ode, &part)?.into_iter().flat_map(weakenings));
            if let Some(envelope) = subject.simplified(engine, &question, ENVELOPE_BUDGET)? {
                let inside = subject.simplified(engine, &ode.domain.clone().and(envelope.clone()), ENVELOPE_BUDGET)?;
                found.extend(inside.iter().chain([&envelope]).flat_map(Formula::conjuncts));
                alternatives.extend(inside.filter(|inside| subject.changes(inside)));
            }
            questions.push(question);
        }
        found.extend((alternatives.len() > 1).then(|| Formula::any(alternatives)));
    }
    Ok(found)
}

/// The equations that the variables in `read` depend on, with the domain as far as it speaks of those alone.
fn part_for(ode: &Ode, read: &VarSet) -> Option<Ode> {
    let needed = sources(ode, read);
    let others = ode.evolving().without(&needed);
    let rates: Vec<_> = ode.rates.iter().filter(|rate| needed.contains(&rate.var)).cloned().collect();
    let domain = Formula::all(ode.domain.conjuncts().into_iter().filter(|part| !part.free().intersects(&others)));
    (!rates.is_empty()).then(|| Ode { rates, domain, ..ode.clone() })
}

/// `formula` once each speed that changes evenly has come to 0. Unlike an evolution, that waits for the last of several.
fn at_rest(engine: &Engine<'_>, ode: &Ode, formula: &Formula) -> Result<Option<Formula>, Failure> {
    let (mut symbols, evolving) = (Symbols::default(), ode.evolving());
    let mut speeds = Vec::new();
    for rate in ode.rates.iter().filter(|rate| !rate.term.free().intersects(&evolving)) {
        let braking = -symbols.polynomial(&rate.term, &engine.cancel)?;
        speeds.extend((!braking.is_zero()).then(|| (rate.var.clone(), symbols.term(&braking))));
    }
    let mut places: Vec<(Var, Term)> = Vec::new();
    for rate in ode.rates.iter().filter(|rate| formula.free().contains(&rate.var)) {
        let (velocity, mut place) = (symbols.polynomial(&rate.term, &engine.cancel)?, Term::var(&rate.var));
        for (speed, braking) in &speeds {
            let share = velocity.derivative(symbols.variable(speed));
            if !share.is_zero() {
                let way = Term::var(speed).pow(Term::integer(2)) / (Term::integer(2) * braking.clone());
                place = place + symbols.term(&share) * way;
            }
        }
        places.push((rate.var.clone(), place));
    }
    Ok(formula.substitute(&places).ok().filter(|resting| resting != formula).map(|resting| shortened(&resting)))
}

/// What the systems conserve, or would without their damping.
pub fn energies(engine: &Engine<'_>, subject: &Loop<'_>, systems: &[Ode]) -> Result<Vec<Term>, Failure> {
    let mut found = Vec::new();
    let claims = Formula::all(subject.hints.iter().chain([subject.post]).cloned()).conjuncts();
    let mut parts = Vec::new();
    for (ode, claim) in systems.iter().flat_map(|ode| claims.iter().map(move |claim| (ode, claim))) {
        // A clock that outlasts a round may be tied to the rest.
        let clocks = ode.rates.iter().filter(|rate| is_clock(rate) && subject.vars().any(|var| *var == rate.var));
        let read = claim.free().union(&clocks.map(|rate| rate.var.clone()).collect());
        parts.extend(part_for(ode, &read).filter(|part| !parts.contains(part)));
    }
    for ode in parts.into_iter().take(MOST_SYSTEMS) {
        let conserved = engine.attempt(ENERGY_BUDGET, |engine| integrals(engine, subject.goal, subject.place, &ode))?;
        for energy in conserved.into_iter().flatten() {
            found.extend((!found.contains(&energy)).then_some(energy));
        }
    }
    Ok(found)
}

/// That `term` keeps its initial value, or keeps to one side of it.
pub fn trends(subject: &Loop<'_>, term: &Term) -> Vec<Formula> {
    let starts: Vec<_> = subject.vars().map(|var| (Term::var(var), subject.start_of(var))).collect();
    let start = term.replace_terms(&mut |part| starts.iter().find(|it| it.0 == *part).map(|it| it.1.clone()));
    [Equal, LessEqual, GreaterEqual].map(|side| shortened(&side.of(term.clone(), start.clone()))).into()
}
