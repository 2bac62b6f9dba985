//! `auto`: takes a goal apart, and then tries what fits each loop and differential equation that remains.

use super::loops::{prove_loop, strengthen};
use super::{clues, invariants, ode, unfolding};
use crate::kernel::context::context_at;
use crate::syntax::Side::{Left, Right};
use crate::syntax::{
    Comparison, Formula, FormulaKind, Modality, Ode, Place, Polarity, Position, Program, ProgramKind, Rate, Sequent,
    Term,
};
use crate::tactic::library::natural::natural_step;
use crate::tactic::library::shape::{Shape, shape};
use crate::tactic::library::unfold::{REDUCE, next_step};
use crate::tactic::library::{arithmetic, differential, loops, programs, propositional, solution};
use crate::tactic::{Derivation, Engine, Failure, Outcome, Remark, Step, Value};

/// What may be spent on finding a branch's assumptions contradictory, before the harder work on it starts.
const CONTRADICTION_BUDGET: u64 = 20_000;

/// What may be spent on a goal before the clues of a script are turned to.
const UNAIDED_BUDGET: u64 = 50_000;

/// What may be spent on guesses of our own after the user's annotation has failed.
const SECOND_GUESS_BUDGET: u64 = 300_000;
/// And then on finding what the annotation lacks.
const STRENGTHENING_BUDGET: u64 = 3_000_000;

/// The work after which `auto` gives up if there is no time limit, which is about a minute, and what each goal that is
/// left then still gets.
const PATIENCE: u64 = 50_000_000;
const GLANCE_BUDGET: u64 = 200_000;

/// How often a loop is unrolled in search of a run.
const MOST_ROUNDS: u8 = 3;

/// Proves what it can. What stays open is taken apart as far as is helpful to a reader.
pub fn auto(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    let patience = if engine.cancel.time_left().is_some() { u64::MAX } else { PATIENCE };
    until(engine, goal, engine.cancel.spent().saturating_add(patience))
}

/// `auto`, with no more than a glance at each goal once the work that has been done reaches `end`.
fn until(engine: &Engine<'_>, goal: &Sequent, end: u64) -> Outcome {
    normalise(engine, goal, &|goal| match annotated_loop(engine, goal)? {
        // An annotation says how the user wants it proved, so its failing branches are what stays open.
        Some((place, branches)) => {
            let attempt = branches.then(|goal| until(engine, goal, end))?;
            if attempt.is_closed() {
                Ok(attempt)
            } else {
                let again = match engine.attempt(SECOND_GUESS_BUDGET, |engine| finish(engine, goal))? {
                    None => engine.attempt(STRENGTHENING_BUDGET, |engine| strengthen(engine, goal, place))?,
                    closed => closed,
                };
                Ok(again.unwrap_or(attempt))
            }
        }
        None => {
            let close = |engine: &Engine<'_>| match unfolding::applies(goal) && engine.clues.is_empty() {
                true => Failure::caught(unfolding::prove(engine, goal)),
                false => Failure::caught(finish(engine, goal)),
            };
            match engine.limited(end.saturating_sub(engine.cancel.spent()).max(GLANCE_BUDGET), close)? {
                Some(Some(closed)) => return Ok(closed),
                Some(None) => (engine.remark)(Remark::LeftOpen(goal)),
                None => (engine.remark)(Remark::GaveUp(goal)),
            }
            Ok(Derivation::start(goal))
        }
    })
}

/// Proves the goal, or fails at the first branch that it cannot close.
pub fn prove(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    normalise(engine, goal, &|goal| finish(engine, goal))
}

fn annotated_loop(engine: &Engine<'_>, goal: &Sequent) -> Result<Option<(Place, Derivation)>, Failure> {
    let found = goal.on(Right).find_map(|(place, formula)| match formula.exposed() {
        FormulaKind::Modal(Modality::Box, program, _) => match program.exposed() {
            ProgramKind::Loop(_, hints) if engine.hints && hints.0.len() == 1 => Some((place, hints.0[0].clone())),
            _ => None,
        },
        _ => None,
    });
    let Some((place, hint)) = found else { return Ok(None) };
    Ok(Some((place, engine.call(&loops::LOOP, vec![Value::Formula(hint)], goal, Some(&place.top()))?)))
}

/// Takes apart what has a modality, and gives the results to `last`. The arithmetic splits the rest better itself.
fn normalise(engine: &Engine<'_>, goal: &Sequent, last: &dyn Fn(&Sequent) -> Outcome) -> Outcome {
    let rank = |place: Place, formula: &Formula| match shape(place, formula) {
        Shape::Linear | Shape::Skolem if !formula.is_first_order() => Some(0),
        Shape::Linear if matches!(formula.kind(), FormulaKind::Binary(..)) && place.side == Left => Some(0),
        Shape::Discrete if is_universal(place, formula) => Some(1),
        Shape::Branching if place.side == Right && !formula.is_first_order() => Some(2),
        _ => None,
    };
    engine.saturate_then(goal, &|goal| next_step(engine, goal, rank), last)
}

