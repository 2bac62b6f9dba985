//! Exact evaluation over intervals with rational ends. A known number is an interval of width zero, and stays one.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::{Add, Mul, Neg, Sub};

use dashu::base::{Abs, BitTest, SquareRoot, UnsignedAbs};
use dashu::integer::UBig;
use dashu::rational::RBig;

use crate::explore::truth::joined;
use crate::kernel::derivative::differential;
use crate::syntax::{Builtin, Comparison, Formula, FormulaKind, Operator, Term, TermKind, Var};

/// The ends of a proper interval are rounded outwards to this many binary places.
const PLACES: usize = 80;

/// Evaluation gives up on numbers of more bits than this.
const MOST_BITS: usize = 20_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Interval {
    pub low: RBig,
    pub high: RBig,
}

/// Contains the true value of each variable.
pub type State = BTreeMap<Var, Interval>;

impl From<RBig> for Interval {
    fn from(value: RBig) -> Self {
        Self { low: value.clone(), high: value }
    }
}

impl Interval {
    pub const ZERO: Self = Self { low: RBig::ZERO, high: RBig::ZERO };
    pub const ONE: Self = Self { low: RBig::ONE, high: RBig::ONE };

    pub fn new(low: RBig, high: RBig) -> Self {
        if low == high || low.denominator().bit_len().max(high.denominator().bit_len()) <= 2 * PLACES {
            return Self { low, high };
        }
        let unit = UBig::ONE << PLACES;
        let (low, high) = ((low * &unit).floor(), (high * &unit).ceil());
        Self { low: RBig::from_parts(low, unit.clone()), high: RBig::from_parts(high, unit) }
    }

    pub fn exact(&self) -> Option<&RBig> {
        (self.low == self.high).then_some(&self.low)
    }

    pub fn width(&self) -> RBig {
        &self.high - &self.low
    }

    pub fn magnitude(&self) -> RBig {
        self.low.clone().abs().max(self.high.clone().abs())
    }

    pub fn approximation(&self) -> f64 {
        self.low.to_f64().value().midpoint(self.high.to_f64().value())
    }

    pub fn contains(&self, other: &Self) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub fn inverse(&self) -> Option<Self> {
        (!self.contains(&Self::ZERO)).then(|| Self::new(RBig::ONE / &self.high, RBig::ONE / &self.low))
    }

    fn abs(&self) -> Self {
        Self { low: self.low.clone().max(-self.high.clone()).max(RBig::ZERO), high: self.magnitude() }
    }

    pub fn sqrt(&self) -> Option<Self> {
        // The root of n/d is that of n*d, over d.
        let bounds = |value: &RBig| {
            let square = (value.numerator().unsigned_abs() * value.denominator()) << (2 * PLACES);
            let (root, unit) = (square.sqrt(), value.denominator() << PLACES);
            let above = &root + u8::from(root.sqr() != square);
            (RBig::from_parts(root.into(), unit.clone()), RBig::from_parts(above.into(), unit))
        };
        (self.low >= RBig::ZERO).then(|| Self::new(bounds(&self.low).0, bounds(&self.high).1))
    }

    fn power(&self, exponent: &RBig) -> Option<Self> {
        if *exponent.denominator() == UBig::from(2_u8) {
            return self.sqrt()?.power(&exponent.numerator().clone().into());
        } else if *exponent < RBig::ZERO {
            return self.power(&-exponent.clone())?.inverse();
        }
        let base = if exponent.numerator().bit(0) { self.clone() } else { self.abs() };
        Some(Self::new(
            Operator::Power.apply(base.low, exponent.clone())?,
            Operator::Power.apply(base.high, exponent.clone())?,
        ))
    }

    /// Whether all of it compares so with zero, or none of it.
    pub fn compares(&self, comparison: Comparison) -> Option<bool> {
        let (low, high) = (self.low.cmp(&RBig::ZERO), self.high.cmp(&RBig::ZERO));
        let mut orders = [Ordering::Less, Ordering::Equal, Ordering::Greater]
            .into_iter()
            .filter(|order| (low..=high).contains(order));
        let first = comparison.holds(low);
        orders.all(|order| comparison.holds(order) == first).then_some(first)
    }
}

impl Add for &Interval {
    type Output = Interval;
    fn add(self, other: Self) -> Interval {
        Interval::new(&self.low + &other.low, &self.high + &other.high)
    }
}

