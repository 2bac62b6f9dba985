//! Closing the premises of the rule for differential variants.

use super::bounds::Bounds;
use super::compatible::{compatible_boxes, unify_arithmetic, unify_fully};
use super::derive::{add_to_domain, arithmetic, includes, to_reach, with_domain};
use super::invariance::{Method, invariant, weaken};
use super::search;
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::monotone;
use crate::kernel::existence::may_blow_up;
use crate::kernel::invariance::{Flow, against_zero};
use crate::kernel::liveness::{Variant, variant};
use crate::kernel::ode::Evolution;
use crate::kernel::quantifiers::rename_bound;
use crate::kernel::sequent::{self, cut};
use crate::syntax::Comparison::{Equal, Less, LessEqual};
use crate::syntax::{Builtin, Formula, FormulaKind, Ode, Place, Sequent, Term};
use crate::tactic::library::arithmetic::qe;
use crate::tactic::library::propositional::{closing, hide};
use crate::tactic::{Derivation, Engine, Failure, Outcome};

/// The highest derivative that is tried as the one that is bounded away from zero.
const HIGHEST_ORDER: usize = 3;

/// Closes `<x'=f & Q>P` for a comparison P, by a variant.
pub fn by_variant(engine: &Engine<'_>, goal: &Sequent, place: Place, slope: Option<&Term>) -> Outcome {
    let Evolution { ode, post, .. } = to_reach(goal, place)?;
    let (difference, comparison) = against_zero(post)?;
    let guess = if slope.is_none() { slow_rate(engine, ode, &difference)? } else { None };
    let directed = |engine: &Engine<'_>, goal: &Sequent, from_above: bool| {
        let orders = (1..=if slope.is_some() { 1 } else { HIGHEST_ORDER }).map(|order| (slope, order));
        engine.race(guess.iter().map(|guess| (Some(guess), 1)).chain(orders), |engine, &(slope, order)| {
            let choices = Variant { slope, order, from_above };
            Approach { place, ode, choices, progress: None }.prove(engine, goal)
        })
    };
    let either_way =
        |goal: &Sequent| engine.race([false, true], |engine, from_above| directed(engine, goal, *from_above));
    unify_arithmetic(engine, goal, place)?.0.then(|goal| {
        if comparison != Equal {
            return directed(engine, goal, false);
        }
        match Failure::caught(either_way(goal))? {
            Some(closed) => Ok(closed),
            None => Derivation::by(cut(goal, &LessEqual.of(difference.clone(), Term::integer(0))))?.then(either_way),
        }
    })
}

/// A guess at the least rate of `p`, if the system has functions, for which the arithmetic cannot find one: the rate
/// with a small number for each function, or just that number.
fn slow_rate(engine: &Engine<'_>, ode: &Ode, p: &Term) -> Result<Option<Term>, Failure> {
    if !ode.has_transcendental_rate() {
        return Ok(None);
    }
    let (small, changes) =
        (Term::integer(1) / Term::integer(64), |term: &Term| term.free().intersects(&ode.evolving()));
    let rate = Failure::caught(Flow::new(ode).derivative(p, &engine.cancel).map_err(Failure::from))?;
    let rate = rate
        .map(|rate| rate.replace_terms(&mut |term| (term.is_transcendental() && changes(term)).then(|| small.clone())));
    Ok(Some(rate.filter(|rate| !changes(rate)).map_or(small, |rate| Builtin::Abs.of([rate]))))
}

/// Like [`by_variant`] for an inequality, where `∃ε (ε>0 ∧ ∀x (… → p'≥ε))` is assumed at `progress`.
pub fn given_progress(engine: &Engine<'_>, goal: &Sequent, place: Place, progress: Place) -> Outcome {
    let choices = Variant { slope: None, order: 1, from_above: false };
    let approach = Approach { place, ode: to_reach(goal, place)?.ode, choices, progress: Some(progress) };
    unify_arithmetic(engine, goal, place)?.0.then(|goal| approach.prove(engine, goal))
}

struct Approach<'a> {
    place: Place,
    /// The system with the domain that it was given, before any facts were added.
    ode: &'a Ode,
    choices: Variant<'a>,
    /// Where the premise on progress is assumed, if it is.
    progress: Option<Place>,
}

/// What keeps the nonlinear part of a system bounded.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Confinement {
    Domain,
    Floor,
    TurningPoints,
    Both,
}