/// Whether a modality speaks of all runs, given its side. Assignments and dual games are taken apart either way.
fn is_universal(place: Place, formula: &Formula) -> bool {
    matches!(formula.exposed(), FormulaKind::Modal(modality, program, _)
        if (*modality == Modality::Box) == (place.side == Right) || matches!(program.exposed(), ProgramKind::Assign(..) | ProgramKind::Dual(_) | ProgramKind::Sequence(..)))
}

/// One way to go on with a goal that cannot be taken apart.
enum Strategy {
    Loop(Place),
    /// Search for invariants of the differential equation, or for a variant.
    Ode(Place),
    /// Apply this tactic, then prove what it leaves.
    Step(&'static crate::tactic::Declaration, Vec<Value>, Position),
    Arithmetic,
}

/// Closes a normalised goal.
fn finish(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    if engine.clues.is_empty() {
        return by_strategies(engine, goal);
    }
    let (leads, unaided) = (clues::leads(engine, goal), Engine { clues: &[], ..engine.clone() });
    // Whatever needs no clue stays one step, which keeps a saved script short.
    if let Some(closed) = unaided.attempt(UNAIDED_BUDGET, |engine| by_strategies(engine, goal))? {
        return Ok(closed.as_step(Step::Chosen("auto", vec![], None)));
    }
    engine.race(leads.iter().map(Some).chain([None]), |engine, lead| match lead {
        Some(lead) => lead.follow(engine, goal, ode::tactics::prove),
        None => by_strategies(engine, goal),
    })
}

fn by_strategies(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    let modal: Vec<_> = goal.iter().filter(|(_, formula)| !formula.is_first_order()).collect();
    if modal.is_empty() {
        (engine.remark)(Remark::Trying("deciding real arithmetic"));
        return engine.plain(&arithmetic::QE, goal);
    }
    // A whole box on the right has strategies of its own. Everything else is first rewritten as far as it goes.
    let is_main = |place: Place, formula: &Formula| {
        place.side == Right && matches!(formula.exposed(), FormulaKind::Modal(Modality::Box, ..))
    };
    for (place, _) in modal.iter().filter(|(place, formula)| !is_main(*place, formula)) {
        if let Some(reduced) = Failure::caught(engine.at(&REDUCE, goal, &place.top()))? {
            return reduced.then(|goal| prove(engine, goal));
        }
    }
    let mut strategies = Vec::new();
    for (place, formula) in modal.iter().rev() {
        strategies.extend(strategies_at(engine, goal, *place, formula)?);
    }
    let is_solving =
        matches!(strategies.first(), Some(Strategy::Step(tactic, ..)) if std::ptr::eq(*tactic, &differential::SOLVE));
    if !is_solving {
        match engine.limited(CONTRADICTION_BUDGET, |engine| Failure::caught(engine.plain(&arithmetic::QE, goal)))? {
            Some(Some(closed)) => return Ok(closed),
            Some(None) => {}
            None => strategies.push(Strategy::Arithmetic),
        }
    }
    engine.race(strategies, |engine, strategy| match strategy {
        Strategy::Loop(place) => prove_loop(engine, goal, *place),
        Strategy::Ode(place) => {
            ode::tactics::prove(engine, goal, *place).inspect(|_| (engine.remark)(Remark::Closed(goal)))
        }
        Strategy::Step(tactic, values, position) => {
            engine.call(tactic, values.clone(), goal, Some(position))?.then(|goal| prove(engine, goal))
        }
        Strategy::Arithmetic => engine.plain(&arithmetic::QE, goal),
    })
}

fn strategies_at(
    engine: &Engine<'_>,
    goal: &Sequent,
    place: Place,
    formula: &Formula,
) -> Result<Vec<Strategy>, Failure> {
    let step = |tactic| Strategy::Step(tactic, vec![], place.top());
    let FormulaKind::Modal(modality, program, post) = formula.exposed() else {
        if shape(place, formula) == Shape::Branching {
            return Ok(natural_step(goal, &place.top()).map(step).into_iter().collect());
        }
        return nested(engine, goal, &place.top());
    };
    Ok(match (place.side, modality, program.exposed()) {
        (Right, Modality::Box, ProgramKind::Loop(..)) => vec![Strategy::Loop(place)],
        (Right, Modality::Box, ProgramKind::Ode(ode)) => {
            match (solution::has_polynomial_solution(engine, ode)?, engine.hints && !ode.hints.0.is_empty()) {
                (true, false) => vec![step(&differential::SOLVE), Strategy::Ode(place)],
                (true, true) => vec![Strategy::Ode(place), step(&differential::SOLVE)],
                (false, _) => vec![Strategy::Ode(place)],
            }
        }
        (Right, Modality::Box, _) => vec![step(&loops::MONOTONE), step(&loops::GV)],
        (Left, Modality::Diamond, _) => vec![step(&programs::DUALITY)],
        (side, _, kind) => {
            let mut strategies = nested(engine, goal, &place.top())?;
            match kind {
                ProgramKind::Loop(_, hints) if side == Right => {
                    let converge = |hint: &Formula| {
                        Strategy::Step(&loops::CON, vec![Value::Absent, Value::Formula(hint.clone())], place.top())
                    };
                    let annotated = hints.0.iter().filter(|_| engine.hints);
                    strategies.extend(annotated.chain(&invariants::variant(goal, post)).map(converge));
                }
                ProgramKind::Ode(_) if side == Right => strategies.push(Strategy::Ode(place)),
                _ => {}
            }
            strategies.extend((side == Right).then(|| step(&loops::MONOTONE)));
            strategies
        }
    })
}

/// Ways to get rid of the first modality at or below `position`, at the price of a stronger goal.
fn nested(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Result<Vec<Strategy>, Failure> {
    let context = context_at(goal, position)?;
    let FormulaKind::Modal(modality, program, post) = context.formula.exposed() else {
        let first = context.formula.subformulas().into_iter().find(|(_, part)| !part.is_first_order());
        return first.map_or(Ok(vec![]), |(path, _)| nested(engine, goal, &position.inside(&path)));
    };
    let step = |tactic, value| Strategy::Step(tactic, vec![value], position.clone());
    let replace = |formula: Formula| step(&propositional::CUT_AT, Value::Formula(formula));
    let picks_run = (*modality == Modality::Diamond) == (context.polarity == Polarity::Positive);
    // A whole conclusion is solved by the search for differential equations.
    let is_solvable =
        matches!(program.exposed(), ProgramKind::Ode(_)) && !(position.is_top() && position.place.side == Right);
    let solving = (is_solvable && goal.has_transcendental())
        .then(|| Strategy::Step(&differential::SOLVE, vec![], position.clone()));
    let others = match program.exposed() {
        _ if context.polarity == Polarity::Mixed => vec![],
        ProgramKind::Loop(..) if picks_run => {
            (0..=MOST_ROUNDS).map(|rounds| step(&loops::UNROLL, Value::Term(Term::integer(rounds)))).collect()
        }
        ProgramKind::Ode(ode) if picks_run && ode.has_inequality() => {
            [true, false].map(|upper| step(&differential::D_REFINE, Value::Ode(extreme(ode, upper)))).into()
        }
        ProgramKind::Ode(_) if picks_run => vec![Strategy::Step(&differential::AT_ONCE, vec![], position.clone())],
        // What is invariant need only hold at the start.
        ProgramKind::Loop(_, hints) | ProgramKind::Ode(Ode { hints, .. })
            if !picks_run && *modality == Modality::Box =>
        {
            let hinted = (engine.hints && !hints.0.is_empty()).then(|| Formula::all(hints.0.iter().cloned()));
            // Whoever chooses the state before may choose an equilibrium.
            let at_rest =
                evolution_of(program).filter(|_| !position.is_top()).map(|ode| ode::rest::condition(ode, post));
            let at_rest = at_rest.map(|condition| condition.and(post.clone()));
            hinted.into_iter().chain([post.clone()]).chain(at_rest).map(replace).collect()
        }
        _ => vec![],
    };
    Ok(solving.into_iter().chain(others).collect())
}

/// The differential equation that is all that a program does, once or repeatedly.
fn evolution_of(program: &Program) -> Option<&Ode> {
    match program.exposed() {
        ProgramKind::Ode(ode) => Some(ode),
        ProgramKind::Loop(body, _) => evolution_of(body),
        _ => None,
    }
}

/// The system in which each bounded rate is at its upper, or its lower, bound.
fn extreme(ode: &Ode, upper: bool) -> Ode {
    let mut rates: Vec<Rate> = Vec::new();
    let is_wanted = |rate: &&Rate| matches!(rate.comparison, Comparison::LessEqual | Comparison::Less) == upper;
    for rate in &ode.rates {
        if !rates.iter().any(|earlier| earlier.var == rate.var) {
            let bound = ode.rates.iter().filter(|other| other.var == rate.var).find(is_wanted).unwrap_or(rate);
            rates.push(Rate::equation(rate.var.clone(), bound.term.clone()));
        }
    }
    Ode { rates, ..ode.clone() }
}
