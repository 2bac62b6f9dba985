//! Closing and restating goals by real arithmetic.

use super::programs::differentiate;
use super::propositional::close;
use crate::kernel::context::{congruent, context_at, monotone, unchanged_by};
use crate::kernel::sequent::{connective, weaken};
use crate::syntax::{Formula, Polarity, Position, Sequent, Term, TermKind};
use crate::tactic::{Derivation, Engine, Failure, Invocation, Outcome, functions, tactics};

tactics! {
    QE = "QE" | "smartQE" | "fullQE" | "rcf" | "RCF" | "heuQE" | "equalReflexive" | "sosQE" | "intervalArithmetic" (Optional(Text), Optional(Text))
        "Closes a goal by real arithmetic, ignoring formulas with modalities. A solver's name is accepted and ignored."
        example "x>1; y>x ==> x*y>1" by "QE" => |call| call.search(|engine| qe(engine, call.goal));
    ELIMINATE = "eliminate" | "pQE" | "partialQE" (Position) "Replaces a formula by a short one without quantifiers, equivalent under the assumptions."
        example "a>0 ==> \\exists x a*x^2=c" by "eliminate(1)" => without_quantifiers;
    TRANSFORM = "transform" (Formula, Position) "Replaces a conclusion by a stronger one, or an assumption by a weaker one, as arithmetic allows."
        rule "Γ ⊢ P, Δ ⟸ Γ ⊢ Q, Δ, if Γ, Q ⊢ P by arithmetic" example "y>0 ==> x+y>0" by "transform(\"x>=0\", 1)" => |call| {
            let rule = if context_at(call.goal, &call.position)?.polarity == Polarity::Mixed { congruent } else { monotone };
            Derivation::by(rule(call.goal, &call.position, call.formula(0)?))?.on(1, |goal| call.engine.search(goal, |engine| engine.auto(goal)?.closed()))
        };
}

/// Closes a goal by arithmetic on its first-order part.
pub fn qe(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    if let Some(closed) = close(goal) {
        return Ok(closed);
    }
    let Some((place, _)) = goal.iter().find(|(_, formula)| !formula.is_first_order()) else {
        let is_differential = |term: &Term| matches!(term.kind(), TermKind::Differential(_));
        let mut with_differentials = goal.iter().filter(|(_, formula)| formula.has_function(is_differential));
        let plain = with_differentials.try_fold(Derivation::start(goal), |done, (place, _)| {
            done.then(|goal| differentiate(goal, &place.top()))
        })?;
        return plain.then(|goal| functions::close(engine, goal));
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
pub fn facts_at(goal: &Sequent, position: &Position) -> Result<Vec<Formula>, Failure> {
    let facts = unchanged_by(goal, position.place, &context_at(goal, position)?.written);
    Ok(facts.into_iter().filter(Formula::is_first_order).collect())
}

fn without_quantifiers(call: &Invocation<'_>) -> Outcome {
    let subject =
        Some(call.subject()?).filter(Formula::is_first_order).ok_or(Failure::needs("a formula without modalities"))?;
    let facts = Formula::all(facts_at(call.goal, &call.position)?.into_iter().filter(|fact| !fact.has_quantifier()));
    let simpler = functions::eliminate(call.engine, &subject, &facts)?.map_err(Failure::because)?;
    Derivation::by(congruent(call.goal, &call.position, &simpler))?.on(1, |goal| qe(call.engine, goal))
}
