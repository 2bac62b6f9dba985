//! Greatest common divisors and square-free decomposition.
//!
//! Results are normalised: coprime integer coefficients and a positive leading term.

use dashu::base::{Abs, Gcd};
use dashu::integer::IBig;
use dashu::rational::RBig;

use super::modular::{Field, Reconstruction};
use crate::cancel::{Cancel, Stopped};
use crate::polynomial::{Monomial, Polynomial, Variable};

/// The heuristic gcd gives up when its integers would have more bits than this.
const HEURISTIC_BITS: usize = 400_000;

impl Polynomial {
    pub fn gcd(&self, other: &Self, cancel: &Cancel) -> Result<Self, Stopped> {
        if self.is_zero() || other.is_zero() {
            return Ok((self + other).normalised());
        }
        if self.is_constant() || other.is_constant() {
            return Ok(Self::one());
        }
        let ((left_monomial, left), (right_monomial, right)) = (self.split_monomial(), other.split_monomial());
        let gcd = primitive_gcd(&left.normalised(), &right.normalised(), cancel)?;
        Ok(gcd.times_monomial(&left_monomial.gcd(&right_monomial)))
    }

    /// The gcd of the coefficients in `variable`.
    pub(super) fn content(&self, variable: Variable, cancel: &Cancel) -> Result<Self, Stopped> {
        let mut coefficients = self.coefficients(variable);
        coefficients.sort_by_key(Self::term_count);
        coefficients.iter().try_fold(Self::zero(), |content, next| content.gcd(next, cancel))
    }

    /// Yun's algorithm: coprime square-free factors with their multiplicities, for a polynomial without content in
    /// `variable`.
    pub fn square_free(&self, variable: Variable, cancel: &Cancel) -> Result<Vec<(Self, u32)>, Stopped> {
        let derivative = self.derivative(variable);
        let repeated = self.gcd(&derivative, cancel)?;
        if repeated.is_constant() {
            return Ok(vec![(self.clone().normalised(), 1)]);
        }
        let (mut rest, mut slope) = (self.cofactor(&repeated, cancel)?, derivative.cofactor(&repeated, cancel)?);
        let mut factors = Vec::new();
        let mut multiplicity = 1;
        while !rest.is_constant() {
            let difference = &slope - &rest.derivative(variable);
            let factor = rest.gcd(&difference, cancel)?;
            (rest, slope) = (rest.cofactor(&factor, cancel)?, difference.cofactor(&factor, cancel)?);
            if !factor.is_constant() {
                factors.push((factor, multiplicity));
            }
            multiplicity += 1;
        }
        Ok(factors)
    }
}

fn primitive_gcd(a: &Polynomial, b: &Polynomial, cancel: &Cancel) -> Result<Polynomial, Stopped> {
    if a == b {
        return Ok(a.clone());
    }
    let (in_a, in_b) = (a.variables(), b.variables());
    let mut shared = Vec::new();
    for &variable in in_a.iter().filter(|variable| in_b.contains(variable)) {
        if may_share_factor(a, b, variable, cancel)? {
            shared.push(variable);
        }
    }
    let Some(&main) = shared.iter().min_by_key(|&&x| a.degree(x).max(b.degree(x))) else {
        return Ok(Polynomial::one());
    };
    let (small, large) = if a.total_degree() <= b.total_degree() { (a, b) } else { (b, a) };
    if large.divide_exactly(small, cancel)?.is_some() {
        return Ok(small.clone());
    }
    if let Some(&absent) = in_a.iter().chain(&in_b).find(|variable| !shared.contains(variable)) {
        let mut parts = [a.coefficients(absent), b.coefficients(absent)].concat();
        parts.sort_by_key(Polynomial::term_count);
        return parts.iter().try_fold(Polynomial::zero(), |gcd, next| gcd.gcd(next, cancel));
    }
    if shared.len() == 1 {
        return modular_gcd(a, b, main, cancel);
    }
    match heuristic_gcd(a, b, cancel)? {
        Some(gcd) => Ok(gcd.normalised()),
        None => remainder_sequence_gcd(a, b, main, cancel),
    }
}

/// False only if the gcd is free of `variable`: an image that keeps its degree bounds the gcd's degree.
fn may_share_factor(a: &Polynomial, b: &Polynomial, variable: Variable, cancel: &Cancel) -> Result<bool, Stopped> {
    let field = Field::large(0);
    let value = |x: Variable| field.residue(fastrand::Rng::with_seed(x.into()).u64(..));
    let (left, right) = (field.image(a, variable, value), field.image(b, variable, value));
    cancel.spend(1 + (a.term_count() + b.term_count()) as u64 / 16 + (left.len() * right.len()) as u64 / 200)?;
    Ok(left.len() != a.degree(variable) as usize + 1 || field.gcd(&left, &right).len() > 1)
}

