//! Reading a tactic's arguments as its declaration says, among the names of the model and the goal.

use crate::error::{Error, Span};
use crate::parse::{Argument, Locator, Undeclared};
use crate::syntax::{Sequent, VarSet};
use crate::tactic::conventions::{Folding, Quotes};
use crate::tactic::{Declaration, Engine, Failure, Parameter, Value, locate};

/// The values, and the locator of the position if one is given.
pub fn read<'a>(
    engine: &Engine<'_>,
    tactic: &Declaration,
    arguments: &'a [Argument],
    span: &Span,
    goal: &Sequent,
) -> Result<(Vec<Value>, Option<&'a Locator>), Failure> {
    let misfit = || {
        let error = span.error(format!("`{}` does not take these arguments", tactic.name));
        Failure::Mistake(
            error.label(format!("expected {}", tactic.usage())).help(format!("for example: {}", tactic.example.1)),
        )
    };
    let parameters = &tactic.parameters[..tactic.parameters.len() - usize::from(tactic.takes_position())];
    let required = parameters.iter().filter(|parameter| !parameter.is_optional()).count();
    let (locator, arguments) = match arguments.split_last() {
        Some((Argument::Locator(last), rest)) if tactic.takes_position() && rest.len() >= required => {
            (Some(last), rest)
        }
        _ => (None, arguments),
    };
    let mut spare =
        arguments.len().checked_sub(required).filter(|_| arguments.len() <= parameters.len()).ok_or_else(misfit)?;
    let (mut arguments, mut known, mut values) = (arguments.iter(), None, Vec::new());
    for parameter in parameters {
        if parameter.is_optional() && spare == 0 {
            values.push(Value::Absent);
            continue;
        }
        spare -= usize::from(parameter.is_optional());
        values.push(match (parameter.kind(), arguments.next()) {
            (Parameter::Place, Some(Argument::Locator(locator))) => {
                let quoted = locate::exact_quotation(engine, locator)?;
                Value::Place(locate::candidates(engine, locator, quoted.as_ref(), goal)?[0].place)
            }
            (kind, Some(Argument::Text(texts)))
                if kind != Parameter::Place
                    && (texts.len() == 1 || matches!(kind, Parameter::Formulas | Parameter::Terms)) =>
            {
                value(engine, kind, texts, known.get_or_insert_with(|| goal.mentioned()))?
            }
            // Such as the seconds in `QE("Z3", 10)`.
            (Parameter::Text, Some(Argument::Locator(number))) if parameter.is_optional() => {
                Value::Text(number.span.text().to_owned())
            }
            _ => return Err(misfit()),
        });
    }
    let has_none_folded = || !goal.iter().any(|(_, formula)| formula.has_definition());
    if matches!(engine.conventions.folding, Folding::Expanded | Folding::ExpandedByDefault) && has_none_folded() {
        values = values.iter().map(Value::unfolded).collect();
    }
    Ok((values, locator))
}

/// The values of a call as they would be on any goal, if it supplies some.
pub fn supplied(engine: &Engine<'_>, tactic: &Declaration, arguments: &[Argument], name: &Span) -> Option<Vec<Value>> {
    let (values, _) = read(engine, tactic, arguments, name, &Sequent::default()).ok()?;
    values.iter().any(|value| !matches!(value, Value::Absent)).then_some(values)
}

/// Variables that the argument brings in are added to `known`, for the arguments after it.
fn value(engine: &Engine<'_>, kind: Parameter, texts: &[Span], known: &mut VarSet) -> Result<Value, Error> {
    let (scope, text) = (engine.scope, &texts[0]);
    let in_goal =
        if engine.conventions.quotes == Quotes::Exact { Undeclared::Accept } else { Undeclared::InGoal(known) };
    Ok(match kind {
        Parameter::Formula => Value::Formula(scope.formula(text, in_goal)?),
        Parameter::OpenFormula => Value::Formula(scope.formula(text, Undeclared::Accept)?),
        Parameter::Formulas => Value::Formulas(
            texts.iter().map(|text| scope.formulas(text, in_goal)).collect::<Result<Vec<_>, _>>()?.concat(),
        ),
        Parameter::Term => Value::Term(scope.term(text, in_goal)?),
        Parameter::Terms => {
            Value::Terms(texts.iter().map(|text| scope.terms(text, in_goal)).collect::<Result<Vec<_>, _>>()?.concat())
        }
        Parameter::Program => Value::Program(scope.program(text, in_goal)?),
        Parameter::Variable => {
            let term = scope.term(text, Undeclared::Accept)?;
            let var = term
                .as_var()
                .filter(|var| !var.is_constant())
                .ok_or_else(|| text.error("a variable is needed here"))?;
            *known = known.union(&VarSet::of(var));
            Value::Variable(var.clone())
        }
        Parameter::Ode => {
            let ode = scope.ode(text, Undeclared::Accept)?;
            *known = known.union(&ode.evolving());
            Value::Ode(if engine.conventions.quotes == Quotes::Exact {
                ode
            } else {
                scope.ode(text, Undeclared::InGoal(known))?
            })
        }
        _ => Value::Text(text.text().to_owned()),
    })
}
