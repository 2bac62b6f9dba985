//! Following the program along every way from the start, or from one mode, to the next mode or the end.

use super::claim::introduce;
use super::context::Context;
use super::flows::stays;
use super::levels::{Plan, Shape, Trap};
use super::modes::evolves;
use super::questions::{CLAIM, Questions, at_most, flatten, have, requiring, specialise};
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::{monotone, unchanged_by};
use crate::kernel::loops::induction;
use crate::kernel::quantifiers::{assign, skolemise};
use crate::kernel::sequent::connective;
use crate::syntax::Side::{Left, Right};
use crate::syntax::{
    Connective, Formula, FormulaKind, Modality, Ode, Position, Program, ProgramKind, Sequent, Substitute, Term, Var,
    VarSet,
};
use crate::tactic::library::propositional::closing;
use crate::tactic::library::recast::{evident, recast};
use crate::tactic::{Derivation, Failure, Outcome};

struct Runs<'a> {
    questions: &'a Questions<'a>,
    plan: &'a Plan<'a>,
    /// For each mode, the proof that it keeps to its set.
    stays: Vec<Derivation>,
    /// Says that some mode has just ended within its set.
    some_exit: Formula,
    /// What the differential equations change.
    evolving: VarSet,
}

/// Where the way that is being followed began.
#[derive(Clone)]
struct Source<'a> {
    /// The mode, unless it was the start.
    trap: Option<&'a Trap<'a>>,
    /// The new names of the values that the variables had there.
    renamed: Vec<(Var, Term)>,
}

impl<'a> Source<'a> {
    fn at(trap: Option<&'a Trap<'a>>) -> Self {
        Self { trap, renamed: vec![] }
    }

    /// The value that `term` had there.
    fn former(&self, term: &Term) -> Result<Term, Failure> {
        Ok(term.substitute(&self.renamed)?)
    }

    /// This source, once `var` has been overwritten in the step from `before` to `after`.
    fn overwriting(&self, var: &Var, before: &Sequent, after: &Sequent) -> Self {
        let mut source = self.clone();
        if let Some(old) = after.mentioned().without(&before.mentioned()).iter().next()
            && !self.renamed.iter().any(|(known, _)| known == var)
        {
            source.renamed.push((var.clone(), Term::var(old)));
        }
        source
    }
}

/// Closes the goal of the context for which the plan was made.
pub fn prove(context: &Context<'_>, plan: &Plan<'_>) -> Outcome {
    let questions = context.questions;
    let constants = unchanged_by(context.goal(), CLAIM, &questions.state);
    let stays = plan.traps.iter().map(|trap| stays(questions, plan, trap, &constants)).collect::<Result<_, _>>()?;
    let some_exit = Formula::any(plan.traps.iter().map(|trap| plan.exit(trap.energy)));
    let evolving = plan.claim.modes.iter().fold(VarSet::default(), |all, mode| all.union(&mode.ode.written()));
    let runs = Runs { questions, plan, stays, some_exit, evolving };
    context.derivation.then(|goal| specialise(goal, CLAIM, &plan.witness))?.then(|goal| runs.begin(goal))
}

/// Splits the sequences of the box to prove, and returns the position just after its last evolution.
fn after_last_evolution(goal: &Sequent) -> Result<(Derivation, Position), Failure> {
    let (mut derivation, mut position) = (Derivation::start(goal), CLAIM.top());
    while let Some(formula) = derivation.goals()[0].at(&position)
        && let FormulaKind::Modal(_, program, _) = formula.kind()
        && let ProgramKind::Sequence(_, second) = program.kind()
    {
        derivation = derivation.rule(|goal| rewrite(goal, &position, Axiom::Compose))?;
        if evolves(second) {
            position = position.inside(&[1]);
        }
    }
    Ok((derivation, position.inside(&[1])))
}

impl<'a> Runs<'a> {
    fn begin(&self, goal: &Sequent) -> Outcome {
        match goal.right[0].kind() {
            _ if goal.right[0].is_first_order() => evident(goal, CLAIM),
            FormulaKind::Binary(Connective::And, ..) => {
                Derivation::by(connective(goal, CLAIM))?.then(|goal| self.begin(goal))
            }
            _ => introduce(goal)?.then(|goal| self.follow(goal, &Source::at(None))),
        }
    }

