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
use crate::evidence::{Atom, Fact, Product};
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
        for fact in &conflict {
            if let Some(vanishes) = self.lead(fact)?.filter(|lead| atom(lead).signs == Signs::ZERO) {
                drop_leading_term(&mut rewriting, fact, self.variable, &vanishes, self.work)?;
                return rewriting.finish(again);
            }
        }
        for equation in conflict.iter().filter(|fact| atom(fact).signs == Signs::ZERO) {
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
        for fact in conflict.iter().rev() {
            for bound in
                atoms.iter().filter(|it| *it != fact && self.degree(it) == 1 && atom(it).signs.direction().is_some())
            {
                if let Some(lowered) = self.lowered(rewriting.clone(), fact, bound)? {
                    return lowered.finish(again);
                }
            }
        }
        let is_new = |polynomial: &Polynomial| {
            let is_about = |fact: &&Fact| atom(fact).polynomial.clone().normalised() == *polynomial;
            let is_decided = |fact: &Fact| [Signs::POSITIVE, Signs::ZERO].contains(&atom(fact).signs);
            polynomial.degree(self.variable) > 0 && !rewriting.atoms.iter().filter(is_about).any(is_decided)
        };
        match self.separators(&conflict)?.into_iter().map(Polynomial::normalised).find(is_new) {
            Some(separator) if splits < MAX_SPLITS => {
                Refutation::by_sign(&separator, |case| self.refute(with(&rewriting.atoms, case), splits + 1))
            }
            _ => Ok(None),
        }
    }

    fn divided(&self, fact: &Fact, by: &Fact) -> Result<Division, Stopped> {
        Division::of(&atom(fact).polynomial, &atom(by).polynomial, self.variable, &self.work.cancel)
    }

    /// Replaces a comparison that fails at the root of a linear `bound` by one on the slope from there, if that still
    /// leaves no value.
    fn lowered(&self, mut rewriting: Rewriting, fact: &Fact, bound: &Fact) -> Result<Option<Rewriting>, Stopped> {
        let lead = self.lead(bound)?;
        if lead.as_ref().is_some_and(|lead| atom(lead).signs == Signs::ZERO) {
            return Ok(None);
        }
        let Division { exponent, quotient, remainder } = self.divided(fact, bound)?;
        let scaled = [vec![factor(fact)], lead.map_or(vec![], |lead| power(&lead, exponent))].concat();
        rewriting = rewriting.without(fact);
        if quotient.degree(self.variable) == 0 {
            // Both are linear, and this is Fourier and Motzkin's pairing.
            let slope = self.assumed(&quotient, self.sign(&quotient)?.into());
            let derived = rewriting.infer(
                remainder,
                vec![],
                vec![scaled, [vec![factor(bound)], slope].concat()],
                &self.work.cancel,
            )?;
            let is_false = derived.map_or(Ok(false), |derived| self.is_empty(&[derived]))?;
            return Ok((is_false || rewriting.is_closed()).then_some(rewriting));
        }
        // The weaker assumption holds on a larger region.
        let exact = Signs::from(self.sign(&remainder)?);
        let weaker = [Signs::NONPOSITIVE, Signs::NONNEGATIVE].into_iter().filter(|signs| exact.within(*signs));
        for signs in weaker.chain([exact]) {
            let (mut attempt, products) = (rewriting.clone(), vec![scaled.clone(), self.assumed(&remainder, signs)]);
            let derived = attempt.infer(quotient.clone(), vec![factor(bound)], products, &self.work.cancel)?;
            if attempt.is_closed() || derived.is_some() && self.is_empty(&attempt.atoms)? {
                return Ok(Some(attempt));
            }
        }
        Ok(None)
    }

    /// A multiple of the polynomial as a factor with these signs.
    fn assumed(&self, polynomial: &Polynomial, signs: Signs) -> Product<Fact> {
        match polynomial.is_constant() {
            true => vec![any(polynomial.clone())],
            false => vec![factor(&Fact::sign(polynomial.clone().normalised(), signs * polynomial.leading_sign()))],
        }
    }

    /// The polynomials whose signs are worth knowing, the most promising first.
    fn separators(&self, conflict: &[Fact]) -> Result<Vec<Polynomial>, Stopped> {
        let atoms: Vec<&Atom> = conflict.iter().map(atom).collect();
        let own =
            |signs: Signs| atoms.iter().filter(move |atom| atom.signs == signs).map(|atom| atom.polynomial.clone());
        let mut separators: Vec<_> = own(Signs::NONZERO).collect();
        separators.extend(atoms.iter().map(|atom| atom.polynomial.derivative(self.variable)));
        for pair in conflict.windows(2) {
            separators.push(self.divided(&pair[1], &pair[0])?.remainder);
        }
        separators.extend(own(Signs::NONNEGATIVE));
        Ok(separators)
    }
}
