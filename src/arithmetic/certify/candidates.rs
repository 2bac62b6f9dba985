//! Terms for which a universal fact may be worth instantiating: those at which its comparisons change, and others near them.

use std::collections::BTreeSet;

use dashu::base::Abs;
use dashu::rational::RBig;

use super::model::Model;
use crate::cancel::Cancel;
use crate::evidence::{Fact, Function, Symbol, Universal};
use crate::polynomial::{Polynomial, Variable};
use crate::syntax::Var;

/// Multiples go in steps of this factor, so that a few of them cover a wide range.
const STEP: f64 = 8.0;

pub struct Candidates<'a> {
    /// Stands for the variable of the fact.
    variable: Variable,
    /// Those of its comparisons, in that variable and in symbols that have values.
    polynomials: Vec<Polynomial>,
    /// Where its unknown functions are applied elsewhere.
    arguments: Vec<Polynomial>,
    model: Model<'a>,
    cancel: &'a Cancel,
}

impl<'a> Candidates<'a> {
    pub fn of(scope: &Universal, model: Model<'a>, cancel: &'a Cancel) -> Self {
        let mut found = Self { variable: 0, polynomials: vec![], arguments: vec![], model, cancel };
        let own = found.placeholder(0);
        found.variable = own.main_variable().unwrap_or_default();
        let body = model.table.borrow_mut().instance(scope, own);
        body.iter().for_each(|body| found.collect(body, 1));
        // A root must not depend on inner variables, so each of their coefficients is taken alone.
        let mentioned = found.polynomials.iter().flat_map(Polynomial::variables);
        for inner in mentioned.filter(|&it| it != found.variable && !found.is_ground(it)).collect::<BTreeSet<_>>() {
            found.polynomials =
                found.polynomials.iter().flat_map(|polynomial| polynomial.coefficients(inner)).collect();
        }
        found
    }

    /// The roots with the simplest first, then terms beyond them and between them.
    pub fn near_roots(&self) -> Vec<Polynomial> {
        let roots = self.polynomials.iter().flat_map(|polynomial| self.roots(polynomial));
        let mut ends: Vec<_> = self.arguments.iter().cloned().chain(roots).collect();
        ends.sort_by_cached_key(|end| self.size(end));
        let mut sorted = if ends.is_empty() { vec![Polynomial::zero()] } else { ends.clone() };
        sorted.sort_by_cached_key(|end| self.model.value(end));
        sorted.dedup_by_key(|end| self.model.value(end));
        let middles = sorted.windows(2).map(|pair| (&pair[0] + &pair[1]).scale(&(RBig::ONE / RBig::from(2))));
        let beyond = [&sorted[sorted.len() - 1] + &Polynomial::one(), &sorted[0] - &Polynomial::one()];
        ends.into_iter().chain(beyond).chain(middles).collect()
    }

    /// Multiples of the fact's terms that are about `target` in the model, for where a value only has to be small or
    /// large enough.
    pub fn near_number(&self, target: &RBig) -> Vec<Polynomial> {
        let tangent = |polynomial: &Polynomial| polynomial.filtered(|monomial| monomial.degree(self.variable) < 2);
        let roots = self.polynomials.iter().flat_map(|polynomial| self.roots(&tangent(polynomial)));
        let constants = self.polynomials.iter().map(|polynomial| polynomial.coefficient(self.variable, 0));
        let mut multiples = Vec::new();
        for term in roots.chain(constants).chain([Polynomial::one()]) {
            let value = self.model.value(&term);
            let Some(ratio) = (!value.is_zero() && !target.is_zero()).then(|| target / value) else { continue };
            let below = ratio.clone().abs().to_f64().value().log(STEP).floor();
            let factors =
                [below - 1.0, below, below + 1.0].into_iter().filter_map(|power| RBig::try_from(STEP.powf(power)).ok());
            multiples.extend(factors.map(|factor| term.scale(&(factor * ratio.signum()))));
        }
        multiples
    }

