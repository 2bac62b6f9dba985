//! Taking formulas apart where that needs no insight and loses nothing.

use super::chase::{Solving, along_axioms, along_rules, chase, reduce};
use super::natural::natural_step;
use super::shape::{Shape, shape};
use super::{equations, propositional, traversal};
use crate::syntax::Connective::And;
use crate::syntax::Side::Right;
use crate::syntax::{Formula, FormulaKind, Place, Sequent};
use crate::tactic::conventions::{Rewriting, Traversal};
use crate::tactic::{Derivation, Engine, Failure, Outcome, tactics};

tactics! {
    UNFOLD = "unfold" | "normalize" | "unfoldProgramNormalize" () "Takes logic and programs apart, up to loops and differential equations."
        example "==> x>0 -> [x:=x+1; ++ ?x>5; {x'=1}]x>1" by "unfold" => |call| unfold(call.engine, call.goal);
    PROP = "prop" () "Applies the propositional rules as far as they go."
        example "==> x>0 & y>0 -> y>0 & (x>0 | z>0)" by "prop" => |call| prop(call.engine, call.goal);
    PROP_CLOSE = "propClose" | "propAuto" () "Like `prop`, but fails unless it proves the goal."
        example "==> x>0 & y>0 -> y>0" by "propClose" => |call| call.search(|engine| prop(engine, call.goal)?.closed());
    STEP = "step" | "stepAt" (Position) "Takes the obvious step at a position."
        example "==> [x:=1; ++ x:=2;]x>0" by "step(1)" => |call| match natural_step(call.goal, &call.position) {
            Some(tactic) if tactic.needs_no_input() => call.engine.at(tactic, call.goal, &call.position),
            _ => Err(Failure::needs("a formula that can be taken apart without a choice")),
        };
    CHASE = "chase" (Position) "Rewrites the programs inside a formula, up to loops and differential equations."
        example "==> \\exists x [y:=x; ?y>0; y:=y+1;]y>1" by "chase(1)" => |call| match call.engine.conventions.rewriting {
            Rewriting::Thorough => progress(chase(call.engine, call.goal, &call.position, Solving::None)?),
            Rewriting::Literal => along_axioms(call.engine, call.goal, &call.position),
        };
    CHASE_AT = "chaseAt" (Position) "Like `chase`. Under KeYmaera X's conventions it also takes apart what does not split the goal."
        example "==> \\exists x [y:=x; ?y>0; y:=y+1;]y>1" by "chaseAt(1)" => |call| match call.engine.conventions.rewriting {
            Rewriting::Thorough => (CHASE.run)(call),
            Rewriting::Literal => along_rules(call.engine, call.goal, &call.position),
        };
    REDUCE = "reduce" (Position) "Like `chaseAt`, and also solves the differential equations whose solutions are polynomials."
        example "==> \\exists v [x:=0; {x'=v}]x<=0" by "reduce(1)" => |call| progress(reduce(&call.engine.native(), call.goal, &call.position)?);
}

/// From this many assumptions on, their equations are inlined if that halves them, at this cost for each.
const MANY_ASSUMPTIONS: usize = 64;
const INLINING_BUDGET: u64 = 2_000;

/// Closes a trivial goal, or takes the natural step at the formula with the lowest rank.
pub fn next_step(
    engine: &Engine<'_>,
    goal: &Sequent,
    rank: fn(Place, &Formula) -> Option<u8>,
) -> Result<Option<Derivation>, Failure> {
    if propositional::close(goal).is_some() {
        return engine.plain(&propositional::ID, goal).map(Some);
    }
    let mut ranked: Vec<_> =
        goal.compound().filter_map(|(place, formula)| Some((rank(place, formula)?, place.top()))).collect();
    ranked.sort_by_key(|(rank, _)| *rank);
    for (_, position) in ranked {
        let step = natural_step(goal, &position).map(|tactic| engine.at(tactic, goal, &position));
        if let Some(Some(next)) = step.map(Failure::caught).transpose()? {
            return with_fewer_equations(engine, goal, next).map(Some);
        }
    }
    Ok(None)
}

/// A long run of assignments leaves an equation for each, and every later step would pay for all of them.
fn with_fewer_equations(engine: &Engine<'_>, before: &Sequent, next: Derivation) -> Outcome {
    let [goal] = next.goals() else { return Ok(next) };
    let count = goal.left.len();
    let is_due = count >= MANY_ASSUMPTIONS && count.is_power_of_two() && count > before.left.len();
    if !is_due || goal.iter().all(|(_, formula)| formula.is_first_order()) {
        return Ok(next);
    }
    match engine.attempt(INLINING_BUDGET * count as u64, |engine| engine.plain(&equations::INLINE, goal))? {
        Some(inlined) if inlined.goals().iter().all(|goal| goal.left.len() <= count / 2) => {
            next.then(|_| Ok(inlined.clone()))
        }
        _ => Ok(next),
    }
}

fn decompose(engine: &Engine<'_>, goal: &Sequent, rank: fn(Place, &Formula) -> Option<u8>) -> Outcome {
    engine.saturate(goal, &|goal| next_step(engine, goal, rank))
}

fn prop(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    if engine.conventions.traversal != Traversal::Ranked {
        return traversal::prop(engine, goal);
    }
    decompose(engine, goal, |place, formula| match shape(place, formula) {
        Shape::Linear => Some(0),
        Shape::Branching => Some(if place.side == Right { 1 } else { 2 }),
        _ => None,
    })
}

/// It splits only conjunctions with a modality, and leaves the definitions of arithmetic facts folded.
fn unfold(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    if engine.conventions.traversal != Traversal::Ranked {
        return traversal::unfold(engine, goal);
    }
    decompose(engine, goal, |place, formula| match shape(place, formula) {
        _ if matches!(formula.kind(), FormulaKind::Defined(_)) && formula.is_first_order() => None,
        // Conclusions come first, which leaves the assumptions in KeYmaera X's order.
        Shape::Linear | Shape::Skolem | Shape::Discrete => Some(if place.side == Right { 0 } else { 3 }),
        Shape::Branching if matches!(formula.exposed(), FormulaKind::Binary(And, ..)) && !formula.is_first_order() => {
            Some(2)
        }
        _ => None,
    })
}

fn progress(derivation: Derivation) -> Outcome {
    if derivation.is_idle() {
        Err(Failure::needs("a formula with a program that it can rewrite"))
    } else {
        Ok(derivation)
    }
}
