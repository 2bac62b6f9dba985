//! A differential equation as a polynomial vector field, for the searches to calculate with.
//!
//! A constant that the assumptions equate with a number is replaced by that number.

use std::collections::BTreeSet;

use dashu::rational::RBig;
use rustc_hash::FxHashMap;

use super::shape::atoms;
use crate::cancel::Cancel;
use crate::kernel::context::unchanged_by;
use crate::kernel::invariance::{Flow, against_zero};
use crate::kernel::ode::Evolution;
use crate::polynomial::{Polynomial, Symbols, Variable};
use crate::syntax::{Comparison, Formula, Ode, Side, Term, Var, VarSet};
use crate::tactic::Failure;

#[derive(Clone)]
pub struct Field {
    pub ode: Ode,
    /// What holds throughout: the assumptions about constants, and the domain.
    pub facts: Vec<Formula>,
    symbols: Symbols,
    /// The symbols of all the polynomials made so far.
    pub seen: BTreeSet<Variable>,
    values: Vec<(Variable, Polynomial)>,
    rates: FxHashMap<Variable, Polynomial>,
}

impl Field {
    pub fn of(evolution: &Evolution<'_>, cancel: &Cancel) -> Result<Self, Failure> {
        let ode = evolution.ode.clone();
        let constants = unchanged_by(evolution.goal, evolution.place, &ode.written());
        let facts = constants.iter().cloned().chain(ode.domain.conjuncts()).filter(Formula::is_first_order).collect();
        let (symbols, seen, values, rates) = Default::default();
        let mut field = Self { ode, facts, symbols, seen, values, rates };
        for fact in &constants {
            let Ok((difference, Comparison::Equal)) = against_zero(fact) else { continue };
            let zero = field.polynomial(&difference, cancel)?;
            let is_plain = |symbol: &Variable| field.meaning(*symbol).as_var().is_some();
            if zero.total_degree() == 1 && zero.variables().iter().all(is_plain) {
                field.values.extend(solved(&zero));
            }
        }
        Ok(field)
    }

    /// The field of another system in the same variables, with the same symbols.
    pub fn with_ode(&self, ode: Ode) -> Self {
        Self { ode, rates: FxHashMap::default(), ..self.clone() }
    }

    pub fn polynomial(&mut self, term: &Term, cancel: &Cancel) -> Result<Polynomial, Failure> {
        let mut polynomial = self.symbols.polynomial(term, cancel)?;
        for symbol in polynomial.variables() {
            if let Some(divisor) = self.divisor(symbol).filter(|divisor| divisor != term)
                && let Some(number) = self.polynomial(&divisor, cancel)?.as_constant().filter(|n| !n.is_zero())
            {
                polynomial = polynomial.substitute(symbol, &Polynomial::constant(RBig::ONE / number), cancel)?;
            }
        }
        for (symbol, value) in &self.values {
            if polynomial.degree(*symbol) > 0 {
                polynomial = polynomial.substitute(*symbol, value, cancel)?;
            }
        }
        self.seen.extend(polynomial.variables());
        Ok(polynomial)
    }

    /// The p of a comparison `p ~ 0`.
    pub fn difference(&mut self, atom: &Formula, cancel: &Cancel) -> Result<Polynomial, Failure> {
        self.polynomial(&against_zero(atom)?.0, cancel)
    }

    pub fn term(&self, polynomial: &Polynomial) -> Term {
        self.symbols.term(polynomial)
    }

    pub fn meaning(&self, symbol: Variable) -> &Term {
        self.symbols.meaning(symbol)
    }

    /// `y`, if the symbol stands for `1/y`.
    pub fn divisor(&self, symbol: Variable) -> Option<Term> {
        self.symbols.divisor(symbol).cloned()
    }

    pub fn changes(&self, symbol: Variable) -> bool {
        self.meaning(symbol).free().intersects(&self.ode.written())
    }

    /// Without the terms that are constant.
    pub fn moving_part(&self, polynomial: &Polynomial) -> Polynomial {
        polynomial.filtered(|monomial| monomial.powers().iter().any(|power| self.changes(power.0)))
    }

    /// The symbols of these evolving variables.
    pub fn symbols_of(&mut self, vars: &VarSet) -> Vec<Variable> {
        let chosen = vars.iter().map(|var| self.symbols.variable(var)).collect::<Vec<_>>();
        self.seen.extend(&chosen);
        chosen
    }

    /// The comparisons in `formula` that the evolution can change.
    pub fn changing_atoms(&self, formula: &Formula) -> Vec<Formula> {
        let written = self.ode.written();
        atoms(formula).into_iter().filter(|atom| atom.free().intersects(&written)).collect()
    }

