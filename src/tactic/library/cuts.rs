//! Differential cuts, of whole formulas and inside formulas.

use super::equations::name_at;
use super::initial::{name_for, old_terms, remember, with_name};
use super::propositional::closing;
use super::recast::to_the_end;
use super::system::{keep_true_domain, system_at};
use crate::kernel::context::{monotone, split};
use crate::kernel::ode;
use crate::kernel::sequent::connective;
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Formula, Position, Sequent};
use crate::tactic::conventions::Layout;
use crate::tactic::{Derivation, Engine, Failure, Invocation, Outcome};

/// The goals Use and Show, and where the system stands in each.
type Cut = Result<(Derivation, [Position; 2]), Failure>;

/// Cuts in each formula of the first argument, and gives its Show goal to `show`.
pub fn cuts(call: &Invocation<'_>, show: impl Fn(&Sequent, &Position) -> Outcome) -> Outcome {
    let (mut position, conventions) = (call.position.clone(), call.engine.conventions);
    call.formulas(0)?.iter().try_fold(Derivation::start(call.goal), |done, fact| {
        done.on(0, |goal| {
            let domain = system_at(goal, &position)?.1.domain;
            let known = domain.conjuncts();
            if conventions.layout == Layout::Appending && fact.conjuncts().iter().all(|part| known.contains(part)) {
                return Ok(Derivation::start(goal));
            }
            let cut = if position.is_top() { whole } else { inner };
            let (premises, [used, shown]) = cut(call.engine, goal, &position, fact)?;
            position = used;
            let premises = match conventions.keeps_true_domain && domain.is_constant(true) {
                true => premises.on(0, |goal| keep_true_domain(goal, &position))?,
                false => premises,
            };
            premises.labelled(["Use", "Show"]).on(1, |goal| show(goal, &shown))
        })
    })
}

fn whole(engine: &Engine<'_>, goal: &Sequent, position: &Position, fact: &Formula) -> Cut {
    let (named, fact) = remember(engine, goal, fact)?;
    let (place, has_ghost) = (position.place, !named.is_idle());
    let premises = named.rule(|goal| ode::cut(goal, place, &fact))?;
    if place.side == Left {
        return Ok((premises, [position.clone(), goal.next_place(Right).top()]));
    }
    if engine.conventions.layout == Layout::InPlace {
        return Ok((premises, [position.clone(), position.clone()]));
    }
    let last = Right.at(goal.right.len() - 1);
    let moved =
        premises.each(
            |index, goal| if index == 1 || has_ghost { to_the_end(goal, place) } else { Ok(Derivation::start(goal)) },
        )?;
    Ok((moved, [if has_ghost { last } else { place }.top(), last.top()]))
}

fn inner(engine: &Engine<'_>, goal: &Sequent, position: &Position, fact: &Formula) -> Cut {
    let (modality, ode, post) = system_at(goal, position)?;
    let (mut derivation, mut position, mut fact) = (Derivation::start(goal), position.clone(), fact.clone());
    for term in old_terms(&fact) {
        let name = name_for(engine, &derivation.goals()[0].mentioned().union(fact.mentioned()), &term);
        derivation = derivation.then(|goal| name_at(goal, &position, &name, &term))?;
        (position, fact) = (position.inside(&[0, 1]), with_name(&fact, &term, &name));
    }
    let local = ode::cut(&Sequent::goal(modality.of(ode.program(), post)), Right.at(0), &fact)?;
    let both = Formula::all(local.premises().iter().map(Sequent::formula));
    let joined = derivation.rule(|goal| monotone(goal, &position, &both))?.on(1, |goal| {
        Derivation::by(connective(goal, Left.at(0)))?.rule(|goal| ode::cut(goal, Right.at(0), &fact))?.then(closing)
    })?;
    Ok((joined.rule(|goal| split(goal, &position))?, [position.clone(), position]))
}
