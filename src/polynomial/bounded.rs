//! Multiplying out the terms of the input. Each operation gives `None` where its result would be unreasonably large.

use super::Polynomial;
use crate::cancel::{Cancel, Stopped};

/// Whoever builds polynomials from input keeps their total degree at most this.
pub const MAX_DEGREE: u32 = 2000;

/// One coefficient, and all pairs of terms in a product, stay under this many machine words.
pub const MAX_COEFFICIENT_WORDS: u64 = 1 << 12;
const MAX_PRODUCT_WORDS: u64 = 1 << 25;

/// A sum can double the size of its coefficients, since denominators multiply.
pub fn sum(a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
    Some(a + b).filter(|sum| sum.coefficient_words() <= MAX_COEFFICIENT_WORDS)
}

pub fn product(a: &Polynomial, b: &Polynomial, cancel: &Cancel) -> Result<Option<Polynomial>, Stopped> {
    let words = a.coefficient_words() + b.coefficient_words();
    let fits = a.total_degree() + b.total_degree() <= MAX_DEGREE
        && words <= MAX_COEFFICIENT_WORDS
        && (a.term_count() * b.term_count()) as u64 * (8 + words) <= MAX_PRODUCT_WORDS;
    match fits.then(|| a.times(b, cancel)) {
        Some(Err(Stopped::TooLarge)) => Ok(None),
        product => product.transpose(),
    }
}

pub fn power(base: &Polynomial, exponent: u32, cancel: &Cancel) -> Result<Option<Polynomial>, Stopped> {
    if exponent < 2 {
        return base.pow(exponent, cancel).map(Some);
    }
    let Some(half) = power(base, exponent / 2, cancel)? else { return Ok(None) };
    match product(&half, &half, cancel)? {
        Some(square) if exponent % 2 == 1 => product(&square, base, cancel),
        square => Ok(square),
    }
}
