//! Terms whose names are resolved and whose sorts fit. No name is left in them, so nothing can be captured.

use std::ops::RangeInclusive;
use std::rc::Rc;

use dashu::rational::RBig;

use crate::polynomial::Signs;
use crate::syntax::Quantifier;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Sort {
    Real,
    Bool,
}

#[derive(Clone)]
pub enum Term {
    Truth(bool),
    Number(Rc<RBig>),
    /// A bound name or a parameter, by the number of those that were bound after it.
    Local(usize),
    /// The declaration with this index, if it has no parameters.
    Constant(usize),
    /// The declaration with this index, at the arguments.
    Call(usize, Rc<[Term]>),
    Operation(Operator, Rc<[Term]>),
    Let(Rc<[Term]>, Rc<Term>),
    Quantified(Quantifier, Rc<[Sort]>, Rc<Term>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Not,
    And,
    Or,
    Implies,
    Xor,
    Ite,
    Equal,
    Distinct,
    /// Each argument minus the next has one of these signs.
    Order(Signs),
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Abs,
    ToReal,
}

impl Operator {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "not" => Self::Not,
            "and" => Self::And,
            "or" => Self::Or,
            "=>" => Self::Implies,
            "xor" => Self::Xor,
            "ite" => Self::Ite,
            "=" => Self::Equal,
            "distinct" => Self::Distinct,
            "<" => Self::Order(Signs::NEGATIVE),
            "<=" => Self::Order(Signs::NONPOSITIVE),
            ">=" => Self::Order(Signs::NONNEGATIVE),
            ">" => Self::Order(Signs::POSITIVE),
            "+" => Self::Add,
            "-" => Self::Subtract,
            "*" => Self::Multiply,
            "/" => Self::Divide,
            "^" => Self::Power,
            "abs" => Self::Abs,
            "to_real" => Self::ToReal,
            _ => return None,
        })
    }

    /// Not every logic has these, so a script may declare its own.
    pub fn is_extension(self) -> bool {
        matches!(self, Self::Power | Self::Abs | Self::ToReal)
    }

    pub fn arity(self) -> RangeInclusive<usize> {
        match self {
            Self::Not | Self::Abs | Self::ToReal => 1..=1,
            Self::Power => 2..=2,
            Self::Ite => 3..=3,
            Self::And | Self::Or => 0..=usize::MAX,
            Self::Add | Self::Subtract | Self::Multiply => 1..=usize::MAX,
            Self::Implies | Self::Xor | Self::Equal | Self::Distinct | Self::Order(_) | Self::Divide => 2..=usize::MAX,
        }
    }

    /// The sort of the argument at `position`. `None` where either will do, if it is the same in all such places.
    pub fn parameter(self, position: usize) -> Option<Sort> {
        match self {
            Self::Not | Self::And | Self::Or | Self::Implies | Self::Xor => Some(Sort::Bool),
            Self::Ite if position == 0 => Some(Sort::Bool),
            Self::Ite | Self::Equal | Self::Distinct => None,
            _ => Some(Sort::Real),
        }
    }

    /// The sort of its value, given that of its last argument.
    pub fn sort(self, last: Sort) -> Sort {
        if matches!(self, Self::Equal | Self::Distinct | Self::Order(_)) { Sort::Bool } else { last }
    }
}

pub const EXPONENTS: &str = "`^` is supported only with a small positive whole exponent";

/// The exponent, if it is one of the [`EXPONENTS`].
pub fn exponent(number: &RBig) -> Option<u32> {
    u32::try_from(number.numerator()).ok().filter(|&count| number.is_int() && count > 0)
}
