//! Differential induction, in Bridle's layout and in one that keeps the initial facts and hides the side conditions.

use super::arithmetic::qe;
use super::assignments::{assign, assign_all};
use super::facts::Unchanged;
use super::initial::ghost_initial_values;
use super::propositional::hide;
use super::quantifiers::instance;
use super::recast::{evident, recast};
use super::system::{equation_count, system_at, with_condition};
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::{context_at, monotone};
use crate::kernel::ode::{self, Evolution};
use crate::kernel::sequent::{connective, cut};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Formula, Ode, Place, Position, Quantifier, Sequent, Term, Var};
use crate::tactic::conventions::Layout;
use crate::tactic::{Derivation, Engine, Failure, Outcome};

const LABELS: [&str; 3] = ["dI Init", "dI Step", "dI Defined"];

fn premises(goal: &Sequent, place: Place, open: bool) -> Outcome {
    Ok(Derivation::by(ode::induction(goal, place, open))?.labelled(LABELS))
}

/// Puts the rates for the primes in the step, whose claim is its last conclusion.
fn with_rates(premises: &Derivation, ode: &Ode) -> Outcome {
    premises.on(1, |goal| assign_all(goal, &Right.at(goal.right.len() - 1).top(), equation_count(ode), assign))
}

/// Differential induction whose step assumes the postcondition, if that is allowed.
pub fn strongest_induction(goal: &Sequent, place: Place) -> Outcome {
    let ode = Evolution::to_prove(goal, place)?.ode;
    with_rates(&premises(goal, place, true).or_else(|_| premises(goal, place, false))?, ode)
}

