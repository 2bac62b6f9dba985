//! The modes of a switched system: its differential equations, each with what the controller has settled before it.

use std::fmt;

use crate::automation::distinct::distinct;
use crate::kernel::invariance::Flow;
use crate::syntax::{Comparison, Formula, Ode, Program, ProgramKind, Term, VarSet};
use crate::tactic::{Engine, Failure};

#[derive(Clone)]
pub struct Mode {
    /// From 1, in the order of the program's text.
    pub number: usize,
    pub ode: Ode,
    /// What holds whenever it is entered and goes on holding, such as `mode=2`.
    pub settled: Vec<Formula>,
}

impl Mode {
    /// What holds throughout the mode.
    pub fn region(&self) -> Formula {
        Formula::all(self.ode.domain.conjuncts().into_iter().chain(self.settled.iter().cloned()))
    }

    /// The derivative of `term` in this mode, as the kernel writes it.
    pub fn slope(&self, engine: &Engine<'_>, term: &Term) -> Result<Term, Failure> {
        Ok(Flow::new(&self.ode).derivative(term, &engine.cancel)?)
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "mode {}", self.number)
    }
}

/// For each way through the program so far, the tests and assignments that still hold.
type Ways = Vec<Vec<Formula>>;

/// Beyond this many ways, only what they have in common is remembered.
const MOST_WAYS: usize = 256;

#[derive(Default)]
struct Reader {
    modes: Vec<Mode>,
    assigned: VarSet,
}

/// The modes, and the variables that are assigned.
pub fn modes_of(program: &Program) -> Result<(Vec<Mode>, VarSet), Failure> {
    let mut reader = Reader::default();
    reader.follow(program, vec![vec![]])?;
    if reader.modes.is_empty() {
        return Err(Failure::because("the program has no differential equation"));
    }
    Ok((reader.modes, reader.assigned))
}

pub fn evolves(program: &Program) -> bool {
    match program.kind() {
        ProgramKind::Ode(_) => true,
        ProgramKind::Sequence(left, right) | ProgramKind::Choice(left, right) => evolves(left) || evolves(right),
        ProgramKind::Loop(body, _) => evolves(body),
        _ => false,
    }
}

/// Whether some way through it passes no differential equation.
pub fn may_idle(program: &Program) -> bool {
    match program.kind() {
        ProgramKind::Ode(_) => false,
        ProgramKind::Sequence(first, second) => may_idle(first) && may_idle(second),
        ProgramKind::Choice(left, right) => may_idle(left) || may_idle(right),
        _ => true,
    }
}

impl Reader {
    fn follow(&mut self, program: &Program, ways: Ways) -> Result<Ways, Failure> {
        let kept = |ways: Ways| restricted(ways, |fact| !fact.free().intersects(program.written()));
        let with =
            |ways: Ways, facts: Vec<Formula>| ways.into_iter().map(|way| [way, facts.clone()].concat()).collect();
        Ok(match program.kind() {
            ProgramKind::Assign(var, value) if value.as_var() == Some(var) => ways,
            ProgramKind::Assign(var, value) => {
                self.assigned = self.assigned.union(program.written());
                let equation = Comparison::Equal.of(Term::var(var), value.clone());
                with(kept(ways), if value.free().contains(var) { vec![] } else { vec![equation] })
            }
            ProgramKind::Random(_) => {
                self.assigned = self.assigned.union(program.written());
                kept(ways)
            }
            ProgramKind::Test(condition) => {
                let is_plain = |part: &Formula| part.is_first_order() && !part.has_quantifier();
                with(ways, condition.conjuncts().into_iter().filter(is_plain).collect())
            }
            ProgramKind::Ode(ode) if ode.has_inequality() => {
                return Err(Failure::because(format!("`{program}` has a differential inequality")));
            }
            ProgramKind::Ode(ode) => {
                let ways = kept(ways);
                let settled = settled(&ways, program.free());
                self.modes.push(Mode { number: self.modes.len() + 1, ode: ode.clone(), settled });
                ways
            }
            ProgramKind::Sequence(first, second) => {
                let between = self.follow(first, ways)?;
                self.follow(second, between)?
            }
            ProgramKind::Choice(left, right) => {
                let both = [self.follow(left, ways.clone())?, self.follow(right, ways)?].concat();
                if both.len() > MOST_WAYS { vec![common(&both)] } else { both }
            }
            ProgramKind::Loop(body, _) => {
                let ways = kept(ways);
                self.follow(body, ways.clone())?;
                ways
            }
            _ => return Err(Failure::because(format!("`{program}` is a game, or has no definition"))),
        })
    }
}

/// Only the facts that pass `keep`, and each way once.
fn restricted(ways: Ways, keep: impl Fn(&Formula) -> bool) -> Ways {
    distinct(ways.into_iter().map(|way| distinct(way.into_iter().filter(&keep))))
}

fn common(ways: &Ways) -> Vec<Formula> {
    let first = ways.first().into_iter().flatten();
    first.filter(|fact| ways.iter().all(|way| way.contains(fact))).cloned().collect()
}

/// What all the ways agree on, and the alternatives among them for the variables that the mode `reads`.
fn settled(ways: &Ways, reads: &VarSet) -> Vec<Formula> {
    let agreed = common(ways);
    let alternatives = restricted(ways.clone(), |fact| fact.free().intersects(reads) && !agreed.contains(fact));
    let says_something = alternatives.iter().all(|way| !way.is_empty());
    let either = says_something.then(|| Formula::any(alternatives.into_iter().map(Formula::all)));
    agreed.into_iter().chain(either).collect()
}
