//! Running the tactic language.
//!
//! A tactic runs on every open goal, except for `<(...)`, which gives each goal its own.

mod arguments;
mod branches;
mod explain;

use std::cell::{Cell, RefCell};

pub use branches::assign as assign_branches;

use super::matching::Likeness;
use super::{Conventions, Declaration, Derivation, Engine, Failure, Outcome, Registry, Step, locate};
use crate::error::{Error, Span};
use crate::kernel::sequent::weaken;
use crate::limits;
use crate::parse::{Argument, Tactic, TacticKind, Undeclared};
use crate::syntax::{Formula, Place, Position, Sequent, Side};

/// How many formulas a repetition may add to a goal beyond those that the goal can be split into.
const SPARE_FORMULAS: usize = 500;

/// What a script has settled so far.
#[derive(Clone)]
pub struct Definitions {
    /// By `tactic name as (...)`.
    named: im::OrdMap<String, Defined>,
    pub conventions: &'static Conventions,
}

/// A named tactic sees the names defined before it, so it cannot be recursive.
#[derive(Clone)]
struct Defined(Tactic, im::OrdMap<String, Defined>);

impl Definitions {
    pub fn new(conventions: &'static Conventions) -> Self {
        Self { named: im::OrdMap::new(), conventions }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.named.keys().map(String::as_str)
    }
}

impl Registry {
    /// Runs `tactic` on the open goals of `derivation`. What it defines is added to `definitions`.
    pub fn interpret(
        &self,
        engine: &Engine<'_>,
        tactic: &Tactic,
        derivation: &Derivation,
        definitions: &mut Definitions,
    ) -> Outcome {
        self.check_names_among(tactic, &mut definitions.named.keys().cloned().collect())?;
        let (named, steps) = (RefCell::new(definitions.named.clone()), &Cell::new(0));
        let interpreter = Interpreter { registry: self, engine, definitions: named, depth: 0, steps };
        let result = interpreter.run(tactic, derivation)?;
        definitions.named = interpreter.definitions.into_inner();
        Ok(result)
    }

    /// Finds misspelt tactics at once, even in branches that would never run.
    pub fn check_names(&self, tactic: &Tactic) -> Result<(), Error> {
        self.check_names_among(tactic, &mut vec![])
    }

    fn check_names_among(&self, tactic: &Tactic, defined: &mut Vec<String>) -> Result<(), Error> {
        tactic.parts().into_iter().try_for_each(|part| self.check_names_among(part, defined))?;
        match &*tactic.kind {
            TacticKind::Call { name, .. }
                if self.find(name.text()).is_none() && !defined.iter().any(|known| known == name.text()) =>
            {
                return Err(self.unknown(name, defined.iter().map(String::as_str)));
            }
            TacticKind::Define(name, _) => defined.push(name.text().to_owned()),
            _ => {}
        }
        Ok(())
    }
}

fn is_outsized(goal: &Sequent) -> bool {
    goal.iter().any(|(_, formula)| formula.size() > limits::SIZE || formula.depth() > limits::DEPTH)
}

struct Interpreter<'a> {
    registry: &'a Registry,
    engine: &'a Engine<'a>,
    definitions: RefCell<im::OrdMap<String, Defined>>,
    /// How many named tactics are running.
    depth: usize,
    /// How many tactics the whole script has run.
    steps: &'a Cell<usize>,
}

