//! From an input to a model that is a true one, for both input languages.
//!
//! Open values under quantifiers are first left free, which can only add models. A model found that way counts for
//! nothing, and is sought again with those values fixed.

use super::solve::{Solver, holds};
use crate::algebra::Point;
use crate::arithmetic::condition::Condition;
use crate::arithmetic::failure::Failure;
use crate::arithmetic::models::evaluate::complete;
use crate::arithmetic::translate::builder::Builder;
use crate::arithmetic::translate::reader::Reader;
use crate::arithmetic::work::Work;

/// A model of `condition`, with the reader that knows what its variables stand for.
pub struct Model<R> {
    pub reader: R,
    pub condition: Condition,
    pub point: Point,
}

/// A model of what `read` gives, or `None` if there is none whatever the open values are.
pub fn find_model<R: Reader, E: From<Failure>>(
    new_reader: impl Fn() -> R,
    read: impl Fn(&mut R) -> Result<Condition, E>,
    solver: &Solver,
    work: &Work,
) -> Result<Option<Model<R>>, E> {
    let mut reader = new_reader();
    let mut condition = read(&mut reader)?;
    if reader.builder().open_under_quantifier {
        // Now every application outside the quantifiers is known, and those inside can be made to agree with them.
        condition = read(&mut reader)?;
    }
    let Some(mut point) = checked_model(reader.builder(), condition.clone(), solver, work)? else { return Ok(None) };
    if reader.builder().abstracted {
        let reason = "it does not follow with differentials and transcendental functions left opaque";
        return Err(Failure::Unsupported(reason.into()).into());
    }
    if reader.builder().open_under_quantifier {
        reader = new_reader();
        reader.builder().concrete = true;
        condition = read(&mut reader)?;
        point =
            checked_model(reader.builder(), condition.clone(), solver, work)?.ok_or_else(R::depends_on_open_values)?;
    }
    Ok(Some(Model { reader, condition, point }))
}

/// A model of the condition and the builder's definitions that exact evaluation confirms, if there is any model.
pub fn checked_model(
    builder: &Builder,
    condition: Condition,
    solver: &Solver,
    work: &Work,
) -> Result<Option<Point>, Failure> {
    let whole = builder.with_definitions(condition);
    let Some(mut point) = solver.solve(&whole, work)? else { return Ok(None) };
    complete(&mut point, whole.free_variables());
    complete(&mut point, builder.definitions().map(|definition| definition.0));
    complete(&mut point, builder.ordinary().free_variables());
    if !holds(&whole, &point, work)? {
        return Err(Failure::Unsupported("a model failed its check, which is a bug in the arithmetic".into()));
    }
    Ok(Some(point))
}
