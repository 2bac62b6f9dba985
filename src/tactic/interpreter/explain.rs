//! Saying why a tactic does not apply, and what would.

use crate::error::{Error, Span};
use crate::parse::Locator;
use crate::syntax::{Connective, Formula, FormulaKind, Modality, Position, ProgramKind, Quantifier, Sequent};
use crate::tactic::library::natural::natural_step;
use crate::tactic::locate::abridged;
use crate::tactic::{Declaration, Parameter, Refusal};

/// One error for the refusals at all the positions tried.
pub fn refusal(
    tactic: &Declaration,
    refusals: Vec<(Option<Position>, Refusal)>,
    locator: Option<&Locator>,
    span: &Span,
    goal: &Sequent,
) -> Error {
    let (name, searched) = (tactic.name, refusals.len() != 1);
    // A failed side condition says more than a formula of the wrong shape.
    let telling = refusals.into_iter().min_by_key(|(_, refusal)| matches!(refusal, Refusal::Needs(_)));
    match telling {
        Some((Some(position), Refusal::Needs(shape))) if !searched => {
            let Some(formula) = goal.at(&position) else { return span.error(format!("`{name}` needs {shape}")) };
            let message = format!("`{name}` needs {shape}, but position {position} is {}", describe(&formula));
            let error = locator.map_or(span, |locator| &locator.span).error(message).label(abridged(&formula));
            match natural_step(goal, &position) {
                Some(next) => error.help(advice(next, &position)),
                None => error.help(format!("for example: {}", tactic.example.1)),
            }
        }
        Some((Some(_), Refusal::Needs(shape))) => span.error(format!("`{name}` needs {shape}, but finds none")),
        Some((None, Refusal::Needs(shape))) => span.error(format!("`{name}` needs {shape}")),
        Some((_, Refusal::Violates(reason))) => span.error(format!("`{name}` fails: {reason}")),
        Some((_, Refusal::Invalid(counterexample))) => span
            .error(format!("`{name}` fails: the arithmetic is not valid"))
            .label(if counterexample.to_string().is_empty() {
                "false".to_owned()
            } else {
                format!("false for {counterexample}")
            })
            .help("an assumption may be missing, or an invariant too weak"),
        None => span.error(format!("`{name}` finds no formula to work on")),
    }
}

fn advice(tactic: &Declaration, position: &Position) -> String {
    let inputs =
        tactic.parameters.iter().filter(|parameter| !parameter.is_optional() && **parameter != Parameter::Position);
    let mut help = tactic.help.chars();
    let lowered: String = help.next().into_iter().flat_map(char::to_lowercase).chain(help).collect();
    format!("`{}({}{position})` {}", tactic.name, "\"...\", ".repeat(inputs.count()), lowered.trim_end_matches('.'))
}

fn describe(formula: &Formula) -> String {
    match formula.exposed() {
        FormulaKind::Constant(value) => return format!("`{value}`"),
        FormulaKind::Compare(..) => "a comparison",
        FormulaKind::Not(_) => "a negation",
        FormulaKind::Binary(Connective::And, ..) => "a conjunction",
        FormulaKind::Binary(Connective::Or, ..) => "a disjunction",
        FormulaKind::Binary(Connective::Imply, ..) => "an implication",
        FormulaKind::Binary(Connective::Equiv, ..) => "an equivalence",
        FormulaKind::Quantified(Quantifier::Forall, ..) => "a universal quantifier",
        FormulaKind::Quantified(Quantifier::Exists, ..) => "an existential quantifier",
        FormulaKind::Predicate(..) | FormulaKind::Defined(_) => "a predicate",
        FormulaKind::Modal(modality, program, _) => {
            let inside = match program.exposed() {
                ProgramKind::Assign(..) => "an assignment",
                ProgramKind::Random(_) => "an assignment of any value",
                ProgramKind::Test(_) => "a test",
                ProgramKind::Ode(_) => "a differential equation",
                ProgramKind::Sequence(..) => "a sequence",
                ProgramKind::Choice(..) => "a choice",
                ProgramKind::Loop(..) => "a loop",
                ProgramKind::Dual(_) => "a dual game",
                ProgramKind::Abstract(_) | ProgramKind::Defined(_) => "an undefined program",
            };
            return format!("a {} with {inside}", if *modality == Modality::Box { "box" } else { "diamond" });
        }
    }
    .to_owned()
}
