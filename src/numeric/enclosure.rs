//! All that a term does over a span of time: a Taylor model, and a range that contains it.
//!
//! The polynomial sees that `x^2+y^2` is constant on a circle. The range sees that a square is not negative.

use super::elementary::Smooth;
use super::estimate::Estimate;
use super::number::Number;
use super::real::real_power;
use crate::floating::Curve;
use crate::syntax::{Builtin, Operator};

/// Enough for the product of two curves.
const TERMS: usize = 9;

/// Higher powers are not multiplied out.
const MOST_FACTORS: f64 = 16.0;

#[derive(Clone, Copy)]
pub struct Enclosure {
    /// By ascending power of a variable that goes from -1 to 1 over the span.
    coefficients: [f64; TERMS],
    /// How far the term may be from that polynomial.
    pub remainder: f64,
    low: f64,
    high: f64,
}

fn total(coefficients: &[f64]) -> f64 {
    coefficients.iter().map(|coefficient| coefficient.abs()).sum()
}

fn extremes(values: [f64; 4]) -> (f64, f64) {
    (values.into_iter().fold(f64::INFINITY, f64::min), values.into_iter().fold(f64::NEG_INFINITY, f64::max))
}

impl Enclosure {
    /// For a term that may have a pole, or no value.
    const UNKNOWN: Self =
        Self { coefficients: [0.0; TERMS], remainder: f64::INFINITY, low: f64::NEG_INFINITY, high: f64::INFINITY };

    /// The model, of a term that is also known to lie between `low` and `high`.
    fn new(coefficients: [f64; TERMS], remainder: f64, (low, high): (f64, f64)) -> Self {
        let radius = (total(&coefficients[1..]) + remainder) * (1.0 + 16.0 * f64::EPSILON);
        if !(coefficients[0] + radius).is_finite() {
            return Self::UNKNOWN;
        }
        Self {
            coefficients,
            remainder,
            low: low.max(coefficients[0] - radius),
            high: high.min(coefficients[0] + radius),
        }
    }

    fn between(low: f64, high: f64) -> Self {
        let mut coefficients = [0.0; TERMS];
        coefficients[0] = low.midpoint(high);
        Self::new(coefficients, (high - low) / 2.0, (low, high))
    }

    fn point(value: f64) -> Self {
        Self::between(value, value)
    }

    /// The curve between two fractions of its step.
    pub fn of(curve: &Curve, from: f64, to: f64) -> Self {
        let (middle, radius, mut coefficients) = (from.midpoint(to), (to - from) / 2.0, [0.0; TERMS]);
        for coefficient in curve.coefficients.iter().rev() {
            for power in (1..curve.coefficients.len()).rev() {
                coefficients[power] = coefficients[power] * middle + coefficients[power - 1] * radius;
            }
            coefficients[0] = coefficients[0] * middle + coefficient;
        }
        Self::new(coefficients, 0.0, (f64::NEG_INFINITY, f64::INFINITY))
    }

    pub fn excludes_zero(&self) -> bool {
        self.low > 0.0 || self.high < 0.0
    }

    pub fn width(&self) -> f64 {
        self.high - self.low
    }

    /// Whether the polynomial only rises or only falls.
    pub fn is_monotone(&self) -> bool {
        let bends = self.coefficients.iter().zip(0..).skip(2).map(|(term, power)| f64::from(power) * term.abs());
        self.coefficients[1].abs() > bends.sum()
    }

    fn sum(self, other: Self) -> Self {
        let coefficients = std::array::from_fn(|power| self.coefficients[power] + other.coefficients[power]);
        Self::new(coefficients, self.remainder + other.remainder, (self.low + other.low, self.high + other.high))
    }

    fn product(self, other: Self) -> Self {
        let mut full = [0.0; 2 * TERMS];
        for (power, factor) in self.coefficients.iter().enumerate().filter(|(_, factor)| **factor != 0.0) {
            full[power..].iter_mut().zip(&other.coefficients).for_each(|(sum, term)| *sum += factor * term);
        }
        let remainder = total(&full[TERMS..])
            + self.remainder * (total(&other.coefficients) + other.remainder)
            + other.remainder * total(&self.coefficients);
        let corners = [self.low * other.low, self.low * other.high, self.high * other.low, self.high * other.high];
        Self::new(std::array::from_fn(|power| full[power]), remainder, extremes(corners))
    }

    /// The binomial series about the middle, if the term stays well away from zero.
    fn series(self, exponent: f64) -> Option<Self> {
        let middle = self.coefficients[0];
        let offset = self.sum(Self::point(-middle)).product(Self::point(1.0 / middle));
        let radius = Some(offset.high.max(-offset.low)).filter(|radius| *radius < 0.5)?;
        let (mut sum, mut term, mut binomial) = (Self::point(0.0), Self::point(1.0), 1.0);
        for power in (0..TERMS).map(|power| power as f64) {
            sum = sum.sum(term.product(Self::point(binomial)));
            (term, binomial) = (term.product(offset), binomial * (exponent - power) / (power + 1.0));
        }
        let [near, far] = [1.0 - radius, 1.0 + radius].map(|base| base.powf(exponent - TERMS as f64));
        let rest = binomial.abs() * radius.powi(TERMS as i32) * near.max(far);
        Some(sum.sum(Self::between(-rest, rest)).product(Self::point(real_power(middle, exponent))))
    }