    /// The number of terms and of factors, with those inside quotients and roots.
    fn size(&self, polynomial: &Polynomial) -> usize {
        let arguments = polynomial.variables().into_iter().flat_map(|variable| self.model.symbol(variable).arguments);
        let own = polynomial.term_count() + polynomial.total_degree() as usize;
        own + arguments.map(|argument| 1 + self.size(&argument)).sum::<usize>()
    }

    /// Stands for a bound variable at this depth.
    fn placeholder(&self, depth: usize) -> Polynomial {
        self.model.table.borrow_mut().value(Function::Free(Var::parameter(&depth.to_string())), vec![])
    }

    fn is_ground(&self, variable: Variable) -> bool {
        let Symbol { function, arguments } = self.model.symbol(variable);
        !matches!(function, Function::Free(var) if var.is_parameter())
            && arguments.iter().flat_map(Polynomial::variables).all(|inner| self.is_ground(inner))
    }

    /// The polynomials of a fact and of the arguments in it, and the arguments at which its unknown functions are known.
    fn collect(&mut self, fact: &Fact, depth: usize) {
        match fact {
            Fact::Both(parts) | Fact::Either(parts) => parts.iter().for_each(|part| self.collect(part, depth)),
            Fact::Universal(scope) => {
                let inner = self.placeholder(depth);
                let body = self.model.table.borrow_mut().instance(scope, inner);
                body.iter().for_each(|body| self.collect(body, depth + 1));
            }
            Fact::Atom(atom) => {
                self.polynomials.push(atom.polynomial.clone());
                let open = atom.polynomial.variables().into_iter().filter(|&variable| !self.is_ground(variable));
                for symbol in open.map(|variable| self.model.symbol(variable)).collect::<Vec<_>>() {
                    if let Function::Unknown(_) | Function::Predicate(_) = symbol.function {
                        let known = self
                            .model
                            .point
                            .coordinates()
                            .map(|(other, _)| other)
                            .filter(|&other| self.is_ground(other));
                        let applications = known
                            .map(|other| self.model.symbol(other))
                            .filter(|other| other.function == symbol.function);
                        let arguments: Vec<_> = applications.flat_map(|other| other.arguments).collect();
                        self.arguments.extend(arguments);
                    }
                    self.polynomials.extend(symbol.arguments);
                }
            }
        }
    }

    /// The roots of a linear or quadratic polynomial or of a power, and the vertex of a parabola. For others, bounds on the roots.
    fn roots(&self, polynomial: &Polynomial) -> Vec<Polynomial> {
        let mut coefficients = polynomial.clone().normalised().coefficients(self.variable);
        while coefficients.pop_if(|lead| self.model.value(lead).is_zero()).is_some() {}
        match coefficients.as_slice() {
            [constant, slope] => vec![self.quotient(&-constant, slope)],
            [c, b, a] => {
                let (twice, discriminant) = (a + a, &(b * b) - &(a * c).scale(&RBig::from(4)));
                let root = self.model.table.borrow_mut().value(Function::Root(2), vec![discriminant]);
                [-b, &root - b, -(&root + b)].iter().map(|numerator| self.quotient(numerator, &twice)).collect()
            }
            [c, between @ .., a] if between.iter().all(Polynomial::is_zero) => {
                let power = self.quotient(&-c, a);
                let root = self.model.table.borrow_mut().value(Function::Root(between.len() as u32 + 1), vec![power]);
                vec![-&root, root]
            }
            // The leading term outweighs the others from the largest of these on, as in Cauchy's bound.
            [lower @ .., lead] if !lower.is_empty() => {
                let ratios = lower.iter().map(|other| self.quotient(other, lead).scale(&RBig::from(lower.len())));
                ratios.chain([Polynomial::one()]).flat_map(|bound| [-&bound, bound]).collect()
            }
            _ => vec![],
        }
    }

    fn quotient(&self, numerator: &Polynomial, denominator: &Polynomial) -> Polynomial {
        if let Ok(Some(exact)) = numerator.divide_exactly(denominator, self.cancel) {
            return exact;
        }
        let lowest = denominator.clone().normalised();
        let ratio =
            lowest.terms().zip(denominator.terms()).map(|(own, given)| own.1 / given.1).next().unwrap_or_default();
        (numerator * &self.model.table.borrow_mut().inverse(lowest)).scale(&ratio)
    }
}
