//! Guessing loop invariants.

use crate::arithmetic::eliminate;
use crate::kernel::context::unchanged_by;
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual};
use crate::syntax::{
    Expr, Formula, FormulaKind, Modality, Operator, Place, Program, ProgramKind, Sequent, Side, Term, TermKind, Var,
};
use crate::tactic::library::chase::first_order;
use crate::tactic::library::loops::LOOP;
use crate::tactic::{Engine, Failure, Outcome, Value};

/// What may be spent on guesses of our own after the user's annotation has failed.
pub const SECOND_GUESS_BUDGET: u64 = 300_000;

/// How many rounds of the loop the discovered invariants look ahead, and what each may cost.
const DISCOVERY_ROUNDS: usize = 3;
const DISCOVERY_BUDGET: u64 = 2_000_000;

enum Guess {
    Given(Formula),
    /// The largest inductive set of candidate facts (Flanagan and Leino's Houdini).
    Largest,
    /// The condition under which the postcondition survives a few more rounds.
    Discovered,
}

struct Search<'a> {
    goal: &'a Sequent,
    place: Place,
    body: &'a Program,
    post: &'a Formula,
    /// The facts that the loop cannot change.
    constants: Vec<Formula>,
}

/// Closes a goal with `[α*]P` at `place`.
pub fn prove_loop(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let needs = || Failure::needs("a formula [α*]P to prove");
    let Some(FormulaKind::Modal(Modality::Box, program, post)) = goal.get(place).map(Formula::exposed) else {
        return Err(needs());
    };
    let (ProgramKind::Loop(body, hints), Side::Right) = (program.exposed(), place.side) else { return Err(needs()) };
    let search = Search { goal, place, body, post, constants: unchanged_by(goal, place, body.written()) };
    let hints = if engine.hints { &hints.0[..] } else { &[] };
    let mut given: Vec<Formula> = Vec::new();
    let together = (hints.len() > 1).then(|| Formula::all(hints.iter().cloned()));
    for candidate in
        together.into_iter().chain(hints.iter().cloned()).chain([post.clone(), Formula::all(search.changing_facts())])
    {
        if !given.contains(&candidate) {
            given.push(candidate);
        }
    }
    let guesses = given.into_iter().map(Guess::Given).chain([Guess::Largest, Guess::Discovered]);
    engine.race(guesses, |engine, guess| match guess {
        Guess::Given(invariant) => search.with(engine, invariant),
        Guess::Largest => search.with(engine, &search.largest(engine)?),
        Guess::Discovered => search.discover(engine),
    })
}