impl Approach<'_> {
    fn prove(&self, engine: &Engine<'_>, goal: &Sequent) -> Outcome {
        use Confinement::{Both, Domain, Floor, TurningPoints};
        let progressing = self.progressing(engine, goal)?;
        let ways: &[_] = match (may_blow_up(self.ode).is_empty(), self.choices.order) {
            (true, _) => &[Domain],
            (false, 1) => &[Domain, Floor, TurningPoints, Both],
            (false, _) => &[Domain, TurningPoints],
        };
        engine.race(ways.iter().copied(), |engine, way| {
            let confined = match way {
                Domain => progressing.clone(),
                _ => self.confined(engine, goal, *way)?.then(|goal| self.progressing(engine, goal))?,
            };
            confined.on(0, |goal| self.needed(engine, goal))?.then(|goal| self.stays(engine, goal))
        })
    }

    /// Narrows the domain by bounds.
    fn confined(&self, engine: &Engine<'_>, goal: &Sequent, way: Confinement) -> Outcome {
        let Evolution { ode, post, .. } = Evolution::at(goal, self.place)?;
        let mut bounds = Bounds::none(goal);
        if way != Confinement::Floor {
            bounds.add_turning_points(engine, ode)?;
            if bounds.facts.is_empty() {
                return Err(Failure::because("the solution may blow up"));
            }
        }
        if way != Confinement::TurningPoints {
            let (difference, comparison) = against_zero(post)?;
            let falls = matches!(comparison, Less | LessEqual) || (comparison == Equal && self.choices.from_above);
            bounds.add_floor(engine, &if falls { -difference } else { difference })?;
        }
        let domain = bounds.facts.into_iter().fold(ode.domain.clone(), Formula::and);
        bounds.named.then(|goal| with_domain(engine, goal, self.place, domain.clone()))
    }

    /// Applies the rule, and leaves two premises: that the solution lasts, and that it stays in the domain.
    fn progressing(&self, engine: &Engine<'_>, goal: &Sequent) -> Outcome {
        Derivation::by(variant(goal, self.place, &self.choices, &engine.cancel))?.each(|index, goal| {
            let rest = match self.progress {
                Some(progress) if index == 2 => return self.by_assumed_progress(engine, goal, progress),
                Some(progress) => hide(goal, progress)?,
                None => Derivation::start(goal),
            };
            match index {
                0 => rest.then(|goal| self.unpack_boxes(goal))?.then(|goal| self.needed(engine, goal)),
                1 | 2 => rest.then(|goal| self.needed(engine, goal)),
                _ => Ok(rest),
            }
        })
    }

    fn needed(&self, engine: &Engine<'_>, goal: &Sequent) -> Outcome {
        let claim = &goal.right[self.place.index];
        Failure::caught(arithmetic(engine, goal, self.place))?
            .ok_or_else(|| Failure::because(format!("the variant needs this, which does not follow: {claim}")))
    }

    /// Lets the arithmetic see what the assumed boxes say about the start.
    fn unpack_boxes(&self, goal: &Sequent) -> Outcome {
        let boxes = compatible_boxes(goal, self.ode).filter(|assumed| assumed.post.is_first_order());
        boxes.into_iter().try_fold(Derivation::start(goal), |done, assumed| {
            let unpacked = done.rule(|goal| rewrite(goal, &assumed.place.top(), Axiom::Stay));
            Ok(Failure::caught(unpacked)?.unwrap_or(done))
        })
    }

    /// The assumption and the premise have the same quantifiers, so only their bodies are compared.
    fn by_assumed_progress(&self, engine: &Engine<'_>, goal: &Sequent, progress: Place) -> Outcome {
        let path = [vec![0, 1], vec![0; self.ode.rates.len()]].concat();
        let (Some(FormulaKind::Quantified(_, slope, _)), Some(body)) =
            (goal.get(progress).map(Formula::kind), goal.at(&progress.inside(&path)))
        else {
            return Err(Failure::needs("an assumption on the least rate of progress"));
        };
        Derivation::by(rename_bound(goal, &self.place.top(), slope))?
            .rule(|goal| monotone(goal, &self.place.inside(&path), &body))?
            .on(0, closing)?
            .rule(|goal| sequent::weaken(goal, &|place, _| place.index == 0))?
            .then(|goal| qe(engine, goal))
    }

    /// Closes `[x'=f & p≤0](Q ∧ facts)`: first Q, then the facts, which the assumed boxes give or which are invariants.
    fn stays(&self, engine: &Engine<'_>, goal: &Sequent) -> Outcome {
        let (place, own) = (self.place, &self.ode.domain);
        let claim = Evolution::at(goal, place)?.post;
        if claim == own {
            return search::prove(engine, goal, place);
        }
        let within = add_to_domain(engine, goal, place, own, |goal| search::prove(engine, goal, place))?;
        let unified = within.then(|goal| unify_fully(engine, goal, place))?;
        let bounded = claim.conjuncts().iter().try_fold(unified, |done, fact| {
            if includes(&Evolution::at(&done.goals()[0], place)?.ode.domain, fact) {
                return Ok(done);
            }
            done.then(|goal| {
                add_to_domain(engine, goal, place, fact, |goal| invariant(engine, goal, place, Method::Darboux))
            })
        })?;
        bounded.then(|goal| weaken(engine, goal, place))
    }
}
