//! What a term can be evaluated in. The plain case is `f64`, with NaN for "no value".

use super::elementary::Smooth;
use super::estimate::{Estimate, Grain, SMALLEST};
use super::real::{ROUNDING, real_power, real_quotient};
use crate::syntax::{Builtin, Operator};

pub trait Number: Copy {
    fn constant(number: Estimate) -> Self;
    fn binary(operator: Operator, left: Self, right: Self) -> Self;
    fn absolute(self) -> Self;
    fn larger(self, other: Self) -> Self;
    fn through(self, function: &impl Smooth) -> Self;
    /// One value that it may have.
    fn typical(self) -> f64;

    fn negated(self) -> Self {
        Self::binary(Operator::Subtract, Self::constant(Estimate::exact(0.0)), self)
    }
}

impl Number for f64 {
    fn through(self, function: &impl Smooth) -> Self {
        function.at(self)
    }

    fn typical(self) -> f64 {
        self
    }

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
    fn through(self, function: &impl Smooth) -> Self {
        let value = function.at(self.value);
        if function.builtin() == Some(&Builtin::Exp) && value < SMALLEST {
            return Self::faint(value, 1.0);
        } else if !value.is_finite() || (self.error == 0.0 && (value == 0.0 || self.value == 0.0)) {
            return Self::exact(value);
        } else if self.grain == Grain::Faint && value == self.value {
            return self;
        }
        let (low, high) = function.range(self.value - self.error, self.value + self.error);
        let spread = if (high - low).is_nan() { f64::INFINITY } else { (high - value).max(value - low) };
        // A function that has levelled off, as `tanh` does, has crept up to its limit.
        let is_level = function.at(2.0 * self.value) == value && self.value.abs() > 16.0;
        let grain = if is_level { Grain::Blurred } else { self.joint_grain(self) };
        Self { value, error: spread + function.accuracy() * value.abs(), grain }
    }

    fn typical(self) -> f64 {
        self.value
    }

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
