//! Closing, simplifying and restating goals by real arithmetic.

use super::programs::differentiate;
use super::propositional::{by_tautology, close, without_constant};
use crate::arithmetic::{Symbols, Verdict, decide, eliminate};
use crate::kernel;
use crate::kernel::context::{congruent, context_at, monotone, unchanged_by};
use crate::kernel::sequent::{connective, weaken};
use crate::syntax::Side::Left;
use crate::syntax::{Connective, Expr, Formula, FormulaKind, Polarity, Position, Sequent, Term, TermKind};
use crate::tactic::{Derivation, Engine, Failure, Invocation, Outcome, locate, tactics};

tactics! {
    QE = "QE" | "smartQE" | "fullQE" | "rcf" | "RCF" | "heuQE" | "equalReflexive" (Optional(Text), Optional(Text))
        "Closes a goal by real arithmetic, ignoring formulas with modalities. A solver's name is accepted and ignored."
        example "x>1; y>x ==> x*y>1" by "QE" => |call| call.search(|engine| qe(engine, call.goal));
    ELIMINATE = "eliminate" | "pQE" | "partialQE" (Position) "Replaces a formula by a short one without quantifiers, equivalent under the assumptions."
        example "a>0 ==> \\exists x a*x^2=c" by "eliminate(1)" => without_quantifiers;
    SIMPLIFY = "simplify" (Position) "Drops the parts of a formula that its context settles, and shortens terms."
        example "x>0 ==> x>=0 & (y>0 -> y>0 & z>0)" by "simplify(1)" => |call| simplify(call.engine, call.goal, &call.position);
    FULL_SIMPLIFY = "fullSimplify" () "Simplifies every formula of the goal."
        example "x>0; x>0 -> y>0 ==> y>1" by "fullSimplify" => |call| {
            let mut positions = locate::everywhere(call.goal).into_iter();
            positions.try_fold(Derivation::start(call.goal), |done, position| done.then(|goal| simplify(call.engine, goal, &position)))
        };
    TRANSFORM = "transform" (Formula, Position) "Replaces a conclusion by a stronger one, or an assumption by a weaker one, as arithmetic allows."
        rule "Γ ⊢ P, Δ ⟸ Γ ⊢ Q, Δ, if Γ, Q ⊢ P by arithmetic" example "y>0 ==> x+y>0" by "transform(\"x>=0\", 1)" => |call| {
            let rule = if context_at(call.goal, &call.position)?.polarity == Polarity::Mixed { congruent } else { monotone };
            Derivation::by(rule(call.goal, &call.position, call.formula(0)?))?.on(1, |goal| call.engine.auto(goal)?.closed())
        };
}

/// What `simplify` may spend on comparing two atoms.
const COMPARISON_BUDGET: u64 = 20_000;

/// Closes a goal by arithmetic on its first-order part.
pub fn qe(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    if let Some(closed) = close(goal) {
        return Ok(closed);
    }
    let Some((place, _)) = goal.iter().find(|(_, formula)| !formula.is_first_order()) else {
        let is_differential =
            &mut |expr: &Expr| matches!(expr, Expr::Term(term) if matches!(term.kind(), TermKind::Differential(_)));
        let mut with_differentials = goal.iter().filter(|(_, formula)| Expr::from(*formula).contains(is_differential));
        let plain = with_differentials.try_fold(Derivation::start(goal), |done, (place, _)| {
            done.then(|goal| differentiate(goal, &place.top()))
        })?;
        return plain.rule(|goal| kernel::arithmetic::close(goal, &engine.cancel));
    };
    let split = Derivation::by(connective(goal, place)).ok().filter(|split| split.goals().len() == 1);
    let smaller = split.map_or_else(|| Derivation::by(weaken(goal, &|other, _| other != place)), Ok)?;
    // A counterexample to what is left says nothing about the whole goal.
    Failure::caught(smaller.then(|goal| qe(engine, goal)))?.ok_or_else(|| {
        Failure::because(
            "arithmetic alone does not prove this goal, which still has a modality; try `unfold` or `auto`",
        )
    })
}

/// The first-order facts that hold at `position`.
fn facts_at(goal: &Sequent, position: &Position) -> Result<Vec<Formula>, Failure> {
    let facts = unchanged_by(goal, position.place, &context_at(goal, position)?.written);
    Ok(facts.into_iter().filter(Formula::is_first_order).collect())
}

