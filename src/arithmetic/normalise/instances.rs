//! Weakens universal quantifiers to a few instances: the bounds of their variables, zero, and very large values.
//!
//! For an existential goal this tries the obvious witnesses.

use super::simplify::{known_signs, rewrite_parts, simplify};
use super::substitution::{Place, Root, fits};
use crate::arithmetic::condition::Condition;
use crate::arithmetic::condition::facts::Facts;
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::{Polynomial, Sign, Variable};
use crate::syntax::Quantifier;

/// A consequence of the condition without universal quantifiers, with at most `breadth` bounds tried for each.
pub fn weakened(condition: &Condition, breadth: usize, facts: &mut Facts, work: &Work) -> Result<Condition, Stopped> {
    match condition {
        Condition::Junction(kind, parts) if condition.has_quantifier() => {
            rewrite_parts(*kind, parts, facts, work, |part, facts| weakened(part, breadth, facts, work))
        }
        Condition::Quantified(Quantifier::Exists, variable, body) => {
            Ok(Condition::quantified(Quantifier::Exists, *variable, weakened(body, breadth, facts, work)?))
        }
        Condition::Quantified(Quantifier::Forall, variable, body) => {
            let mut instances = Vec::new();
            for root in bounds(condition, *variable, breadth, facts, work)? {
                let instance = simplify(&Place::At(root).substitute(body, *variable, work)?, facts, work)?;
                match weakened(&instance, breadth, facts, work)? {
                    Condition::Constant(false) => return Ok(Condition::FALSE),
                    instance => instances.push(instance),
                }
            }
            let general = weakened(body, breadth, facts, work)?;
            for side in [Sign::Positive, Sign::Negative].into_iter().filter(|_| !general.has_quantifier()) {
                instances.push(Place::Infinity(side).substitute(&general, *variable, work)?);
            }
            simplify(&Condition::all(instances), facts, work)
        }
        _ => Ok(condition.clone()),
    }
}

/// Zero, and the roots of the simplest polynomials that are linear in the variable and otherwise in free ones.
fn bounds(
    quantified: &Condition,
    variable: Variable,
    breadth: usize,
    facts: &Facts,
    work: &Work,
) -> Result<Vec<Root>, Stopped> {
    let free = quantified.free_variables();
    let mut roots = vec![Root { polynomial: Polynomial::variable(variable), lead: Sign::Positive }];
    for polynomial in quantified.polynomials() {
        if roots.len() <= breadth
            && polynomial.degree(variable) == 1
            && polynomial.term_count() > 1
            && polynomial.degrees().iter().all(|power| power.0 == variable || free.contains(&power.0))
            && fits(quantified, &polynomial, variable)
            && let Some(lead) = known_signs(&polynomial.coefficient(variable, 1), facts, work)?.strict()
        {
            roots.push(Root { polynomial: (*polynomial).clone(), lead });
        }
    }
    Ok(roots)
}
