//! `unfold` and `prop` in KeYmaera X's orders, on which the order of the goals and of their formulas depends.

use super::arithmetic::qe;
use super::assignments::{assignment, substitute_under};
use super::chase::along_axioms;
use super::facts::is_folded;
use super::loops::GV;
use super::natural::natural_step;
use super::propositional::{ID, IMPLY_L, close};
use super::shape::{Shape, shape};
use crate::kernel::context::context_at;
use crate::kernel::sequent::weaken;
use crate::syntax::Connective::{And, Imply};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Expr, Formula, FormulaKind, Modality, Place, Position, ProgramKind, Sequent, Side};
use crate::tactic::conventions::Traversal;
use crate::tactic::{Derivation, Engine, Failure, Outcome};

/// What `unfold` may spend on the premise of an assumed implication.
const PREMISE_BUDGET: u64 = 50_000;

type Next = Result<Option<Derivation>, Failure>;

pub fn unfold(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    let unfolded = unfold_outside(engine, goal)?;
    if !engine.conventions.unfolds_under_quantifiers {
        return Ok(unfolded);
    }
    unfolded.then(|goal| {
        let mut quantified = goal
            .iter()
            .filter(|(_, formula)| matches!(formula.kind(), FormulaKind::Quantified(..)) && engine.sees(formula));
        quantified.try_fold(Derivation::start(goal), |done, (place, _)| {
            done.then(|goal| chase_inside(engine, goal, &place.top()))
        })
    })
}

