//! Following a problem's programs through supersets of their states, to find the gates that no run passes.
//!
//! A gate is a test, the start of an evolution, or the passing of time in one. It counts as open once the arithmetic
//! fails to show it shut on some visit. A gate of a definition is one gate, wherever that is used.

use std::mem::{Discriminant, discriminant};

use rustc_hash::{FxHashMap, FxHashSet};

use super::clock::{Evolution, stopping_clocks};
use super::finding::Vacuity;
use super::state::{State, Symbols};
use crate::cancel::{Cancel, Stopped};
use crate::explore::queries::{Search, satisfy};
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual};
use crate::syntax::{
    Connective, Expr, Formula, FormulaKind, Hints, Name, Ode, Program, ProgramKind, Rate, Term, Var, VarSet,
};

/// What one question may cost. A slip makes a plain contradiction, which is found with much less.
const QUESTION_BUDGET: u64 = 1_000;

/// What all the questions may cost, and then the walk: this, and so much more for each symbol of the problem.
const BUDGET: u64 = 40_000;
const BUDGET_FOR_A_SYMBOL: u64 = 2;

/// A statement, by its address, and which of its gates is meant.
type Gate = (usize, Discriminant<Vacuity>);

pub struct Reach {
    /// The problem's variables, for an unknown program to change.
    variables: VarSet,
    symbols: Symbols,
    open: FxHashSet<Gate>,
    /// The gates that were shut on some visit, each with its rank among them.
    shut: FxHashMap<Gate, (usize, Vacuity)>,
    /// How many visits have found a gate shut.
    refusals: usize,
    /// The loops that are not inside another, each with the state in front of it and the number of symbols by then.
    outer_loops: Vec<(Program, State, usize)>,
    loop_depth: usize,
    evolutions: Vec<Evolution>,
    /// Whether the gates are settled, and the walk only collects evolutions.
    is_timing: bool,
    /// The latest use of each predicate that was given arguments.
    calls: FxHashMap<Name, Formula>,
    questions: Cancel,
    walk: Cancel,
}

/// The states after a program, unless it has no run.
type After = Result<Option<State>, Stopped>;

fn address(statement: &Program) -> usize {
    std::ptr::from_ref(statement.exposed()).addr()
}

fn gate(statement: &Program, finding: fn(Program) -> Vacuity) -> Gate {
    (address(statement), discriminant(&finding(statement.clone())))
}

impl Reach {
    pub fn findings(problem: &Formula) -> Vec<Vacuity> {
        if problem.is_first_order() {
            return vec![];
        }
        let budget = || Cancel::default().with_budget(BUDGET + BUDGET_FOR_A_SYMBOL * problem.size() as u64);
        let (symbols, open, shut, outer_loops, evolutions) = Default::default();
        let (variables, questions, walk) = (problem.mentioned().clone(), budget(), budget());
        let mut reach = Self {
            variables,
            symbols,
            open,
            shut,
            refusals: 0,
            outer_loops,
            loop_depth: 0,
            evolutions,
            is_timing: false,
            calls: FxHashMap::default(),
            questions,
            walk,
        };
        // An unfinished walk has not seen every way to a gate.
        reach.formula(problem, &State::default()).and_then(|()| reach.conclude()).unwrap_or_default()
    }

    fn conclude(mut self) -> Result<Vec<Vacuity>, Stopped> {
        let is_news = |gate: &Gate, finding: &Vacuity| match finding {
            _ if self.open.contains(gate) => false,
            // Of an evolution that never starts, only that is said.
            Vacuity::Instant(ode) => self.open.contains(&(gate.0, discriminant(&Vacuity::Domain(ode.clone())))),
            _ => true,
        };
        let mut shut: Vec<_> = self.shut.iter().filter(|(gate, it)| is_news(gate, &it.1)).map(|it| it.1).collect();
        shut.sort_by_key(|(rank, _)| *rank);
        let mut findings: Vec<_> = shut.into_iter().map(|(_, finding)| finding.clone()).collect();
        self.is_timing = true;
        for (body, entry, known) in std::mem::take(&mut self.outer_loops) {
            let Some(round) = self.pruned(&body) else { continue };
            let clocks = super::clock::unreset_clocks(&round);
            if clocks.is_empty() {
                continue;
            }
            self.evolutions.clear();
            let anywhere = self.forgetting(entry, &round);
            self.run(&round, anywhere)?;
            let changing = self.symbols.all()[known..].iter().cloned().collect();
            let stopping = stopping_clocks(&clocks, &self.evolutions, &changing, &|claim| self.is_impossible(&!claim));
            findings.extend(stopping.into_iter().map(Vacuity::Clock));
        }
        Ok(findings)
    }

