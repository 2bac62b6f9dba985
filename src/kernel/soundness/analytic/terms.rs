//! The values that a term may have in a box of states.

use std::cell::Cell;
use std::cmp::Ordering;
use std::f64::consts::{E, PI};

use super::interval::Interval;
use crate::kernel::soundness::known::closed_form;
use crate::syntax::{Builtin, Operator, Term, TermKind, Var};

/// The states in which these variables are within their ranges, and these terms have their signs.
#[derive(Clone, Default)]
pub struct Region {
    ranges: Vec<(Var, Interval)>,
    pub signs: Vec<(Term, Ordering)>,
}

impl Region {
    pub fn range(&self, var: &Var) -> Interval {
        self.ranges.iter().find(|entry| entry.0 == *var).map_or(Interval::ANY, |entry| entry.1)
    }

    pub fn set(&mut self, var: &Var, range: Interval) {
        self.signs.clear();
        match self.ranges.iter_mut().find(|entry| entry.0 == *var) {
            Some(entry) => entry.1 = range,
            None => self.ranges.push((var.clone(), range)),
        }
    }

    pub fn with(&self, var: &Var, range: Interval) -> Self {
        let mut changed = self.clone();
        changed.set(var, range);
        changed
    }
}

/// One choice of the values that the logic leaves open: where a function is undefined at x, it is `offset + tilt·x`.
#[derive(Debug)]
pub struct World {
    offset: f64,
    tilt: f64,
    /// Set by a term that may not be continuous on its region.
    pub may_jump: Cell<bool>,
    pub fuel: Cell<usize>,
}

impl World {
    pub fn new(offset: f64, tilt: f64) -> Self {
        Self { offset, tilt, may_jump: Cell::default(), fuel: Cell::default() }
    }

    fn open_value(&self, x: Interval) -> Interval {
        Interval::point(self.offset) + Interval::point(self.tilt) * x
    }

    pub fn value(&self, term: &Term, region: &Region) -> Interval {
        self.continuous_value(term, region).unwrap_or_else(|| {
            self.may_jump.set(true);
            Interval::ANY
        })
    }

    /// Nothing where the outermost function may be defined on only a part of the region.
    fn continuous_value(&self, term: &Term, region: &Region) -> Option<Interval> {
        let value = |term| self.value(term, region);
        Some(match term.kind() {
            TermKind::Number(number) => {
                let rounded = number.to_f64();
                if rounded.error_ref().is_none() {
                    Interval::point(rounded.value())
                } else {
                    Interval::near(rounded.value())
                }
            }
            TermKind::Var(var) => region.range(var),
            TermKind::Neg(inner) => -value(inner),
            TermKind::Binary(operator, left, right) => {
                let (a, b) = (value(left), value(right));
                match operator {
                    Operator::Add => a + b,
                    Operator::Subtract => a - b,
                    Operator::Multiply if left == right => a.power(2),
                    Operator::Multiply => a * b,
                    Operator::Divide => a * self.inverse(b)?,
                    Operator::Power => self.power(a, b)?,
                }
            }
            TermKind::Builtin(function, arguments) => match (function, &arguments[..]) {
                (Builtin::E, []) => Interval::near(E),
                (Builtin::Pi, []) => Interval::near(PI),
                (Builtin::Div, [a, b]) if value(b) == Interval::point(0.0) => self.open_value(value(a)),
                (Builtin::Div, [a, b]) => value(a) * value(b).inverse()?,
                (_, [x]) => self.function(function, value(x))?,
                _ => return None,
            },
            TermKind::Defined(call) => value(call.body()),
            TermKind::Apply(..) | TermKind::Differential(_) => return None,
        })
    }

    fn inverse(&self, x: Interval) -> Option<Interval> {
        if x == Interval::point(0.0) { Some(self.open_value(x)) } else { x.inverse() }
    }

    fn power(&self, base: Interval, exponent: Interval) -> Option<Interval> {
        let Interval { low: count, high } = exponent;
        if count != high || count.fract() != 0.0 || count.abs() > 16.0 {
            return (base.low > 0.0).then(|| (exponent * base.rising(f64::ln)).exp());
        }
        let power = base.power(count.abs() as u32);
        if count < 0.0 { self.inverse(power) } else { Some(power) }
    }

    fn function(&self, function: &Builtin, x: Interval) -> Option<Interval> {
        Some(match function {
            Builtin::Abs => x.abs(),
            Builtin::Exp => x.exp(),
            Builtin::Sin => x.sin(),
            Builtin::Cos => x.cos(),
            Builtin::Tan => x.tan()?,
            Builtin::Tanh => x.rising(f64::tanh),
            Builtin::Arctan => x.rising(f64::atan),
            Builtin::Sqrt if x.low >= 0.0 => x.rising(f64::sqrt),
            Builtin::Sqrt if x.high < 0.0 => self.open_value(x),
            Builtin::Ln if x.low > 0.0 => x.rising(f64::ln),
            Builtin::Ln if x.high <= 0.0 => self.open_value(x),
            Builtin::Arcsin if x.abs().high <= 1.0 => x.rising(f64::asin),
            Builtin::Arcsin if x.abs().low > 1.0 => self.open_value(x),
            _ => {
                let (known, is_life) = closed_form(function)?;
                let then = Region::default().with(&known.time, x);
                match self.value(&known.life, &then) {
                    life if is_life => life,
                    life if life.low > 0.0 => self.value(&known.value, &then),
                    life if life.high <= 0.0 => self.open_value(x),
                    _ => return None,
                }
            }
        })
    }
}
