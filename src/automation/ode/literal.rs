//! The Lie derivative as KeYmaera X writes it: by the textbook rules, with zeros and ones dropped and nothing collected.

use crate::cancel::Cancel;
use crate::kernel::invariance::Flow;
use crate::syntax::Operator::{Add, Divide, Multiply, Power, Subtract};
use crate::syntax::{Ode, Operator, Term, TermKind};
use crate::tactic::Failure;

pub fn lie_derivative(term: &Term, ode: &Ode, cancel: &Cancel) -> Result<Term, Failure> {
    Ok(tidied(&derivative(term, ode, cancel)?))
}

fn derivative(term: &Term, ode: &Ode, cancel: &Cancel) -> Result<Term, Failure> {
    cancel.spend(1)?;
    if !term.free().intersects(&ode.written()) {
        return Ok(Term::integer(0));
    }
    if let Some(rate) = term.as_var().and_then(|var| ode.equation_for(var)) {
        return Ok(rate.clone());
    }
    let of = |part| derivative(part, ode, cancel);
    Ok(match term.exposed() {
        TermKind::Neg(inner) => -of(inner)?,
        TermKind::Binary(operator @ (Add | Subtract), left, right) => Term::binary(*operator, of(left)?, of(right)?),
        TermKind::Binary(Multiply, left, right) => of(left)? * right.clone() + left.clone() * of(right)?,
        TermKind::Binary(Divide, left, right) => {
            (of(left)? * right.clone() - left.clone() * of(right)?) / right.clone().pow(Term::integer(2))
        }
        TermKind::Binary(Power, base, exponent) if exponent.as_rational().is_some() => {
            exponent.clone() * base.clone().pow(exponent.clone() - Term::integer(1)) * of(base)?
        }
        _ => Flow::new(ode).derivative(term, cancel)?,
    })
}

fn tidied(term: &Term) -> Term {
    match term.kind() {
        TermKind::Neg(inner) => negated(tidied(inner)),
        TermKind::Binary(operator, left, right) => combined(*operator, tidied(left), tidied(right)),
        _ => term.clone(),
    }
}

fn negated(term: Term) -> Term {
    match term.kind() {
        TermKind::Neg(inner) => inner.clone(),
        TermKind::Binary(Subtract, left, right) => right.clone() - left.clone(),
        _ if term == Term::integer(0) => term,
        _ => -term,
    }
}

fn combined(operator: Operator, left: Term, right: Term) -> Term {
    let numbers = left.as_rational().zip(right.as_rational());
    let value = numbers.and_then(|(left, right)| operator.apply(left, right));
    if let Some(integer) = value.filter(|value| value.denominator().is_one()) {
        return Term::rational(&integer);
    }
    let is = |term: &Term, value: i8| *term == Term::integer(value);
    match (operator, left.kind(), right.kind()) {
        (Multiply, ..) if is(&left, 0) || is(&right, 0) => Term::integer(0),
        (Multiply, ..) if is(&left, 1) => right,
        (Multiply | Power, ..) if is(&right, 1) => left,
        (Multiply, ..) if is(&left, -1) => negated(right),
        (Add, ..) if is(&left, 0) => right,
        (Add | Subtract, ..) if is(&right, 0) => left,
        (Subtract, ..) if is(&left, 0) => negated(right),
        (Power, ..) if is(&right, 0) => Term::integer(1),
        (Add, _, TermKind::Neg(taken)) => left - taken.clone(),
        (Add, TermKind::Neg(taken), _) => right - taken.clone(),
        _ => Term::binary(operator, left, right),
    }
}
