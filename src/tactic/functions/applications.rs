//! The applications of functions in a goal, and the values that a sketch gives them.

use dashu::rational::RBig;

use crate::arithmetic::Sketch;
use crate::cancel::Stopped;
use crate::syntax::{Builtin, Expr, Formula, Term};

/// A function of one argument, applied.
pub struct Application {
    pub function: Builtin,
    pub argument: Term,
    /// The value of the argument in the sketch, and that of the application.
    pub at: RBig,
    pub value: RBig,
}

impl Application {
    /// 0 for the sine and 1 for the cosine.
    pub fn wave(&self) -> Option<i32> {
        [Builtin::Sin, Builtin::Cos].iter().position(|wave| *wave == self.function).map(|index| index as i32)
    }
}

/// The transcendental terms of `formula`, inner ones first.
pub fn applications(formula: &Formula) -> Vec<Term> {
    Expr::from(formula).terms(Term::is_transcendental)
}

/// Those of `terms` that have one argument and a value, each once however it is written.
pub fn valued(terms: &[Term], sketch: &mut Sketch) -> Result<Vec<Application>, Stopped> {
    let (mut found, mut forms) = (Vec::new(), Vec::new());
    for term in terms {
        if let Some((function, argument)) = term.as_unary()
            && let Some(form) = sketch.form(term)?.filter(|form| !forms.contains(form))
            && let (Some(at), Some(value)) = (sketch.value(argument)?, sketch.value(term)?)
        {
            forms.push(form);
            found.push(Application { function: function.clone(), argument: argument.clone(), at, value });
        }
    }
    Ok(found)
}

/// Each ordered pair of different applications of one function.
pub fn pairs(applications: &[Application]) -> impl Iterator<Item = (&Application, &Application)> {
    let all = applications.iter().flat_map(|one| applications.iter().map(move |other| (one, other)));
    all.filter(|(one, other)| one.function == other.function && !std::ptr::eq(*one, *other))
}

pub fn is_implicit(term: &Term) -> bool {
    matches!(term.as_unary(), Some((Builtin::Implicit(..), _)))
}
