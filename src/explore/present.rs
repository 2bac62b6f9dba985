//! Writes a condition the way a person would: terms grouped and factored, and solved for a parameter if asked.
//!
//! The result is equivalent under the assumptions. Nothing rests on that: the kernel proves the final form.

use dashu::base::Abs;
use dashu::rational::RBig;
use rustc_hash::FxHashMap;

use crate::cancel::{Cancel, Stopped};
use crate::explore::queries::is_valid;
use crate::polynomial::{Polynomial, Sign, Symbols, Variable};
use crate::syntax::{Comparison, Expr, Formula, FormulaKind, Notation, Operator, Term, TermKind, Var};

/// The work spent on finding the sign of a factor, and on shortening one comparison.
const SIGN: u64 = 5_000;
const SHORTENING: u64 = 300_000;

/// The width of a printed condition.
const WIDTH: usize = 76;

/// The condition on lines of its own.
pub fn displayed(condition: &Formula) -> String {
    format!("\n{}", Notation::Ascii.layout(&condition.into(), WIDTH)).replace('\n', "\n    ")
}

pub struct Presenter<'a> {
    symbols: Symbols,
    assumption: &'a Formula,
    /// Sums as the conjecture writes them.
    familiar: FxHashMap<Polynomial, Term>,
    shortest: FxHashMap<Polynomial, Term>,
    signs: FxHashMap<(Polynomial, Comparison), bool>,
}

/// `sum + term` or `sum - term`, without brackets or a doubled sign.
fn appended(sum: Term, term: &Term, subtract: bool) -> Term {
    match term.kind() {
        TermKind::Neg(inner) => appended(sum, inner, !subtract),
        TermKind::Binary(operator @ (Operator::Add | Operator::Subtract), first, second) => {
            appended(appended(sum, first, subtract), second, subtract != (*operator == Operator::Subtract))
        }
        _ if subtract => sum - term.clone(),
        _ => sum + term.clone(),
    }
}

/// The ways to write a polynomial as `part + rest`, where `part` has the terms with one or two chosen variables.
fn splits(polynomial: &Polynomial) -> Vec<(Polynomial, Polynomial)> {
    let (variables, mut found) = (polynomial.variables(), Vec::new());
    for distance in 0..variables.len() {
        for (one, other) in variables.iter().zip(&variables[distance..]) {
            let part = polynomial.filtered(|monomial| monomial.degree(*one) + monomial.degree(*other) > 0);
            let split = (part.clone(), polynomial - &part);
            if part.term_count() > 1 && !split.1.is_zero() && !found.contains(&split) {
                found.push(split);
            }
        }
    }
    found
}

impl<'a> Presenter<'a> {
    pub fn new(assumption: &'a Formula, conjecture: &Formula, cancel: &Cancel) -> Result<Self, Stopped> {
        let (mut symbols, mut familiar, mut sums) = (Symbols::default(), FxHashMap::default(), Vec::new());
        let whole = assumption.clone().and(conjecture.clone());
        // Variables are written in the order in which they are first met.
        for var in whole.mentioned().iter() {
            symbols.variable(var);
        }
        Expr::from(&whole).visit(&mut |expr| match expr {
            Expr::Term(term)
                if term.size() <= 7
                    && matches!(term.kind(), TermKind::Binary(Operator::Add | Operator::Subtract, ..)) =>
            {
                sums.push(term.clone());
            }
            _ => {}
        });
        for term in sums {
            let polynomial = symbols.polynomial(&term, cancel)?;
            if polynomial.term_count() == 2
                && !term.to_string().starts_with('-')
                && !familiar.contains_key(&-&polynomial)
            {
                familiar.entry(polynomial).or_insert(term);
            }
        }
        Ok(Self { symbols, assumption, familiar, shortest: FxHashMap::default(), signs: FxHashMap::default() })
    }

    /// Whether the assumptions show that `polynomial` compares so with zero.
    fn is_known(&mut self, polynomial: &Polynomial, comparison: Comparison, cancel: &Cancel) -> Result<bool, Stopped> {
        let key = (polynomial.clone(), comparison);
        if let Some(known) = self.signs.get(&key) {
            return Ok(*known);
        }
        let claim = self.assumption.clone().implies(comparison.of(self.symbols.term(polynomial), Term::integer(0)));
        let known = cancel.within(SIGN, |cancel| is_valid(&claim, cancel))? == Some(true);
        self.signs.insert(key, known);
        Ok(known)
    }

