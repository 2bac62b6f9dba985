//! Finding the solution of a linear system with constant coefficients, for the kernel to check.
//!
//! The variables are solved for in groups, each driven by those before it, so a group's input need not be linear in them.

mod eigenvalues;
mod signal;

use self::eigenvalues::eigenvalues;
use self::signal::{Complex, Signal};
use crate::algebra::Fraction;
use crate::cancel::Cancel;
use crate::kernel::solution::Solution;
use crate::polynomial::{Polynomial, Symbols};
use crate::syntax::{Builtin, Comparison, Formula, Ode, Operator, Rate, Term, TermKind, Var, VarSet};
use crate::tactic::{Engine, Failure, functions};

/// The most variables that depend on each other, and the highest power of a solution in a later equation.
const LARGEST_GROUP: usize = 4;
const HIGHEST_POWER: u8 = 4;

struct Solver<'a> {
    symbols: Symbols,
    evolving: VarSet,
    known: Vec<(Var, Signal)>,
    cancel: &'a Cancel,
}

/// The solution in terms of `exp`, `sin` and `cos`, if there is such a one. The `facts` on constants say whether a pair oscillates.
pub fn linear_solution(
    engine: &Engine<'_>,
    ode: &Ode,
    time: &Var,
    facts: &[Formula],
) -> Result<Option<Solution>, Failure> {
    let mut solver =
        Solver { symbols: Symbols::default(), evolving: ode.evolving(), known: vec![], cancel: &engine.cancel };
    let sign = |term: &Term| {
        let unknown = || {
            Failure::because(format!(
                "whether the solution oscillates depends on the sign of `{term}`, which the assumptions leave open"
            ))
        };
        functions::sign(engine, facts, term, &[Comparison::Less, Comparison::Greater])?.ok_or_else(unknown)
    };
    let mut pending: Vec<_> = ode.rates.iter().collect();
    while let Some(group) = smallest_group(&pending) {
        if ode.has_inequality() || group.len() > LARGEST_GROUP || solver.solve(&group, &sign)?.is_none() {
            return Ok(None);
        }
        pending.retain(|rate| !group.contains(rate));
    }
    let mut values = Vec::new();
    // What reads more variables comes first, so that assigning in this order rarely needs a copy.
    for (var, signal) in solver.known.iter().rev() {
        values.push((var.clone(), signal.real_part(&mut solver.symbols, time, &engine.cancel)?));
    }
    Ok(Some(Solution { time: time.clone(), values }))
}

/// Equations that read no other of the `pending` variables.
fn smallest_group<'a>(pending: &[&'a Rate]) -> Option<Vec<&'a Rate>> {
    let group_of = |first: &&'a Rate| {
        pending.iter().fold(vec![*first], |group, _| {
            let is_read =
                |rate: &&Rate| group.contains(rate) || group.iter().any(|own| own.term.free().contains(&rate.var));
            pending.iter().copied().filter(is_read).collect()
        })
    };
    pending.iter().map(group_of).min_by_key(Vec::len)
}

