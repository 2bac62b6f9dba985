//! The sealed proof type. Its one constructor is visible to the kernel alone.

use std::sync::Arc;

use super::record::{Event, Record, Step};
use crate::cancel::Stopped;
use crate::syntax::{Clash, Formula, Sequent};

/// Evidence that the conclusion is valid if all the premises are.
#[derive(Clone)]
pub struct Proof {
    conclusion: Arc<Sequent>,
    premises: Arc<[Sequent]>,
    record: Arc<Record>,
}

pub type Ruling = Result<Proof, Refusal>;

/// Why a rule does not apply.
#[derive(Debug)]
pub enum Refusal {
    /// The formula is not of this shape.
    Needs(&'static str),
    /// A side condition fails.
    Violates(String),
    Stopped(Stopped),
}

impl From<Stopped> for Refusal {
    fn from(stopped: Stopped) -> Self {
        Self::Stopped(stopped)
    }
}

impl From<Clash> for Refusal {
    fn from(clash: Clash) -> Self {
        Self::Violates(clash.to_string())
    }
}

/// Checks a side condition.
pub(super) fn require(holds: bool, otherwise: impl FnOnce() -> String) -> Result<(), Refusal> {
    if holds { Ok(()) } else { Err(Refusal::Violates(otherwise())) }
}

impl Proof {
    fn new(conclusion: &Sequent, premises: Vec<Sequent>, event: Event) -> Self {
        let record = Arc::new(Record { steps: usize::from(!matches!(event, Event::Start)), event, parts: vec![] });
        Self { conclusion: Arc::new(conclusion.clone()), premises: premises.into(), record }
    }

    pub(super) fn rule(step: Step, conclusion: &Sequent, premises: impl Into<Vec<Sequent>>) -> Ruling {
        let premises = premises.into();
        // Tactics build formulas too, and the side conditions rely on what the parser would have checked.
        if let Some(formula) = premises.iter().chain([conclusion]).find_map(Sequent::malformed) {
            return Err(Refusal::Violates(format!("`{formula}` changes a constant, or has no meaning")));
        }
        let event = Event::Rule(step, premises.len());
        Ok(Self::new(conclusion, premises, event))
    }

    pub(super) fn leaf(conclusion: &Sequent) -> Self {
        Self::new(conclusion, vec![], Event::Leaf(conclusion.formula()))
    }

    /// The proof of a goal from itself.
    pub fn start(goal: &Sequent) -> Self {
        Self::new(goal, vec![goal.clone()], Event::Start)
    }

    /// Continues each premise with a proof of it.
    pub fn graft(&self, continuations: &[Self]) -> Ruling {
        let fits = self.premises.iter().eq(continuations.iter().map(Self::conclusion));
        require(fits, || "the proofs do not fit the premises".into())?;
        let parts: Vec<_> = std::iter::once(self).chain(continuations).map(|proof| Arc::clone(&proof.record)).collect();
        let steps = parts.iter().fold(0_usize, |steps, part| steps.saturating_add(part.steps));
        Ok(Self {
            conclusion: Arc::clone(&self.conclusion),
            premises: continuations.iter().flat_map(|proof| proof.premises.iter().cloned()).collect(),
            record: Arc::new(Record { event: Event::Graft, parts, steps }),
        })
    }

    /// The same proof, to be written once however often it is used. With a name it is reported as a lemma, and
    /// without one it counts as one step.
    pub fn into_lemma(self, name: Option<&str>) -> Self {
        let event = Event::Lemma(name.map(Into::into), Arc::clone(&self.conclusion));
        let record = Record { event, steps: if name.is_some() { self.steps() } else { 1 }, parts: vec![self.record] };
        Self { record: Arc::new(record), ..self }
    }

    pub fn conclusion(&self) -> &Sequent {
        &self.conclusion
    }

    pub fn premises(&self) -> &[Sequent] {
        &self.premises
    }

    /// Whether it shows that `problem` is valid. Nothing else may be called "proved".
    pub fn proves(&self, problem: &Formula) -> bool {
        self.premises.is_empty() && *self.conclusion == Sequent::goal(problem.clone())
    }

    /// The number of rule applications.
    pub fn steps(&self) -> usize {
        self.record.steps
    }

    pub fn record(&self) -> &Record {
        &self.record
    }
}
