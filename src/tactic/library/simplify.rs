//! Dropping the parts of a formula that its context settles.
//!
//! One walk works out the result and how it came about. A second has the kernel confirm each change on its own, so that
//! the arithmetic only ever sees one comparison and one fact.

use super::arithmetic::{facts_at, qe};
use super::comparisons::{settle, without_units};
use super::facts::{is_folded, written_conjuncts};
use super::propositional::{closing, hide, tautology_among, without_constant};
use super::recast::recast;
use crate::kernel::context::{congruent, context_at};
use crate::kernel::quantifiers::replace_equal;
use crate::kernel::sequent::{connective, cut, restate, weaken};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Comparison, Connective, Formula, FormulaKind, Place, Position, Sequent, Term};
use crate::tactic::conventions::Rewriting;
use crate::tactic::{Derivation, Engine, Failure, Outcome, everywhere, tactics};

tactics! {
    SIMPLIFY = "simplify" | "simpTac" (Position) "Drops the parts of a formula that its context settles, and shortens terms."
        example "x>0 ==> x>=0 & (y>0 -> y>0 & z>0)" by "simplify(1)" => |call| simplify(call.engine, call.goal, &call.position);
    FULL_SIMPLIFY = "fullSimplify" | "fullSimpTac" () "Simplifies every formula of the goal."
        example "x>0; x>0 -> y>0 ==> y>1" by "fullSimplify" => |call| simplify_all(call.engine, call.goal);
}

struct Change {
    from: Formula,
    to: Formula,
    reason: Reason,
}

enum Reason {
    /// It, or its negation, is this fact.
    Known(Formula),
    Arithmetic(Vec<Formula>),
    /// Its operands change, each under what it may assume of the other.
    Operands(Vec<(Option<Formula>, Change)>),
    /// The body of its quantifier or modality changes. That is the child with this index.
    Body(usize, Box<Change>),
    /// These arguments of a definition change to those, and then the result changes.
    Arguments(Vec<(Term, Term)>, Box<Change>),
    /// These changes, one after another.
    Chain(Vec<Change>),
}

impl Change {
    fn none(formula: &Formula) -> Self {
        Self { from: formula.clone(), to: formula.clone(), reason: Reason::Operands(vec![]) }
    }

    fn is_none(&self) -> bool {
        self.from == self.to
    }

    fn claim(&self) -> Formula {
        self.from.clone().equiv(self.to.clone())
    }
}

fn is_literal(engine: &Engine<'_>) -> bool {
    engine.conventions.rewriting == Rewriting::Literal
}