    /// The Taylor series of `function` about the middle, if it is a simple one and the term stays near.
    fn taylor(self, function: &Builtin) -> Option<Self> {
        let middle = self.coefficients[0];
        let offset = self.sum(Self::point(-middle));
        let radius = offset.high.max(-offset.low);
        let derivative = |order: usize, at: f64| match function {
            Builtin::Exp => at.exp(),
            Builtin::Ln if order > 0 => (1..order).fold(1.0 / at, |product, next| -product * next as f64 / at),
            Builtin::Ln => at.ln(),
            _ => [at.sin(), at.cos(), -at.sin(), -at.cos()][(order + usize::from(*function == Builtin::Cos)) % 4],
        };
        let steepest = match function {
            Builtin::Exp if radius < 1.0 => derivative(TERMS, self.high),
            Builtin::Ln if radius < middle / 2.0 => derivative(TERMS, self.low).abs(),
            Builtin::Sin | Builtin::Cos if radius < 1.0 => 1.0,
            _ => return None,
        };
        let (mut sum, mut term, mut factorial) = (Self::point(0.0), Self::point(1.0), 1.0);
        for order in 0..TERMS {
            sum = sum.sum(term.product(Self::point(derivative(order, middle) / factorial)));
            (term, factorial) = (term.product(offset), factorial * (order + 1) as f64);
        }
        let rest = steepest * radius.powi(TERMS as i32) / factorial;
        Some(sum.sum(Self::between(-rest, rest)))
    }

    fn power(self, exponent: Self) -> Self {
        let (times, is_fixed) = (exponent.low, exponent.width() == 0.0);
        let ends = [self.low, self.high].map(|base| [exponent.low, exponent.high].map(|times| real_power(base, times)));
        let corners = [ends[0][0], ends[0][1], ends[1][0], ends[1][1]];
        let may_have_pole = !self.excludes_zero() && times < 0.0;
        if may_have_pole || corners.iter().any(|corner| corner.is_nan()) || (!is_fixed && self.low < 0.0) {
            return Self::UNKNOWN;
        }
        let (low, high) = extremes(corners);
        let range = if self.excludes_zero() { (low, high) } else { (low.min(0.0), high) };
        let model = if !is_fixed || self.width() == 0.0 {
            None
        } else if times.fract() == 0.0 && (1.0..=MOST_FACTORS).contains(&times) {
            std::iter::repeat_n(self, times as usize).reduce(Self::product)
        } else {
            self.series(times)
        };
        model.map_or_else(
            || Self::between(range.0, range.1),
            |model| Self::new(model.coefficients, model.remainder, range),
        )
    }
}

impl Number for Enclosure {
    fn through(self, function: &impl Smooth) -> Self {
        let range = function.range(self.low, self.high);
        match function.builtin().filter(|_| self.width() > 0.0).and_then(|function| self.taylor(function)) {
            _ if (range.1 - range.0).is_nan() => Self::UNKNOWN,
            Some(model) => Self::new(model.coefficients, model.remainder, range),
            None => Self::between(range.0, range.1),
        }
    }

    fn typical(self) -> f64 {
        self.coefficients[0]
    }

    fn constant(number: Estimate) -> Self {
        Self::point(number.value)
    }

    fn binary(operator: Operator, left: Self, right: Self) -> Self {
        match operator {
            Operator::Add => left.sum(right),
            Operator::Subtract => left.sum(right.negated()),
            Operator::Multiply => left.product(right),
            Operator::Divide if left.width() == 0.0 && right.width() == 0.0 => Self::point(left.low / right.low),
            Operator::Divide => left.product(right.power(Self::point(-1.0))),
            Operator::Power => left.power(right),
        }
    }

    fn negated(self) -> Self {
        Self { coefficients: self.coefficients.map(|term| -term), low: -self.high, high: -self.low, ..self }
    }

    fn absolute(self) -> Self {
        let larger = self.larger(self.negated());
        if larger.low < 0.0 { Self::between(0.0, larger.high) } else { larger }
    }

    fn larger(self, other: Self) -> Self {
        match self.sum(other.negated()) {
            gap if gap.low >= 0.0 => self,
            gap if gap.high <= 0.0 => other,
            // Near a kink. If the two stay close, like `x` and `x+0`, either one is a good model.
            gap if -gap.low < self.width() / 16.0 => self.sum(Self::between(0.0, -gap.low)),
            _ => Self::between(self.low.max(other.low), self.high.max(other.high)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Terms of `x` and `y` with every operation.
    fn terms<N: Number>(x: N, y: N) -> Vec<N> {
        let power = |base, exponent| N::binary(Operator::Power, base, N::constant(Estimate::exact(exponent)));
        let mut terms = vec![x.absolute(), x.larger(y), N::binary(Operator::Subtract, power(x, 2.0), power(y, 3.0))];
        terms.extend([Operator::Multiply, Operator::Divide, Operator::Power].map(|operator| N::binary(operator, x, y)));
        terms.extend([0.0, 0.5, 1.0 / 3.0, -2.0, 5.0, 20.0].map(|exponent| power(x, exponent)));
        terms
    }

    #[test]
    fn an_enclosure_contains_every_value() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let [x, y] = [(); 2].map(|()| Curve { coefficients: [(); 5].map(|()| 4.0 * rng.f64() - 2.0), slack: 0.0 });
            let (from, length, place) = (rng.f64(), rng.f64().powi(3), rng.f64());
            let enclosures = terms(Enclosure::of(&x, from, from + length), Enclosure::of(&y, from, from + length));
            let values = terms(x.at(from + place * length), y.at(from + place * length));
            for (enclosure, value) in enclosures.iter().zip(values).filter(|(one, _)| one.remainder.is_finite()) {
                let model = enclosure.coefficients.iter().rev().fold(0.0, |sum, term| sum * (2.0 * place - 1.0) + term);
                let noise = 1e-9 * (1.0 + total(&enclosure.coefficients));
                assert!(enclosure.low - noise <= value && value <= enclosure.high + noise, "{value}");
                assert!((model - value).abs() <= enclosure.remainder + noise, "{model} for {value}");
            }
        }
    }
}
