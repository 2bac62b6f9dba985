//! How a proof came about. Reports and certificates are written from it, and no rule reads it.

use std::sync::Arc;

use crate::syntax::{Formula, Name, Place, Position, Program, Sequent, Term, Var};

/// A rule with what it was given besides its goal. That is enough to apply it again.
#[derive(Clone)]
pub struct Step {
    pub rule: &'static str,
    pub arguments: Vec<Argument>,
}

#[derive(Clone, PartialEq)]
pub enum Argument {
    At(Position),
    Count(usize),
    Word(&'static str),
    Term(Term),
    Formula(Formula),
    Program(Program),
}

macro_rules! step {
    ($rule:literal $(, $argument:expr)*) => {
        $crate::kernel::Step { rule: $rule, arguments: vec![$($argument.into()),*] }
    };
}
pub(crate) use step;

impl Step {
    /// With further arguments.
    pub fn and(mut self, more: impl IntoIterator<Item = impl Into<Argument>>) -> Self {
        self.arguments.extend(more.into_iter().map(Into::into));
        self
    }
}

macro_rules! arguments {
    ($($value:ident: $type:ty => $argument:expr,)*) => {
        $(impl From<$type> for Argument { fn from($value: $type) -> Self { $argument } })*
    };
}

arguments! {
    place: Place => Self::At(place.top()),
    position: &Position => Self::At(position.clone()),
    count: usize => Self::Count(count),
    flag: bool => Self::Count(flag.into()),
    word: &'static str => Self::Word(word),
    var: &Var => Self::Term(Term::var(var)),
    term: &Term => Self::Term(term.clone()),
    formula: &Formula => Self::Formula(formula.clone()),
    program: &Program => Self::Program(program.clone()),
}

pub struct Record {
    pub event: Event,
    pub parts: Vec<Arc<Record>>,
    /// The number of rule applications.
    pub steps: usize,
}

pub enum Event {
    /// A goal is left as it is.
    Start,
    /// With the number of its premises.
    Rule(Step, usize),
    /// The arithmetic closed this goal, with evidence or by the complete procedure.
    Leaf(Formula),
    /// The first part, with its premises continued by the others.
    Graft,
    /// The one part, which proves this goal.
    Lemma(Option<Name>, Arc<Sequent>),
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