    fn follow(&self, goal: &Sequent, source: &Source<'a>) -> Outcome {
        self.questions.engine.cancel.spend(20)?;
        let claim = &goal.right[0];
        let onwards = |done: Derivation| done.then(|goal| self.follow(goal, source));
        let by = |axiom| Derivation::by(rewrite(goal, &CLAIM.top(), axiom));
        let overwritten =
            |done: Derivation, var| done.then(|after| self.follow(after, &source.overwriting(var, goal, after)));
        match claim.kind() {
            _ if *claim == self.some_exit => self.has_exited(goal),
            _ if claim.is_first_order() => self.conclude(goal, source),
            FormulaKind::Modal(_, program, post) => match program.kind() {
                ProgramKind::Sequence(..) => onwards(by(Axiom::Compose)?),
                ProgramKind::Choice(..) => onwards(by(Axiom::Choice)?),
                ProgramKind::Assign(var, value) if value.as_var() == Some(var) => onwards(by(Axiom::Assign)?),
                ProgramKind::Assign(var, _) => overwritten(Derivation::by(assign(goal, CLAIM))?, var),
                ProgramKind::Random(var) => overwritten(by(Axiom::Random)?.rule(|goal| skolemise(goal, CLAIM))?, var),
                ProgramKind::Test(_) => {
                    let passed = by(Axiom::Test)?.rule(|goal| connective(goal, CLAIM))?.then(flatten)?;
                    onwards(passed.then(|goal| self.unless_impossible(goal))?)
                }
                ProgramKind::Ode(ode) => self.evolve(goal, ode, source),
                ProgramKind::Loop(body, _) => self.repeat(goal, body, post, source),
                _ => Err(Failure::needs("a program that is no game")),
            },
            _ => onwards(Derivation::by(connective(goal, CLAIM))?),
        }
    }

    /// Closes a way that the controller's own variables rule out. Most ways through a controller of modes are such.
    fn unless_impossible(&self, goal: &Sequent) -> Outcome {
        let is_discrete =
            |fact: &Formula| fact.free().intersects(&self.questions.state) && !fact.free().intersects(&self.evolving);
        let absurd = have(goal, &Formula::constant(false), |goal| self.questions.concretely_from(goal, is_discrete));
        Failure::caught(absurd)?.map_or_else(|| Ok(Derivation::start(goal)), |absurd| absurd.then(closing))
    }

    /// The invariant is that the postcondition holds, and that the next round's last evolution ends within its set.
    fn repeat(&self, goal: &Sequent, body: &Program, post: &Formula, source: &Source<'a>) -> Outcome {
        let round = Sequent::goal(Modality::Box.of(body.clone(), post.clone()));
        let (split, position) = after_last_evolution(&round)?;
        let next = split.goals()[0].right[0].replace_at(&position.path, self.some_exit.clone());
        let invariant = post.clone().and(next.ok_or(Failure::needs("a loop"))?);
        Derivation::by(induction(goal, CLAIM, &invariant))?.each(|index, goal| match index {
            0 => self.follow(goal, source),
            1 => flatten(goal)?.then(|goal| evident(goal, CLAIM)),
            _ => {
                let premises = after_last_evolution(goal)?.0.rule(|goal| monotone(goal, &position, &self.some_exit))?;
                premises.each(
                    |index, goal| if index == 0 { evident(goal, CLAIM) } else { self.resume(goal, &self.plan.traps) },
                )
            }
        })
    }

