//! What stays the same throughout a loop, and the questions of arithmetic that are asked under it.

use crate::arithmetic::{Verdict, decide, eliminate};
use crate::polynomial::{Symbols, Variable};
use crate::syntax::{Formula, Program, Quantifier, Term, Var, VarSet};
use crate::tactic::{Engine, Failure};

/// A search asks hundreds of questions, most of which take a hundredth of this, so a hard one is passed over.
const QUESTION_BUDGET: u64 = 60_000;

/// An elimination gets more, since it also shortens its answer.
const ELIMINATION_BUDGET: u64 = 600_000;

#[derive(Clone)]
pub struct Setting<'a> {
    pub engine: &'a Engine<'a>,
    pub body: &'a Program,
    /// The first-order facts that the loop cannot change.
    pub constants: Formula,
    /// The names that a new variable must avoid.
    pub taken: VarSet,
}

impl Setting<'_> {
    /// The variable for a step whose size is left open: some positive number will do.
    pub fn step(&self) -> Var {
        self.taken.fresh("step")
    }

    /// Whether the claim is seen to hold in every state.
    pub fn holds(&self, claim: Formula) -> Result<bool, Failure> {
        self.holds_within(QUESTION_BUDGET, claim)
    }

    pub fn holds_within(&self, budget: u64, claim: Formula) -> Result<bool, Failure> {
        let claim = self.constants.clone().implies(claim);
        let verdict = self.engine.cancel.within(budget, |cancel| decide(&claim, cancel))?;
        Ok(verdict == Some(Verdict::Valid))
    }

    pub fn excludes(&self, condition: Formula) -> Result<bool, Failure> {
        self.holds(!condition)
    }

    /// An equivalent without quantifiers, where `known` holds. It fails if none is found in time.
    pub fn eliminated(&self, formula: &Formula, known: Formula) -> Result<Formula, Failure> {
        let known = self.constants.clone().and(known);
        let answer = self.engine.cancel.within(ELIMINATION_BUDGET, |cancel| eliminate(formula, &known, cancel))?;
        answer.and_then(Result::ok).ok_or_else(|| Failure::because("a quantifier could not be eliminated"))
    }

    /// The term multiplied out, so that what cancels is gone.
    pub fn tidy(&self, term: &Term) -> Result<Term, Failure> {
        let mut symbols = Symbols::default();
        let polynomial = symbols.polynomial(term, &self.engine.cancel)?;
        Ok(symbols.term(&polynomial))
    }

    pub fn is_zero(&self, term: &Term) -> Result<bool, Failure> {
        Ok(Symbols::default().polynomial(term, &self.engine.cancel)?.is_zero())
    }

    /// The coefficients of the powers of `var`, the lowest first. There are none if the term is no polynomial in it.
    pub fn coefficients(&self, term: &Term, var: &Var) -> Result<Vec<Term>, Failure> {
        let mut symbols = Symbols::default();
        let (unknown, polynomial) = (symbols.variable(var), symbols.polynomial(term, &self.engine.cancel)?);
        let hides = |symbol: Variable| symbol != unknown && symbols.meaning(symbol).free().contains(var);
        if polynomial.variables().into_iter().any(hides) {
            return Ok(vec![]);
        }
        Ok(polynomial.coefficients(unknown).iter().map(|part| symbols.term(part)).collect())
    }

    /// The value of `var` at which the term vanishes, if the term is linear in it.
    pub fn root(&self, term: &Term, var: &Var) -> Result<Option<Term>, Failure> {
        match &self.coefficients(term, var)?[..] {
            [rest, slope] => self.tidy(&(-rest.clone() / slope.clone())).map(Some),
            _ => Ok(None),
        }
    }
}

pub fn quantified(quantifier: Quantifier, vars: &[Var], body: Formula) -> Formula {
    vars.iter().rev().fold(body, |body, var| quantifier.of(var, body))
}
