//! Follows a differential equation exactly, by its Taylor series at the current state.
//!
//! If the series ends, it is the solution, and a polynomial identity confirms that. Otherwise Moore's interval method
//! encloses the solution step by step: Picard's operator gives a box that the solution cannot leave, and the last Taylor
//! coefficient over that box bounds the remainder.

use std::collections::BTreeMap;

use dashu::rational::RBig;

use super::interval::{Interval, State, truth, value};
use crate::cancel::{Cancel, Stopped};
use crate::polynomial::Symbols;
use crate::syntax::{Builtin, Comparison, Ode, Operator, Substitute, Term, TermKind, Var};

/// The highest degree of a polynomial solution that is recognised.
const MOST_DEGREE: usize = 16;

/// The degree of the remainder term.
const ORDER: usize = 7;

/// No step is shorter than the duration over this.
const FINEST: u32 = 1 << 10;

/// Coefficients from the constant up.
type Series = Vec<Interval>;

/// The series of every evolving variable, all of one length.
struct Expansion<'a> {
    ode: &'a Ode,
    state: &'a State,
    series: BTreeMap<Var, Series>,
    length: usize,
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
    fn new(ode: &'a Ode, state: &'a State) -> Option<Self> {
        let series = ode.rates.iter().map(|rate| Some((rate.var.clone(), vec![state.get(&rate.var)?.clone()])));
        Some(Self { ode, state, series: series.collect::<Option<_>>()?, length: 1 })
    }

    fn up_to(ode: &'a Ode, state: &'a State, degree: usize) -> Option<Self> {
        (0..degree).try_fold(Self::new(ode, state)?, |expansion, _| expansion.extended())
    }

    /// With one more coefficient.
    fn extended(mut self) -> Option<Self> {
        let share = Interval::from(RBig::ONE / RBig::from(self.length));
        let next = self
            .ode
            .rates
            .iter()
            .map(|rate| Some(self.of(&rate.term)?.last()? * &share))
            .collect::<Option<Vec<_>>>()?;
        for (rate, coefficient) in self.ode.rates.iter().zip(next) {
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
        if self.length == 1 || !term.free().iter().any(|var| self.series.contains_key(var)) {
            return Some(self.constant(value(term, self.state)?));
        }
        let negated = |series: Series| series.iter().map(|coefficient| -coefficient).collect();
        Some(match term.exposed() {
            TermKind::Var(var) => self.series.get(var)?.clone(),
            TermKind::Neg(inner) => negated(self.of(inner)?),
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

/// The solution from `state` as polynomials in `time`, if it is such.
pub fn exact_solution(
    ode: &Ode,
    state: &State,
    time: &Var,
    cancel: &Cancel,
) -> Result<Option<Vec<(Var, Term)>>, Stopped> {
    let evolving = ode.evolving();
    let mut number = |term: &Term| {
        let fixed = Some(term).filter(|term| !term.free().intersects(&evolving))?;
        Some(Term::rational(value(fixed, state)?.exact()?))
    };
    let rates: Vec<_> = ode.rates.iter().map(|rate| (&rate.var, rate.term.replace_terms(&mut number))).collect();
    let mut expansion = Expansion::new(ode, state);
    while let Some(longer) =
        expansion.filter(|expansion| expansion.length <= MOST_DEGREE + 1).and_then(Expansion::extended)
    {
        cancel.spend((longer.length.pow(2) * rates.len()) as u64)?;
        if let Some(solution) = longer.polynomials(time) {
            let (mut symbols, mut solves) = (Symbols::default(), true);
            let clock = symbols.variable(time);
            for (var, rate) in &rates {
                let (Ok(path), Ok(rate)) = (Term::var(var).substitute(&solution), rate.substitute(&solution)) else {
                    return Ok(None);
                };
                solves &= symbols.polynomial(&path, cancel)?.derivative(clock) == symbols.polynomial(&rate, cancel)?;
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
fn picard(ode: &Ode, state: &State, cover: &State, time: &Interval) -> Option<State> {
    let mut image = state.clone();
    for rate in &ode.rates {
        image.insert(rate.var.clone(), state.get(&rate.var)? + &(time * &value(&rate.term, cover)?));
    }
    Some(image)
}

/// A box that a solution from `state` does not leave during `times`.
fn cover(ode: &Ode, state: &State, times: &Interval) -> Option<State> {
    let mut guess = picard(ode, state, state, times)?;
    for _ in 0..4 + ode.rates.len() {
        for rate in &ode.rates {
            let range = guess.get_mut(&rate.var)?;
            let margin = range.width() / RBig::from(4);
            *range = Interval::new(&range.low - &margin, &range.high + &margin);
        }
        let image = picard(ode, state, &guess, times)?;
        if guess.values().zip(image.values()).all(|(outer, inner)| outer.contains(inner)) {
            return Some(image);
        }
        guess = image;
    }
    None
}

/// The state after `length`, if the domain certainly holds until then. Unless `is_finest`, the result must be tight.
fn step(ode: &Ode, state: &State, length: &RBig, is_finest: bool) -> Option<State> {
    let times = Interval::new(RBig::ZERO, length.clone());
    let cover = cover(ode, state, &times)?;
    let expansions = Expansion::up_to(ode, state, ORDER - 1).zip(Expansion::up_to(ode, &cover, ORDER));
    let with_remainder = |term: &Term| {
        let (start, throughout) = expansions.as_ref()?;
        let mut series = start.of(term)?;
        series.push(throughout.of(term)?.pop()?);
        Some(series)
    };
    let range =
        |term: &Term| with_remainder(term).map(|series| horner(&series, &times)).or_else(|| value(term, &cover));
    truth(&ode.domain, &range).filter(|holds| *holds)?;
    let time = Interval::from(length.clone());
    if expansions.is_none() {
        // At a kink of `abs`, `min` or `max`, only the mean value theorem is left.
        return picard(ode, state, &cover, &time).filter(|_| is_finest);
    }
    let mut next = state.clone();
    for rate in &ode.rates {
        let series = with_remainder(&Term::var(&rate.var))?;
        let error = series[ORDER].width() * length.pow(ORDER as isize) * RBig::from(1 << 20);
        if !is_finest && error > series[0].magnitude().max(RBig::ONE) {
            return None;
        }
        next.insert(rate.var.clone(), horner(&series, &time));
    }
    Some(next)
}

/// Contains the state after `duration`, if a solution certainly lasts that long inside the domain.
pub fn enclose(ode: &Ode, state: &State, duration: &RBig, cancel: &Cancel) -> Result<Option<State>, Stopped> {
    let work = 100 * ode.rates.iter().map(|rate| rate.term.size() as u64).sum::<u64>();
    let (mut state, mut left, mut parts) = (state.clone(), FINEST, FINEST);
    while left > 0 {
        cancel.spend(work)?;
        parts = parts.min(left);
        match step(ode, &state, &(duration * RBig::from(parts) / RBig::from(FINEST)), parts == 1) {
            Some(next) => (state, left, parts) = (next, left - parts, parts + parts.div_ceil(2)),
            None if parts == 1 => return Ok(None),
            None => parts /= 2,
        }
    }
    Ok(Some(state))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parse::formula;
    use crate::syntax::{FormulaKind, ProgramKind};

    /// The truth of the postcondition after `duration`, from x=1 and y=0.
    fn after(text: &str, duration: i32) -> Option<bool> {
        let claim = formula(text);
        let FormulaKind::Modal(_, program, post) = claim.kind() else { panic!("{text}") };
        let ProgramKind::Ode(ode) = program.kind() else { panic!("{text}") };
        let start = State::from([(Var::new("x"), Interval::ONE), (Var::new("y"), Interval::ZERO)]);
        let end = enclose(ode, &start, &duration.into(), &Cancel::default()).unwrap()?;
        truth(post, &|term| value(term, &end))
    }

    #[test]
    fn enclosures_contain_the_known_solutions() {
        assert_eq!(after("[{x'=x}](2.7182<x & x<2.7183)", 1), Some(true));
        assert_eq!(after("[{x'=x}]x!=2.718281828459045235360287", 1), None);
        assert_eq!(after("[{x'=-y, y'=x}](-0.4162<x & x<-0.4161 & 0.9092<y & y<0.9094)", 2), Some(true));
        assert_eq!(after("[{x'=1/x, y'=sqrt(x^2)}](2.999<x & x<3.001 & 8.66<y & y<8.67)", 4), Some(true));
        assert_eq!(after("[{x'=-1, y'=abs(x)}](0.99<y & y<1.01)", 2), Some(true));
    }

    #[test]
    fn the_domain_must_hold_throughout() {
        assert_eq!(after("[{x'=-y, y'=x & y>=0}]true", 3), Some(true));
        assert_eq!(after("[{x'=-y, y'=x & y>=0}]true", 7), None);
        assert_eq!(after("[{x'=x & x!=2}]true", 1), None);
    }

    #[test]
    fn no_enclosure_outlasts_the_solution() {
        assert_eq!(after("[{x'=x^2}]true", 1), None);
        assert_eq!(after("[{x'=-1/x}]true", 1), None);
    }
}
