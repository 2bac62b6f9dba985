//! Writes an atom the way a person would: common factors pulled out, and terms on the side where they are positive.

use dashu::rational::RBig;
use rustc_hash::FxHashMap;

use crate::arithmetic::condition::Atom;
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::symbols::signed_sum;
use crate::polynomial::{Monomial, Polynomial, Sign, Symbols};
use crate::syntax::{Comparison, Formula, Term};

/// The work spent on looking for a compact form of one atom.
const SEARCH: u64 = 4000;

/// A number times powers of sums; a sum of one monomial is written as such.
#[derive(Clone)]
struct Product {
    coefficient: RBig,
    factors: Vec<(Factor, u32)>,
}

#[derive(Clone)]
enum Factor {
    Symbol(Polynomial),
    Sum(Vec<Product>),
}

impl Product {
    fn length(&self) -> usize {
        let each = self.factors.iter().map(|(factor, exponent)| match factor {
            Factor::Symbol(_) => 2 + usize::from(*exponent > 1),
            Factor::Sum(sum) => 1 + length(sum) + usize::from(*exponent > 1),
        });
        let plain = self.coefficient == RBig::ONE || self.coefficient == RBig::NEG_ONE;
        each.sum::<usize>() + if plain && !self.factors.is_empty() { 0 } else { 2 }
    }

    fn is_positive(&self) -> bool {
        self.coefficient > RBig::ZERO
    }

    fn is_monomial(&self) -> bool {
        self.factors.iter().all(|factor| matches!(factor.0, Factor::Symbol(_)))
    }

    fn is_multilinear(&self) -> bool {
        self.factors.iter().all(|(factor, exponent)| match factor {
            Factor::Symbol(_) => *exponent == 1,
            Factor::Sum(sum) => *exponent == 1 && sum.iter().all(Self::is_multilinear),
        })
    }

    fn negated(&self) -> Self {
        Self { coefficient: -&self.coefficient, factors: self.factors.clone() }
    }

    /// The same value with a positive number in front, if turning a difference around gives that.
    fn turned(mut self) -> Self {
        let negative = !self.is_positive();
        let difference = self.factors.iter_mut().find_map(|factor| match factor {
            (Factor::Sum(sum), exponent) if *exponent % 2 == 1 && sum.iter().any(|p| !p.is_positive()) => Some(sum),
            _ => None,
        });
        if let Some(sum) = difference.filter(|_| negative) {
            *sum = sum.iter().map(Self::negated).collect();
            self.coefficient = -self.coefficient;
        }
        self
    }

    /// Without its sign.
    fn term(&self, symbols: &Symbols) -> Term {
        let size = if self.is_positive() { self.coefficient.clone() } else { -&self.coefficient };
        let (mut monomial, mut sums) = (Polynomial::constant(size), Vec::new());
        for (factor, exponent) in &self.factors {
            match factor {
                Factor::Symbol(symbol) => monomial = (0..*exponent).fold(monomial, |product, _| &product * symbol),
                Factor::Sum(sum) if *exponent == 1 => sums.push(sum_term(sum, symbols)),
                Factor::Sum(sum) => sums.push(sum_term(sum, symbols).pow(Term::integer(*exponent))),
            }
        }
        let head = (monomial != Polynomial::one()).then(|| symbols.term(&monomial));
        head.into_iter().chain(sums).reduce(|a, b| a * b).unwrap_or_else(|| Term::integer(1))
    }
}

fn length(sum: &[Product]) -> usize {
    sum.iter().map(Product::length).sum()
}

fn sum_term(sum: &[Product], symbols: &Symbols) -> Term {
    let mut parts: Vec<_> = sum.iter().collect();
    parts.sort_by_key(|part| (part.factors.is_empty(), !part.is_monomial()));
    signed_sum(parts.into_iter().map(|part| (part.is_positive(), part.term(symbols))).collect())
}

fn expanded(polynomial: &Polynomial) -> Vec<Product> {
    let product = |(monomial, coefficient): (&Monomial, RBig)| {
        let factors = monomial.powers().iter().map(|&(x, k)| (Factor::Symbol(Polynomial::variable(x)), k));
        Product { coefficient, factors: factors.collect() }
    };
    polynomial.terms().rev().map(product).collect()
}

