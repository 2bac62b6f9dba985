//! Equilibria: where nothing that matters moves, whatever holds is kept.

use super::field::sources;
use super::steps::{conclude, cut_invariant};
use crate::kernel::ode::Evolution;
use crate::syntax::Comparison::Equal;
use crate::syntax::{Formula, Ode, Place, Rate, Sequent, Term};
use crate::tactic::library::arithmetic::qe;
use crate::tactic::library::initial::old;
use crate::tactic::{Engine, Failure, Outcome};

/// What may be spent on showing that the evolution starts at rest.
const GLANCE_BUDGET: u64 = 10_000;

/// The equations on which `post` depends.
fn bearing_on<'a>(ode: &'a Ode, post: &Formula) -> impl Iterator<Item = &'a Rate> {
    let needed = sources(ode, post.free());
    ode.rates.iter().filter(move |rate| needed.contains(&rate.var))
}

/// That nothing moves on which `post` depends.
pub fn condition(ode: &Ode, post: &Formula) -> Formula {
    Formula::all(bearing_on(ode, post).map(|rate| Equal.of(rate.term.clone(), Term::integer(0))))
}

/// Closes a goal whose evolution starts at rest.
pub fn prove(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let evolution = Evolution::to_prove(goal, place)?;
    let at_start = evolution.initially(condition(evolution.ode, evolution.post));
    engine.attempt(GLANCE_BUDGET, |engine| qe(engine, &at_start))?.ok_or(Failure::needs("a start at rest"))?;
    let values = bearing_on(evolution.ode, evolution.post).map(|rate| Term::var(&rate.var));
    let unchanged = Formula::all(values.map(|value| Equal.of(value.clone(), old(value))));
    cut_invariant(engine, goal, place, &unchanged)?.then(|goal| conclude(engine, goal, place))
}
