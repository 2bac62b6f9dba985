//! Deciding validity: a formula is valid if its negation has no model.

use super::query::{Model, checked_model, find_model};
use super::solve::{Solver, holds};
use crate::algebra::Point;
use crate::arithmetic::condition::Condition;
use crate::arithmetic::failure::Failure;
use crate::arithmetic::models::counterexample::{Counterexample, Value};
use crate::arithmetic::models::evaluate::complete;
use crate::arithmetic::translate::builder::{Application, Builder, Function};
use crate::arithmetic::translate::formulas::Translator;
use crate::arithmetic::work::Work;
use crate::cancel::{Cancel, Stopped};
use crate::polynomial::{Polynomial, Signs};
use crate::syntax::Formula;

/// The work spent on looking for a better counterexample once there is one.
const POLISH: u64 = 20_000;

#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    Valid,
    Invalid(Counterexample),
    /// Why there is no answer.
    Unknown(String),
}

/// Decides whether a first-order formula is true in every state.
pub fn decide(formula: &Formula, cancel: &Cancel) -> Result<Verdict, Stopped> {
    verdict(formula, &Work::new(cancel)).or_else(|failure| failure.reason().map(Verdict::Unknown))
}

fn verdict(formula: &Formula, work: &Work) -> Result<Verdict, Failure> {
    let solver = Solver::default();
    let negation = |translator: &mut Translator| Ok::<_, Failure>(translator.formula(formula)?.fails);
    let found = find_model(|| Translator::new(work), negation, &solver, work)?;
    let Some(Model { reader: translator, condition: negation, mut point }) = found else {
        return Ok(Verdict::Valid);
    };
    let ordinary = translator.builder.ordinary();
    if !holds(&ordinary, &point, work)? {
        let better = work.attempt(POLISH, |work| {
            match checked_model(&translator.builder, negation.and(ordinary), &solver, work) {
                Err(Failure::Stopped(stopped)) => Err(stopped),
                result => Ok(result.ok().flatten()),
            }
        })?;
        point = better.flatten().unwrap_or(point);
    }
    Ok(Verdict::Invalid(counterexample(&translator, &point, work)?))
}

fn counterexample(translator: &Translator, point: &Point, work: &Work) -> Result<Counterexample, Failure> {
    let value = |variable| {
        Value::of(point, variable, work)?
            .ok_or(Failure::Unsupported("a value of the counterexample cannot be written down".into()))
    };
    let mut counterexample = Counterexample::default();
    for (var, variable) in &translator.free {
        counterexample.values.push((var.clone(), value(*variable)?));
    }
    counterexample.values.sort_by(|a, b| a.0.cmp(&b.0));
    let builder = &translator.builder;
    if builder.concrete {
        counterexample.choices.push("0 for every unspecified function value".into());
    }
    for Application { function, guard, value: variable, .. } in builder.applications() {
        let name = match (function, translator.origins.get(variable)) {
            (Function::InverseOfZero, _) if !may_invert_zero(builder, point)? => continue,
            (Function::InverseOfZero, _) => "1/0".into(),
            _ if !holds(&guard.holds, point, work)? => continue,
            (Function::Predicate(name), _) => {
                let positive = Condition::sign(Polynomial::variable(*variable), Signs::POSITIVE);
                let truth = holds(&positive, point, work)?;
                let text = translator.predicates.get(variable).map_or_else(|| name.to_string(), Formula::to_string);
                counterexample.choices.push(format!("{text} to be {truth}"));
                continue;
            }
            (_, Some(term)) => term.to_string(),
            (_, None) => "an unspecified value".into(),
        };
        counterexample.choices.push(format!("{name} = {}", value(*variable)?));
    }
    Ok(counterexample)
}

/// Whether `1/0` can matter at the point.
fn may_invert_zero(builder: &Builder, point: &Point) -> Result<bool, Stopped> {
    let (mut point, possible) = (point.clone(), builder.inverts_zero());
    complete(&mut point, possible.free_variables());
    holds(&possible, &point, &builder.work)
}
