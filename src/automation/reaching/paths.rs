//! The ways through a loop's body, and what each demands and does.

use super::drift::{Drift, Stretch};
use super::setting::{Setting, quantified};
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual, LessEqual};
use crate::syntax::{Formula, Ode, Program, ProgramKind, Quantifier, Substitute, Term, Var, VarSet};
use crate::tactic::Failure;
use crate::tactic::library::solution::polynomial_solution;

/// Choices in a row multiply. Five of them are followed in full.
const MOST_PATHS: usize = 32;

/// One run of the body. Its terms read the state before the run, and its open choices.
#[derive(Clone, Default)]
pub struct Path {
    /// At each `++`, whether it takes the left option, and at each drift, whether that goes up.
    pub turns: Vec<bool>,
    /// The value of each `x:=*`, the duration of each evolution and the length of each drift, in order.
    pub witnesses: Vec<Term>,
    /// The variables that stand for the witnesses that are not fixed yet.
    pub open: Vec<Choice>,
    /// Its tests, and each domain at both ends of its evolution. The proof checks what lies between.
    pub guard: Vec<Formula>,
    effect: Vec<(Var, Term)>,
    /// The values that an opponent picks, and what the rules allow of them.
    pub opposed: Vec<Var>,
    pub allowed: Vec<Formula>,
}

#[derive(Clone)]
pub struct Choice {
    pub var: Var,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Input,
    Duration,
    /// How far a drift goes.
    Length,
}

/// The paths that meet no inner loop and no equation that neither has a polynomial solution nor drifts.
/// Their choices avoid the names in `taken`.
pub fn paths(setting: &Setting<'_>, taken: &VarSet) -> Result<Vec<Path>, Failure> {
    Walk { setting, taken: setting.taken.union(taken) }.through(setting.body, Path::default())
}

struct Walk<'a> {
    setting: &'a Setting<'a>,
    taken: VarSet,
}

impl Walk<'_> {
    fn through(&self, program: &Program, mut path: Path) -> Result<Vec<Path>, Failure> {
        self.setting.engine.cancel.spend(1)?;
        let mut found = Vec::new();
        match program.exposed() {
            ProgramKind::Assign(var, value) => {
                path.set(var, self.setting.tidy(&path.after(value)?)?);
                found.push(path);
            }
            ProgramKind::Random(var) => {
                let value = self.choose(&mut path, var, Kind::Input);
                path.set(var, Term::var(&value));
                found.push(path);
            }
            ProgramKind::Test(condition) if condition.is_first_order() => {
                path.demand(condition)?;
                found.push(path);
            }
            ProgramKind::Ode(ode) if ode.domain.is_first_order() => found.extend(self.evolve(ode, path)?),
            ProgramKind::Sequence(first, second) => {
                for start in self.through(first, path)? {
                    found.extend(self.through(second, start)?);
                }
            }
            ProgramKind::Choice(left, right) => {
                for (is_left, option) in [(true, left), (false, right)] {
                    let turns = [&path.turns[..], &[is_left]].concat();
                    found.extend(self.through(option, Path { turns, ..path.clone() })?);
                }
            }
            ProgramKind::Dual(game) => found.push(self.oppose(game, path)?),
            _ => {}
        }
        found.truncate(MOST_PATHS);
        Ok(found)
    }

    fn unused(&self, path: &Path, like: &Var) -> Var {
        self.taken.union(&path.unknowns()).fresh_indexed(like)
    }

    /// The opponent may end `game` in any state to which one of its paths leads.
    fn oppose(&self, game: &Program, mut path: Path) -> Result<Path, Failure> {
        let start = Path { effect: path.effect.clone(), ..Path::default() };
        let mut outcomes = Vec::new();
        for var in game.written().iter().filter(|var| var.is_plain()) {
            let outcome = self.unused(&path, var);
            path.set(var, Term::var(&outcome));
            outcomes.push((Term::var(&outcome), Term::var(var)));
            path.opposed.push(outcome);
        }
        let (theirs, mut options) = (Walk { taken: self.taken.union(&path.unknowns()), ..*self }, Vec::new());
        for run in theirs.through(game, start)? {
            let mut facts = run.guard.clone();
            for (outcome, var) in &outcomes {
                facts.push(Equal.of(outcome.clone(), run.after(var)?));
            }
            let unknowns: Vec<_> = run.unknowns().iter().cloned().collect();
            options.push(quantified(Quantifier::Exists, &unknowns, Formula::all(facts)));
        }
        path.allowed.push(Formula::any(options));
        Ok(path)
    }

    fn choose(&self, path: &mut Path, like: &Var, kind: Kind) -> Var {
        let var = self.unused(path, like);
        path.witnesses.push(Term::var(&var));
        path.open.push(Choice { var: var.clone(), kind });
        var
    }

    fn evolve(&self, ode: &Ode, mut path: Path) -> Result<Vec<Path>, Failure> {
        let duration = self.choose(&mut path, &Var::new("time"), Kind::Duration);
        path.demand(&ode.domain)?;
        let mut ends = Vec::new();
        if let Some(solution) = polynomial_solution(ode, &duration, &self.setting.engine.cancel)? {
            path.demand(&GreaterEqual.of(Term::var(&duration), Term::integer(0)))?;
            let start = path.clone();
            for (var, value) in &solution.values {
                path.set(var, self.setting.tidy(&start.after(value)?)?);
            }
            ends.push(path);
        } else if let Some(drift) = Drift::of(ode) {
            let length = Term::var(&self.choose(&mut path, &Var::new("length"), Kind::Length));
            for is_upward in [true, false] {
                let stretch = Stretch { is_upward, length: length.clone(), duration: Term::var(&duration) };
                ends.push(self.drifted(&drift, &stretch, path.clone())?);
            }
        }
        ends.iter_mut().try_for_each(|end| end.demand(&ode.domain))?;
        Ok(ends)
    }

    /// The time that the stretch takes is not ours to choose, but has its duration as a bound.
    fn drifted(&self, drift: &Drift<'_>, stretch: &Stretch, mut path: Path) -> Result<Path, Failure> {
        let (zero, start) = (Term::integer(0), Term::var(drift.var));
        for size in [&stretch.length, &stretch.duration] {
            path.demand(&Greater.of(size.clone(), zero.clone()))?;
        }
        path.demand(&drift.is_fast_enough(&start, stretch, &self.unused(&path, &Var::new("point")))?)?;
        let elapsed = self.unused(&path, &Var::new("elapsed"));
        path.allowed.push(LessEqual.of(zero, Term::var(&elapsed)));
        path.allowed.push(LessEqual.of(Term::var(&elapsed), stretch.duration.clone()));
        path.set(drift.var, self.setting.tidy(&(path.after(&start)? + stretch.directed(stretch.length.clone())))?);
        path.set(drift.clock, path.after(&Term::var(drift.clock))? + Term::var(&elapsed));
        path.opposed.push(elapsed);
        path.turns.push(stretch.is_upward);
        Ok(path)
    }
}

