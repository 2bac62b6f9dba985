//! Choosing instances of a universal fact: terms at which its comparisons change, and terms between those.
//!
//! The choice is guided by a model of the branch (Reynolds, King and Kuncak, "Solving Quantified Linear Arithmetic by
//! Counterexample-Guided Instantiation"): an instance is useful if it rules that model out.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use dashu::base::Abs;
use dashu::rational::RBig;

use crate::algebra::Point;
use crate::arithmetic::work::Work;
use crate::arithmetic::{Verdict, decide, eliminate};
use crate::cancel::Stopped;
use crate::evidence::{Fact, Function, Symbol, Table, Universal};
use crate::polynomial::{Polynomial, Variable};
use crate::syntax::{Formula, Substitute, Term, Var};

/// The work allowed for one question to the complete procedure.
const GLANCE: u64 = 100_000;

pub struct Instances<'a> {
    pub table: &'a RefCell<Table>,
    pub point: &'a Point,
    pub work: &'a Work,
}

impl Instances<'_> {
    /// The values for which the fact may be worth instantiating, the simplest first.
    pub fn candidates(&self, scope: &Universal) -> Vec<Polynomial> {
        let own = self.placeholder(0);
        let (mut polynomials, mut matches) = (Vec::new(), Vec::new());
        let fact = self.table.borrow_mut().instance(scope, own.clone());
        fact.iter().for_each(|fact| self.collect(fact, 1, &mut polynomials, &mut matches));
        let variable = own.main_variable().unwrap_or_default();
        // A root must not depend on inner variables, so each of their coefficients is taken alone.
        let mut ground = polynomials;
        let inner: BTreeSet<_> =
            ground.iter().flat_map(Polynomial::variables).filter(|&it| it != variable && !self.is_ground(it)).collect();
        for other in inner {
            ground = ground.iter().flat_map(|polynomial| polynomial.coefficients(other)).collect();
        }
        let mut ends: Vec<_> =
            matches.into_iter().chain(ground.iter().flat_map(|it| self.roots(it, variable))).collect();
        ends.sort_by_cached_key(|end| self.size(end));
        let mut sorted = if ends.is_empty() { vec![Polynomial::zero()] } else { ends.clone() };
        sorted.sort_by_cached_key(|end| self.value(end));
        sorted.dedup_by_key(|end| self.value(end));
        let middles =
            sorted.windows(2).map(|pair| (&pair[0] + &pair[1]).scale(&RBig::from_parts(1.into(), 2_u8.into())));
        let beyond = [&sorted[sorted.len() - 1] + &Polynomial::one(), &sorted[0] - &Polynomial::one()];
        ends.into_iter().chain(beyond).chain(middles).collect()
    }

    /// The number of terms and of factors, with those inside quotients and roots.
    fn size(&self, polynomial: &Polynomial) -> usize {
        let arguments = polynomial.variables().into_iter().flat_map(|variable| self.symbol(variable).arguments);
        let own = polynomial.term_count() + polynomial.total_degree() as usize;
        own + arguments.map(|argument| 1 + self.size(&argument)).sum::<usize>()
    }

    /// Stands for a bound variable at this depth.
    fn placeholder(&self, depth: usize) -> Polynomial {
        self.table.borrow_mut().value(Function::Free(Var::parameter(&depth.to_string())), vec![])
    }

    fn symbol(&self, variable: Variable) -> Symbol {
        self.table.borrow().symbols()[variable as usize].clone()
    }

    fn is_ground(&self, variable: Variable) -> bool {
        let Symbol { function, arguments } = self.symbol(variable);
        !matches!(function, Function::Free(var) if var.is_parameter())
            && arguments.iter().flat_map(Polynomial::variables).all(|inner| self.is_ground(inner))
    }

    /// The polynomials of a fact and of the arguments in it, and the arguments at which its unknown functions are known.
    fn collect(&self, fact: &Fact, depth: usize, polynomials: &mut Vec<Polynomial>, matches: &mut Vec<Polynomial>) {
        match fact {
            Fact::Both(parts) | Fact::Either(parts) => {
                parts.iter().for_each(|part| self.collect(part, depth, polynomials, matches))
            }
            Fact::Universal(scope) => {
                let inner = self.placeholder(depth);
                let body = self.table.borrow_mut().instance(scope, inner);
                body.iter().for_each(|body| self.collect(body, depth + 1, polynomials, matches));
            }
            Fact::Atom(atom) => {
                polynomials.push(atom.polynomial.clone());
                for symbol in
                    atom.polynomial.variables().into_iter().filter(|&it| !self.is_ground(it)).map(|it| self.symbol(it))
                {
                    if let Function::Unknown(_) | Function::Predicate(_) = symbol.function {
                        let known =
                            self.point.coordinates().map(|(other, _)| other).filter(|&other| self.is_ground(other));
                        let applications =
                            known.map(|other| self.symbol(other)).filter(|other| other.function == symbol.function);
                        matches.extend(applications.flat_map(|other| other.arguments));
                    }
                    polynomials.extend(symbol.arguments);
                }
            }
        }
    }

    /// The root of a linear polynomial, or the vertex and the roots of a quadratic one.
    fn roots(&self, polynomial: &Polynomial, variable: Variable) -> Vec<Polynomial> {
        let mut coefficients = polynomial.clone().normalised().coefficients(variable);
        while coefficients.pop_if(|lead| self.value(lead).is_zero()).is_some() {}
        match coefficients.as_slice() {
            [constant, slope] => vec![self.quotient(&-constant, slope)],
            [c, b, a] => {
                let (twice, discriminant) = (a + a, &(b * b) - &(a * c).scale(&RBig::from(4)));
                let root = self.table.borrow_mut().value(Function::Root(2), vec![discriminant]);
                [-b, &root - b, -(&root + b)].iter().map(|numerator| self.quotient(numerator, &twice)).collect()
            }
            [c, between @ .., a] if between.iter().all(Polynomial::is_zero) => {
                let power = self.quotient(&-c, a);
                let root = self.table.borrow_mut().value(Function::Root(between.len() as u32 + 1), vec![power]);
                vec![-&root, root]
            }
            _ => vec![],
        }
    }

    fn quotient(&self, numerator: &Polynomial, denominator: &Polynomial) -> Polynomial {
        if let Ok(Some(exact)) = numerator.divide_exactly(denominator, &self.work.cancel) {
            return exact;
        }
        let lowest = denominator.clone().normalised();
        let ratio =
            lowest.terms().zip(denominator.terms()).map(|(own, given)| own.1 / given.1).next().unwrap_or_default();
        (numerator * &self.table.borrow_mut().inverse(lowest)).scale(&ratio)
    }

    /// Its value in the model, or a rational near that.
    fn value(&self, polynomial: &Polynomial) -> RBig {
        let values: Vec<_> =
            polynomial.variables().into_iter().map(|variable| (variable, self.value_of(variable))).collect();
        polynomial.specialise(|variable| values.iter().find(|it| it.0 == variable).map(|it| &it.1)).constant_term()
    }

    fn value_of(&self, variable: Variable) -> RBig {
        let Symbol { function, arguments } = self.symbol(variable);
        let first = arguments.first().map(|argument| self.value(argument)).unwrap_or_default();
        match function {
            Function::Inverse if !first.is_zero() => RBig::ONE / first,
            Function::Abs => first.abs(),
            Function::Root(index) if index % 2 == 1 || first >= RBig::ZERO => {
                let value = first.to_f64().value();
                let root = value.abs().powf(1.0 / f64::from(index)).copysign(value);
                RBig::simplest_from_f64(root).unwrap_or_default()
            }
            _ => self
                .point
                .value(variable)
                .map(|value| value.bounds())
                .map_or(RBig::ZERO, |(low, high)| (low + high) / RBig::from(2)),
        }
    }

    /// What the fact claims in the model, as a formula in its own variable alone.
    fn claim(&self, scope: &Universal) -> Option<Formula> {
        let value = |var: &Var| {
            let term = self.table.borrow_mut().term(&Term::var(var), &scope.bound).ok()?;
            Some((var.clone(), Term::rational(&self.value(&term))))
        };
        let values: Vec<_> =
            scope.body.free().iter().filter(|var| **var != scope.var).map(value).collect::<Option<_>>()?;
        let body = scope.body.substitute(&values).ok()?;
        Some(if scope.truth { body } else { !body })
    }

    fn verdict(&self, formula: &Formula) -> Result<Option<Verdict>, Stopped> {
        self.work.cancel.within(GLANCE, |cancel| decide(formula, cancel))
    }

    /// A value that is not yet `tried`, and for which the fact fails in the model. Of several, that one is taken which
    /// does so in most of the `others`.
    pub fn counterexample(
        &self,
        scope: &Universal,
        tried: &[&Polynomial],
        others: &dyn Fn() -> Result<Vec<Point>, Stopped>,
    ) -> Result<Option<Polynomial>, Stopped> {
        let Some(claim) = self.claim(scope) else { return Ok(None) };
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
        let mut useful = untried(self.candidates(scope))?;
        // The value that is needed may show only once the inner quantifiers are gone.
        if useful.is_empty()
            && scope.body.has_quantifier()
            && let Some(Ok(body)) =
                self.work.cancel.within(GLANCE, |cancel| eliminate(&scope.body, &Formula::constant(true), cancel))?
        {
            useful = untried(self.candidates(&Universal {
                body,
                bound: scope.bound.clone(),
                var: scope.var.clone(),
                ..*scope
            }))?;
        }
        if useful.len() < 2 {
            return Ok(useful.pop().or(untried(number.into_iter().map(Polynomial::constant).collect())?.pop()));
        }
        let mut general = Vec::new();
        for point in others()? {
            general.extend(Instances { point: &point, ..*self }.failing(useful.clone(), scope)?);
        }
        Ok(useful.into_iter().rev().max_by_key(|candidate| general.iter().filter(|it| *it == candidate).count()))
    }

    /// Those of the candidates for which the fact is not known to hold in the model.
    fn failing(&self, candidates: Vec<Polynomial>, scope: &Universal) -> Result<Vec<Polynomial>, Stopped> {
        let Some(claim) = self.claim(scope) else { return Ok(vec![]) };
        let (mut fails_at, mut failing) = (BTreeMap::new(), Vec::new());
        for candidate in candidates {
            let value = self.value(&candidate);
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
