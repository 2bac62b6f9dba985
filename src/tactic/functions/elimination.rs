//! Quantifier elimination with functions: a guess, which counts only once it is proved.

use super::applications::applications;
use super::projection::Projection;
use super::verdict::{close, is_valid, sign};
use super::witnesses::Witnesses;
use crate::arithmetic;
use crate::cancel::Stopped;
use crate::enclosure::{Interval, function_value};
use crate::polynomial::Symbols;
use crate::syntax::{
    Builtin, Comparison, Connective, Formula, FormulaKind, Quantifier, Sequent, Substitute, Term, Var,
};
use crate::tactic::{Engine, Failure};

/// Like [`arithmetic::eliminate`].
pub fn eliminate(
    engine: &Engine<'_>,
    formula: &Formula,
    assumptions: &Formula,
) -> Result<Result<Formula, String>, Stopped> {
    if !formula.has_transcendental() {
        return arithmetic::eliminate(formula, assumptions, &engine.cancel);
    }
    let facts: Vec<_> = assumptions.conjuncts().into_iter().filter(Formula::is_first_order).collect();
    match equivalent(engine, &facts, formula) {
        Ok(Some(found)) => Ok(Ok(found)),
        Err(Failure::Stopped(stopped)) => Err(stopped),
        _ => Ok(Err("no equivalent without quantifiers was found from what is known of its functions".into())),
    }
}

fn equivalent(engine: &Engine<'_>, facts: &[Formula], formula: &Formula) -> Result<Option<Formula>, Failure> {
    for (value, claim) in [(true, formula.clone()), (false, !formula.clone())] {
        if is_valid(engine, facts, claim)? {
            return Ok(Some(Formula::constant(value)));
        }
    }
    let sign = &|facts: &[Formula], term: &Term, comparisons: &[Comparison]| sign(engine, facts, term, comparisons);
    let guess = &|quantifier, var: &Var, body: &Formula| match over_range(quantifier, var, body) {
        Some(guess) => Ok(Some(guess)),
        None => at_roots(engine, quantifier, var, body),
    };
    let projection = Projection { sign, guess, cancel: &engine.cancel };
    let found = projection.eliminated(facts, formula)?.map(|found| projection.simplified(facts, &found));
    let Some(found) = found.transpose()?.flatten() else { return Ok(None) };
    let same = Sequent::new(facts.iter().cloned(), [formula.clone().equiv(found.clone())]);
    Ok(Failure::caught(close(engine, &same))?.map(|_| found))
}

/// The body at the ties of its comparisons. That is all of it if what matters is at its extreme at the end of a range.
fn at_roots(
    engine: &Engine<'_>,
    quantifier: Quantifier,
    var: &Var,
    body: &Formula,
) -> Result<Option<Formula>, Failure> {
    let mut instances = Vec::new();
    for root in (Witnesses { var, body, cancel: &engine.cancel }).roots()? {
        let known = root.application.as_ref();
        let solved =
            body.replace_terms(&mut |term| known.filter(|known| known.0 == *term).map(|known| known.1.clone()));
        let instance = solved.substitute(&[(var.clone(), root.value)])?;
        instances.push(instance.replace_terms(&mut |term| at_number(term, engine)));
    }
    Ok((!instances.is_empty())
        .then(|| if quantifier == Quantifier::Forall { Formula::all(instances) } else { Formula::any(instances) }))
}

/// The body over the range of a sine or cosine, if that is all that it knows of the variable.
fn over_range(quantifier: Quantifier, var: &Var, body: &Formula) -> Option<Formula> {
    let is_wave = |term: &Term| matches!(term.as_unary(), Some((Builtin::Sin | Builtin::Cos, _)));
    let wave = applications(body).into_iter().find(|term| is_wave(term) && term.free().contains(var))?;
    let height = body.mentioned().fresh("u_");
    let plain = body.replace_terms(&mut |term| (*term == wave).then(|| Term::var(&height)));
    let plain = without_bounds(&plain, var);
    let range = Comparison::LessEqual.of(Term::var(&height) * Term::var(&height), Term::integer(1));
    (!plain.free().contains(var)).then(|| {
        quantifier.of(&height, if quantifier == Quantifier::Forall { range.implies(plain) } else { range.and(plain) })
    })
}

/// Without the assumption `var>=0`, which an evolution makes of its duration.
fn without_bounds(body: &Formula, var: &Var) -> Formula {
    match body.kind() {
        FormulaKind::Binary(Connective::Imply | Connective::And, bound, rest)
            if *bound == Comparison::GreaterEqual.of(Term::var(var), Term::integer(0)) =>
        {
            rest.clone()
        }
        _ => body.clone(),
    }
}

/// A function of a number with that number worked out, or its value if that is rational.
fn at_number(term: &Term, engine: &Engine<'_>) -> Option<Term> {
    let (function, argument) = term.as_unary()?;
    let mut symbols = Symbols::default();
    let polynomial = symbols.polynomial(argument, &engine.cancel).ok()?;
    let number = symbols.term(&polynomial).as_rational()?;
    let value = function_value(function, &[number.clone().into()]);
    Some(
        value.as_ref().and_then(Interval::exact).map_or(function.clone().of([Term::rational(&number)]), Term::rational),
    )
}
