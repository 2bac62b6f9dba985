//! What a term can be evaluated in. The plain case is `f64`, with NaN for "no value".

use super::ROUNDING;
use super::estimate::Estimate;
use crate::syntax::Operator;

pub trait Number: Copy {
    fn constant(number: Estimate) -> Self;
    fn binary(operator: Operator, left: Self, right: Self) -> Self;
    fn absolute(self) -> Self;
    fn larger(self, other: Self) -> Self;

    fn negated(self) -> Self {
        Self::binary(Operator::Subtract, Self::constant(Estimate::exact(0.0)), self)
    }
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

impl Number for f64 {
    fn constant(number: Estimate) -> Self {
        number.value
    }

    fn binary(operator: Operator, left: Self, right: Self) -> Self {
        match operator {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            Operator::Divide if right == 0.0 => Self::NAN,
            Operator::Divide => left / right,
            // A step of the integrator may overshoot a zero under a root.
            Operator::Power => match real_power(left, right) {
                power if power.is_nan() && (-ROUNDING..0.0).contains(&left) => 0.0,
                power => power,
            },
        }
    }

    fn absolute(self) -> Self {
        self.abs()
    }

    fn larger(self, other: Self) -> Self {
        if self.is_nan() || other.is_nan() { Self::NAN } else { self.max(other) }
    }
}
