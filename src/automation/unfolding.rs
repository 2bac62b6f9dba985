//! A last resort for a claim about functions: `diffUnfold` from a point at which it can be checked, and then `ODE`.

use super::ode;
use super::ode::invariance::ODE_INV;
use super::ode::steps::cut_invariant;
use crate::kernel::ode::Evolution;
use crate::syntax::Side::Right;
use crate::syntax::{Builtin, Expr, Formula, FormulaKind, Place, Sequent, Term};
use crate::tactic::functions::unfolding::Direction;
use crate::tactic::library::arithmetic::QE;
use crate::tactic::library::unfold::UNFOLD;
use crate::tactic::library::unfolding::DIFF_UNFOLD;
use crate::tactic::{Derivation, Engine, Failure, Outcome, Refusal, Value};

/// What the arithmetic gets first, and what unfolding then gets.
const HEAD_START: u64 = 400_000;
const BUDGET: u64 = 2_000_000;

pub fn applies(goal: &Sequent) -> bool {
    goal.right.iter().any(Formula::has_transcendental) && goal.iter().all(|(_, formula)| formula.is_first_order())
}

/// Closes a goal by arithmetic or by unfolding.
pub fn prove(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    let failure = match engine.limited(HEAD_START, |engine| engine.plain(&QE, goal)) {
        Ok(Some(closed)) => return Ok(closed),
        Ok(None) => None,
        Err(failure) if failure.is_recoverable() && !matches!(failure, Failure::Refused(Refusal::Invalid(_))) => {
            Some(failure)
        }
        Err(failure) => return Err(failure),
    };
    by_unfolding(engine, goal)?.map_or_else(|| failure.map_or_else(|| engine.plain(&QE, goal), Err), Ok)
}

fn by_unfolding(engine: &Engine<'_>, goal: &Sequent) -> Result<Option<Derivation>, Failure> {
    engine.attempt(BUDGET, |engine| {
        engine.plain(&UNFOLD, goal)?.then(|goal| {
            let claims = goal.on(Right).rev().filter(|(_, claim)| !claim.has_quantifier());
            let ways = claims.flat_map(|(place, claim)| ends(goal, claim).into_iter().map(move |ends| (place, ends)));
            engine.race(ways, |engine, (place, ends)| {
                let cases =
                    engine.call(&DIFF_UNFOLD, ends.clone().map(Value::Term).to_vec(), goal, Some(&place.top()))?;
                cases.each(|index, goal| match index {
                    0 => engine.plain(&QE, goal),
                    _ => along(engine, goal, *place, Direction::BOTH[index - 1], &ends[1]),
                })
            })
        })
    })
}

/// The variable that runs stays on its side of the start, which is all that most claims need.
fn along(engine: &Engine<'_>, goal: &Sequent, place: Place, direction: Direction, start: &Term) -> Outcome {
    let runner = Term::var(&Evolution::at(goal, place)?.ode.rates[0].var);
    cut_invariant(engine, goal, place, &direction.onwards().of(runner, start.clone()))?.then(|goal| {
        engine.race([true, false], |engine, is_invariant| match is_invariant {
            true => engine.at(&ODE_INV, goal, &place.top()),
            false => ode::tactics::prove(engine, goal, place),
        })
    })
}

/// Each variable in an argument, with the starts of implicit functions, its assumed bounds, and 0.
fn ends(goal: &Sequent, claim: &Formula) -> Vec<[Term; 2]> {
    let mut found = Vec::new();
    for application in Expr::from(claim).terms(Term::is_transcendental) {
        let Some((function, argument)) = application.as_unary() else { continue };
        for subject in argument.free().iter().map(Term::var) {
            let own = if let Builtin::Implicit(_, problem) = function { problem.starts.last().cloned() } else { None };
            let bounds = goal.left.iter().filter_map(|fact| match fact.exposed() {
                FormulaKind::Compare(_, left, right) if *left == subject => Some(right.clone()),
                FormulaKind::Compare(_, left, right) if *right == subject => Some(left.clone()),
                _ => None,
            });
            for start in own.into_iter().chain(bounds).chain([Term::integer(0)]) {
                let ends = [subject.clone(), start];
                found.extend((!found.contains(&ends) && !ends[1].free().intersects(subject.free())).then_some(ends));
            }
        }
    }
    found
}
