//! Exact evaluation of conditions at points, and the completion of partial models.

use dashu::rational::RBig;

use crate::algebra::{Point, Real};
use crate::arithmetic::condition::Condition;
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::Variable;
use crate::syntax::Quantifier;

/// The truth value at a point that gives all free variables. `has_witness` gives that of an existential part.
pub fn evaluate(
    condition: &Condition,
    point: &Point,
    has_witness: fn(&Condition, &Point, &Work) -> Result<bool, Stopped>,
    work: &Work,
) -> Result<bool, Stopped> {
    match condition {
        Condition::Constant(value) => Ok(*value),
        Condition::Atom(atom) => Ok(atom.signs.contains(point.sign(&atom.polynomial, &work.cancel)?)),
        Condition::Junction(kind, parts) => {
            let (cheap, dear): (Vec<_>, Vec<_>) = parts.iter().partition(|part| !part.has_quantifier());
            for part in cheap.into_iter().chain(dear) {
                if evaluate(part, point, has_witness, work)? != kind.neutral() {
                    return Ok(!kind.neutral());
                }
            }
            Ok(kind.neutral())
        }
        Condition::Quantified(Quantifier::Forall, ..) => Ok(!evaluate(&condition.negated(), point, has_witness, work)?),
        Condition::Quantified(Quantifier::Exists, ..) => has_witness(condition, point, work),
    }
}

pub fn quantifier_free_holds(condition: &Condition, point: &Point, work: &Work) -> Result<bool, Stopped> {
    evaluate(condition, point, |_, _, _| unreachable!("the condition has no quantifier"), work)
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