impl Interpreter<'_> {
    fn run(&self, tactic: &Tactic, state: &Derivation) -> Outcome {
        self.engine.cancel.spend(1)?;
        match &*tactic.kind {
            // Repeating a tactic on no goal would take no steps, and so never meet their limit.
            TacticKind::Call { .. } | TacticKind::Repeat(..) if state.is_closed() => Ok(state.clone()),
            TacticKind::Call { name, arguments } => {
                let defined = self.definitions.borrow().get(name.text()).cloned();
                match (defined, self.registry.find(name.text())) {
                    (Some(defined), _) if arguments.is_empty() => self.named(name, defined, state),
                    (Some(_), _) => Err(tactic.span.error(format!("`{}` takes no arguments", name.text())).into()),
                    (None, Some(declared)) => state.then(|goal| {
                        Ok(self
                            .call(declared, arguments, &tactic.span, goal, None)?
                            .as_step(Step::Written(tactic.span.clone())))
                    }),
                    (None, None) => Err(self.registry.unknown(name, std::iter::empty()).into()),
                }
            }
            TacticKind::Sequence(parts) => parts.iter().try_fold(state.clone(), |state, part| self.run(part, &state)),
            TacticKind::Either(options) => {
                let mut outcome = Ok(state.clone());
                for option in options {
                    outcome = self.run(option, state);
                    if !outcome.as_ref().is_err_and(Failure::is_recoverable) {
                        break;
                    }
                }
                outcome
            }
            TacticKind::Optional(body) => Ok(Failure::caught(self.run(body, state))?.unwrap_or_else(|| state.clone())),
            TacticKind::Repeat(body, count) => (0..*count).try_fold(state.clone(), |state, _| self.run(body, &state)),
            TacticKind::Saturate { body, at_least_once } => {
                let state = if *at_least_once { self.run(body, state)? } else { state.clone() };
                let rounds = Cell::new(0);
                state.then(|goal| self.repeat(body, &tactic.span, goal, &rounds, 0))
            }
            TacticKind::All(body) => state.then(|goal| self.on_goal(body, goal)),
            TacticKind::Branches(written) => {
                let chosen = branches::assign(self.engine, written, state, &tactic.span)?;
                state.each(|index, goal| self.on_goal(chosen[index], goal))
            }
            TacticKind::Using(body, facts) => {
                state.then(|goal| Ok(self.using(body, facts, goal)?.as_step(Step::Written(tactic.span.clone()))))
            }
            TacticKind::Define(name, body) => {
                self.count_step(name)?;
                let defined = Defined(body.clone(), self.definitions.borrow().clone());
                self.definitions.borrow_mut().insert(name.text().to_owned(), defined);
                Ok(state.clone())
            }
        }
    }

    /// Each step stays in the proof, so repetitions inside repetitions would fill the memory.
    fn count_step(&self, span: &Span) -> Result<(), Error> {
        self.steps.set(self.steps.get() + 1);
        if self.steps.get() > limits::STEPS {
            let error = span.error(format!("this script runs more than {} tactics", limits::STEPS));
            return Err(error.help("a repetition inside another multiplies their rounds"));
        }
        Ok(())
    }

    fn on_goal(&self, tactic: &Tactic, goal: &Sequent) -> Outcome {
        self.run(tactic, &Derivation::start(goal))
    }

    fn named(&self, name: &Span, Defined(body, visible): Defined, state: &Derivation) -> Outcome {
        if self.depth > limits::NESTING {
            return Err(name.error(format!("named tactics are nested more than {} deep", limits::NESTING)).into());
        }
        Interpreter { definitions: RefCell::new(visible), depth: self.depth + 1, ..*self }.run(&body, state)
    }

    /// `body*` on one goal. It ends where the body no longer applies or changes nothing.
    fn repeat(&self, body: &Tactic, span: &Span, goal: &Sequent, rounds: &Cell<usize>, depth: usize) -> Outcome {
        let mut state = Derivation::start(goal);
        let size_of =
            |goal: &Sequent| goal.iter().fold(0_usize, |size, (_, formula)| size.saturating_add(formula.size()));
        // Taking a goal apart makes at most one formula of each symbol.
        let (mut landmark, most_formulas) = (None, size_of(goal).saturating_add(SPARE_FORMULAS));
        while let [only] = state.goals() {
            rounds.set(rounds.get() + 1);
            // Brent's method: a cycle comes back to a goal that is remembered at ever longer intervals.
            let is_cycle = landmark.as_ref() == Some(only);
            if rounds.get().is_power_of_two() {
                landmark = Some(only.clone());
            }

            if is_cycle
                || rounds.get() > limits::REPETITIONS
                || size_of(only) > limits::SIZE
                || depth > limits::NESTING
                || only.iter().count() > most_formulas
            {
                let why = if is_cycle {
                    "it comes back to the same goal".to_owned()
                } else if rounds.get() > limits::REPETITIONS {
                    format!("it passes {} rounds", limits::REPETITIONS)
                } else {
                    "the goals keep growing".to_owned()
                };
                let error = span.error(format!("this repetition does not come to an end: {why}"));
                return Err(error.help("repeat it a fixed number of times, as in `(...)*3`").into());
            }
            match Failure::caught(self.on_goal(body, only))? {
                Some(next) if !next.is_idle() => state = state.then(|_| Ok(next.clone()))?,
                _ => return Ok(state),
            }
        }
        state.then(|goal| self.repeat(body, span, goal, rounds, depth + 1))
    }

    /// Runs a tactic of the library. With `visible`, it is first tried without the other formulas.
    fn call(
        &self,
        tactic: &Declaration,
        arguments: &[Argument],
        span: &Span,
        goal: &Sequent,
        visible: Option<&[Place]>,
    ) -> Outcome {
        self.count_step(span)?;
        let (values, locator) = arguments::read(self.engine, tactic, arguments, span, goal)?;
        let positions: Vec<Option<Position>> = match locator {
            Some(locator) => locate::candidates(self.engine, locator, goal)?.into_iter().map(Some).collect(),
            None if tactic.takes_position() => locate::everywhere(goal).into_iter().map(Some).collect(),
            None => vec![None],
        };
        let mut refusals = Vec::new();
        for position in positions {
            if let (Some(visible), Some(position)) = (visible, &position) {
                let shown = |place: Place| place == position.place || visible.contains(&place);
                let index =
                    goal.on(position.place.side).take(position.place.index).filter(|(place, _)| shown(*place)).count();
                let moved = position.place.side.at(index).inside(&position.path);
                let narrowed = Derivation::by(weaken(goal, &|place, _| shown(place)))?;
                let attempt = narrowed.then(|goal| self.engine.run(tactic, &values, goal, Some(&moved))?.closed());
                if let Some(closed) = Failure::caught(attempt)? {
                    return Ok(closed);
                }
            }
            match self.engine.run(tactic, &values, goal, position.as_ref()) {
                Err(Failure::Refused(refusal)) => refusals.push((position, refusal)),
                Err(Failure::Mistake(error)) => return Err(error.at(span).into()),
                Ok(next) if next.goals().iter().any(is_outsized) => {
                    let (size, depth) = (limits::SIZE, limits::DEPTH);
                    return Err(span
                        .error(format!("this makes a formula of more than {size} symbols, or {depth} deep"))
                        .into());
                }
                other => return other,
            }
        }
        Err(Failure::Inapplicable(explain::refusal(tactic, refusals, locator, span, goal), Box::new(goal.clone())))
    }

    /// `body using "facts"`. What is hidden cannot come back, so a body that leaves goals open runs on the whole goal.
    fn using(&self, body: &Tactic, facts: &Span, goal: &Sequent) -> Outcome {
        let facts = self.engine.scope.formulas(facts, Undeclared::Accept)?;
        let formulas: Vec<(Place, &Formula)> = goal.iter().collect();
        let found: Vec<Vec<Place>> = facts.iter().map(|fact| Likeness::best(fact, formulas.iter().copied())).collect();
        let mut visible = found.concat();
        if let TacticKind::Call { name, arguments } = &*body.kind
            && let Some(declared) = self.registry.find(name.text()).filter(|declared| declared.takes_position())
        {
            return self.call(declared, arguments, &body.span, goal, Some(&visible));
        }
        if !visible.iter().any(|place| place.side == Side::Right) {
            visible.extend(goal.on(Side::Right).map(|(place, _)| place));
        }
        let narrowed = Derivation::by(weaken(goal, &|place, _| visible.contains(&place)))?;
        match narrowed.then(|goal| self.on_goal(body, goal)) {
            Ok(done) if done.is_closed() => Ok(done),
            // A listed fact that is not a formula of its own may be part of one that was hidden.
            Err(failure) if !failure.is_recoverable() || !found.iter().any(Vec::is_empty) => Err(failure),
            _ => self.on_goal(body, goal),
        }
    }
}
