//! Quotients of polynomials. The operators do not cancel; [`Fraction::reduced`] does.

use std::ops::{Add, Div, Mul, Neg, Sub};

use dashu::rational::RBig;

use crate::cancel::{Cancel, Stopped};
use crate::polynomial::Polynomial;

/// Reduced fractions are equal just if their values are.
#[derive(Clone, PartialEq)]
pub struct Fraction {
    pub above: Polynomial,
    /// It is not the zero polynomial.
    pub below: Polynomial,
}

impl From<Polynomial> for Fraction {
    fn from(above: Polynomial) -> Self {
        Self { above, below: Polynomial::one() }
    }
}

impl Fraction {
    pub fn number(value: impl Into<RBig>) -> Self {
        Polynomial::constant(value.into()).into()
    }

    pub fn is_zero(&self) -> bool {
        self.above.is_zero()
    }

    /// In lowest terms, with a denominator that is normalised.
    pub fn reduced(&self, cancel: &Cancel) -> Result<Self, Stopped> {
        cancel.spend(1 + (self.above.term_count() * self.below.term_count()) as u64)?;
        if self.is_zero() {
            return Ok(Self::number(0));
        }
        let common = self.above.gcd(&self.below, cancel)?;
        let without =
            |part: &Polynomial| Ok::<_, Stopped>(part.divide_exactly(&common, cancel)?.expect("the gcd divides"));
        let (above, below) = (without(&self.above)?, without(&self.below)?);
        let normal = below.clone().normalised();
        let lead = |polynomial: &Polynomial| polynomial.terms().next().expect("a denominator is not zero").1;
        Ok(Self { above: above.scale(&(lead(&normal) / lead(&below))), below: normal })
    }
}

impl Add for &Fraction {
    type Output = Fraction;
    fn add(self, other: Self) -> Fraction {
        match self.below == other.below {
            true => Fraction { above: &self.above + &other.above, below: self.below.clone() },
            false => Fraction {
                above: &(&self.above * &other.below) + &(&other.above * &self.below),
                below: &self.below * &other.below,
            },
        }
    }
}

impl Neg for &Fraction {
    type Output = Fraction;
    fn neg(self) -> Fraction {
        Fraction { above: -&self.above, below: self.below.clone() }
    }
}

impl Sub for &Fraction {
    type Output = Fraction;
    fn sub(self, other: Self) -> Fraction {
        self + &-other
    }
}

impl Mul for &Fraction {
    type Output = Fraction;
    fn mul(self, other: Self) -> Fraction {
        Fraction { above: &self.above * &other.above, below: &self.below * &other.below }
    }
}

/// The divisor is not zero.
impl Div for &Fraction {
    type Output = Fraction;
    fn div(self, other: Self) -> Fraction {
        Fraction { above: &self.above * &other.below, below: &self.below * &other.above }
    }
}

/// A basis of the weights, without denominators, under which the columns of `rows` sum to zero. Each has a late column
/// that the others lack.
pub fn fraction_dependencies(
    mut rows: Vec<Vec<Fraction>>,
    columns: usize,
    cancel: &Cancel,
) -> Result<Vec<Vec<Polynomial>>, Stopped> {
    let (mut pivots, mut found): (Vec<(usize, Vec<Fraction>)>, _) = (Vec::new(), Vec::new());
    for column in 0..columns {
        cancel.spend(1 + rows.len() as u64 / 8)?;
        let usable = (0..rows.len()).filter(|row| !rows[*row][column].is_zero());
        let Some(index) = usable.min_by_key(|row| rows[*row][column].above.term_count()) else {
            let mut weights = vec![Fraction::number(0); columns];
            weights[column] = Fraction::number(1);
            for (own, row) in &pivots {
                weights[*own] = (&-&row[column] / &row[*own]).reduced(cancel)?;
            }
            found.push(without_denominators(weights, cancel)?);
            continue;
        };
        let pivot = rows.swap_remove(index);
        for row in rows.iter_mut().chain(pivots.iter_mut().map(|it| &mut it.1)).filter(|row| !row[column].is_zero()) {
            let factor = &row[column] / &pivot[column];
            for (entry, above) in row.iter_mut().zip(&pivot).filter(|pair| !pair.1.is_zero()) {
                *entry = (&*entry - &(&factor * above)).reduced(cancel)?;
            }
        }
        pivots.push((column, pivot));
    }
    Ok(found)
}

fn without_denominators(mut weights: Vec<Fraction>, cancel: &Cancel) -> Result<Vec<Polynomial>, Stopped> {
    while let Some(below) = weights.iter().map(|weight| weight.below.clone()).find(|below| !below.is_constant()) {
        weights =
            weights.iter().map(|weight| (weight * &below.clone().into()).reduced(cancel)).collect::<Result<_, _>>()?;
    }
    Ok(weights.into_iter().map(|weight| weight.above).collect())
}