    fn formula(&mut self, formula: &Formula, state: &State) -> Result<(), Stopped> {
        match formula.kind() {
            _ if formula.is_first_order() => Ok(()),
            FormulaKind::Defined(call) => {
                // Arguments make a new copy of each statement, so the gates of two uses cannot be matched up.
                if !call.arguments().is_empty()
                    && let Some(earlier) = self.calls.insert(call.name().clone(), formula.clone())
                {
                    self.excuse(&earlier).and_then(|()| self.excuse(formula))?;
                }
                self.formula(call.body(), state)
            }
            FormulaKind::Not(inner) => self.formula(inner, state),
            FormulaKind::Binary(connective, left, right) => {
                self.formula(left, state)?;
                let assumed = if *connective == Connective::Imply { state.conditions(left) } else { vec![] };
                self.formula(right, &state.clone().knowing(assumed))
            }
            FormulaKind::Quantified(_, var, body) => {
                let state = state.clone().assigning(var, None, &mut self.symbols);
                self.formula(body, &state)
            }
            FormulaKind::Modal(_, program, post) => {
                self.run(program, state.clone())?.map_or(Ok(()), |state| self.formula(post, &state))
            }
            _ => Ok(()),
        }
    }

    /// Counts as open every gate in `formula`.
    fn excuse(&mut self, formula: &Formula) -> Result<(), Stopped> {
        if formula.is_first_order() {
            return Ok(());
        }
        self.walk.spend(formula.size() as u64 / 8)?;
        Expr::from(formula).visit(&mut |part| {
            if let Expr::Program(statement) = part {
                self.open.extend([Vacuity::Test, Vacuity::Domain, Vacuity::Instant].map(|it| gate(statement, it)));
            }
        });
        Ok(())
    }

    fn run(&mut self, program: &Program, state: State) -> After {
        self.walk.spend(1)?;
        Ok(match program.exposed() {
            ProgramKind::Assign(var, term) => {
                let value = state.term(term);
                Some(state.assigning(var, value, &mut self.symbols))
            }
            ProgramKind::Test(condition) => {
                self.excuse(condition)?;
                let conditions = state.conditions(condition);
                self.passes(program, Vacuity::Test, &state, &conditions).then(|| state.knowing(conditions))
            }
            ProgramKind::Ode(ode) => {
                self.excuse(&ode.domain)?;
                self.evolve(program, ode, state)
            }
            ProgramKind::Sequence(first, second) => match self.run(first, state)? {
                Some(between) => self.run(second, between)?,
                None => None,
            },
            ProgramKind::Choice(left, right) => {
                match (self.run(left, state.clone())?, self.run(right, state.clone())?) {
                    (Some(one), Some(other)) => Some(self.joining(&state, [&one, &other], program)?),
                    (one, other) => one.or(other),
                }
            }
            ProgramKind::Loop(body, _) if self.is_timing => {
                let anywhere = self.forgetting(state, body);
                self.run(body, anywhere.clone())?;
                Some(anywhere)
            }
            ProgramKind::Loop(body, _) => {
                if self.loop_depth == 0 {
                    self.outer_loops.push((body.clone(), state.clone(), self.symbols.all().len()));
                }
                self.loop_depth += 1;
                let after = self.repeat(body, state)?;
                self.loop_depth -= 1;
                Some(after)
            }
            // Who chooses makes no difference to where a play can lead.
            ProgramKind::Dual(inner) => self.run(inner, state)?,
            ProgramKind::Random(_) | ProgramKind::Abstract(_) | ProgramKind::Defined(_) => {
                Some(self.forgetting(state, program))
            }
        })
    }

    /// Gates that are shut in the first round stay shut by induction, if they are so after any round without them.
    fn repeat(&mut self, body: &Program, entry: State) -> Result<State, Stopped> {
        let (mut head, mut open_before) = (entry.clone(), None);
        loop {
            let refusals = self.refusals;
            self.run(body, head)?;
            let Some(round) = self.pruned(body) else { return Ok(entry) };
            self.walk.spend(round.size() as u64 / 8)?;
            let anywhere = self.forgetting(entry.clone(), &round);
            if self.refusals == refusals || open_before == Some(self.open.len()) {
                return Ok(anywhere);
            }
            open_before = Some(self.open.len());
            head = match self.run(&round, anywhere)? {
                Some(later) => self.joining(&entry, [&entry, &later], &round)?,
                None => entry.clone(),
            };
        }
    }