impl Path {
    /// What has the same value before the run as `later` has after it.
    pub fn after<T: Substitute>(&self, later: &T) -> Result<T, Failure> {
        Ok(later.substitute(&self.effect)?)
    }

    pub fn choices(&self) -> Vec<Var> {
        self.open.iter().map(|choice| choice.var.clone()).collect()
    }

    /// The open choices and the opponent's.
    pub fn unknowns(&self) -> VarSet {
        self.choices().into_iter().chain(self.opposed.iter().cloned()).collect()
    }

    pub fn is_opposed_in(&self, read: &VarSet) -> bool {
        self.opposed.iter().any(|var| read.contains(var))
    }

    /// That `claim` holds whatever the opponent picks.
    pub fn surely(&self, claim: Formula) -> Formula {
        if !self.is_opposed_in(claim.free()) {
            return claim;
        }
        quantified(Quantifier::Forall, &self.opposed, Formula::all(self.allowed.iter().cloned()).implies(claim))
    }

    /// The variables that it may change.
    pub fn moved(&self) -> VarSet {
        self.effect.iter().filter(|(var, value)| value.as_var() != Some(var)).map(|(var, _)| var.clone()).collect()
    }

    fn set(&mut self, var: &Var, value: Term) {
        self.effect.retain(|(other, _)| other != var);
        self.effect.push((var.clone(), value));
    }

    fn demand(&mut self, condition: &Formula) -> Result<(), Failure> {
        for part in self.after(condition)?.conjuncts() {
            if !part.is_constant(true) && !self.guard.contains(&part) {
                self.guard.push(part);
            }
        }
        Ok(())
    }

    /// With this value for an open choice.
    pub fn fixing(&self, setting: &Setting<'_>, choice: &Var, value: &Term) -> Result<Self, Failure> {
        let pair = [(choice.clone(), value.clone())];
        let term = |term: &Term| match term.free().contains(choice) {
            true => setting.tidy(&term.substitute(&pair)?),
            false => Ok(term.clone()),
        };
        let formulas = |parts: &[Formula]| parts.iter().map(|part| part.substitute(&pair)).collect::<Result<_, _>>();
        let entry = |(var, value): &(Var, Term)| term(value).map(|value| (var.clone(), value));
        Ok(Self {
            turns: self.turns.clone(),
            witnesses: self.witnesses.iter().map(term).collect::<Result<_, _>>()?,
            open: self.open.iter().filter(|open| open.var != *choice).cloned().collect(),
            guard: formulas(&self.guard)?,
            opposed: self.opposed.clone(),
            allowed: formulas(&self.allowed)?,
            effect: self.effect.iter().map(entry).collect::<Result<_, _>>()?,
        })
    }
}
