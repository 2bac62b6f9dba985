//! Choosing an instance of a universal fact.
//!
//! The choice is guided by a model of the branch (Reynolds, King and Kuncak, "Solving Quantified Linear Arithmetic by
//! Counterexample-Guided Instantiation"): an instance is useful if it rules that model out.

use std::collections::{BTreeMap, BTreeSet};

use super::candidates::Candidates;
use super::model::Model;
use crate::algebra::Point;
use crate::arithmetic::complete::decide::{Verdict, decide};
use crate::arithmetic::eliminate::eliminate;
use crate::cancel::{Cancel, Stopped};
use crate::evidence::Universal;
use crate::polynomial::Polynomial;
use crate::syntax::{Formula, Substitute, Term};

/// The work allowed for one question to the complete procedure.
const GLANCE: u64 = 100_000;

pub struct Instances<'a> {
    pub model: Model<'a>,
    pub cancel: &'a Cancel,
}

impl Instances<'_> {
    fn verdict(&self, formula: &Formula) -> Result<Option<Verdict>, Stopped> {
        self.cancel.within(GLANCE, |cancel| decide(formula, cancel))
    }

    /// A value that is not yet `tried`, and for which the fact fails in the model. Of several, that one is taken which
    /// does so in most of the `others`.
    pub fn counterexample(
        &self,
        scope: &Universal,
        tried: &[&Polynomial],
        others: &dyn Fn() -> Result<Vec<Point>, Stopped>,
    ) -> Result<Option<Polynomial>, Stopped> {
        let Some(claim) = self.model.claim(scope) else { return Ok(None) };
        let number = match self.verdict(&claim)? {
            Some(Verdict::Valid) => return Ok(None),
            Some(Verdict::Invalid(state)) => state.get(&scope.var).and_then(|value| value.as_rational()).cloned(),
            _ => None,
        };
        let untried = |mut candidates: Vec<Polynomial>| {
            let mut seen = BTreeSet::new();
            candidates.retain(|candidate| !tried.contains(&candidate) && seen.insert(candidate.clone()));
            self.failing(candidates, scope)
        };
        let candidates = Candidates::of(scope, self.model, self.cancel);
        let mut useful = untried(candidates.near_roots())?;
        // The value that is needed may show only once the inner quantifiers are gone.
        if useful.is_empty()
            && scope.body.has_quantifier()
            && let Some(Ok(body)) =
                self.cancel.within(GLANCE, |cancel| eliminate(&scope.body, &Formula::constant(true), cancel))?
        {
            let projected = Universal { body, bound: scope.bound.clone(), var: scope.var.clone(), ..*scope };
            useful = untried(Candidates::of(&projected, self.model, self.cancel).near_roots())?;
        }
        if let Some(number) = number.filter(|_| useful.is_empty()) {
            useful = untried([candidates.near_number(&number), vec![Polynomial::constant(number)]].concat())?;
        }
        if useful.len() < 2 {
            return Ok(useful.pop());
        }
        let mut general = Vec::new();
        for point in others()? {
            general.extend(
                Instances { model: Model { point: &point, ..self.model }, ..*self }.failing(useful.clone(), scope)?,
            );
        }
        Ok(useful.into_iter().rev().max_by_key(|candidate| general.iter().filter(|it| *it == candidate).count()))
    }

    /// Those of the candidates for which the fact is not known to hold in the model.
    fn failing(&self, candidates: Vec<Polynomial>, scope: &Universal) -> Result<Vec<Polynomial>, Stopped> {
        let Some(claim) = self.model.claim(scope) else { return Ok(vec![]) };
        let (mut fails_at, mut failing) = (BTreeMap::new(), Vec::new());
        for candidate in candidates {
            let value = self.model.value(&candidate);
            if !fails_at.contains_key(&value) {
                let instance =
                    claim.substitute(&[(scope.var.clone(), Term::rational(&value))]).unwrap_or(claim.clone());
                fails_at.insert(value.clone(), self.verdict(&instance)? != Some(Verdict::Valid));
            }
            failing.extend(fails_at[&value].then_some(candidate));
        }
        Ok(failing)
    }
}