impl Neg for &Interval {
    type Output = Interval;
    fn neg(self) -> Interval {
        Interval { low: -self.high.clone(), high: -self.low.clone() }
    }
}

impl Sub for &Interval {
    type Output = Interval;
    fn sub(self, other: Self) -> Interval {
        Interval::new(&self.low - &other.high, &self.high - &other.low)
    }
}

impl Mul for &Interval {
    type Output = Interval;
    fn mul(self, other: Self) -> Interval {
        if let (Some(one), Some(other)) = (self.exact(), other.exact()) {
            return (one * other).into();
        }
        let mut products =
            [&self.low * &other.low, &self.low * &other.high, &self.high * &other.low, &self.high * &other.high];
        products.sort();
        let [low, _, _, high] = products;
        Interval::new(low, high)
    }
}

/// Contains the value of `term`. There is none if the value may be unspecified.
pub fn value(term: &Term, state: &State) -> Option<Interval> {
    let result = match term.kind() {
        TermKind::Number(number) => number.clone().into(),
        TermKind::Var(var) => state.get(var)?.clone(),
        TermKind::Neg(inner) => -&value(inner, state)?,
        TermKind::Binary(operator, left, right) => {
            let (left, right) = (value(left, state)?, value(right, state)?);
            match operator {
                Operator::Add => &left + &right,
                Operator::Subtract => &left - &right,
                Operator::Multiply => &left * &right,
                Operator::Divide => &left * &right.inverse()?,
                Operator::Power => left.power(right.exact()?)?,
            }
        }
        TermKind::Builtin(builtin, arguments) => {
            let (first, second) = (value(&arguments[0], state)?, || value(&arguments[1], state));
            match builtin {
                Builtin::Abs => first.abs(),
                Builtin::Sqrt => first.sqrt()?,
                Builtin::Min => {
                    second().map(|second| Interval::new(first.low.min(second.low), first.high.min(second.high)))?
                }
                Builtin::Max => {
                    second().map(|second| Interval::new(first.low.max(second.low), first.high.max(second.high)))?
                }
            }
        }
        TermKind::Defined(call) => value(call.body(), state)?,
        TermKind::Differential(inner) => value(&differential(inner)?, state)?,
        TermKind::Apply(..) => return None,
    };
    let bits = |end: &RBig| end.numerator().bit_len() + end.denominator().bit_len();
    (bits(&result.low).max(bits(&result.high)) <= MOST_BITS).then_some(result)
}

/// The truth of a formula without quantifiers and modalities, if the `range` of its terms settles it.
pub fn truth(formula: &Formula, range: &dyn Fn(&Term) -> Option<Interval>) -> Option<bool> {
    match formula.exposed() {
        FormulaKind::Constant(value) => Some(*value),
        FormulaKind::Compare(comparison, left, right) => range(&(left.clone() - right.clone()))?.compares(*comparison),
        FormulaKind::Not(inner) => truth(inner, range).map(|value| !value),
        FormulaKind::Binary(connective, left, right) => joined(*connective, truth(left, range), || truth(right, range)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse::formula;

    fn at(low: i32, high: i32, text: &str) -> Option<bool> {
        let state = State::from([(Var::new("x"), Interval::new(low.into(), high.into()))]);
        truth(&formula(text), &|term| value(term, &state))
    }

    #[test]
    fn only_what_holds_of_the_whole_interval_is_settled() {
        assert_eq!(at(-1, 2, "x^2>=0 & x^3>=-1 & abs(x)<=2 & min(x,0)<=0 & x^0=1"), Some(true));
        for open in ["x^2>0", "x!=0", "x*x>=0", "1/x!=0", "sqrt(x)>=0", "x^(-2)>0", "max(x,1)=1"] {
            assert_eq!(at(-1, 2, open), None, "{open}");
        }
    }

    #[test]
    fn roots_are_exact_where_they_can_be() {
        assert_eq!(at(9, 9, "sqrt(x/4)=1.5 & x^(3/2)=27"), Some(true));
        assert_eq!(at(2, 2, "1.414213<sqrt(x) & sqrt(x)<1.414214"), Some(true));
        assert_eq!(at(2, 2, "sqrt(x)^2=2"), None);
    }
}
