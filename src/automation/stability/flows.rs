//! No evolution leaves the set of its mode.

use super::levels::{Plan, Shape, Trap};
use super::questions::{CLAIM, Questions, at_most, below, equal, flatten, have, requiring};
use crate::kernel::invariance::{Depth, Flow, against_zero, darboux, real_induction};
use crate::kernel::ode::{self, Evolution};
use crate::kernel::quantifiers::{assign, instantiate};
use crate::kernel::sequent::connective;
use crate::syntax::{Formula, FormulaKind, Modality, Sequent, Term};
use crate::tactic::library::recast::evident;
use crate::tactic::library::weakening::from_domain;
use crate::tactic::{Derivation, Failure, Outcome};

struct Stay<'a> {
    questions: &'a Questions<'a>,
    plan: &'a Plan<'a>,
    trap: &'a Trap<'a>,
}

/// A comparison, with a term for the derivative of the difference of its sides.
type Border = (Formula, Term);

/// Proves `constants, settled, set ⊢ [ode]exit` for one mode.
pub fn stays(questions: &Questions<'_>, plan: &Plan<'_>, trap: &Trap<'_>, constants: &[Formula]) -> Outcome {
    let (energy, mode) = (trap.energy, &trap.energy.mode);
    let stay = Stay { questions, plan, trap };
    let assumed = constants.iter().chain(&mode.settled).cloned().chain([plan.set(energy)]);
    let goal = Sequent::new(assumed, [Modality::Box.of(mode.ode.clone().program(), plan.exit(energy))]);
    let settled = mode.settled.iter().try_fold(flatten(&goal)?, |done, fact| {
        done.then(|goal| cut(goal, fact, |goal| stay.monotonically(goal, &Term::integer(0))))
    })?;
    let proof = settled.then(|goal| match &plan.shape {
        Shape::Sublevel => cut(goal, &plan.set(energy), |goal| stay.never_rises(goal))?.then(by_domain),
        Shape::Local { radius } => stay.locally(goal, radius),
        Shape::Shrinking { speed, .. } => stay.shrinks(goal, speed),
    });
    requiring(proof, || format!("`{}` must stay low along {mode}", energy.function))
}

/// Adds `fact` to the domain. `proof` shows that it always holds.
fn cut(goal: &Sequent, fact: &Formula, proof: impl FnMut(&Sequent) -> Outcome) -> Outcome {
    Derivation::by(ode::cut(goal, CLAIM, fact))?.on(1, proof)
}

/// Leaves the postcondition to be shown from the domain.
fn within_domain(goal: &Sequent) -> Outcome {
    from_domain(goal, CLAIM)?.then(flatten)
}

fn by_domain(goal: &Sequent) -> Outcome {
    within_domain(goal)?.then(|goal| evident(goal, CLAIM))
}

