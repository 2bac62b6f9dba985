//! What a branch knows: formulas over polynomials, without negation and without `∃`.

use std::rc::Rc;

use crate::cancel::Stopped;
use crate::polynomial::{Polynomial, Signs};
use crate::syntax::{Formula, Var};

/// Why evidence is not accepted.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Rejection {
    #[error("{0}")]
    Wrong(&'static str),
    #[error(transparent)]
    Stopped(#[from] Stopped),
}

/// Checks a side condition.
pub(super) fn require(holds: bool, otherwise: &'static str) -> Result<(), Rejection> {
    if holds { Ok(()) } else { Err(Rejection::Wrong(otherwise)) }
}

/// `p>0`, `p≥0`, `p=0` or `p≠0`.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Atom {
    pub polynomial: Polynomial,
    pub signs: Signs,
}

/// For every value of `var`, `body` has the value `truth`, given the values of the variables that are bound around it.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Universal {
    pub var: Var,
    pub body: Formula,
    pub truth: bool,
    pub bound: Vec<(Var, Polynomial)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Fact {
    Atom(Rc<Atom>),
    Both(Rc<[Fact; 2]>),
    Either(Rc<[Fact; 2]>),
    Universal(Rc<Universal>),
}

impl Fact {
    /// `p<0` becomes `-p>0`, and `p≤0` becomes `-p≥0`.
    pub fn sign(polynomial: Polynomial, signs: Signs) -> Self {
        let is_downward = signs == Signs::NEGATIVE || signs == Signs::NONPOSITIVE;
        let (polynomial, signs) = if is_downward { (-polynomial, -signs) } else { (polynomial, signs) };
        Self::Atom(Rc::new(Atom { polynomial, signs }))
    }

    pub fn equal(left: &Polynomial, right: &Polynomial) -> Self {
        Self::sign(left - right, Signs::ZERO)
    }

    pub fn and(self, other: Self) -> Self {
        Self::Both(Rc::new([self, other]))
    }

    pub fn or(self, other: Self) -> Self {
        Self::Either(Rc::new([self, other]))
    }

    /// Appends its conjuncts to `facts`, from left to right.
    pub fn add_to(&self, facts: &mut Vec<Self>) {
        match self {
            Self::Both(parts) => parts.iter().for_each(|part| part.add_to(facts)),
            _ => facts.push(self.clone()),
        }
    }

    pub fn atom(&self) -> Result<&Atom, Rejection> {
        if let Self::Atom(atom) = self { Ok(atom) } else { Err(Rejection::Wrong("this fact is no comparison")) }
    }
}