impl Solver<'_> {
    fn symbol(&mut self, term: Term) -> Fraction {
        Polynomial::variable(self.symbols.symbol(term)).into()
    }

    /// The course of a term over time, if the variables have these courses.
    fn course(&mut self, term: &Term, values: &[(Var, Signal)]) -> Result<Option<Signal>, Failure> {
        let (cancel, is_constant) = (self.cancel, !term.free().intersects(&self.evolving));
        let mut part = |term| self.course(term, values);
        Ok(match term.exposed() {
            TermKind::Number(number) => Some(Fraction::number(number.clone()).into()),
            TermKind::Var(var) if values.iter().any(|it| it.0 == *var) => {
                values.iter().find(|it| it.0 == *var).map(|it| it.1.clone())
            }
            TermKind::Neg(inner) => part(inner)?.map(|inner| inner.negated()),
            TermKind::Binary(Operator::Power, base, exponent) if small_count(exponent).is_some() => {
                let count = small_count(exponent).unwrap_or_default();
                let power = |base: Signal| {
                    (0..count).try_fold(Fraction::number(1).into(), |power, _| base.times(&power, cancel))
                };
                part(base)?.map(power).transpose()?
            }
            TermKind::Binary(operator, left, right) if *operator != Operator::Power => {
                let Some((left, right)) = part(left)?.zip(part(right)?) else { return Ok(None) };
                match (operator, right.as_constant()) {
                    (Operator::Add, _) => Some(left.plus(&right, cancel)?),
                    (Operator::Subtract, _) => Some(left.plus(&right.negated(), cancel)?),
                    (Operator::Multiply, _) => Some(left.times(&right, cancel)?),
                    (_, Some(divisor)) if !divisor.is_zero() => {
                        Some(left.times(&(&Fraction::number(1) / &divisor).into(), cancel)?)
                    }
                    _ => None,
                }
            }
            _ if is_constant => Some(self.symbol(term.clone()).into()),
            TermKind::Builtin(function @ (Builtin::Exp | Builtin::Sin | Builtin::Cos), arguments) => {
                let line = part(&arguments[0])?.and_then(|argument| argument.as_line());
                line.map(|(start, slope)| self.along_line(function, &start, slope)).transpose()?
            }
            _ => None,
        })
    }

    /// `function(start+slope·t)`
    fn along_line(&mut self, function: &Builtin, start: &Fraction, slope: Fraction) -> Result<Signal, Failure> {
        let argument = signal::written(start, &self.symbols);
        let mut at_start = |function: Builtin| match start.is_zero() {
            true => Fraction::number(u8::from(function != Builtin::Sin)),
            false => self.symbol(function.of([argument.clone()])),
        };
        if *function == Builtin::Exp {
            return Ok(Signal::exponential(at_start(Builtin::Exp).into(), slope.into()));
        }
        let (sine, cosine) = (at_start(Builtin::Sin), at_start(Builtin::Cos));
        let (re, im) = if *function == Builtin::Sin { (sine, -&cosine) } else { (cosine, sine) };
        let half = Complex { re, im }.times(&(&Fraction::number(1) / &Fraction::number(2)).into(), self.cancel)?;
        let rate = Complex { re: Fraction::number(0), im: slope };
        Ok(Signal::exponential(half.conjugate(), rate.conjugate())
            .plus(&Signal::exponential(half, rate), self.cancel)?)
    }

    /// The right-hand sides of `group`, while its variables stay at `point`.
    fn rates_at(&mut self, group: &[&Rate], point: &[Fraction]) -> Result<Option<Vec<Signal>>, Failure> {
        let own = group.iter().zip(point).map(|(rate, value)| (rate.var.clone(), value.clone().into()));
        let values: Vec<_> = own.chain(self.known.clone()).collect();
        group.iter().map(|rate| self.course(&rate.term, &values)).collect::<Result<Option<_>, _>>()
    }

    /// The constant A and the input F of x'=Ax+F, if that is what the group is.
    fn affine(&mut self, group: &[&Rate], start: &[Fraction]) -> Result<Option<(Matrix, Vec<Signal>)>, Failure> {
        let unit =
            |index: usize| (0..group.len()).map(|other| Fraction::number(u8::from(other == index))).collect::<Vec<_>>();
        let Some((input, general)) = self.rates_at(group, &unit(group.len()))?.zip(self.rates_at(group, start)?) else {
            return Ok(None);
        };
        let (mut matrix, mut rebuilt) = (vec![vec![]; group.len()], input.clone());
        for (column, value) in start.iter().enumerate() {
            let Some(rates) = self.rates_at(group, &unit(column))? else { return Ok(None) };
            for (row, rate) in rates.iter().enumerate() {
                let Some(entry) = rate.plus(&input[row].negated(), self.cancel)?.as_constant() else { return Ok(None) };
                rebuilt[row] = rebuilt[row].plus(&(&entry * value).into(), self.cancel)?;
                matrix[row].push(entry);
            }
        }
        for (rebuilt, general) in rebuilt.iter().zip(general) {
            if !rebuilt.plus(&general.negated(), self.cancel)?.is_zero() {
                return Ok(None);
            }
        }
        Ok(Some((matrix, input)))
    }

    /// By Putzer's method: x is the sum of u₁, u₂, …, where u₁'=λ₁u₁+F from x, and uₖ₊₁'=λₖ₊₁uₖ₊₁+(A-λₖ)uₖ from 0.
    fn solve(&mut self, group: &[&Rate], sign: eigenvalues::Signs<'_>) -> Result<Option<()>, Failure> {
        let cancel = self.cancel;
        let mut start: Vec<_> = group.iter().map(|rate| self.symbol(Term::var(&rate.var))).collect();
        let Some((matrix, mut input)) = self.affine(group, &start)? else { return Ok(None) };
        let Some(roots) = eigenvalues(&matrix, &mut self.symbols, sign, cancel)? else { return Ok(None) };
        let mut sums = vec![Signal::default(); group.len()];
        for root in roots {
            let mut parts = Vec::new();
            for (first, input) in start.iter_mut().zip(&input) {
                let free = Signal::exponential(std::mem::replace(first, Fraction::number(0)).into(), root.clone());
                parts.push(free.plus(&input.response(&root, cancel)?, cancel)?);
            }
            for (index, row) in matrix.iter().enumerate() {
                sums[index] = sums[index].plus(&parts[index], cancel)?;
                input[index] = parts[index]
                    .times(&Signal::exponential(root.clone(), Fraction::number(0).into()), cancel)?
                    .negated();
                for (entry, part) in row.iter().zip(&parts) {
                    input[index] = input[index].plus(&part.times(&entry.clone().into(), cancel)?, cancel)?;
                }
            }
        }
        self.known.extend(group.iter().map(|rate| rate.var.clone()).zip(sums));
        Ok(Some(()))
    }
}

type Matrix = Vec<Vec<Fraction>>;

fn small_count(exponent: &Term) -> Option<u8> {
    let exponent = exponent.as_rational().filter(|exponent| exponent.is_int())?;
    u8::try_from(exponent.numerator()).ok().filter(|count| *count <= HIGHEST_POWER)
}
