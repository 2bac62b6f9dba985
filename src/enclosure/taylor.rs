//! Follows a differential equation exactly, by its Taylor series at the current state.
//!
//! If the series ends, it is the solution, and a polynomial identity confirms that. Otherwise Moore's interval method
//! encloses the solution step by step: Picard's operator gives a box that the solution cannot leave, and the last Taylor
//! coefficient over that box bounds the remainder.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use dashu::rational::RBig;
use rustc_hash::FxHashMap;

use super::interval::{Interval, State};
use super::truth::truth;
use crate::cancel::{Cancel, Stopped};
use crate::kernel::derivative::slope;
use crate::polynomial::Symbols;
use crate::syntax::{Builtin, Comparison, Ode, Operator, Substitute, Term, TermKind, Var};

/// The highest degree of a polynomial solution that is recognised.
const MOST_DEGREE: usize = 16;

/// Errors grow exponentially along a run, so a long run or a narrow margin needs steps that lose less.
#[derive(Clone, Copy, PartialEq)]
pub struct Precision {
    /// The degree of the remainder term.
    order: usize,
    /// How many bits a step keeps.
    bits: isize,
}

impl Precision {
    pub const COARSE: Self = Self { order: 7, bits: 20 };
    pub const FINE: Self = Self { order: 16, bits: 52 };
}

/// No step is shorter than the duration over this.
const FINEST: u32 = 1 << 10;

/// Coefficients from the constant up.
type Series = Vec<Interval>;

/// The series of functions by their length, which every further coefficient asks for again.
type Known = FxHashMap<(Term, usize), Option<Series>>;

/// A system, and the way to evaluate its terms.
#[derive(Clone, Copy)]
pub struct Integrator<'a> {
    pub ode: &'a Ode,
    pub value: &'a dyn Fn(&Term, &State) -> Option<Interval>,
}

/// The series of every evolving variable, all of one length.
struct Expansion<'a> {
    system: Integrator<'a>,
    state: &'a State,
    series: BTreeMap<Var, Series>,
    length: usize,
    known: Rc<RefCell<Known>>,
}

/// The sum of `one[i] * other[degree-i]` for `i` from `first`, as far as both go.
fn convolution(one: &[Interval], other: &[Interval], first: usize, degree: usize) -> Interval {
    let pairs = (first..=degree).filter_map(|index| one.get(index).zip(other.get(degree - index)));
    let nonzero = pairs.filter(|(one, other)| **one != Interval::ZERO && **other != Interval::ZERO);
    nonzero.fold(Interval::ZERO, |sum, (one, other)| &sum + &(one * other))
}

fn product(one: &Series, other: &Series) -> Series {
    (0..one.len()).map(|degree| convolution(one, other, 0, degree)).collect()
}

fn quotient(above: &Series, below: &Series) -> Option<Series> {
    let (inverse, mut result) = (below[0].inverse()?, Series::new());
    for (degree, coefficient) in above.iter().enumerate() {
        result.push(&(coefficient - &convolution(below, &result, 1, degree)) * &inverse);
    }
    Some(result)
}

fn root(square: &Series) -> Option<Series> {
    let mut result = vec![square[0].sqrt()?];
    let inverse = (&result[0] + &result[0]).inverse()?;
    for (degree, coefficient) in square.iter().enumerate().skip(1) {
        result.push(&(coefficient - &convolution(&result, &result, 1, degree)) * &inverse);
    }
    Some(result)
}

fn horner(series: &[Interval], time: &Interval) -> Interval {
    series.iter().rev().fold(Interval::ZERO, |sum, coefficient| &(&sum * time) + coefficient)
}

impl<'a> Expansion<'a> {
    fn new(system: Integrator<'a>, state: &'a State) -> Option<Self> {
        let series = system.ode.rates.iter().map(|rate| Some((rate.var.clone(), vec![state.get(&rate.var)?.clone()])));
        Some(Self { system, state, series: series.collect::<Option<_>>()?, length: 1, known: Rc::default() })
    }

    fn up_to(system: Integrator<'a>, state: &'a State, degree: usize) -> Option<Self> {
        (0..degree).try_fold(Self::new(system, state)?, |expansion, _| expansion.extended())
    }

    /// With one more coefficient.
    fn extended(mut self) -> Option<Self> {
        let share = Interval::from(RBig::ONE / RBig::from(self.length));
        let next = self
            .system
            .ode
            .rates
            .iter()
            .map(|rate| Some(self.of(&rate.term)?.last()? * &share))
            .collect::<Option<Vec<_>>>()?;
        for (rate, coefficient) in self.system.ode.rates.iter().zip(next) {
            self.series.get_mut(&rate.var)?.push(coefficient);
        }
        self.length += 1;
        Some(self)
    }

    fn constant(&self, value: Interval) -> Series {
        let mut series = vec![value];
        series.resize(self.length, Interval::ZERO);
        series
    }

