//! Why no value of one variable satisfies some comparisons, when the other variables are at a given point.
//!
//! The refutation assumes signs of polynomials in the other variables, as they are at that point, and so it holds on a
//! whole region around it. Degrees fall by division and by splitting on derivatives. That always succeeds up to degree
//! 2, where it does the work of virtual substitution.

use super::inference::{Division, Rewriting, clash, power};
use super::oracle::condition;
use super::reductions::{drop_leading_term, with};
use super::refutation::{Found, Refutation, any, atom, factor, negated};
use crate::algebra::Point;
use crate::arithmetic::complete::covering::find_model;
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::evidence::{Fact, Product};
use crate::polynomial::{Polynomial, Sign, Signs, Variable};

/// Splits within one another. Two quadratics need three.
const MAX_SPLITS: usize = 7;

pub struct Fibre<'a> {
    pub variable: Variable,
    /// It has a value for every other variable.
    pub point: &'a Point,
    pub work: &'a Work,
}

impl Fibre<'_> {
    fn degree(&self, fact: &Fact) -> u32 {
        atom(fact).polynomial.degree(self.variable)
    }

    fn sign(&self, polynomial: &Polynomial) -> Result<Sign, Stopped> {
        self.point.sign(polynomial, &self.work.cancel)
    }

    /// What is assumed of the leading coefficient, unless it is a number.
    fn lead(&self, fact: &Fact) -> Result<Option<Fact>, Stopped> {
        let lead = atom(fact).polynomial.leading_coefficient(self.variable).normalised();
        Ok((!lead.is_constant()).then_some(Fact::sign(lead.clone(), self.sign(&lead)?.into())))
    }

    fn is_empty(&self, atoms: &[Fact]) -> Result<bool, Stopped> {
        Ok(find_model(&condition(atoms), self.point, &[self.variable], self.work)?.is_none())
    }

    /// As few of the comparisons as leave no value, and of low degree.
    fn conflict(&self, atoms: &[Fact]) -> Result<Vec<Fact>, Stopped> {
        let mut conflict = atoms.to_vec();
        conflict.sort_by_key(|fact| (self.degree(fact), atom(fact).polynomial.term_count()));
        for index in (0..conflict.len()).rev() {
            let rest = [&conflict[..index], &conflict[index + 1..]].concat();
            if self.is_empty(&rest)? {
                conflict = rest;
            }
        }
        Ok(conflict)
    }

    pub fn refute(&self, atoms: Vec<Fact>, splits: usize) -> Found {
        let (conflict, cancel) = (self.conflict(&atoms)?, &self.work.cancel);
        let again = |atoms| self.refute(atoms, splits);
        let mut rewriting = Rewriting::of(if splits == 0 { conflict.clone() } else { atoms.clone() });
        if let [only] = conflict.as_slice()
            && self.degree(only) == 0
        {
            return clash(only, &negated(only), cancel);
        }
        let is_equation = |fact: &&Fact| atom(fact).signs == Signs::ZERO && self.degree(fact) > 0;
        let mut equations: Vec<_> = rewriting.atoms.iter().filter(is_equation).cloned().collect();
        equations.sort_by_key(|equation| self.degree(equation));
        for fact in conflict.iter().chain(&equations) {
            if let Some(vanishes) = self.lead(fact)?.filter(|lead| atom(lead).signs == Signs::ZERO) {
                drop_leading_term(&mut rewriting, fact, self.variable, &vanishes, self.work)?;
                return rewriting.finish(again);
            }
        }
        for equation in &equations {
            if let Some(fact) = conflict.iter().rfind(|it| *it != equation && self.degree(it) >= self.degree(equation))
            {
                rewriting.reduce(
                    fact,
                    equation,
                    self.divided(fact, equation)?,
                    self.lead(equation)?.as_ref(),
                    cancel,
                )?;
                return rewriting.finish(again);
            }
        }
        let mut separators: Vec<_> =
            conflict.iter().map(atom).filter(|it| it.signs == Signs::NONZERO).map(|it| it.polynomial.clone()).collect();
        separators.extend(conflict.iter().rev().map(|fact| atom(fact).polynomial.derivative(self.variable)));
        let mut bounds: Vec<_> = rewriting.atoms.iter().filter(|it| atom(it).signs.direction().is_some()).collect();
        bounds.sort_by_key(|bound| self.degree(bound));
        for fact in conflict.iter().rev() {
            for &bound in bounds.iter().filter(|it| **it != fact && (1..=self.degree(fact)).contains(&self.degree(it)))
            {
                let division = self.divided(fact, bound)?;
                separators.push(division.remainder.clone());
                if let Some(lowered) = self.lowered(rewriting.clone(), fact, bound, division)? {
                    return lowered.finish(again);
                }
            }
        }
        separators.extend(bounds.iter().map(|bound| atom(bound).polynomial.clone()));
        let is_new = |polynomial: &Polynomial| {
            let is_about = |fact: &&Fact| atom(fact).polynomial.clone().normalised() == *polynomial;
            let is_decided = |fact: &Fact| [Signs::POSITIVE, Signs::ZERO].contains(&atom(fact).signs);
            polynomial.degree(self.variable) > 0 && !rewriting.atoms.iter().filter(is_about).any(is_decided)
        };
        match separators.into_iter().map(Polynomial::normalised).find(is_new) {
            Some(separator) if splits < MAX_SPLITS => {
                Refutation::by_sign(&separator, |case| self.refute(with(&rewriting.atoms, case), splits + 1))
            }
            _ => Ok(None),
        }
    }

    fn divided(&self, fact: &Fact, by: &Fact) -> Result<Division, Stopped> {
        Division::of(&atom(fact).polynomial, &atom(by).polynomial, self.variable, &self.work.cancel)
    }

    /// Replaces a comparison by one on its quotient or its remainder under `bound`, if that still leaves no value.
    fn lowered(
        &self,
        rewriting: Rewriting,
        fact: &Fact,
        bound: &Fact,
        division: Division,
    ) -> Result<Option<Rewriting>, Stopped> {
        let (Division { exponent, quotient, remainder }, lead) = (division, self.lead(bound)?);
        if lead.as_ref().is_some_and(|lead| atom(lead).signs == Signs::ZERO) {
            return Ok(None);
        }
        let scaled = [vec![factor(fact)], lead.map_or(vec![], |lead| power(&lead, exponent))].concat();
        let mut options = Vec::new();
        for known in self.known(&quotient, &rewriting.atoms)? {
            options.push((&remainder, vec![], vec![scaled.clone(), [vec![factor(bound)], known].concat()]));
        }
        if quotient.degree(self.variable) > 0 {
            let known = self.known(&remainder, &rewriting.atoms)?.into_iter();
            options.extend(known.map(|known| (&quotient, vec![factor(bound)], vec![scaled.clone(), known])));
        }
        for (subject, multiplier, products) in options {
            let mut attempt = rewriting.clone().without(fact);
            let derived = attempt.infer(subject.clone(), multiplier, products, &self.work.cancel)?;
            if attempt.is_closed() || derived.is_some() && self.is_empty(&attempt.atoms)? {
                return Ok(Some(attempt));
            }
        }
        Ok(None)
    }

    /// Multiples of the polynomial as factors with a sign that is stated, or that may be assumed. A weak assumption
    /// comes first, since it holds on a larger region.
    fn known(&self, polynomial: &Polynomial, atoms: &[Fact]) -> Result<Vec<Product<Fact>>, Stopped> {
        if polynomial.is_constant() {
            return Ok(vec![vec![any(polynomial.clone())]]);
        }
        let lowest = polynomial.clone().normalised();
        if polynomial.degree(self.variable) > 0 {
            let stated = atoms.iter().filter(|fact| atom(fact).polynomial.clone().normalised() == lowest);
            return Ok(stated.map(|fact| vec![factor(fact)]).collect());
        }
        let exact = Signs::from(self.sign(&lowest)?);
        let weaker = [Signs::NONPOSITIVE, Signs::NONNEGATIVE].into_iter().filter(|signs| exact.within(*signs));
        Ok(weaker.chain([exact]).map(|signs| vec![factor(&Fact::sign(lowest.clone(), signs))]).collect())
    }
}
