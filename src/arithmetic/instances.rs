//! Weakens universal facts to their instances at the bounds of their variables.

use super::condition::Condition;
use super::facts::Facts;
use super::simplify::known_signs;
use super::substitution::{Place, Root, fits};
use super::work::Work;
use crate::algebra::{Polynomial, Sign};
use crate::cancel::Stopped;
use crate::syntax::Quantifier;

const MAX_INSTANCES: usize = 4;

/// A consequence of the condition whose conjuncts have no leading universal quantifier.
pub fn weakened(condition: &Condition, work: &Work) -> Result<Condition, Stopped> {
    let facts = Facts::of(condition);
    let parts = condition.conjuncts().iter().map(|part| instances(part, &facts, work));
    Ok(Condition::all(parts.collect::<Result<Vec<_>, _>>()?))
}

fn instances(condition: &Condition, facts: &Facts, work: &Work) -> Result<Condition, Stopped> {
    let Condition::Quantified(Quantifier::Forall, variable, body) = condition else { return Ok(condition.clone()) };
    let free = condition.free_variables();
    let mut roots = Vec::new();
    for polynomial in body.polynomials() {
        if polynomial.degree(*variable) == 1
            && polynomial.degrees().iter().all(|power| power.0 == *variable || free.contains(&power.0))
            && fits(body, &polynomial, *variable)
            && let Some(lead) = known_signs(&polynomial.coefficient(*variable, 1), facts, work)?.strict()
        {
            roots.push(Root { polynomial: (*polynomial).clone(), lead });
        }
    }
    if roots.is_empty() {
        roots.push(Root { polynomial: Polynomial::variable(*variable), lead: Sign::Positive });
    }
    let each = roots
        .into_iter()
        .take(MAX_INSTANCES)
        .map(|root| instances(&Place::At(root).substitute(body, *variable, work)?, facts, work));
    Ok(Condition::all(each.collect::<Result<Vec<_>, _>>()?))
}