    /// The series of a term. There is none where the term may not be smooth.
    fn of(&self, term: &Term) -> Option<Series> {
        if !term.has_transcendental() {
            return self.computed(term);
        } else if let Some(known) = self.known.borrow().get(&(term.clone(), self.length)) {
            return known.clone();
        }
        let series = self.computed(term);
        self.known.borrow_mut().insert((term.clone(), self.length), series.clone());
        series
    }

    fn value(&self, term: &Term) -> Option<Interval> {
        if self.length == 1 {
            return (self.system.value)(term, self.state);
        }
        Self { series: BTreeMap::new(), length: 1, known: Rc::clone(&self.known), ..*self }.of(term)?.pop()
    }

    fn computed(&self, term: &Term) -> Option<Series> {
        if self.length == 1 || !term.free().iter().any(|var| self.series.contains_key(var)) {
            return Some(self.constant(self.value(term)?));
        }
        let negated = |series: Series| series.iter().map(|coefficient| -coefficient).collect();
        Some(match term.exposed() {
            TermKind::Var(var) => self.series.get(var)?.clone(),
            TermKind::Neg(inner) => negated(self.of(inner)?),
            TermKind::Binary(Operator::Power, base, exponent) if exponent.as_rational().is_none() => {
                self.smooth(&Builtin::Exp, &(exponent.clone() * Builtin::Ln.of([base.clone()])))?
            }
            TermKind::Binary(operator, left, right) => {
                let (one, other) = (self.of(left)?, self.of(right)?);
                match operator {
                    Operator::Add => one.iter().zip(&other).map(|(one, other)| one + other).collect(),
                    Operator::Subtract => one.iter().zip(&other).map(|(one, other)| one - other).collect(),
                    Operator::Multiply => product(&one, &other),
                    Operator::Divide => quotient(&one, &other)?,
                    Operator::Power => self.power(one, &right.as_rational()?)?,
                }
            }
            TermKind::Builtin(Builtin::Sqrt, arguments) => root(&self.of(&arguments[0])?)?,
            TermKind::Builtin(Builtin::Div, parts) => quotient(&self.of(&parts[0])?, &self.of(&parts[1])?)?,
            TermKind::Builtin(builtin, arguments) if !builtin.is_algebraic() => self.smooth(builtin, &arguments[0])?,
            TermKind::Builtin(builtin, arguments) => {
                let one = self.of(&arguments[0])?;
                let other = arguments.get(1).map_or_else(|| Some(negated(one.clone())), |second| self.of(second))?;
                let gap = &one[0] - &other[0];
                gap.compares(Comparison::NotEqual).filter(|apart| *apart)?;
                if gap.compares(Comparison::Less)? == (*builtin == Builtin::Min) { one } else { other }
            }
            _ => return None,
        })
    }

    /// By the chain rule, from a shorter series of the function's slope. Where that has a value, the function is smooth.
    fn smooth(&self, function: &Builtin, argument: &Term) -> Option<Series> {
        let series =
            self.series.iter().map(|(var, series)| (var.clone(), series[..self.length - 1].to_vec())).collect();
        let slopes = Self { series, length: self.length - 1, known: Rc::clone(&self.known), ..*self }
            .of(&slope(function, argument)?.0)?;
        let count = |index: usize| Interval::from(RBig::from(index));
        let speeds: Series =
            self.of(argument)?.iter().enumerate().skip(1).map(|(index, it)| it * &count(index)).collect();
        let first = self.value(&function.clone().of([argument.clone()]));
        let rest =
            product(&slopes, &speeds).into_iter().zip(1..).map(|(rate, index)| Some(&rate * &count(index).inverse()?));
        [first].into_iter().chain(rest).collect()
    }

    fn power(&self, base: Series, exponent: &RBig) -> Option<Series> {
        let base = match u8::try_from(exponent.denominator()).ok()? {
            1 => base,
            2 => root(&base)?,
            _ => return None,
        };
        let (count, one) = (i8::try_from(exponent.numerator()).ok()?, self.constant(Interval::ONE));
        let power = (0..count.unsigned_abs()).fold(one.clone(), |power, _| product(&power, &base));
        if count < 0 { quotient(&one, &power) } else { Some(power) }
    }

    /// The series so far as polynomials in `time`, if their last coefficients are zero and all are known exactly.
    fn polynomials(&self, time: &Var) -> Option<Vec<(Var, Term)>> {
        let polynomial = |series: &Series| {
            let (_, lower) = series.split_last().filter(|(last, _)| **last == Interval::ZERO)?;
            lower
                .iter()
                .rev()
                .try_fold(Term::integer(0), |sum, next| Some(sum * Term::var(time) + Term::rational(next.exact()?)))
        };
        self.series.iter().map(|(var, series)| Some((var.clone(), polynomial(series)?))).collect()
    }
}

