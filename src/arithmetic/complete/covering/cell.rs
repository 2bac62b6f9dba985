//! Cells around sample points, and their projection (McCallum's, one cell at a time as in Nalbach, Ábrahám, Specht,
//! Brown, Davenport and England, "Levelwise construction of a single cylindrical algebraic cell").
//!
//! McCallum's theorem does not speak of a polynomial that vanishes on the whole line above the sample. Such a one is
//! kept zero through all its coefficients. Its order is then one more than the least order of its partial derivatives,
//! so those join the cell, and the projection is complete.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::algebra::{Point, Real};
use crate::arithmetic::condition::shared::Shared;
use crate::arithmetic::work::{Factors, Work};
use crate::cancel::Stopped;
use crate::polynomial::{Sign, Variable};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Invariance {
    Sign,
    /// The order of vanishing, as resultants and discriminants need.
    Order,
}

/// Why something is so at a point: it stays so on any connected set around it where these irreducible polynomials are invariant.
#[derive(Clone, Default)]
pub struct Reason {
    pub polynomials: BTreeMap<Shared, Invariance>,
    /// It stays so on the closure of that set (Bär, Nalbach, Ábrahám and Brown, "Exploiting Strict Constraints in the
    /// Cylindrical Algebraic Covering").
    pub closed: bool,
}

impl Reason {
    pub fn require(&mut self, polynomial: &Shared, invariance: Invariance) {
        let entry = self.polynomials.entry(polynomial.clone()).or_insert(invariance);
        *entry = invariance.max(*entry);
    }

    pub fn require_all(&mut self, factors: &Factors, invariance: Invariance) {
        factors.iter().for_each(|(factor, _)| self.require(factor, invariance));
    }

    pub fn absorb(&mut self, other: &Self) {
        other.polynomials.iter().for_each(|(polynomial, &invariance)| self.require(polynomial, invariance));
        self.closed &= other.closed;
    }
}

/// An end of a cell: a root of a polynomial.
#[derive(Clone)]
pub struct End {
    pub value: Real,
    pub polynomial: Shared,
}

/// A polynomial in the cell's variable, and where it has roots relative to the sample.
struct Member {
    polynomial: Shared,
    invariance: Invariance,
    below: bool,
    at: bool,
    above: bool,
}

/// The interval around a sample on which a reason holds.
pub struct Cell {
    pub low: Option<End>,
    pub high: Option<End>,
    /// Whether it is a single root, which both ends then name.
    pub section: bool,
    members: Vec<Member>,
    /// The part of the reason that is about earlier variables.
    pub earlier: Reason,
}

/// The line of one variable above a point.
pub struct Line<'a> {
    pub variable: Variable,
    work: &'a Work,
    roots: FxHashMap<Shared, Option<Rc<[Real]>>>,
}

impl<'a> Line<'a> {
    pub fn new(variable: Variable, work: &'a Work) -> Self {
        Self { variable, work, roots: FxHashMap::default() }
    }

    fn roots(&mut self, polynomial: &Shared, point: &Point) -> Result<Option<Rc<[Real]>>, Stopped> {
        if let Some(known) = self.roots.get(polynomial) {
            return Ok(known.clone());
        }
        let roots = point.roots(polynomial, self.variable, &self.work.cancel)?.map(Rc::from);
        self.roots.insert(polynomial.clone(), roots.clone());
        Ok(roots)
    }