impl Search<'_> {
    fn with(&self, engine: &Engine<'_>, invariant: &Formula) -> Outcome {
        let branches =
            engine.call(&LOOP, vec![Value::Formula(invariant.clone())], self.goal, Some(&self.place.top()))?;
        branches.then(|goal| engine.prove(goal))
    }

    fn changing_facts(&self) -> Vec<Formula> {
        self.goal
            .left
            .iter()
            .flat_map(Formula::conjuncts)
            .filter(|fact| fact.free().intersects(self.body.written()))
            .collect()
    }

    /// The assumptions and the postcondition, what a modality among them comes to, their weakenings, and signs.
    fn candidates(&self, engine: &Engine<'_>) -> Result<Vec<Formula>, Failure> {
        let mut candidates = Vec::new();
        let mut add = |candidate: Formula| {
            if !candidates.contains(&candidate) && candidate.free().intersects(self.body.written()) {
                candidates.push(candidate);
            }
        };
        for fact in self.changing_facts().into_iter().chain(self.post.conjuncts()) {
            let plain = if fact.is_first_order() { Some(fact) } else { self.simplified(engine, &fact)? };
            for part in plain.iter().flat_map(Formula::conjuncts) {
                if let FormulaKind::Compare(comparison, left, right) = part.exposed() {
                    let weaker: &[_] = match comparison {
                        Equal => &[GreaterEqual, LessEqual],
                        Less => &[LessEqual],
                        Greater => &[GreaterEqual],
                        _ => &[],
                    };
                    weaker.iter().for_each(|comparison| add(comparison.of(left.clone(), right.clone())));
                }
                add(part);
            }
        }
        self.lockstep().into_iter().for_each(&mut add);
        for var in self.body.free().union(self.post.free()).iter().filter(|var| var.is_plain()) {
            [GreaterEqual, LessEqual]
                .into_iter()
                .for_each(|comparison| add(comparison.of(Term::var(var), Term::integer(0))));
        }
        Ok(candidates)
    }

    /// Variables that start at known values and step by constants may keep in proportion.
    fn lockstep(&self) -> Vec<Formula> {
        let facts = self.changing_facts();
        let start = |var: &Var| {
            facts.iter().find_map(|fact| match fact.exposed() {
                FormulaKind::Compare(Equal, left, right) if left.as_var() == Some(var) => {
                    Some(Term::var(var) - right.clone())
                }
                _ => None,
            })
        };
        // For each such assignment, how far its variable has come, and its step.
        let mut counters = Vec::new();
        Expr::from(self.body).visit(&mut |expr| {
            if let Expr::Program(program) = expr
                && let ProgramKind::Assign(var, value) = program.kind()
                && let TermKind::Binary(operator @ (Operator::Add | Operator::Subtract), old, step) = value.exposed()
                && old.as_var() == Some(var)
                && !step.free().intersects(self.body.written())
            {
                counters.extend(
                    start(var).map(|way| (way, if *operator == Operator::Add { step.clone() } else { -step.clone() })),
                );
            }
        });
        counters
            .windows(2)
            .map(|pair| Equal.of(pair[0].0.clone() * pair[1].1.clone(), pair[1].0.clone() * pair[0].1.clone()))
            .collect()
    }

    fn largest(&self, engine: &Engine<'_>) -> Result<Formula, Failure> {
        let holds = |goal: Sequent| Ok::<_, Failure>(Failure::caught(engine.prove(&goal))?.is_some());
        let mut kept = Vec::new();
        for candidate in self.candidates(engine)? {
            if holds(self.goal.replaced(self.place, candidate.clone()))? {
                kept.push(candidate);
            }
        }
        let (mut index, mut unchallenged) = (0, 0);
        while unchallenged < kept.len() {
            index %= kept.len();
            let facts = kept.iter().chain(&self.constants).cloned();
            if holds(Sequent::new(facts, [Modality::Box.of(self.body.clone(), kept[index].clone())]))? {
                (index, unchallenged) = (index + 1, unchallenged + 1);
            } else {
                kept.remove(index);
                unchallenged = 0;
            }
        }
        Ok(Formula::all(kept))
    }

    /// An equivalent of `formula` without modalities or quantifiers, if one is found in time.
    fn simplified(&self, engine: &Engine<'_>, formula: &Formula) -> Result<Option<Formula>, Failure> {
        let constants = Formula::all(self.constants.iter().filter(|fact| fact.is_first_order()).cloned());
        engine.attempt(DISCOVERY_BUDGET, |engine| {
            let (arithmetic, _) = first_order(engine, formula)?;
            eliminate(&arithmetic, &constants, &engine.cancel)?.map_err(Failure::because)
        })
    }

    fn discover(&self, engine: &Engine<'_>) -> Outcome {
        let mut invariant = self.post.clone();
        for _ in 0..DISCOVERY_ROUNDS {
            let ahead = invariant.clone().and(Modality::Box.of(self.body.clone(), invariant));
            let Some(stronger) = self.simplified(engine, &ahead)? else { break };
            if let Some(closed) = Failure::caught(self.with(engine, &stronger))? {
                return Ok(closed);
            }
            // A condition that fails at the start only gets stronger.
            engine.prove(&self.goal.replaced(self.place, stronger.clone()))?;
            invariant = stronger;
        }
        Err(Failure::because("no loop invariant was found"))
    }
}

/// A variant for `⟨α*⟩post`, in case each round brings the two sides of a comparison closer by at least 1.
pub fn variant(goal: &Sequent, post: &Formula) -> Option<Formula> {
    let rounds = Term::var(&goal.mentioned().fresh("n"));
    match post.exposed() {
        FormulaKind::Compare(comparison @ (Less | LessEqual), left, right) => {
            Some(comparison.of(left.clone(), right.clone() + rounds))
        }
        FormulaKind::Compare(comparison @ (Greater | GreaterEqual), left, right) => {
            Some(comparison.of(left.clone() + rounds, right.clone()))
        }
        _ => None,
    }
}
