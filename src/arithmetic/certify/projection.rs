//! Eliminating one variable, region by region: as long as the comparisons without it have a model, the reason why that
//! model does not extend is ruled out.

use super::fibre::Fibre;
use super::oracle::{Answer, Oracle};
use super::reductions::{Refute, with};
use super::refutation::{Found, Refutation, atom};
use crate::arithmetic::models::evaluate::complete;
use crate::arithmetic::work::Work;
use crate::evidence::Fact;
use crate::polynomial::{Signs, Variable};

/// The variables in the order in which they are best eliminated, each with its highest degree.
pub fn candidates(atoms: &[Fact]) -> Vec<(Variable, u32)> {
    let mut variables: Vec<_> = atoms.iter().flat_map(|fact| atom(fact).polynomial.variables()).collect();
    variables.sort_unstable();
    variables.dedup();
    let cost = |&variable: &Variable| {
        let own = atoms.iter().map(|fact| &atom(fact).polynomial).filter(|polynomial| polynomial.degree(variable) > 0);
        let degree = own.clone().map(|polynomial| polynomial.degree(variable)).max().unwrap_or(0);
        let curved = own.clone().filter(|polynomial| polynomial.degree(variable) > 1).count();
        let leads: u32 = own.clone().map(|polynomial| polynomial.leading_coefficient(variable).total_degree()).sum();
        let equations = atoms
            .iter()
            .map(atom)
            .filter(|atom| atom.signs == Signs::ZERO)
            .map(|atom| atom.polynomial.degree(variable));
        // The other comparisons are reduced by an equation.
        let reduced = equations.filter(|degree| *degree > 0).min();
        (reduced.unwrap_or(degree), reduced.map_or(curved, |_| 0), own.count() as u32 + leads, variable, degree)
    };
    let mut ranked: Vec<_> = variables.iter().map(cost).collect();
    ranked.sort_unstable();
    ranked.into_iter().map(|(.., variable, degree)| (variable, degree)).collect()
}

pub struct Projection<'a> {
    variable: Variable,
    /// The comparisons that mention the variable.
    own: Vec<Fact>,
    /// Refutations of those, each under assumptions about the other variables.
    regions: Vec<Refutation>,
    oracle: &'a Oracle,
    work: &'a Work,
}

pub fn eliminate(variable: Variable, atoms: &[Fact], oracle: &Oracle, work: &Work, refute: Refute<'_>) -> Found {
    let (own, rest) = atoms.iter().cloned().partition(|fact| atom(fact).polynomial.degree(variable) > 0);
    Projection { variable, own, regions: vec![], oracle, work }.cover(rest, refute)
}

impl Projection<'_> {
    fn cover(&mut self, rest: Vec<Fact>, refute: Refute<'_>) -> Found {
        let mut point = match self.oracle.ask(&rest, u64::MAX, self.work)? {
            Answer::Model(point) => point,
            Answer::Contradictory => return refute(rest),
            Answer::Unknown => return Ok(None),
        };
        let variables = self.own.iter().chain(&rest).flat_map(|fact| atom(fact).polynomial.variables());
        complete(&mut point, variables.filter(|&other| other != self.variable));
        let mut known = None;
        for region in &self.regions {
            let holds = |all: bool, fact: &Fact| {
                Ok(all && atom(fact).signs.contains(point.sign(&atom(fact).polynomial, &self.work.cancel)?))
            };
            if known.is_none() && self.assumptions(region).iter().try_fold(true, holds)? {
                known = Some(region.clone());
            }
        }
        if let Some(region) = known {
            return self.enter(&region, rest, refute);
        }
        let fibre = Fibre { variable: self.variable, point: &point, work: self.work };
        let Some(region) = fibre.refute(self.own.clone(), 0)? else { return Ok(None) };
        self.regions.push(region.clone());
        self.enter(&region, rest, refute)
    }

    /// The simplest come first.
    fn assumptions(&self, region: &Refutation) -> Vec<Fact> {
        let mut assumed: Vec<_> = region.needs().iter().filter(|fact| !self.own.contains(fact)).cloned().collect();
        assumed.sort_by_key(|fact| (atom(fact).polynomial.total_degree(), atom(fact).polynomial.term_count()));
        assumed
    }

    /// Splits on the assumptions of `region`, and goes on wherever one of them fails.
    fn enter(&mut self, region: &Refutation, rest: Vec<Fact>, refute: Refute<'_>) -> Found {
        let Some(assumed) = self.assumptions(region).into_iter().find(|fact| !rest.contains(fact)) else {
            return Ok(Some(region.clone()));
        };
        Refutation::splitting(&assumed, |case| match *case == assumed {
            true => self.enter(region, with(&rest, case), refute),
            false => self.cover(with(&rest, case), refute),
        })
    }
}
