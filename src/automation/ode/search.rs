//! The plan of `ODE`: the annotations, then the postcondition itself, then generated invariants, in growing rounds.

use super::compatible::unify_fully;
use super::field::{Field, relevant};
use super::generate::{EFFORTS, Effort, Saturation};
use super::invariance::weaken;
use super::shape::positive;
use super::steps::{conclude, cut, cut_invariant};
use super::transcendental::{self, Approach, in_turn};
use crate::kernel::axioms::reads_rate;
use crate::kernel::ode::Evolution;
use crate::syntax::{Comparison, Connective, Formula, FormulaKind, Place, Sequent, Side};
use crate::tactic::library::arithmetic::qe;
use crate::tactic::library::differential::{DW_PLUS, EFFECT};
use crate::tactic::library::propositional::OR_L;
use crate::tactic::{Derivation, Engine, Failure, Outcome, Remark};

/// What may be spent on a check that only saves work.
const GLANCE_BUDGET: u64 = 20_000;

/// What may be spent on each annotation in the first round, and by how much that grows.
const FIRST_BUDGET: u64 = 200_000;
const BUDGET_GROWTH: u64 = 12;

/// How many times that a goal with functions gets, since their laws are found one by one.
const FUNCTIONS_SHARE: u64 = 3;
/// The same for an early approach, which makes several cuts.
const EARLY_SHARE: u64 = 4;
/// What an approach for functions may spend on a polynomial goal that does not look false, after the first round and
/// after the last. Many systems have a solution or an integral that is of no use, which must not hold them up.
const FIRST_TRY_BUDGET: u64 = 300_000;
const LAST_TRY_BUDGET: u64 = 2_400_000;
/// What one round of generating invariants may cost in all.
const ROUND_BUDGET: u64 = 40_000_000;

/// Up to this many variables, a system with independent parts is also searched as a whole.
const SMALL_SYSTEM: usize = 3;

/// Closes a goal with `[x'=f & Q]P` at `place`.
pub fn prove(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    Evolution::to_prove(goal, place)?;
    let unified = unify_fully(engine, goal, place)?;
    if unified.is_idle() {
        return by_invariants(engine, goal, place);
    }
    // An assumed fact can also be in the way, such as one about rates.
    engine
        .race([unified, Derivation::start(goal)], |engine, start| start.then(|goal| by_invariants(engine, goal, place)))
}

fn by_invariants(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let evolution = Evolution::to_prove(goal, place)?;
    let Evolution { ode, post, .. } = evolution;
    if !post.is_first_order() {
        let annotated = annotate(engine, goal, place)?;
        let go_on = |engine: &Engine<'_>, goal: &Sequent| {
            engine.at(&DW_PLUS, goal, &place.top())?.then(|goal| engine.prove(goal))
        };
        return annotated.then(|goal| {
            engine.race([false, true], |engine, enriches| match enriches {
                false => go_on(engine, goal),
                true => enrich(engine, goal, place)?.then(|goal| go_on(engine, goal)),
            })
        });
    }
    if reads_rate(post, ode) {
        let effect = engine.at(&EFFECT, goal, &place.top())?;
        return effect.then(|goal| engine.at(&DW_PLUS, goal, &place.top()))?.then(|goal| engine.prove(goal));
    }
    let at_start = |engine: &Engine<'_>| Failure::caught(qe(engine, &evolution.initially(post.clone())));
    if matches!(engine.limited(GLANCE_BUDGET, at_start)?, Some(None)) {
        return Err(Failure::because("the postcondition may be false at the start"));
    }
    match engine.attempt(GLANCE_BUDGET, |engine| weaken(engine, goal, place))? {
        Some(closed) => Ok(closed),
        None => in_rounds(engine, goal, place),
    }
}

pub fn enrich(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let ode = Evolution::at(goal, place)?.ode;
    let energies = ode
        .has_transcendental_rate()
        .then(|| Failure::caught(transcendental::with_energies(engine, goal, place)))
        .transpose()?;
    let start = energies.flatten().unwrap_or_else(|| Derivation::start(goal));
    start.then(|goal| Saturation::new(engine, goal, place, &ode.evolving())?.enrich(engine))
}