/// Chases the outermost modalities at or below `position`.
fn chase_inside(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Outcome {
    let formula = context_at(goal, position)?.formula;
    match formula.kind() {
        FormulaKind::Modal(..) => along_axioms(engine, goal, position),
        _ if formula.is_first_order() || is_folded(&formula) => Ok(Derivation::start(goal)),
        _ => formula.subformulas().iter().try_fold(Derivation::start(goal), |done, (path, _)| {
            done.then(|goal| chase_inside(engine, goal, &position.inside(path)))
        }),
    }
}

fn unfold_outside(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    let step = |goal: &Sequent, place| unfold_at(engine, goal, place);
    if engine.conventions.traversal == Traversal::DepthFirst {
        return depth_first(engine, goal, &step);
    }
    in_rounds(engine, goal, &|goal| {
        let places = || goal.on(Right).chain(goal.on(Left)).map(|(place, _)| place);
        let steps = places().map(|place| step(goal, place)).chain([identity(engine, goal)]);
        steps.chain(places().map(|place| drop_idle_box(engine, goal, place))).find_map(Result::transpose).transpose()
    })
}

pub fn prop(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    let step = |goal: &Sequent, place| match visible_shape(engine, goal, place) {
        Shape::Linear | Shape::Branching => {
            identity(engine, goal)?.map_or_else(|| natural(engine, goal, place), |closed| Ok(Some(closed)))
        }
        _ => Ok(None),
    };
    if engine.conventions.traversal == Traversal::DepthFirst {
        return depth_first(engine, goal, &step);
    }
    in_rounds(engine, goal, &|goal| {
        let order =
            [(Shape::Linear, Left), (Shape::Linear, Right), (Shape::Branching, Right), (Shape::Branching, Left)];
        match order.into_iter().find_map(|(wanted, side)| first(engine, goal, wanted, side)) {
            Some(place) => step(goal, place),
            None => identity(engine, goal),
        }
    })
}

fn first(engine: &Engine<'_>, goal: &Sequent, wanted: Shape, side: Side) -> Option<Place> {
    goal.on(side).map(|(place, _)| place).find(|place| visible_shape(engine, goal, *place) == wanted)
}

fn visible_shape(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Shape {
    let formula = &goal.side(place.side)[place.index];
    let is_named_program = matches!(formula.kind(), FormulaKind::Modal(_, program, _) if matches!(program.kind(), ProgramKind::Defined(_)));
    if is_folded(formula) || is_named_program || !engine.sees(formula) { Shape::Other } else { shape(place, formula) }
}

fn identity(engine: &Engine<'_>, goal: &Sequent) -> Next {
    close(goal).map(|_| engine.plain(&ID, goal)).transpose()
}

fn natural(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Next {
    let step = natural_step(goal, &place.top()).map(|tactic| engine.at(tactic, goal, &place.top()));
    Ok(step.map(Failure::caught).transpose()?.flatten())
}

/// Whether it has no modality, and no predicate that might hide one.
fn is_arithmetic(formula: &Formula) -> bool {
    let is_predicate = &mut |expr: &Expr| matches!(expr, Expr::Formula(part) if matches!(part.kind(), FormulaKind::Defined(_) | FormulaKind::Predicate(..)));
    formula.is_first_order() && !Expr::from(formula).contains(is_predicate)
}

fn unfold_at(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Next {
    let (formula, conventions) = (&goal.side(place.side)[place.index], engine.conventions);
    let applies = match (visible_shape(engine, goal, place), formula.kind()) {
        (Shape::Other, _) => false,
        (Shape::Linear, FormulaKind::Not(_)) | (Shape::Branching, FormulaKind::Binary(And, ..)) => {
            conventions.unfolds_arithmetic || !is_arithmetic(formula)
        }
        (Shape::Branching, FormulaKind::Binary(Imply, ..))
            if conventions.traversal == Traversal::Rounds && !is_arithmetic(formula) =>
        {
            let cases = engine.at(&IMPLY_L, goal, &place.top())?;
            return engine.attempt(PREMISE_BUDGET, |engine| cases.on(0, |goal| by_assumptions(engine, goal)));
        }
        (Shape::Branching, _) => false,
        (Shape::Discrete, FormulaKind::Modal(Modality::Diamond, ..)) if !conventions.unfolds_diamond_equations => {
            assignment(formula).is_none() || substitute_under(conventions, goal, &place.top()).is_some()
        }
        _ => true,
    };
    if applies { natural(engine, goal, place) } else { Ok(None) }
}

/// Proves the last conclusion without the others.
fn by_assumptions(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    let is_kept = |place: Place, _: &Formula| place.side == Left || place.index + 1 == goal.right.len();
    Derivation::by(weaken(goal, &is_kept))?.then(|goal| qe(engine, goal))
}

/// Drops a box whose program can always run, and changes nothing that the postcondition reads.
fn drop_idle_box(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Next {
    let formula = &goal.side(place.side)[place.index];
    let (Right, FormulaKind::Modal(Modality::Box, program, post)) = (place.side, formula.kind()) else {
        return Ok(None);
    };
    let may_block = &mut |expr: &Expr| match expr {
        Expr::Program(part) => match part.kind() {
            ProgramKind::Ode(ode) => !ode.domain.is_constant(true),
            kind => matches!(kind, ProgramKind::Test(_) | ProgramKind::Defined(_)),
        },
        _ => false,
    };
    if post.free().intersects(program.written()) || Expr::from(program).contains(may_block) || !engine.sees(formula) {
        return Ok(None);
    }
    Failure::caught(engine.at(&GV, goal, &place.top()))
}

/// Lets every goal take a step, until none can.
fn in_rounds(engine: &Engine<'_>, goal: &Sequent, step: &dyn Fn(&Sequent) -> Next) -> Outcome {
    let (mut state, mut finished) = (Derivation::start(goal), rustc_hash::FxHashSet::default());
    loop {
        let mut has_moved = false;
        state = state.each_in(engine.conventions.goal_order, |_, goal| {
            engine.cancel.spend(2)?;
            let next = if finished.contains(goal) { None } else { step(goal)? };
            has_moved |= next.is_some();
            Ok(next.unwrap_or_else(|| {
                finished.insert(goal.clone());
                Derivation::start(goal)
            }))
        })?;
        if !has_moved {
            return Ok(state);
        }
    }
}

fn depth_first(engine: &Engine<'_>, goal: &Sequent, step: &dyn Fn(&Sequent, Place) -> Next) -> Outcome {
    in_rounds(engine, goal, &|goal| {
        let formulas = goal.on(Right).chain(goal.on(Left)).map(|(place, formula)| (place.side, formula));
        Ok(Some(follow_all(engine, goal, formulas, step)?).filter(|next| !next.is_idle()))
    })
}

/// Follows each of these formulas to its end, wherever it stands by then.
fn follow_all<'a>(
    engine: &Engine<'_>,
    goal: &Sequent,
    mut formulas: impl Iterator<Item = (Side, &'a Formula)>,
    step: &dyn Fn(&Sequent, Place) -> Next,
) -> Outcome {
    formulas.try_fold(Derivation::start(goal), |done, (side, formula)| {
        done.each_in(engine.conventions.goal_order, |_, goal| match goal.side(side).index_of(formula) {
            Some(index) => follow(engine, goal, side.at(index), step),
            None => Ok(Derivation::start(goal)),
        })
    })
}

fn follow(engine: &Engine<'_>, goal: &Sequent, place: Place, step: &dyn Fn(&Sequent, Place) -> Next) -> Outcome {
    engine.cancel.spend(2)?;
    let formula = &goal.side(place.side)[place.index];
    if goal.side(place.side.other()).contains(formula) || formula.is_constant(place.side == Right) {
        return engine.plain(&ID, goal);
    }
    let Some(next) = step(goal, place)? else { return Ok(Derivation::start(goal)) };
    next.each_in(engine.conventions.goal_order, |_, after| {
        // A step leaves its parts in its place, or as the last one or two of a side. The later is followed first.
        let is_new = |(other, part): &(Place, &Formula)| {
            (*other == place || other.index + 2 >= after.side(other.side).len())
                && !goal.side(other.side).contains(part)
        };
        let parts = after.on(Left).rev().chain(after.on(Right).rev()).filter(is_new);
        follow_all(engine, after, parts.map(|(place, part)| (place.side, part)), step)
    })
}
