//! Points with real algebraic coordinates, and the exact sign of a polynomial at one.
//!
//! A coordinate is a rational, or a root of a polynomial whose coefficients are taken at the earlier coordinates: a
//! triangular system, so that no primitive element is ever computed. Signs come from interval arithmetic. When that
//! cannot tell, a gcd over the earlier coordinates decides whether the value is zero.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use dashu::base::BitTest;
use dashu::integer::IBig;
use dashu::rational::RBig;

use super::isolate::{Approximation, Enclosure, dyadic};
use super::size::afford_terms;
use super::{Polynomial, Sign, Variable};
use crate::cancel::{Cancel, Stopped};

/// Intervals are tried at this precision first, and at four times this before the exact test for zero.
pub(super) const FIRST_BITS: usize = 12;

const REMEMBERED_CHAINS: usize = 24;

/// Remainders by a coordinate's polynomial are taken only up to this degree; beyond it they swell more than they save.
const MAX_REDUCING_DEGREE: u32 = 8;

/// A real number over a [`Point`]. It has a meaning only while the coordinates it was found over are in place.
#[derive(Clone, Debug)]
pub enum Real {
    Rational(RBig),
    Root(Rc<Root>),
}

/// The only root of `polynomial` strictly inside `enclosure`. It is simple, and the ends are no roots.
/// The leading coefficient does not vanish, and every other variable is an earlier, irrational coordinate.
#[derive(Debug)]
pub struct Root {
    pub(super) variable: Variable,
    pub(super) polynomial: Polynomial,
    pub(super) sign_below: Sign,
    pub(super) enclosure: RefCell<Enclosure>,
}

impl Real {
    pub(super) fn root(polynomial: &Polynomial, variable: Variable, enclosure: Enclosure, sign_below: Sign) -> Self {
        Self::Root(Rc::new(Root { variable, polynomial: polynomial.clone(), sign_below, enclosure: enclosure.into() }))
    }

    pub fn as_rational(&self) -> Option<&RBig> {
        match self {
            Self::Rational(value) => Some(value),
            Self::Root(_) => None,
        }
    }

