//! The tactics that apply to a goal, best first. Each is found by trying it, under a small budget.

use super::Session;
use crate::automation::{TACTICS, engine};
use crate::cancel::{Cancel, Stopped};
use crate::syntax::{Position, Sequent};
use crate::tactic::library::natural::natural_step;
use crate::tactic::{Declaration, Derivation, Engine, Failure, Parameter, Step};

/// In microseconds, roughly: for a tactic that searches, and for one that does not.
const SEARCH_BUDGET: u64 = 400_000;
const RULE_BUDGET: u64 = 30_000;

/// Tactics on the whole goal, the most informative first.
const GENERAL: [&str; 6] = ["id", "QE", "prop", "unfold", "expandAllDefs", "auto"];

pub struct Hint {
    pub tactic: &'static Declaration,
    /// What to type, with `"..."` for what the user must supply.
    pub text: String,
    /// How many goals it leaves, if it could be tried.
    pub leaves: Option<usize>,
}

impl Session {
    pub fn hints(&self, cancel: &Cancel) -> Result<Vec<Hint>, Stopped> {
        let Some(goal) = self.goal() else { return Ok(vec![]) };
        let engine = engine(&self.model().scope, cancel);
        let positions: Vec<_> = crate::tactic::everywhere(goal);
        let mut trials = Trials { engine, goal, results: vec![], hints: vec![] };
        let general = || GENERAL.into_iter().filter_map(|name| TACTICS.find(name));
        for position in &positions {
            match natural_step(goal, position) {
                Some(tactic) if tactic.needs_no_input() => trials.run(tactic, Some(position), SEARCH_BUDGET)?,
                Some(tactic) => trials.hints.push(Hint { tactic, text: template(tactic, position), leaves: None }),
                None => {}
            }
        }
        general().try_for_each(|tactic| trials.run(tactic, None, SEARCH_BUDGET))?;
        // What closes the goal comes first, except `auto`, from which there is nothing to learn.
        trials.hints.sort_by_key(|hint| hint.leaves != Some(0) || hint.tactic.name == "auto");
        let others = TACTICS.groups.iter().flat_map(|(_, group)| group.iter().copied());
        let obvious = trials.hints.len();
        for tactic in others.filter(|tactic| tactic.takes_position() && tactic.needs_no_input()) {
            positions.iter().try_for_each(|position| trials.run(tactic, Some(position), RULE_BUDGET))?;
        }
        // Dropping a formula always applies and seldom helps.
        trials.hints[obvious..].sort_by_key(|hint| (hint.leaves != Some(0), hint.tactic.name.starts_with("hide")));
        Ok(trials.hints)
    }
}

struct Trials<'a> {
    engine: Engine<'a>,
    goal: &'a Sequent,
    results: Vec<Derivation>,
    hints: Vec<Hint>,
}

impl Trials<'_> {
    /// Keeps the tactic as a hint if it leads somewhere new, or is a new way to close the goal.
    fn run(&mut self, tactic: &'static Declaration, at: Option<&Position>, budget: u64) -> Result<(), Stopped> {
        let result = match self.engine.attempt(budget, |engine| engine.run(tactic, &[], self.goal, at)) {
            Ok(Some(result)) if !result.is_idle() => result,
            Err(Failure::Stopped(stopped)) => return Err(stopped),
            _ => return Ok(()),
        };
        let text = Step::Chosen(tactic.name, vec![], at.cloned()).to_string();
        let is_known = !result.is_closed() && self.results.iter().any(|known| known.goals() == result.goals());
        if !is_known && self.hints.iter().all(|hint| hint.text != text) {
            self.hints.push(Hint { tactic, text, leaves: Some(result.goals().len()) });
            self.results.push(result);
        }
        Ok(())
    }
}

fn template(tactic: &Declaration, position: &Position) -> String {
    let is_input = |parameter: &&Parameter| !parameter.is_optional() && **parameter != Parameter::Position;
    format!("{}({}{position})", tactic.name, "\"...\", ".repeat(tactic.parameters.iter().filter(is_input).count()))
}
