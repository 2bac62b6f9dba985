//! How the variables of a system act on themselves and on each other, and simpler systems without some of that.

use crate::cancel::{Cancel, Stopped};
use crate::polynomial::{Monomial, Symbols};
use crate::syntax::Comparison::{self, Greater, Less, LessEqual};
use crate::syntax::{Ode, Rate, Term, Var, VarSet};

/// The rate of `var`, if it reads `var` and no other evolving variable.
pub fn own_rate<'a>(ode: &'a Ode, var: &Var) -> Option<&'a Term> {
    let others = ode.evolving().without(&VarSet::of(var));
    ode.equation_for(var).filter(|rate| rate.free().contains(var) && !rate.free().intersects(&others))
}

/// The evolving variables, each after the others that its rate reads, and whether some read each other instead.
pub fn in_order(ode: &Ode) -> (Vec<Var>, bool) {
    let (mut open, mut order, mut is_coupled) = (ode.evolving(), Vec::new(), false);
    while let Some(first) = open.clone().iter().next() {
        let is_ready = |var: &&Var| {
            let others = open.without(&VarSet::of(var));
            ode.rates.iter().all(|rate| rate.var != **var || !rate.term.free().intersects(&others))
        };
        let ready = open.iter().find(is_ready).cloned();
        is_coupled |= ready.is_none();
        let next = ready.unwrap_or_else(|| first.clone());
        open = open.without(&VarSet::of(&next));
        order.push(next);
    }
    (order, is_coupled)
}

/// The system with each rate at its bound on this `side`, and without the terms that feed back.
pub fn without_feedback(ode: &Ode, side: Comparison, cancel: &Cancel) -> Result<Ode, Stopped> {
    let (order, mut symbols, mut rates) = (in_order(ode).0, Symbols::default(), Vec::new());
    let strict = if side == LessEqual { Less } else { Greater };
    for (index, var) in order.iter().enumerate() {
        let own = || ode.rates.iter().filter(|rate| rate.var == *var);
        let Some(bound) = own().find(|rate| [side, strict].contains(&rate.comparison)).or(own().next()) else {
            continue;
        };
        let (rate, later) = (symbols.polynomial(&bound.term, cancel)?, order[index..].iter().cloned().collect());
        let feeds_back = |monomial: &Monomial| {
            monomial.powers().iter().any(|power| symbols.meaning(power.0).free().intersects(&later))
        };
        rates.push(Rate::equation(var.clone(), symbols.term(&rate.filtered(|monomial| !feeds_back(monomial)))));
    }
    Ok(Ode { rates, ..ode.clone() })
}

pub fn is_linear(ode: &Ode, cancel: &Cancel) -> Result<bool, Stopped> {
    let mut symbols = Symbols::default();
    let moving: Vec<_> = ode.evolving().iter().map(|var| symbols.variable(var)).collect();
    for rate in &ode.rates {
        let degree = |monomial: &Monomial| moving.iter().map(|variable| monomial.degree(*variable)).sum::<u32>();
        if symbols.polynomial(&rate.term, cancel)?.terms().any(|(monomial, _)| degree(monomial) > 1) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The system without the terms by which a variable acts on itself. What this conserves, damping often only lowers.
pub fn undamped(ode: &Ode, cancel: &Cancel) -> Result<Ode, Stopped> {
    let (mut symbols, mut ode) = (Symbols::default(), ode.clone());
    for rate in ode.rates.iter_mut().filter(|rate| rate.term.free().contains(&rate.var)) {
        let (own, polynomial) = (symbols.variable(&rate.var), symbols.polynomial(&rate.term, cancel)?);
        rate.term = symbols.term(&polynomial.coefficient(own, 0));
    }
    Ok(ode)
}
