//! What to type next, best first. Each hint is found by trying it, under a small budget.

mod ideas;

use self::ideas::{Idea, annotated, discovered};
use super::Session;
use crate::automation::{TACTICS, engine};
use crate::cancel::{Cancel, Stopped};
use crate::explore::refute;
use crate::syntax::{Position, Sequent};
use crate::tactic::library::natural::natural_step;
use crate::tactic::{Declaration, Derivation, Engine, Failure, Parameter, Refusal, Step, Value, everywhere};

/// In microseconds, roughly: for a tactic that searches, and for one that does not.
const SEARCH_BUDGET: u64 = 400_000;
const RULE_BUDGET: u64 = 30_000;

/// Enough for the first two passes of the search for a counterexample, which find most.
const REFUTATION_BUDGET: u64 = 80_000;

/// Tactics on the whole goal that do not search, or only in arithmetic, the most informative first.
const GENERAL: [&str; 5] = ["id", "QE", "prop", "unfold", "expandAllDefs"];

/// How the names of the tactics begin that, like the axioms, apply to nearly any formula of their shape.
const RESTATING: [&str; 6] = ["hide", "commute", "duality", "equivify", "iterateTwice", "universalClosure"];

/// Why a hint is given. The better reasons come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Merit {
    /// The goal is false.
    Refutes,
    Closes,
    /// It supplies what `auto` found on its way to a proof.
    Discovered,
    /// It supplies the model's `@invariant`.
    Annotated,
    /// It is the rule for a formula's outermost operator, or takes the whole goal apart.
    Natural,
    /// It is `auto`, from which there is nothing to learn.
    Automatic,
    Applies,
    /// It only drops, reorders or restates something, which nearly always applies and seldom helps.
    Restates,
}

#[derive(Clone)]
pub struct Hint {
    pub merit: Merit,
    /// The tactics that it runs, in order. A command has none.
    pub tactics: Vec<&'static Declaration>,
    /// What to type, with `"..."` for what the user must supply.
    pub text: String,
    /// How many goals it leaves, if it could be tried.
    pub leaves: Option<usize>,
    /// The other positions at which the same tactic applies.
    pub elsewhere: Vec<Position>,
}

impl Session {
    pub fn hints(&self, cancel: &Cancel) -> Result<Vec<Hint>, Stopped> {
        let Some(goal) = self.goal() else { return Ok(vec![]) };
        let engine = engine(&self.model().scope, cancel);
        let mut trials = Trials { engine, goal, results: vec![], hints: vec![], is_false: false };
        match trials.try_all() {
            Err(Failure::Stopped(stopped)) => Err(stopped),
            _ => {
                trials.hints.sort_by_key(|hint| (hint.merit, hint.leaves != Some(0)));
                Ok(trials.hints)
            }
        }
    }
}

struct Trials<'a> {
    engine: Engine<'a>,
    goal: &'a Sequent,
    /// What the hints so far lead to, by what is typed for each.
    results: Vec<(Hint, Derivation)>,
    hints: Vec<Hint>,
    is_false: bool,
}

