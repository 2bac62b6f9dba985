//! From terms to polynomials, and from formulas to facts.

use dashu::base::{Signed, UnsignedAbs};
use dashu::rational::RBig;

use super::fact::{Fact, Rejection, Universal};
use super::symbols::{Function, Table};
use crate::cancel::Stopped;
use crate::polynomial::{Polynomial, Signs, bounded};
use crate::syntax::{Builtin, Connective, Formula, FormulaKind, Operator, Quantifier, Term, TermKind, Var};

/// The values of the bound variables, from the outermost in.
type Bindings = [(Var, Polynomial)];

impl Table {
    /// The fact that says that `formula` has the value `truth`.
    pub fn fact(&mut self, formula: &Formula, truth: bool, bound: &Bindings) -> Result<Fact, Rejection> {
        self.cancel.spend(1 + bound.len() as u64)?;
        let claiming = |signs: Signs| if truth { signs } else { !signs };
        Ok(match formula.exposed() {
            FormulaKind::Constant(value) => {
                Fact::sign(Polynomial::zero(), claiming(if *value { Signs::ZERO } else { Signs::NONZERO }))
            }
            FormulaKind::Compare(comparison, left, right) => {
                Fact::sign(&self.term(left, bound)? - &self.term(right, bound)?, claiming((*comparison).into()))
            }
            FormulaKind::Predicate(name, arguments) => {
                let values = self.terms(arguments, bound)?;
                Fact::sign(self.value(Function::Predicate(name.clone()), values), claiming(Signs::POSITIVE))
            }
            FormulaKind::Not(inner) => self.fact(inner, !truth, bound)?,
            FormulaKind::Binary(Connective::Equiv, p, q) => {
                let with_p = self.fact(p, true, bound)?.and(self.fact(q, truth, bound)?);
                with_p.or(self.fact(p, false, bound)?.and(self.fact(q, !truth, bound)?))
            }
            FormulaKind::Binary(connective, p, q) => {
                let first = self.fact(p, truth != (*connective == Connective::Imply), bound)?;
                let second = self.fact(q, truth, bound)?;
                if (*connective == Connective::And) == truth { first.and(second) } else { first.or(second) }
            }
            FormulaKind::Quantified(quantifier, var, body) => {
                let scope = Universal { var: var.clone(), body: body.clone(), truth, bound: bound.to_vec() };
                if (*quantifier == Quantifier::Forall) == truth {
                    return Ok(Fact::Universal(scope.into()));
                }
                let (vars, values) = bound.iter().cloned().unzip();
                let witness = self.value(Function::Witness(formula.clone(), vars), values);
                self.instance(&scope, witness)?
            }
            _ => return Err(Rejection::Wrong("a modality is not arithmetic")),
        })
    }

    /// What is said of the body when the variable has this value.
    pub fn instance(&mut self, scope: &Universal, value: Polynomial) -> Result<Fact, Rejection> {
        self.fact(&scope.body, scope.truth, &[scope.bound.as_slice(), &[(scope.var.clone(), value)]].concat())
    }

    fn terms(&mut self, terms: &[Term], bound: &Bindings) -> Result<Vec<Polynomial>, Rejection> {
        terms.iter().map(|term| self.term(term, bound)).collect()
    }

    pub fn term(&mut self, term: &Term, bound: &Bindings) -> Result<Polynomial, Rejection> {
        let value = match term.exposed() {
            TermKind::Number(value) => Polynomial::constant(value.clone()),
            TermKind::Var(var) => match bound.iter().rfind(|binding| binding.0 == *var) {
                Some((_, value)) => value.clone(),
                None => self.value(Function::Free(var.clone()), vec![]),
            },
            TermKind::Neg(inner) => -self.term(inner, bound)?,
            TermKind::Binary(operator, left, right) => {
                let (left, right) = (self.term(left, bound)?, self.term(right, bound)?);
                self.operation(*operator, left, right)?
            }
            TermKind::Builtin(builtin, arguments) => match (builtin, self.terms(arguments, bound)?.as_slice()) {
                (Builtin::Sqrt, [p]) => self.value(Function::Root(2), vec![p.clone()]),
                (Builtin::Abs, [p]) => self.value(Function::Abs, vec![p.clone()]),
                (Builtin::Max, [p, q]) => half(&(p + q) + &self.value(Function::Abs, vec![p - q])),
                (Builtin::Min, [p, q]) => half(&(p + q) - &self.value(Function::Abs, vec![p - q])),
                (_, values) if !builtin.is_algebraic() => {
                    self.value(Function::Builtin(builtin.clone()), values.to_vec())
                }
                _ => return Err(Rejection::Wrong("a function has the wrong number of arguments")),
            },
            TermKind::Apply(name, arguments) => {
                let values = self.terms(arguments, bound)?;
                self.value(Function::Unknown(name.clone()), values)
            }
            _ => return Err(Rejection::Wrong("a differential is not arithmetic")),
        };
        self.cancel.spend(1 + value.words() / 128)?;
        Ok(value)
    }

    fn operation(&mut self, operator: Operator, left: Polynomial, right: Polynomial) -> Result<Polynomial, Stopped> {
        match operator {
            Operator::Add => bounded::sum(&left, &right).ok_or(Stopped::TooLarge),
            Operator::Subtract => bounded::sum(&left, &-right).ok_or(Stopped::TooLarge),
            Operator::Multiply => self.product(&left, &right),
            Operator::Divide => {
                let inverse = self.inverse(right);
                self.product(&left, &inverse)
            }
            Operator::Power => match right.as_constant() {
                Some(exponent) => self.rational_power(left, &exponent),
                None => Ok(self.value(Function::Power, vec![left, right])),
            },
        }
    }

    pub fn inverse(&mut self, divisor: Polynomial) -> Polynomial {
        match divisor.as_constant().filter(|number| !number.is_zero()) {
            Some(number) => Polynomial::constant(RBig::ONE / number),
            None => self.value(Function::Inverse, vec![divisor]),
        }
    }

    /// `x^(m/n)` is the mth power of the nth root, and a negative power is the inverse of the positive one.
    fn rational_power(&mut self, base: Polynomial, exponent: &RBig) -> Result<Polynomial, Stopped> {
        let count = u32::try_from(exponent.numerator().unsigned_abs()).map_err(|_| Stopped::TooLarge)?;
        let index = u32::try_from(exponent.denominator()).map_err(|_| Stopped::TooLarge)?;
        let root = if index == 1 { base } else { self.value(Function::Root(index), vec![base]) };
        let power = self.power(&root, count)?;
        Ok(if exponent.is_negative() { self.inverse(power) } else { power })
    }
}

fn half(polynomial: Polynomial) -> Polynomial {
    polynomial.scale(&(RBig::ONE / RBig::from(2)))
}
