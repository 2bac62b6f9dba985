//! The Lie derivative as KeYmaera X writes it: by the textbook rules, with zeros and ones dropped and nothing collected.

use crate::cancel::Cancel;
use crate::kernel::invariance::Flow;
use crate::syntax::Operator::{Add, Divide, Multiply, Power, Subtract};
use crate::syntax::{Ode, Term, TermKind};
use crate::tactic::Failure;
use crate::tactic::library::comparisons::without_units;

pub fn lie_derivative(term: &Term, ode: &Ode, cancel: &Cancel) -> Result<Term, Failure> {
    Ok(without_units(&derivative(term, ode, cancel)?))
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
