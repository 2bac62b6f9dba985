//! The exact value of a decimal, in dL and in SMT-LIB.

use dashu::integer::UBig;
use dashu::rational::RBig;

/// For digits with at most one point.
pub fn decimal_value(text: &str) -> Option<RBig> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let digits: UBig = [whole, fraction].concat().parse().ok()?;
    Some(RBig::from_parts(digits.into(), UBig::from(10_u8).pow(fraction.len())))
}
