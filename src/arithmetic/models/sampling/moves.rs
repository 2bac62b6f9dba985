//! A local search for rational models: change one variable at a time to a simple value that makes a false clause true,
//! and weigh clauses that stay false more and more.

use fastrand::Rng;

use super::{Fraction, Shape};
use crate::algebra::Point;
use crate::arithmetic::condition::{Condition, Junction};
use crate::arithmetic::models::evaluate::quantifier_free_holds;
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::{Sign, Signs, Variable};

/// The most moves that are scored in one step.
const MOVES: usize = 24;
const RESTARTS: usize = 10_000;

impl Shape {
    fn holds(&self, values: &[f64]) -> bool {
        match self {
            Self::Atom { polynomial, signs, .. } => match polynomial.value(values) {
                0.0 => signs.contains(Sign::Zero),
                value => signs.contains(if value > 0.0 { Sign::Positive } else { Sign::Negative }),
            },
            Self::Junction(Junction::And, parts) => parts.iter().all(|part| part.holds(values)),
            Self::Junction(Junction::Or, parts) => parts.iter().any(|part| part.holds(values)),
        }
    }

    /// A variable of some false atom, and a value for it that is likely to make that atom true.
    fn propose(&self, values: &[f64], random: &mut Rng) -> Option<(usize, Fraction)> {
        let (polynomial, signs, variable) = match self {
            Self::Atom { polynomial, signs, variables } => (polynomial, *signs, *random.choice(variables)?),
            Self::Junction(_, parts) => {
                let failing: Vec<_> = parts.iter().filter(|part| !part.holds(values)).collect();
                return random.choice(failing)?.propose(values, random);
            }
        };
        let mut coefficients = polynomial.restricted(variable, values);
        while coefficients.last() == Some(&0.0) {
            coefficients.pop();
        }
        let root = match coefficients[..] {
            [c, b] => -c / b,
            [c, b, a] => (-b + (b * b - 4.0 * a * c).sqrt() * if random.bool() { 1.0 } else { -1.0 }) / (2.0 * a),
            _ => f64::NAN,
        };
        if !root.is_finite() || random.u8(..8) == 0 {
            let guesses =
                [0.0, 1.0, -1.0, 2.0, 0.5, 2.0 * values[variable], values[variable] / 2.0, values[variable] + 1.0];
            return Some((variable, Fraction::near(*random.choice(&guesses)?, 1e-6)?));
        }
        if signs == Signs::ZERO || signs.contains(Sign::Zero) && random.u8(..3) == 0 {
            return Some((variable, Fraction::near(root, 1e-12 * root.abs())?));
        }
        let away = if root == values[variable] { f64::from(random.i8(0..2) * 2 - 1) } else { root - values[variable] };
        let margin = root.abs().max(0.25) * random.choice([1.0, 0.5, 0.25, 0.03, 0.002])?;
        Some((variable, Fraction::near(root + margin * away.signum(), 0.99 * margin)?))
    }
}

/// Searches a quantifier-free condition for a model.
pub fn find_model(condition: &Condition, seed: u64, work: &Work) -> Result<Option<Point>, Stopped> {
    let variables: Vec<_> = condition.free_variables().into_iter().collect();
    let indices = variables.iter().copied().zip(0..).collect();
    let parts = condition.conjuncts();
    let clauses: Vec<_> = parts.iter().map(|part| Shape::new(part, &indices)).collect();
    let occurs = |variable: Variable| (0..parts.len()).filter(|&index| parts[index].mentions(variable)).collect();
    let watching: Vec<Vec<usize>> = variables.iter().map(|&variable| occurs(variable)).collect();
    let costs: Vec<usize> = watching.iter().map(|all| all.iter().map(|&index| 2 + parts[index].size()).sum()).collect();
    let mut random = Rng::with_seed(seed);
    for restart in 0..RESTARTS {
        let mut exact: Vec<_> =
            variables.iter().map(|_| Fraction(if restart % 2 == 0 { 1 } else { random.i64(0..3) }, 1)).collect();
        let mut values: Vec<_> = exact.iter().map(|fraction| fraction.value()).collect();
        let mut satisfied: Vec<_> = clauses.iter().map(|clause| clause.holds(&values)).collect();
        let mut weights = vec![1; clauses.len()];
        for _ in 0..(8 + 2 * restart) * variables.len() {
            work.spend(2 + clauses.len() / 100)?;
            let failing: Vec<_> = (0..clauses.len()).filter(|&index| !satisfied[index]).collect();
            if failing.is_empty() {
                let mut point = Point::default();
                variables.iter().zip(&exact).for_each(|(&variable, value)| point.push(variable, value.exact()));
                if quantifier_free_holds(condition, &point, work)? {
                    return Ok(Some(point));
                }
                break;
            }
            let mut best: Option<(i64, usize, Fraction)> = None;
            for _ in 0..MOVES.min(6 + 4 * failing.len()) {
                let clause = &clauses[failing[random.usize(..failing.len())]];
                let Some((variable, value)) = clause.propose(&values, &mut random) else { continue };
                work.spend(1 + costs[variable] / 150)?;
                let old = std::mem::replace(&mut values[variable], value.value());
                let change = |&index: &usize| {
                    weights[index] * (i64::from(clauses[index].holds(&values)) - i64::from(satisfied[index]))
                };
                let gain: i64 = watching[variable].iter().map(change).sum();
                values[variable] = old;
                let score = 64 * gain - i64::from((value.0.abs() + value.1.abs()).ilog2());
                if value.value() != old && best.is_none_or(|best| score > best.0) {
                    best = Some((score, variable, value));
                }
            }
            if best.is_none_or(|best| best.0 <= 0) {
                failing.iter().for_each(|&index| weights[index] += 1);
            }
            if let Some((_, variable, value)) = best.filter(|best| best.0 > -64 || random.u8(..16) == 0) {
                (exact[variable], values[variable]) = (value, value.value());
                watching[variable].iter().for_each(|&index| satisfied[index] = clauses[index].holds(&values));
            }
        }
    }
    Ok(None)
}