fn without_quantifiers(call: &Invocation<'_>) -> Outcome {
    let subject =
        Some(call.subject()?).filter(Formula::is_first_order).ok_or(Failure::needs("a formula without modalities"))?;
    let facts = Formula::all(facts_at(call.goal, &call.position)?.into_iter().filter(|fact| !fact.has_quantifier()));
    let simpler = eliminate(&subject, &facts, &call.engine.cancel)?.map_err(Failure::because)?;
    Derivation::by(congruent(call.goal, &call.position, &simpler))?.on(1, |goal| qe(call.engine, goal))
}

fn simplify(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Outcome {
    let formula = context_at(goal, position)?.formula;
    if formula.is_first_order() && !formula.has_quantifier() {
        let mut used = Vec::new();
        let pruned = prune(engine, &formula, &facts_at(goal, position)?, &mut used)?;
        if pruned == formula {
            return Ok(Derivation::start(goal));
        }
        return Derivation::by(congruent(goal, position, &pruned))?.on(1, |goal| {
            Derivation::by(weaken(goal, &|place, fact| place.side != Left || used.contains(fact)))?
                .then(|goal| qe(engine, goal))
        });
    }
    let mut parts = formula.subformulas().into_iter().filter(|(path, _)| path.len() == 1);
    parts
        .try_fold(Derivation::start(goal), |done, (path, _)| {
            done.then(|goal| simplify(engine, goal, &position.inside(&path)))
        })?
        .then(|goal| match without_constant(&context_at(goal, position)?.formula) {
            Some(simpler) => by_tautology(engine, goal, position, &simpler),
            None => Ok(Derivation::start(goal)),
        })
}

/// Replaces each part that a single fact about the same variables settles, and otherwise keeps the formula's shape.
fn prune(
    engine: &Engine<'_>,
    formula: &Formula,
    facts: &[Formula],
    used: &mut Vec<Formula>,
) -> Result<Formula, Failure> {
    if let Some(fact) = facts.iter().find(|fact| fact.same_as(formula)) {
        used.push(fact.clone());
        return Ok(Formula::constant(true));
    }
    let pruned = match formula.exposed() {
        FormulaKind::Not(inner) => !prune(engine, inner, facts, used)?,
        FormulaKind::Binary(joint, left, right) => {
            let left = prune(engine, left, facts, used)?;
            let learnt = match joint {
                Connective::And | Connective::Imply => left.conjuncts(),
                Connective::Or => vec![!left.clone()],
                Connective::Equiv => vec![],
            };
            joint.of(left, prune(engine, right, &[facts, &learnt].concat(), used)?)
        }
        _ => return settle(engine, formula, facts, used),
    };
    Ok(without_constant(&pruned)
        .unwrap_or_else(|| if pruned.kind() == formula.exposed() { formula.clone() } else { pruned }))
}

fn settle(engine: &Engine<'_>, atom: &Formula, facts: &[Formula], used: &mut Vec<Formula>) -> Result<Formula, Failure> {
    let nothing = Formula::constant(true);
    for fact in facts.iter().filter(|fact| fact.free() == atom.free()).chain(atom.free().is_empty().then_some(&nothing))
    {
        for (value, claim) in [(true, atom.clone()), (false, !atom.clone())] {
            let verdict = engine
                .attempt(COMPARISON_BUDGET, |engine| Ok(decide(&fact.clone().implies(claim), &engine.cancel)?))?;
            if matches!(verdict, Some(Verdict::Valid(_))) {
                used.push(fact.clone());
                return Ok(Formula::constant(value));
            }
        }
    }
    let FormulaKind::Compare(comparison, left, right) = atom.kind() else { return Ok(atom.clone()) };
    Ok(comparison.of(shortened(engine, left)?, shortened(engine, right)?))
}

/// The term multiplied out, if that is shorter.
fn shortened(engine: &Engine<'_>, term: &Term) -> Result<Term, Failure> {
    let mut symbols = Symbols::default();
    let polynomial = engine.attempt(COMPARISON_BUDGET, |engine| Ok(symbols.polynomial(term, &engine.cancel)?))?;
    let has_definition = Expr::from(term)
        .contains(&mut |expr| matches!(expr, Expr::Term(part) if matches!(part.kind(), TermKind::Defined(_))));
    let expanded = polynomial.filter(|_| !has_definition).map(|polynomial| symbols.term(&polynomial));
    Ok(expanded.filter(|expanded| expanded.size() < term.size()).unwrap_or_else(|| term.clone()))
}
