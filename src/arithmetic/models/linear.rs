//! Conjunctions of linear atoms, by the simplex method.

use dashu::rational::RBig;

use crate::algebra::{Equation, Point, Real, nonnegative_solution};
use crate::arithmetic::condition::Condition;
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::Signs;

/// A model of the atoms among the conjuncts, which must be linear, leaving out those with `!=`.
///
/// A variable is `(plus - minus) / scale` with `scale >= 1`. That makes the atoms homogeneous, so that `> 0` can be `>= 1`.
pub fn find_model(condition: &Condition, work: &Work) -> Result<Option<Point>, Stopped> {
    let variables: Vec<_> = condition.free_variables().into_iter().collect();
    let excess = 2 * variables.len();
    let mut equations = Vec::new();
    for atom in condition.facts().filter(|atom| atom.signs != Signs::NONZERO) {
        let polynomial = atom.oriented();
        let value = RBig::from(u8::from(atom.is_strict())) - polynomial.constant_term();
        let mut equation = Equation { value, ..Equation::default() };
        for (monomial, coefficient) in polynomial.terms() {
            let index = monomial.powers().first().and_then(|power| variables.binary_search(&power.0).ok());
            equation.coefficients.extend(index.map(|index| (2 * index + 1, -&coefficient)));
            equation.coefficients.insert(index.map_or(excess, |index| 2 * index), coefficient);
        }
        if atom.signs != Signs::ZERO {
            equation.coefficients.insert(excess + 1 + equations.len(), RBig::NEG_ONE);
        }
        equations.push(equation);
    }
    let unknowns = excess + 1 + equations.len();
    Ok(nonnegative_solution(equations, unknowns, &work.cancel)?.map(|solution| {
        let (mut point, scale) = (Point::default(), &solution[excess] + RBig::ONE);
        for (&variable, pair) in variables.iter().zip(solution.chunks(2)) {
            point.push(variable, Real::Rational((&pair[0] - &pair[1]) / &scale));
        }
        point
    }))
}
