//! Clocks that stop the time of a loop: every evolution advances some clock at a fixed rate and keeps it below a bound,
//! and nothing sets it back. The durations of all the rounds then have a finite sum.

use dashu::base::Signed;
use dashu::rational::RBig;

use super::state::State;
use crate::syntax::Comparison::LessEqual;
use crate::syntax::{Formula, Ode, Program, ProgramKind, Quantifier, Term, Var, VarSet};

/// An evolution, and a state after it of which the domain is not yet assumed.
pub struct Evolution {
    pub ode: Ode,
    pub end: State,
}

pub struct Clock {
    var: Var,
    counts_up: bool,
}

/// The variables that no statement of `round` sets, and that its evolutions move one way at fixed rates. There are none
/// unless each evolution has one of them in its domain.
pub fn unreset_clocks(round: &Program) -> Vec<Clock> {
    let (mut odes, mut set, mut pending) = (Vec::new(), Vec::new(), vec![round]);
    while let Some(program) = pending.pop() {
        match program.exposed() {
            ProgramKind::Ode(ode) => odes.push(ode),
            ProgramKind::Sequence(left, right) | ProgramKind::Choice(left, right) => pending.extend([left, right]),
            ProgramKind::Loop(inner, _) | ProgramKind::Dual(inner) => pending.push(inner),
            ProgramKind::Assign(var, term) if term.as_var() == Some(var) => {}
            _ => set.push(program.written()),
        }
    }
    let set = VarSet::union_of(set);
    let counts_up = |ode: &Ode, var: &Var| {
        ode.equation_for(var)?.as_rational().filter(|rate| *rate != RBig::ZERO).map(|rate| rate.is_positive())
    };
    let clock = |var: &Var| {
        let moving = odes.iter().filter(|ode| ode.rates.iter().any(|rate| rate.var == *var));
        let mut directions = moving.map(|ode| counts_up(ode, var));
        let first = directions.next()?.filter(|_| !set.contains(var))?;
        directions.all(|other| other == Some(first)).then(|| Clock { var: var.clone(), counts_up: first })
    };
    let in_domains = VarSet::union_of(odes.iter().map(|ode| ode.domain.free()));
    let clocks: Vec<_> = in_domains.iter().filter_map(clock).collect();
    if odes.iter().all(|ode| clocks.iter().any(|clock| clock.limits(ode))) { clocks } else { vec![] }
}

impl Clock {
    fn limits(&self, ode: &Ode) -> bool {
        ode.equation_for(&self.var).is_some() && ode.domain.free().contains(&self.var)
    }
}

/// A clock for each of a round's `evolutions`, with a bound there that holds whatever the `changing` symbols are. There
/// are none if some evolution lacks one.
pub fn stopping_clocks(
    clocks: &[Clock],
    evolutions: &[Evolution],
    changing: &VarSet,
    is_valid: &dyn Fn(Formula) -> bool,
) -> Vec<Var> {
    let is_bounded = |clock: &Clock, Evolution { ode, end }: &Evolution| {
        let limits = ode.domain.conjuncts().into_iter().filter(|part| part.free().contains(&clock.var));
        let limits = Formula::all(end.conditions(&Formula::all(limits)));
        let reading = if clock.counts_up { end.value(&clock.var) } else { -end.value(&clock.var) };
        let bound = Var::new("#bound");
        let below = end.facts_about(&limits).and(limits).implies(LessEqual.of(reading, Term::var(&bound)));
        let varying = below.free().iter().filter(|symbol| changing.contains(symbol));
        let always = varying.fold(below.clone(), |claim, symbol| Quantifier::Forall.of(symbol, claim));
        is_valid(Quantifier::Exists.of(&bound, always))
    };
    let stopping = |evolution: &Evolution| {
        let found = clocks.iter().find(|clock| clock.limits(&evolution.ode) && is_bounded(clock, evolution));
        found.map(|clock| clock.var.clone())
    };
    evolutions.iter().map(stopping).collect::<Option<_>>().unwrap_or_default()
}