    fn evolve(&mut self, program: &Program, ode: &Ode, state: State) -> Option<State> {
        let primes: Vec<_> = ode.evolving().iter().map(Var::primed).collect();
        let start = state.forgetting(&primes, &mut self.symbols);
        let (end, duration) = (self.forgetting(start.clone(), program), self.symbols.fresh());
        let is_steady = |rate: &&Rate| rate.is_equation() && !rate.term.free().intersects(program.written());
        let moved = ode.rates.iter().filter(is_steady).filter_map(|rate| {
            Some(Equal.of(end.value(&rate.var), start.value(&rate.var) + start.term(&rate.term)? * duration.clone()))
        });
        let at_start = start.conditions(&ode.domain);
        let throughout: Vec<_> = moved.chain(end.conditions(&ode.domain)).chain(at_start.clone()).collect();
        let [lasts, may_last] = [Greater, GreaterEqual].map(|sign| sign.of(duration.clone(), Term::integer(0)));
        let moving = if at_start.is_empty() { vec![] } else { [&throughout[..], &[lasts]].concat() };
        // Where time can pass, one question settles both gates.
        if self.passes(program, Vacuity::Instant, &start, &moving) {
            self.open.insert(gate(program, Vacuity::Domain));
        } else if !self.passes(program, Vacuity::Domain, &start, &at_start) {
            return None;
        }
        self.evolutions.push(Evolution { ode: ode.clone(), end: end.clone() });
        Some(end.knowing(throughout).knowing([may_last]))
    }

    /// Whether some of the states may meet the `conditions` of a gate.
    fn passes(
        &mut self,
        statement: &Program,
        finding: fn(Program) -> Vacuity,
        state: &State,
        conditions: &[Formula],
    ) -> bool {
        let gate = gate(statement, finding);
        if conditions.is_empty() || self.open.contains(&gate) || self.questions.check().is_err() {
            self.open.insert(gate);
            return true;
        }
        let question = Formula::all(conditions.iter().cloned());
        let facts = state.facts_about(&question);
        if !self.is_impossible(&facts.clone().and(question)) {
            self.open.insert(gate);
            return true;
        }
        // A gate that no state comes to is not to blame.
        if !self.shut.contains_key(&gate) && !self.is_impossible(&facts) {
            self.shut.insert(gate, (self.shut.len(), finding(Program::new(statement.exposed().clone()))));
        }
        self.refusals += 1;
        false
    }

    fn is_impossible(&self, formula: &Formula) -> bool {
        matches!(satisfy(formula, QUESTION_BUDGET, &self.questions), Ok(Search::Impossible))
    }

    /// The program without the runs that pass a gate which is not open. `None` if no run is left.
    fn pruned(&self, program: &Program) -> Option<Program> {
        let if_open = |finding| self.open.contains(&gate(program, finding)).then(|| program.clone());
        match program.exposed() {
            ProgramKind::Test(condition) if condition.is_constant(true) => Some(program.clone()),
            ProgramKind::Test(_) => if_open(Vacuity::Test),
            ProgramKind::Ode(_) => if_open(Vacuity::Domain),
            ProgramKind::Sequence(first, second) => Some(self.pruned(first)?.then(self.pruned(second)?)),
            ProgramKind::Choice(left, right) => match (self.pruned(left), self.pruned(right)) {
                (Some(one), Some(other)) => Some(one.choice(other)),
                (one, other) => one.or(other),
            },
            ProgramKind::Loop(body, _) => Some(match self.pruned(body) {
                Some(body) => Program::new(ProgramKind::Loop(body, Hints::default())),
                None => Program::test(Formula::constant(true)),
            }),
            ProgramKind::Dual(inner) => self.pruned(inner),
            _ => Some(program.clone()),
        }
    }

    fn written_by(&self, program: &Program) -> Vec<Var> {
        let written = program.written();
        let named = if written.is_everything() { &self.variables } else { written };
        named.iter().filter(|var| written.contains(var)).cloned().collect()
    }

    fn forgetting(&mut self, state: State, program: &Program) -> State {
        state.forgetting(&self.written_by(program), &mut self.symbols)
    }

    fn joining(&mut self, before: &State, [one, other]: [&State; 2], program: &Program) -> Result<State, Stopped> {
        let written = self.written_by(program);
        self.walk.spend(written.len() as u64)?;
        Ok(before.joining(one, other, &written, &mut self.symbols))
    }
}
