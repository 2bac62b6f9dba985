//! States that falsify a formula if the functions that are not algebraic may take any values.

use dashu::rational::RBig;

use super::query::checked_model;
use super::solve::{Solver, holds};
use crate::algebra::Point;
use crate::arithmetic::failure::Failure;
use crate::arithmetic::models::evaluate::complete;
use crate::arithmetic::translate::formulas::Translator;
use crate::arithmetic::work::Work;
use crate::cancel::{Cancel, Stopped};
use crate::polynomial::Polynomial;
use crate::syntax::{Formula, Term};

/// An irrational value is given to this many binary places.
const PLACES: isize = 64;

/// A value for each variable of a formula, and one for each of its applications of functions.
pub struct Sketch {
    translator: Translator,
    point: Point,
    work: Work,
}

impl Sketch {
    /// One in which `formula` is false. Without any, the arithmetic finds it valid. The error says why there is no answer.
    pub fn against(formula: &Formula, cancel: &Cancel) -> Result<Result<Option<Self>, String>, Stopped> {
        let (work, solver) = (Work::new(cancel), Solver::default());
        let mut translator = Translator::new(&work);
        let mut search = || {
            let mut negation = translator.formula(formula)?.fails;
            if translator.builder.open_under_quantifier {
                negation = translator.formula(formula)?.fails;
            }
            checked_model(&translator.builder, negation, &solver, &work)
        };
        match search() {
            Ok(found) => Ok(Ok(found.map(|mut point| {
                complete(&mut point, translator.free.values().copied());
                Self { translator, point, work }
            }))),
            Err(failure) => failure.reason().map(Err),
        }
    }

    fn translated<T>(result: Result<T, Failure>) -> Result<Option<T>, Stopped> {
        result.map(Some).or_else(|failure| failure.reason().map(|_| None))
    }

    /// The exact truth of a formula without quantifiers, unless it has a part without a value.
    pub fn truth(&mut self, formula: &Formula) -> Result<Option<bool>, Stopped> {
        let condition = Self::translated(self.translator.formula(formula))?.map(|truth| truth.holds);
        let known =
            condition.filter(|it| it.free_variables().iter().all(|&variable| self.point.value(variable).is_some()));
        known.map(|condition| holds(&condition, &self.point, &self.work)).transpose()
    }

    /// What the arithmetic takes `term` for. Terms with the same form are equal in every state.
    pub fn form(&mut self, term: &Term) -> Result<Option<Polynomial>, Stopped> {
        Self::translated(self.translator.term(term))
    }

    /// The value of `term` or a rational near it, unless it has a part without a value.
    pub fn value(&mut self, term: &Term) -> Result<Option<RBig>, Stopped> {
        let Some(form) = self.form(term)? else { return Ok(None) };
        let mut values = Vec::new();
        for variable in form.variables() {
            let Some(value) = self.point.near(variable, PLACES, &self.work.cancel)? else { return Ok(None) };
            values.push((variable, value));
        }
        Ok(Some(form.specialise(|variable| values.iter().find(|it| it.0 == variable).map(|it| &it.1)).constant_term()))
    }
}
