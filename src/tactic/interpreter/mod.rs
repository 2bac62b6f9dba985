//! Running the tactic language.
//!
//! A tactic runs on every open goal, except for `<(...)`, which gives each goal its own.

mod arguments;
mod branches;
mod call;
mod clues;
mod explain;

use std::cell::{Cell, RefCell};

pub use branches::assign as assign_branches;

use super::conventions::Quotes;
use super::library::control;
use super::library::definitions::restate_all;
use super::matching::Likeness;
use super::{Conventions, Declaration, Derivation, Engine, Failure, Outcome, Registry, Step};
use crate::error::{Error, Span};
use crate::kernel::sequent::weaken;
use crate::limits;
use crate::parse::{Argument, Tactic, TacticKind, Undeclared};
use crate::syntax::{Call, Formula, Place, Sequent, Side, Term, TermKind};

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
        let conventions = &Cell::new(definitions.conventions);
        let interpreter = Interpreter { registry: self, engine, conventions, definitions: named, depth: 0, steps };
        let result = interpreter.run(tactic, derivation)?;
        *definitions = Definitions { named: interpreter.definitions.into_inner(), conventions: conventions.get() };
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

struct Interpreter<'a> {
    registry: &'a Registry,
    engine: &'a Engine<'a>,
    conventions: &'a Cell<&'static Conventions>,
    definitions: RefCell<im::OrdMap<String, Defined>>,
    /// How many named tactics are running.
    depth: usize,
    /// How many tactics the whole script has run.
    steps: &'a Cell<usize>,
}

impl Interpreter<'_> {
    /// Runs `work` under the conventions that are in force.
    fn with_engine<T>(&self, work: impl FnOnce(&Engine<'_>) -> T) -> T {
        let (conventions, scope) = (self.conventions.get(), self.engine.scope);
        let reversed = conventions.reverses_quantifier_lists.then(|| scope.with_lists_reversed());
        work(&Engine { conventions, scope: reversed.as_ref().unwrap_or(scope), ..self.engine.clone() })
    }

    fn within<'b>(&'b self, engine: &'b Engine<'b>) -> Interpreter<'b> {
        Interpreter { engine, definitions: self.definitions.clone(), ..*self }
    }

    fn each(&self, state: &Derivation, next: impl FnMut(usize, &Sequent) -> Outcome) -> Outcome {
        state.each_in(self.conventions.get().goal_order, next)
    }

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
                    (None, Some(declared)) => self.each(state, |_, goal| {
                        let result = self.call(declared, arguments, &tactic.span, goal, None)?;
                        Ok(result.as_step(Step::Written(tactic.span.clone())))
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
                self.each(&state, |_, goal| self.repeat(body, &tactic.span, goal, &rounds, 0))
            }
            TacticKind::All(body) => self.each(state, |_, goal| self.on_goal(body, goal)),
            TacticKind::Branches(written) => {
                let chosen = self.with_engine(|engine| branches::assign(engine, written, state, &tactic.span))?;
                self.each(state, |index, goal| self.on_goal(chosen[index], goal))
            }
            TacticKind::Using(body, facts) => self
                .each(state, |_, goal| Ok(self.using(body, facts, goal)?.as_step(Step::Written(tactic.span.clone())))),
            TacticKind::Let(binding, body) => self.each(state, |_, goal| {
                Ok(self.abbreviating(binding, body, goal)?.as_step(Step::Written(tactic.span.clone())))
            }),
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
        self.each(&state, |_, goal| self.repeat(body, span, goal, rounds, depth + 1))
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
        if let (true, [Argument::Text(name)]) = (std::ptr::eq(tactic, &control::CONVENTIONS), arguments) {
            self.conventions.set(Conventions::named(name[0].text()).map_err(|error| error.at(&name[0]))?);
        }
        self.engine.trial.inspect(|trial| trial.enter(span.range().start));
        let result = self.with_engine(|engine| call::apply(engine, tactic, arguments, span, goal, visible))?;
        // The steps that open a script for some conventions are no progress in it.
        let is_own = span.source_name() != self.conventions.get().name;
        self.engine.trial.filter(|_| is_own).inspect(|trial| trial.pass(span.range().start));
        Ok(result)
    }

    /// `body using "facts"`. What is hidden cannot come back, so a body that leaves goals open runs on the whole goal.
    fn using(&self, body: &Tactic, facts: &Span, goal: &Sequent) -> Outcome {
        let quotes = self.conventions.get().quotes;
        let facts = self.with_engine(|engine| engine.scope.formulas(facts, Undeclared::Accept))?;
        let formulas: Vec<(Place, &Formula)> = goal.iter().collect();
        let found: Vec<Vec<Place>> =
            facts.iter().map(|fact| Likeness::best(quotes, fact, formulas.iter().copied())).collect();
        let mut visible = found.concat();
        let is_hidden = |(place, _): &(Place, &Formula)| quotes == Quotes::Exact && !visible.contains(place);
        let hidden: Vec<_> = goal.iter().filter(is_hidden).map(|(_, formula)| formula.clone()).collect();
        let blinkered = Engine { hidden: &hidden, ..self.engine.clone() };
        if let TacticKind::Call { name, arguments } = &*body.kind
            && let Some(declared) = self.registry.find(name.text()).filter(|declared| declared.takes_position())
        {
            return self.within(&blinkered).call(declared, arguments, &body.span, goal, Some(&visible));
        }
        if !visible.iter().any(|place| place.side == Side::Right) {
            visible.extend(goal.on(Side::Right).map(|(place, _)| place));
        }
        let narrowed = Derivation::by(weaken(goal, &|place, _| visible.contains(&place)))?;
        // A listed fact that is not a formula of its own may be part of one that was hidden.
        let may_need_more = quotes == Quotes::Exact || found.iter().any(Vec::is_empty);
        match narrowed.then(|goal| self.on_goal(body, goal)) {
            Ok(done) if done.is_closed() => Ok(done),
            Err(failure) if !failure.is_recoverable() || !may_need_more => Err(failure),
            _ => self.within(&blinkered).on_goal(body, goal),
        }
    }

    /// `let ("c()=e") in (body)`. The name is a definition that lasts as long as the body.
    fn abbreviating(&self, binding: &Span, body: &Tactic, goal: &Sequent) -> Outcome {
        let malformed = || binding.error("`let` names a term, as in `let (\"c()=x+1\") in (...)`");
        let (name, value) = binding.split_once("=").ok_or_else(malformed)?;
        let name = name.text().trim().trim_end_matches("()");
        if !name.starts_with(char::is_alphabetic)
            || !name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
        {
            return Err(malformed().into());
        }
        let value = self.engine.scope.term(&value, Undeclared::InGoal(&goal.mentioned()))?;
        let scope = self.engine.scope.with_term(name, value.clone());
        let folded = Term::new(TermKind::Defined(Call::naming(name, value.clone())));
        let named =
            restate_all(goal, |formula| formula.replace_terms(&mut |term| (*term == value).then(|| folded.clone())))?;
        let result = self.within(&Engine { scope: &scope, ..self.engine.clone() }).run(body, &named)?;
        result.then(|goal| restate_all(goal, |formula| formula.unfold(&|found| found == name)))
    }
}
