//! What is known of an evolution: its solution if that is a polynomial, and otherwise facts that hold along it.

use super::feedback::{in_order, is_linear, own_rate, undamped, without_feedback};
use crate::automation::engine;
use crate::cancel::{Cancel, Stopped};
use crate::explore::queries::{applied, is_proved_by, solution};
use crate::kernel::solution::Solution;
use crate::parse::Scope;
use crate::syntax::Comparison::{self, Equal, GreaterEqual, Less, LessEqual};
use crate::syntax::{Formula, FormulaKind, Modality, Ode, Rate, Sequent, Side, Substitute, Term, Var, VarSet};

/// The work spent on proving one fact, and on the search for invariants. Those that help are found early.
const FACT: u64 = 60_000;
const SEARCH: u64 = 400_000;

pub enum Flow {
    Solved(Solution),
    Bounded(Bounds),
}

pub struct Bounds {
    /// Each evolving variable, and the name that the facts have for its initial value.
    pub starts: Vec<(Var, Var)>,
    /// Each can be proved by its tactic, once those before it are in the domain.
    pub facts: Vec<(Formula, &'static str)>,
}

impl Flow {
    /// `given` is known of what does not evolve, and it matters whether `wanted` stays true. The names in `taken` are avoided.
    pub fn of(
        ode: &Ode,
        given: &[Formula],
        wanted: &Formula,
        taken: &VarSet,
        cancel: &Cancel,
    ) -> Result<Self, Stopped> {
        if let Some(solution) = solution(ode, cancel)? {
            return Ok(Self::Solved(solution));
        }
        let starts = ode
            .evolving()
            .iter()
            .map(|var| (var.clone(), taken.fresh(&format!("{}Start", var.stem()))))
            .collect::<Vec<_>>();
        let mut prover = Prover { ode, given, bounds: Bounds { starts, facts: Vec::new() }, cancel };
        prover.add_facts()?;
        prover.add_barriers(wanted)?;
        Ok(Self::Bounded(prover.bounds))
    }
}

/// Guesses facts, and keeps those that the kernel proves.
struct Prover<'a> {
    ode: &'a Ode,
    given: &'a [Formula],
    bounds: Bounds,
    cancel: &'a Cancel,
}

