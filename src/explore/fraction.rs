//! From floating point back to exact numbers.

use dashu::rational::RBig;

/// The simplest fraction within `tolerance` of `value`, relative to its size.
pub fn simplest_near(value: f64, tolerance: f64) -> RBig {
    let margin = tolerance * value.abs().max(1.0);
    let [low, high] = [value - margin, value + margin].map(|end| RBig::try_from(end).unwrap_or_default());
    RBig::simplest_in(low, high)
}