/// `dIRule`
pub fn rule(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Outcome {
    match (engine.conventions.layout, position.is_top()) {
        (Layout::InPlace, true) => premises(goal, position.place, false),
        (Layout::InPlace, false) => premises_in_formula(engine, goal, position),
        (Layout::Appending, true) => with_initial_facts(engine, goal, position.place),
        (Layout::Appending, false) => Ok(under_domain(engine, goal, position)?.0),
    }
}

/// `dIClose`. Inside a formula, it leaves there what is still to show.
pub fn close(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Outcome {
    let (layout, place) = (engine.conventions.layout, position.place);
    if !position.is_top() {
        return if layout == Layout::InPlace {
            at_start(engine, goal, position)
        } else {
            derived(engine, goal, position)
        };
    }
    let lean = strongest_induction(goal, place)?;
    let ode = Evolution::to_prove(goal, place)?.ode;
    let layouts =
        if layout == Layout::InPlace { &[Layout::InPlace][..] } else { &[Layout::InPlace, Layout::Appending] };
    engine.search(goal, |engine| {
        // Fewer facts make an easier question, but the initial ones may be what bounds a constant.
        engine.race(layouts, |engine, layout| match layout {
            Layout::InPlace => lean.then(|goal| qe(engine, goal)),
            Layout::Appending => {
                with_rates(&with_initial_facts(engine, goal, place)?, ode)?.then(|goal| qe(engine, goal))
            }
        })
    })
}

/// `dI`
pub fn attempt(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Outcome {
    let closed = close(engine, goal, position);
    if !position.is_top() || !closed.as_ref().is_err_and(Failure::is_recoverable) {
        return closed;
    }
    let open = with_rates(&rule(engine, goal, position)?, Evolution::to_prove(goal, position.place)?.ode)?;
    open.then(|goal| {
        Ok(Failure::caught(engine.search(goal, |engine| qe(engine, goal)))?.unwrap_or_else(|| Derivation::start(goal)))
    })
}

/// Proves the step, and leaves in the formula what must hold at the start.
fn at_start(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Outcome {
    let (_, ode, post) = system_at(goal, position)?;
    let initially = if ode.domain.is_constant(true) { post } else { ode.domain.implies(post) };
    Derivation::by(monotone(goal, position, &initially))?.on(1, |goal| close(engine, goal, &Right.at(0).top()))
}

/// Inside a formula, the premises become a conjunction in its place.
fn premises_in_formula(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Outcome {
    let (_, ode, _) = system_at(goal, position)?;
    let local = ode::induction(&Sequent::goal(context_at(goal, position)?.formula), Right.at(0), false)?;
    let parts = local.premises().iter().enumerate().map(|(index, premise)| {
        let (claim, written) = (premise.formula(), ode.written());
        let bound = written.iter().rev().filter(|var| index > 0 && claim.free().contains(var));
        bound.fold(claim.clone(), |body, var| Quantifier::Forall.of(var, body))
    });
    let replaced = Derivation::by(monotone(goal, position, &Formula::all(parts)))?;
    replaced.on(1, |goal| premises(goal, Right.at(0), false)?.then(|goal| engine.prove(goal)))
}

/// The kernel's two premises. Its third, if there is one, is proved here.
fn defined_premises(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    with_condition(engine, goal, place, 2, |goal| premises(goal, place, false))
}

/// Init: `Γ, Q ⊢ Δ, P`. Step: `Γ(x₀), Q(x₀), Q ⊢ Δ(x₀), [x':=f](P)'`.
fn with_initial_facts(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let Evolution { ode, post, .. } = Evolution::to_prove(goal, place)?;
    let (start, last) = (goal.next_place(Left), Right.at(goal.right.len() - 1));
    let cases = Derivation::by(cut(goal, &ode.domain.clone().implies(post.clone())))?.arranged(vec![1, 0]);
    let cases = cases.on(0, |goal| hide(goal, place)?.rule(|goal| connective(goal, last)))?;
    let step = |goal: &Sequent| {
        let in_domain =
            Derivation::by(rewrite(goal, &place.top(), Axiom::Start))?.rule(|goal| connective(goal, place))?;
        let named = in_domain.then(|goal| {
            ghost_initial_values(engine, goal, &ode.evolving(), &|other| other != start && other != last)
        })?;
        named.then(|named| {
            let unchanged =
                Unchanged { goal: &named.replaced(start, post.clone()), except: last, written: &ode.written() };
            let earlier = Unchanged { goal: &named.without(start), ..unchanged }.assumptions();
            defined_premises(engine, named, last)?.on(0, |goal| evident(goal, start))?.then(|goal| {
                let domain = Some(ode.domain.clone()).filter(|domain| !domain.is_constant(true));
                let mut facts: Vec<_> = earlier.iter().cloned().chain(domain).collect();
                // Bounds on rates, and side conditions that were cut in.
                let known: Vec<_> = facts.iter().flat_map(Formula::conjuncts).collect();
                facts.extend(
                    goal.left
                        .iter()
                        .filter(|fact| fact.free().intersects(unchanged.written) && !known.contains(fact))
                        .cloned(),
                );
                recast(
                    goal,
                    &Sequent::new(facts, unchanged.conclusions().into_iter().chain(goal.right.iter().cloned())),
                )
            })
        })
    };
    Ok(cases.on(1, step)?.labelled(LABELS))
}

/// Replaces the box at `position` by `Q → P ∧ ∀x (Q → [x':=f](P)')`, and says where the assignments stand.
fn under_domain(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Result<(Derivation, Position), Failure> {
    let (_, ode, post) = system_at(goal, position)?;
    let whole = Right.at(0);
    let local = ode::induction(&Sequent::goal(context_at(goal, position)?.formula), whole, false)?;
    let (trend, has_domain) = (local.premises()[1].right[0].clone(), !ode.domain.is_constant(true));
    let step = if has_domain { ode.domain.clone().implies(trend) } else { trend };
    let bound: Vec<Var> = ode.written().iter().filter(|var| step.free().contains(var)).cloned().collect();
    let always = bound.iter().rev().fold(step, |body, var| Quantifier::Forall.of(var, body));
    let replaced = Derivation::by(monotone(goal, position, &ode.domain.clone().implies(post.and(always.clone()))))?;
    let proved = replaced.on(1, |goal| {
        let in_domain =
            Derivation::by(rewrite(goal, &whole.top(), Axiom::Start))?.rule(|goal| connective(goal, whole))?;
        let assumed = in_domain.rule(|goal| connective(goal, Left.at(0)))?.on(0, |goal| evident(goal, Right.at(1)))?;
        assumed.then(|goal| defined_premises(engine, goal, whole))?.on(0, |goal| evident(goal, whole))?.then(|goal| {
            let alone = recast(goal, &Sequent::new([always.clone(), ode.domain.clone()], goal.right.iter().cloned()))?;
            let opened = bound
                .iter()
                .try_fold(alone, |done, var| done.then(|goal| instance(goal, Left.at(0), &Term::var(var))))?;
            opened.then(|goal| evident(goal, Left.at(0)))
        })
    })?;
    let path = [vec![1, 1], vec![0; bound.len()], vec![1; usize::from(has_domain)]].concat();
    Ok((proved, position.inside(&path)))
}

/// [`under_domain`], with the rates put in.
fn derived(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Outcome {
    let count = equation_count(&system_at(goal, position)?.1);
    let (replaced, trend) = under_domain(engine, goal, position)?;
    replaced.then(|goal| assign_all(goal, &trend, count, assign))
}