impl Stay<'_> {
    fn abstractly(&self, goal: &Sequent, more: &[&Term]) -> Outcome {
        let opaque = [&self.plan.opaque(self.trap.energy), more].concat();
        self.questions.abstractly(goal, &self.trap.laws.iter().collect::<Vec<_>>(), &opaque)
    }

    /// Shows a constant fact, or a comparison that needs no laws.
    fn monotonically(&self, goal: &Sequent, cofactor: &Term) -> Outcome {
        let Evolution { ode, post, .. } = Evolution::to_prove(goal, CLAIM)?;
        if !post.free().intersects(&ode.written()) {
            return by_domain(goal);
        }
        let premises = Derivation::by(darboux(goal, CLAIM, cofactor, &self.questions.engine.cancel))?;
        premises.each(|index, goal| match index {
            0 => evident(goal, CLAIM).or_else(|_| self.abstractly(goal, &[])),
            _ => self.questions.concretely_from(goal, |_| false),
        })
    }

    fn never_rises(&self, goal: &Sequent) -> Outcome {
        let premises = Derivation::by(darboux(goal, CLAIM, &Term::integer(0), &self.questions.engine.cancel))?;
        premises.each(|index, goal| match index {
            0 => evident(goal, CLAIM),
            1 => self.abstractly(goal, &[]),
            _ => self.questions.concretely(goal),
        })
    }

    /// Shows a postcondition whose `borders` are crossed only inwards. Its `walls` are never reached.
    fn by_barrier(&self, goal: &Sequent, borders: &[Border], walls: &[Formula]) -> Outcome {
        let (cancel, ode) = (&self.questions.engine.cancel, Evolution::to_prove(goal, CLAIM)?.ode);
        let sloped = borders.iter().map(|(atom, _)| (atom.clone(), Depth::Order(1)));
        let depths: Vec<_> = sloped.chain(walls.iter().map(|atom| (atom.clone(), Depth::Order(0)))).collect();
        let derivative = |(atom, _): &Border| Flow::new(ode).derivative(&against_zero(atom)?.0, cancel);
        let derivatives = borders.iter().map(derivative).collect::<Result<Vec<_>, _>>()?;
        // A ghost is no part of the state, and stays visible.
        let opaque: Vec<_> = derivatives.iter().filter(|term| term.free().intersects(&self.questions.state)).collect();
        Derivation::by(real_induction(goal, CLAIM, &depths, cancel))?.each(|index, goal| match index {
            0 => self.abstractly(goal, &[]),
            1 | 2 => {
                let mut identities = derivatives.iter().zip(borders).map(|(written, (_, meant))| equal(written, meant));
                let linked = identities.try_fold(Derivation::start(goal), |done, identity| {
                    done.then(|goal| have(goal, &identity, |goal| self.questions.concretely_from(goal, |_| false)))
                })?;
                linked.then(|goal| self.abstractly(goal, &opaque))
            }
            _ => self.questions.concretely(goal),
        })
    }

    fn shrinks(&self, goal: &Sequent, speed: &Term) -> Outcome {
        let (set, slope) = (self.plan.set(self.trap.energy), &self.trap.energy.slope);
        let FormulaKind::Binary(_, is_low, is_on_time) = set.kind() else { return Err(Failure::needs("two cases")) };
        let borders = [(is_low.clone(), slope.clone()), (is_on_time.clone(), slope.clone() + speed.clone())];
        cut(goal, &set, |goal| self.by_barrier(goal, &borders, &[]))?.then(by_domain)
    }

    /// The energy need not fall strictly, so the barrier is a ghost that starts at it and rises towards the level.
    fn locally(&self, goal: &Sequent, radius: &Term) -> Outcome {
        let (energy, level) = (self.trap.energy, &self.plan.level);
        let name = self.questions.fresh(goal, "lid");
        let (lid, minus_one) = (Term::var(&name), Term::integer(-1));
        let haunted = Derivation::by(ode::ghost(goal, CLAIM, &name, Some(&minus_one), level))?;
        let started = haunted.rule(|goal| instantiate(goal, CLAIM, &energy.value))?.rule(|goal| assign(goal, CLAIM))?;
        let bounded =
            started.then(|goal| cut(goal, &below(&lid, level), |goal| self.monotonically(goal, &minus_one)))?;

        let (is_near, is_covered) = (below(&self.plan.claim.target.norm, radius), at_most(&energy.value, &lid));
        let borders = [(is_covered.clone(), energy.slope.clone() - (level.clone() - lid))];
        let (inside, walls) = (is_near.clone().and(is_covered), [is_near]);
        let covered = bounded.then(|goal| cut(goal, &inside, |goal| self.by_barrier(goal, &borders, &walls)))?;
        let parts = covered.then(within_domain)?.rule(|goal| connective(goal, CLAIM))?;
        parts.each(|index, goal| if index == 0 { evident(goal, CLAIM) } else { self.abstractly(goal, &[]) })
    }
}