/// The annotations that apply. `x'=e -> C` stands for C if e is the rate of x, and otherwise for nothing.
pub fn hints(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Result<Vec<Formula>, Failure> {
    let (evolution, mut applicable) = (Evolution::at(goal, place)?, Vec::new());
    for hint in evolution.ode.hints.0.iter().filter(|_| engine.hints) {
        if let FormulaKind::Binary(Connective::Imply, guard, fact) = hint.kind()
            && let FormulaKind::Compare(Comparison::Equal, primed, expected) = guard.kind()
            && let Some(var) = primed.as_var().filter(|var| var.is_primed())
            && let Some(rate) = evolution.ode.equation_for(&var.base())
        {
            let mut field = Field::of(&evolution, &engine.cancel)?;
            let matches = field.polynomial(&(rate.clone() - expected.clone()), &engine.cancel)?.is_zero();
            applicable.extend(matches.then(|| fact.clone()));
        } else {
            applicable.push(hint.clone());
        }
    }
    Ok(applicable)
}

/// Cuts in the annotations that can be proved within `budget` each. It leaves pending those worth another try.
fn cut_hints(engine: &Engine<'_>, goal: &Sequent, place: Place, pending: &mut Vec<Formula>, budget: u64) -> Outcome {
    let mut done = Derivation::start(goal);
    for hint in std::mem::take(pending) {
        let cut = |engine: &Engine<'_>| Failure::caught(done.then(|goal| cut_invariant(engine, goal, place, &hint)));
        match engine.limited(budget, cut)? {
            Some(Some(longer)) => done = longer,
            Some(None) if pending.is_empty() => {}
            _ => pending.push(hint),
        }
    }
    Ok(done)
}

/// Cuts in the annotations that can be proved.
pub fn annotate(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    cut_hints(engine, goal, place, &mut hints(engine, goal, place)?, EFFORTS[EFFORTS.len() - 1].budget)
}

fn in_rounds(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let (mut pending, mut done) = (hints(engine, goal, place)?, Derivation::start(goal));
    let (mut budget, mut efforts, mut may_conclude) = (FIRST_BUDGET, EFFORTS.iter(), true);
    let (mut approaches, is_transcendental) = (Approach::ALL.to_vec(), transcendental::is_called_for(goal, place));
    let mut early = Approach::early(&Evolution::at(goal, place)?);
    (engine.remark)(Remark::Trying("looking for invariants of a differential equation"));
    while may_conclude || !pending.is_empty() || efforts.len() > 0 || !approaches.is_empty() {
        let before = done.goals()[0].clone();
        done = done.then(|goal| cut_hints(engine, goal, place, &mut pending, budget))?;
        let goal = done.goals()[0].clone();
        let share = budget.saturating_mul(if is_transcendental { FUNCTIONS_SHARE } else { 1 });
        if may_conclude || goal != before {
            match engine.limited(share, |engine| Failure::caught(conclude(engine, &goal, place)))? {
                Some(Some(closed)) => return done.then(|_| Ok(closed.clone())),
                outcome => may_conclude = outcome.is_none(),
            }
        }
        if is_transcendental && let Some(closed) = in_turn(engine, &goal, place, &mut approaches, (share, true))? {
            return done.then(|_| Ok(closed.clone()));
        }
        if let Some(closed) = in_turn(engine, &goal, place, &mut early, (EARLY_SHARE * budget, budget == FIRST_BUDGET))?
        {
            return done.then(|_| Ok(closed.clone()));
        }
        if let Some(effort) = efforts.next() {
            match engine.limited(ROUND_BUDGET, |engine| Failure::caught(generate(engine, &goal, place, effort)))? {
                Some(Some(Some(closed))) => return done.then(|_| Ok(closed.clone())),
                Some(None) if !is_transcendental => approaches.clear(),
                _ => {}
            }
        }
        let (is_first, is_last) = (budget == FIRST_BUDGET, efforts.len() == 0);
        let allowance = (if is_first { FIRST_TRY_BUDGET } else { LAST_TRY_BUDGET }, is_first);
        if !is_transcendental
            && (is_first || is_last)
            && let Some(closed) = in_turn(engine, &goal, place, &mut approaches, allowance)?
        {
            return done.then(|_| Ok(closed.clone()));
        }
        budget = budget.saturating_mul(BUDGET_GROWTH);
    }
    Err(Failure::because(
        "no invariant was found that implies the postcondition; an `@invariant` or `dC` can supply one",
    ))
}

/// Proves the goal with generated invariants. It fails if the goal looks false, and is `None` if it may just be hard.
fn generate(engine: &Engine<'_>, goal: &Sequent, place: Place, effort: &Effort) -> Result<Option<Derivation>, Failure> {
    let Evolution { ode, post, .. } = Evolution::to_prove(goal, place)?;
    let (needed, all) = (relevant(ode, post), ode.evolving());
    let whole = Saturation::new(engine, goal, place, &all)?;
    let parts = positive(post, &engine.cancel)?.conjuncts();
    let is_product = parts.iter().any(|part| relevant(ode, part) != needed);
    if (parts.len() > 1 || needed != all)
        && let Some(closed) = by_parts(engine, goal, place, &parts, effort)?
    {
        return Ok(Some(closed));
    }
    if (!is_product || all.iter().count() <= SMALL_SYSTEM)
        && let Some(closed) = Failure::caught(whole.prove(engine, effort))?
    {
        return Ok(Some(closed));
    }
    by_cases(engine, goal, place, effort)
}

/// Proves each conjunct in turn, with only the variables that it depends on.
fn by_parts(
    engine: &Engine<'_>,
    goal: &Sequent,
    place: Place,
    parts: &[Formula],
    effort: &Effort,
) -> Result<Option<Derivation>, Failure> {
    let ode = Evolution::to_prove(goal, place)?.ode;
    let show = |goal: &Sequent, part: &Formula| {
        Saturation::new(engine, goal, place, &relevant(ode, part))?.prove(engine, effort)
    };
    if let [only] = parts {
        return Failure::caught(show(goal, only));
    }
    let all_cut = parts.iter().try_fold(Derivation::start(goal), |done, part| {
        done.then(|goal| cut(engine, goal, place, part))?.on(1, |goal| {
            engine.attempt(effort.budget, |engine| conclude(engine, goal, place))?.map_or_else(|| show(goal, part), Ok)
        })
    });
    Failure::caught(all_cut.and_then(|done| done.then(|goal| weaken(engine, goal, place))))
}

/// Splits the first disjunction among the assumptions about the state.
fn by_cases(engine: &Engine<'_>, goal: &Sequent, place: Place, effort: &Effort) -> Result<Option<Derivation>, Failure> {
    let Evolution { ode, post, .. } = Evolution::to_prove(goal, place)?;
    let state = relevant(ode, post);
    let is_split = |fact: &Formula| {
        matches!(fact.exposed(), FormulaKind::Binary(Connective::Or, ..)) && fact.free().intersects(&state)
    };
    let Some((split, _)) = goal.on(Side::Left).find(|(_, fact)| is_split(fact)) else { return Ok(None) };
    let cases = engine.at(&OR_L, goal, &split.top())?;
    engine.attempt(20 * effort.budget, |engine| {
        cases.then(|goal| generate(engine, goal, place, effort)?.ok_or_else(|| Failure::because("a case stays open")))
    })
}