/// A search for short forms.
struct Compactor<'a> {
    /// A sum is split in two only if the part with the variable has at least this many terms.
    least_split: usize,
    known: FxHashMap<Polynomial, Vec<Product>>,
    work: &'a Work,
}

impl Compactor<'_> {
    /// The shortest of: the expanded form, factored forms, and the splits into the terms with and without a variable.
    fn sum(&mut self, polynomial: &Polynomial) -> Result<Vec<Product>, Stopped> {
        if polynomial.term_count() < 2 {
            return Ok(expanded(polynomial));
        }
        if let Some(sum) = self.known.get(polynomial) {
            return Ok(sum.clone());
        }
        self.work.spend(2 * polynomial.term_count())?;
        let mut options = vec![expanded(polynomial)];
        let (common, rest) = polynomial.split_monomial();
        let rest = rest.normalised();
        let lead = polynomial.terms().zip(rest.terms()).map(|(a, b)| a.1 / b.1).next().unwrap_or_default();
        let head = expanded(&Polynomial::term(common, lead)).remove(0);
        if !head.factors.is_empty() || polynomial.integer_content() > 1.into() {
            let factors = [head.factors.clone(), vec![(Factor::Sum(self.sum(&rest)?), 1)]].concat();
            options.push(vec![Product { factors, ..head.clone() }]);
        }
        let factors = self.work.factors_of(rest)?;
        if !matches!(&*factors, [(_, 1)]) {
            let mut product = head;
            for (factor, exponent) in factors.iter() {
                product.factors.push((Factor::Sum(self.sum(factor)?), *exponent));
            }
            options.push(vec![product]);
        }
        for variable in polynomial.variables() {
            let without = polynomial.coefficient(variable, 0);
            let with = polynomial - &without;
            if !without.is_zero() && with.term_count() >= self.least_split {
                options.push([self.sum(&with)?, self.sum(&without)?].concat());
            }
        }
        let best = options.into_iter().min_by_key(|sum| length(sum)).unwrap_or_default();
        self.known.insert(polynomial.clone(), best.clone());
        Ok(best)
    }
}

/// The atom as a comparison. Its variables are indices of `symbols`.
pub fn comparison(atom: &Atom, symbols: &Symbols, work: &Work) -> Result<Formula, Stopped> {
    let polynomial = atom.oriented();
    let signs = atom.signs * atom.signs.direction().unwrap_or(Sign::Positive);
    let relation = signs.comparison().unwrap_or(Comparison::Equal);
    let mut sum = expanded(&polynomial);
    for least_split in [2, 1] {
        let search = |work: &Work| Compactor { least_split, known: FxHashMap::default(), work }.sum(&polynomial);
        sum = work.attempt(SEARCH, search)?.unwrap_or(sum);
    }
    let sum: Vec<_> = sum.into_iter().map(Product::turned).collect();
    // With products about, a positive one stands alone; otherwise each side is a sum of positive terms.
    let positive = |index: &usize| sum[*index].is_positive() && !sum[*index].factors.is_empty();
    let lead = (0..sum.len())
        .filter(positive)
        .max_by_key(|&index| (!sum[index].is_monomial(), sum[index].is_multilinear(), sum[index].length()));
    let alone = lead.filter(|_| !sum.iter().all(Product::is_monomial));
    let (mut greater, mut lesser) = (Vec::new(), Vec::new());
    for (index, part) in sum.iter().enumerate() {
        let constant = part.factors.is_empty();
        match alone.map_or(part.is_positive() && !(constant && lead.is_some()), |lead| lead == index) {
            true => greater.push(part.clone()),
            false => lesser.push(part.negated().turned()),
        }
    }
    let is_number = |side: &[Product]| side.iter().all(|part| part.factors.is_empty());
    let flip = is_number(&greater) || !is_number(&lesser) && alone.is_some_and(|lead| !sum[lead].is_monomial());
    let (greater, lesser) = (sum_term(&greater, symbols), sum_term(&lesser, symbols));
    Ok(if flip { relation.flipped().of(lesser, greater) } else { relation.of(greater, lesser) })
}
