//! Following the program along every way from the start, or from one mode, to the next mode or the end.

use super::claim::introduce;
use super::context::Context;
use super::flows::stays;
use super::levels::Plan;
use super::modes::{evolves, may_idle};
use super::questions::{CLAIM, Questions, flatten, have, requiring, specialise};
use super::switches::{Source, Switches};
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::{monotone, unchanged_by};
use crate::kernel::loops::induction;
use crate::kernel::quantifiers::{assign, skolemise};
use crate::kernel::sequent::connective;
use crate::syntax::Side::{Left, Right};
use crate::syntax::{
    Connective, Formula, FormulaKind, Modality, Ode, Position, Program, ProgramKind, Sequent, Substitute, VarSet,
};
use crate::tactic::library::propositional::closing;
use crate::tactic::library::recast::{evident, recast};
use crate::tactic::{Derivation, Failure, Outcome};

struct Runs<'a> {
    questions: &'a Questions<'a>,
    plan: &'a Plan<'a>,
    switches: Switches<'a>,
    /// The postcondition, with the witness in it.
    post: Formula,
    /// For each mode, the proof that it keeps to its set.
    stays: Vec<Derivation>,

    /// What the differential equations change.
    evolving: VarSet,
}

/// Closes the goal of the context for which the plan was made.
pub fn prove(context: &Context<'_>, plan: &Plan<'_>) -> Outcome {
    let questions = context.questions;
    let constants = unchanged_by(context.goal(), CLAIM, &questions.state);
    let stays = plan.traps.iter().map(|trap| stays(questions, plan, trap, &constants)).collect::<Result<_, _>>()?;

    let evolving = plan.claim.modes.iter().fold(VarSet::default(), |all, mode| all.union(&mode.ode.written()));
    let post = plan.claim.post.substitute(&[(plan.claim.witness.clone(), plan.witness.clone())])?;
    let runs = Runs { questions, plan, post, switches: Switches { questions, plan }, stays, evolving };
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
            _ if *claim == self.post => self.switches.conclude(goal, source),
            _ if claim.is_first_order() => some_case(goal).map_err(|_| {
                Failure::because("the assignments after a mode must come after the choice of modes, and not inside it")
            }),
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
        let exits = self.plan.traps.iter().map(|trap| (self.plan.exit(trap.energy), Source::at(Some(trap))));
        // A round without an evolution may also leave the state as it was at the start.
        let initially = goal.left.iter().filter(|fact| fact.free().intersects(body.written())).cloned();
        let unmoved = (source.trap.is_none() && may_idle(body)).then(|| (Formula::all(initially), source.clone()));
        let (cases, sources): (Vec<_>, Vec<_>) = exits.chain(unmoved).unzip();
        let some_exit = Formula::any(cases);

        let round = Sequent::goal(Modality::Box.of(body.clone(), post.clone()));
        let (split, position) = after_last_evolution(&round)?;
        let next = split.goals()[0].right[0].replace_at(&position.path, some_exit.clone());
        let invariant = post.clone().and(next.ok_or(Failure::needs("a loop"))?);
        Derivation::by(induction(goal, CLAIM, &invariant))?.each(|index, goal| match index {
            0 => self.follow(goal, source),
            1 => flatten(goal)?.then(|goal| evident(goal, CLAIM)),
            _ => {
                let premises = after_last_evolution(goal)?.0.rule(|goal| monotone(goal, &position, &some_exit))?;
                premises.each(|index, goal| if index == 0 { evident(goal, CLAIM) } else { self.resume(goal, &sources) })
            }
        })
    }

    /// Goes on from each of the sources, which are the cases of the first assumption.
    fn resume(&self, goal: &Sequent, sources: &[Source<'a>]) -> Outcome {
        if let [only] = sources {
            return flatten(goal)?.then(|goal| self.follow(goal, only));
        }
        let cases = Derivation::by(connective(goal, Left.at(0)))?;
        cases.each(|index, goal| self.resume(goal, if index == 0 { &sources[..1] } else { &sources[1..] }))
    }

    fn evolve(&self, goal: &Sequent, ode: &Ode, source: &Source<'a>) -> Outcome {
        let started = Derivation::by(rewrite(goal, &CLAIM.top(), Axiom::Start))?;
        started.rule(|goal| connective(goal, CLAIM))?.then(flatten)?.then(|goal| {
            let (index, settled) = self.identify(goal, ode)?;
            let (trap, stay) = (&self.plan.traps[index], &self.stays[index]);
            let inside = settled
                .then(|goal| have(goal, &self.plan.set(trap.energy), |goal| self.switches.enter(goal, trap, source)))?;
            let premises = inside.rule(|goal| monotone(goal, &CLAIM.inside(&[1]), &self.plan.exit(trap.energy)))?;
            premises.each(|index, goal| match index {
                0 => recast(goal, stay.proof().conclusion())?.then(|_| Ok(stay.clone())),
                _ => self.resume(goal, &[Source::at(Some(trap))]),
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
}

/// Closes a goal that assumes all parts of one of the cases of its last conclusion.
fn some_case(goal: &Sequent) -> Outcome {
    let last = Right.at(goal.right.len() - 1);
    match goal.right[last.index].kind() {
        FormulaKind::Binary(Connective::Or, ..) => {
            Derivation::by(connective(goal, last))?.then(|goal| evident(goal, last).or_else(|_| some_case(goal)))
        }
        _ => evident(goal, last),
    }
}
