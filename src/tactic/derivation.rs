//! A kernel proof together with what people want to know about it: the labels of its open goals, and the steps taken.

use std::fmt;
use std::sync::Arc;

use super::{Declaration, Failure, Outcome, Value};
use crate::error::Span;
use crate::kernel::{Proof, Ruling};
use crate::syntax::{Formula, Position, Sequent};

#[derive(Clone)]
pub struct Derivation {
    proof: Proof,
    /// For each open goal, the labels of the branches that lead to it.
    labels: Vec<Vec<Label>>,
    trace: Arc<Trace>,
}

/// A goal keeps only this many of its innermost labels, so that deep splitting stays cheap.
const MOST_LABELS: usize = 12;

#[derive(Clone, PartialEq, Eq)]
pub enum Label {
    Text(Arc<str>),
    /// The case that a split stands for.
    Formula(Formula),
}

/// One use of a tactic.
#[derive(Clone)]
pub enum Step {
    Written(Span),
    /// Made by the automation.
    Chosen(&'static Declaration, Vec<Value>, Option<Position>),
}

enum Trace {
    /// Kernel rules that are no step of their own, with this many premises.
    Rules(usize),
    Step(Box<(Step, Derivation)>),
    Graft(Vec<Arc<Trace>>),
}

/// The outermost steps of a derivation.
pub enum Tree {
    /// The next of the open goals.
    Open,
    /// A step, what it did, and what became of each goal that it left.
    Step(Step, Derivation, Vec<Tree>),
    /// Rules were applied outside any step, so there is no script for this part.
    Unscripted,
}

impl From<Proof> for Derivation {
    fn from(proof: Proof) -> Self {
        let count = proof.premises().len();
        Self { proof, labels: vec![vec![]; count], trace: Arc::new(Trace::Rules(count)) }
    }
}

impl Derivation {
    /// No step yet.
    pub fn start(goal: &Sequent) -> Self {
        Proof::start(goal).into()
    }

    pub fn by(ruling: Ruling) -> Outcome {
        Ok(ruling?.into())
    }

    pub fn proof(&self) -> &Proof {
        &self.proof
    }

    pub fn goals(&self) -> &[Sequent] {
        self.proof.premises()
    }

    pub fn is_closed(&self) -> bool {
        self.goals().is_empty()
    }

    /// Whether the only goal is the one that it started from.
    pub fn is_idle(&self) -> bool {
        matches!(self.goals(), [only] if only == self.proof.conclusion())
    }

    /// The labels on the way to an open goal, outermost first.
    pub fn labels(&self, goal: usize) -> &[Label] {
        &self.labels[goal]
    }

    /// Gives the first goals these labels, in place of those that they had.
    pub fn labelled<L: Into<Label>>(mut self, labels: impl IntoIterator<Item = L>) -> Self {
        self.labels.iter_mut().zip(labels).for_each(|(old, new)| *old = vec![new.into()]);
        self
    }

    /// Records all of it as one step.
    pub fn as_step(&self, step: Step) -> Self {
        Self { trace: Arc::new(Trace::Step(Box::new((step, self.clone())))), ..self.clone() }
    }

    /// Continues each open goal with what `next` makes of its index and of it.
    pub fn each(&self, mut next: impl FnMut(usize, &Sequent) -> Outcome) -> Outcome {
        if self.is_closed() {
            return Ok(self.clone());
        }
        let parts =
            self.goals().iter().enumerate().map(|(index, goal)| next(index, goal)).collect::<Result<Vec<_>, _>>()?;
        let proof = self.proof.graft(&parts.iter().map(|part| part.proof.clone()).collect::<Vec<_>>())?;
        let extended = |(outer, part): (&Vec<Label>, &Self)| {
            part.labels
                .iter()
                .map(|inner| {
                    [&outer[(outer.len() + inner.len()).saturating_sub(MOST_LABELS).min(outer.len())..], inner].concat()
                })
                .collect::<Vec<_>>()
        };
        let labels = self.labels.iter().zip(&parts).flat_map(extended).collect();
        let traces = [self].into_iter().chain(&parts).map(|part| Arc::clone(&part.trace)).collect();
        Ok(Self { proof, labels, trace: Arc::new(Trace::Graft(traces)) })
    }

    /// Continues every open goal.
    pub fn then(&self, mut next: impl FnMut(&Sequent) -> Outcome) -> Outcome {
        self.each(|_, goal| next(goal))
    }

    /// Continues every open goal with a kernel rule.
    pub fn rule(&self, rule: impl Fn(&Sequent) -> Ruling) -> Outcome {
        self.then(|goal| Self::by(rule(goal)))
    }

    /// Continues the goal with this index, if there is one, and leaves the others.
    pub fn on(&self, index: usize, mut next: impl FnMut(&Sequent) -> Outcome) -> Outcome {
        self.each(|at, goal| if at == index { next(goal) } else { Ok(Self::start(goal)) })
    }

    /// Fails unless no goal is left.
    pub fn closed(self) -> Outcome {
        match self.goals() {
            [] => Ok(self),
            [first, ..] => Err(Failure::because(format!("it leaves a goal open: {first}"))),
        }
    }

    pub fn tree(&self) -> Tree {
        self.trace.attach(&mut std::iter::repeat_with(|| Tree::Open))
    }
}

impl Trace {
    /// The tree of this trace, with the next of `leaves` at each of its open goals.
    fn attach(&self, leaves: &mut dyn Iterator<Item = Tree>) -> Tree {
        // A long sequence nests to the left, so that side is walked without recursion.
        let (mut trace, mut later): (_, Option<std::vec::IntoIter<Tree>>) = (self, None);
        loop {
            let leaves: &mut dyn Iterator<Item = Tree> = match &mut later {
                Some(later) => later,
                None => leaves,
            };
            match trace {
                Self::Rules(count) => {
                    let mut taken: Vec<_> = leaves.take(*count).collect();
                    return taken.pop().filter(|_| taken.is_empty()).unwrap_or(Tree::Unscripted);
                }
                Self::Step(taken) => {
                    let (step, inner) = &**taken;
                    return Tree::Step(step.clone(), inner.clone(), leaves.take(inner.goals().len()).collect());
                }
                Self::Graft(parts) => {
                    later = Some(parts[1..].iter().map(|part| part.attach(leaves)).collect::<Vec<_>>().into_iter());
                    trace = &parts[0];
                }
            }
        }
    }
}

impl Drop for Trace {
    fn drop(&mut self) {
        let Self::Graft(parts) = self else { return };
        while let Some(part) = parts.pop() {
            if let Some(Self::Graft(inner)) = Arc::into_inner(part).as_mut() {
                parts.append(inner);
            }
        }
    }
}

impl Label {
    /// Its text, unless it is a formula.
    pub fn name(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            Self::Formula(_) => None,
        }
    }
}

impl From<&str> for Label {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<Formula> for Label {
    fn from(formula: Formula) -> Self {
        Self::Formula(formula)
    }
}

impl fmt::Display for Label {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => text.fmt(out),
            Self::Formula(formula) => formula.fmt(out),
        }
    }
}

impl fmt::Display for Step {
    /// As it would stand in a script.
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (declaration, values, position) = match self {
            Self::Written(span) => return out.write_str(span.text()),
            Self::Chosen(declaration, values, position) => (declaration, values, position),
        };
        let arguments: Vec<_> =
            values.iter().filter_map(Value::written).chain(position.iter().map(Position::to_string)).collect();
        match &arguments[..] {
            [] => out.write_str(declaration.name),
            _ => write!(out, "{}({})", declaration.name, arguments.join(", ")),
        }
    }
}
