//! Dimensional analysis. If every polynomial is homogeneous under some weights of the variables, then scaling each
//! variable by `t^weight`, for any `t > 0`, keeps all signs. So a variable whose weight is not zero may be taken to be
//! -1, 0 or 1. Goals about physical systems lose one variable for each unit: length, time, mass.
//!
//! Likewise, if no polynomial changes along some direction, as when `e` and `p` occur only as `e-p`, then a variable
//! that does change may be taken to be 0.

use dashu::rational::RBig;
use rustc_hash::FxHashMap;

use crate::algebra::{Equation, null_space};
use crate::arithmetic::condition::Condition;
use crate::arithmetic::condition::facts::Facts;
use crate::arithmetic::condition::shared::Shared;
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::{Monomial, Sign, Variable};

/// Assignments such that the condition has a model just if it has one that extends one of them. Empty if there is no
/// such symmetry.
pub fn representatives(condition: &Condition, work: &Work) -> Result<Vec<Vec<(Variable, RBig)>>, Stopped> {
    let (facts, free, polynomials) = (Facts::of(condition), condition.free_variables(), condition.polynomials());
    let mut variables: Vec<_> = polynomials.iter().flat_map(|polynomial| polynomial.variables()).collect();
    variables.sort_unstable();
    variables.dedup();
    // Last come those that are best fixed: free, with few possible signs, and of high degree.
    variables.sort_by_cached_key(|&variable| {
        let weight = |p: &Shared| p.degree(variable) as usize * p.term_count();
        (
            free.contains(&variable),
            3 - facts.variable(variable).iter().count(),
            polynomials.iter().map(weight).sum::<usize>(),
        )
    });
    let origins = origins(&variables, &polynomials, work)?;
    let origins: Vec<_> = origins.into_iter().filter(|x| free.contains(x)).map(|x| (x, RBig::ZERO)).collect();
    if !origins.is_empty() {
        return Ok(vec![origins]);
    }
    let column = |variable: Variable| variables.iter().position(|&other| other == variable).unwrap_or(0);
    let equations = polynomials.iter().flat_map(|polynomial| polynomial.integer_terms().windows(2)).map(|pair| {
        let mut equation = Equation::default();
        for ((monomial, _), sign) in pair.iter().zip([1, -1]) {
            for &(variable, exponent) in monomial.powers() {
                *equation.coefficients.entry(column(variable)).or_default() += RBig::from(sign * i64::from(exponent));
            }
        }
        equation
    });
    let symmetries = null_space(equations, variables.len(), &work.cancel)?;
    let scalable = symmetries.iter().map(|symmetry| variables[symmetry.0]).filter(|variable| free.contains(variable));
    let (signed, unsigned): (Vec<_>, Vec<_>) = scalable.partition(|&x| facts.variable(x).strict().is_some());
    let values = |variable: Variable| {
        let signs = [Sign::Positive, Sign::Negative, Sign::Zero].into_iter();
        let possible = facts.variable(variable);
        signs.filter(move |&sign| possible.contains(sign)).map(move |sign| (variable, RBig::from(sign as i8 - 1)))
    };
    Ok(match unsigned.last() {
        _ if !signed.is_empty() => vec![signed.into_iter().flat_map(values).collect()],
        Some(&variable) => values(variable).map(|value| vec![value]).collect(),
        None => Vec::new(),
    })
}

/// Variables that can all be moved to 0 by a translation that changes no polynomial.
fn origins(variables: &[Variable], polynomials: &[Shared], work: &Work) -> Result<Vec<Variable>, Stopped> {
    // The derivative along the direction vanishes: one equation for each of its monomials.
    let equations = polynomials.iter().flat_map(|polynomial| {
        let mut rows: FxHashMap<Monomial, Equation> = FxHashMap::default();
        for (column, &variable) in variables.iter().enumerate().filter(|entry| polynomial.mentions(*entry.1)) {
            for (monomial, coefficient) in polynomial.derivative(variable).terms() {
                rows.entry(monomial.clone()).or_default().coefficients.insert(column, coefficient);
            }
        }
        rows.into_values()
    });
    Ok(null_space(equations, variables.len(), &work.cancel)?.iter().map(|direction| variables[direction.0]).collect())
}