    pub fn rate(&mut self, symbol: Variable, cancel: &Cancel) -> Result<Polynomial, Failure> {
        if let Some(known) = self.rates.get(&symbol) {
            return Ok(known.clone());
        }
        let rate = Flow::new(&self.ode).derivative(self.meaning(symbol), cancel)?;
        let rate = self.polynomial(&rate, cancel)?;
        self.rates.insert(symbol, rate.clone());
        Ok(rate)
    }

    /// The Lie derivative.
    pub fn derivative(&mut self, polynomial: &Polynomial, cancel: &Cancel) -> Result<Polynomial, Failure> {
        polynomial.variables().into_iter().try_fold(Polynomial::zero(), |sum, symbol| {
            Ok(&sum + &polynomial.derivative(symbol).times(&self.rate(symbol, cancel)?, cancel)?)
        })
    }

    /// With each rate that is only bounded at its first bound.
    pub fn at_bounds(&mut self, mut polynomial: Polynomial, cancel: &Cancel) -> Result<Polynomial, Failure> {
        for rate in self.ode.rates.clone().iter().filter(|rate| !rate.is_equation()) {
            let bound = self.polynomial(&rate.term, cancel)?;
            polynomial = polynomial.substitute(self.symbols.variable(&rate.var.primed()), &bound, cancel)?;
        }
        Ok(polynomial)
    }

    /// `y*(1/y)-1`, if the symbol stands for `1/y`.
    pub fn inverse_relation(&mut self, symbol: Variable, cancel: &Cancel) -> Result<Option<Polynomial>, Failure> {
        let Some(divisor) = self.divisor(symbol) else { return Ok(None) };
        Ok(Some(&(&self.polynomial(&divisor, cancel)? * &Polynomial::variable(symbol)) - &Polynomial::one()))
    }

    /// Polynomials that vanish throughout: the equations among the facts, and `y*(1/y)-1` for the quotients in `within`.
    pub fn relations(&mut self, within: &Polynomial, cancel: &Cancel) -> Result<Vec<Polynomial>, Failure> {
        let mut relations = Vec::new();
        for fact in self.facts.clone() {
            if let Ok((difference, Comparison::Equal)) = against_zero(&fact) {
                relations.push(self.polynomial(&difference, cancel)?);
            }
        }
        for symbol in within.variables() {
            relations.extend(self.inverse_relation(symbol, cancel)?);
        }
        relations.retain(|relation| !relation.is_zero());
        Ok(relations)
    }
}

/// What the rest of the goal says of the initial state, as far as it has no modality.
pub fn assumptions(evolution: &Evolution<'_>) -> Vec<Formula> {
    let others = evolution.goal.iter().filter(|(place, _)| *place != evolution.place);
    let assumed = others.map(|(place, fact)| if place.side == Side::Left { fact.clone() } else { !fact.clone() });
    assumed.flat_map(|fact| fact.conjuncts()).filter(Formula::is_first_order).collect()
}

/// The evolving variables on which `formula` depends, with the parts of the domain that bear on those or on time.
pub fn relevant(ode: &Ode, formula: &Formula) -> VarSet {
    let own = sources(ode, formula.free());
    let is_clock = |var: &Var| ode.equation_for(var).is_some_and(|rate| !rate.free().intersects(&ode.written()));
    let bounded = ode.domain.conjuncts().into_iter().map(|part| sources(ode, part.free()));
    bounded
        .filter(|vars| vars.intersects(&own) || vars.iter().all(is_clock))
        .fold(own.clone(), |all, vars| all.union(&vars))
}

/// The evolving variables among `read`, and those that their rates depend on.
pub fn sources(ode: &Ode, read: &VarSet) -> VarSet {
    let closed = ode.rates.iter().fold(read.clone(), |read, _| {
        let rates = ode.rates.iter().filter(|rate| read.contains(&rate.var));
        rates.fold(read.clone(), |all, rate| all.union(rate.term.free()))
    });
    ode.evolving().iter().filter(|var| closed.contains(var)).cloned().collect()
}

/// A variable, and its value where `zero` vanishes, if that needs no division but by a number.
fn solved(zero: &Polynomial) -> Option<(Variable, Polynomial)> {
    zero.degrees().into_iter().filter(|&(_, degree)| degree == 1).find_map(|(symbol, _)| {
        let slope = zero.coefficient(symbol, 1).as_constant()?;
        Some((symbol, zero.coefficient(symbol, 0).scale(&(RBig::NEG_ONE / slope))))
    })
}
