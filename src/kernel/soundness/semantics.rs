//! The reference semantics of terms, formulas and games: exact, and three-valued.
//!
//! It reads the trees only, and uses neither their variable sets, nor substitution, nor the arithmetic. `None` is
//! "unknown". Every symbol that the logic leaves open gets one fixed meaning, under which each rule must be sound.

use std::cell::{Cell as Counter, RefCell};
use std::cmp::Ordering;

use dashu::rational::RBig;

use super::known::closed_form;
use super::line::{Cell, Line, Value, square_root};
use crate::syntax::{
    Builtin, Connective, Formula, FormulaKind, Modality, Operator, Program, ProgramKind, Quantifier, Sequent, Side,
    Term, TermKind, Var,
};

pub type Truth = Option<bool>;

/// Whether the player wins from a final state.
pub type Outcome<'a> = &'a dyn Fn(&State) -> Truth;

/// The comparisons and program steps that one question may take.
const FUEL: usize = 500;

/// How often a loop is unrolled before its states must repeat.
const ROUNDS: usize = 4;

pub fn not(truth: Truth) -> Truth {
    truth.map(|truth| !truth)
}

pub fn either(first: Truth, second: impl FnOnce() -> Truth) -> Truth {
    if first == Some(true) {
        return first;
    }
    match second() {
        Some(false) => first,
        second => second,
    }
}

pub fn both(first: Truth, second: impl FnOnce() -> Truth) -> Truth {
    not(either(not(first), || not(second())))
}

#[derive(Clone, Default, PartialEq)]
pub struct State(Vec<(Var, Value)>);

impl State {
    pub fn with(&self, var: &Var, value: Value) -> Self {
        let mut changed = self.clone();
        match changed.0.iter_mut().find(|entry| entry.0 == *var) {
            Some(entry) => entry.1 = value,
            None => changed.0.push((var.clone(), value)),
        }
        changed
    }
}

pub struct World {
    pub line: Line,
    /// The value of `1/0`, and of the root of a negative number.
    unspecified: Value,
    constants: Value,
    fuel: Counter<usize>,
    /// A variable that was read before it had a value.
    missing: RefCell<Option<Var>>,
    /// Set at a division by zero or a root of zero, where an ODE may have several solutions.
    pub singular: Counter<bool>,
}

impl World {
    pub fn new(unspecified: i32, constants: i32) -> Self {
        let (line, fuel, missing, singular) = Default::default();
        Self { line, unspecified: Value::of(unspecified), constants: Value::of(constants), fuel, missing, singular }
    }

    /// Whether the sequent is true in every state.
    pub fn valid(&self, sequent: &Sequent) -> Truth {
        self.fuel.set(FUEL);
        not(self.refutable(sequent, &State::default()))
    }

    /// Variables are swept as they turn out to be read.
    fn refutable(&self, sequent: &Sequent, state: &State) -> Truth {
        let mut refuted = Some(true);
        for (place, formula) in sequent.iter() {
            refuted = both(refuted, || Some(self.holds(formula, state)? == (place.side == Side::Left)));
        }
        match self.missing.take() {
            Some(var) => self.exists(&|value| self.refutable(sequent, &state.with(&var, value.clone()))),
            None => refuted,
        }
    }

    fn step(&self) -> Option<()> {
        self.fuel.set(self.fuel.get().checked_sub(1)?);
        self.missing.borrow().is_none().then_some(())
    }

    fn exists(&self, test: &dyn Fn(&Value) -> Truth) -> Truth {
        let anywhere = self.somewhere(Cell::Between(None, None), test);
        // An inexact sweep may have missed the plainest witnesses.
        anywhere.or_else(|| [0, 1, -1].into_iter().any(|n| test(&Value::of(n)) == Some(true)).then_some(true))
    }

    pub fn somewhere(&self, cell: Cell, test: &dyn Fn(&Value) -> Truth) -> Truth {
        let mut found = Some(false);
        self.line.sweep(cell, test, &mut |_, truth, exact| {
            found = either(found, || truth.filter(|&truth| truth || exact));
            found != Some(true)
        });
        found
    }

    pub fn read(&self, var: &Var, state: &State) -> Option<Value> {
        if var.is_constant() {
            return Some(self.constants.clone());
        }
        let value = state.0.iter().find(|entry| entry.0 == *var).map(|entry| entry.1.clone());
        if value.is_none() {
            self.missing.borrow_mut().get_or_insert(var.clone());
        }
        value
    }

