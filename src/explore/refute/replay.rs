//! Checks a counterexample by replaying it exactly. Nothing here trusts the search that proposed it.
//!
//! A test is passed only if interval evaluation settles it, the arithmetic finds it valid in the state, or the kernel
//! proves it. So it holds whatever a division by zero gives.

use dashu::rational::RBig;

use crate::cancel::{Cancel, Stopped};
use crate::enclosure::{Interval, Precision, State, enclose, exact_solution, truth, value};
use crate::explore::bounded::bounded;
use crate::explore::queries::{is_provable, is_valid};
use crate::numeric::Decision;
use crate::numeric::claim::{Claim, signed};
use crate::syntax::Comparison::{Equal, LessEqual};
use crate::syntax::{Formula, Ode, Program, ProgramKind, Substitute, Term, Var};

/// A proposed counterexample to a claim.
#[derive(Clone, PartialEq)]
pub struct Witness {
    pub start: Vec<(Var, RBig)>,
    /// When they run out, loops end.
    pub decisions: Vec<Decision<RBig>>,
    /// How far to unroll the loops inside tests.
    pub rounds: usize,
    pub precision: Precision,
}

#[derive(Clone)]
pub enum Action {
    /// A round of a loop begins: its number, and the index of the decision to take it.
    Round(usize, usize),
    Choose(Program),
    Assign(Var, Program),
    Evolve(Ode, RBig),
}

/// An action, and the state after it.
pub type Step = (Action, State);

struct Replay<'a> {
    witness: &'a Witness,
    /// How many decisions have been used.
    used: usize,
    state: State,
    steps: Vec<Step>,
    cancel: &'a Cancel,
}

/// A run with more decisions than this is not replayed a second time.
const MOST_FINE_DECISIONS: usize = 8;

/// Like [`replay`], with a second try at finer enclosures. The witness that comes back says which did it.
pub fn confirmed(
    claim: &Claim,
    witness: Witness,
    may_refine: bool,
    cancel: &Cancel,
) -> Result<Option<(Witness, Vec<Step>)>, Stopped> {
    let is_worth_it = may_refine && witness.decisions.len() <= MOST_FINE_DECISIONS;
    let finer = is_worth_it.then(|| Witness { precision: Precision::FINE, ..witness.clone() });
    for witness in [witness].into_iter().chain(finer) {
        if let Some(steps) = replay(claim, &witness, cancel)? {
            return Ok(Some((witness, steps)));
        }
    }
    Ok(None)
}

/// The steps of the run, if `witness` breaks `claim`.
pub fn replay(claim: &Claim, witness: &Witness, cancel: &Cancel) -> Result<Option<Vec<Step>>, Stopped> {
    let state = witness.start.iter().map(|(var, value)| (var.clone(), value.clone().into())).collect();
    let mut replay = Replay { witness, used: 0, state, steps: Vec::new(), cancel };
    let (first, last) = (Program::test(claim.assumption.clone()), Program::test(signed(&claim.post, false)));
    for program in [&first].into_iter().chain(&claim.steps).chain([&last]) {
        if !replay.run(program)? {
            return Ok(None);
        }
    }
    Ok(Some(replay.steps))
}

