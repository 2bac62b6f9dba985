//! Deriving comparisons from others. A caller names the products, and their weights are worked out here.

use dashu::rational::RBig;
use rustc_hash::FxHashMap;

use super::refutation::{Found, Refutation, any, atom, factor, negated, square};
use crate::algebra::{Equation, null_space};
use crate::cancel::{Cancel, Stopped};
use crate::evidence::{Fact, Product, Step, evaluated};
use crate::polynomial::{Monomial, Polynomial, Sign, Signs};

type Sum = Vec<Product<Fact>>;

fn value(product: &Product<Fact>, cancel: &Cancel) -> Result<(Polynomial, Signs), Stopped> {
    evaluated(product, |fact| Ok(atom(fact)), cancel)
}

/// The products with weights under which they sum to `-target`, and the signs of that sum.
fn balanced(
    products: Vec<Product<Fact>>,
    target: &Polynomial,
    cancel: &Cancel,
) -> Result<Option<(Sum, Signs)>, Stopped> {
    let values = products.iter().map(|product| value(product, cancel)).collect::<Result<Vec<_>, _>>()?;
    let mut rows: FxHashMap<&Monomial, Equation> = FxHashMap::default();
    for (column, polynomial) in values.iter().map(|value| &value.0).chain([target]).enumerate() {
        polynomial
            .terms()
            .for_each(|(monomial, c)| _ = rows.entry(monomial).or_default().coefficients.insert(column, c));
    }
    let solutions = null_space(rows.into_values(), values.len() + 1, cancel)?;
    let Some((_, weights)) = solutions.into_iter().find(|solution| solution.0 == values.len()) else { return Ok(None) };
    let signs =
        values.iter().zip(&weights).fold(Signs::ZERO, |sum, (it, weight)| sum + it.1 * Sign::of_rational(weight));
    let weighted = products.into_iter().zip(weights).filter(|(_, weight)| !weight.is_zero());
    Ok(Some((weighted.map(|(product, weight)| scaled(weight, product)).collect(), signs)))
}

pub fn scaled(weight: RBig, product: Product<Fact>) -> Product<Fact> {
    [vec![any(Polynomial::constant(weight))], product].concat()
}

/// The contradiction that comes of writing `subject` as a combination of the `others`, if any does.
pub fn contradiction(subject: Product<Fact>, others: Vec<Product<Fact>>, cancel: &Cancel) -> Found {
    let (polynomial, signs) = value(&subject, cancel)?;
    let balance = balanced(others, &polynomial, cancel)?.filter(|(_, sum)| !(*sum + signs).contains(Sign::Zero));
    Ok(balance.map(|(products, _)| Refutation::closing(Step::Identity([vec![subject], products].concat()))))
}

/// The contradiction between two comparisons whose polynomials differ only by a factor and a constant, if they have one.
pub fn clash(one: &Fact, other: &Fact, cancel: &Cancel) -> Found {
    contradiction(vec![factor(one)], vec![vec![], vec![factor(other)]], cancel)
}

/// The factors for the `exponent`th power of a comparison's polynomial.
pub fn power(fact: &Fact, exponent: u32) -> Product<Fact> {
    let squares = std::iter::repeat_n(square(fact), exponent as usize / 2);
    squares.chain((exponent % 2 == 1).then(|| factor(fact))).collect()
}

/// Comparisons that are rewritten one after the other.
#[derive(Clone)]
pub struct Rewriting {
    pub atoms: Vec<Fact>,
    /// Each derived comparison with the refutation of its opposite.
    lemmas: Vec<(Fact, Refutation)>,
    closed: Option<Refutation>,
}

impl Rewriting {
    pub fn of(atoms: impl IntoIterator<Item = Fact>) -> Self {
        Self { atoms: atoms.into_iter().collect(), lemmas: vec![], closed: None }
    }

    pub fn without(mut self, fact: &Fact) -> Self {
        self.atoms.retain(|other| other != fact);
        self
    }

    pub fn close(&mut self, refutation: Option<Refutation>) {
        self.closed = self.closed.take().or(refutation);
    }

    pub fn is_closed(&self) -> bool {
        self.closed.is_some()
    }

    pub fn add(&mut self, lemma: Fact, opposite_refuted: Refutation) {
        self.atoms.push(lemma.clone());
        self.lemmas.push((lemma, opposite_refuted));
    }