    /// The largest cell around `sample` in which the reason's polynomials have no root, or else that root.
    pub fn cell(&mut self, mut reason: Reason, sample: &Real, point: &Point) -> Result<Cell, Stopped> {
        let (variable, cancel) = (self.variable, &self.work.cancel);
        self.work.spend(1 + reason.polynomials.len() / 4)?;
        self.replace_nullified(&mut reason, point)?;
        let (own, polynomials) = reason.polynomials.into_iter().partition(|entry| entry.0.mentions(variable));
        let earlier = Reason { polynomials, closed: reason.closed };
        let mut cell = Cell { low: None, high: None, section: false, members: Vec::new(), earlier };
        // The simplest polynomial comes first, and so wins a tie for an end.
        let mut own: Vec<_> = BTreeMap::into_iter(own).collect();
        own.sort_by_key(|entry| entry.0.degree(variable));
        for (polynomial, invariance) in own {
            let roots = self.roots(&polynomial, point)?.unwrap_or_default();
            let place = point.search(&roots, sample, cancel)?;
            let end = |index: usize| Some(End { value: roots[index].clone(), polynomial: polynomial.clone() });
            let (Ok(index) | Err(index)) = place;
            let (below, at, above) = (index > 0, place.is_ok(), index < roots.len());
            if at && !cell.section {
                (cell.low, cell.high, cell.section) = (end(index), end(index), true);
            }
            let nearer = |end: &Option<End>, root: &Real, side: Sign| match end {
                Some(end) => Ok(point.compare(&end.value, root, cancel)? == side.ordering()),
                None => Ok(true),
            };
            if !cell.section && below && nearer(&cell.low, &roots[index - 1], Sign::Negative)? {
                cell.low = end(index - 1);
            }
            if !cell.section && above && nearer(&cell.high, &roots[index], Sign::Positive)? {
                cell.high = end(index);
            }
            cell.members.push(Member { polynomial, invariance, below, at, above });
        }
        Ok(cell)
    }

    fn replace_nullified(&mut self, reason: &mut Reason, point: &Point) -> Result<(), Stopped> {
        loop {
            let mut nullified = None;
            for polynomial in reason.polynomials.keys() {
                if polynomial.mentions(self.variable) && self.roots(polynomial, point)?.is_none() {
                    nullified = Some(polynomial.clone());
                }
            }
            let Some((polynomial, invariance)) = nullified.and_then(|p| reason.polynomials.remove_entry(&p)) else {
                return Ok(());
            };
            for coefficient in polynomial.coefficients(self.variable) {
                reason.require_all(&self.work.factors_of(coefficient)?, Invariance::Sign);
            }
            if invariance == Invariance::Order {
                for &(variable, _) in polynomial.degrees() {
                    reason.require_all(&self.work.factors_of(polynomial.derivative(variable))?, Invariance::Order);
                }
            }
        }
    }

    /// Adds what the earlier variables must keep for the cell to keep its shape.
    pub fn project(&self, cell: &Cell, point: &Point, reason: &mut Reason) -> Result<(), Stopped> {
        reason.absorb(&cell.earlier);
        for member in &cell.members {
            let polynomial = &member.polynomial;
            let is_end = cell.low.as_ref().is_some_and(|end| end.polynomial == *polynomial);
            // On a section one resultant fixes the sign (McCallum's theorem on equational constraints).
            if !cell.section || is_end || member.at && member.invariance == Invariance::Order {
                self.delineate(polynomial, point, reason)?;
            }
            for (end, beyond) in [(&cell.low, member.below || cell.section), (&cell.high, member.above)] {
                if let Some(end) = end.as_ref().filter(|_| beyond) {
                    self.separate(&end.polynomial, polynomial, reason)?;
                }
            }
        }
        if let (Some(low), Some(high)) = (&cell.low, &cell.high) {
            self.separate(&low.polynomial, &high.polynomial, reason)?;
        }
        Ok(())
    }

    /// Keeps the roots of two delineable polynomials in their order.
    pub fn separate(&self, a: &Shared, b: &Shared, reason: &mut Reason) -> Result<(), Stopped> {
        if a != b && a.degrees().len() + b.degrees().len() > 2 {
            reason.require_all(&self.work.resultant(a, b, self.variable)?, Invariance::Order);
        }
        Ok(())
    }

    /// Keeps the number and the multiplicities of a polynomial's roots.
    fn delineate(&self, polynomial: &Shared, point: &Point, reason: &mut Reason) -> Result<(), Stopped> {
        if polynomial.degrees().len() == 1 {
            return Ok(());
        }
        let degree = polynomial.degree(self.variable);
        if degree > 1 {
            reason.require_all(&self.work.discriminant(polynomial, self.variable)?, Invariance::Order);
        }
        for exponent in (0..=degree).rev() {
            let coefficient = polynomial.coefficient(self.variable, exponent);
            let sign = point.sign(&coefficient, &self.work.cancel)?;
            reason.require_all(&self.work.factors_of(coefficient)?, Invariance::Sign);
            if sign != Sign::Zero {
                break;
            }
        }
        Ok(())
    }
}
