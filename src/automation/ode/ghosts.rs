//! Adding and dropping equations that the rest of a system does not read.

use super::compatible::by_assumed_box;
use super::derive::{arithmetic, by_duality, to_reach};
use super::field::sources;
use super::search;
use crate::kernel::context::monotone;
use crate::kernel::existence::{ghosts, may_blow_up};
use crate::kernel::ode::{self, Evolution};
use crate::kernel::sequent::{connective, cut, weaken};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Formula, Modality, Ode, Place, Rate, Sequent, Term, VarSet};
use crate::tactic::library::differential::DG;
use crate::tactic::library::propositional::closing;
use crate::tactic::library::recast::from_premises;
use crate::tactic::library::system::ghost_equations;
use crate::tactic::{Derivation, Engine, Failure, Invocation, Outcome, Value, tactics};

tactics! {
    VECTOR_GHOSTS = "vDG" (Ode, Position) "Puts linear equations for new variables in front of a system. They may read each other."
        rule "Γ ⊢ [x'=f & Q]P, Δ ⟸ Γ ⊢ [y'=A·y+b, x'=f & Q]P, Δ" example "x>0 ==> [{x'=x}]x>0" by "vDG(\"y'=z, z'=-y\", 1)" => vector_ghosts;
    BOUNDED_GHOSTS = "bDG" (Ode, Term, Position) "Puts any equations for new variables in front of a system, if they stay below a bound."
        rule "Γ ⊢ [x'=f & Q]P, Δ ⟸ Γ ⊢ [y'=g, x'=f & Q]‖y‖²≤b, Δ and Γ ⊢ [y'=g, x'=f & Q]P, Δ"
        example "x>0; y=1 ==> [{x'=x}]x>0" by "bDG(\"y'=-y^3\", \"1\", 1)"
        => |call| haunt(call.engine, call.goal, call.place()?, ghost_equations(call.ode(0)?)?, Some(call.term(1)?));
    REDUCE = "odeReduce" (Position) "Drops the equations on which neither the postcondition nor the domain depends. In a diamond, they must be linear."
        rule "Γ ⊢ ⟨x'=f, y'=A·y+b & Q⟩P, Δ ⟸ Γ ⊢ ⟨x'=f & Q⟩P, Δ" example "==> <{t'=1, x'=v, v'=-x}>t>5" by "odeReduce(1)"
        => |call| reduce(call.engine, call.goal, call.place()?, &VarSet::default());
    AUXILIARY = "DA" (Ode, Formula, Position) "Proves an invariant P by an invariant R that also speaks of a ghost."
        rule "Γ ⊢ [x'=f & Q]P, Δ ⟸ Γ ⊢ P, Δ and ⊢ R → [x'=f, y'=a·y+b & Q]R, if P ↔ ∃y R"
        example "x>0 ==> [{x'=-x}]x>0" by "DA(\"y'=y/2\", \"x*y^2=1\", 1)" => |call| auxiliary(call, call.ode(0)?.clone(), call.formula(1)?);
    AUXILIARY_BY_PARTS = "DA4" (OpenFormula, Variable, Term, Term, Position) "`DA` for the invariant R, the ghost y, and the a and b of `y'=a*y+b`."
        rule "Γ ⊢ [x'=f & Q]P, Δ ⟸ Γ ⊢ P, Δ and ⊢ R → [x'=f, y'=a·y+b & Q]R, if P ↔ ∃y R"
        example "x>0 ==> [{x'=-x}]x>0" by "DA4(\"x*y^2=1\", \"y\", \"1/2\", \"0\", 1)" => |call| {
            let ghost = call.variable(1)?;
            let rate = Rate::equation(ghost.clone(), call.term(2)?.clone() * Term::var(ghost) + call.term(3)?.clone());
            auxiliary(call, Ode { rates: vec![rate], domain: Formula::constant(true), hints: Default::default() }, call.formula(0)?)
        };
}

/// The kernel's rule, without its premise on continuity.
fn haunt(engine: &Engine<'_>, goal: &Sequent, place: Place, added: &[Rate], bound: Option<&Term>) -> Outcome {
    Derivation::by(ghosts(goal, place, added, bound))?.on(1 + usize::from(bound.is_some()), |goal| {
        let reason =
            || Failure::because(format!("the ghosts might not last: the domain must ensure {}", goal.right[0]));
        Failure::caught(arithmetic(engine, goal, Right.at(0)))?.ok_or_else(reason)
    })
}

