//! `check-sat`, and the commands that ask about its answer.

use std::borrow::Borrow;

use super::state::{Contradiction, Core, Mode, Script};
use crate::arithmetic::failure::Failure;
use crate::cancel::Cancel;
use crate::parse::smtlib::{Refusal, Sexp};
use crate::smtlib::check::Checker;
use crate::smtlib::model::Model;
use crate::smtlib::response::{Outcome, Reply};
use crate::smtlib::signature::{Body, Declaration, Signature};
use crate::smtlib::stack::Assertion;
use crate::smtlib::term::{Sort, Term};
use crate::smtlib::unsat_core::shrink;

impl Script<'_> {
    pub(super) fn check_sat(&mut self, assumptions: &[Sexp]) -> Result<Reply, Refusal> {
        let mut checker = Checker::new(&mut self.stack.signature, Cancel::default());
        let checked = assumptions.iter().map(|sexp| Ok((checker.sorted(*sexp, Sort::Bool)?, sexp.to_string())));
        let assumptions = checked.collect::<Result<Vec<_>, Refusal>>()?;
        let asserted = self.stack.assertions.iter().map(|assertion| &assertion.formula);
        let formulas: Vec<_> = asserted.chain(assumptions.iter().map(|(formula, _)| formula)).collect();
        self.mode = Mode::Asserting;
        let found = Model::find(&formulas, self.stack.signature.declarations(), &self.clock.for_answer(self.cancel));
        self.clock.restart();
        let answer;
        (answer, self.mode, self.reason_unknown) = match (found, self.stack.omission()) {
            (Ok(None), _) => ("unsat", Mode::Unsat(Contradiction { assumptions, core: None }), String::new()),
            (Ok(Some(model)), None) => ("sat", Mode::Sat(model.into()), String::new()),
            (Ok(Some(_)), Some(omission)) => ("unknown", Mode::Asserting, omission),
            (Err(failure), _) => ("unknown", Mode::Asserting, failure.to_string()),
        };
        if matches!(self.mode, Mode::Asserting) {
            self.outcome = self.outcome.max(Outcome::Undecided);
        }
        Ok(Reply::Text(answer.into()))
    }

    pub(super) fn get_model(&mut self, head: Sexp) -> Result<Reply, Refusal> {
        require(self.options.produce_models, ":produce-models", head)?;
        self.evaluate(head, Model::definitions).map(Reply::Text)
    }

    pub(super) fn get_value(&mut self, head: Sexp, sexps: &[Sexp]) -> Result<Reply, Refusal> {
        require(self.options.produce_models, ":produce-models", head)?;
        let mut checker = Checker::new(&mut self.stack.signature, Cancel::default());
        let terms = sexps.iter().map(|sexp| Ok(checker.term(*sexp)?.0)).collect::<Result<Vec<_>, Refusal>>()?;
        let values = self.evaluate(head, |model, signature| model.values(&terms, signature.declarations()))?;
        Ok(list(sexps.iter().zip(values).map(|(sexp, value)| format!("({sexp} {value})")), "\n "))
    }

    pub(super) fn get_assignment(&mut self, head: Sexp) -> Result<Reply, Refusal> {
        require(self.options.produce_assignments, ":produce-assignments", head)?;
        self.evaluate(head, |model, signature| {
            let named = signature.functions().filter_map(|(_, index)| match &signature.declarations()[index] {
                Declaration { sort: Sort::Bool, body: Body::Named(_, name), .. } => Some((name, Term::Constant(index))),
                _ => None,
            });
            let (names, terms): (Vec<_>, Vec<_>) = named.unzip();
            let values = model.values(&terms, signature.declarations())?;
            Ok(list(names.iter().zip(values).map(|(name, value)| format!("({name} {value})")), " "))
        })
    }

    fn evaluate<T>(
        &mut self,
        head: Sexp,
        ask: impl FnOnce(&mut Model, &Signature) -> Result<T, Failure>,
    ) -> Result<T, Refusal> {
        let Mode::Sat(model) = &mut self.mode else { return Err(unanswered(head, "model", "sat")) };
        model.limit(self.clock.for_answer(self.cancel));
        let result = ask(model, &self.stack.signature);
        self.clock.restart();
        result.map_err(|failure| head.unsupported(failure.to_string()))
    }

    pub(super) fn get_assertions(&self, head: Sexp) -> Result<Reply, Refusal> {
        require(self.options.produce_assertions, ":produce-assertions", head)?;
        Ok(list(self.stack.assertions.iter().map(|assertion| &*assertion.text), "\n "))
    }

    pub(super) fn get_unsat_core(&mut self, head: Sexp) -> Result<Reply, Refusal> {
        require(self.options.produce_unsat_cores, ":produce-unsat-cores", head)?;
        Ok(list(self.core(head)?.labels, " "))
    }

    pub(super) fn get_unsat_assumptions(&mut self, head: Sexp) -> Result<Reply, Refusal> {
        require(self.options.produce_unsat_assumptions, ":produce-unsat-assumptions", head)?;
        Ok(list(self.core(head)?.assumptions, " "))
    }

    fn core(&mut self, head: Sexp) -> Result<Core, Refusal> {
        let Mode::Unsat(Contradiction { assumptions, core }) = &mut self.mode else {
            return Err(unanswered(head, "unsat core", "unsat"));
        };
        let find = || {
            // The assumptions come first, since the earlier of two that would do is dropped.
            let mut candidates: Vec<_> = assumptions.iter().map(|(formula, text)| (formula, text.as_str())).collect();
            let mut background = Vec::new();
            for Assertion { formula, label, .. } in &self.stack.assertions {
                match label {
                    Some(label) => candidates.push((formula, label)),
                    None => background.push(formula),
                }
            }
            let (formulas, texts): (Vec<_>, Vec<_>) = candidates.into_iter().unzip();
            let cancel = self.clock.for_answer(self.cancel);
            let needed = shrink(&background, &formulas, self.stack.signature.declarations(), &cancel);
            self.clock.restart();
            let (assumed, named) = needed.split_at(needed.partition_point(|&index| index < assumptions.len()));
            let written = |indices: &[usize]| indices.iter().map(|&index| texts[index].to_owned()).collect();
            Core { labels: written(named), assumptions: written(assumed) }
        };
        Ok(core.get_or_insert_with(find).clone())
    }
}

fn require(is_set: bool, option: &str, head: Sexp) -> Result<(), Refusal> {
    if is_set { Ok(()) } else { Err(head.mistake(format!("this needs `(set-option {option} true)`"))) }
}

fn unanswered(head: Sexp, what: &str, answer: &str) -> Refusal {
    head.mistake(format!("there is no {what}: that needs a `check-sat` that said `{answer}`, and no change since"))
}

fn list(items: impl IntoIterator<Item = impl Borrow<str>>, separator: &str) -> Reply {
    Reply::Text(format!("({})", items.into_iter().collect::<Vec<_>>().join(separator)))
}
