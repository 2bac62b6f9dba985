//! Exact values that may move with one quantified variable, and the sweep that decides such a variable.
//!
//! A sweep evaluates at a sample and notes the roots of whatever is compared. If none lies in the interval, the result
//! holds on all of it; otherwise the interval is split there. An irrational root, or a value that mixes two sweeps,
//! leaves the sweep inexact: then only its samples count.

use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

use dashu::base::{BitTest, SquareRootRem, UnsignedAbs};
use dashu::rational::RBig;

/// How often a piece is split again. The roots that an inexact sweep finds may never end.
const SPLITS: usize = 5;

/// Coefficients from the constant up, without leading zeros.
#[derive(Clone, PartialEq)]
pub struct Poly(Vec<RBig>);

impl Poly {
    pub fn new(coefficients: impl IntoIterator<Item = RBig>) -> Self {
        let mut coefficients: Vec<_> = coefficients.into_iter().collect();
        while coefficients.last().is_some_and(RBig::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    fn coefficient(&self, degree: usize) -> &RBig {
        static ZERO: RBig = RBig::ZERO;
        self.0.get(degree).unwrap_or(&ZERO)
    }

    fn plus(&self, other: &Self) -> Self {
        Self::new((0..self.0.len().max(other.0.len())).map(|i| self.coefficient(i) + other.coefficient(i)))
    }

    fn times(&self, other: &Self) -> Self {
        let mut product = vec![RBig::ZERO; self.0.len() + other.0.len()];
        for (i, a) in self.0.iter().enumerate() {
            other.0.iter().enumerate().for_each(|(j, b)| product[i + j] += a * b);
        }
        Self::new(product)
    }

    fn scaled(&self, factor: &RBig) -> Self {
        Self::new(self.0.iter().map(|coefficient| coefficient * factor))
    }

    fn derivative(&self) -> Self {
        Self::new(self.0.iter().enumerate().skip(1).map(|(i, coefficient)| coefficient * RBig::from(i)))
    }

    fn at(&self, point: &RBig) -> RBig {
        self.0.iter().rev().fold(RBig::ZERO, |sum, coefficient| sum * point + coefficient)
    }

    /// The quotient and the remainder.
    fn divided(&self, divisor: &Self) -> (Self, Self) {
        let (mut rest, degree) = (self.0.clone(), divisor.0.len() - 1);
        let mut quotient = vec![RBig::ZERO; rest.len().saturating_sub(degree)];
        for i in (0..quotient.len()).rev() {
            quotient[i] = &rest[i + degree] / &divisor.0[degree];
            divisor.0.iter().enumerate().for_each(|(j, coefficient)| rest[i + j] -= coefficient * &quotient[i]);
        }
        (Self::new(quotient), Self::new(rest))
    }

    fn gcd(&self, other: &Self) -> Self {
        if other.0.is_empty() { self.clone() } else { other.gcd(&self.divided(other).1) }
    }

    /// All real roots, if they are rational and easy to find.
    fn roots(&self) -> Option<Vec<RBig>> {
        match &self.0[..] {
            [] | [_] => Some(vec![]),
            [b, a] => Some(vec![-b / a]),
            [c, b, a] => match b * b - a * c * RBig::from(4) {
                discriminant if discriminant < RBig::ZERO => Some(vec![]),
                discriminant => {
                    let root = square_root(&discriminant)?;
                    Some(vec![(-b - &root) / (a + a), (root - b) / (a + a)])
                }
            },
            _ => {
                let root = (-3..=3).map(RBig::from).find(|candidate| self.at(candidate).is_zero())?;
                Some([self.divided(&Self::new([-&root, RBig::ONE])).0.roots()?, vec![root]].concat())
            }
        }
    }
}

pub fn square_root(number: &RBig) -> Option<RBig> {
    let [(top, top_rest), (bottom, bottom_rest)] =
        [number.numerator().unsigned_abs().sqrt_rem(), number.denominator().sqrt_rem()];
    (top_rest.is_zero() && bottom_rest.is_zero()).then(|| RBig::from_parts(top.into(), bottom))
}

/// A quotient of polynomials in the variable of the sweep at `level`, in lowest terms.
#[derive(PartialEq)]
pub struct Curve {
    level: usize,
    top: Poly,
    bottom: Poly,
}

#[derive(Clone, PartialEq)]
pub enum Value {
    Fixed(RBig),
    Moving(Rc<Curve>),
}

impl Value {
    pub fn of(number: i32) -> Self {
        Self::Fixed(number.into())
    }

    pub fn curve(level: usize, mut top: Poly, mut bottom: Poly) -> Self {
        if bottom.0.len() > 1 {
            let common = top.gcd(&bottom);
            (top, bottom) = (top.divided(&common).0, bottom.divided(&common).0);
        }
        if let Some(scale) = bottom.0.last().filter(|lead| !lead.is_one()).map(|lead| RBig::ONE / lead) {
            (top, bottom) = (top.scaled(&scale), bottom.scaled(&scale));
        }
        if top.0.len() <= 1 && bottom.0.len() == 1 {
            return Self::Fixed(top.coefficient(0).clone());
        }
        Self::Moving(Rc::new(Curve { level, top, bottom }))
    }

    /// Whether it is cheap to go on with. Loops and sweeps can square a number again and again.
    pub fn is_small(&self) -> bool {
        let is_short = |number: &RBig| number.numerator().bit_len() + number.denominator().bit_len() <= 100;
        match self {
            Self::Fixed(number) => is_short(number),
            Self::Moving(curve) => {
                [&curve.top, &curve.bottom].iter().all(|poly| poly.0.len() <= 9 && poly.0.iter().all(is_short))
            }
        }
    }

    fn moving_at(&self, level: usize) -> Option<&Curve> {
        match self {
            Self::Moving(curve) if curve.level == level => Some(curve),
            _ => None,
        }
    }

    /// Its value when the variable at `level` is `moment`, which is a number or that variable itself.
    pub fn when(&self, level: usize, moment: &Self) -> Self {
        match (self.moving_at(level), moment) {
            (Some(curve), Self::Fixed(point)) => Self::Fixed(curve.top.at(point) / curve.bottom.at(point)),
            _ => self.clone(),
        }
    }

    pub fn derivative(&self, level: usize) -> Self {
        let Some(Curve { top, bottom, .. }) = self.moving_at(level) else { return Self::of(0) };
        let change = top.derivative().times(bottom).plus(&top.times(&bottom.derivative()).scaled(&RBig::NEG_ONE));
        Self::curve(level, change, bottom.times(bottom))
    }
}

/// What one evaluation at a sample has found out.
pub struct Probe {
    sample: RBig,
    pub roots: Vec<RBig>,
    pub exact: bool,
}

/// A point, or an open interval that may be unbounded.
#[derive(Clone)]
pub enum Cell {
    Point(RBig),
    Between(Option<RBig>, Option<RBig>),
}

/// The sweeps under way, outermost first.
#[derive(Default)]
pub struct Line(RefCell<Vec<Probe>>);

impl Line {
    pub fn next_level(&self) -> usize {
        self.0.borrow().len()
    }

    /// The number at the current samples. Its sweep can no longer tell what happens elsewhere.
    pub fn freeze(&self, value: &Value) -> RBig {
        match value {
            Value::Fixed(number) => number.clone(),
            Value::Moving(curve) => {
                let probe = &mut self.0.borrow_mut()[curve.level];
                probe.exact = false;
                curve.top.at(&probe.sample) / curve.bottom.at(&probe.sample)
            }
        }
    }

    fn fraction(&self, value: &Value, level: usize) -> (Poly, Poly) {
        match value.moving_at(level) {
            Some(curve) => (curve.top.clone(), curve.bottom.clone()),
            None => (Poly::new([self.freeze(value)]), Poly::new([RBig::ONE])),
        }
    }

    fn combine(&self, a: &Value, b: &Value, join: fn([Poly; 4]) -> (Poly, Poly)) -> Value {
        let level = |value: &Value| if let Value::Moving(curve) = value { curve.level } else { 0 };
        let level = level(a).max(level(b));
        let ((p, q), (r, s)) = (self.fraction(a, level), self.fraction(b, level));
        let (top, bottom) = join([p, q, r, s]);
        Value::curve(level, top, bottom)
    }

    pub fn add(&self, a: &Value, b: &Value) -> Value {
        match (a, b) {
            (Value::Fixed(a), Value::Fixed(b)) => Value::Fixed(a + b),
            _ => self.combine(a, b, |[p, q, r, s]| (p.times(&s).plus(&r.times(&q)), q.times(&s))),
        }
    }

    pub fn multiply(&self, a: &Value, b: &Value) -> Value {
        match (a, b) {
            (Value::Fixed(a), Value::Fixed(b)) => Value::Fixed(a * b),
            _ => self.combine(a, b, |[p, q, r, s]| (p.times(&r), q.times(&s))),
        }
    }

    pub fn subtract(&self, a: &Value, b: &Value) -> Value {
        self.add(a, &self.multiply(&Value::of(-1), b))
    }

    /// Nothing for zero.
    pub fn inverse(&self, value: &Value) -> Option<Value> {
        self.sign(value).is_ne().then(|| match value {
            Value::Fixed(number) => Value::Fixed(RBig::ONE / number),
            Value::Moving(curve) => Value::curve(curve.level, curve.bottom.clone(), curve.top.clone()),
        })
    }

    /// The sign at the current samples. Poles were noted when the division was made.
    pub fn sign(&self, value: &Value) -> Ordering {
        let curve = match value {
            Value::Fixed(number) => return number.cmp(&RBig::ZERO),
            Value::Moving(curve) => curve,
        };
        let probe = &mut self.0.borrow_mut()[curve.level];
        match curve.top.roots() {
            Some(roots) => probe.roots.extend(roots),
            None => probe.exact = false,
        }
        (curve.top.at(&probe.sample) * curve.bottom.at(&probe.sample)).cmp(&RBig::ZERO)
    }

    /// `start` plus the integral of `rate` from 0, if the rate is a polynomial at `level`.
    pub fn integral(&self, start: &Value, rate: &Value, level: usize) -> Option<Value> {
        let (top, bottom) = self.fraction(rate, level);
        let powers = top.0.iter().enumerate().map(|(i, coefficient)| coefficient / RBig::from(i + 1));
        let gain = Poly::new([RBig::ZERO].into_iter().chain(powers));
        (bottom.0.len() == 1).then(|| self.add(start, &Value::curve(level, gain, bottom)))
    }

    /// Evaluates with a new variable that stands at `sample`.
    pub fn probe<T>(&self, sample: RBig, evaluate: impl FnOnce(&Value) -> T) -> (T, Probe) {
        let variable = Value::curve(self.next_level(), Poly::new([RBig::ZERO, RBig::ONE]), Poly::new([RBig::ONE]));
        self.0.borrow_mut().push(Probe { sample, roots: vec![], exact: true });
        let result = evaluate(&variable);
        (result, self.0.borrow_mut().pop().unwrap())
    }

    /// Gives `visit` the pieces of `cell` from left to right, each with the result at a point of it and whether that
    /// holds on the whole piece. It stops, with false, as soon as `visit` returns false.
    pub fn sweep<T>(
        &self,
        cell: Cell,
        evaluate: &dyn Fn(&Value) -> T,
        visit: &mut dyn FnMut(&Cell, T, bool) -> bool,
    ) -> bool {
        self.split(cell, SPLITS, evaluate, visit)
    }

    fn split<T>(
        &self,
        cell: Cell,
        splits: usize,
        evaluate: &dyn Fn(&Value) -> T,
        visit: &mut dyn FnMut(&Cell, T, bool) -> bool,
    ) -> bool {
        let (low, high) = match &cell {
            Cell::Point(point) => return visit(&cell, evaluate(&Value::Fixed(point.clone())), true),
            Cell::Between(low, high) => (low, high),
        };
        let sample = match (low, high) {
            (Some(low), Some(high)) => (low + high) / RBig::from(2),
            (Some(low), None) => low + RBig::from(4),
            (None, Some(high)) => high - RBig::from(4),
            (None, None) => RBig::from(4),
        };
        let (result, Probe { mut roots, exact, .. }) = self.probe(sample, evaluate);
        roots.retain(|root| low.as_ref().is_none_or(|low| low < root) && high.as_ref().is_none_or(|high| root < high));
        if roots.is_empty() || splits == 0 {
            return visit(&cell, result, exact && roots.is_empty());
        }
        roots.sort();
        roots.dedup();
        let mut from = low.clone();
        for root in roots {
            let before = Cell::Between(from.replace(root.clone()), Some(root.clone()));
            if !self.split(before, splits - 1, evaluate, visit) || !self.split(Cell::Point(root), 0, evaluate, visit) {
                return false;
            }
        }
        self.split(Cell::Between(from, high.clone()), splits - 1, evaluate, visit)
    }
}
