//! Ways to turn a conjunction into simpler ones. Each hands those to `refute`.

use super::inference::{Division, Rewriting, contradiction, power};
use super::refutation::{Found, Refutation, any, atom, factor, negated};
use crate::arithmetic::condition::shared::Shared;
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::evidence::Fact;
use crate::polynomial::{Monomial, Polynomial, Signs, Variable};

pub type Refute<'a> = &'a mut dyn FnMut(Vec<Fact>) -> Found;

pub fn with(atoms: &[Fact], fact: &Fact) -> Vec<Fact> {
    atoms.iter().chain((!atoms.contains(fact)).then_some(fact)).cloned().collect()
}

/// Refutes each sign of the polynomial, or only the one that the `atoms` state.
pub fn by_sign(polynomial: &Polynomial, atoms: &[Fact], mut refute: impl FnMut(&Fact) -> Found) -> Found {
    let lowest = polynomial.clone().normalised();
    let stated = [Signs::POSITIVE, Signs::NEGATIVE, Signs::ZERO].map(|signs| Fact::sign(lowest.clone(), signs));
    match stated.iter().find(|fact| atoms.contains(fact)) {
        Some(fact) => refute(fact),
        None => Refutation::by_sign(&lowest, refute),
    }
}

/// An equation that is linear in a variable, and so gives its value.
pub struct Pivot {
    pub equation: Fact,
    pub variable: Variable,
    pub slope: Polynomial,
}

impl Pivot {
    /// All of them, those first that make the other comparisons grow least.
    pub fn all(atoms: &[Fact]) -> Vec<Self> {
        let mut pivots = Vec::new();
        for equation in atoms.iter().filter(|fact| atom(fact).signs == Signs::ZERO) {
            let polynomial = &atom(equation).polynomial;
            for (variable, _) in polynomial.degrees().into_iter().rev().filter(|power| power.1 == 1) {
                pivots.push(Self { equation: equation.clone(), variable, slope: polynomial.coefficient(variable, 1) });
            }
        }
        pivots.sort_by_cached_key(|pivot| {
            let own = &atom(&pivot.equation).polynomial;
            let degree = atoms.iter().map(|fact| atom(fact).polynomial.degree(pivot.variable)).max();
            (pivot.slope.total_degree(), own.total_degree(), degree, own.term_count())
        });
        pivots
    }

    pub fn eliminate(&self, atoms: &[Fact], work: &Work, refute: Refute<'_>) -> Found {
        if self.slope.is_constant() {
            return self.eliminate_under(atoms, None, work)?.finish(refute);
        }
        by_sign(&self.slope, atoms, |slope| {
            if atom(slope).signs != Signs::ZERO {
                return self.eliminate_under(&with(atoms, slope), Some((slope, 1)), work)?.finish(&mut *refute);
            }
            let mut rewriting = Rewriting::of(with(atoms, slope));
            drop_leading_term(&mut rewriting, &self.equation, self.variable, slope, work)?;
            rewriting.finish(&mut *refute)
        })
    }

    /// The slope is a number, or a multiple of this power of the polynomial of a strict comparison.
    pub fn eliminate_under(
        &self,
        atoms: &[Fact],
        slope: Option<(&Fact, u32)>,
        work: &Work,
    ) -> Result<Rewriting, Stopped> {
        let mut rewriting = Rewriting::of(atoms.to_vec()).without(&self.equation);
        for fact in rewriting.atoms.clone().iter().filter(|fact| atom(fact).polynomial.degree(self.variable) > 0) {
            let division =
                Division::of(&atom(fact).polynomial, &atom(&self.equation).polynomial, self.variable, &work.cancel)?;
            let exponent = division.exponent * slope.map_or(1, |slope| slope.1);
            rewriting.reduce(
                fact,
                &self.equation,
                Division { exponent, ..division },
                slope.map(|slope| slope.0),
                &work.cancel,
            )?;
        }
        Ok(rewriting)
    }
}