    /// The factor with the sign that reads better: positive, or as the conjecture has it. `None` if either will do.
    fn oriented(&mut self, factor: &Polynomial, cancel: &Cancel) -> Result<Option<Polynomial>, Stopped> {
        if factor.terms().all(|(_, coefficient)| Sign::of_rational(&coefficient) == Sign::Positive) {
            return Ok(Some(factor.clone()));
        }
        for signed in [factor.clone(), -factor] {
            if factor.total_degree() == 1 && self.is_known(&signed, Comparison::GreaterEqual, cancel)? {
                return Ok(Some(signed));
            }
        }
        Ok([factor.clone(), -factor].into_iter().find(|signed| self.familiar.contains_key(signed)))
    }

    /// `polynomial` as a number times these `factors`, which are normalised.
    fn product(
        &mut self,
        polynomial: &Polynomial,
        mut factors: Vec<(Polynomial, u32)>,
        cancel: &Cancel,
    ) -> Result<Option<Term>, Stopped> {
        if factors.iter().any(|(factor, _)| factor == polynomial || *factor == -polynomial) {
            return Ok(None);
        }
        factors.sort_by_key(|(factor, _)| (factor.term_count(), factor.total_degree(), factor.variables()));
        let (mut rest, mut spare) = (polynomial.clone(), None);
        for (index, (factor, exponent)) in factors.iter_mut().enumerate() {
            match self.oriented(factor, cancel)? {
                Some(signed) => *factor = signed,
                None if *exponent == 1 => spare = Some(index),
                None => {}
            }
            let Some(quotient) = rest.divide_exactly(&factor.pow(*exponent, cancel)?, cancel)? else { return Ok(None) };
            rest = quotient;
        }
        if let Some(index) = spare.filter(|_| rest.leading_sign() == Sign::Negative) {
            (factors[index].0, rest) = (-&factors[index].0, -rest);
        }
        let mut terms = Vec::new();
        for (factor, exponent) in factors {
            let term = self.term(&factor, cancel)?;
            terms.push(if exponent == 1 { term } else { term.pow(Term::integer(exponent)) });
        }
        let Some(number) = rest.as_constant() else { return Ok(None) };
        let size = Some(number.clone().abs()).filter(|size| !size.is_one()).map(|size| Term::rational(&size));
        let product = size.into_iter().chain(terms).reduce(|product, factor| product * factor);
        Ok(product.map(|product| if number < RBig::ZERO { -product } else { product }))
    }

    /// The shortest way found to write `polynomial`.
    fn term(&mut self, polynomial: &Polynomial, cancel: &Cancel) -> Result<Term, Stopped> {
        if let Some(known) = self.familiar.get(polynomial).or_else(|| self.shortest.get(polynomial)) {
            return Ok(known.clone());
        }
        let mut candidates = vec![self.symbols.term(polynomial)];
        if polynomial.term_count() > 1 {
            cancel.spend(20 * polynomial.term_count() as u64)?;
            let (common, rest) = polynomial.split_monomial();
            let powers =
                common.powers().iter().map(|(variable, exponent)| (Polynomial::variable(*variable), *exponent));
            for factors in [powers.chain([(rest.normalised(), 1)]).collect(), polynomial.factors(cancel)?] {
                candidates.splice(0..0, self.product(polynomial, factors, cancel)?);
            }
            for (part, rest) in splits(polynomial) {
                let (part, rest) = (self.term(&part, cancel)?, self.term(&rest, cancel)?);
                candidates.extend([appended(rest.clone(), &part, false), appended(part, &rest, false)]);
            }
        }
        let shortest =
            candidates.into_iter().min_by_key(|term| term.to_string().len()).unwrap_or_else(|| Term::integer(0));
        self.shortest.insert(polynomial.clone(), shortest.clone());
        Ok(shortest)
    }

