//! Giving values back to the variables that were eliminated on the way to a model.

use super::covering;
use crate::algebra::Point;
use crate::arithmetic::condition::Condition;
use crate::arithmetic::models::evaluate::{complete, join, specialised};
use crate::arithmetic::normalise::reduce::Reduced;
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::Variable;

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

/// Turns a model of the reduced condition into one of the original.
pub fn original_model(reduced: &Reduced, mut point: Point, work: &Work) -> Result<Point, Stopped> {
    reduced.trail.iter().rev().try_for_each(|(variable, condition)| restore(&mut point, *variable, condition, work))?;
    Ok(point)
}
