//! The bridge between terms and polynomials.
//!
//! A polynomial's variables stand for terms: variables, and whatever is no polynomial. Both directions keep the value
//! in every state, whatever `1/0` is.

use dashu::base::{Abs, Signed};
use dashu::rational::RBig;
use rustc_hash::FxHashMap;

use super::{Monomial, Polynomial, Variable, bounded};
use crate::cancel::{Cancel, Stopped};
use crate::syntax::{Operator, Term, TermKind, Var};

#[derive(Clone, Default)]
pub struct Symbols {
    meanings: Vec<Term>,
    indices: FxHashMap<Term, Variable>,
}

impl Symbols {
    /// The index of a variable. Indices are given out in order of first use.
    pub fn variable(&mut self, var: &Var) -> Variable {
        self.symbol(Term::var(var))
    }

    pub fn symbol(&mut self, term: Term) -> Variable {
        *self.indices.entry(term).or_insert_with_key(|term| {
            self.meanings.push(term.clone());
            self.meanings.len() as Variable - 1
        })
    }

    /// The term that an index stands for.
    pub fn meaning(&self, index: Variable) -> &Term {
        &self.meanings[index as usize]
    }

    /// The term multiplied out. `x/y` becomes `x` times the symbol for `1/y`, unless `y` is a nonzero number.
    pub fn polynomial(&mut self, term: &Term, cancel: &Cancel) -> Result<Polynomial, Stopped> {
        let expanded = match term.kind() {
            TermKind::Number(value) => Some(Polynomial::constant(value.clone())),
            TermKind::Defined(call) => Some(self.polynomial(call.body(), cancel)?),
            TermKind::Neg(inner) => Some(-self.polynomial(inner, cancel)?),
            TermKind::Binary(operator, left, right) => self.binary(*operator, left, right, cancel)?,
            _ => None,
        };
        Ok(expanded.unwrap_or_else(|| Polynomial::variable(self.symbol(term.clone()))))
    }

    fn binary(
        &mut self,
        operator: Operator,
        left: &Term,
        right: &Term,
        cancel: &Cancel,
    ) -> Result<Option<Polynomial>, Stopped> {
        if operator == Operator::Power {
            let Some(exponent) = right.as_rational() else { return Ok(None) };
            if let Some(number) = left.as_rational() {
                return Ok(operator.apply(number, exponent).map(Polynomial::constant));
            }
            let Some(exponent) = u32::try_from(exponent.numerator()).ok().filter(|_| exponent.is_int()) else {
                return Ok(None);
            };
            return bounded::power(&self.polynomial(left, cancel)?, exponent, cancel);
        }
        let first = self.polynomial(left, cancel)?;
        let second = match operator {
            Operator::Divide => match right.as_rational().filter(|divisor| !divisor.is_zero()) {
                Some(divisor) => Polynomial::constant(RBig::ONE / divisor),
                None => Polynomial::variable(self.symbol(Term::integer(1) / right.clone())),
            },
            _ => self.polynomial(right, cancel)?,
        };
        cancel.spend(1 + (first.term_count() + second.term_count()) as u64 / 16)?;
        match operator {
            Operator::Add => Ok(bounded::sum(&first, &second)),
            Operator::Subtract => Ok(bounded::sum(&first, &-second)),
            _ => bounded::product(&first, &second, cancel),
        }
    }

    /// The polynomial as a person would write it: low degrees first, the constant last, no needless minus in front.
    pub fn term(&self, polynomial: &Polynomial) -> Term {
        let mut terms: Vec<_> = polynomial.terms().rev().collect();
        terms.sort_by_key(|(monomial, _)| {
            let factors = monomial.powers().iter().filter(|power| self.divisor(power.0).is_none());
            (monomial.is_one(), factors.map(|power| power.1).sum::<u32>())
        });
        let parts = terms.into_iter().map(|(monomial, c)| (c.is_positive(), self.product(monomial, &c.abs())));
        signed_sum(parts.collect())
    }

    /// `y`, if the index stands for `1/y`.
    pub fn divisor(&self, index: Variable) -> Option<&Term> {
        match self.meaning(index).kind() {
            TermKind::Binary(Operator::Divide, one, divisor) if one.as_rational() == Some(RBig::ONE) => Some(divisor),
            _ => None,
        }
    }

    fn product(&self, monomial: &Monomial, coefficient: &RBig) -> Term {
        let (mut factors, mut divisors) = (Vec::new(), Vec::new());
        for &(index, exponent) in monomial.powers().iter().rev() {
            match self.divisor(index) {
                Some(divisor) if exponent <= 2 => divisors.extend(vec![divisor.clone(); exponent as usize]),
                _ if exponent == 1 => factors.push(self.meaning(index).clone()),
                _ => factors.push(self.meaning(index).clone().pow(Term::integer(exponent))),
            }
        }
        let mut factors = factors.into_iter();
        let number = Term::integer(coefficient.numerator().clone());
        let head = match factors.next() {
            Some(first) if coefficient.numerator().is_one() => first,
            Some(first) => number * first,
            None => number,
        };
        let product = factors.fold(divisors.into_iter().fold(head, |a, b| a / b), |a, b| a * b);
        if coefficient.is_int() { product } else { product / Term::integer(coefficient.denominator().clone()) }
    }
}

/// The sum of the parts marked `true` minus the others, with the first of the former in front.
pub fn signed_sum(mut parts: Vec<(bool, Term)>) -> Term {
    if let Some(positive) = parts.iter().position(|part| part.0) {
        parts[..=positive].rotate_right(1);
    }
    let mut parts = parts.into_iter();
    let Some((positive, first)) = parts.next() else { return Term::integer(0) };
    parts.fold(
        if positive { first } else { -first },
        |sum, (positive, part)| if positive { sum + part } else { sum - part },
    )
}
