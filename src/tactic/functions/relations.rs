//! Addition theorems and periods, for arguments that depend on each other linearly.

use dashu::base::UnsignedAbs;
use dashu::integer::IBig;
use dashu::rational::RBig;

use super::laws::{Use, circular, exponential};
use super::witnesses::differences;
use crate::algebra::dependencies;
use crate::cancel::{Cancel, Stopped};
use crate::polynomial::{Monomial, Polynomial, Symbols, Variable};
use crate::syntax::{Builtin, Formula, Term};

/// A relation with more summands than this makes polynomials of too high a degree.
const MOST_SUMMANDS: u32 = 13;

/// The functions that turn sums into products.
#[derive(Clone, Copy, PartialEq)]
enum Family {
    Exponential,
    Circular,
}

/// What follows from the addition theorems.
#[derive(Default)]
pub struct Relations {
    pub uses: Vec<Use>,
    /// The applications to constants that they bring in, and those that the comparisons suggest.
    pub applications: Vec<Term>,
}

struct Chains<'a> {
    family: Family,
    symbols: Symbols,
    pi: Variable,
    found: &'a mut Relations,
}

impl Family {
    fn functions(self) -> &'static [Builtin] {
        if self == Self::Exponential { &[Builtin::Exp] } else { &[Builtin::Sin, Builtin::Cos] }
    }

    fn inverses(self) -> &'static [Builtin] {
        if self == Self::Exponential { &[Builtin::Ln] } else { &[Builtin::Arcsin, Builtin::Arctan] }
    }
}

/// For the applications in `terms`. A comparison of `goal` between logarithms, or between angles, counts as an argument too.
pub fn relations(terms: &[Term], goal: &Formula, cancel: &Cancel) -> Result<Relations, Stopped> {
    let mut found = Relations::default();
    for family in [Family::Exponential, Family::Circular] {
        let mut symbols = Symbols::default();
        let pi = symbols.symbol(Builtin::Pi.of([]));
        let mut chains = Chains { family, symbols, pi, found: &mut found };
        let own = terms.iter().filter_map(Term::as_unary).filter(|(function, _)| family.functions().contains(function));
        let mut arguments = own.map(|(_, it)| chains.symbols.polynomial(it, cancel)).collect::<Result<Vec<_>, _>>()?;
        arguments.sort_by_key(|it| (it.term_count(), it.height_bits(), -it.leading_sign()));
        arguments.extend(chains.compared(goal, cancel)?);
        chains.relate(arguments, cancel)?;
    }
    Ok(found)
}

