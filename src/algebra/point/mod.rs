//! Points with real algebraic coordinates.
//!
//! A coordinate is a rational, or a root of a polynomial whose coefficients are taken at the earlier coordinates: a
//! triangular system, so that no primitive element is ever computed.

mod enclosure;
mod isolate;
mod refine;
mod roots;
mod sign;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use dashu::rational::RBig;
use rustc_hash::FxHashMap;

use self::enclosure::Enclosure;
use crate::polynomial::{Polynomial, Sign, Variable};

/// Intervals are tried at this precision first, and at four times this before the exact test for zero.
const FIRST_BITS: usize = 12;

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
    variable: Variable,
    polynomial: Polynomial,
    sign_below: Sign,
    enclosure: RefCell<Enclosure>,
}

impl Real {
    fn root(polynomial: &Polynomial, variable: Variable, enclosure: Enclosure, sign_below: Sign) -> Self {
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
    /// Sparse, since a large goal falls into many parts with a point each.
    values: FxHashMap<Variable, Real>,
    /// The variables that have a value, earliest first.
    order: Vec<Variable>,
    /// The latest subresultant chains: conjugate points ask for the same ones.
    chains: Rc<RefCell<VecDeque<Chain>>>,
}

/// Two polynomials, a variable, and their subresultants in it.
type Chain = (Polynomial, Polynomial, Variable, Rc<[Polynomial]>);

impl Point {
    pub fn value(&self, variable: Variable) -> Option<&Real> {
        self.values.get(&variable)
    }

    /// The coordinates, earliest first.
    pub fn coordinates(&self) -> impl Iterator<Item = (Variable, &Real)> {
        self.order.iter().filter_map(|&variable| Some((variable, self.value(variable)?)))
    }

    /// Gives a value to a variable that has none. A root must be one in that variable.
    pub fn push(&mut self, variable: Variable, value: Real) {
        debug_assert!(self.value(variable).is_none());
        self.values.insert(variable, value);
        self.order.push(variable);
    }

    /// Takes back the latest coordinate.
    pub fn pop(&mut self) {
        if let Some(variable) = self.order.pop() {
            self.values.remove(&variable);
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
    fn tower(&self) -> impl Iterator<Item = &Rc<Root>> {
        self.order.iter().rev().filter_map(|&variable| match self.value(variable)? {
            Real::Root(root) => Some(root),
            Real::Rational(_) => None,
        })
    }
}
