//! The covering as a step of a portfolio, under one variable order or another.

use super::portfolio::Progress;
use crate::algebra::Point;
use crate::arithmetic::complete::covering;
use crate::arithmetic::condition::Condition;
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::Variable;

/// The covering's answer under the variable order with this number.
pub fn cover(condition: &Condition, attempt: usize, work: &Work) -> Result<Option<Point>, Stopped> {
    covering::find_model(condition, &Point::default(), &order(condition, attempt), work)
}

/// Covers under the order with this number, unless that only repeats the first.
pub fn with_order(condition: &Condition, attempt: usize, work: &Work) -> Result<Progress, Stopped> {
    if attempt > 0 && order(condition, attempt) == order(condition, 0) {
        return Ok(Progress::Exhausted);
    }
    cover(condition, attempt, work).map(Progress::Decided)
}

/// Shares the budget between the next two orders. `tried` counts those of earlier rounds.
pub fn with_new_orders(
    condition: &Condition,
    tried: &mut usize,
    budget: u64,
    work: &Work,
) -> Result<Progress, Stopped> {
    for _ in 0..2 {
        *tried += 1;
        if order(condition, *tried + 1) != order(condition, 0)
            && let Some(answer) = work.attempt(budget / 2, |work| cover(condition, *tried + 1, work))?
        {
            return Ok(Progress::Decided(answer));
        }
    }
    Ok(Progress::Undecided)
}

fn order(condition: &Condition, attempt: usize) -> Vec<Variable> {
    covering::order(condition.free_variables().into_iter().collect(), &condition.polynomials(), attempt)
}
