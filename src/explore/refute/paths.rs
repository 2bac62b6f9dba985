//! The symbolic search: the paths through a claim, shortest first, each as a condition for the arithmetic.
//!
//! A condition may be too weak: it asks for an evolution's domain at its two ends only, and for bounded versions of
//! modalities in tests. The replay has the last word.

use std::collections::{BTreeMap, VecDeque};

use dashu::rational::RBig;
use im::Vector;
use rustc_hash::FxHashMap;

use super::replay::Witness;
use crate::cancel::{Cancel, Stopped};
use crate::enclosure::{Precision, truth};
use crate::explore::bounded::bounded;
use crate::explore::queries::{linear_solution, solution};
use crate::kernel::derivative::differential;
use crate::kernel::solution::Solution;
use crate::numeric::Decision;
use crate::numeric::claim::{Claim, has_loop, signed};
use crate::syntax::Comparison::{GreaterEqual, LessEqual};
use crate::syntax::{Formula, Ode, Program, ProgramKind, Quantifier, Substitute, Term, TermKind, Var, VarSet};

#[derive(Clone, Default)]
pub struct Path {
    /// What is left to run, next first.
    rest: Vector<Program>,
    /// The current values, in terms of the initial ones and of the unknowns in `decisions`.
    values: BTreeMap<Var, Term>,
    decisions: Vec<Decision<Term>>,
    pub conditions: Vec<Formula>,
    /// That the domains hold between the ends too.
    pub throughout: Vec<Formula>,
    pub rounds: usize,
}

impl Path {
    fn pairs(&self) -> Vec<(Var, Term)> {
        self.values.clone().into_iter().collect()
    }

    /// The run that a solution of the conditions stands for.
    pub fn witness(&self, free: &VarSet, rounds: usize, value: &dyn Fn(&Var) -> RBig) -> Witness {
        let decided = |decision: &Decision<Term>| match decision {
            Decision::Branch(first) => Decision::Branch(*first),
            Decision::Number(term) => Decision::Number(term.as_var().map_or(RBig::ZERO, value)),
        };
        let start = free.iter().map(|var| (var.clone(), value(var))).collect();
        Witness { start, decisions: self.decisions.iter().map(decided).collect(), rounds, precision: Precision::COARSE }
    }

    fn branch(&self, first: bool, next: &[&Program]) -> Self {
        let mut path = self.clone();
        path.decisions.push(Decision::Branch(first));
        next.iter().rev().for_each(|program| path.rest.push_front((*program).clone()));
        path
    }
}

pub struct Paths {
    /// Paths to go on with. Those that have just begun a round or made an evolution wait at the back.
    pending: VecDeque<Path>,
    taken: VarSet,
    /// How far the loops inside tests are unrolled.
    pub rounds_in_tests: usize,
    /// What is assumed at the start, if there is no loop. Only then are linear systems solved, since their functions
    /// would pile up from round to round.
    facts: Option<Vec<Formula>>,
    /// Whether some evolution had no polynomial solution, so that not all of its runs were seen.
    pub has_skipped_evolution: bool,
    tests: FxHashMap<Formula, Formula>,
}

impl Paths {
    pub fn new(claim: &Claim, rounds_in_tests: usize) -> Self {
        let mut rest: Vector<_> = claim.steps.iter().cloned().collect();
        rest.push_front(Program::test(claim.assumption.clone()));
        rest.push_back(Program::test(signed(&claim.post, false)));
        let taken = rest.iter().fold(VarSet::default(), |all, program| all.union(program.mentioned()));
        Self {
            pending: [Path { rest, ..Path::default() }].into(),
            taken,
            rounds_in_tests,
            facts: (!claim.steps.iter().any(|step| has_loop(&step.into()))).then(|| claim.assumption.conjuncts()),
            has_skipped_evolution: false,
            tests: FxHashMap::default(),
        }
    }

    pub fn is_exhausted(&self) -> bool {
        self.pending.is_empty()
    }

    /// The next complete path.
    pub fn next(&mut self, cancel: &Cancel) -> Result<Option<Path>, Stopped> {
        while let Some(mut path) = self.pending.pop_front() {
            let Some(program) = path.rest.front().cloned() else { return Ok(Some(path)) };
            let before = path.clone();
            path.rest.pop_front();
            if let Err(stopped) =
                cancel.spend(5 + path.decisions.len() as u64 / 8).and_then(|()| self.advance(path, &program, cancel))
            {
                self.pending.push_front(before);
                return Err(stopped);
            }
        }
        Ok(None)
    }

    /// A new unknown for the next decision of `path`.
    fn unknown(&self, path: &mut Path, stem: &str) -> Term {
        let term = Term::var(&self.taken.fresh(&format!("{stem}_{}_", path.decisions.len())));
        path.decisions.push(Decision::Number(term.clone()));
        term
    }

    fn arithmetic(&mut self, formula: &Formula, cancel: &Cancel) -> Result<Formula, Stopped> {
        if let Some(known) = self.tests.get(formula) {
            return Ok(known.clone());
        }
        let result = bounded(formula, self.rounds_in_tests, cancel)?
            .map_or_else(|| Formula::constant(true), |bounded| bounded.formula);
        self.tests.insert(formula.clone(), result.clone());
        Ok(result)
    }