pub fn simplify(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Outcome {
    let facts = match (is_literal(engine), position.is_top()) {
        (false, _) => facts_at(goal, position)?,
        (true, true) => assumed_beside(engine, goal, position.place),
        (true, false) => vec![],
    };
    simplify_with(engine, goal, position, &facts)
}

/// The assumptions in sight, other than the one at `place`.
fn assumed_beside(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Vec<Formula> {
    let others = goal.on(Left).filter(|(other, fact)| *other != place && engine.sees(fact));
    others.map(|(_, fact)| fact.clone()).collect()
}

/// `facts` are conjuncts of the goal that hold at `position`.
fn simplify_with(engine: &Engine<'_>, goal: &Sequent, position: &Position, facts: &[Formula]) -> Outcome {
    let change = simplified(engine, &context_at(goal, position)?.formula, facts)?;
    if change.is_none() {
        return Ok(Derivation::start(goal));
    }
    Derivation::by(congruent(goal, position, &change.to))?.on(1, |goal| confirm(engine, goal, &change))
}

/// Simplifies the part at `path` of what `solve` has left at `solved`, unless nothing would remain of it.
pub fn simplify_solved(engine: &Engine<'_>, goal: &Sequent, solved: &Position, path: &[usize]) -> Outcome {
    let position = &solved.inside(path);
    let written = context_at(goal, position)?.written;
    let mut facts = if solved.is_top() { assumed_beside(engine, goal, solved.place) } else { vec![] };
    facts.retain(|fact| !fact.free().intersects(&written));
    let simpler = simplify_with(engine, goal, position, &facts)?;
    Ok(if simpler.goals()[0].at(position).is_some_and(|part| part.is_constant(true)) {
        Derivation::start(goal)
    } else {
        simpler
    })
}

fn simplify_all(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    let backwards = goal.on(Left).rev().chain(goal.on(Right).rev());
    let positions = match is_literal(engine) {
        true => backwards.filter(|(_, formula)| engine.sees(formula)).map(|(place, _)| place.top()).collect(),
        false => everywhere(goal),
    };
    positions.iter().try_fold(Derivation::start(goal), |done, position| {
        done.then(|goal| simplify(engine, goal, position))?.then(|goal| {
            let is_idle =
                goal.get(position.place).is_some_and(|formula| formula.is_constant(position.place.side == Left));
            if is_idle && is_literal(engine) { hide(goal, position.place) } else { Ok(Derivation::start(goal)) }
        })
    })
}

fn simplified(engine: &Engine<'_>, formula: &Formula, facts: &[Formula]) -> Result<Change, Failure> {
    engine.cancel.spend(1 + facts.len() as u64 / 8)?;
    let uses_context = is_literal(engine) || (formula.is_first_order() && !formula.has_quantifier());
    let same = if is_literal(engine) { Formula::eq } else { Formula::same_as };
    if let Some(known) = uses_context.then(|| known(engine, formula, facts, same)).flatten() {
        return Ok(known);
    }
    let (rebuilt, reason) = match formula.exposed() {
        _ if is_folded(formula) && engine.conventions.stops_at_definitions() => {
            return Ok(with_shorter_arguments(engine, formula, facts));
        }
        FormulaKind::Not(inner) => {
            let inner = simplified(engine, inner, facts)?;
            let negated = match inner.to.kind() {
                FormulaKind::Compare(comparison, left, right) if is_literal(engine) => {
                    comparison.negated().of(left.clone(), right.clone())
                }
                _ => !inner.to.clone(),
            };
            (negated, Reason::Operands(vec![(None, inner)]))
        }
        FormulaKind::Binary(joint, left, right) => {
            let left = simplified(engine, left, facts)?;
            let assumed = match joint {
                Connective::And | Connective::Imply if uses_context => Some(left.to.clone()),
                Connective::Or if uses_context => Some(!left.to.clone()),
                _ => None,
            };
            let learnt = assumed.iter().flat_map(|assumed| written_conjuncts(assumed, &|_| !is_literal(engine)));
            let right = simplified(engine, right, &facts.iter().cloned().chain(learnt).collect::<Vec<_>>())?;
            (joint.of(left.to.clone(), right.to.clone()), Reason::Operands(vec![(None, left), (assumed, right)]))
        }
        FormulaKind::Quantified(quantifier, var, body) => {
            let facts: Vec<_> = facts.iter().filter(|fact| !fact.free().contains(var)).cloned().collect();
            let body = simplified(engine, body, &facts)?;
            let is_vacuous = is_literal(engine) && matches!(body.to.kind(), FormulaKind::Constant(_));
            (
                if is_vacuous { body.to.clone() } else { quantifier.of(var, body.to.clone()) },
                Reason::Body(0, body.into()),
            )
        }
        FormulaKind::Modal(modality, program, post) => {
            let lasts = |fact: &&Formula| !is_literal(engine) && !fact.free().intersects(program.written());
            let post = simplified(engine, post, &facts.iter().filter(lasts).cloned().collect::<Vec<_>>())?;
            (modality.of(program.clone(), post.to.clone()), Reason::Body(1, post.into()))
        }
        _ => settle(engine, formula, facts).map(|(to, used)| (to, Reason::Arithmetic(used)))?,
    };
    let to = without_constant(&rebuilt).unwrap_or(rebuilt);
    // A definition stays folded unless something in it changes.
    let change = if to.kind() == formula.exposed() {
        Change::none(formula)
    } else {
        Change { from: formula.clone(), to, reason }
    };
    // What is learnt on the way is simplified, so it may show only in the result.
    let known = is_literal(engine).then(|| known(engine, &change.to, facts, Formula::same_as)).flatten();
    Ok(match known {
        Some(known) => {
            Change { from: formula.clone(), to: known.to.clone(), reason: Reason::Chain(vec![change, known]) }
        }
        None => change,
    })
}

fn with_shorter_arguments(engine: &Engine<'_>, formula: &Formula, facts: &[Formula]) -> Change {
    let FormulaKind::Defined(call) = formula.kind() else { return Change::none(formula) };
    let unchanged = || known(engine, formula, facts, Formula::same_as).unwrap_or_else(|| Change::none(formula));
    let shorter: Vec<_> = call.arguments().iter().map(without_units).collect();
    let pairs: Vec<_> = call.arguments().iter().cloned().zip(shorter.clone()).filter(|(old, new)| old != new).collect();
    // The proof rewrites the body, which must come to the same.
    let rewritten = |new: &Formula| {
        let by_pair = |formula: Formula, (old, new): &(Term, Term)| {
            formula.replace_terms(&mut |term| (term == old).then(|| new.clone()))
        };
        pairs.iter().fold(formula.clone(), by_pair).same_as(new)
    };
    let new = (!pairs.is_empty() && formula.is_first_order()).then(|| call.with_arguments(shorter).ok()).flatten();
    let Some(new) = new.map(|call| Formula::new(FormulaKind::Defined(call))).filter(rewritten) else {
        return unchanged();
    };
    let rest = known(engine, &new, facts, Formula::same_as).unwrap_or_else(|| Change::none(&new));
    Change { from: formula.clone(), to: rest.to.clone(), reason: Reason::Arguments(pairs, rest.into()) }
}

/// The change to `true` or `false`, if a fact is the formula or its negation.
fn known(
    engine: &Engine<'_>,
    formula: &Formula,
    facts: &[Formula],
    same: fn(&Formula, &Formula) -> bool,
) -> Option<Change> {
    let denies =
        |fact: &Formula| is_literal(engine) && matches!(fact.kind(), FormulaKind::Not(denied) if same(denied, formula));
    let fact = facts.iter().find(|fact| same(fact, formula) || denies(fact))?;
    Some(Change { from: formula.clone(), to: Formula::constant(!denies(fact)), reason: Reason::Known(fact.clone()) })
}

/// Closes a goal whose one conclusion is the change's claim.
fn confirm(engine: &Engine<'_>, goal: &Sequent, change: &Change) -> Outcome {
    let only = |facts: &[Formula]| recast(goal, &Sequent::new(facts.iter().cloned(), [change.claim()]));
    let by_logic = |goal: &Sequent, atoms: &[&Formula]| {
        Failure::caught(tautology_among(engine, goal, atoms))?.map_or_else(|| qe(engine, goal), Ok)
    };
    let by_parts = |operands: &[(Option<&Formula>, &Change)]| {
        let mut changed = operands.iter().filter(|(_, operand)| !operand.is_none());
        let with_claims = changed.try_fold(Derivation::start(goal), |done, (assumed, operand)| {
            let claim = assumed.iter().fold(operand.claim(), |claim, assumed| (*assumed).clone().implies(claim));
            done.rule(|goal| cut(goal, &claim))?.on(1, |goal| {
                let alone = hide(goal, Right.at(0))?;
                let opened = if assumed.is_some() { alone.rule(|goal| connective(goal, Right.at(0)))? } else { alone };
                opened.then(|goal| confirm(engine, goal, operand))
            })
        })?;
        let atoms: Vec<_> = operands.iter().flat_map(|(_, operand)| [&operand.from, &operand.to]).collect();
        let is_new = |place: Place, _: &Formula| place.side == Right || place.index >= goal.left.len();
        with_claims.rule(|goal| weaken(goal, &is_new))?.then(|goal| by_logic(goal, &atoms))
    };
    match &change.reason {
        Reason::Known(fact) => only(std::slice::from_ref(fact))?.then(|goal| by_logic(goal, &[&change.from])),
        Reason::Arithmetic(facts) => only(facts)?.then(|goal| qe(engine, goal)),
        Reason::Operands(operands) => {
            by_parts(&operands.iter().map(|(assumed, part)| (assumed.as_ref(), part)).collect::<Vec<_>>())
        }
        Reason::Chain(steps) => by_parts(&steps.iter().map(|step| (None, step)).collect::<Vec<_>>()),
        Reason::Arguments(pairs, rest) => {
            let (equation, claim) = (goal.next_place(Left), Right.at(0));
            let rewritten = pairs.iter().try_fold(Derivation::start(goal), |done, (old, new)| {
                let equal = Comparison::Equal.of(old.clone(), new.clone());
                let assumed = done.rule(|goal| cut(goal, &equal))?;
                let assumed =
                    assumed.on(1, |goal| recast(goal, &Sequent::goal(equal.clone()))?.then(|goal| qe(engine, goal)))?;
                assumed
                    .rule(|goal| replace_equal(goal, equation.index, false, &claim.inside(&[0])))?
                    .then(|goal| hide(goal, equation))
            })?;
            rewritten.rule(|goal| restate(goal, claim, &rest.claim()))?.then(|goal| confirm(engine, goal, rest))
        }
        Reason::Body(child, body) => {
            let rewritten = match body.is_none() {
                true => Derivation::start(goal),
                false => Derivation::by(congruent(goal, &Right.at(0).inside(&[0, *child]), &body.to))?
                    .on(1, |goal| confirm(engine, goal, body))?,
            };
            rewritten.rule(|goal| weaken(goal, &|place, _| place.side == Right))?.then(|goal| {
                Derivation::by(connective(goal, Right.at(0)))?.then(|goal| closing(goal).or_else(|_| qe(engine, goal)))
            })
        }
    }
}