    fn inverse(&self, value: &Value) -> Value {
        self.line.inverse(value).unwrap_or_else(|| {
            self.singular.set(true);
            self.unspecified.clone()
        })
    }

    fn root(&self, value: &Value) -> Option<Value> {
        let sign = self.line.sign(value);
        self.singular.set(self.singular.get() || sign.is_le());
        if sign.is_lt() {
            Some(self.unspecified.clone())
        } else {
            square_root(&self.line.freeze(value)).map(Value::Fixed)
        }
    }

    fn power(&self, base: &Value, exponent: &RBig) -> Option<Value> {
        let base = match u8::try_from(exponent.denominator()).ok()? {
            1 => base.clone(),
            2 => self.root(base)?,
            _ => return None,
        };
        let count = i8::try_from(exponent.numerator()).ok()?;
        let power = (0..count.unsigned_abs()).fold(Value::of(1), |power, _| self.line.multiply(&power, &base));
        Some(if count < 0 { self.inverse(&power) } else { power })
    }

    fn function(&self, function: &Builtin, arguments: &[Value]) -> Option<Value> {
        let line = &self.line;
        let is_less = |a, b| line.sign(&line.subtract(a, b)).is_lt();
        let undefined = |x| {
            self.singular.set(true);
            line.add(&self.unspecified, x)
        };
        Some(match (function, arguments) {
            (Builtin::Sqrt, [x]) => self.root(x)?,
            (Builtin::Abs, [x]) => line.multiply(x, &Value::of(line.sign(x) as i32)),
            (Builtin::Min | Builtin::Max, [a, b]) => {
                if is_less(a, b) == (*function == Builtin::Min) { a } else { b }.clone()
            }
            (Builtin::Div, [a, b]) => {
                line.inverse(b).map_or_else(|| undefined(a), |inverse| line.multiply(a, &inverse))
            }
            _ => {
                let (known, is_life) = closed_form(function)?;
                let then = State::default().with(&known.time, arguments[0].clone());
                match self.value(&known.life, &then)? {
                    life if is_life => life,
                    life if line.sign(&life).is_gt() => self.value(&known.value, &then)?,
                    _ => undefined(&arguments[0]),
                }
            }
        })
    }

    pub fn value(&self, term: &Term, state: &State) -> Option<Value> {
        let (line, value) = (&self.line, |term| self.value(term, state));
        Some(match term.kind() {
            TermKind::Number(number) => Value::Fixed(number.clone()),
            TermKind::Var(var) => self.read(var, state)?,
            TermKind::Neg(inner) => line.subtract(&Value::of(0), &value(inner)?),
            TermKind::Binary(operator, left, right) => {
                let (a, b) = (value(left)?, value(right)?);
                match operator {
                    Operator::Add => line.add(&a, &b),
                    Operator::Subtract => line.subtract(&a, &b),
                    Operator::Multiply => line.multiply(&a, &b),
                    Operator::Divide => line.multiply(&a, &self.inverse(&b)),
                    Operator::Power => self.power(&a, &line.freeze(&b))?,
                }
            }
            TermKind::Builtin(function, arguments) => {
                self.function(function, &arguments.iter().map(value).collect::<Option<Vec<_>>>()?)?
            }
            // A step: no rule may take an unknown function to be continuous.
            TermKind::Apply(_, arguments) => Value::of(if line.sign(&value(&arguments[0])?).is_gt() { -1 } else { 1 }),
            TermKind::Differential(inner) => self.differential(inner, state)?,
            TermKind::Defined(call) => value(call.body())?,
        })
        .filter(Value::is_small)
    }

    /// Σ x'·∂e/∂x. Where e has no derivative the logic does not say, and it is the unspecified value.
    fn differential(&self, term: &Term, state: &State) -> Option<Value> {
        let (line, value, change) = (&self.line, |term| self.value(term, state), |term| self.differential(term, state));
        Some(match term.kind() {
            TermKind::Var(var) if var.is_plain() => self.read(&var.primed(), state)?,
            TermKind::Var(var) if var.is_constant() => Value::of(0),
            TermKind::Number(_) => Value::of(0),
            TermKind::Neg(inner) => line.subtract(&Value::of(0), &change(inner)?),
            TermKind::Binary(operator, left, right) => {
                let (a, b, da, db) = (value(left)?, value(right)?, change(left)?, change(right)?);
                let is_variable = matches!(right.kind(), TermKind::Var(var) if var.is_plain());
                match operator {
                    Operator::Add => line.add(&da, &db),
                    Operator::Subtract => line.subtract(&da, &db),
                    Operator::Multiply => line.add(&line.multiply(&da, &b), &line.multiply(&a, &db)),
                    Operator::Divide if is_variable && line.sign(&b).is_eq() => self.unspecified.clone(),
                    Operator::Divide => {
                        let inverse = line.inverse(&b)?;
                        let correction = line.multiply(&line.multiply(&a, &inverse), &db);
                        line.multiply(&line.subtract(&da, &correction), &inverse)
                    }
                    Operator::Power => {
                        let exponent = line.freeze(&b);
                        let is_smooth = (exponent.is_int() && exponent > RBig::ZERO) || line.sign(&a).is_gt();
                        let lower = self.power(&a, &(exponent - RBig::ONE)).filter(|_| is_smooth && db == Value::of(0));
                        line.multiply(&line.multiply(&b, &lower?), &da)
                    }
                }
            }
            TermKind::Defined(call) => change(call.body())?,
            _ => return None,
        })
    }

