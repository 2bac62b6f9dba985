//! The search for a model of some formulas, and the values in it as SMT-LIB writes them.

use dashu::rational::RBig;
use rustc_hash::FxHashSet;

use super::export;
use super::meaning::{Meaning, Translation, uninterpreted};
use super::signature::{Body, Declaration, Signature};
use super::term::{Sort, Term};
use crate::algebra::Point;
use crate::arithmetic::complete::query::find_model;
use crate::arithmetic::complete::restore::restore;
use crate::arithmetic::complete::solve::{Solver, holds};
use crate::arithmetic::condition::Condition;
use crate::arithmetic::failure::Failure;
use crate::arithmetic::models::counterexample::Value;
use crate::arithmetic::models::evaluate::complete;
use crate::arithmetic::translate::reader::Reader;
use crate::arithmetic::work::Work;
use crate::cancel::Cancel;
use crate::polynomial::{Polynomial, Signs};

pub struct Model {
    translation: Translation,
    point: Point,
}

impl Model {
    /// A model of all the formulas, if they have one.
    pub fn find(formulas: &[&Term], declarations: &[Declaration], cancel: &Cancel) -> Result<Option<Self>, Failure> {
        cancel.check()?;
        let work = Work::new(cancel);
        let read = |translation: &mut Translation| {
            let parts = formulas.iter().map(|formula| Ok(translation.meaning(formula, declarations)?.truth().holds));
            parts.collect::<Result<Vec<_>, Failure>>().map(Condition::all)
        };
        let model = find_model(|| Translation::new(declarations, &work), read, &Solver::default(), &work)?;
        Ok(model.map(|model| Self { translation: model.reader, point: model.point }))
    }

    /// Sets what stops the evaluations from here on.
    pub fn limit(&mut self, cancel: Cancel) {
        self.translation.builder.work.cancel = cancel;
    }

    /// The values of the terms. After a failure the model is as good as before.
    pub fn values(&mut self, terms: &[Term], declarations: &[Declaration]) -> Result<Vec<String>, Failure> {
        let was_open = self.translation.builder.open_under_quantifier;
        let values: Result<_, _> = terms.iter().map(|term| self.value(term, declarations)).collect();
        if values.is_err() {
            self.translation.recover(declarations);
            self.translation.builder.open_under_quantifier = was_open;
        }
        values
    }

    fn value(&mut self, term: &Term, declarations: &[Declaration]) -> Result<String, Failure> {
        let meaning = self.translation.meaning(term, declarations)?;
        if self.translation.builder.open_under_quantifier && !self.translation.builder.concrete {
            return Err(Translation::depends_on_open_values());
        }
        self.extend()?;
        self.write(&meaning)
    }

    /// Gives values to whatever terms have defined since the search.
    fn extend(&mut self) -> Result<(), Failure> {
        let builder = &self.translation.builder;
        for (variable, definition) in builder.definitions() {
            if self.point.value(variable).is_none() {
                restore(&mut self.point, variable, definition, &builder.work)?;
            }
        }
        Ok(())
    }

    /// The response to `get-model`: a definition for each declaration.
    pub fn definitions(&mut self, signature: &Signature) -> Result<String, Failure> {
        self.extend()?;
        let mut text = String::from("(\n");
        for (name, index) in signature.functions() {
            let declaration = &signature.declarations()[index];
            let Declaration { parameters, sort, body: Body::Uninterpreted } = declaration else { continue };
            let body = if parameters.is_empty() {
                let meaning = self.translation.meaning(&Term::Constant(index), signature.declarations())?;
                self.write(&meaning)?
            } else {
                self.graph(index, declaration)?
            };
            let parameters: Vec<_> = parameters.iter().zip(0..).map(|(sort, k)| format!("(x!{k} {sort:?})")).collect();
            text += &format!("  (define-fun {} ({}) {sort:?} {body})\n", export::symbol(name), parameters.join(" "));
        }
        Ok(text + ")")
    }

    /// The body of a function: its values where it was applied, and elsewhere what zero stands for.
    fn graph(&mut self, index: usize, declaration: &Declaration) -> Result<String, Failure> {
        let (function, mut seen, mut cases) = (uninterpreted(index), FxHashSet::default(), String::new());
        let applications = self.translation.builder.applications().iter();
        for application in applications.filter(|each| each.function == function).cloned().collect::<Vec<_>>() {
            let mut equations = Vec::new();
            for (argument, sort) in application.arguments.into_iter().zip(&declaration.parameters) {
                equations.push(format!("(= x!{} {})", equations.len(), self.write(&Meaning::of(*sort, argument))?));
            }
            let place = if equations.len() > 1 { format!("(and {})", equations.join(" ")) } else { equations.concat() };
            if seen.insert(place.clone()) {
                let value = self.write(&Meaning::of(declaration.sort, Polynomial::variable(application.value)))?;
                cases += &format!("(ite {place} {value} ");
            }
        }
        let elsewhere = if declaration.sort == Sort::Real { "0" } else { "false" };
        Ok(cases + elsewhere + &")".repeat(seen.len()))
    }

    fn write(&mut self, meaning: &Meaning) -> Result<String, Failure> {
        let (point, work) = (&mut self.point, &self.translation.builder.work);
        let polynomial = match meaning {
            Meaning::Bool(truth) => {
                complete(point, truth.holds.free_variables());
                return Ok(holds(&truth.holds, point, work)?.to_string());
            }
            Meaning::Real(polynomial) => polynomial,
        };
        let variable = polynomial.as_variable().unwrap_or_else(|| work.fresh());
        restore(point, variable, &Condition::sign(&Polynomial::variable(variable) - polynomial, Signs::ZERO), work)?;
        match Value::of(point, variable, work)? {
            Some(Value::Rational(number)) => Ok(export::number(&number)),
            Some(Value::Algebraic { coefficients, index, .. }) => {
                let terms =
                    coefficients.into_iter().enumerate().rev().filter(|term| !term.1.is_zero()).map(|(degree, c)| {
                        let coefficient = export::number(&RBig::from(c));
                        if degree == 0 { coefficient } else { format!("(* {coefficient} (^ x {degree}))") }
                    });
                Ok(format!("(root-obj (+ {}) {})", terms.collect::<Vec<_>>().join(" "), index + 1))
            }
            Some(Value::TimesPi(_)) | None => {
                Err(Failure::Unsupported("a value of the model cannot be written down".into()))
            }
        }
    }
}
