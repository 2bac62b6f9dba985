//! A chain of phases and single rounds that ends in the target, with the states from which it can be followed.

use std::rc::Rc;

use super::follow::follow;
use super::paths::Path;
use super::phase::Phase;
use super::setting::Setting;
use crate::syntax::Side::Right;
use crate::syntax::{Formula, Place, Sequent, Term, Var};
use crate::tactic::library::discrete::OR_R_SECOND;
use crate::tactic::library::loops::{MR, UNROLL};
use crate::tactic::library::programs::{ITERATE_D, ITERATE_TWICE};
use crate::tactic::{Failure, Outcome, Value};

pub struct Plan {
    /// The states in which its first leg is taken, given values for the `choices`.
    pub entrance: Formula,
    /// What its rounds leave open.
    pub choices: Vec<Var>,
    /// The first leg and the rest. The target itself has none.
    legs: Option<(Leg, Rc<Plan>)>,
}

enum Leg {
    Round(Path),
    Phase(Box<Phase>),
}

impl Plan {
    pub fn arrived(target: &Formula) -> Self {
        Self { entrance: target.clone(), choices: vec![], legs: None }
    }

    pub fn with_round(path: Path, rest: &Rc<Self>) -> Result<Self, Failure> {
        let entrance = path.surely(Formula::all(path.guard.iter().cloned().chain([path.after(&rest.condition())?])));
        let choices = [path.choices(), rest.choices.clone()].concat();
        Ok(Self { entrance, choices, legs: Some((Leg::Round(path), Rc::clone(rest))) })
    }

    /// The target of the phase is the entrance of `rest`, which leaves nothing open.
    pub fn with_phase(phase: Phase, rest: &Rc<Self>) -> Self {
        let entrance = phase.entrance.clone();
        Self { entrance, choices: vec![], legs: Some((Leg::Phase(Box::new(phase)), Rc::clone(rest))) }
    }

    /// All the states from which it works: a phase may also take no round.
    pub fn condition(&self) -> Formula {
        match &self.legs {
            Some((Leg::Phase(_), rest)) => rest.entrance.clone().or(self.entrance.clone()),
            _ => self.entrance.clone(),
        }
    }

    pub fn has_phase(&self) -> bool {
        self.legs.as_ref().is_some_and(|(leg, rest)| matches!(leg, Leg::Phase(_)) || rest.has_phase())
    }

    /// How many single rounds it begins with.
    pub fn leading_rounds(&self) -> usize {
        match &self.legs {
            Some((Leg::Round(_), rest)) => 1 + rest.leading_rounds(),
            _ => 0,
        }
    }

    /// Closes a goal with the loop at `place`, whose assumptions imply the plan's condition.
    pub fn prove(&self, setting: &Setting<'_>, goal: &Sequent, place: Place) -> Outcome {
        let (engine, position) = (setting.engine, place.top());
        let Some((leg, rest)) = &self.legs else {
            let stopped = engine.call(&UNROLL, vec![Value::Term(Term::integer(0))], goal, Some(&position))?;
            return stopped.then(|goal| engine.prove(goal));
        };
        let take_leg = |goal: &Sequent| match leg {
            Leg::Round(path) => follow(setting, path, goal, place),
            Leg::Phase(phase) => phase.prove(setting, goal, place, &rest.entrance),
        };
        let (split, between) = match leg {
            Leg::Phase(_) if rest.legs.is_none() => return take_leg(goal),
            Leg::Phase(_) => (engine.at(&ITERATE_TWICE, goal, &position)?, rest.entrance.clone()),
            Leg::Round(_) => {
                let unrolled = engine.at(&ITERATE_D, goal, &position)?;
                (unrolled.then(|goal| engine.at(&OR_R_SECOND, goal, &position))?, rest.condition())
            }
        };
        split
            .then(|goal| engine.call(&MR, vec![Value::Formula(between.clone())], goal, Some(&position)))?
            .each(|index, goal| if index == 0 { take_leg(goal) } else { rest.prove(setting, goal, Right.at(0)) })
    }
}
