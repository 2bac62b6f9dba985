//! The arguments that need more than polynomials: solutions in closed form, energies, and the worst case.

use super::deadline::Deadline;
use super::steps::{conclude, cut_invariant};
use super::{chord, energies, rest, taylor, worst_case};
use crate::kernel::ode::Evolution;
use crate::kernel::solution::Solution;
use crate::syntax::{Formula, Place, Sequent, Var};
use crate::tactic::library::arithmetic::QE;
use crate::tactic::library::differential::SOLVE;
use crate::tactic::library::solution::polynomial_solution;
use crate::tactic::library::solving::closed_form;
use crate::tactic::{Derivation, Engine, Failure, Outcome};

/// What may be spent on finding a solution, and on the proof of one guess.
const SOLVING_BUDGET: u64 = 100_000;
const CUT_BUDGET: u64 = 300_000;

#[derive(Clone, Copy)]
pub enum Approach {
    ClosedForm,
    Energies,
    WorstCase,
    AtRest,
    Chord,
    Taylor,
}

impl Approach {
    pub const ALL: [Self; 3] = [Self::ClosedForm, Self::Energies, Self::WorstCase];

    /// Those that come before any search for invariants: they fail fast, or suit a cycle, of which a proof has many.
    pub fn early(evolution: &Evolution<'_>) -> Vec<Self> {
        match Deadline::of(evolution.ode) {
            Some(_) => vec![Self::AtRest, Self::WorstCase, Self::Chord, Self::Taylor],
            None => vec![Self::AtRest],
        }
    }

    /// Closes a goal with `[x'=f & Q]P` at `place`.
    pub fn prove(self, engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
        match self {
            Self::ClosedForm => by_closed_form(engine, goal, place),
            Self::Energies => with_energies(engine, goal, place)?.then(|goal| conclude(engine, goal, place)),
            Self::WorstCase => worst_case::prove(engine, goal, place),
            Self::AtRest => rest::prove(engine, goal, place),
            Self::Taylor => taylor::prove(engine, goal, place),
            Self::Chord => chord::prove(engine, goal, place),
        }
    }
}

/// Tries each of `approaches`. One whose budget runs out stays in the list, if it may.
pub fn in_turn(
    engine: &Engine<'_>,
    goal: &Sequent,
    place: Place,
    approaches: &mut Vec<Approach>,
    (budget, may_stay): (u64, bool),
) -> Result<Option<Derivation>, Failure> {
    let closed = engine.round(approaches, budget, |engine, approach| approach.prove(engine, goal, place))?;
    approaches.retain(|_| may_stay);
    Ok(closed)
}

/// Whether the goal calls for these arguments. A polynomial one gets them only after the usual ones have had a turn.
pub fn is_called_for(goal: &Sequent, place: Place) -> bool {
    goal.has_transcendental() || Evolution::at(goal, place).is_ok_and(|evolution| worst_case::applies(&evolution))
}

/// The solution at `place`, unless it is a polynomial or has no closed form.
pub fn solution(engine: &Engine<'_>, goal: &Sequent, place: Place, time: &Var) -> Result<Option<Solution>, Failure> {
    if polynomial_solution(Evolution::at(goal, place)?.ode, time, &engine.cancel)?.is_some() {
        return Ok(None);
    }
    Ok(engine.attempt(SOLVING_BUDGET, |engine| closed_form(engine, goal, &place.top(), time))?.flatten())
}

/// For a box or a diamond.
pub fn by_closed_form(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    solution(engine, goal, place, &goal.mentioned().fresh("t_"))?.ok_or(Failure::needs("a linear system"))?;
    let is_last = Evolution::at(goal, place)?.post.is_first_order();
    engine
        .at(&SOLVE, goal, &place.top())?
        .then(|goal| if is_last { engine.plain(&QE, goal) } else { engine.prove(goal) })
}

/// Cuts in the energies that can be proved. It fails if there is none.
pub fn with_energies(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let (mut done, mut known): (_, Vec<Formula>) = (Derivation::start(goal), Vec::new());
    let mut is_useful = false;
    for chain in energies::guesses(engine, &Evolution::at(goal, place)?)? {
        for fact in &chain {
            if !known.contains(fact) {
                let cut = |engine: &Engine<'_>| done.then(|goal| cut_invariant(engine, goal, place, fact));
                let Some(longer) = engine.attempt(CUT_BUDGET, cut)? else { break };
                done = longer;
                known.push(fact.clone());
            }
        }
        is_useful |= chain.last().is_some_and(|integral| known.contains(integral));
    }
    if is_useful { Ok(done) } else { Err(Failure::because("no energy was found")) }
}