    /// Adds what is known of the sign of `subject`, given that `subject` times `multiplier` is a combination of the
    /// `products`, and returns it.
    pub fn infer(
        &mut self,
        subject: Polynomial,
        multiplier: Product<Fact>,
        products: Vec<Product<Fact>>,
        cancel: &Cancel,
    ) -> Result<Option<Fact>, Stopped> {
        if subject.is_zero() {
            let mut others = products;
            let first = others.remove(0);
            self.close(contradiction(first, others, cancel)?);
            return Ok(None);
        }
        let subject = subject.normalised();
        let (scale, scale_signs) = value(&multiplier, cancel)?;
        let target = scale.times(&subject, cancel)?;
        let Some((products, sum)) = balanced(products, &target, cancel)? else { return Ok(None) };
        let is_possible = |sign: &Sign| (scale_signs * *sign + sum).contains(Sign::Zero);
        let signs = Sign::ALL.into_iter().filter(is_possible).fold(Signs::NONE, |all, sign| all | sign.into());
        let closing = |last: Product<Fact>| {
            Refutation::closing(Step::Identity([products, vec![[last, multiplier].concat()]].concat()))
        };
        if subject.is_constant() || signs == Signs::NONE {
            self.close((!signs.contains(subject.leading_sign())).then(|| closing(vec![any(subject)])));
            return Ok(None);
        }
        if signs == Signs::ANY {
            return Ok(None);
        }
        let lemma = Fact::sign(subject.clone(), signs);
        let opposite = negated(&lemma);
        let weight = if atom(&opposite).polynomial == subject { RBig::ONE } else { RBig::NEG_ONE };
        self.add(lemma.clone(), closing(scaled(weight, vec![factor(&opposite)])));
        Ok(Some(lemma))
    }

    /// Replaces `subject` by its remainder under `equation`, whose leading coefficient in the variable has the strict
    /// sign that `lead` says, unless it is a number.
    pub fn reduce(
        &mut self,
        subject: &Fact,
        equation: &Fact,
        division: Division,
        lead: Option<&Fact>,
        cancel: &Cancel,
    ) -> Result<(), Stopped> {
        self.atoms.retain(|other| other != subject);
        let scaled_subject =
            [vec![factor(subject)], lead.map_or(vec![], |lead| power(lead, division.exponent))].concat();
        let multiple = vec![factor(equation), any(division.quotient)];
        self.infer(division.remainder, vec![], vec![scaled_subject, multiple], cancel).map(drop)
    }

    /// The refutation of the original comparisons that comes of one of the rewritten ones.
    pub fn finish(self, refute: impl FnOnce(Vec<Fact>) -> Found) -> Found {
        let mut found = if self.closed.is_some() { self.closed } else { refute(self.atoms)? };
        for (lemma, side) in self.lemmas.into_iter().rev() {
            let Some(main) = found.clone().filter(|main| main.needs().contains(&lemma)) else { continue };
            // The short branch comes first, so that a reader meets each reason where it is used.
            let opposite = negated(&lemma);
            found = Refutation::splitting(&opposite, |case| {
                Ok(Some(if *case == opposite { &side } else { &main }.clone()))
            })?;
        }
        Ok(found)
    }
}

/// `lead^exponent · dividend = quotient · divisor + remainder`, for the divisor's leading coefficient in one variable.
pub struct Division {
    pub exponent: u32,
    pub quotient: Polynomial,
    pub remainder: Polynomial,
}

impl Division {
    pub fn of(dividend: &Polynomial, divisor: &Polynomial, variable: u32, cancel: &Cancel) -> Result<Self, Stopped> {
        let (lead, degree) = (divisor.leading_coefficient(variable), divisor.degree(variable));
        let mut division = Self { exponent: 0, quotient: Polynomial::zero(), remainder: dividend.clone() };
        while let Some(shift) = division.remainder.degree(variable).checked_sub(degree) {
            let top =
                division.remainder.leading_coefficient(variable).times_monomial(&Monomial::power(variable, shift));
            let step = match top.divide_exactly(&lead, cancel)? {
                Some(step) => step,
                None => {
                    division.exponent += 1;
                    division.quotient = division.quotient.times(&lead, cancel)?;
                    division.remainder = division.remainder.times(&lead, cancel)?;
                    top
                }
            };
            division.remainder = &division.remainder - &step.times(divisor, cancel)?;
            division.quotient = &division.quotient + &step;
        }
        Ok(division)
    }
}