/// Brown's modular algorithm in one variable.
fn modular_gcd(a: &Polynomial, b: &Polynomial, variable: Variable, cancel: &Cancel) -> Result<Polynomial, Stopped> {
    let (left, right) = (a.dense(), b.dense());
    let lead = IBig::from((&left[left.len() - 1]).gcd(&right[right.len() - 1]));
    let mut known = Reconstruction::new(left.len() + 1);
    let mut fields = (0..).map(Field::large).filter(|field| field.reduce(&lead) != 0);
    loop {
        let field = fields.next().expect("there are enough primes");
        cancel.spend(2 + left.len() as u64 * (right.len() as u64 + 4 * a.coefficient_words()) / 200)?;
        let image = field.gcd(&field.reduce_all(&left), &field.reduce_all(&right));
        if image.len() < known.values.len() {
            known = Reconstruction::new(image.len());
        }
        if image.len() == known.values.len() && !known.include(field, &field.scaled(&image, field.reduce(&lead))) {
            let candidate = Polynomial::from_dense(variable, known.values.iter().cloned()).normalised();
            if a.divide_exactly(&candidate, cancel)?.is_some() && b.divide_exactly(&candidate, cancel)?.is_some() {
                return Ok(candidate);
            }
        }
    }
}

/// GCDHEU of Char, Geddes and Gonnet, over the integers: evaluate at a large power of two, and read the gcd's
/// coefficients off the digits.
fn heuristic_gcd(a: &Polynomial, b: &Polynomial, cancel: &Cancel) -> Result<Option<Polynomial>, Stopped> {
    let content = RBig::from(a.integer_content().gcd(b.integer_content()));
    let Some(variable) = a.main_variable().max(b.main_variable()) else {
        return Ok(Some(Polynomial::constant(content)));
    };
    let (a, b) = (a.clone().primitive(), b.clone().primitive());
    let mut bits = a.height_bits().max(b.height_bits()) + 4;
    for _ in 0..3 {
        let size = bits * a.degree(variable).max(b.degree(variable)) as usize;
        if size > HEURISTIC_BITS {
            break;
        }
        cancel.spend((1 + size * size / 2_000_000 + (a.term_count() + b.term_count()) * (1 + size / 4000)) as u64)?;
        // An odd point keeps powers of two in the coefficients from looking like common factors.
        let point: IBig = (IBig::ONE << bits) + 2 * bits + 1;
        let number = RBig::from(point.clone());
        let at_point = |p: &Polynomial| p.specialise(|x| (x == variable).then_some(&number));
        let Some(image) = heuristic_gcd(&at_point(&a), &at_point(&b), cancel)? else { break };
        let candidate = from_digits(&image, variable, &point).primitive();
        if a.divide_exactly(&candidate, cancel)?.is_some() && b.divide_exactly(&candidate, cancel)?.is_some() {
            return Ok(Some(candidate.scale(&content)));
        }
        bits += bits / 2 + 7;
    }
    Ok(None)
}

/// The polynomial with the smallest coefficients that is `image` when `variable` is `base`.
fn from_digits(image: &Polynomial, variable: Variable, base: &IBig) -> Polynomial {
    let mut terms = Vec::new();
    for (monomial, coefficient) in image.integer_terms() {
        let (mut rest, mut exponent): (IBig, u32) = (coefficient.clone(), 0);
        while !rest.is_zero() {
            let mut digit = &rest % base;
            if (&digit).abs() * 2 > *base {
                digit -= base * digit.signum();
            }
            rest = (rest - &digit) / base;
            terms.push((monomial.times(&Monomial::power(variable, exponent)), digit));
            exponent += 1;
        }
    }
    Polynomial::from_integer_terms(terms)
}

/// The primitive remainder sequence: slow, and always applicable.
pub(super) fn remainder_sequence_gcd(
    a: &Polynomial,
    b: &Polynomial,
    variable: Variable,
    cancel: &Cancel,
) -> Result<Polynomial, Stopped> {
    let (left_content, right_content) = (a.content(variable, cancel)?, b.content(variable, cancel)?);
    let (mut a, mut b) = (a.cofactor(&left_content, cancel)?, b.cofactor(&right_content, cancel)?);
    loop {
        let remainder = a.pseudo_remainder(&b, variable, cancel)?.primitive();
        if remainder.is_zero() {
            return Ok(b.times(&left_content.gcd(&right_content, cancel)?, cancel)?.normalised());
        }
        a = std::mem::replace(&mut b, remainder.cofactor(&remainder.content(variable, cancel)?, cancel)?);
    }
}
