//! Applying one tactic of the library, at the first of its possible positions where it works.

use super::{arguments, explain};
use crate::error::Span;
use crate::kernel::sequent::weaken;
use crate::limits;
use crate::parse::{Argument, Locator};
use crate::syntax::{Place, Position, Sequent};
use crate::tactic::conventions::Quotes;
use crate::tactic::library::definitions::expand_as_quoted;
use crate::tactic::{Declaration, Derivation, Engine, Failure, Outcome, locate};

fn is_outsized(goal: &Sequent) -> bool {
    goal.iter().any(|(_, formula)| formula.size() > limits::SIZE || formula.depth() > limits::DEPTH)
}

/// With `visible`, it is first tried without the other formulas.
pub fn apply(
    engine: &Engine<'_>,
    tactic: &Declaration,
    arguments: &[Argument],
    span: &Span,
    goal: &Sequent,
    visible: Option<&[Place]>,
) -> Outcome {
    let (values, locator) = arguments::read(engine, tactic, arguments, span, goal)?;
    let quoted = locator.map(|locator| locate::exact_quotation(engine, locator)).transpose()?.flatten();
    let positions: Vec<Option<Position>> = match locator {
        Some(locator) => locate::candidates(engine, locator, quoted.as_ref(), goal)?.into_iter().map(Some).collect(),
        None if tactic.takes_position() => locate::everywhere(goal).into_iter().map(Some).collect(),
        None => vec![None],
    };
    let mut refusals = Vec::new();
    for position in positions {
        if let (Some(visible), Some(position)) = (visible, &position) {
            let shown = |place: Place| place == position.place || visible.contains(&place);
            let index =
                goal.on(position.place.side).take(position.place.index).filter(|(place, _)| shown(*place)).count();
            let moved = position.place.side.at(index).inside(&position.path);
            let narrowed = Derivation::by(weaken(goal, &|place, _| shown(place)))?;
            let attempt = narrowed.then(|goal| engine.run(tactic, &values, goal, Some(&moved))?.closed());
            if let Some(closed) = Failure::caught(attempt)? {
                return Ok(closed);
            }
        }
        // KeYmaera X expands definitions by itself now and then, and a quotation shows where it has.
        let unfolded = match (&quoted, locator, &position) {
            (Some(quoted), Some(Locator { loose: false, path, .. }), Some(position)) if path.is_empty() => {
                expand_as_quoted(engine, goal, &goal.side(position.place.side)[position.place.index], quoted)?
            }
            _ => Derivation::start(goal),
        };
        let exact = locator.zip(position.as_ref()).filter(|_| engine.conventions.quotes == Quotes::Exact);
        let aim = exact.and_then(|(locator, position)| locate::aim(locator, quoted.as_ref(), goal, position));
        let engine = &Engine { aim: aim.as_ref(), ..engine.clone() };
        let run = |goal: &Sequent| engine.run(tactic, &values, goal, position.as_ref());
        match if unfolded.is_idle() { run(goal) } else { unfolded.then(run) } {
            Err(Failure::Refused(refusal)) => refusals.push((position, refusal)),
            Err(Failure::Mistake(error)) => return Err(error.at(span).into()),
            Ok(next) if next.goals().iter().any(is_outsized) => {
                let (size, depth) = (limits::SIZE, limits::DEPTH);
                return Err(span
                    .error(format!("this makes a formula of more than {size} symbols, or {depth} deep"))
                    .into());
            }
            other => return other,
        }
    }
    Err(Failure::Inapplicable(explain::refusal(tactic, refusals, locator, span, goal), Box::new(goal.clone())))
}
