//! Formulas of differential dynamic logic.

use std::cmp::Ordering;

use super::node::Node;
use super::{Call, Name, Program, Term, Var};

pub type Formula = Node<FormulaKind>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum FormulaKind {
    Constant(bool),
    Compare(Comparison, Term, Term),
    Not(Formula),
    Binary(Connective, Formula, Formula),
    Quantified(Quantifier, Var, Formula),
    Modal(Modality, Program, Formula),
    /// An uninterpreted predicate. It reads its arguments only.
    Predicate(Name, Vec<Term>),
    Defined(Call<Formula>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Connective {
    And,
    Or,
    Imply,
    Equiv,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    Forall,
    Exists,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Modality {
    Box,
    Diamond,
}

impl Comparison {
    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::GreaterEqual,
            Self::LessEqual => Self::Greater,
            Self::Greater => Self::LessEqual,
            Self::GreaterEqual => Self::Less,
        }
    }

    /// The comparison that says the same with its sides exchanged.
    pub fn flipped(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessEqual => Self::GreaterEqual,
            Self::Greater => Self::Less,
            Self::GreaterEqual => Self::LessEqual,
            symmetric => symmetric,
        }
    }

    /// Whether it holds when the left side stands to the right side as `order` says.
    pub fn holds(self, order: Ordering) -> bool {
        match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::LessEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterEqual => order.is_ge(),
        }
    }

    pub fn of(self, left: Term, right: Term) -> Formula {
        Formula::new(FormulaKind::Compare(self, left, right))
    }
}

impl Connective {
    pub fn of(self, left: Formula, right: Formula) -> Formula {
        Formula::new(FormulaKind::Binary(self, left, right))
    }
}

impl Quantifier {
    pub fn of(self, var: &Var, body: Formula) -> Formula {
        Formula::new(FormulaKind::Quantified(self, var.clone(), body))
    }
}

impl Modality {
    pub fn of(self, program: Program, post: Formula) -> Formula {
        Formula::new(FormulaKind::Modal(self, program, post))
    }

    pub fn dual(self) -> Self {
        match self {
            Self::Box => Self::Diamond,
            Self::Diamond => Self::Box,
        }
    }

    /// The quantifier over its runs.
    pub fn quantifier(self) -> Quantifier {
        match self {
            Self::Box => Quantifier::Forall,
            Self::Diamond => Quantifier::Exists,
        }
    }

    /// How it joins the branches of a choice.
    pub fn junction(self) -> Connective {
        match self {
            Self::Box => Connective::And,
            Self::Diamond => Connective::Or,
        }
    }

    /// How it joins a test to the postcondition.
    pub fn guard(self) -> Connective {
        match self {
            Self::Box => Connective::Imply,
            Self::Diamond => Connective::And,
        }
    }
}

impl Formula {
    pub fn constant(value: bool) -> Self {
        Self::new(FormulaKind::Constant(value))
    }

    pub fn and(self, right: Self) -> Self {
        Connective::And.of(self, right)
    }

    pub fn or(self, right: Self) -> Self {
        Connective::Or.of(self, right)
    }

    pub fn implies(self, right: Self) -> Self {
        Connective::Imply.of(self, right)
    }

    pub fn equiv(self, right: Self) -> Self {
        Connective::Equiv.of(self, right)
    }

    /// The conjunction, grouped to the right; `true` if there are no parts.
    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(Connective::And, parts).unwrap_or_else(|| Self::constant(true))
    }

    /// The disjunction, grouped to the right; `false` if there are no parts.
    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::join(Connective::Or, parts).unwrap_or_else(|| Self::constant(false))
    }

    fn join(connective: Connective, parts: impl IntoIterator<Item = Self>) -> Option<Self> {
        let parts: Vec<_> = parts.into_iter().collect();
        parts.into_iter().rev().reduce(|rest, part| connective.of(part, rest))
    }

    /// The first node that is not a definition.
    pub fn exposed(&self) -> &FormulaKind {
        match self.kind() {
            FormulaKind::Defined(call) => call.body().exposed(),
            kind => kind,
        }
    }

    pub fn is_constant(&self, value: bool) -> bool {
        *self.exposed() == FormulaKind::Constant(value)
    }

    /// The parts of a conjunction from left to right, through definitions, without `true`.
    pub fn conjuncts(&self) -> Vec<Self> {
        let (mut parts, mut pending) = (Vec::new(), vec![self]);
        while let Some(formula) = pending.pop() {
            match formula.exposed() {
                FormulaKind::Binary(Connective::And, left, right) => pending.extend([right, left]),
                FormulaKind::Constant(true) => {}
                _ => parts.push(formula.clone()),
            }
        }
        parts
    }

    /// Whether it is free of modalities.
    pub fn is_first_order(&self) -> bool {
        !self.summary().has_program
    }
}

impl std::ops::Not for Formula {
    type Output = Formula;
    fn not(self) -> Formula {
        Formula::new(FormulaKind::Not(self))
    }
}