impl<'a> Replay<'a> {
    fn decision(&mut self) -> Option<&'a Decision<RBig>> {
        self.used += 1;
        self.witness.decisions.get(self.used - 1)
    }

    fn record(&mut self, action: Action) {
        self.steps.push((action, self.state.clone()));
    }

    fn assign(&mut self, var: &Var, value: Option<Interval>, statement: &Program) -> bool {
        let Some(value) = value else { return false };
        self.state.insert(var.clone(), value);
        self.record(Action::Assign(var.clone(), statement.clone()));
        true
    }

    /// Whether the run gets through `program`.
    fn run(&mut self, program: &Program) -> Result<bool, Stopped> {
        self.cancel.spend(4)?;
        Ok(match program.exposed() {
            ProgramKind::Assign(var, term) => self.assign(var, value(term, &self.state, self.cancel), program),
            ProgramKind::Random(var) => match self.decision() {
                Some(Decision::Number(number)) => self.assign(var, Some(number.clone().into()), program),
                _ => false,
            },
            ProgramKind::Test(condition) => self.holds(condition)?,
            ProgramKind::Ode(ode) => match self.decision() {
                Some(Decision::Number(duration)) => self.evolve(ode, duration)?,
                _ => false,
            },
            ProgramKind::Sequence(first, second) => self.run(first)? && self.run(second)?,
            ProgramKind::Choice(left, right) => {
                let Some(Decision::Branch(is_left)) = self.decision() else { return Ok(false) };
                let branch = if *is_left { left } else { right };
                self.record(Action::Choose(branch.clone()));
                self.run(branch)?
            }
            ProgramKind::Loop(body, _) => {
                let mut round = 0;
                while self.decision() == Some(&Decision::Branch(true)) {
                    round += 1;
                    self.record(Action::Round(round, self.used - 1));
                    if !self.run(body)? {
                        return Ok(false);
                    }
                }
                true
            }
            ProgramKind::Dual(_) | ProgramKind::Abstract(_) | ProgramKind::Defined(_) => false,
        })
    }

    fn holds(&self, formula: &Formula) -> Result<bool, Stopped> {
        for part in formula.conjuncts() {
            self.cancel.spend(part.size() as u64 / 2)?;
            let holds = match truth(&part, &|term| value(term, &self.state, self.cancel)) {
                Some(holds) => holds,
                None => self.follows(&part)?,
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether `formula` follows from what is known of the state.
    fn follows(&self, formula: &Formula) -> Result<bool, Stopped> {
        let (mut values, mut bounds) = (Vec::new(), Vec::new());
        for (var, range) in self.state.iter().filter(|(var, _)| formula.free().contains(var)) {
            let (low, high) = (Term::rational(&range.low), Term::rational(&range.high));
            match range.exact() {
                Some(_) => values.push((var.clone(), low)),
                None => bounds.extend([LessEqual.of(low, Term::var(var)), LessEqual.of(Term::var(var), high)]),
            }
        }
        if let Some(bounded) =
            bounded(formula, self.witness.rounds, self.cancel)?.filter(|bounded| bounded.is_sufficient)
            && let Ok(instance) = bounded.formula.substitute(&values)
        {
            return is_valid(&Formula::all(bounds).implies(instance), self.cancel);
        }
        let equations = values.into_iter().map(|(var, value)| Equal.of(Term::var(&var), value));
        is_provable(&Formula::all(equations.chain(bounds)).implies(formula.clone()), self.cancel)
    }

    fn evolve(&mut self, ode: &Ode, duration: &RBig) -> Result<bool, Stopped> {
        if *duration < RBig::ZERO || ode.has_inequality() || !self.holds(&ode.domain)? {
            return Ok(false);
        }
        if !duration.is_zero() {
            let Some(end) = self.end_state(ode, duration)? else { return Ok(false) };
            self.state = end;
        }
        self.record(Action::Evolve(ode.clone(), duration.clone()));
        Ok(true)
    }

    fn end_state(&self, ode: &Ode, duration: &RBig) -> Result<Option<State>, Stopped> {
        let known = self.state.keys().cloned().collect();
        let time = ode.clone().program().mentioned().union(&known).fresh("time_");
        let Some(solution) = exact_solution(ode, &self.state, &time, self.cancel)? else {
            return enclose(ode, &self.state, duration, self.witness.precision, self.cancel);
        };
        let moment = Term::var(&time);
        let during = LessEqual.of(Term::integer(0), moment.clone()).and(LessEqual.of(moment, Term::rational(duration)));
        let Ok(domain) = ode.domain.substitute(&solution) else { return Ok(None) };
        if !ode.domain.is_constant(true) && !self.follows(&during.implies(domain))? {
            return Ok(None);
        }
        let at_end = State::from([(time, duration.clone().into())]);
        let moved = solution.into_iter().map(|(var, path)| Some((var, value(&path, &at_end, self.cancel)?)));
        Ok(self.state.clone().into_iter().map(Some).chain(moved).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse::formula;

    /// Whether the run from x=0 with these numbers breaks the claim.
    fn breaks(text: &str, numbers: &[i32]) -> bool {
        let decisions = numbers.iter().map(|number| Decision::Number((*number).into())).collect();
        let witness =
            Witness { start: vec![(Var::new("x"), RBig::ZERO)], decisions, rounds: 1, precision: Precision::COARSE };
        replay(&Claim::all(&formula(text))[0], &witness, &Cancel::default()).unwrap().is_some()
    }

    #[test]
    fn a_real_run_is_accepted() {
        assert!(breaks("x=0 -> [{x'=1 & x<=3}]x<3", &[3]));
        assert!(breaks("x=0 -> [{1<=x'<=2}]x<6", &[2, 3]));
    }

    #[test]
    fn what_is_no_violating_run_is_rejected() {
        assert!(!breaks("x=1 -> [{x'=1}]x<3", &[3]), "the assumption fails");
        assert!(!breaks("x=0 -> [{x'=1}]x<3", &[2]), "the postcondition holds");
        assert!(!breaks("x=0 -> [{x'=1}]x>=0", &[-1]), "time runs backwards");
        assert!(!breaks("x=0 -> [{x'=1 & x!=1.5}]x<3", &[3]), "the domain fails on the way");
        assert!(!breaks("x=0 -> [{1<=x'<=2}]x<9", &[3, 3]), "the rate is not allowed");
        assert!(!breaks("[x:=*; ?x>1;]x>1", &[1]), "a test fails");
        assert!(!breaks("[x:=1/x;]x>0", &[]), "the value is unspecified");
        assert!(!breaks("<{x:=x+1;}*>x>5", &[]), "a longer run reaches the goal");
    }
}
