//! Exact evaluation of conditions at points, and the completion of partial models.

use dashu::rational::RBig;

use crate::algebra::{Point, Real};
use crate::arithmetic::complete::covering;
use crate::arithmetic::condition::Condition;
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::Variable;
use crate::syntax::Quantifier;

/// The truth value at a point that gives all free variables.
pub fn holds(condition: &Condition, point: &Point, work: &Work) -> Result<bool, Stopped> {
    match condition {
        Condition::Constant(value) => Ok(*value),
        Condition::Atom(atom) => Ok(atom.signs.contains(point.sign(&atom.polynomial, &work.cancel)?)),
        Condition::Junction(kind, parts) => {
            let (cheap, dear): (Vec<_>, Vec<_>) = parts.iter().partition(|part| !part.has_quantifier());
            for part in cheap.into_iter().chain(dear) {
                if holds(part, point, work)? != kind.neutral() {
                    return Ok(!kind.neutral());
                }
            }
            Ok(kind.neutral())
        }
        Condition::Quantified(Quantifier::Forall, ..) => Ok(!holds(&condition.negated(), point, work)?),
        Condition::Quantified(Quantifier::Exists, ..) => {
            let closed = specialised(condition, point, work)?;
            if closed.free_variables().is_empty() {
                return Ok(crate::arithmetic::complete::solve::Solver::default().solve(&closed, work)?.is_some());
            }
            Ok(covering::find_model(&closed, point, &[], work)?.is_some())
        }
    }
}

/// The condition with the point's rational coordinates put in.
pub fn specialised(condition: &Condition, point: &Point, work: &Work) -> Result<Condition, Stopped> {
    condition.map_atoms(&mut |atom| {
        if atom.polynomial.degrees().iter().all(|power| point.value(power.0).is_none()) {
            return Ok(Condition::Atom(atom.clone()));
        }
        work.spend(1 + atom.polynomial.term_count() / 4)?;
        Ok(Condition::sign(atom.polynomial.specialise_scaled(|x| point.value(x)?.as_rational())?, atom.signs))
    })
}

/// Gives 0 to those of the variables that have no value.
pub fn complete(point: &mut Point, variables: impl IntoIterator<Item = Variable>) {
    for variable in variables {
        if point.value(variable).is_none() {
            point.push(variable, Real::Rational(RBig::ZERO));
        }
    }
}

/// Adds the coordinates of a point on other variables.
pub fn join(point: &mut Point, other: &Point) {
    other.coordinates().for_each(|(variable, value)| point.push(variable, value.clone()));
}

/// Gives an eliminated variable a value that satisfies the conjuncts it was in. Their other variables, if they have no
/// value yet, dropped out with it and may have any.
///
/// A wrong elimination would leave the variable without a value, and the final check of the model then rejects it.
pub fn restore(point: &mut Point, variable: Variable, condition: &Condition, work: &Work) -> Result<(), Stopped> {
    complete(point, condition.free_variables().into_iter().filter(|&other| other != variable));
    if point.value(variable).is_some() {
        return Ok(());
    }
    let condition = specialised(condition, point, work)?;
    if condition.free_variables().into_iter().all(|other| other == variable) {
        // The covering copies its base, and a long goal would pay for the whole point at each variable.
        covering::find_model(&condition, &Point::default(), &[variable], work)?.inspect(|own| join(point, own));
    } else if let Some(extended) = covering::find_model(&condition, point, &[variable], work)? {
        *point = extended;
    }
    Ok(())
}
