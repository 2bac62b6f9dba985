//! Judging an `answer`: it is put into a formula, which the kernel must prove.

use std::time::Duration;

use super::lesson::{BLANK, Exercise};
use super::reply::{Fault, Reply};
use crate::cancel::{Cancel, Stopped};
use crate::error::{Error, Span};
use crate::parse::{Model, Tactic, Undeclared};
use crate::session::{Ending, Session, Settings, Task, attempt};
use crate::syntax::{Comparison, Connective, Formula, FormulaKind, VarSet};

/// An answer that takes longer to confirm is not accepted.
const TIME_LIMIT: Duration = Duration::from_secs(30);

pub fn judge(exercise: &Exercise, session: &Session, answer: &Span, cancel: &Cancel) -> Reply {
    let model = session.model();
    let (claim, otherwise) = match exercise.get("check") {
        Some(check) => (filled(check, model, answer)?, "this answer is not right"),
        None if exercise.is_question() => {
            (values(model, answer)?.implies(!model.problem.clone()), "these values do not make the formula false")
        }
        None => return Err(answer.error("this exercise asks for a proof").help("type tactics; `hint` helps").into()),
    };
    let mut task = Task::of_problem("answer", answer, Model { problem: claim, ..model.clone() });
    if let Some(tactic) = exercise.get("by") {
        task = task.with_tactic(Tactic::parse(tactic)?);
    }
    match attempt(&task, Settings::default(), &cancel.with_timeout(TIME_LIMIT)).ending {
        Ending::Proved(_) => Ok(()),
        Ending::Faulty(error) => Err(error.into()),
        Ending::Stopped(Stopped::Interrupted) => Err(Stopped::Interrupted.into()),
        Ending::Stopped(_) => Err(Fault::Failed(answer.error("this answer could not be confirmed in time"))),
        _ => Err(Fault::Failed(
            answer.error(otherwise).label("the prover cannot confirm it").help("try again, or ask for a `hint`"),
        )),
    }
}

/// The check with the answer, a formula or a term, in each blank.
fn filled(check: &Span, model: &Model, answer: &Span) -> Result<Formula, Fault> {
    let with = |text: &str| {
        model.scope.formula(&Span::new(check.source_name(), check.text().replace(BLANK, text)), Undeclared::Accept)
    };
    let known = model.problem.mentioned();
    let text = if with("(true)").is_ok() {
        let formula = model.scope.formula(answer, Undeclared::InGoal(known))?;
        if !formula.is_first_order() || formula.has_quantifier() {
            return Err(Fault::Failed(answer.error("the answer must be arithmetic, without programs or quantifiers")));
        }
        formula.to_string()
    } else {
        with("(0)").map_err(|error| check.error(format!("this check is faulty: {error}")))?;
        model.scope.term(answer, Undeclared::InGoal(known))?.to_string()
    };
    Ok(with(&format!("({text})"))?)
}

/// `x=1, y=2` as a formula. Each variable gets one number, so some state satisfies it.
fn values(model: &Model, answer: &Span) -> Result<Formula, Error> {
    let text = Span::new(answer.source_name(), answer.text().replace(',', "&"));
    let all = model.scope.formula(&text, Undeclared::InGoal(model.problem.mentioned()))?;
    let (mut pending, mut given) = (vec![&all], VarSet::default());
    while let Some(part) = pending.pop() {
        match part.kind() {
            FormulaKind::Binary(Connective::And, left, right) => pending.extend([left, right]),
            FormulaKind::Compare(Comparison::Equal, name, value)
                if value.mentioned().iter().next().is_none()
                    && name.as_var().is_some_and(|var| !given.contains(var)) =>
            {
                given = given.union(name.mentioned());
            }
            _ => {
                return Err(answer
                    .error("expected one number for each variable")
                    .help("for example: `answer x=1, y=-1/2`"));
            }
        }
    }
    Ok(all)
}
