//! Real-valued terms.

use dashu::base::{Abs, BitTest, Sign};
use dashu::integer::IBig;
use dashu::rational::RBig;

use super::node::Node;
use super::{Builtin, Call, Name, Var};

pub type Term = Node<TermKind>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum TermKind {
    /// A numeral as it can be written: not negative, with finitely many decimals. [`Term::rational`] makes any other.
    Number(RBig),
    Var(Var),
    Neg(Term),
    Binary(Operator, Term, Term),
    Builtin(Builtin, Vec<Term>),
    /// An uninterpreted function.
    Apply(Name, Vec<Term>),
    /// The differential `(e)'`.
    Differential(Term),
    Defined(Call<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

/// Numerals are combined only while the result stays under about this many bits.
const MAX_NUMERAL_BITS: usize = 1 << 16;

impl Term {
    pub fn integer(value: impl Into<IBig>) -> Self {
        Self::rational(&RBig::from(value.into()))
    }

    /// Any rational, as `n`, `-n`, `n/d` or `-n/d`.
    pub fn rational(value: &RBig) -> Self {
        let mut term = Self::new(TermKind::Number(value.numerator().clone().abs().into()));
        if !value.denominator().is_one() {
            term = term / Self::new(TermKind::Number(value.denominator().clone().into()));
        }
        if value.sign() == Sign::Negative { -term } else { term }
    }

    pub fn var(var: &Var) -> Self {
        Self::new(TermKind::Var(var.clone()))
    }

    pub fn binary(operator: Operator, left: Self, right: Self) -> Self {
        Self::new(TermKind::Binary(operator, left, right))
    }

    pub fn pow(self, exponent: Self) -> Self {
        Self::binary(Operator::Power, self, exponent)
    }

    /// The first node that is not a definition.
    pub fn exposed(&self) -> &TermKind {
        match self.kind() {
            TermKind::Defined(call) => call.body().exposed(),
            kind => kind,
        }
    }

    pub fn as_var(&self) -> Option<&Var> {
        match self.exposed() {
            TermKind::Var(var) => Some(var),
            _ => None,
        }
    }

    /// The value of a term built from numerals by `+ - * /` and integer powers, if it divides by no zero.
    pub fn as_rational(&self) -> Option<RBig> {
        match self.exposed() {
            TermKind::Number(value) => Some(value.clone()),
            TermKind::Neg(inner) => Some(-inner.as_rational()?),
            TermKind::Binary(operator, left, right) if self.free().is_empty() => {
                operator.apply(left.as_rational()?, right.as_rational()?)
            }
            _ => None,
        }
    }
}

impl Operator {
    /// The exact result, unless it is unspecified, may be irrational, or is enormous.
    pub fn apply(self, left: RBig, right: RBig) -> Option<RBig> {
        let bits = |value: &RBig| value.numerator().bit_len() + value.denominator().bit_len();
        match self {
            _ if bits(&left) + bits(&right) > MAX_NUMERAL_BITS => None,
            Self::Add => Some(left + right),
            Self::Subtract => Some(left - right),
            Self::Multiply => Some(left * right),
            Self::Divide => (!right.is_zero()).then(|| left / right),
            Self::Power => {
                let exponent = isize::try_from(right.numerator()).ok().filter(|_| right.denominator().is_one())?;
                if bits(&left).checked_mul(exponent.unsigned_abs())? > MAX_NUMERAL_BITS
                    || (exponent < 0 && left.is_zero())
                {
                    return None;
                }
                Some(left.pow(exponent))
            }
        }
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $operator:ident) => {
        impl std::ops::$trait for Term {
            type Output = Term;
            fn $method(self, right: Term) -> Term {
                Term::binary(Operator::$operator, self, right)
            }
        }
    };
}

operator!(Add, add, Add);
operator!(Sub, sub, Subtract);
operator!(Mul, mul, Multiply);
operator!(Div, div, Divide);

impl std::ops::Neg for Term {
    type Output = Term;
    fn neg(self) -> Term {
        Term::new(TermKind::Neg(self))
    }
}
