//! Terms and formulas compiled for evaluation in floating point.
//!
//! A state is a slice of numbers in the order of a [`Layout`]. NaN stands for "no value": a variable that has none yet, a
//! division by zero, a root of a negative number. Formulas are three-valued accordingly.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use crate::cancel::Cancel;
use crate::error::Error;
use crate::explore::queries::quantifier_free;
use crate::explore::truth::joined;
use crate::kernel::derivative::differential;
use crate::syntax::{Builtin, Comparison, Connective, Formula, FormulaKind, Operator, Term, TermKind, Var};

/// In a test, numbers this close, relative to their size, count as equal.
pub const ROUNDING: f64 = 1e-9;

pub enum Quantity {
    Number(f64),
    Slot(usize),
    Binary(Operator, Box<[Self; 2]>),
    Builtin(Builtin, Vec<Self>),
}

pub enum Condition {
    Constant(bool),
    Compare(Comparison, Quantity, Quantity),
    Not(Box<Self>),
    Binary(Connective, Box<[Self; 2]>),
}

/// Gives each variable its slot in a state.
#[derive(Clone, Default)]
pub struct Layout {
    pub vars: Vec<Var>,
    slots: FxHashMap<Var, usize>,
}

fn undefined(name: &str) -> Error {
    Error::new(format!("`{name}` has no definition, so it has no value")).help("define it in the `Definitions` block")
}

impl Layout {
    pub fn of<'a>(vars: impl IntoIterator<Item = &'a Var>) -> Self {
        let mut layout = Self::default();
        for var in vars {
            layout.slot(var);
        }
        layout
    }

    pub fn find(&self, var: &Var) -> Option<usize> {
        self.slots.get(var).copied()
    }

    pub fn slot(&mut self, var: &Var) -> usize {
        self.find(var).unwrap_or_else(|| {
            self.slots.insert(var.clone(), self.vars.len());
            self.vars.push(var.clone());
            self.vars.len() - 1
        })
    }

    pub fn quantity(&mut self, term: &Term) -> Result<Quantity, Error> {
        Ok(match term.kind() {
            TermKind::Number(value) => Quantity::Number(value.to_f64().value()),
            TermKind::Var(var) => Quantity::Slot(self.slot(var)),
            TermKind::Neg(inner) => {
                Quantity::Binary(Operator::Subtract, Box::new([Quantity::Number(0.0), self.quantity(inner)?]))
            }
            TermKind::Binary(operator, left, right) => {
                Quantity::Binary(*operator, Box::new([self.quantity(left)?, self.quantity(right)?]))
            }
            TermKind::Builtin(builtin, terms) => {
                Quantity::Builtin(*builtin, terms.iter().map(|term| self.quantity(term)).collect::<Result<_, _>>()?)
            }
            TermKind::Defined(call) => self.quantity(call.body())?,
            TermKind::Apply(name, _) => return Err(undefined(name)),
            TermKind::Differential(inner) => match differential(inner) {
                Some(value) => self.quantity(&value)?,
                None => return Err(Error::new(format!("the differential `{term}` has no value"))),
            },
        })
    }

    pub fn condition(&mut self, formula: &Formula, cancel: &Cancel) -> Result<Condition, Error> {
        Ok(match formula.kind() {
            FormulaKind::Constant(value) => Condition::Constant(*value),
            FormulaKind::Compare(comparison, left, right) => {
                Condition::Compare(*comparison, self.quantity(left)?, self.quantity(right)?)
            }
            FormulaKind::Not(inner) => Condition::Not(Box::new(self.condition(inner, cancel)?)),
            FormulaKind::Binary(connective, left, right) => Condition::Binary(
                *connective,
                Box::new([self.condition(left, cancel)?, self.condition(right, cancel)?]),
            ),
            FormulaKind::Defined(call) => self.condition(call.body(), cancel)?,
            FormulaKind::Predicate(name, _) => return Err(undefined(name)),
            FormulaKind::Quantified(..) | FormulaKind::Modal(..) => match quantifier_free(formula, cancel)? {
                Some(equivalent) => self.condition(&equivalent, cancel)?,
                None => {
                    return Err(Error::new(format!("`{formula}` cannot be evaluated in a state"))
                        .help("no equivalent without quantifiers and modalities was found"));
                }
            },
        })
    }
}

impl Quantity {
    pub fn value(&self, state: &[f64]) -> f64 {
        match self {
            Self::Number(value) => *value,
            Self::Slot(slot) => state.get(*slot).copied().unwrap_or(f64::NAN),
            Self::Binary(operator, sides) => {
                let (left, right) = (sides[0].value(state), sides[1].value(state));
                match operator {
                    Operator::Add => left + right,
                    Operator::Subtract => left - right,
                    Operator::Multiply => left * right,
                    Operator::Divide if right == 0.0 => f64::NAN,
                    Operator::Divide => left / right,
                    Operator::Power => power(left, right),
                }
            }
            Self::Builtin(builtin, arguments) => {
                let first = arguments[0].value(state);
                let second = arguments.get(1).map_or(0.0, |argument| argument.value(state));
                match builtin {
                    _ if first.is_nan() || second.is_nan() => f64::NAN,
                    Builtin::Abs => first.abs(),
                    Builtin::Sqrt => power(first, 0.5),
                    Builtin::Min => first.min(second),
                    Builtin::Max => first.max(second),
                }
            }
        }
    }
}

fn power(base: f64, exponent: f64) -> f64 {
    if exponent == 2.0 {
        base * base
    } else if base == 0.0 && exponent < 0.0 {
        f64::NAN
    } else if base >= 0.0 || exponent.fract() == 0.0 {
        base.powf(exponent)
    } else if base > -ROUNDING {
        0.0
    } else if (1.0 / exponent).abs() % 2.0 == 1.0 {
        -(-base).powf(exponent)
    } else {
        f64::NAN
    }
}

impl Condition {
    /// Its truth, if it has one, when numbers within `tolerance` of each other count as equal.
    pub fn truth(&self, state: &[f64], tolerance: f64) -> Option<bool> {
        match self {
            Self::Constant(value) => Some(*value),
            Self::Compare(comparison, left, right) => {
                let (left, right) = (left.value(state), right.value(state));
                let gap = (left - right).abs();
                let is_close = gap.is_finite() && gap <= tolerance * left.abs().max(right.abs()).max(1.0);
                Some(comparison.holds(if is_close { Ordering::Equal } else { left.partial_cmp(&right)? }))
            }
            Self::Not(inner) => inner.truth(state, tolerance).map(|value| !value),
            Self::Binary(connective, sides) => {
                joined(*connective, sides[0].truth(state, tolerance), || sides[1].truth(state, tolerance))
            }
        }
    }

    /// Appends, for each comparison, its left side less its right side. The truth changes only where one is zero.
    pub fn gaps(&self, state: &[f64], gaps: &mut Vec<f64>) {
        match self {
            Self::Constant(_) => {}
            Self::Compare(_, left, right) => gaps.push(left.value(state) - right.value(state)),
            Self::Not(inner) => inner.gaps(state, gaps),
            Self::Binary(_, sides) => sides.iter().for_each(|side| side.gaps(state, gaps)),
        }
    }
}
