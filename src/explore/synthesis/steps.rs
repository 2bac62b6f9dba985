//! A cycle as steps, each of which belongs to the controller or to the environment.

use crate::syntax::{Formula, Ode, Program, ProgramKind, Term, Var, VarSet};

#[derive(Clone)]
pub enum Step {
    Assign(Var, Term),
    /// The environment picks a value.
    Any(Var),
    /// The controller picks a value.
    Pick(Var),
    /// A test that the environment must pass.
    Given(Formula),
    /// A test that the controller must pass.
    Needed(Formula),
    Evolve(Ode),
    /// The environment picks a branch.
    Either(Vec<Step>, Vec<Step>),
    Decide(Vec<Action>),
}

/// One option of a decision. Its guard will stand between the opening and the rest.
#[derive(Clone)]
pub struct Action {
    /// Its place among all actions, in the order of the text.
    pub index: usize,
    /// The values that the controller picks at its start, and their tests.
    pub opening: Vec<Step>,
    pub rest: Vec<Step>,
}

impl Action {
    pub fn steps(&self) -> Vec<Step> {
        [&self.opening[..], &self.rest].concat()
    }

    pub fn tests(&self) -> Formula {
        Formula::all(
            self.opening
                .iter()
                .filter_map(|step| if let Step::Needed(test) = step { Some(test.clone()) } else { None }),
        )
    }

    pub fn picked(&self) -> VarSet {
        self.opening
            .iter()
            .filter_map(|step| if let Step::Pick(var) = step { Some(var.clone()) } else { None })
            .collect()
    }
}

/// All steps in the order of the text, those inside choices too.
pub fn flattened(steps: &[Step]) -> Vec<&Step> {
    let mut found = Vec::new();
    for step in steps {
        found.push(step);
        match step {
            Step::Either(left, right) => found.extend([left, right].into_iter().flat_map(|branch| flattened(branch))),
            Step::Decide(actions) => {
                found.extend(
                    actions.iter().flat_map(|action| [&action.opening, &action.rest]).flat_map(|it| flattened(it)),
                );
            }
            _ => {}
        }
    }
    found
}

pub fn evolutions(steps: &[Step]) -> Vec<&Ode> {
    flattened(steps)
        .into_iter()
        .filter_map(|step| if let Step::Evolve(ode) = step { Some(ode) } else { None })
        .collect()
}

pub fn path_count(steps: &[Step]) -> usize {
    let ways = |step: &Step| match step {
        Step::Either(left, right) => path_count(left).saturating_add(path_count(right)),
        Step::Decide(actions) => actions.iter().map(|action| path_count(&action.rest)).fold(0, usize::saturating_add),
        _ => 1,
    };
    steps.iter().map(ways).fold(1, usize::saturating_mul)
}

pub fn has_decision(steps: &[Step]) -> bool {
    flattened(steps).iter().any(|step| matches!(step, Step::Decide(_)))
}

/// With each step that is no choice replaced by what `change` makes of it.
pub fn rewritten(steps: &[Step], change: &dyn Fn(&Step) -> Vec<Step>) -> Vec<Step> {
    let inside = |action: &Action| Action { rest: rewritten(&action.rest, change), ..action.clone() };
    let one = |step: &Step| match step {
        Step::Either(left, right) => vec![Step::Either(rewritten(left, change), rewritten(right, change))],
        Step::Decide(actions) => vec![Step::Decide(actions.iter().map(inside).collect())],
        _ => change(step),
    };
    steps.iter().flat_map(one).collect()
}

/// The steps with all choices left to the environment, and with `guards`, by the index of the action, as tests.
pub fn program(steps: &[Step], guards: &[Formula]) -> Program {
    let one = |step: &Step| match step {
        Step::Assign(var, value) => Program::assign(var, value.clone()),
        Step::Any(var) | Step::Pick(var) => Program::new(ProgramKind::Random(var.clone())),
        Step::Given(test) | Step::Needed(test) => Program::test(test.clone()),
        Step::Evolve(ode) => ode.clone().program(),
        Step::Either(left, right) => program(left, guards).choice(program(right, guards)),
        Step::Decide(actions) => {
            let options = actions.iter().rev().map(|action| program(&guarded(action, guards), guards));
            options.reduce(|rest, option| option.choice(rest)).expect("a decision has an action")
        }
    };
    let sequence = steps.iter().rev().map(one).reduce(|rest, first| first.then(rest));
    sequence.unwrap_or_else(|| Program::test(Formula::constant(true)))
}

/// The steps of `action` with its guard, if `guards` has one for it.
pub fn guarded(action: &Action, guards: &[Formula]) -> Vec<Step> {
    let guard = guards.get(action.index).cloned().map(Step::Needed);
    [&action.opening[..], guard.as_slice(), &action.rest].concat()
}

/// The steps with every choice and test left to the environment.
pub fn unguarded(steps: &[Step]) -> Vec<Step> {
    let either = |rest: Vec<Step>, option: Vec<Step>| vec![Step::Either(option, rest)];
    let one = |step: &Step| match step {
        Step::Pick(var) => vec![Step::Any(var.clone())],
        Step::Needed(test) => vec![Step::Given(test.clone())],
        Step::Either(left, right) => either(unguarded(right), unguarded(left)),
        Step::Decide(actions) => {
            actions.iter().rev().map(|action| unguarded(&action.steps())).reduce(either).unwrap_or_default()
        }
        _ => vec![step.clone()],
    };
    steps.iter().flat_map(one).collect()
}
