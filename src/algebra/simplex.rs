//! Exact linear programming: nonnegative solutions of linear equations.

use dashu::base::Signed;
use dashu::rational::RBig;
use rustc_hash::FxHashMap;

use super::Equation;
use crate::cancel::{Cancel, Stopped};
use crate::polynomial::size::words;
use crate::polynomial::{Monomial, Polynomial};

/// A solution with all `unknowns` nonnegative, if there is one: the first phase of the simplex method, with Bland's rule.
pub fn nonnegative_solution(
    mut equations: Vec<Equation>,
    unknowns: usize,
    cancel: &Cancel,
) -> Result<Option<Vec<RBig>>, Stopped> {
    // The sum of the rows whose basic variable is still artificial.
    let mut objective = Equation::default();
    for equation in &mut equations {
        equation.coefficients.retain(|_, coefficient| !coefficient.is_zero());
        if equation.value.is_negative() {
            equation.scale(&RBig::NEG_ONE);
        }
        objective.subtract(&RBig::NEG_ONE, equation);
    }
    let mut basis: Vec<Option<usize>> = vec![None; equations.len()];
    while !objective.value.is_zero() {
        let Some((&entering, _)) = objective.coefficients.iter().find(|entry| entry.1.is_positive()) else {
            return Ok(None);
        };
        let ratios = equations.iter().enumerate().filter_map(|(row, equation)| {
            let coefficient = equation.coefficients.get(&entering).filter(|c| c.is_positive())?;
            Some((&equation.value / coefficient, basis[row], equation.coefficients.len(), row))
        });
        let (.., leaving) = ratios.min().expect("a positive sum has a positive part");
        let mut pivot = std::mem::take(&mut equations[leaving]);
        pivot.scale(&(RBig::ONE / &pivot.coefficients[&entering]));
        for equation in equations.iter_mut().chain([&mut objective]) {
            if let Some(factor) = equation.coefficients.get(&entering).cloned() {
                cancel.spend(1 + pivot.coefficients.len() as u64 * words(factor.numerator()).pow(2) / 4)?;
                equation.subtract(&factor, &pivot);
            }
        }
        equations[leaving] = pivot;
        basis[leaving] = Some(entering);
    }
    let mut solution = vec![RBig::ZERO; unknowns];
    for (equation, column) in equations.into_iter().zip(basis) {
        if let Some(column) = column {
            solution[column] = equation.value;
        }
    }
    Ok(Some(solution))
}

/// Nonnegative weights under which `parts` sum to `target`, if there are any. For a weight of either sign, give the
/// part and its negation.
pub fn nonnegative_combination(
    parts: &[Polynomial],
    target: &Polynomial,
    cancel: &Cancel,
) -> Result<Option<Vec<RBig>>, Stopped> {
    let mut rows: FxHashMap<&Monomial, Equation> = FxHashMap::default();
    for (column, part) in parts.iter().enumerate() {
        for (monomial, coefficient) in part.terms() {
            rows.entry(monomial).or_default().coefficients.insert(column, coefficient);
        }
    }
    for (monomial, coefficient) in target.terms() {
        rows.entry(monomial).or_default().value = coefficient;
    }
    nonnegative_solution(rows.into_values().collect(), parts.len(), cancel)
}