    /// Rationals at most and at least this number.
    pub fn bounds(&self) -> (RBig, RBig) {
        match self {
            Self::Rational(value) => (value.clone(), value.clone()),
            Self::Root(root) => root.enclosure.borrow().ends(),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Point {
    values: Vec<Option<Real>>,
    /// The variables that have a value, earliest first.
    order: Vec<Variable>,
    /// The latest subresultant chains: conjugate points ask for the same ones.
    chains: Rc<RefCell<VecDeque<Chain>>>,
}

/// Two polynomials, a variable, and their subresultants in it.
type Chain = (Polynomial, Polynomial, Variable, Rc<[Polynomial]>);

impl Point {
    pub fn value(&self, variable: Variable) -> Option<&Real> {
        self.values.get(variable as usize)?.as_ref()
    }

    /// The coordinates, earliest first.
    pub fn coordinates(&self) -> impl Iterator<Item = (Variable, &Real)> {
        self.order.iter().filter_map(|&variable| Some((variable, self.value(variable)?)))
    }

    /// Gives a value to a variable that has none. A root must be one in that variable.
    pub fn push(&mut self, variable: Variable, value: Real) {
        debug_assert!(self.value(variable).is_none());
        if self.values.len() <= variable as usize {
            self.values.resize(variable as usize + 1, None);
        }
        self.values[variable as usize] = Some(value);
        self.order.push(variable);
    }

    /// Takes back the latest coordinate.
    pub fn pop(&mut self) {
        if let Some(variable) = self.order.pop() {
            self.values[variable as usize] = None;
        }
    }

    /// The same point under a one-to-one renaming of variables.
    pub fn renamed(&self, name: impl Fn(Variable) -> Variable) -> Self {
        let mut point = Self::default();
        for (variable, value) in self.coordinates() {
            let value = match value {
                Real::Rational(_) => value.clone(),
                Real::Root(root) => Real::Root(Rc::new(Root {
                    variable: name(variable),
                    polynomial: root.polynomial.renamed(&name),
                    sign_below: root.sign_below,
                    enclosure: root.enclosure.clone(),
                })),
            };
            point.push(name(variable), value);
        }
        point
    }

    /// The chosen coordinates, and those that their polynomials need.
    pub fn restricted(&self, chosen: impl Fn(Variable) -> bool) -> Self {
        let mut needed = Vec::new();
        for root in self.tower() {
            if chosen(root.variable) || needed.contains(&root.variable) {
                needed.extend(root.polynomial.variables());
            }
        }
        let mut point = Self::default();
        for (variable, value) in self.coordinates().filter(|entry| chosen(entry.0) || needed.contains(&entry.0)) {
            point.push(variable, value.clone());
        }
        point
    }

    /// The irrational coordinates, latest first.
    pub(super) fn tower(&self) -> impl Iterator<Item = &Rc<Root>> {
        self.order.iter().rev().filter_map(|&variable| match self.value(variable)? {
            Real::Root(root) => Some(root),
            Real::Rational(_) => None,
        })
    }

    /// A positive multiple of the polynomial with the rational coordinates put in.
    pub(super) fn specialised(&self, polynomial: &Polynomial, cancel: &Cancel) -> Result<Polynomial, Stopped> {
        let result = polynomial.specialise_scaled(|variable| self.value(variable)?.as_rational())?;
        cancel.spend(1 + polynomial.term_count() as u64 * (4 + result.coefficient_words()) / 24)?;
        Ok(result)
    }

    /// The sign of a polynomial all of whose variables have values.
    pub fn sign(&self, polynomial: &Polynomial, cancel: &Cancel) -> Result<Sign, Stopped> {
        let polynomial = self.specialised(polynomial, cancel)?;
        if polynomial.is_constant() {
            return Ok(polynomial.leading_sign());
        }
        if self.tower().any(|root| {
            root.polynomial.term_count() == polynomial.term_count() && root.polynomial == polynomial.clone().primitive()
        }) {
            return Ok(Sign::Zero);
        }
        let mut bits = FIRST_BITS;
        loop {
            if let Some(sign) = self.enclose(&polynomial, bits, cancel)?.sign() {
                return Ok(sign);
            }
            if bits == FIRST_BITS && self.reduced(polynomial.clone(), cancel)?.is_zero()
                || bits == 4 * FIRST_BITS && self.vanishes(&polynomial, cancel)?
            {
                return Ok(Sign::Zero);
            }
            bits *= 2;
        }
    }

    /// The sign with `value` for a variable, whatever value the point has for it.
    pub(super) fn sign_with(
        &self,
        polynomial: &Polynomial,
        variable: Variable,
        value: &RBig,
        cancel: &Cancel,
    ) -> Result<Sign, Stopped> {
        self.sign(&polynomial.specialise_scaled(|other| (other == variable).then_some(value))?, cancel)
    }

    /// The remainder by the coordinates' polynomials. At this point it is a nonzero multiple of the argument.
    pub(super) fn reduced(&self, mut polynomial: Polynomial, cancel: &Cancel) -> Result<Polynomial, Stopped> {
        for root in self.tower() {
            let degree = root.polynomial.degree(root.variable);
            if polynomial.degree(root.variable) >= degree && degree <= MAX_REDUCING_DEGREE {
                polynomial = polynomial.pseudo_remainder(&root.polynomial, root.variable, cancel)?.primitive();
            }
        }
        Ok(polynomial)
    }

    fn vanishes(&self, polynomial: &Polynomial, cancel: &Cancel) -> Result<bool, Stopped> {
        let polynomial = self.reduced(polynomial.clone(), cancel)?;
        let Some(root) = self.tower().find(|root| polynomial.degree(root.variable) > 0) else {
            return Ok(polynomial.is_zero());
        };
        let common = self.gcd(&root.polynomial, &polynomial, root.variable, cancel)?;
        let (low, high) = root.enclosure.borrow().ends();
        self.changes_sign(&common, root.variable, &low, &high, cancel)
    }

    pub(super) fn changes_sign(
        &self,
        polynomial: &Polynomial,
        variable: Variable,
        low: &RBig,
        high: &RBig,
        cancel: &Cancel,
    ) -> Result<bool, Stopped> {
        Ok(polynomial.degree(variable) > 0
            && self.sign_with(polynomial, variable, low, cancel)?
                != self.sign_with(polynomial, variable, high, cancel)?)
    }

    /// The polynomial without the leading coefficients in `variable` that vanish here.
    pub(super) fn trimmed(
        &self,
        polynomial: &Polynomial,
        variable: Variable,
        cancel: &Cancel,
    ) -> Result<Polynomial, Stopped> {
        let mut degree = polynomial.degree(variable) + 1;
        while degree > 0 && self.sign(&polynomial.coefficient(variable, degree - 1), cancel)? == Sign::Zero {
            degree -= 1;
        }
        Ok(polynomial.filtered(|monomial| monomial.degree(variable) < degree))
    }

    /// The gcd in `variable` with coefficients taken here. The leading coefficient of `a` must not vanish.
    pub(super) fn gcd(
        &self,
        a: &Polynomial,
        b: &Polynomial,
        variable: Variable,
        cancel: &Cancel,
    ) -> Result<Polynomial, Stopped> {
        if a.variables() == [variable] && b.variables() == [variable] {
            return a.gcd(b, cancel);
        }
        let b = self.trimmed(b, variable, cancel)?;
        if b.degree(variable) == 0 {
            return Ok(if b.is_zero() { a.clone() } else { Polynomial::one() });
        }
        let (a, b) = if a.degree(variable) >= b.degree(variable) { (a, &b) } else { (&b, a) };
        for candidate in self.chain(a, b, variable, cancel)?.iter().skip(1).rev() {
            if self.sign(&candidate.leading_coefficient(variable), cancel)? != Sign::Zero {
                return Ok(candidate.clone().primitive());
            }
        }
        Ok(b.clone())
    }

    fn chain(
        &self,
        a: &Polynomial,
        b: &Polynomial,
        variable: Variable,
        cancel: &Cancel,
    ) -> Result<Rc<[Polynomial]>, Stopped> {
        let mut chains = self.chains.borrow_mut();
        if let Some(known) = chains.iter().find(|chain| (&chain.0, &chain.1, chain.2) == (a, b, variable)) {
            return Ok(known.3.clone());
        }
        let chain: Rc<[_]> = a.subresultants(b, variable, cancel)?.into();
        chains.truncate(REMEMBERED_CHAINS);
        chains.push_front((a.clone(), b.clone(), variable, chain.clone()));
        Ok(chain)
    }

    /// Encloses the integer terms of a polynomial in the irrational coordinates, each known to `bits` binary places.
    fn enclose(&self, polynomial: &Polynomial, bits: usize, cancel: &Cancel) -> Result<Enclosure, Stopped> {
        let powers = self.power_table(polynomial, None, bits, cancel)?;
        Ok(powers.enclose(polynomial))
    }

    fn power_table(
        &self,
        polynomial: &Polynomial,
        except: Option<Variable>,
        bits: usize,
        cancel: &Cancel,
    ) -> Result<PowerTable, Stopped> {
        let mut table = PowerTable { scale: 2 * bits + 16, powers: Vec::new() };
        for (variable, degree) in polynomial.degrees().into_iter().filter(|power| Some(power.0) != except) {
            let Some(Real::Root(root)) = self.value(variable) else { unreachable!("the variable has a value") };
            self.refine(root, bits as isize, cancel)?;
            let base = root.enclosure.borrow().rescaled(table.scale);
            let whole_bits = base.low.bit_len().max(base.high.bit_len()).saturating_sub(table.scale);
            afford_terms(2 * degree as usize, (table.scale + degree as usize * whole_bits) as u64 / 64)?;
            let powers = std::iter::successors(Some(base.clone()), |power| Some(power.times(&base)));
            table.powers.push((variable, powers.take(degree as usize).collect()));
        }
        cancel.spend(1 + (polynomial.term_count() * table.powers.len() * (40 + (bits / 32).pow(2)) / 100) as u64)?;
        Ok(table)
    }

    /// The polynomial in `variable`, with its coefficients taken here.
    pub(super) fn approximate(
        &self,
        polynomial: &Polynomial,
        variable: Variable,
        bits: usize,
        cancel: &Cancel,
    ) -> Result<Approximation, Stopped> {
        let table = self.power_table(polynomial, Some(variable), bits, cancel)?;
        if table.powers.is_empty() {
            return Ok(Approximation { centre: polynomial.dense(), radius: Vec::new() });
        }
        let enclosures = polynomial.coefficients(variable).into_iter().map(|coefficient| table.enclose(&coefficient));
        let (centre, radius) = enclosures.map(|range| (&range.low + &range.high, range.high - range.low)).unzip();
        Ok(Approximation { centre, radius })
    }

    /// Bisects the root's enclosure until it is at most `2^-bits` wide.
    pub(super) fn refine(&self, root: &Root, bits: isize, cancel: &Cancel) -> Result<(), Stopped> {
        if root.enclosure.borrow().bits() >= bits {
            return Ok(());
        }
        let mut enclosure = root.enclosure.borrow().clone();
        let mut precision = bits.max(0) as usize + FIRST_BITS;
        let mut approximation = self.approximate(&root.polynomial, root.variable, precision, cancel)?;
        while enclosure.bits() < bits {
            let (middle, scale) = (&enclosure.low + &enclosure.high, enclosure.scale + 1);
            let sign = match approximation.sign_at(&middle, scale, cancel)? {
                Some(sign) => sign,
                None => {
                    let sign =
                        self.sign_with(&root.polynomial, root.variable, &dyadic(middle.clone(), scale), cancel)?;
                    if sign != Sign::Zero {
                        precision += precision / 2;
                        approximation = self.approximate(&root.polynomial, root.variable, precision, cancel)?;
                    }
                    sign
                }
            };
            enclosure = if sign == Sign::Zero {
                let extra = bits.max(0) as usize + 2;
                let middle = middle << extra;
                Enclosure { low: &middle - IBig::ONE, high: middle + IBig::ONE, scale: scale + extra }
            } else if sign == root.sign_below {
                Enclosure { low: middle, high: enclosure.high << 1, scale }
            } else {
                Enclosure { low: enclosure.low << 1, high: middle, scale }
            };
        }
        *root.enclosure.borrow_mut() = enclosure;
        Ok(())
    }
}

/// Enclosures of the powers of some coordinates, from the first power up.
struct PowerTable {
    scale: usize,
    powers: Vec<(Variable, Vec<Enclosure>)>,
}

impl PowerTable {
    fn enclose(&self, polynomial: &Polynomial) -> Enclosure {
        let mut sum = Enclosure { low: IBig::ZERO, high: IBig::ZERO, scale: self.scale };
        let one = Enclosure { low: IBig::ONE, high: IBig::ONE, scale: 0 }.rescaled(self.scale);
        for (monomial, coefficient) in polynomial.integer_terms() {
            let mut factors = (self.powers.iter())
                .filter_map(|(variable, powers)| powers.get(monomial.degree(*variable).checked_sub(1)? as usize));
            let first = factors.next().unwrap_or(&one).clone();
            let product = factors.fold(first, |product, factor| product.times(factor));
            let (low, high) = (product.low * coefficient, product.high * coefficient);
            let (low, high) = if low <= high { (low, high) } else { (high, low) };
            sum.low += low;
            sum.high += high;
        }
        sum
    }
}
