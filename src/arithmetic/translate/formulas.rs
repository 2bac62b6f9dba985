//! Gives first-order formulas of dL their meaning as conditions on polynomials.

use dashu::base::UnsignedAbs;
use dashu::rational::RBig;
use rustc_hash::FxHashMap;

use super::builder::{Builder, Function};
use super::reader::Reader;
use super::truth::Truth;
use crate::arithmetic::condition::Junction;
use crate::arithmetic::failure::{Failure, too_large};
use crate::arithmetic::work::Work;
use crate::polynomial::{Polynomial, Signs, Variable};
use crate::syntax::{Builtin, Connective, Formula, FormulaKind, Operator, Term, TermKind, Var, VarSet};

/// The terms met so far are forgotten when their polynomials take this many machine words.
const MAX_REMEMBERED_WORDS: u64 = 4 << 20;

/// A sum that is deeper than this is added up in pairs, since adding them one by one takes quadratic time.
const LONG_SUM: usize = 64;

pub struct Translator {
    pub builder: Builder,
    pub free: FxHashMap<Var, Variable>,
    bound: Vec<(Var, Variable)>,
    /// The terms met since a quantifier was last entered or left.
    terms: FxHashMap<Term, Polynomial>,
    remembered_words: u64,
    /// For each variable that stands for a term without bound variables, that term.
    pub origins: FxHashMap<Variable, Term>,
    /// Likewise for the variables that are positive where a predicate holds.
    pub predicates: FxHashMap<Variable, Formula>,
}

impl Reader for Translator {
    const OPEN_VALUES: &str = "a function or an even root of a negative number";

    fn builder(&mut self) -> &mut Builder {
        &mut self.builder
    }
}

impl Translator {
    pub fn new(work: &Work) -> Self {
        let (free, terms, origins, predicates) = Default::default();
        Self { builder: Builder::new(work), free, bound: Vec::new(), terms, remembered_words: 0, origins, predicates }
    }

    fn variable(&mut self, var: &Var) -> Variable {
        let bound = self.bound.iter().rev().find(|entry| entry.0 == *var).map(|entry| &entry.1);
        if let Some(variable) = bound.or_else(|| self.free.get(var)) {
            return *variable;
        }
        let variable = self.builder.work.fresh();
        self.free.insert(var.clone(), variable);
        self.origins.insert(variable, Term::var(var));
        variable
    }

    pub fn formula(&mut self, formula: &Formula) -> Result<Truth, Failure> {
        self.builder.work.spend(1)?;
        match formula.kind() {
            FormulaKind::Constant(value) => Ok(Truth::constant(*value)),
            FormulaKind::Defined(call) => self.formula(call.body()),
            FormulaKind::Compare(comparison, left, right) => {
                Ok(Truth::sign(&self.term(left)? - &self.term(right)?, (*comparison).into()))
            }
            FormulaKind::Not(inner) => Ok(self.formula(inner)?.negated()),
            FormulaKind::Binary(Connective::And, ..) => {
                let parts: Result<Vec<_>, _> = formula.conjuncts().iter().map(|part| self.formula(part)).collect();
                Truth::join(Junction::And, parts?)
            }
            FormulaKind::Binary(Connective::Or | Connective::Imply, ..) => {
                let mut parts = Vec::new();
                self.disjuncts(formula, &mut parts)?;
                Truth::join(Junction::Or, parts)
            }
            FormulaKind::Binary(Connective::Equiv, left, right) => self.formula(left)?.equivalent(self.formula(right)?),
            FormulaKind::Quantified(quantifier, var, body) => {
                let variable = self.builder.enter();
                self.bound.push((var.clone(), variable));
                self.forget_terms();
                let body = self.formula(body)?;
                self.forget_terms();
                self.bound.pop();
                self.builder.leave(*quantifier, variable, body)
            }
            FormulaKind::Predicate(name, arguments) => {
                let values = self.terms(arguments)?;
                let value = self.builder.apply(Function::Predicate(name.clone()), values)?;
                if let Some(variable) = value.as_variable().filter(|_| self.is_free(formula.free())) {
                    self.predicates.insert(variable, formula.clone());
                }
                Ok(Truth::sign(value, Signs::POSITIVE))
            }
            FormulaKind::Modal(..) => Err(Failure::Unsupported("a modality is not arithmetic".into())),
        }
    }

    /// Collects a whole chain, since joining it link by link takes quadratic time.
    fn disjuncts(&mut self, formula: &Formula, parts: &mut Vec<Truth>) -> Result<(), Failure> {
        match formula.kind() {
            FormulaKind::Binary(Connective::Or, left, right) => {
                self.disjuncts(left, parts)?;
                self.disjuncts(right, parts)
            }
            FormulaKind::Binary(Connective::Imply, left, right) => {
                parts.push(self.formula(left)?.negated());
                self.disjuncts(right, parts)
            }
            _ => self.formula(formula).map(|truth| parts.push(truth)),
        }
    }

