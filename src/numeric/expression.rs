//! Terms and formulas compiled for evaluation in floating point.
//!
//! A state is a slice of numbers in the order of a [`Layout`]. NaN stands for "no value": a variable that has none yet, a
//! division by zero, a root of a negative number. Formulas are three-valued accordingly.

use std::cell::RefCell;
use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::estimate::{Estimate, Reading};
use super::gaps::Gaps;
use super::implicit::{Memory, Solution};
use super::number::Number;
use crate::cancel::Stopped;
use crate::enclosure::joined;
use crate::error::Error;
use crate::kernel::derivative::{differential, smoothness};
use crate::syntax::{Builtin, Comparison, Connective, Formula, FormulaKind, Operator, Problem, Term, TermKind, Var};

/// A difference of this part of the numbers shows in a printed table.
const WIDE: f64 = 1e-3;

/// Finds an equivalent without quantifiers and modalities, if it can.
pub type Reducer<'a> = &'a dyn Fn(&Formula) -> Result<Option<Formula>, Stopped>;

pub enum Quantity {
    Number(Estimate),
    Slot(usize),
    Binary(Operator, Box<[Self; 2]>),
    Builtin(Builtin, Vec<Self>),
    /// The arguments are the time, and then the constants of the definition.
    Implicit(Box<Implicit>, Vec<Self>),
}

