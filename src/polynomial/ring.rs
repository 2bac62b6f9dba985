//! Sums, products, powers and substitution of polynomials.

use std::cmp::Ordering;
use std::convert::Infallible;
use std::ops::{Add, Mul, Neg, Sub};

use dashu::integer::IBig;
use rustc_hash::FxHashMap;

use super::size::{afford_degree, afford_terms};
use super::{Monomial, Polynomial, Variable};
use crate::cancel::{Cancel, Stopped};

/// Products with more pairs of terms than this are summed in a hash table and not by sorting.
const SORTED_PRODUCT_LIMIT: usize = 128;

impl Polynomial {
    /// The sum, for parts that may be large.
    pub fn plus(&self, other: &Self, cancel: &Cancel) -> Result<Self, Stopped> {
        let (terms, words) =
            (self.terms.len() + other.terms.len(), self.coefficient_words() + other.coefficient_words());
        afford_terms(terms, words)?;
        cancel.spend(1 + terms as u64 * (1 + words * words / 16) / 64)?;
        Ok(self + other)
    }

    /// The product, for factors that may be large.
    pub fn times(&self, other: &Self, cancel: &Cancel) -> Result<Self, Stopped> {
        afford_degree(self.total_degree() + other.total_degree())?;
        let (ours, theirs) = (self.coefficient_words(), other.coefficient_words());
        let row_cost = 1 + self.terms.len().max(other.terms.len()) as u64 * (8 + ours * theirs / 6) / 100;
        self.product(other, |rows, terms| {
            afford_terms(terms, ours + theirs)?;
            cancel.spend(row_cost * rows as u64)
        })
    }

    /// A row is the longer factor times one term of the other. `admit` is told how many rows come next, and how many
    /// terms there can be after them.
    fn product<E>(&self, other: &Self, admit: impl Fn(usize, usize) -> Result<(), E>) -> Result<Self, E> {
        let (short, long) = if self.terms.len() <= other.terms.len() { (self, other) } else { (other, self) };
        let pair_count = short.terms.len() * long.terms.len();
        let terms = if short.terms.len() == 1 || pair_count <= SORTED_PRODUCT_LIMIT {
            admit(short.terms.len(), pair_count)?;
            let pairs = short.terms.iter().flat_map(|a| long.terms.iter().map(move |b| (a.0.times(&b.0), &a.1 * &b.1)));
            pairs.collect()
        } else {
            let mut sums: FxHashMap<Monomial, IBig> = FxHashMap::default();
            for a in &short.terms {
                admit(1, sums.len() + long.terms.len())?;
                for b in &long.terms {
                    *sums.entry(a.0.times(&b.0)).or_default() += &a.1 * &b.1;
                }
            }
            sums.into_iter().collect()
        };
        Ok(Self::reduced(Self::from_integer_terms(terms).terms, &self.denominator * &other.denominator))
    }

    /// The power; `p^0` is 1.
    pub fn pow(&self, exponent: u32, cancel: &Cancel) -> Result<Self, Stopped> {
        if exponent == 0 {
            return Ok(Self::one());
        }
        let mut power = self.clone();
        for bit in (0..exponent.ilog2()).rev() {
            power = power.times(&power, cancel)?;
            if exponent >> bit & 1 == 1 {
                power = power.times(self, cancel)?;
            }
        }
        Ok(power)
    }

    /// This polynomial with `numerator/denominator` for `variable`, times `denominator^degree`.
    pub fn substitute_quotient(
        &self,
        variable: Variable,
        numerator: &Self,
        denominator: &Self,
        cancel: &Cancel,
    ) -> Result<Self, Stopped> {
        let mut coefficients = self.coefficients(variable);
        let mut result = coefficients.pop().unwrap_or_default();
        let mut scale = Self::one();
        for coefficient in coefficients.iter().rev() {
            scale = scale.times(denominator, cancel)?;
            result = result.times(numerator, cancel)?.plus(&coefficient.times(&scale, cancel)?, cancel)?;
        }
        Ok(result)
    }

    /// `self + other`, or `self - other`.
    fn merged(&self, other: &Self, subtract: bool) -> Self {
        let same = self.denominator == other.denominator;
        let left = |c: &IBig| if same { c.clone() } else { c * &other.denominator };
        let right = |c: &IBig| {
            let scaled = if same { c.clone() } else { c * &self.denominator };
            if subtract { -scaled } else { scaled }
        };
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        let (mut i, mut j) = (0, 0);
        while let (Some(a), Some(b)) = (self.terms.get(i), other.terms.get(j)) {
            let order = a.0.cmp(&b.0);
            let (monomial, coefficient) = match order {
                Ordering::Greater => (&a.0, left(&a.1)),
                Ordering::Less => (&b.0, right(&b.1)),
                Ordering::Equal => (&a.0, left(&a.1) + right(&b.1)),
            };
            if !coefficient.is_zero() {
                terms.push((monomial.clone(), coefficient));
            }
            i += usize::from(order.is_ge());
            j += usize::from(order.is_le());
        }
        terms.extend(self.terms[i..].iter().map(|(monomial, c)| (monomial.clone(), left(c))));
        terms.extend(other.terms[j..].iter().map(|(monomial, c)| (monomial.clone(), right(c))));
        Self::reduced(terms, left(&self.denominator))
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        self.merged(other, false)
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        self.merged(other, true)
    }
}

/// For small factors; [`Polynomial::times`] can be stopped.
impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        let Ok(product) = self.product(other, |_, _| Ok::<_, Infallible>(()));
        product
    }
}

impl Neg for Polynomial {
    type Output = Self;

    fn neg(mut self) -> Self {
        self.terms.iter_mut().for_each(|term| term.1 = -std::mem::take(&mut term.1));
        self
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        -self.clone()
    }
}
