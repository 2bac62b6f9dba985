//! What a term can be evaluated in. The plain case is `f64`, with NaN for "no value".

use super::estimate::Estimate;
use super::real::{ROUNDING, real_power, real_quotient};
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

impl Number for f64 {
    fn constant(number: Estimate) -> Self {
        number.value
    }

    fn binary(operator: Operator, left: Self, right: Self) -> Self {
        match operator {
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            Operator::Divide => real_quotient(left, right),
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

impl Number for Estimate {
    fn constant(number: Estimate) -> Self {
        number
    }

    fn binary(operator: Operator, left: Self, right: Self) -> Self {
        match operator {
            Operator::Add => left.sum(right),
            Operator::Subtract => left.sum(Self { value: 0.0 - right.value, ..right }),
            Operator::Multiply => left.product(right),
            Operator::Divide => left.quotient(right),
            Operator::Power => left.power(right),
        }
    }

    fn absolute(self) -> Self {
        Self { value: self.value.abs(), ..self }
    }

    fn larger(self, other: Self) -> Self {
        let gap = Self::binary(Operator::Subtract, self, other);
        if gap.has_certain_sign() {
            return if gap.value > 0.0 { self } else { other };
        }
        Self {
            value: self.value.larger(other.value),
            error: self.error.max(other.error),
            grain: self.joint_grain(other),
        }
    }
}