    /// Goes on from each of the modes whose exits are the cases of the first assumption.
    fn resume(&self, goal: &Sequent, traps: &'a [Trap<'a>]) -> Outcome {
        if let [only] = traps {
            return flatten(goal)?.then(|goal| self.follow(goal, &Source::at(Some(only))));
        }
        let cases = Derivation::by(connective(goal, Left.at(0)))?;
        cases.each(|index, goal| self.resume(goal, if index == 0 { &traps[..1] } else { &traps[1..] }))
    }

    fn has_exited(&self, goal: &Sequent) -> Outcome {
        for trap in &self.plan.traps {
            if let Some(known) = Failure::caught(have(goal, &self.plan.exit(trap.energy), |goal| evident(goal, CLAIM)))?
            {
                return known.then(pick_case);
            }
        }
        Err(Failure::because(
            "each way through the loop must end with a mode, or with a controller that all ways share",
        ))
    }

    fn evolve(&self, goal: &Sequent, ode: &Ode, source: &Source<'a>) -> Outcome {
        let started = Derivation::by(rewrite(goal, &CLAIM.top(), Axiom::Start))?;
        started.rule(|goal| connective(goal, CLAIM))?.then(flatten)?.then(|goal| {
            let (index, settled) = self.identify(goal, ode)?;
            let (trap, stay) = (&self.plan.traps[index], &self.stays[index]);
            let inside =
                settled.then(|goal| have(goal, &self.plan.set(trap.energy), |goal| self.enter(goal, trap, source)))?;
            let premises = inside.rule(|goal| monotone(goal, &CLAIM.inside(&[1]), &self.plan.exit(trap.energy)))?;
            premises.each(|index, goal| match index {
                0 => recast(goal, stay.proof().conclusion())?.then(|_| Ok(stay.clone())),
                _ => self.resume(goal, std::slice::from_ref(trap)),
            })
        })
    }

    /// The index of the mode that begins here, and the goal with what it has settled. Modes may share an equation.
    fn identify(&self, goal: &Sequent, ode: &Ode) -> Result<(usize, Derivation), Failure> {
        let mut result = Err(Failure::needs("a mode of the system"));
        for (index, trap) in self.plan.traps.iter().enumerate().filter(|(_, trap)| trap.energy.mode.ode == *ode) {
            let mode = &trap.energy.mode;
            let settled = Formula::all(mode.settled.iter().cloned());
            let shown = have(goal, &settled, |goal| evident(goal, CLAIM).or_else(|_| self.questions.concretely(goal)));
            result =
                requiring(shown, || format!("`{settled}` must hold on entering {mode}")).map(|shown| (index, shown));
            if !result.as_ref().is_err_and(Failure::is_recoverable) {
                break;
            }
        }
        result
    }

    /// Assumes that `now` is at most `before`, unless the two are the same.
    fn no_more(&self, done: Derivation, now: &Term, before: &Term, condition: impl FnOnce() -> String) -> Outcome {
        if now == before {
            return Ok(done);
        }
        requiring(
            done.then(|goal| have(goal, &at_most(now, before), |goal| self.questions.concretely(goal))),
            condition,
        )
    }

    /// Assumes that `norm` is still within the bounds of the start.
    fn near_start(&self, done: Derivation, norm: &Term, source: &Source<'a>) -> Outcome {
        let claim = self.plan.claim;
        self.no_more(done, norm, &claim.after_jumps(source.former(&claim.start.norm)?), || {
            format!("`{norm}` must be small at first if `{}` is", claim.start.norm)
        })
    }

    /// Shows that a way ends within the set of the mode that it enters.
    fn enter(&self, goal: &Sequent, trap: &Trap<'_>, source: &Source<'a>) -> Outcome {
        let (claim, energy, mode) = (self.plan.claim, trap.energy, &trap.energy.mode);
        let (norm, is_local) = (&claim.target.norm, matches!(self.plan.shape, Shape::Local { .. }));
        let mut done = Derivation::start(goal);
        let (former, laws) = if let Some(Trap { energy: last, .. }) = source.trap {
            let (former_value, former_norm) = (source.former(&last.value)?, source.former(norm)?);
            let switch = format!("the switch from {} to {mode}", last.mode);
            done = self.no_more(done, &energy.value, &former_value, || match energy.decay {
                Some(_) => format!("the dwell times must make up for {switch}"),
                None => format!("{switch} must not increase the Lyapunov function"),
            })?;
            if is_local {
                done = self.no_more(done, norm, &former_norm, || format!("{switch} must not increase the norm"))?;
            }
            ([former_value, former_norm], vec![])
        } else {
            done = self.no_more(done, &energy.value, &energy.on_entry, || "the timer must start at 0".into())?;
            done = self.near_start(done, &claim.start.norm, source)?;
            if is_local {
                done = self.near_start(done, norm, source)?;
            }
            ([source.former(&claim.start.norm)?, source.former(norm)?], trap.laws.iter().collect())
        };
        let opaque = [self.plan.opaque(energy), former.iter().collect()].concat();
        let shown = done.then(|goal| self.questions.abstractly(goal, &laws, &opaque));
        self.on_time(shown)
    }

    /// Shows the postcondition.
    fn conclude(&self, goal: &Sequent, source: &Source<'a>) -> Outcome {
        let claim = self.plan.claim;
        let norm = &claim.target.norm;
        let Some(trap) = source.trap else {
            let former = source.former(&claim.start.norm)?;
            let opaque: Vec<_> = [norm, &former].into_iter().chain(&claim.clock).collect();
            let start = Derivation::start(goal);
            let near = if claim.clock.is_some() { start } else { self.near_start(start, norm, source)? };
            return self.on_time(near.then(|goal| self.questions.abstractly(goal, &[], &opaque)));
        };
        let former_norm = source.former(norm)?;
        let near = self.no_more(Derivation::start(goal), norm, &former_norm, || {
            format!("the assignments after {} must not increase the norm", trap.energy.mode)
        })?;
        let former =
            self.plan.opaque(trap.energy).into_iter().map(|term| source.former(term)).collect::<Result<Vec<_>, _>>()?;
        let (laws, opaque): (Vec<_>, Vec<_>) = (trap.laws.iter().collect(), former.iter().chain([norm]).collect());
        self.on_time(near.then(|goal| self.questions.abstractly_at(goal, &laws, &source.renamed, &opaque)))
    }

    /// Once the concrete conditions hold, an abstract step can fail only for what the program does to the clock.
    fn on_time(&self, outcome: Outcome) -> Outcome {
        match &self.plan.claim.clock {
            Some(clock) => Failure::caught(outcome)?.ok_or_else(|| {
                Failure::because(format!("the clock `{clock}` must start at 0, and not be assigned later"))
            }),
            None => outcome,
        }
    }
}

/// Closes a goal that assumes one of the cases of its conclusion.
fn pick_case(goal: &Sequent) -> Outcome {
    let last = Right.at(goal.right.len() - 1);
    closing(goal).or_else(|_| Derivation::by(connective(goal, last))?.then(pick_case))
}
