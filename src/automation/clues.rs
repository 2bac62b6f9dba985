//! What `auto` makes of the steps of a script that it is to replace: its invariants, cuts, ghosts and witnesses.

use crate::kernel::ode::Evolution;
use crate::kernel::sequent::restate;
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Formula, FormulaKind, Hints, Modality, Ode, Place, ProgramKind, Quantifier, Sequent, VarSet};
use crate::tactic::library::{control, differential, loops, propositional, quantifiers};
use crate::tactic::{Clue, Declaration, Derivation, Engine, Outcome, Value};

/// How many clues for one tactic are tried on one goal, and how many cuts are offered to one differential equation.
const MOST_TRIES: usize = 6;
const MOST_CUTS: usize = 24;

/// One use of a clue.
pub enum Lead {
    /// The clue with this index, for this tactic.
    Step(usize, &'static Declaration, Option<Place>),
    /// All the cuts that can be proved, for the differential equation there.
    Cuts(Place),
}

/// The uses of the engine's clues on a goal that cannot be taken apart.
pub fn leads(engine: &Engine<'_>, goal: &Sequent) -> Vec<Lead> {
    let (mut leads, known) = (Vec::new(), goal.mentioned());
    let mut offer = |tactic: &'static Declaration, place| {
        let mut fitting: Vec<(usize, &Clue)> = Vec::new();
        for (index, clue) in
            engine.clues.iter().enumerate().filter(|(_, clue)| clue.tactic == tactic.name && speaks_of(clue, &known))
        {
            if fitting.len() < MOST_TRIES && fitting.iter().all(|(_, earlier)| earlier.values != clue.values) {
                fitting.push((index, clue));
            }
        }
        leads.extend(fitting.into_iter().map(|(index, _)| Lead::Step(index, tactic, place)));
    };
    let mut systems = Vec::new();
    for (place, formula) in goal.compound() {
        let tactics: &[&Declaration] = match (place.side, formula.exposed()) {
            (Right, FormulaKind::Quantified(Quantifier::Exists, ..)) => {
                &[&quantifiers::EXISTS_R, &quantifiers::QUANTIFIER_MONOTONE]
            }
            (Left, FormulaKind::Quantified(Quantifier::Forall, ..)) => &[&quantifiers::ALL_L],
            (Right, FormulaKind::Modal(modality, program, _)) => match (modality, program.exposed()) {
                (Modality::Box, ProgramKind::Loop(..)) => &[&loops::LOOP, &loops::LOOP_RULE],
                (Modality::Diamond, ProgramKind::Loop(..)) => &[&loops::CON, &loops::MR],
                (_, ProgramKind::Ode(_)) => {
                    systems.push(place);
                    &[&differential::DG, &loops::MR]
                }
                _ => &[&loops::MR],
            },
            _ => &[],
        };
        tactics.iter().for_each(|tactic| offer(tactic, Some(place)));
    }
    offer(&control::USE_LEMMA, None);
    offer(&propositional::CUT, None);
    systems.into_iter().filter(|_| !cuts(engine, &known).is_empty()).map(Lead::Cuts).chain(leads).collect()
}

/// Whether the clue reads only `known` variables, and those that it brings in itself.
fn speaks_of(clue: &Clue, known: &VarSet) -> bool {
    let mut known = known.clone();
    clue.values.iter().all(|value| {
        let read = match value {
            Value::Formula(formula) => formula.free().clone(),
            Value::Term(term) => term.free().clone(),
            Value::Variable(var) => {
                known = known.union(&VarSet::of(var));
                return true;
            }
            Value::Ode(ode) => {
                known = known.union(&ode.evolving());
                ode.clone().program().free().clone()
            }
            _ => return true,
        };
        is_among(&read, &known)
    })
}

fn is_among(read: &VarSet, known: &VarSet) -> bool {
    read.iter().all(|var| var.is_constant() || known.contains(var))
}

fn cuts(engine: &Engine<'_>, known: &VarSet) -> Vec<Formula> {
    let is_cut = |clue: &&Clue| [differential::DC.name, differential::DIFF_INVARIANT.name].contains(&clue.tactic);
    let mut facts = Vec::new();
    for value in engine.clues.iter().filter(is_cut).flat_map(|clue| &clue.values) {
        let Value::Formulas(listed) = value else { continue };
        for fact in listed.iter().filter(|fact| is_among(fact.free(), known)) {
            if facts.len() < MOST_CUTS && !facts.contains(fact) {
                facts.push(fact.clone());
            }
        }
    }
    facts
}

impl Lead {
    /// Closes the goal. `by_ode` is the search on a differential equation, which reads its annotations.
    pub fn follow(
        &self,
        engine: &Engine<'_>,
        goal: &Sequent,
        by_ode: fn(&Engine<'_>, &Sequent, Place) -> Outcome,
    ) -> Outcome {
        match *self {
            Self::Step(index, tactic, place) => {
                // Each clue is used once on a branch, so that the search ends.
                let used = &engine.clues[index];
                let others: Vec<_> = engine.clues.iter().filter(|clue| *clue != used).cloned().collect();
                let step = engine.call(tactic, used.values.clone(), goal, place.map(Place::top).as_ref())?;
                step.then(|goal| Engine { clues: &others, ..engine.clone() }.prove(goal))
            }
            Self::Cuts(place) => {
                let Evolution { modality, ode, post, .. } = Evolution::at(goal, place)?;
                let own = ode.hints.0.iter().filter(|_| engine.hints).cloned();
                let hints = Hints(own.chain(cuts(engine, &goal.mentioned())).collect());
                let annotated = modality.of(Ode { hints, ..ode.clone() }.program(), post.clone());
                let reading = Engine { hints: true, ..engine.clone() };
                Derivation::by(restate(goal, place, &annotated))?.then(|goal| by_ode(&reading, goal, place))
            }
        }
    }
}
