//! An evolution of one variable beside a clock, without a polynomial solution. Where it will be at a given time is not
//! known, but it gets a given way in that time if its rate is high enough all along that way.

use crate::automation::ode::invariance::weaken;
use crate::automation::ode::liveness::DV_WITHIN;
use crate::automation::ode::steps::cut_invariant;
use crate::syntax::Comparison::{GreaterEqual, LessEqual};
use crate::syntax::{Formula, Ode, Place, Quantifier, Sequent, Substitute, Term, Var};
use crate::tactic::library::arithmetic::QE;
use crate::tactic::library::differential::DW_PLUS;
use crate::tactic::library::equations::DISCRETE_GHOST;
use crate::tactic::library::propositional::CUT;
use crate::tactic::{Derivation, Engine, Failure, Outcome, Value};

pub struct Drift<'a> {
    pub var: &'a Var,
    rate: &'a Term,
    pub clock: &'a Var,
}

/// How far the variable is to go, in which direction, and in at most how much time.
pub struct Stretch {
    pub is_upward: bool,
    pub length: Term,
    pub duration: Term,
}

impl Stretch {
    pub fn directed(&self, term: Term) -> Term {
        if self.is_upward { term } else { -term }
    }
}

impl<'a> Drift<'a> {
    pub fn of(ode: &'a Ode) -> Option<Self> {
        let [first, second] = &ode.rates[..] else { return None };
        let (clock, other) = if first.term == Term::integer(1) { (first, second) } else { (second, first) };
        let fits = clock.term == Term::integer(1) && !ode.has_inequality() && !other.term.free().contains(&clock.var);
        fits.then_some(Self { var: &other.var, rate: &other.term, clock: &clock.var })
    }

    /// That the rate suffices for the stretch from `start`. `point` is a new variable.
    pub fn is_fast_enough(&self, start: &Term, stretch: &Stretch, point: &Var) -> Result<Formula, Failure> {
        let way = stretch.directed(Term::var(point) - start.clone());
        let is_on_the_way = LessEqual.of(Term::integer(0), way.clone()).and(LessEqual.of(way, stretch.length.clone()));
        let speed = stretch.directed(self.rate.substitute(&[(self.var.clone(), Term::var(point))])?);
        let suffices = GreaterEqual.of(speed * stretch.duration.clone(), stretch.length.clone());
        Ok(Quantifier::Forall.of(point, is_on_the_way.implies(suffices)))
    }

    /// Leaves of the diamond at `place` that its domain holds on the way, and its postcondition at the end of the stretch.
    pub fn cover(&self, engine: &Engine<'_>, goal: &Sequent, place: Place, stretch: &Stretch) -> Outcome {
        let (position, taken) = (place.top(), goal.mentioned());
        let [start, started] = [self.var, self.clock].map(|var| taken.fresh_indexed(var));
        let mut done = Derivation::start(goal);
        for (var, ghost) in [(self.var, &start), (self.clock, &started)] {
            done = done.then(|goal| remember(engine, goal, place, &Term::var(var), ghost))?;
        }
        let is_fast = self.is_fast_enough(&Term::var(&start), stretch, &taken.fresh("point"))?;
        let way = stretch.directed(Term::var(self.var) - Term::var(&start));
        let (elapsed, Stretch { length, duration, .. }) = (Term::var(self.clock) - Term::var(&started), stretch);
        let region = [
            GreaterEqual.of(way.clone(), Term::integer(0)),
            LessEqual.of(way.clone(), length.clone()),
            GreaterEqual.of(elapsed.clone(), Term::integer(0)),
            LessEqual.of(elapsed * length.clone(), way.clone() * duration.clone()),
        ];
        let values = vec![
            Value::Formula(Formula::all(region.clone())),
            Value::Term(way - length.clone()),
            Value::Term(length.clone() / duration.clone()),
        ];
        let stays_in_region = |goal: &Sequent| {
            let cut = |done: Derivation, fact| done.then(|goal| cut_invariant(engine, goal, place, fact));
            region.iter().try_fold(Derivation::start(goal), cut)?.then(|goal| weaken(engine, goal, place))
        };
        done.then(|goal| engine.call(&CUT, vec![Value::Formula(is_fast.clone())], goal, None))?
            .on(1, |goal| engine.plain(&QE, goal))?
            .then(|goal| engine.call(&DV_WITHIN, values.clone(), goal, Some(&position)))?
            .on(2, |goal| weaken(engine, goal, place))?
            .on(1, stays_in_region)?
            .then(|goal| engine.at(&DW_PLUS, goal, &position))
    }
}

/// Gives the present value of `term` the name `ghost`.
pub fn remember(engine: &Engine<'_>, goal: &Sequent, place: Place, term: &Term, ghost: &Var) -> Outcome {
    let values = vec![Value::Term(term.clone()), Value::Variable(ghost.clone())];
    engine.call(&DISCRETE_GHOST, values, goal, Some(&place.top()))
}