impl Trials<'_> {
    fn try_all(&mut self) -> Result<(), Failure> {
        let positions = everywhere(self.goal);
        let natural: Vec<_> = positions.iter().filter_map(|at| Some((natural_step(self.goal, at)?, at))).collect();
        for (tactic, position) in natural.iter().filter(|(tactic, _)| tactic.needs_no_input()) {
            self.run(tactic, Some(position), Merit::Natural)?;
        }
        for tactic in GENERAL.into_iter().filter_map(|name| TACTICS.find(name)) {
            self.run(tactic, None, Merit::Natural)?;
        }
        self.supply_inputs()?;
        for (tactic, position) in natural.iter().filter(|(tactic, _)| !tactic.needs_no_input()) {
            if !self.hints.iter().any(|hint| hint.merit < Merit::Natural && hint.runs_only(tactic)) {
                self.note(Hint::of(Merit::Natural, tactic, template(tactic, position), None), Some(position));
            }
        }
        for (topic, group) in TACTICS.groups {
            for tactic in group.iter().filter(|tactic| tactic.takes_position() && tactic.needs_no_input()) {
                let restates =
                    topic.starts_with("Axioms") || RESTATING.iter().any(|name| tactic.name.starts_with(name));
                for position in &positions {
                    self.run(tactic, Some(position), if restates { Merit::Restates } else { Merit::Applies })?;
                }
            }
        }
        Ok(())
    }

    /// Finds out whether `auto` proves the goal or it is false, and offers the invariants and the like that are known.
    fn supply_inputs(&mut self) -> Result<(), Failure> {
        let auto = TACTICS.find("auto").filter(|_| !self.is_false);
        let proof = auto.map(|auto| self.run(auto, None, Merit::Automatic)).transpose()?.flatten();
        let proof = proof.filter(Derivation::is_closed);
        if !self.is_false && self.hints.iter().all(|hint| hint.leaves != Some(0)) {
            let refutation =
                self.engine.cancel.within(REFUTATION_BUDGET, |cancel| refute(&self.goal.formula(), cancel));
            self.is_false = refutation?.flatten().is_some();
        }
        if self.is_false {
            let text = "counterexample".to_owned();
            self.hints.push(Hint { merit: Merit::Refutes, tactics: vec![], text, leaves: None, elsewhere: vec![] });
        }
        // An idea may be for a formula that one obvious step lays bare.
        let later = self.results.iter().filter_map(|(hint, result)| match result.goals() {
            [only] if hint.merit == Merit::Natural => Some((Some(hint.clone()), only.clone())),
            _ => None,
        });
        let stages: Vec<_> = [(None, self.goal.clone())].into_iter().chain(later).collect();
        let found = proof.map(|proof| discovered(&self.engine, &proof)).transpose()?.flatten();
        let mut ideas = Vec::new();
        for (_, goal) in &stages {
            if ideas.is_empty() {
                ideas = annotated(&self.engine, goal)?;
            }
        }
        let is_new = |found: &Idea| ideas.iter().all(|idea| idea.values != found.values);
        if let Some(found) = found.filter(is_new) {
            self.offer(&found, Merit::Discovered, &stages)?;
        }
        ideas.iter().try_for_each(|idea| self.offer(idea, Merit::Annotated, &stages))
    }

    /// Makes a hint of the idea at the first of the `stages` that has its formula. Each comes with the hint that leads to it.
    fn offer(&mut self, idea: &Idea, merit: Merit, stages: &[(Option<Hint>, Sequent)]) -> Result<(), Failure> {
        for (before, goal) in stages {
            let Some(position) = idea.position_in(goal) else { continue };
            let run = |engine: &Engine<'_>| engine.run(idea.tactic, &idea.values, goal, Some(&position));
            let Some(result) = self.engine.attempt(RULE_BUDGET, run)? else { continue };
            let text = written(idea.tactic, idea.values.clone(), Some(&position));
            let mut hint = Hint::of(merit, idea.tactic, text, Some(result.goals().len()));
            if let Some(before) = before {
                hint.text = format!("{}; {}", before.text, hint.text);
                hint.tactics.splice(0..0, before.tactics.iter().copied());
            }
            self.hints.push(hint);
            break;
        }
        Ok(())
    }

    /// Keeps the tactic as a hint if it leads somewhere new, or is a new way to close the goal. Returns what it did.
    fn run(
        &mut self,
        tactic: &'static Declaration,
        at: Option<&Position>,
        merit: Merit,
    ) -> Result<Option<Derivation>, Failure> {
        let budget = if merit <= Merit::Automatic { SEARCH_BUDGET } else { RULE_BUDGET };
        let result = match self.engine.limited(budget, |engine| engine.run(tactic, &[], self.goal, at)) {
            Ok(Some(result)) if !result.is_idle() => result,
            Err(stopped @ Failure::Stopped(_)) => return Err(stopped),
            Err(Failure::Refused(Refusal::Invalid(_))) if tactic.name == "QE" => {
                self.is_false = true;
                return Ok(None);
            }
            _ => return Ok(None),
        };
        let text = written(tactic, vec![], at);
        let is_same = |(hint, known): &(Hint, Derivation)| {
            hint.text == text || !result.is_closed() && known.goals() == result.goals()
        };
        if !self.results.iter().any(is_same) {
            let merit = match merit {
                Merit::Natural if result.is_closed() => Merit::Closes,
                Merit::Restates if result.is_closed() => Merit::Applies,
                _ => merit,
            };
            let hint = Hint::of(merit, tactic, text, Some(result.goals().len()));
            self.results.push((hint.clone(), result.clone()));
            self.note(hint, at);
        }
        Ok(Some(result))
    }

    /// Adds the hint, or only its position if there is one like it.
    fn note(&mut self, hint: Hint, at: Option<&Position>) {
        let closes = |hint: &Hint| hint.leaves == Some(0);
        let is_alike = |known: &&mut Hint| known.runs_only(hint.tactics[0]) && closes(known) == closes(&hint);
        match self.hints.iter_mut().find(is_alike).zip(at) {
            Some((known, at)) => known.elsewhere.push(at.clone()),
            None => self.hints.push(hint),
        }
    }
}

impl Hint {
    fn of(merit: Merit, tactic: &'static Declaration, text: String, leaves: Option<usize>) -> Self {
        Self { merit, tactics: vec![tactic], text, leaves, elsewhere: vec![] }
    }

    fn runs_only(&self, tactic: &Declaration) -> bool {
        matches!(self.tactics[..], [only] if only.name == tactic.name)
    }
}

fn written(tactic: &Declaration, values: Vec<Value>, at: Option<&Position>) -> String {
    Step::Chosen(tactic.name, values, at.cloned()).to_string()
}

fn template(tactic: &Declaration, position: &Position) -> String {
    let is_input = |parameter: &&Parameter| !parameter.is_optional() && **parameter != Parameter::Position;
    format!("{}({}{position})", tactic.name, "\"...\", ".repeat(tactic.parameters.iter().filter(is_input).count()))
}
