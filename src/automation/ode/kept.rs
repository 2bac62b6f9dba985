//! What all runs from a given initial state keep, for the laws of implicit functions.

use super::search::enrich;
use super::transcendental::solution;
use crate::kernel::ode::Evolution;
use crate::syntax::Comparison::Equal;
use crate::syntax::{Formula, FormulaKind, Place, Sequent, Substitute, Term, Var};
use crate::tactic::{Engine, Failure};

/// The goal has a box at `place` whose last equation is a clock's, and assumes an equation for each initial value.
pub fn invariants(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Result<Vec<Formula>, Failure> {
    let (ode, enriched) = (Evolution::at(goal, place)?.ode, enrich(engine, goal, place)?);
    let (later, starts) = (&enriched.goals()[0], equations(goal));
    // The search names initial values, and the names stand for what the starts make of them.
    let names: Vec<_> = equations(later).into_iter().filter(|(name, _)| !goal.mentioned().contains(name)).collect();
    let mut values = Vec::new();
    for (name, value) in &names {
        let resolved = names.iter().try_fold(value.clone(), |value, _| value.substitute(&names))?;
        values.push((name.clone(), resolved.substitute(&starts)?));
    }
    let found = Evolution::at(later, place)?.ode.domain.conjuncts().split_off(ode.domain.conjuncts().len());
    let mut facts = found.iter().map(|fact| fact.substitute(&values)).collect::<Result<Vec<_>, _>>()?;
    let (time, clock) = (goal.mentioned().fresh("t_"), &ode.rates[ode.rates.len() - 1]);
    if let Some(solution) = solution(engine, goal, place, &time)? {
        let elapsed = (Term::var(&clock.var) - Term::var(&clock.var).substitute(&starts)?) * clock.term.clone();
        let now = [starts, vec![(time, elapsed)]].concat();
        for (var, value) in solution.values.iter().filter(|(var, _)| *var != clock.var) {
            facts.push(Equal.of(Term::var(var), value.substitute(&now)?));
        }
    }
    Ok(facts)
}

fn equations(goal: &Sequent) -> Vec<(Var, Term)> {
    let equation = |fact: &Formula| match fact.kind() {
        FormulaKind::Compare(Equal, name, value) => Some((name.as_var()?.clone(), value.clone())),
        _ => None,
    };
    goal.left.iter().filter_map(equation).collect()
}
