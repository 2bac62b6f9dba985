//! Differential weakening: proving the postcondition from the domain, and from as many facts as the conventions keep.

use super::facts::Unchanged;
use super::initial::{name_initial_values, restate};
use super::loops::abstract_away;
use super::recast::recast;
use super::system::system_at;
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::generalise;
use crate::kernel::ode::Evolution;
use crate::kernel::sequent::{connective, exchange, rename};
use crate::syntax::Side::Right;
use crate::syntax::{Formula, Place, Position, Sequent, VarSet};
use crate::tactic::conventions::{Layout, Renaming, Weakening};
use crate::tactic::{Derivation, Engine, Failure, Outcome};

/// `implyR`, but the conclusion keeps its place.
pub fn assume_in_place(goal: &Sequent, place: Place) -> Outcome {
    let last = Right.at(goal.right.len() - 1);
    Derivation::by(connective(goal, place))?.rule(|goal| exchange(goal, last, place.index))
}

pub fn weaken(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Outcome {
    if !position.is_top() {
        return over_all_states(goal, position);
    }
    let place = to_prove(goal, position)?;
    let prepared = match engine.conventions.weakening {
        Weakening::Separate => return from_domain(goal, place),
        Weakening::InitialFacts => {
            in_initial_values(engine, goal, place)?.then(|named| with_index_zero(goal, named, place))?
        }
        Weakening::Conjunction | Weakening::Implication => Derivation::start(goal),
    };
    prepared.then(|goal| {
        let Evolution { ode, post, .. } = Evolution::to_prove(goal, place)?;
        let unchanged = Unchanged { goal, except: place, written: &ode.written() };
        let denied = unchanged.conclusions().into_iter().map(|claim| !claim);
        let known = Formula::all([ode.domain.clone()].into_iter().chain(unchanged.conjuncts()).chain(denied));
        let target = match engine.conventions.weakening {
            Weakening::Conjunction => Sequent::new([known], [post.clone()]),
            Weakening::Implication => Sequent::goal(known.implies(post.clone())),
            _ => Sequent::new(unchanged.assumptions(), [ode.domain.clone().implies(post.clone())]),
        };
        from_domain(goal, place)?.then(|goal| recast(goal, &target))
    })
}

/// Weakening that keeps the other facts, as facts about the initial values.
pub fn weaken_keeping_facts(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Outcome {
    if !position.is_top() {
        return over_all_states(goal, position);
    }
    let place = to_prove(goal, position)?;
    if engine.conventions.layout == Layout::InPlace {
        let restated = Derivation::by(rewrite(goal, position, Axiom::Domain))?.then(restate)?;
        let abstracted = restated.then(|goal| abstract_away(Layout::InPlace, goal, position))?;
        return abstracted.then(|goal| assume_in_place(goal, place));
    }
    in_initial_values(engine, goal, place)?.then(|goal| {
        let Evolution { ode, post, .. } = Evolution::to_prove(goal, place)?;
        let unchanged = Unchanged { goal, except: place, written: &ode.written() };
        let facts = unchanged.assumptions().into_iter().chain([ode.domain.clone()]);
        let target = Sequent::new(facts, unchanged.conclusions().into_iter().chain([post.clone()]));
        from_domain(goal, place)?.then(|goal| recast(goal, &target))
    })
}

fn to_prove(goal: &Sequent, position: &Position) -> Result<Place, Failure> {
    system_at(goal, position)?;
    Ok(Evolution::to_prove(goal, position.place)?.place)
}

fn in_initial_values(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    name_initial_values(engine, goal, &Evolution::to_prove(goal, place)?.ode.evolving(), &|other| other != place)
}

/// Gives the initial values that were just named the index 0. Older values that had it get theirs in exchange.
fn with_index_zero(before: &Sequent, goal: &Sequent, place: Place) -> Outcome {
    let (earlier, now) = (before.mentioned(), goal.mentioned());
    Evolution::to_prove(goal, place)?.ode.evolving().iter().try_fold(Derivation::start(goal), |done, var| {
        match (Renaming::Throughout.fresh(&earlier, var), VarSet::default().fresh_indexed(var)) {
            (given, zero) if given != zero && now.contains(&given) && now.contains(&zero) => {
                done.rule(|goal| rename(goal, &given, &zero))
            }
            _ => Ok(done),
        }
    })
}

/// `Γ₀, Q ⊢ P`
pub fn from_domain(goal: &Sequent, place: Place) -> Outcome {
    let assumed = Derivation::by(rewrite(goal, &place.top(), Axiom::Domain))?;
    assumed.rule(|goal| generalise(goal, place))?.rule(|goal| connective(goal, Right.at(0)))
}

/// `∀x (Q → P)`, inside a formula.
fn over_all_states(goal: &Sequent, position: &Position) -> Outcome {
    system_at(goal, position)?;
    Derivation::by(rewrite(goal, position, Axiom::Domain))?.then(|goal| abstract_away(Layout::InPlace, goal, position))
}