    fn terms(&mut self, terms: &[Term]) -> Result<Vec<Polynomial>, Failure> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    pub fn term(&mut self, term: &Term) -> Result<Polynomial, Failure> {
        let shared = term.size() > 8;
        if shared && let Some(known) = self.terms.get(term) {
            return Ok(known.clone());
        }
        let value = match term.kind() {
            TermKind::Number(value) => return Ok(Polynomial::constant(value.clone())),
            TermKind::Var(var) => return Ok(Polynomial::variable(self.variable(var))),
            TermKind::Defined(call) => self.term(call.body())?,
            TermKind::Neg(inner) => -self.term(inner)?,
            TermKind::Binary(Operator::Add | Operator::Subtract, ..) if term.depth() > LONG_SUM => {
                self.long_sum(term)?
            }
            TermKind::Binary(operator, left, right) => self.binary(*operator, left, right)?,
            TermKind::Builtin(builtin, arguments) => {
                let values = self.terms(arguments)?;
                self.builtin(builtin, &values)?
            }
            TermKind::Apply(name, arguments) => {
                let values = self.terms(arguments)?;
                self.builder.apply(Function::Uninterpreted(name.clone()), values)?
            }
            TermKind::Differential(_) => {
                let values = term.free().iter().map(|var| Polynomial::variable(self.variable(var))).collect();
                self.builder.apply(Function::Differential(term.clone()), values)?
            }
        };
        self.note_origin(&value, || term.clone());
        if shared {
            if self.remembered_words > MAX_REMEMBERED_WORDS {
                self.forget_terms();
            }
            self.remembered_words += value.words();
            self.terms.insert(term.clone(), value.clone());
        }
        Ok(value)
    }

    fn forget_terms(&mut self) {
        self.terms.clear();
        self.remembered_words = 0;
    }

    fn is_free(&self, variables: &VarSet) -> bool {
        !self.bound.iter().any(|(var, _)| variables.contains(var))
    }

    fn note_origin(&mut self, value: &Polynomial, term: impl FnOnce() -> Term) {
        if let Some(variable) = value.as_variable().filter(|variable| !self.origins.contains_key(variable)) {
            let term = term();
            if self.is_free(term.free()) {
                self.origins.insert(variable, term);
            }
        }
    }

    fn long_sum(&mut self, mut sum: &Term) -> Result<Polynomial, Failure> {
        let mut later = Vec::new();
        while let TermKind::Binary(operator @ (Operator::Add | Operator::Subtract), left, right) = sum.kind()
            && !self.terms.contains_key(sum)
        {
            later.push((*operator, right));
            sum = left;
        }
        // Each partial sum has under half as many terms as the one before it.
        let mut partial = vec![self.term(sum)?];
        for (operator, term) in later.into_iter().rev() {
            let value = self.term(term)?;
            let mut value = if operator == Operator::Add { value } else { -value };
            while let Some(earlier) = partial.pop_if(|earlier| earlier.term_count() <= 2 * value.term_count()) {
                value = self.add(&earlier, &value)?;
            }
            partial.push(value);
        }
        partial.iter().rev().try_fold(Polynomial::zero(), |total, part| self.add(part, &total))
    }

    fn add(&self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial, Failure> {
        self.builder.work.spend((a.term_count() + b.term_count()) / 8)?;
        self.builder.sum(a, b)
    }

    fn binary(&mut self, operator: Operator, left: &Term, right: &Term) -> Result<Polynomial, Failure> {
        let (a, b) = (self.term(left)?, self.term(right)?);
        self.builder.work.spend((a.term_count() + b.term_count()) / 8)?;
        match operator {
            Operator::Add => self.builder.sum(&a, &b),
            Operator::Subtract => self.builder.sum(&a, &-b),
            Operator::Multiply => self.builder.product(&a, &b),
            Operator::Divide => {
                let inverse = self.builder.inverse(b)?;
                self.note_origin(&inverse, || Term::integer(1) / right.clone());
                self.builder.product(&a, &inverse)
            }
            Operator::Power => match b.as_constant() {
                Some(exponent) => self.power(left, a, &exponent),
                None => self.builder.apply(Function::Power, vec![a, b]),
            },
        }
    }

    /// `x^(p/q)` is the `p`th power of the `q`th root, and a negative power is the inverse of the positive one.
    fn power(&mut self, term: &Term, mut base: Polynomial, exponent: &RBig) -> Result<Polynomial, Failure> {
        let count = u32::try_from(exponent.numerator().unsigned_abs()).map_err(|_| too_large())?;
        let index = u32::try_from(exponent.denominator()).map_err(|_| too_large())?;
        if index > 1 {
            base = self.builder.root(base, index)?;
            self.note_origin(&base, || term.clone().pow(Term::integer(1) / Term::integer(index)));
        }
        let power = self.builder.power(&base, count)?;
        if *exponent < RBig::ZERO { self.builder.inverse(power) } else { Ok(power) }
    }

    fn builtin(&mut self, builtin: &Builtin, values: &[Polynomial]) -> Result<Polynomial, Failure> {
        let (a, b, signs) = match (builtin, values) {
            (Builtin::Sqrt, [radicand]) => return self.builder.root(radicand.clone(), 2),
            (Builtin::Abs, [value]) => (value.clone(), -value, Signs::NONNEGATIVE),
            (Builtin::Max, [a, b]) => (a.clone(), b.clone(), Signs::NONNEGATIVE),
            (Builtin::Min, [a, b]) => (a.clone(), b.clone(), Signs::NONPOSITIVE),
            _ if builtin.is_algebraic() => {
                return Err(Failure::Unsupported(format!("`{builtin}` has the wrong arguments")));
            }
            _ => return self.builder.apply(Function::Transcendental(builtin.clone()), values.to_vec()),
        };
        self.builder.choice(Truth::sign(&a - &b, signs), a, b)
    }
}