/// One variable of an initial value problem. Its states have the problem's variables, and then its constants.
pub struct Implicit {
    index: usize,
    starts: Vec<Quantity>,
    rates: Vec<Quantity>,
    smooth: Condition,
    memory: RefCell<Memory>,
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
            TermKind::Number(value) => Quantity::Number(Estimate::of(value)),
            TermKind::Var(var) => Quantity::Slot(self.slot(var)),
            TermKind::Neg(inner) => {
                let zero = Quantity::Number(Estimate::exact(0.0));
                Quantity::Binary(Operator::Subtract, Box::new([zero, self.quantity(inner)?]))
            }
            TermKind::Binary(operator, left, right) => {
                Quantity::Binary(*operator, Box::new([self.quantity(left)?, self.quantity(right)?]))
            }
            TermKind::Builtin(Builtin::Pi, _) => Quantity::Number(Estimate::rounded(std::f64::consts::PI)),
            TermKind::Builtin(Builtin::E, _) => Quantity::Number(Estimate::rounded(std::f64::consts::E)),
            TermKind::Builtin(Builtin::Div, parts) => self.quantity(&(parts[0].clone() / parts[1].clone()))?,
            TermKind::Builtin(Builtin::Implicit(var, problem), times) => self.implicit(var, problem, &times[0])?,
            TermKind::Builtin(builtin, terms) => Quantity::Builtin(
                builtin.clone(),
                terms.iter().map(|term| self.quantity(term)).collect::<Result<_, _>>()?,
            ),
            TermKind::Defined(call) => self.quantity(call.body())?,
            TermKind::Apply(name, _) => return Err(undefined(name)),
            TermKind::Differential(inner) => match differential(inner) {
                Some(value) => self.quantity(&value)?,
                None => return Err(Error::new(format!("the differential `{term}` has no value"))),
            },
        })
    }

    fn implicit(&mut self, var: &Var, problem: &Problem, time: &Term) -> Result<Quantity, Error> {
        let Problem { ode, starts } = problem;
        let rough = |_| Error::new(format!("`{var}` has no value, since its equation may have several solutions"));
        let mut own = Self::of(ode.rates.iter().map(|rate| &rate.var));
        let implicit = Implicit {
            index: own.slot(var),
            starts: starts.iter().map(|start| own.quantity(start)).collect::<Result<_, _>>()?,
            rates: ode.rates.iter().map(|rate| own.quantity(&rate.term)).collect::<Result<_, _>>()?,
            smooth: own.condition(&smoothness(ode).map_err(rough)?, &|_| Ok(None))?,
            memory: RefCell::default(),
        };
        let mut arguments = vec![self.quantity(time)?];
        arguments.extend(own.vars[starts.len()..].iter().map(|constant| Quantity::Slot(self.slot(constant))));
        Ok(Quantity::Implicit(Box::new(implicit), arguments))
    }

    pub fn condition(&mut self, formula: &Formula, reduce: Reducer<'_>) -> Result<Condition, Error> {
        Ok(match formula.kind() {
            FormulaKind::Constant(value) => Condition::Constant(*value),
            FormulaKind::Compare(comparison, left, right) => {
                Condition::Compare(*comparison, self.quantity(left)?, self.quantity(right)?)
            }
            FormulaKind::Not(inner) => Condition::Not(Box::new(self.condition(inner, reduce)?)),
            FormulaKind::Binary(connective, left, right) => Condition::Binary(
                *connective,
                Box::new([self.condition(left, reduce)?, self.condition(right, reduce)?]),
            ),
            FormulaKind::Defined(call) => self.condition(call.body(), reduce)?,
            FormulaKind::Predicate(name, _) => return Err(undefined(name)),
            FormulaKind::Quantified(..) | FormulaKind::Modal(..) => match reduce(formula)? {
                Some(equivalent) => self.condition(&equivalent, reduce)?,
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
        self.evaluate(state)
    }

    pub fn evaluate<N: Number>(&self, state: &[N]) -> N {
        match self {
            Self::Number(value) => N::constant(*value),
            Self::Slot(slot) => state.get(*slot).copied().unwrap_or_else(|| N::constant(Estimate::UNSET)),
            Self::Binary(operator, sides) => N::binary(*operator, sides[0].evaluate(state), sides[1].evaluate(state)),
            Self::Builtin(builtin, arguments) => {
                let (first, second) = (arguments[0].evaluate(state), || arguments[1].evaluate(state));
                match builtin {
                    Builtin::Abs => first.absolute(),
                    Builtin::Sqrt => N::binary(Operator::Power, first, N::constant(Estimate::exact(0.5))),
                    Builtin::Min => first.negated().larger(second().negated()).negated(),
                    Builtin::Max => first.larger(second()),
                    elementary => first.through(elementary),
                }
            }
            Self::Implicit(function, arguments) => {
                let constants = arguments[1..].iter().map(|constant| constant.evaluate(state).typical()).collect();
                function.at(arguments[0].evaluate(state), constants)
            }
        }
    }

    /// Its degree as a polynomial in time, given that of each slot. `usize::MAX` if it may be no polynomial.
    pub fn degree(&self, of_slot: &impl Fn(usize) -> usize) -> usize {
        match self {
            Self::Number(_) => 0,
            Self::Slot(slot) => of_slot(*slot),
            Self::Binary(operator, sides) => match (operator, sides[0].degree(of_slot), sides[1].degree(of_slot)) {
                (Operator::Add | Operator::Subtract, left, right) => left.max(right),
                (Operator::Multiply, left, right) => left.saturating_add(right),
                (Operator::Divide, left, 0) | (Operator::Power, left @ 0, 0) => left,
                (Operator::Power, left, 0) => match sides[1].value(&[]) {
                    times if times >= 0.0 && times.fract() == 0.0 => left.saturating_mul(times as usize),
                    _ => usize::MAX,
                },
                _ => usize::MAX,
            },
            Self::Builtin(_, arguments) | Self::Implicit(_, arguments)
                if arguments.iter().all(|argument| argument.degree(of_slot) == 0) =>
            {
                0
            }
            Self::Builtin(..) | Self::Implicit(..) => usize::MAX,
        }
    }
}

impl Implicit {
    fn at<N: Number>(&self, time: N, constants: Vec<f64>) -> N {
        let before = [vec![f64::NAN; self.starts.len()], constants.clone()].concat();
        let start = self.starts.iter().map(|start| start.value(&before)).collect();
        let rates = &|values: &[f64], rates: &mut [f64]| {
            let state = [values, &constants].concat();
            let is_smooth = self.smooth.truth(&state, 0.0) == Some(true);
            for (rate, quantity) in rates.iter_mut().zip(&self.rates) {
                *rate = if is_smooth { quantity.value(&state) } else { f64::NAN };
            }
        };
        time.through(&Solution { index: self.index, constants: constants.clone(), start, rates, memory: &self.memory })
    }
}

fn gap<N: Number>(left: &Quantity, right: &Quantity, state: &[N]) -> N {
    N::binary(Operator::Subtract, left.evaluate(state), right.evaluate(state))
}

impl Condition {
    /// Its truth, if it has one, given the order of the two sides of each comparison.
    fn decide(&self, order: &impl Fn(&Quantity, &Quantity) -> Option<Ordering>) -> Option<bool> {
        match self {
            Self::Constant(value) => Some(*value),
            Self::Compare(comparison, left, right) => Some(comparison.holds(order(left, right)?)),
            Self::Not(inner) => inner.decide(order).map(|value| !value),
            Self::Binary(connective, sides) => joined(*connective, sides[0].decide(order), || sides[1].decide(order)),
        }
    }

    /// Its truth, if it has one, when numbers within `tolerance` of each other count as equal.
    pub fn truth(&self, state: &[f64], tolerance: f64) -> Option<bool> {
        self.decide(&|left, right| {
            let (left, right) = (left.value(state), right.value(state));
            let gap = (left - right).abs();
            let is_close = gap.is_finite() && gap <= tolerance * left.abs().max(right.abs()).max(1.0);
            if is_close { Some(Ordering::Equal) } else { left.partial_cmp(&right) }
        })
    }

    /// Its truth, if it has one, in view of the errors of the state.
    pub fn holds(&self, state: &[Estimate], reading: Reading) -> Option<bool> {
        self.decide(&|left, right| gap(left, right, state).sign(reading))
    }

    /// Whether it is false by more than errors can explain.
    pub fn fails(&self, state: &[Estimate]) -> bool {
        self.holds(state, Reading::Certain) == Some(false)
    }

    /// Whether it is false by a wide margin, however large the errors are.
    pub fn seems_to_fail(&self, state: &[Estimate]) -> bool {
        let order = |left: &Quantity, right: &Quantity| {
            let (left, right) = (left.evaluate(state), right.evaluate(state));
            let gap = Estimate::binary(Operator::Subtract, left, right);
            let is_wide = gap.value.abs() > WIDE * left.value.abs().max(right.value.abs()).max(1.0);
            if is_wide { gap.value.partial_cmp(&0.0) } else { gap.sign(Reading::Certain) }
        };
        self.decide(&order) == Some(false)
    }

    /// Whether it has a truth value, which is not certainly `false`.
    pub fn may_hold(&self, state: &[Estimate]) -> bool {
        self.holds(state, Reading::Likely).is_some_and(|holds| holds || !self.fails(state))
    }

    /// Appends, for each comparison, its left side less its right side. The truth changes only where one is zero.
    pub fn append_gaps<N: Number>(&self, state: &[N], gaps: &mut Vec<N>) {
        match self {
            Self::Constant(_) => {}
            Self::Compare(_, left, right) => gaps.push(gap(left, right, state)),
            Self::Not(inner) => inner.append_gaps(state, gaps),
            Self::Binary(_, sides) => sides.iter().for_each(|side| side.append_gaps(state, gaps)),
        }
    }
}

impl Gaps for Condition {
    fn gaps<N: Number>(&self, state: &[N]) -> Vec<N> {
        let mut gaps = Vec::new();
        self.append_gaps(state, &mut gaps);
        gaps
    }
}