impl Prover<'_> {
    fn at_start(&self, term: &Term) -> Term {
        let names: Vec<_> = self.bounds.starts.iter().map(|(var, name)| (var.clone(), Term::var(name))).collect();
        term.substitute(&names).unwrap_or_else(|_| term.clone())
    }

    fn clock(&self) -> Option<&Rate> {
        self.ode.rates.iter().find(|rate| rate.is_equation() && rate.term == Term::integer(1))
    }

    fn elapsed(&self) -> Option<Term> {
        self.clock().map(|clock| Term::var(&clock.var)).map(|now| now.clone() - self.at_start(&now))
    }

    /// The goal that `post` holds along the evolution, with the facts so far in the domain.
    fn goal(&self, ode: &Ode, post: Formula) -> Sequent {
        let names = self.bounds.starts.iter().map(|(var, name)| Equal.of(Term::var(var), Term::var(name)));
        let domain = self.bounds.facts.iter().fold(ode.domain.clone(), |domain, (fact, _)| domain.and(fact.clone()));
        Sequent::new(
            self.given.iter().cloned().chain(names),
            [Modality::Box.of(ode.with_domain(domain).program(), post)],
        )
    }

    fn add(&mut self, fact: Formula, tactic: &'static str) -> Result<bool, Stopped> {
        if self.bounds.facts.iter().any(|(known, _)| *known == fact) {
            return Ok(true);
        }
        let goal = self.goal(self.ode, fact.clone());
        let is_proved =
            self.cancel.within(FACT, |cancel| is_proved_by(&Scope::default(), &goal, tactic, cancel))? == Some(true);
        self.bounds.facts.extend(is_proved.then_some((fact, tactic)));
        Ok(is_proved)
    }

    fn add_facts(&mut self) -> Result<(), Stopped> {
        if let Some(clock) = self.clock().map(|clock| Term::var(&clock.var)) {
            self.add(GreaterEqual.of(clock.clone(), self.at_start(&clock)), "dI(1)")?;
        }
        let (order, is_coupled) = in_order(self.ode);
        let worst_cases = [self.worst_case(LessEqual)?, self.worst_case(GreaterEqual)?];
        for var in &order {
            if self.clock().is_some_and(|clock| clock.var == *var) {
                continue;
            }
            let now = Term::var(var);
            let guesses =
                worst_cases.iter().flatten().filter(|(other, _)| other == var).map(|(_, value)| value.clone());
            let guesses: Vec<_> = guesses.chain([self.at_start(&now)]).collect();
            if self.ode.equation_for(var).is_some() && self.add(Equal.of(now.clone(), guesses[0].clone()), "dI(1)")? {
                continue;
            }
            for comparison in [LessEqual, GreaterEqual] {
                for guess in &guesses {
                    if self.add(comparison.of(now.clone(), guess.clone()), "dI(1)")? {
                        break;
                    }
                }
            }
            self.add_approach(var)?;
        }
        let undamped = undamped(self.ode, self.cancel)?;
        // Under linear damping, a position and its speed have a first integral.
        if is_coupled
            || (order.len() > 1 + usize::from(self.clock().is_some())
                && undamped != *self.ode
                && is_linear(self.ode, self.cancel)?)
        {
            self.add_invariants(self.ode)?;
        }
        if is_coupled && undamped != *self.ode {
            self.add_invariants(&undamped)?;
        }
        Ok(())
    }

    /// The value of each variable in the worst case on this `side`, from the initial values and the time since.
    fn worst_case(&self, side: Comparison) -> Result<Vec<(Var, Term)>, Stopped> {
        let solved = solution(&without_feedback(self.ode, side, self.cancel)?, self.cancel)?;
        let (Some(solved), Some(elapsed)) = (solved, self.elapsed()) else { return Ok(Vec::new()) };
        let elapsed = [(solved.time, elapsed)];
        let value = |(var, value): &(Var, Term)| Some((var.clone(), self.at_start(value).substitute(&elapsed).ok()?));
        Ok(solved.values.iter().filter_map(value).collect())
    }

    /// A variable whose rate depends on itself alone moves one way, passes no equilibrium, and often slows down.
    fn add_approach(&mut self, var: &Var) -> Result<(), Stopped> {
        let Some(rate) = own_rate(self.ode, var) else { return Ok(()) };
        let (now, zero) = (Term::var(var), Term::integer(0));
        let (start, first_rate) = (self.at_start(&now), self.at_start(rate));
        for way in [GreaterEqual, LessEqual] {
            let heading = way.of(first_rate.clone(), zero.clone());
            let tangent = self
                .elapsed()
                .map(|elapsed| way.flipped().of(now.clone(), start.clone() + first_rate.clone() * elapsed));
            for fact in
                [way.of(rate.clone(), zero.clone()), way.of(now.clone(), start.clone())].into_iter().chain(tangent)
            {
                self.add(heading.clone().implies(fact), "ODEinv(1)")?;
            }
        }
        Ok(())
    }

    /// That a comparison in `wanted` stays true, or for how long.
    fn add_barriers(&mut self, wanted: &Formula) -> Result<(), Stopped> {
        let FormulaKind::Compare(comparison, left, right) = wanted.kind() else {
            return wanted.subformulas().iter().try_for_each(|(_, part)| self.add_barriers(part));
        };
        let (evolving, at_first) = (self.ode.evolving(), comparison.of(self.at_start(left), self.at_start(right)));
        for (bounded, bound, way) in [(left, right, *comparison), (right, left, comparison.flipped())] {
            if let Some(var) = bounded.as_var().filter(|_| !bound.free().intersects(&evolving)) {
                return self.add_bound(var, way, bound);
            }
        }
        if wanted.free().intersects(&evolving) {
            self.add(at_first.implies(wanted.clone()), "ODEinv(1)")?;
        }
        Ok(())
    }

    /// A variable does not pass a `bound` at which its rate points inwards. If it speeds up on its way there, it is
    /// no faster than at the bound.
    fn add_bound(&mut self, var: &Var, way: Comparison, bound: &Term) -> Result<(), Stopped> {
        let rate_there = own_rate(self.ode, var).and_then(|rate| rate.substitute(&[(var.clone(), bound.clone())]).ok());
        let Some(rate_there) = rate_there else { return Ok(()) };
        let inwards = if matches!(way, Less | LessEqual) { LessEqual } else { GreaterEqual };
        let (now, zero) = (Term::var(var), Term::integer(0));
        let start = self.at_start(&now);
        // For a linear rate, the facts about its sign say as much.
        if !is_linear(self.ode, self.cancel)? {
            let premise = way.of(start.clone(), bound.clone()).and(inwards.of(rate_there.clone(), zero.clone()));
            self.add(premise.implies(way.of(now.clone(), bound.clone())), "ODEinv(1)")?;
        }
        if let Some(elapsed) = self.elapsed() {
            let farthest = start + rate_there.clone() * elapsed;
            let premise = inwards.flipped().of(rate_there, zero).and(inwards.of(farthest.clone(), bound.clone()));
            self.add(premise.implies(inwards.of(now, farthest)), "ODEinv(1)")?;
        }
        Ok(())
    }

    /// The first integrals and the like that the search of `ODE` finds for `similar`, or else one half of each.
    fn add_invariants(&mut self, similar: &Ode) -> Result<(), Stopped> {
        let taken =
            VarSet::union_of(self.given.iter().map(Formula::mentioned)).union(similar.clone().program().mentioned());
        // The search needs a clock.
        let clock = self.clock().cloned().unwrap_or_else(|| Rate::equation(taken.fresh("clock"), Term::integer(1)));
        let rates = similar.rates.iter().filter(|rate| **rate != clock).chain([&clock]).cloned().collect();
        let (goal, scope) = (self.goal(&Ode { rates, ..similar.clone() }, Formula::constant(true)), Scope::default());
        let search = engine(&scope, self.cancel)
            .attempt(SEARCH, |engine| (engine.automation.invariants)(engine, &goal, Side::Right.at(0)));
        let is_own_clock = self.clock().is_some();
        let is_usable =
            |fact: &Formula| !fact.has_transcendental() && (is_own_clock || !fact.free().contains(&clock.var));
        for fact in applied(search)?.flatten().into_iter().flatten().filter(is_usable) {
            if self.add(fact.clone(), "dI(1)")? || self.add(fact.clone(), "ODEinv(1)")? {
                continue;
            }
            if let FormulaKind::Compare(Equal, left, right) = fact.kind() {
                for half in [LessEqual, GreaterEqual] {
                    self.add(half.of(left.clone(), right.clone()), "dI(1)")?;
                }
            }
        }
        Ok(())
    }
}