    /// Adds a condition on the current state. `false` if it plainly fails.
    fn assume(&mut self, path: &mut Path, formula: &Formula, cancel: &Cancel) -> Result<bool, Stopped> {
        let formula = self.arithmetic(formula, cancel)?;
        cancel.spend(formula.size() as u64 / 2)?;
        let Ok(condition) = formula.substitute(&path.pairs()) else { return Ok(false) };
        if condition.size() > crate::limits::SIZE {
            return Ok(false);
        }
        let settled =
            condition.free().is_empty().then(|| truth(&condition, &|term| term.as_rational().map(Into::into)));
        path.conditions.push(condition);
        Ok(settled != Some(Some(false)))
    }

    fn advance(&mut self, mut path: Path, program: &Program, cancel: &Cancel) -> Result<(), Stopped> {
        let goes_on = match program.exposed() {
            ProgramKind::Assign(var, term) => {
                let value = without_differentials(term).substitute(&path.pairs()).ok();
                let value = value.filter(|value| value.size() <= crate::limits::SIZE / 10);
                value.map(|value| path.values.insert(var.clone(), value)).is_some()
            }
            ProgramKind::Random(var) => {
                let unknown = self.unknown(&mut path, var.name());
                path.values.insert(var.clone(), unknown);
                true
            }
            ProgramKind::Test(condition) => self.assume(&mut path, condition, cancel)?,
            ProgramKind::Ode(ode) => {
                if self.evolve(&mut path, ode, cancel)? {
                    self.pending.push_back(path);
                }
                return Ok(());
            }
            ProgramKind::Sequence(first, second) => {
                path.rest.push_front(second.clone());
                path.rest.push_front(first.clone());
                true
            }
            ProgramKind::Choice(left, right) => {
                self.pending.push_front(path.branch(false, &[right]));
                path = path.branch(true, &[left]);
                true
            }
            ProgramKind::Loop(body, _) => {
                self.pending.push_back(Path { rounds: path.rounds + 1, ..path.branch(true, &[body, program]) });
                path = path.branch(false, &[]);
                true
            }
            ProgramKind::Dual(_) | ProgramKind::Abstract(_) | ProgramKind::Defined(_) => false,
        };
        if goes_on {
            self.pending.push_front(path);
        }
        Ok(())
    }

    fn evolve(&mut self, path: &mut Path, ode: &Ode, cancel: &Cancel) -> Result<bool, Stopped> {
        if !self.assume(path, &ode.domain, cancel)? {
            return Ok(false);
        }
        if let Some(solution) = solution(ode, cancel)? {
            return self.follow(path, ode, &solution, cancel);
        }
        let linear = self.facts.as_ref().map(|facts| linear_solution(ode, facts, cancel)).transpose()?.flatten();
        if let Some(solution) = linear {
            let mut moved = path.clone();
            if self.follow(&mut moved, ode, &solution, cancel)? {
                self.pending.push_back(moved);
            }
        }
        path.decisions.push(Decision::Number(Term::integer(0)));
        self.has_skipped_evolution = true;
        Ok(true)
    }

    fn follow(&mut self, path: &mut Path, ode: &Ode, solution: &Solution, cancel: &Cancel) -> Result<bool, Stopped> {
        let (duration, start) = (self.unknown(path, "time"), path.values.clone());
        let after = |time: &Term| -> Option<BTreeMap<Var, Term>> {
            let mut pairs = start.clone();
            pairs.insert(solution.time.clone(), time.clone());
            let pairs: Vec<_> = pairs.into_iter().collect();
            let moved = solution.values.iter().map(|(var, value)| Some((var.clone(), value.substitute(&pairs).ok()?)));
            start.clone().into_iter().map(Some).chain(moved).collect()
        };
        let earlier = self.taken.fresh("earlier_");
        let moment = Term::var(&earlier);
        let (Some(between), Some(end)) = (after(&moment), after(&duration)) else { return Ok(false) };
        if let Ok(inside) = self.arithmetic(&ode.domain, cancel)?.substitute(&between.into_iter().collect::<Vec<_>>()) {
            let during = LessEqual.of(Term::integer(0), moment.clone()).and(LessEqual.of(moment, duration.clone()));
            path.throughout.extend(
                (!ode.domain.is_constant(true)).then(|| Quantifier::Forall.of(&earlier, during.implies(inside))),
            );
        }
        path.conditions.push(GreaterEqual.of(duration, Term::integer(0)));
        path.values = end;
        self.assume(path, &ode.domain, cancel)
    }
}

/// The term with `(e)'` written out in primed variables, wherever `e` is differentiable everywhere.
fn without_differentials(term: &Term) -> Term {
    if !term.free().has_primed() {
        return term.clone();
    }
    term.replace_terms(&mut |part| match part.kind() {
        TermKind::Differential(inner) => differential(inner),
        _ => None,
    })
}
