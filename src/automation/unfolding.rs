//! A last resort for a claim about functions: `diffUnfold` from a point at which it can be checked, and then `ODE`.

use super::ode;
use crate::syntax::Side::Right;
use crate::syntax::{Builtin, Expr, Formula, FormulaKind, Sequent, Term};
use crate::tactic::library::arithmetic::QE;
use crate::tactic::library::unfold::UNFOLD;
use crate::tactic::library::unfolding::DIFF_UNFOLD;
use crate::tactic::{Derivation, Engine, Failure, Refusal, Value};

const BUDGET: u64 = 3_000_000;

/// Closes a goal without modalities, on which the arithmetic has had this `failure`.
pub fn prove(engine: &Engine<'_>, goal: &Sequent, failure: &Failure) -> Result<Option<Derivation>, Failure> {
    let is_arithmetic = goal.iter().all(|(_, formula)| formula.is_first_order());
    let is_false = matches!(failure, Failure::Refused(Refusal::Invalid(_)));
    if is_false || !is_arithmetic || !goal.right.iter().any(Formula::has_transcendental) {
        return Ok(None);
    }
    engine.attempt(BUDGET, |engine| {
        engine.plain(&UNFOLD, goal)?.then(|goal| {
            let claims = goal.on(Right).rev().filter(|(_, claim)| !claim.has_quantifier());
            let ways = claims.flat_map(|(place, claim)| ends(goal, claim).into_iter().map(move |ends| (place, ends)));
            engine.race(ways, |engine, (place, ends)| {
                let cases =
                    engine.call(&DIFF_UNFOLD, ends.clone().map(Value::Term).to_vec(), goal, Some(&place.top()))?;
                cases.each(|index, goal| match index {
                    0 => engine.plain(&QE, goal),
                    _ => ode::tactics::prove(engine, goal, *place),
                })
            })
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
