//! Steps that need an input, such as an invariant, and where that comes from: the model, or a proof by `auto`.

use crate::automation::{TACTICS, annotations};
use crate::syntax::{Formula, FormulaKind, Modality, Position, ProgramKind, Sequent, Side};
use crate::tactic::library::differential::DC;
use crate::tactic::library::loops::{CON, LOOP};
use crate::tactic::{Declaration, Derivation, Engine, Failure, Outcome, Step, Tree, Value};

/// What may be spent on finding all the cuts that a proof can do without: a quarter of what `auto` gets.
const PRUNING_BUDGET: u64 = 100_000;

pub struct Idea {
    pub tactic: &'static Declaration,
    pub values: Vec<Value>,
    /// The conclusion that it is for.
    subject: Formula,
}

impl Idea {
    pub fn position_in(&self, goal: &Sequent) -> Option<Position> {
        goal.on(Side::Right).find(|(_, formula)| formula.same_as(&self.subject)).map(|(place, _)| place.top())
    }
}

/// The steps that use the `@invariant`s of the conclusions.
pub fn annotated(engine: &Engine<'_>, goal: &Sequent) -> Result<Vec<Idea>, Failure> {
    let mut ideas = Vec::new();
    for (place, subject) in goal.on(Side::Right) {
        let FormulaKind::Modal(modality, program, _) = subject.exposed() else { continue };
        let (tactic, values) = match (modality, program.exposed()) {
            (_, ProgramKind::Loop(_, hints)) if !hints.0.is_empty() => {
                let all = Value::Formula(Formula::all(hints.0.iter().cloned()));
                if *modality == Modality::Box { (&LOOP, vec![all]) } else { (&CON, vec![Value::Absent, all]) }
            }
            (_, ProgramKind::Ode(_)) => match Failure::caught(annotations(engine, goal, place))? {
                Some(facts) if !facts.is_empty() => (&DC, vec![Value::Formulas(facts)]),
                _ => continue,
            },
            _ => continue,
        };
        ideas.push(Idea { tactic, values, subject: subject.clone() });
    }
    Ok(ideas)
}

/// The first step of `proof` that has an input, unless the proof branches before it. A run of cuts becomes one step.
pub fn discovered(engine: &Engine<'_>, proof: &Derivation) -> Result<Option<Idea>, Failure> {
    let whole = proof.tree();
    let mut tree = &whole;
    while let Tree::Step(Step::Chosen(name, values, position), step, branches) = tree {
        if let [only] = &branches[..]
            && values.is_empty()
        {
            tree = only;
            continue;
        }
        let goal = step.proof().conclusion();
        let subject = position.as_ref().filter(|_| !values.is_empty()).and_then(|position| goal.at(position));
        let Some((tactic, subject)) = TACTICS.find(name).zip(subject) else { break };
        let values =
            if *name == DC.name { vec![Value::Formulas(needed_cuts(engine, goal, tree)?)] } else { values.clone() };
        return Ok(Some(Idea { tactic, values, subject }));
    }
    Ok(None)
}

/// The facts that `tree` begins by cutting in, without those that the rest of it turns out not to need.
fn needed_cuts(engine: &Engine<'_>, goal: &Sequent, tree: &Tree) -> Result<Vec<Formula>, Failure> {
    let (mut cuts, mut rest) = (Vec::new(), tree);
    while let Tree::Step(step @ Step::Chosen(name, values, _), _, branches) = rest
        && let ([Value::Formulas(facts)], [used, shown], true) = (&values[..], &branches[..], *name == DC.name)
    {
        cuts.push((facts, step, shown));
        rest = used;
    }
    engine.attempt(PRUNING_BUDGET, |engine| {
        for index in (0..cuts.len()).rev() {
            let mut fewer = cuts.clone();
            fewer.remove(index);
            let cut = fewer.iter().try_fold(Derivation::start(goal), |done, (_, step, shown)| {
                done.then(|goal| repeat(engine, goal, step))?.on(1, |goal| replay(engine, goal, shown))
            });
            let closed = cut.and_then(|done| done.then(|goal| replay(engine, goal, rest)));
            if !fewer.is_empty() && Failure::caught(closed)?.is_some() {
                cuts = fewer;
            }
        }
        Ok(())
    })?;
    Ok(cuts.into_iter().flat_map(|(facts, ..)| facts.iter().cloned()).collect())
}

fn repeat(engine: &Engine<'_>, goal: &Sequent, step: &Step) -> Outcome {
    let Step::Chosen(name, values, position) = step else { return Err(Failure::needs("a step of a search")) };
    engine.run(TACTICS.find(name).ok_or(Failure::needs("a declared tactic"))?, values, goal, position.as_ref())
}

/// Closes another goal by the same steps.
fn replay(engine: &Engine<'_>, goal: &Sequent, tree: &Tree) -> Outcome {
    let differs = || Failure::because("the steps do not fit this goal");
    let Tree::Step(step, _, branches) = tree else { return Err(differs()) };
    repeat(engine, goal, step)?.each(|index, goal| replay(engine, goal, branches.get(index).ok_or_else(differs)?))
}
