//! The guard of each action: where the rest of the cycle keeps the envelope.

use super::arena::Arena;
use super::envelope::Envelope;
use super::knowledge::known_after;
use super::occasion::Occasion;
use super::steps::{Action, Step, guarded, program};
use crate::cancel::Stopped;
use crate::syntax::{Formula, Var};

/// The choice that sets `chosen` may read only these variables, the constants, and what it picks.
pub struct Sight {
    pub chosen: Var,
    pub visible: Vec<Var>,
}

#[derive(Clone)]
pub struct Guard {
    /// The action, as a program.
    pub action: String,
    /// The tests of its own that come before the guard.
    pub tests: Formula,
    pub condition: Formula,
    /// Whether the weakest guard was out of reach.
    pub is_cautious: bool,
}

struct Finder<'a> {
    arena: &'a Arena<'a>,
    envelope: &'a Envelope,
    sights: &'a [Sight],
    guards: Vec<Guard>,
}

pub fn guards(arena: &Arena<'_>, envelope: &Envelope, sights: &[Sight]) -> Result<Vec<Guard>, Stopped> {
    let unset = Guard {
        action: String::new(),
        tests: Formula::constant(true),
        condition: Formula::constant(false),
        is_cautious: false,
    };
    let mut finder = Finder { arena, envelope, sights, guards: vec![unset; arena.sketch.action_count] };
    finder.visit(&arena.sketch.cycle, &[], [arena.lasting.clone(), envelope.states.conjuncts()].concat())?;
    Ok(finder.guards)
}

impl Finder<'_> {
    /// Finds the guards in `steps`, the later ones first, since the earlier ones must leave one of those open.
    fn visit(&mut self, steps: &[Step], later: &[Step], facts: Vec<Formula>) -> Result<(), Stopped> {
        let Some((step, rest)) = steps.split_first() else { return Ok(()) };
        self.visit(rest, later, known_after(step, facts.clone()))?;
        let after = [rest, later].concat();
        match step {
            Step::Either(left, right) => {
                [left, right].into_iter().try_for_each(|branch| self.visit(branch, &after, facts.clone()))
            }
            Step::Decide(actions) => actions.iter().try_for_each(|action| {
                let facts = action.opening.iter().fold(facts.clone(), |facts, step| known_after(step, facts));
                self.visit(&action.rest, &after, facts.clone())?;
                self.guards[action.index] = self.guard(action, &[&action.rest[..], &after].concat(), facts)?;
                Ok(())
            }),
            _ => Ok(()),
        }
    }

    /// The steps up to the next decision, at which some guard has to hold.
    fn until_guarded(&self, steps: &[Step]) -> Vec<Step> {
        let Some((step, rest)) = steps.split_first() else { return Vec::new() };
        match step {
            Step::Decide(actions) => {
                let guards: Vec<_> = self.guards.iter().map(|guard| guard.condition.clone()).collect();
                let stop = vec![Step::Given(Formula::constant(false))];
                let open = |action: &Action| Action {
                    rest: guarded(&Action { opening: Vec::new(), rest: stop.clone(), ..*action }, &guards),
                    ..action.clone()
                };
                vec![Step::Decide(actions.iter().map(open).collect())]
            }
            Step::Either(left, right) => {
                let [left, right] = [left, right].map(|branch| self.until_guarded(&[branch, rest].concat()));
                vec![Step::Either(left, right)]
            }
            _ => [vec![step.clone()], self.until_guarded(rest)].concat(),
        }
    }

    fn guard(&self, action: &Action, rest: &[Step], facts: Vec<Formula>) -> Result<Guard, Stopped> {
        let own = program(&action.steps(), &[]);
        let sight = self.sights.iter().find(|sight| own.written().contains(&sight.chosen));
        let visible = sight.map(|sight| action.picked().union(&sight.visible.iter().cloned().collect()));
        let occasion = Occasion { arena: self.arena, action, rest: self.until_guarded(rest), facts, visible };
        let approximations = self.arena.approximations.get();
        let (condition, is_cautious) = match occasion.weakest(&self.envelope.states)? {
            Some(weakest) => {
                (weakest.clone(), !weakest.is_constant(true) && self.arena.approximations.get() > approximations)
            }
            None => (occasion.sufficient(self.envelope)?, true),
        };
        Ok(Guard { action: own.to_string(), tests: action.tests(), condition, is_cautious })
    }
}
