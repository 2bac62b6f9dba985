//! Proving a goal by its outline alone.
//!
//! A sealed formula is one folded under a name. The kernel sees through it, and this prover never does, so its work
//! does not grow with the formulas that an axiom is applied to.

use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::{congruent, generalise, monotone};
use crate::kernel::ode::{self, Evolution};
use crate::kernel::quantifiers::{instantiate, skolemise};
use crate::kernel::sequent::{connective, cut, restate, weaken};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{
    Call, Formula, FormulaKind, Modality, Ode, Place, Position, Program, ProgramKind, Quantifier, Sequent, Term,
};
use crate::tactic::library::propositional::{close, closing};
use crate::tactic::library::recast::evident;
use crate::tactic::{Derivation, Engine, Failure, Outcome};

pub fn seal(formula: &Formula) -> Formula {
    Formula::new(FormulaKind::Defined(Call::naming("sealed", formula.clone())))
}

/// `[program]true`, by which programs are compared through their definitions.
pub(super) fn after(program: Program) -> Formula {
    Modality::Box.of(program, Formula::constant(true))
}

/// Whether two systems have the same equations, whatever their domains.
pub(super) fn same_equations(one: &Ode, other: &Ode) -> bool {
    let bare = |ode: &Ode| after(ode.with_domain(Formula::constant(true)).program());
    bare(one).same_as(&bare(other))
}

/// Drops all formulas but those at `places`.
pub fn only(goal: &Sequent, places: &[Place]) -> Outcome {
    Derivation::by(weaken(goal, &|place, _| places.contains(&place)))
}

/// Replaces the formula at `position` by `new`. `justify` closes `⊢ old ↔ new`.
pub fn equivalently(
    goal: &Sequent,
    position: &Position,
    new: &Formula,
    justify: &dyn Fn(&Sequent) -> Outcome,
) -> Outcome {
    Derivation::by(congruent(goal, position, new))?.on(1, |goal| only(goal, &[Right.at(0)])?.then(justify))
}

/// Closes `⊢ P↔P`.
pub fn same_sides(goal: &Sequent) -> Outcome {
    Derivation::by(connective(goal, Right.at(0)))?.then(closing)
}

/// Leaves `target`, which is the start of each side of `goal` but for what is folded.
pub fn restated(goal: &Sequent, target: &Sequent) -> Outcome {
    let start = Derivation::by(weaken(goal, &|place, _| target.get(place).is_some()))?;
    target.iter().try_fold(start, |done, (place, formula)| done.rule(|goal| restate(goal, place, formula)))
}

/// Closes a goal by propositional logic, by giving each quantified variable its own value, and by normal modal logic.
pub fn prove(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    engine.saturate_then(goal, &first_order_step, &|goal| by_boxes(engine, goal))
}

fn first_order_step(goal: &Sequent) -> Result<Option<Derivation>, Failure> {
    if let Some(closed) = close(goal) {
        return Ok(Some(closed));
    }
    let lossless = |(place, formula): (Place, &Formula)| match formula.kind() {
        FormulaKind::Not(_) | FormulaKind::Binary(..) => connective(goal, place).ok(),
        FormulaKind::Quantified(_, var, _) if !goal.reads(var) => skolemise(goal, place).ok(),
        FormulaKind::Modal(Modality::Diamond, ..) => rewrite(goal, &place.top(), Axiom::Duality).ok(),
        _ => None,
    };
    if let Some(rule) = goal.iter().filter_map(lossless).min_by_key(|rule| rule.premises().len()) {
        return Ok(Some(rule.into()));
    }
    if goal.free().is_everything() && goal.iter().any(|(place, formula)| is_skolem(place, formula)) {
        return quantifiers_as_modalities(goal).map(Some);
    }
    let instantiable = goal.iter().find_map(|(place, formula)| match (place.side, formula.kind()) {
        (Left, FormulaKind::Quantified(Quantifier::Forall, var, _))
        | (Right, FormulaKind::Quantified(Quantifier::Exists, var, _)) => Some((place, var)),
        _ => None,
    });
    let Some((place, var)) = instantiable else { return Ok(None) };
    let assigned = Derivation::by(instantiate(goal, place, &Term::var(var)))?;
    assigned.rule(|goal| rewrite(goal, &place.top(), Axiom::Assign)).map(Some)
}

fn is_skolem(place: Place, formula: &Formula) -> bool {
    let wanted = if place.side == Right { Quantifier::Forall } else { Quantifier::Exists };
    matches!(formula.kind(), FormulaKind::Quantified(quantifier, ..) if *quantifier == wanted)
}

