//! First integrals with logarithms and other functions in them, and energies that damping only lowers.
//!
//! An integral is a sum of a few monomials, functions and logarithms, whose weights may depend on the constants.

use std::collections::BTreeMap;

use super::field::{Field, assumptions};
use super::history::{Chain, initially};
use super::integrals::{Gradients, affordable_degree, monomials};
use crate::algebra::{Fraction, fraction_dependencies};
use crate::cancel::Cancel;
use crate::kernel::ode::Evolution;
use crate::polynomial::{Monomial, Polynomial, Symbols, Variable};
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual};
use crate::syntax::{Builtin, Comparison, Formula, Modality, Ode, Place, Rate, Sequent, Term};
use crate::tactic::{Engine, Failure, functions};

/// The most monomials in the variables alone, and their highest degree.
const MOST_MONOMIALS: usize = 40;
const HIGHEST_DEGREE: u32 = 4;

/// A term that an integral may have, its derivative, and the invariant that keeps it defined.
struct Part {
    term: Polynomial,
    rate: Polynomial,
    condition: Option<Formula>,
}

/// A first integral of a system, or of that system without its damping.
struct Energy {
    term: Term,
    /// The invariants that keep it defined.
    conditions: Vec<Formula>,
    is_damped: bool,
}

/// Guesses in which each integral keeps its initial value. For the system without its damping, it keeps to one side of that.
pub fn guesses(engine: &Engine<'_>, evolution: &Evolution<'_>) -> Result<Vec<Chain>, Failure> {
    let mut chains = Vec::new();
    for Energy { term, conditions, is_damped } in energies(engine, evolution)? {
        let comparisons: &[Comparison] = match is_damped {
            true => &[LessEqual, GreaterEqual],
            false if term.has_transcendental() || !conditions.is_empty() => &[Equal],
            // The search for polynomial invariants finds it.
            false => &[],
        };
        let fact = |comparison: &Comparison| comparison.of(term.clone(), initially(evolution.ode, &term));
        chains.extend(comparisons.iter().map(|it| conditions.iter().cloned().chain([fact(it)]).collect()));
    }
    Ok(chains)
}

/// What `ode` conserves, or would without its damping, if it took the place of the conclusion at `place`.
pub fn integrals(engine: &Engine<'_>, goal: &Sequent, place: Place, ode: &Ode) -> Result<Vec<Term>, Failure> {
    let goal = goal.replaced(place, Modality::Box.of(ode.clone().program(), Formula::constant(true)));
    Ok(energies(engine, &Evolution::at(&goal, place)?)?.into_iter().map(|energy| energy.term).collect())
}

fn energies(engine: &Engine<'_>, evolution: &Evolution<'_>) -> Result<Vec<Energy>, Failure> {
    let (field, mut found) = (Field::of(evolution, &engine.cancel)?, Vec::<Energy>::new());
    if evolution.ode.has_inequality() {
        return Ok(found);
    }
    let undamped = Some(without_damping(evolution.ode, &engine.cancel)?).filter(|ode| ode != evolution.ode);
    let undamped = undamped.map(|ode| (field.with_ode(ode), true));
    for (mut field, is_damped) in [(field, false)].into_iter().chain(undamped) {
        let parts = parts(engine, &mut field, &assumptions(evolution))?;
        let mut gradients = Gradients::default();
        for weights in weights(&mut field, &parts, &engine.cancel)? {
            let used: Vec<_> = parts.iter().zip(weights).filter(|(_, weight)| !weight.is_zero()).collect();
            let sum = used.iter().fold(Polynomial::zero(), |sum, (part, weight)| &sum + &(&part.term * weight));
            let term = field.term(&sum.clone().normalised());
            let moving: Vec<_> = sum.variables().into_iter().filter(|symbol| field.changes(*symbol)).collect();
            if gradients.admits(&sum, &moving, &engine.cancel)? && found.iter().all(|energy| energy.term != term) {
                let conditions = used.iter().filter_map(|(part, _)| part.condition.clone()).collect();
                found.push(Energy { term, conditions, is_damped });
            }
        }
    }
    Ok(found)
}

/// The system without the terms of each rate that read its own variable.
pub fn without_damping(ode: &Ode, cancel: &Cancel) -> Result<Ode, Failure> {
    let (mut symbols, mut rates) = (Symbols::default(), ode.rates.clone());
    for Rate { var, term, .. } in &mut rates {
        let whole = symbols.polynomial(term, cancel)?;
        let kept = whole
            .filtered(|monomial| monomial.powers().iter().all(|power| !symbols.meaning(power.0).free().contains(var)));
        if kept != whole {
            *term = symbols.term(&kept);
        }
    }
    Ok(Ode { rates, ..ode.clone() })
}

