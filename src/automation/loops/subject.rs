//! The loop whose invariant is sought, and the questions that the prover is asked about it.

use crate::kernel::context::unchanged_by;
use crate::syntax::{
    Comparison, Formula, FormulaKind, Modality, Place, Program, ProgramKind, Sequent, Side, Substitute, Term, Var,
};
use crate::tactic::library::chase::first_order;
use crate::tactic::library::initial::{old, with_name};
use crate::tactic::library::loops::LOOP;
use crate::tactic::{Attempted, Engine, Failure, Outcome, Remark, Value, functions};

pub struct Loop<'a> {
    pub goal: &'a Sequent,
    pub place: Place,
    pub body: &'a Program,
    pub post: &'a Formula,
    /// Its `@invariant` annotations, if they may be read.
    pub hints: &'a [Formula],
    /// The facts that the loop cannot change.
    pub constants: Vec<Formula>,
    /// The variables that carry something from one round to the next, each with a name for its initial value.
    pub state: Vec<(Var, Var)>,
}

impl<'a> Loop<'a> {
    pub fn at(engine: &Engine<'_>, goal: &'a Sequent, place: Place) -> Result<Self, Failure> {
        let needs = || Failure::needs("a formula [α*]P to prove");
        let Some(FormulaKind::Modal(Modality::Box, program, post)) = goal.get(place).map(Formula::exposed) else {
            return Err(needs());
        };
        let (ProgramKind::Loop(body, hints), Side::Right) = (program.exposed(), place.side) else {
            return Err(needs());
        };
        let (read, taken) = (body.free().union(post.free()), goal.mentioned());
        let carried = read.iter().filter(|var| var.is_plain() && body.written().contains(var));
        Ok(Self {
            goal,
            place,
            body,
            post,
            hints: if engine.hints { &hints.0 } else { &[] },
            constants: unchanged_by(goal, place, body.written()),
            state: carried.map(|var| (var.clone(), taken.fresh(&format!("{}Start_", var.name())))).collect(),
        })
    }

    pub fn vars(&self) -> impl Iterator<Item = &Var> {
        self.state.iter().map(|(var, _)| var)
    }

    pub fn changes(&self, formula: &Formula) -> bool {
        formula.free().intersects(self.body.written())
    }

    /// The assumptions about what the loop changes.
    pub fn starting_facts(&self) -> Vec<Formula> {
        self.goal.left.iter().flat_map(Formula::conjuncts).filter(|fact| self.changes(fact)).collect()
    }

    /// What `var` is at the start: the constant that an assumption equates it with, or else `old(var)`.
    pub fn start_of(&self, var: &Var) -> Term {
        let value = |name: &Term, value: &Term| {
            (name.as_var() == Some(var) && !value.free().intersects(self.body.written())).then(|| value.clone())
        };
        let assumed = self.starting_facts().into_iter().find_map(|fact| match fact.exposed() {
            FormulaKind::Compare(Comparison::Equal, left, right) => value(left, right).or_else(|| value(right, left)),
            _ => None,
        });
        assumed.unwrap_or_else(|| old(Term::var(var)))
    }

    /// With the name of each initial value in place of its `old`.
    pub fn named(&self, formula: &Formula) -> Formula {
        self.state.iter().fold(formula.clone(), |formula, (var, name)| with_name(&formula, &Term::var(var), name))
    }

    /// The constant facts that a question about `formula` may assume, with those about the initial values that it reads.
    pub fn background(&self, formula: &Formula) -> Vec<Formula> {
        let names: Vec<_> = self.state.iter().map(|(var, name)| (var.clone(), Term::var(name))).collect();
        let remembers = self.state.iter().any(|(_, name)| formula.free().contains(name));
        let initial = self.starting_facts().into_iter().filter(|fact| remembers && fact.is_first_order());
        let initial = initial.filter_map(|fact| fact.substitute(&names).ok()).filter(|fact| !self.changes(fact));
        self.constants.iter().cloned().chain(initial).collect()
    }

    /// Closes the goal by this invariant.
    pub fn by(&self, engine: &Engine<'_>, invariant: &Formula) -> Outcome {
        let closed = engine.trying(&format!("trying the loop invariant {invariant}"), |engine| {
            let arguments = vec![Value::Formula(invariant.clone())];
            engine.call(&LOOP, arguments, self.goal, Some(&self.place.top()))?.then(|goal| engine.prove(goal))
        })?;
        (engine.remark)(Remark::Closed(self.goal));
        Ok(closed)
    }

    /// Says that this is the best guess so far.
    pub fn propose(&self, engine: &Engine<'_>, invariant: &Formula) {
        let step = self.after_round(std::slice::from_ref(invariant), invariant);
        let attempted = Attempted { goal: self.goal.clone(), place: self.place, invariant: invariant.clone(), step };
        (engine.remark)(Remark::Candidate(&attempted));
    }

    /// The goal that `formula` holds before the first round.
    pub fn at_start(&self, formula: &Formula) -> Sequent {
        let now = self.vars().fold(formula.clone(), |formula, var| with_name(&formula, &Term::var(var), var));
        self.goal.replaced(self.place, now)
    }

    /// The goal that a round from where the `assumed` facts hold ends where `formula` does.
    pub fn after_round(&self, assumed: &[Formula], formula: &Formula) -> Sequent {
        let assumed = self.named(&Formula::all(assumed.iter().cloned()));
        let facts = assumed.conjuncts().into_iter().chain(self.background(&assumed));
        Sequent::new(facts, [Modality::Box.of(self.body.clone(), self.named(formula))])
    }

    /// An equivalent of `formula` without modalities or quantifiers, if one is found within the budget.
    pub fn simplified(&self, engine: &Engine<'_>, formula: &Formula, budget: u64) -> Result<Option<Formula>, Failure> {
        let constants = Formula::all(self.constants.iter().filter(|fact| fact.is_first_order()).cloned());
        engine.attempt(budget, |engine| {
            let (arithmetic, _) = first_order(engine, formula)?;
            functions::eliminate(engine, &arithmetic, &constants)?.map_err(Failure::because)
        })
    }
}
