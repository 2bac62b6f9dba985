//! Ceilings on the size of intermediate results, which keep memory in hand and the time between two polls short.
//!
//! A computation that would pass one stops with [`Stopped::TooLarge`]. Like any stop, that is never an answer.

use dashu::integer::IBig;

use crate::cancel::Stopped;

/// The machine words of one number that is multiplied or divided: about 300,000 digits.
const MAX_NUMBER_WORDS: u64 = 1 << 14;
/// The machine words of one result: 256 MB.
const MAX_TOTAL_WORDS: u64 = 1 << 25;
/// The total degree of a product, so that exponents cannot overflow and lists of coefficients stay short.
const MAX_PRODUCT_DEGREE: u32 = 1 << 18;
/// What a term takes besides its digits, while it is both in a table and in a list.
const TERM_WORDS: u64 = 16;

/// The size of an integer in machine words.
pub fn words(number: &IBig) -> u64 {
    number.as_sign_words().1.len() as u64
}

fn require(fits: bool) -> Result<(), Stopped> {
    if fits { Ok(()) } else { Err(Stopped::TooLarge) }
}

pub fn afford_words(words: u64) -> Result<(), Stopped> {
    require(words <= MAX_TOTAL_WORDS)
}

/// For `count` terms with coefficients of this many words.
pub fn afford_terms(count: usize, words: u64) -> Result<(), Stopped> {
    require(words <= MAX_NUMBER_WORDS)?;
    afford_words((count as u64).saturating_mul(TERM_WORDS + words))
}

pub fn afford_degree(degree: u32) -> Result<(), Stopped> {
    require(degree <= MAX_PRODUCT_DEGREE)
}
