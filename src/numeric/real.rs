//! Arithmetic on `f64` with NaN wherever the reals have no value.

/// Where errors are not tracked, numbers this close, relative to their size, count as equal.
pub const ROUNDING: f64 = 1e-9;

pub fn real_quotient(dividend: f64, divisor: f64) -> f64 {
    if divisor == 0.0 { f64::NAN } else { dividend / divisor }
}

/// The power, if it is a real number. Odd roots of negative numbers are.
pub fn real_power(base: f64, exponent: f64) -> f64 {
    if exponent == 2.0 {
        base * base
    } else if base == 0.0 && exponent < 0.0 {
        f64::NAN
    } else if base >= 0.0 || exponent.fract() == 0.0 {
        base.powf(exponent)
    } else if (1.0 / exponent).abs() % 2.0 == 1.0 {
        -(-base).powf(exponent)
    } else {
        f64::NAN
    }
}