/// Replaces a comparison by what is left when its leading coefficient `vanishes`.
pub fn drop_leading_term(
    rewriting: &mut Rewriting,
    fact: &Fact,
    variable: Variable,
    vanishes: &Fact,
    work: &Work,
) -> Result<(), Stopped> {
    let polynomial = &atom(fact).polynomial;
    let degree = polynomial.degree(variable);
    let quotient = Polynomial::monomial(Monomial::power(variable, degree));
    let remainder = polynomial.filtered(|monomial| monomial.degree(variable) < degree);
    rewriting.reduce(fact, vanishes, Division { exponent: 0, quotient, remainder }, None, &work.cancel)
}

/// A comparison whose polynomial is `divisor^multiplicity · rest`.
pub struct Factored {
    fact: Fact,
    divisor: Polynomial,
    multiplicity: u32,
    rest: Polynomial,
}

impl Factored {
    /// The one with the simplest divisor.
    pub fn find(atoms: &[Fact], work: &Work) -> Result<Option<Self>, Stopped> {
        let mut options = Vec::new();
        for fact in atoms {
            let factors = work.casual_factors(&Shared::new(atom(fact).polynomial.clone()))?;
            options.extend(factors.iter().filter(|it| factors.len() > 1 || it.1 > 1).map(|it| (it.clone(), fact)));
        }
        let Some(((divisor, multiplicity), fact)) = options.into_iter().min_by(|a, b| a.0.cmp(&b.0)) else {
            return Ok(None);
        };
        let rest = atom(fact).polynomial.divide_exactly(&divisor.pow(multiplicity, &work.cancel)?, &work.cancel)?;
        Ok(rest.map(|rest| Self { fact: fact.clone(), divisor: (*divisor).clone(), multiplicity, rest }))
    }

    pub fn split(&self, atoms: &[Fact], work: &Work, refute: Refute<'_>) -> Found {
        let mut refute_case = |case: &Fact| {
            let mut rewriting = Rewriting::of(with(atoms, case)).without(&self.fact);
            let (own, divisor) = (vec![factor(&self.fact)], power(case, self.multiplicity));
            if atom(case).signs == Signs::ZERO {
                let whole = [divisor, vec![any(self.rest.clone())]].concat();
                rewriting.close(contradiction(own, vec![whole], &work.cancel)?);
            } else {
                rewriting.infer(self.rest.clone(), divisor, vec![own], &work.cancel)?;
            }
            rewriting.finish(&mut *refute)
        };
        let nonzero = Fact::sign(self.divisor.clone(), Signs::NONZERO);
        let is_stated =
            |fact: &Fact| *fact == negated(&nonzero) || atom(fact).polynomial.clone().normalised() == self.divisor;
        let sign_matters = self.multiplicity % 2 == 1 && atom(&self.fact).signs.direction().is_some();
        match sign_matters || atoms.iter().any(is_stated) {
            true => by_sign(&self.divisor, atoms, refute_case),
            false => Refutation::splitting(&nonzero, &mut refute_case),
        }
    }
}

/// Divides out the factors whose strict sign is stated, if there are any.
pub fn without_signed_factors(atoms: &[Fact], work: &Work) -> Result<Option<Rewriting>, Stopped> {
    let (mut rewriting, cancel) = (Rewriting::of(atoms.to_vec()), &work.cancel);
    for fact in atoms {
        let (mut rest, mut divisors) = (atom(fact).polynomial.clone(), Vec::new());
        for signed in atoms.iter().filter(|other| *other != fact && atom(other).signs == Signs::POSITIVE) {
            while let Some(quotient) = rest.divide_exactly(&atom(signed).polynomial, cancel)? {
                rest = quotient;
                divisors.push(factor(signed));
            }
        }
        if !divisors.is_empty() {
            rewriting = rewriting.without(fact);
            rewriting.infer(rest, divisors, vec![vec![factor(fact)]], cancel)?;
        }
    }
    Ok((rewriting.atoms != atoms).then_some(rewriting))
}
