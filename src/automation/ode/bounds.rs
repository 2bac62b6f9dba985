//! Guesses at bounds that keep a solution from blowing up before it reaches its target.

use super::derive::arithmetic;
use crate::kernel::existence::may_blow_up;
use crate::kernel::quantifiers::skolemise;
use crate::kernel::sequent::{cut, weaken};
use crate::syntax::Comparison::{GreaterEqual, Less, LessEqual};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Formula, Ode, Quantifier, Sequent, Substitute, Term};
use crate::tactic::{Derivation, Engine, Failure};

/// What may be spent on showing that one bound exists.
const EXISTENCE_BUDGET: u64 = 3_000_000;

/// Bounds that hold at the start, and whose invariance is still to be shown.
pub struct Bounds {
    /// Leaves the goal with assumptions on the constants that the bounds read.
    pub named: Derivation,
    pub facts: Vec<Formula>,
}

impl Bounds {
    pub fn none(goal: &Sequent) -> Self {
        Self { named: Derivation::start(goal), facts: vec![] }
    }

    /// A variant that grows while it is negative never falls below a negative level.
    pub fn add_floor(&mut self, engine: &Engine<'_>, variant: &Term) -> Result<(), Failure> {
        self.add(engine, |level| {
            Ok([GreaterEqual.of(variant.clone(), level.clone()), Less.of(level, Term::integer(0))])
        })
    }

    /// The solution of a single equation never passes a point at which its rate is zero or points back.
    pub fn add_turning_points(&mut self, engine: &Engine<'_>, ode: &Ode) -> Result<(), Failure> {
        let (nonlinear, evolving) = (may_blow_up(ode), ode.evolving());
        for rate in ode.rates.iter().filter(|rate| nonlinear.contains(&rate.var)) {
            if evolving.iter().any(|other| *other != rate.var && rate.term.free().contains(other)) {
                continue;
            }
            for side in [LessEqual, GreaterEqual] {
                self.add(engine, |level| {
                    let turns = side
                        .of(rate.term.clone(), Term::integer(0))
                        .substitute(&[(rate.var.clone(), level.clone())])?;
                    Ok([side.of(Term::var(&rate.var), level), turns])
                })?;
            }
        }
        Ok(())
    }

    /// Names a level for which a bound holds now and a condition is met, if there is one. `claims` gives these two.
    fn add(
        &mut self,
        engine: &Engine<'_>,
        claims: impl Fn(Term) -> Result<[Formula; 2], Failure>,
    ) -> Result<(), Failure> {
        let goal = self.named.goals()[0].clone();
        let level = goal.mentioned().fresh("level_");
        let [bound, condition] = claims(Term::var(&level))?;
        let exists = Quantifier::Exists.of(&level, bound.clone().and(condition));
        let show = |engine: &Engine<'_>, shown: &Sequent| {
            let claim = Right.at(0);
            Derivation::by(weaken(shown, &|place, _| place.side == Left || place == goal.next_place(Right)))?
                .then(|goal| arithmetic(engine, goal, claim))
        };
        let name = |engine: &Engine<'_>| {
            let assumed = self.named.rule(|goal| cut(goal, &exists))?.on(1, |goal| show(engine, goal))?;
            assumed.rule(|longer| skolemise(longer, goal.next_place(Left)))
        };
        if let Some(named) = engine.attempt(EXISTENCE_BUDGET, name)? {
            self.named = named;
            self.facts.push(bound);
        }
        Ok(())
    }
}