    /// `polynomial` compared with zero, with its terms spread over both sides.
    fn balanced(
        &mut self,
        polynomial: &Polynomial,
        comparison: Comparison,
        cancel: &Cancel,
    ) -> Result<Formula, Stopped> {
        let positive = polynomial.terms().filter(|(_, coefficient)| Sign::of_rational(coefficient) == Sign::Positive);
        let positive = positive.fold(Polynomial::zero(), |sum, (monomial, coefficient)| {
            &sum + &Polynomial::term(monomial.clone(), coefficient)
        });
        let mut ways = splits(polynomial);
        ways.extend([(positive.clone(), polynomial - &positive), (polynomial.clone(), Polynomial::zero())]);
        let mut candidates = Vec::new();
        for (part, rest) in ways {
            for (left, right, comparison) in [(part.clone(), -&rest, comparison), (-&part, rest, comparison.flipped())]
            {
                let is_reversed = left.is_constant()
                    || (!right.is_constant() && matches!(comparison, Comparison::Greater | Comparison::GreaterEqual));
                let (left, right) = (self.term(&left, cancel)?, self.term(&right, cancel)?);
                candidates.push(if is_reversed {
                    comparison.flipped().of(right, left)
                } else {
                    comparison.of(left, right)
                });
            }
        }
        // Of two that are equally long, the one with no leading minus and with its brackets on the right reads better.
        let cost = |formula: &Formula| {
            let text = formula.to_string();
            (text.len(), text.starts_with('-'), std::cmp::Reverse(text.rfind(')')))
        };
        Ok(candidates.into_iter().min_by_key(cost).unwrap_or_else(|| Formula::constant(true)))
    }

    /// `parameter` alone on the left, if it occurs linearly with a coefficient of known sign.
    fn solved(
        &mut self,
        polynomial: &Polynomial,
        comparison: Comparison,
        parameter: Variable,
        cancel: &Cancel,
    ) -> Result<Option<Formula>, Stopped> {
        let [rest, slope] = &polynomial.coefficients(parameter)[..] else { return Ok(None) };
        let comparison = if self.is_known(slope, Comparison::Greater, cancel)? {
            comparison
        } else if self.is_known(slope, Comparison::Less, cancel)? {
            comparison.flipped()
        } else {
            return Ok(None);
        };
        let mut candidates = Vec::new();
        // What divides evenly may stand outside the fraction.
        for (above, below) in [(-rest, slope.clone()), (rest.clone(), -slope)] {
            for (whole, remainder) in [(Polynomial::zero(), above.clone()), above.divide(&below, cancel)?] {
                let fraction = self.term(&remainder, cancel)? / self.term(&below, cancel)?;
                candidates.push(match self.term(&whole, cancel)? {
                    whole if remainder.is_zero() => whole,
                    _ if whole.is_zero() => fraction,
                    whole => whole + fraction,
                });
            }
        }
        let bound = candidates.into_iter().min_by_key(|term| term.to_string().len());
        Ok(bound.map(|bound| comparison.of(self.symbols.meaning(parameter).clone(), bound)))
    }

    pub fn formula(&mut self, formula: &Formula, parameter: Option<&Var>, cancel: &Cancel) -> Result<Formula, Stopped> {
        Ok(match formula.kind() {
            FormulaKind::Not(inner) => !self.formula(inner, parameter, cancel)?,
            FormulaKind::Binary(connective, left, right) => {
                connective.of(self.formula(left, parameter, cancel)?, self.formula(right, parameter, cancel)?)
            }
            FormulaKind::Compare(comparison, left, right) => {
                let polynomial = self.symbols.polynomial(&(left.clone() - right.clone()), cancel)?.primitive();
                let parameter = parameter.map(|var| self.symbols.variable(var));
                let written = cancel.within(SHORTENING, |cancel| {
                    let solved = parameter
                        .map(|parameter| self.solved(&polynomial, *comparison, parameter, cancel))
                        .transpose()?;
                    solved.flatten().map_or_else(|| self.balanced(&polynomial, *comparison, cancel), Ok)
                })?;
                written.unwrap_or_else(|| formula.clone())
            }
            _ => formula.clone(),
        })
    }
}