/// Beside an undefined program no variable is fresh, so nothing can be skolemised. `[x:=*]` needs no new name.
fn quantifiers_as_modalities(goal: &Sequent) -> Outcome {
    goal.iter().try_fold(Derivation::start(goal), |done, (place, formula)| {
        let FormulaKind::Quantified(quantifier, var, body) = formula.kind() else { return Ok(done) };
        let modality = if *quantifier == Quantifier::Forall { Modality::Box } else { Modality::Diamond };
        let modal = modality.of(Program::new(ProgramKind::Random(var.clone())), body.clone());
        let by_axiom =
            |goal: &Sequent| Derivation::by(rewrite(goal, &Right.at(0).inside(&[1]), Axiom::Random))?.then(same_sides);
        done.then(|goal| equivalently(goal, &place.top(), &modal, &by_axiom))
    })
}

#[derive(Clone, Copy)]
struct Boxed<'a> {
    place: Place,
    program: &'a Program,
    post: &'a Formula,
}

fn boxes(goal: &Sequent) -> impl Iterator<Item = Boxed<'_>> {
    goal.iter().filter_map(|(place, formula)| match formula.kind() {
        FormulaKind::Modal(Modality::Box, program, post) => Some(Boxed { place, program, post }),
        _ => None,
    })
}

fn by_boxes(engine: &Engine<'_>, goal: &Sequent) -> Outcome {
    for claim in boxes(goal).filter(|claim| claim.place.side == Right) {
        let proved = by_other_domain(engine, goal, claim).unwrap_or_else(|| by_same_program(engine, goal, claim));
        if let Some(proved) = Failure::caught(proved)? {
            return Ok(proved);
        }
    }
    Err(Failure::because("this does not follow by logic alone"))
}

/// `[α]P` from the boxes of α that are assumed. Only one of them can be used if α is a game.
fn by_same_program(engine: &Engine<'_>, goal: &Sequent, claim: Boxed<'_>) -> Outcome {
    let is_alike = |fact: &Boxed<'_>| after(fact.program.clone()).same_as(&after(claim.program.clone()));
    let facts: Vec<_> = boxes(goal).filter(|fact| fact.place.side == Left && is_alike(fact)).collect();
    // A postcondition that the program cannot change is among the facts that both rules keep.
    let inside = |goal: &Sequent, known: &[&Formula]| {
        let outline = Sequent::new(known.iter().copied().cloned(), [claim.post.clone()]);
        let by_logic = restated(goal, &outline)?.then(|goal| prove(engine, goal));
        Failure::caught(by_logic)?.map_or_else(|| evident(goal, Right.at(0)), Ok)
    };
    match facts[..] {
        [] => Derivation::by(generalise(goal, claim.place))?.then(|goal| inside(goal, &[])),
        [fact] => {
            let premises = Derivation::by(monotone(goal, &claim.place.inside(&[1]), fact.post))?;
            premises.on(0, closing)?.then(|goal| inside(goal, &[fact.post]))
        }
        [one, other, ..] => {
            let both = Modality::Box.of(claim.program.clone(), one.post.clone().and(other.post.clone()));
            let shown = goal.next_place(Right);
            let joined = Derivation::by(cut(goal, &both))?.on(1, |goal| {
                Derivation::by(rewrite(goal, &shown.top(), Axiom::Distribute))?.then(|goal| evident(goal, shown))
            })?;
            let fewer = joined.rule(|goal| weaken(goal, &|place, _| place != one.place && place != other.place))?;
            fewer.then(|goal| by_same_program(engine, goal, claim))
        }
    }
}

/// `[x'=f & Q]P` from an assumed `[x'=f & R]P`, if there is one, by showing that R holds throughout.
fn by_other_domain(engine: &Engine<'_>, goal: &Sequent, claim: Boxed<'_>) -> Option<Outcome> {
    let system = Evolution::at(goal, claim.place).ok()?.ode;
    let mut assumed = boxes(goal).filter(|fact| fact.place.side == Left && fact.post.same_as(claim.post));
    let fact = assumed.find_map(|fact| Evolution::at(goal, fact.place).ok())?;
    if !same_equations(system, fact.ode) {
        return None;
    }
    let used = |goal: &Sequent| {
        let widened = Derivation::by(ode::refine(goal, claim.place, fact.ode))?;
        widened.on(0, closing)?.then(|goal| evident(goal, Right.at(0)))
    };
    let shown = |goal: &Sequent| {
        let in_domain = Derivation::by(rewrite(goal, &claim.place.top(), Axiom::Domain))?;
        in_domain.rule(|goal| weaken(goal, &|place, _| place != fact.place))?.then(|goal| prove(engine, goal))
    };
    let premises = Derivation::by(ode::cut(goal, claim.place, &fact.ode.domain));
    Some(premises.and_then(|premises| premises.on(0, used)?.then(shown)))
}
