//! Clocks that stop the time of a loop: every evolution advances one at a fixed rate and keeps it below a bound, and
//! nothing sets it back. The durations of all the rounds then have a finite sum.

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

/// The variables that no statement of `round` sets, and that each of its evolutions moves one way and has in its domain.
pub fn unreset_clocks(round: &Program) -> Vec<Clock> {
    let (mut odes, mut set, mut pending) = (Vec::new(), Vec::new(), vec![round]);
    while let Some(program) = pending.pop() {
        match program.exposed() {
            ProgramKind::Ode(ode) => odes.push(ode),
            ProgramKind::Sequence(left, right) | ProgramKind::Choice(left, right) => pending.extend([left, right]),
            ProgramKind::Loop(inner, _) | ProgramKind::Dual(inner) => pending.push(inner),
            _ => set.push(program.written()),
        }
    }
    let set = VarSet::union_of(set);
    let counts_up = |ode: &Ode, var: &Var| {
        let rate = ode.equation_for(var)?.as_rational().filter(|rate| *rate != RBig::ZERO)?;
        ode.domain.free().contains(var).then(|| rate.is_positive())
    };
    let clock = |var: &Var| {
        let first = counts_up(odes[0], var).filter(|_| !set.contains(var))?;
        odes.iter().all(|ode| counts_up(ode, var) == Some(first)).then(|| Clock { var: var.clone(), counts_up: first })
    };
    odes.first().iter().flat_map(|ode| &ode.rates).filter_map(|rate| clock(&rate.var)).collect()
}

/// The first clock for which each of a round's `evolutions` has a bound that holds whatever the `changing` symbols are.
pub fn stopping_clock(
    clocks: &[Clock],
    evolutions: &[Evolution],
    changing: &VarSet,
    is_valid: &dyn Fn(Formula) -> bool,
) -> Option<Var> {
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
    let stops = |clock: &&Clock| evolutions.iter().all(|evolution| is_bounded(clock, evolution));
    clocks.iter().find(stops).filter(|_| !evolutions.is_empty()).map(|clock| clock.var.clone())
}