fn vector_ghosts(call: &Invocation<'_>) -> Outcome {
    let (place, added) = (call.place()?, ghost_equations(call.ode(0)?)?);
    let Ok(Evolution { ode, .. }) = to_reach(call.goal, place) else {
        return haunt(call.engine, call.goal, place, added, None);
    };
    let haunted = Ode { rates: [added, &ode.rates].concat(), ..ode.clone() };
    exchange_diamond(call.goal, place, haunted, |goal, run, assumed| by_assumed_box(call.engine, goal, run, assumed))
}

/// Puts another system into the diamond at `place`. `justify` gets the places of the contraposition: of `[new]¬P`,
/// which it proves, and of the assumed `[old]¬P`.
fn exchange_diamond(
    goal: &Sequent,
    place: Place,
    new: Ode,
    justify: impl Fn(&Sequent, Place, Place) -> Outcome,
) -> Outcome {
    let reaches = Modality::Diamond.of(new.program(), to_reach(goal, place)?.post.clone());
    let (assumed, last) = (goal.next_place(Left), Right.at(goal.right.len() - 1));
    from_premises(goal, place, &[reaches], |goal| {
        by_duality(goal, place)?.then(|goal| by_duality(goal, assumed))?.then(|goal| justify(goal, last, assumed))
    })
}

/// The evolving variables on which neither the domain, the postcondition nor `read` depend.
fn unread(evolution: &Evolution<'_>, read: &VarSet) -> VarSet {
    let Evolution { ode, post, .. } = evolution;
    let all_read = read.union(post.free()).union(ode.domain.free());
    let needed = ode.evolving().iter().filter(|var| all_read.contains_pair(var)).cloned().collect();
    ode.evolving().without(&sources(ode, &needed))
}

/// Drops what it can for free, but nothing on which `kept` depends.
fn reduce(engine: &Engine<'_>, goal: &Sequent, place: Place, kept: &VarSet) -> Outcome {
    if let Ok(evolution) = Evolution::to_prove(goal, place) {
        return Derivation::by(ode::project(goal, place, &unread(&evolution, kept)));
    }
    let evolution = to_reach(goal, place)?;
    drop_from_diamond(engine, &evolution, &unread(&evolution, &kept.union(&may_blow_up(evolution.ode))), None)
}

/// Drops all that the diamond at `place` does not depend on, proving that what is nonlinear stays below `bound`.
pub fn drop_bounded(engine: &Engine<'_>, goal: &Sequent, place: Place, bound: &Term) -> Outcome {
    reduce(engine, goal, place, bound.free())?.then(|goal| {
        let evolution = to_reach(goal, place)?;
        drop_from_diamond(engine, &evolution, &unread(&evolution, bound.free()), Some(bound))
    })
}

fn drop_from_diamond(
    engine: &Engine<'_>,
    evolution: &Evolution<'_>,
    dropped: &VarSet,
    bound: Option<&Term>,
) -> Outcome {
    let Evolution { goal, place, ode, .. } = *evolution;
    let (gone, rates): (Vec<_>, Vec<_>) = ode.rates.iter().cloned().partition(|rate| dropped.contains(&rate.var));
    if gone.is_empty() || rates.is_empty() {
        return Ok(Derivation::start(goal));
    }
    exchange_diamond(goal, place, Ode { rates, ..ode.clone() }, |goal, run, assumed| {
        let haunted = haunt(engine, goal, run, &gone, bound)?;
        let extended = haunted.goals().len() - 1;
        haunted
            .on(extended, |goal| by_assumed_box(engine, goal, run, assumed))?
            .then(|goal| search::prove(engine, goal, run))
    })
}

fn auxiliary(call: &Invocation<'_>, added: Ode, invariant: &Formula) -> Outcome {
    let (engine, place) = (&call.engine.native(), call.place()?);
    let post = Evolution::to_prove(call.goal, place)?.post;
    let under_ghosts = place.inside(&vec![0; added.rates.len()]);
    let arguments = [Value::Ode(added), Value::Formula(invariant.clone())];
    let from_post =
        |goal: &Sequent| from_premises(goal, place, std::slice::from_ref(post), |goal| arithmetic(engine, goal, place));
    let as_implication = |goal: &Sequent| {
        let step = invariant.clone().implies(goal.right[0].clone());
        Derivation::by(cut(goal, &step))?
            .on(0, |assumed| Derivation::by(connective(assumed, goal.next_place(Left)))?.then(closing))?
            .rule(|goal| weaken(goal, &|other, _| other == Right.at(1)))
    };
    engine
        .run(&DG, &arguments, call.goal, Some(&call.position))?
        .rule(|goal| monotone(goal, &under_ghosts, invariant))?
        .each(|index, goal| if index == 0 { from_post(goal) } else { as_implication(goal) })
}
