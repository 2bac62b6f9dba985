//! A kernel proof together with what people want to know about it: the labels of its open goals, and the steps taken.

use std::fmt;
use std::sync::Arc;

use super::{Failure, GoalOrder, Value};
use crate::error::Span;
use crate::kernel::{Proof, Ruling};
use crate::syntax::{Formula, Position, Sequent};

pub type Outcome = Result<Derivation, Failure>;

#[derive(Clone)]
pub struct Derivation {
    proof: Proof,
    /// Without one, the open goals are the proof's premises.
    view: Option<Arc<View>>,
    /// For each open goal, the labels of the branches that lead to it.
    labels: Vec<Vec<Label>>,
    trace: Arc<Trace>,
}

/// The open goals in another order than the premises. A premise that is left out is set aside, and stays unproved.
struct View {
    premises: Vec<usize>,
    goals: Vec<Sequent>,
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
    Chosen(&'static str, Vec<Value>, Option<Position>),
}

enum Trace {
    /// Kernel rules that are no step of their own, with this many premises.
    Rules(usize),
    Step(Box<(Step, Derivation)>),
    Graft(Vec<Arc<Trace>>),
    /// Of the `count` goals of `inner`, those with the indices `order`.
    Arranged {
        inner: Arc<Trace>,
        count: usize,
        order: Vec<usize>,
    },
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
        Self { proof, view: None, labels: vec![vec![]; count], trace: Arc::new(Trace::Rules(count)) }
    }
}

impl Derivation {
    /// No step yet.
    pub fn start(goal: &Sequent) -> Self {
        Proof::start(goal).into()
    }

    pub fn by(ruling: Result<Proof, impl Into<Failure>>) -> Outcome {
        ruling.map(Self::from).map_err(Into::into)
    }

    pub fn proof(&self) -> &Proof {
        &self.proof
    }

    pub fn goals(&self) -> &[Sequent] {
        self.view.as_ref().map_or(self.proof.premises(), |view| &view.goals)
    }

    /// The index of an open goal among the proof's premises.
    fn premise(&self, goal: usize) -> usize {
        self.view.as_ref().map_or(goal, |view| view.premises[goal])
    }

    fn viewing(proof: &Proof, premises: Vec<usize>) -> Option<Arc<View>> {
        let goals = premises.iter().map(|index| proof.premises()[*index].clone()).collect();
        (!premises.iter().copied().eq(0..proof.premises().len())).then(|| Arc::new(View { premises, goals }))
    }

    /// With the goals of these indices, in this order. The others are set aside.
    pub fn arranged(self, order: Vec<usize>) -> Self {
        let count = self.goals().len();
        if order.iter().copied().eq(0..count) {
            return self;
        }
        let view = Self::viewing(&self.proof, order.iter().map(|goal| self.premise(*goal)).collect());
        let labels = order.iter().map(|goal| self.labels[*goal].clone()).collect();
        Self { proof: self.proof, view, labels, trace: Arc::new(Trace::Arranged { inner: self.trace, count, order }) }
    }

    /// The kernel's proof, continued with one for each open goal.
    pub fn grafted(&self, parts: Vec<Proof>) -> Ruling {
        let Some(view) = &self.view else { return self.proof.graft(&parts) };
        let mut continuations: Vec<_> = self.proof.premises().iter().map(Proof::start).collect();
        view.premises.iter().zip(parts).for_each(|(premise, part)| continuations[*premise] = part);
        self.proof.graft(&continuations)
    }

    /// The view of `proof`, which is this one's continued with `parts`.
    fn view_after(&self, parts: &[Self], proof: &Proof) -> Option<Arc<View>> {
        parts.iter().chain([self]).find(|part| part.view.is_some())?;
        let mut starts = vec![1; self.proof.premises().len()];
        parts.iter().enumerate().for_each(|(goal, part)| starts[self.premise(goal)] = part.proof.premises().len());
        starts.iter_mut().fold(0, |start, size| start + std::mem::replace(size, start));
        let mut premises = Vec::new();
        for (goal, part) in parts.iter().enumerate() {
            premises.extend((0..part.goals().len()).map(|inner| starts[self.premise(goal)] + part.premise(inner)));
        }
        Self::viewing(proof, premises)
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
        let proof = self.grafted(parts.iter().map(|part| part.proof.clone()).collect())?;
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
        Ok(Self { view: self.view_after(&parts, &proof), proof, labels, trace: Arc::new(Trace::Graft(traces)) })
    }

    /// Like [`Self::each`], and puts the new goals in `order`.
    pub fn each_in(&self, order: GoalOrder, mut next: impl FnMut(usize, &Sequent) -> Outcome) -> Outcome {
        let mut sizes = Vec::new();
        let continued = self.each(|index, goal| next(index, goal).inspect(|part| sizes.push(part.goals().len())))?;
        Ok(continued.arranged(order.of(&sizes)))
    }

    /// Continues every open goal.
    pub fn then(&self, mut next: impl FnMut(&Sequent) -> Outcome) -> Outcome {
        self.each(|_, goal| next(goal))
    }

    /// Continues every open goal with a kernel rule.
    pub fn rule<E: Into<Failure>>(&self, rule: impl Fn(&Sequent) -> Result<Proof, E>) -> Outcome {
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
                Self::Arranged { inner, count, order } => {
                    let mut slots: Vec<_> = (0..*count).map(|_| Tree::Unscripted).collect();
                    order.iter().zip(leaves).for_each(|(index, leaf)| slots[*index] = leaf);
                    (later, trace) = (Some(slots.into_iter()), inner);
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
        let (name, values, position) = match self {
            Self::Written(span) => return out.write_str(span.text()),
            Self::Chosen(name, values, position) => (name, values, position),
        };
        let arguments: Vec<_> =
            values.iter().filter_map(Value::written).chain(position.iter().map(Position::to_string)).collect();
        match &arguments[..] {
            [] => out.write_str(name),
            _ => write!(out, "{name}({})", arguments.join(", ")),
        }
    }
}