impl Integrator<'_> {
    /// The solution from `state` as polynomials in `time`, if it is such.
    pub fn exact_solution(
        self,
        state: &State,
        time: &Var,
        cancel: &Cancel,
    ) -> Result<Option<Vec<(Var, Term)>>, Stopped> {
        let evolving = self.ode.evolving();
        let mut number = |term: &Term| {
            let fixed = Some(term).filter(|term| !term.free().intersects(&evolving))?;
            Some(Term::rational((self.value)(fixed, state)?.exact()?))
        };
        let rates: Vec<_> =
            self.ode.rates.iter().map(|rate| (&rate.var, rate.term.replace_terms(&mut number))).collect();
        let mut expansion = Expansion::new(self, state);
        while let Some(longer) =
            expansion.filter(|expansion| expansion.length <= MOST_DEGREE + 1).and_then(Expansion::extended)
        {
            cancel.spend((longer.length.pow(2) * rates.len()) as u64)?;
            if let Some(solution) = longer.polynomials(time) {
                let (mut symbols, mut solves) = (Symbols::default(), true);
                let clock = symbols.variable(time);
                for (var, rate) in &rates {
                    let (Ok(path), Ok(rate)) = (Term::var(var).substitute(&solution), rate.substitute(&solution))
                    else {
                        return Ok(None);
                    };
                    solves &=
                        symbols.polynomial(&path, cancel)?.derivative(clock) == symbols.polynomial(&rate, cancel)?;
                }
                if solves {
                    return Ok(Some(solution));
                }
            }
            expansion = Some(longer);
        }
        Ok(None)
    }

    /// `state` moved on for a `time` at the rates that the states in `cover` have.
    fn picard(self, state: &State, cover: &State, time: &Interval) -> Option<State> {
        let mut image = state.clone();
        for rate in &self.ode.rates {
            image.insert(rate.var.clone(), state.get(&rate.var)? + &(time * &(self.value)(&rate.term, cover)?));
        }
        Some(image)
    }

    /// A box that a solution from `state` does not leave during `times`.
    fn cover(self, state: &State, times: &Interval) -> Option<State> {
        let mut guess = self.picard(state, state, times)?;
        for _ in 0..4 + self.ode.rates.len() {
            for rate in &self.ode.rates {
                let range = guess.get_mut(&rate.var)?;
                *range = range.widened(&(range.width() / RBig::from(4)));
            }
            let image = self.picard(state, &guess, times)?;
            if guess.values().zip(image.values()).all(|(outer, inner)| outer.contains(inner)) {
                return Some(image);
            }
            guess = image;
        }
        None
    }

    /// A box for all the states up to `duration`, if the domain certainly holds in it.
    pub fn throughout(self, state: &State, duration: &RBig) -> Option<State> {
        let cover = self.cover(state, &Interval::new(RBig::ZERO, duration.clone()))?;
        truth(&self.ode.domain, &|term| (self.value)(term, &cover))?.then_some(cover)
    }

    /// The state after `length`, if the domain certainly holds until then. Unless `is_finest`, the result must be tight.
    fn step(
        self,
        state: &State,
        length: &RBig,
        Precision { order, bits }: Precision,
        is_finest: bool,
    ) -> Option<State> {
        let times = Interval::new(RBig::ZERO, length.clone());
        let cover = self.cover(state, &times)?;
        let expansions = Expansion::up_to(self, state, order - 1).zip(Expansion::up_to(self, &cover, order));
        let with_remainder = |term: &Term| {
            let (start, throughout) = expansions.as_ref()?;
            let mut series = start.of(term)?;
            series.push(throughout.of(term)?.pop()?);
            Some(series)
        };
        let range = |term: &Term| {
            with_remainder(term).map(|series| horner(&series, &times)).or_else(|| (self.value)(term, &cover))
        };
        truth(&self.ode.domain, &range).filter(|holds| *holds)?;
        let time = Interval::from(length.clone());
        if expansions.is_none() {
            // At a kink of `abs`, `min` or `max`, only the mean value theorem is left.
            return self.picard(state, &cover, &time).filter(|_| is_finest);
        }
        let mut next = state.clone();
        for rate in &self.ode.rates {
            let series = with_remainder(&Term::var(&rate.var))?;
            let error = series[order].width() * length.pow(order as isize) * RBig::from(2).pow(bits);
            if !is_finest && error > series[0].magnitude().max(RBig::ONE) {
                return None;
            }
            next.insert(rate.var.clone(), horner(&series, &time));
        }
        Some(next)
    }

    /// Contains the state after `duration`, if a solution certainly lasts that long inside the domain.
    pub fn enclose(
        self,
        state: &State,
        duration: &RBig,
        precision: Precision,
        cancel: &Cancel,
    ) -> Result<Option<State>, Stopped> {
        let work =
            100 * precision.order as u64 / 7 * self.ode.rates.iter().map(|rate| rate.term.size() as u64).sum::<u64>();
        let (mut state, mut left, mut parts) = (state.clone(), FINEST, FINEST);
        while left > 0 {
            cancel.spend(work)?;
            parts = parts.min(left);
            match self.step(&state, &(duration * RBig::from(parts) / RBig::from(FINEST)), precision, parts == 1) {
                Some(next) => (state, left, parts) = (next, left - parts, parts + parts.div_ceil(2)),
                None if parts == 1 => return Ok(None),
                None => parts /= 2,
            }
        }
        Ok(Some(state))
    }
}