impl Chains<'_> {
    fn is_constant(&self, monomial: &Monomial) -> bool {
        monomial.is_one() || *monomial == Monomial::power(self.pi, 1)
    }

    /// The differences of the sides of those comparisons that are linear in an inverse function.
    fn compared(&mut self, goal: &Formula, cancel: &Cancel) -> Result<Vec<Polynomial>, Stopped> {
        let (inverses, mut found) = (self.family.inverses(), Vec::new());
        let is_inverse = |term: &Term| term.as_unary().is_some_and(|(function, _)| inverses.contains(function));
        for atom in differences(goal).into_iter().filter(|it| it.has_function(is_inverse)) {
            let difference = self.symbols.polynomial(&atom, cancel)?;
            let weights = difference.variables().into_iter().filter(|symbol| is_inverse(self.symbols.meaning(*symbol)));
            let least =
                weights.filter_map(|symbol| difference.derivative(symbol).as_constant()).min_by_key(|it| it * it);
            if let Some(least) = least.filter(|_| difference.term_count() > 1) {
                found.push(difference.scale(&(RBig::ONE / least)));
                self.note(&found[found.len() - 1]);
            }
        }
        Ok(found)
    }

    fn note(&mut self, argument: &Polynomial) {
        let argument = self.symbols.term(argument);
        self.found
            .applications
            .extend(self.family.functions().iter().map(|function| function.clone().of([argument.clone()])));
    }

    /// First the arguments that vary, up to constants, and then the constants.
    fn relate(&mut self, arguments: Vec<Polynomial>, cancel: &Cancel) -> Result<(), Stopped> {
        let (mut varying, mut constants) = (Vec::new(), Vec::new());
        for argument in arguments.into_iter().filter(|argument| !argument.is_zero()) {
            let is_constant = argument.terms().all(|(monomial, _)| self.is_constant(monomial));
            let list = if is_constant { &mut constants } else { &mut varying };
            list.extend((!list.contains(&argument)).then_some(argument));
        }
        let moving: Vec<_> = varying.iter().map(|it| it.filtered(|monomial| !self.is_constant(monomial))).collect();
        for weights in dependencies(&moving, cancel)? {
            constants.extend(self.chain(&varying, weights).filter(|rest| !constants.contains(rest)));
        }
        let is_periodic = self.family == Family::Circular;
        constants.retain(|angle| !(is_periodic && self.knows(angle)));
        let numbers: Vec<_> =
            constants.iter().map(|it| it.filtered(|monomial| !is_periodic || monomial.is_one())).collect();
        for mut weights in dependencies(&numbers, cancel)? {
            // So many times the rest is a landmark.
            let rest = weighted(&constants, &weights).coefficient(self.pi, 1).scale(&RBig::from(2));
            weights.iter_mut().for_each(|weight| *weight *= RBig::from(rest.denominator().clone()));
            self.chain(&constants, weights);
        }
        Ok(())
    }

    /// Uses the values at `angle`, if they have a law of their own.
    fn knows(&mut self, angle: &Polynomial) -> bool {
        let twelfths = angle.coefficient(self.pi, 1).constant_term() * RBig::from(12);
        let count =
            i16::try_from(twelfths.numerator()).ok().filter(|_| twelfths.is_int() && angle.constant_term().is_zero());
        count
            .and_then(|count| circular::at_school_angle(count.into()))
            .map(|law| self.found.uses.push(law.itself()))
            .is_some()
    }

    /// Expresses a multiple of the last argument with a weight by the others. Returns a constant that this leaves over.
    fn chain(&mut self, arguments: &[Polynomial], weights: Vec<RBig>) -> Option<Polynomial> {
        let scale = weights.iter().fold(RBig::ONE, |scale, weight| &scale * (weight * &scale).denominator());
        let weights: Vec<_> = weights.into_iter().map(|weight| weight * &scale).collect();
        let counts: Vec<IBig> = weights.iter().map(RBig::trunc).collect();
        if counts.iter().map(|count| count.unsigned_abs()).sum::<dashu::integer::UBig>() > MOST_SUMMANDS.into() {
            return None;
        }
        let mut parts: Vec<_> = arguments.iter().zip(counts).filter(|part| !part.1.is_zero()).collect();
        let (last, count) = parts.pop()?;
        self.multiple(last, &count);
        let multiples: Vec<_> = parts.into_iter().map(|(argument, count)| self.multiple(argument, &-count)).collect();
        let others = multiples.into_iter().reduce(|sum, next| self.add(&sum, &next)).unwrap_or_default();
        let rest = weighted(arguments, &weights);
        let quarters = rest.coefficient(self.pi, 1).constant_term() * RBig::from(2);
        match i16::try_from(quarters.numerator()) {
            _ if rest.is_zero() => None,
            Ok(m) if self.family == Family::Circular && quarters.is_int() && rest.constant_term().is_zero() => {
                self.found.uses.push(circular::shift(m.into()).of(&[&self.symbols.term(&others)]));
                None
            }
            _ => {
                self.add(&others, &rest);
                self.note(&rest);
                Some(rest)
            }
        }
    }

    fn add(&mut self, one: &Polynomial, other: &Polynomial) -> Polynomial {
        let law = if self.family == Family::Circular { circular::sum() } else { exponential::sum() };
        self.found.uses.push(law.of(&[&self.symbols.term(one), &self.symbols.term(other)]));
        one + other
    }

    /// By doubling and adding.
    fn multiple(&mut self, argument: &Polynomial, count: &IBig) -> Polynomial {
        if *count < IBig::ZERO {
            let whole = self.multiple(argument, &-count);
            let law = if self.family == Family::Circular { circular::opposite() } else { exponential::opposite() };
            self.found.uses.push(law.of(&[&self.symbols.term(&whole)]));
            return -whole;
        } else if count.is_one() {
            return argument.clone();
        }
        let half = self.multiple(argument, &(count / 2));
        let even = self.add(&half, &half);
        if count % 2 == 0 { even } else { self.add(&even, argument) }
    }
}

fn weighted(parts: &[Polynomial], weights: &[RBig]) -> Polynomial {
    parts.iter().zip(weights).fold(Polynomial::zero(), |sum, (part, weight)| &sum + &part.scale(weight))
}
