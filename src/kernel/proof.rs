//! The sealed proof type. Its one constructor is visible to the kernel alone.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::Ruling;
use crate::arithmetic::{Counterexample, Evidence};
use crate::cancel::Stopped;
use crate::syntax::{Clash, Formula, Name, Sequent};

/// Evidence that the conclusion is valid if all the premises are.
#[derive(Clone)]
pub struct Proof {
    conclusion: Arc<Sequent>,
    premises: Arc<[Sequent]>,
    record: Arc<Record>,
}

/// Why a rule does not apply.
#[derive(Debug)]
pub enum Refusal {
    /// The formula is not of this shape.
    Needs(&'static str),
    /// A side condition fails.
    Violates(String),
    /// The arithmetic found the goal false.
    Invalid(Box<Counterexample>),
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

/// How a proof came about. It is for reports, and no rule reads it.
struct Record {
    event: Option<Event>,
    parts: Vec<Arc<Record>>,
    steps: usize,
}

enum Event {
    Rule(&'static str),
    Arithmetic(Formula, Evidence),
    Lemma(Name),
}

/// What a proof rests on.
#[derive(Default)]
pub struct Basis {
    /// How often each rule was used.
    pub rules: BTreeMap<&'static str, usize>,
    pub leaves: Vec<(Formula, Evidence)>,
    pub lemmas: BTreeSet<Name>,
}

impl Proof {
    fn new(conclusion: &Sequent, premises: Vec<Sequent>, event: Option<Event>) -> Self {
        let record = Arc::new(Record { steps: usize::from(event.is_some()), event, parts: vec![] });
        Self { conclusion: Arc::new(conclusion.clone()), premises: premises.into(), record }
    }

    pub(super) fn rule(name: &'static str, conclusion: &Sequent, premises: impl Into<Vec<Sequent>>) -> Ruling {
        let premises = premises.into();
        // Tactics build formulas too, and the side conditions rely on what the parser would have checked.
        if let Some(formula) = premises.iter().chain([conclusion]).find_map(Sequent::malformed) {
            return Err(Refusal::Violates(format!("`{formula}` changes a constant, or has no meaning")));
        }
        Ok(Self::new(conclusion, premises, Some(Event::Rule(name))))
    }

    pub(super) fn leaf(conclusion: &Sequent, evidence: Evidence) -> Ruling {
        Ok(Self::new(conclusion, vec![], Some(Event::Arithmetic(conclusion.formula(), evidence))))
    }

    /// The proof of a goal from itself.
    pub fn start(goal: &Sequent) -> Self {
        Self::new(goal, vec![goal.clone()], None)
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
            record: Arc::new(Record { event: None, parts, steps }),
        })
    }

    /// The same proof, to be reported as a lemma.
    pub fn into_lemma(self, name: &str) -> Self {
        let record = Record { event: Some(Event::Lemma(name.into())), steps: self.steps(), parts: vec![self.record] };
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

    pub fn basis(&self) -> Basis {
        let (mut basis, mut pending, mut seen) = (Basis::default(), vec![&self.record], BTreeSet::new());
        while let Some(record) = pending.pop() {
            // A lemma that is used twice counts once.
            if !seen.insert(Arc::as_ptr(record)) {
                continue;
            }
            match &record.event {
                Some(Event::Rule(name)) => *basis.rules.entry(name).or_default() += 1,
                Some(Event::Arithmetic(formula, evidence)) => basis.leaves.push((formula.clone(), *evidence)),
                Some(Event::Lemma(name)) => drop(basis.lemmas.insert(name.clone())),
                None => {}
            }
            pending.extend(record.parts.iter().rev());
        }
        basis
    }
}

impl Drop for Record {
    /// A long proof is a deep record, which must not be dropped by recursion.
    fn drop(&mut self) {
        while let Some(part) = self.parts.pop() {
            if let Some(mut part) = Arc::into_inner(part) {
                self.parts.append(&mut part.parts);
            }
        }
    }
}