    pub fn holds(&self, formula: &Formula, state: &State) -> Truth {
        self.step()?;
        let holds = |formula| self.holds(formula, state);
        match formula.kind() {
            FormulaKind::Constant(truth) => Some(*truth),
            FormulaKind::Compare(comparison, left, right) => {
                let difference = self.line.subtract(&self.value(left, state)?, &self.value(right, state)?);
                Some(comparison.holds(self.line.sign(&difference)))
            }
            FormulaKind::Not(inner) => not(holds(inner)),
            FormulaKind::Binary(Connective::And, left, right) => both(holds(left), || holds(right)),
            FormulaKind::Binary(Connective::Or, left, right) => either(holds(left), || holds(right)),
            FormulaKind::Binary(Connective::Imply, left, right) => either(not(holds(left)), || holds(right)),
            FormulaKind::Binary(Connective::Equiv, left, right) => Some(holds(left)? == holds(right)?),
            FormulaKind::Quantified(quantifier, var, body) => {
                let wanted = *quantifier == Quantifier::Exists;
                let decides = |value: &Value| Some(self.holds(body, &state.with(var, value.clone()))? == wanted);
                Some(self.exists(&decides)? == wanted)
            }
            FormulaKind::Modal(modality, program, post) => {
                let wanted = *modality == Modality::Diamond;
                Some(self.wins(program, state, &|end| Some(self.holds(post, end)? == wanted))? == wanted)
            }
            FormulaKind::Predicate(_, arguments) => {
                Some(self.line.sign(&self.value(&arguments[0], state)?) == Ordering::Equal)
            }
            FormulaKind::Defined(call) => holds(call.body()),
        }
    }

    /// Whether the player who makes the choices can reach `outcome`.
    fn wins(&self, program: &Program, state: &State, outcome: Outcome<'_>) -> Truth {
        self.step()?;
        match program.kind() {
            ProgramKind::Assign(var, term) => outcome(&state.with(var, self.value(term, state)?)),
            ProgramKind::Random(var) => self.exists(&|value| outcome(&state.with(var, value.clone()))),
            ProgramKind::Test(condition) => both(self.holds(condition, state), || outcome(state)),
            ProgramKind::Ode(ode) => self.reaches(ode, state, outcome),
            ProgramKind::Sequence(first, second) => self.wins(first, state, &|next| self.wins(second, next, outcome)),
            ProgramKind::Choice(left, right) => {
                either(self.wins(left, state, outcome), || self.wins(right, state, outcome))
            }
            ProgramKind::Loop(body, _) => self.repeats(body, state, &[], outcome),
            ProgramKind::Dual(game) => not(self.wins(game, state, &|end| not(outcome(end)))),
            // It moves a value from the name that is most often fresh.
            ProgramKind::Abstract(_) => {
                let copied = state.with(&Var::new("y"), self.read(&Var::new("x_0"), state)?);
                outcome(&copied.with(&Var::new("x"), self.read(&Var::new("y"), state)?))
            }
            ProgramKind::Defined(call) => self.wins(call.body(), state, outcome),
        }
    }

    /// The least fixed point: coming back to an earlier state wins nothing.
    fn repeats(&self, body: &Program, state: &State, earlier: &[&State], outcome: Outcome<'_>) -> Truth {
        if earlier.contains(&state) {
            return Some(false);
        }
        either(outcome(state), || {
            let path = (earlier.len() < ROUNDS).then(|| [earlier, &[state]].concat())?;
            self.wins(body, state, &|next| self.repeats(body, next, &path, outcome))
        })
    }
}