fn parts(engine: &Engine<'_>, field: &mut Field, initial: &[Formula]) -> Result<Vec<Part>, Failure> {
    let (cancel, state) = (&engine.cancel, field.symbols_of(&field.ode.evolving()));
    let rates = state.iter().map(|symbol| field.rate(*symbol, cancel)).collect::<Result<Vec<_>, _>>()?;
    // The function in a rate, and those in its derivative, which for a sine or cosine include its integral.
    let mut applied: Vec<Variable> = Vec::new();
    let mut pending = rates.clone();
    while let Some(polynomial) = pending.pop() {
        for symbol in polynomial.variables() {
            if field.changes(symbol) && field.meaning(symbol).is_transcendental() && !applied.contains(&symbol) {
                pending.extend(Failure::caught(field.rate(symbol, cancel))?);
                applied.push(symbol);
            }
        }
    }
    let degree = affordable_degree(state.len(), MOST_MONOMIALS, HIGHEST_DEGREE).max(1);
    let with_functions = monomials(&state, 1)
        .into_iter()
        .flat_map(|factor| applied.iter().map(move |it| factor.times(&Monomial::power(*it, 1))));
    let (plain, mut found) = (monomials(&state, degree).into_iter().skip(1), Vec::new());
    let (low, high): (Vec<_>, Vec<_>) = plain.partition(|monomial| monomial.total_degree() <= 2);
    let mut logarithms = logarithms(engine, field, &state, &rates, initial)?;
    logarithms.extend(reciprocals(field, &applied, cancel)?);
    // Simple parts come first, so that a later integral, such as the square of one, is not mistaken for a simple one.
    for (index, monomial) in low.iter().cloned().chain(with_functions).chain(high).enumerate() {
        let term = Polynomial::monomial(monomial);
        found.extend(Failure::caught(field.derivative(&term, cancel))?.map(|rate| Part {
            term,
            rate,
            condition: None,
        }));
        if index + 1 == low.len() {
            found.append(&mut logarithms);
        }
    }
    Ok(found)
}

/// Those of the variables, and of the factors of the rates, that divide their own derivative or stand in a denominator.
fn logarithms(
    engine: &Engine<'_>,
    field: &mut Field,
    state: &[Variable],
    rates: &[Polynomial],
    initial: &[Formula],
) -> Result<Vec<Part>, Failure> {
    let (cancel, mut bases) = (&engine.cancel, state.iter().copied().map(Polynomial::variable).collect::<Vec<_>>());
    for rate in rates.iter().filter(|rate| !rate.is_constant()) {
        for (factor, _) in rate.factors(cancel)? {
            bases.extend(
                (state.iter().any(|symbol| factor.degree(*symbol) > 0) && !bases.contains(&factor)).then_some(factor),
            );
        }
    }
    let mut found = Vec::new();
    for base in bases {
        let Some(speed) = Failure::caught(field.derivative(&base, cancel))?.filter(|speed| !speed.is_zero()) else {
            continue;
        };
        let inverse = field.polynomial(&(Term::integer(1) / field.term(&base)), cancel)?;
        let is_divisor = inverse.as_variable().is_some_and(|symbol| rates.iter().any(|rate| rate.degree(symbol) > 0));
        let Some(rate) = speed.divide_exactly(&base, cancel)?.or_else(|| is_divisor.then(|| &speed * &inverse)) else {
            continue;
        };
        if let Some(sign) = functions::sign(engine, initial, &field.term(&base), &[Greater, Less])? {
            let positive = field.term(&if sign == Greater { base.clone() } else { -&base });
            let term = field.polynomial(&Builtin::Ln.of([positive.clone()]), cancel)?;
            let condition = Some(Greater.of(positive, Term::integer(0)));
            // Under quadratic drag, the inverse of the speed grows evenly.
            let shrinking = rate.divide_exactly(&base, cancel)?;
            found.push(Part { term, rate, condition: condition.clone() });
            found.extend(shrinking.map(|rate| Part { term: inverse, rate: -rate, condition }));
        }
    }
    Ok(found)
}

/// `exp(-u)`, for each `exp(u)` that divides the derivative of u.
fn reciprocals(field: &mut Field, applied: &[Variable], cancel: &Cancel) -> Result<Vec<Part>, Failure> {
    let mut found = Vec::new();
    for &symbol in applied {
        if let Some((Builtin::Exp, exponent)) = field.meaning(symbol).clone().as_unary() {
            let opposite = -field.polynomial(exponent, cancel)?;
            let speed = Failure::caught(field.derivative(&opposite, cancel))?.unwrap_or_else(Polynomial::one);
            let term = field.polynomial(&Builtin::Exp.of([field.term(&opposite)]), cancel)?;
            let rate = speed.divide_exactly(&Polynomial::variable(symbol), cancel)?;
            found.extend(rate.map(|rate| Part { term, rate, condition: None }));
        }
    }
    Ok(found)
}

/// The weights under which the derivatives cancel, for the first few integrals.
fn weights(field: &mut Field, parts: &[Part], cancel: &Cancel) -> Result<Vec<Vec<Polynomial>>, Failure> {
    let mut rows: BTreeMap<Monomial, Vec<Fraction>> = BTreeMap::new();
    for (column, part) in parts.iter().enumerate() {
        for (monomial, number) in without_squared_cosines(field, &part.rate, cancel)?.terms() {
            let row = rows.entry(monomial.restricted(|symbol| field.changes(symbol)));
            let entry = &mut row.or_insert_with(|| vec![Fraction::number(0); parts.len()])[column];
            *entry = &*entry + &Polynomial::term(monomial.restricted(|symbol| !field.changes(symbol)), number).into();
        }
    }
    let mut found = fraction_dependencies(rows.into_values().collect(), parts.len(), cancel)?;
    found.truncate(2 * field.ode.rates.len());
    Ok(found)
}

fn without_squared_cosines(field: &mut Field, polynomial: &Polynomial, cancel: &Cancel) -> Result<Polynomial, Failure> {
    let mut reduced = polynomial.clone();
    for symbol in polynomial.variables().into_iter().filter(|symbol| polynomial.degree(*symbol) > 1) {
        if let Some((Builtin::Cos, angle)) = field.meaning(symbol).clone().as_unary() {
            let (sine, cosine) =
                (field.polynomial(&Builtin::Sin.of([angle.clone()]), cancel)?, Polynomial::variable(symbol));
            let unit = &(&(&cosine * &cosine) + &(&sine * &sine)) - &Polynomial::one();
            reduced = reduced.pseudo_remainder(&unit, symbol, cancel)?;
        }
    }
    Ok(reduced)
}
