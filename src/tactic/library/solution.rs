//! Finding the polynomial solution of a differential equation, for the kernel to check.

use dashu::rational::RBig;

use super::comparisons::without_units;
use crate::cancel::{Cancel, Stopped};
use crate::kernel::solution::Solution;
use crate::polynomial::{Polynomial, Symbols, Variable};
use crate::syntax::{Ode, Operator, Substitute, Term, TermKind, Var};
use crate::tactic::{Engine, Failure};

/// Solutions of a higher degree than this are of no use to the arithmetic.
const HIGHEST_DEGREE: usize = 32;

/// The solution as a polynomial in `time`, if there is one. It is the Taylor series, where that ends.
pub fn polynomial_solution(ode: &Ode, time: &Var, cancel: &Cancel) -> Result<Option<Solution>, Stopped> {
    let mut symbols = Symbols::default();
    let evolving = ode.evolving();
    let mut field = Vec::new();
    for rate in &ode.rates {
        field.push((symbols.variable(&rate.var), symbols.polynomial(&rate.term, cancel)?));
    }
    // Factors are written in the order in which their symbols were made, and time reads best last.
    let clock = Polynomial::variable(symbols.variable(time));
    let is_opaque = |index: &Variable| {
        symbols.meaning(*index).as_var().is_none() && symbols.meaning(*index).free().intersects(&evolving)
    };
    if ode.has_inequality() || field.iter().any(|(_, rate)| rate.variables().iter().any(is_opaque)) {
        return Ok(None);
    }
    let moves = |index: &Variable| field.iter().any(|(variable, _)| variable == index);
    let is_constant = |slope: Polynomial| !slope.variables().iter().any(moves);
    let is_linear = field
        .iter()
        .all(|(_, rate)| rate.variables().into_iter().filter(moves).all(|x| is_constant(rate.derivative(x))));
    let longest = if is_linear {
        field.len() + 1
    } else if is_triangular(&field) {
        HIGHEST_DEGREE
    } else {
        0
    };
    let mut values = Vec::new();
    for (rate, (variable, _)) in ode.rates.iter().zip(&field) {
        let (mut sum, mut next) = (Polynomial::zero(), Polynomial::variable(*variable));
        for degree in 1..=longest {
            if next.is_zero() {
                break;
            }
            sum = &sum + &next;
            let mut derivative = Polynomial::zero();
            for (other, speed) in &field {
                derivative = &derivative + &next.derivative(*other).times(speed, cancel)?;
            }
            next = (&derivative * &clock).scale(&(RBig::ONE / RBig::from(degree)));
        }
        if !next.is_zero() {
            return Ok(None);
        }
        values.push((rate.var.clone(), symbols.term(&sum)));
    }
    // What reads more variables comes first, so that assigning in this order rarely needs a copy.
    values
        .sort_by_key(|(_, value)| std::cmp::Reverse(value.free().iter().filter(|var| evolving.contains(var)).count()));
    Ok(Some(Solution { time: time.clone(), values }))
}

pub fn has_polynomial_solution(engine: &Engine<'_>, ode: &Ode) -> Result<bool, Failure> {
    let solution = polynomial_solution(ode, &Var::parameter("time"), &engine.cancel);
    Ok(Failure::caught(solution.map_err(Failure::from))?.flatten().is_some())
}

/// Whether no variable's rate depends on that variable, even indirectly.
fn is_triangular(field: &[(Variable, Polynomial)]) -> bool {
    let mut open: Vec<_> = field.iter().collect();
    while let Some(index) = open.iter().position(|(_, rate)| open.iter().all(|(other, _)| rate.degree(*other) == 0)) {
        open.swap_remove(index);
    }
    open.is_empty()
}

/// The solution as it comes from integrating term by term, as in `a*(t^2/2)+v*t+x`, if that is all it takes.
pub fn integrated(ode: &Ode, time: &Var) -> Option<Solution> {
    let (mut pending, mut values): (Vec<_>, Vec<(Var, Term)>) = (ode.rates.iter().collect(), vec![]);
    while !pending.is_empty() {
        let index =
            pending.iter().position(|rate| pending.iter().all(|other| !rate.term.free().contains(&other.var)))?;
        let rate = pending.remove(index);
        let gain = integral(&rate.term.substitute(&values).ok()?, time)?;
        values.push((
            rate.var.clone(),
            if gain == Term::integer(0) { Term::var(&rate.var) } else { gain + Term::var(&rate.var) },
        ));
    }
    Some(Solution { time: time.clone(), values })
}

fn integral(term: &Term, time: &Var) -> Option<Term> {
    let (t, is_fixed) = (Term::var(time), |part: &Term| !part.free().contains(time));
    let power = |exponent: RBig| t.clone().pow(Term::rational(&exponent)) / Term::rational(&exponent);
    Some(match term.exposed() {
        _ if [0, 1].map(Term::integer).contains(term) => without_units(&(term.clone() * t)),
        _ if is_fixed(term) => term.clone() * t,
        TermKind::Var(_) => power(2.into()),
        TermKind::Neg(inner) => -integral(inner, time)?,
        TermKind::Binary(operator, left, right) => match operator {
            Operator::Add | Operator::Subtract => {
                Term::binary(*operator, integral(left, time)?, integral(right, time)?)
            }
            Operator::Multiply | Operator::Divide if is_fixed(right) => {
                Term::binary(*operator, integral(left, time)?, right.clone())
            }
            Operator::Multiply if is_fixed(left) => left.clone() * integral(right, time)?,
            Operator::Power if *left == t => power(right.as_rational()? + RBig::ONE),
            _ => return None,
        },
        _ => return None,
    })
}
