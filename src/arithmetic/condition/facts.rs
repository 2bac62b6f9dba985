//! The atoms assumed at a place in a condition, and the signs that follow from them at a glance.
//!
//! What is said of a polynomial rests only on atoms over that polynomial's own variables.

use dashu::rational::RBig;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::shared::Shared;
use super::{Atom, Condition};
use crate::polynomial::{Monomial, Polynomial, Signs, Variable};

#[derive(Clone, Default)]
pub struct Facts {
    /// The atoms, by their polynomial without its constant term.
    atoms: FxHashMap<Shared, SmallVec<[Atom; 2]>>,
    variables: Vec<Signs>,
    /// For each assumption, its key in `atoms` and what was known of it before, if it is a variable.
    trail: Vec<(Shared, Option<(Variable, Signs)>)>,
}

/// The signs of `body - threshold` that an atom on the same body allows.
pub fn implied(atom: &Atom, threshold: &RBig) -> Signs {
    let difference = match atom.polynomial.offset().1.cmp(threshold) {
        std::cmp::Ordering::Less => Signs::NEGATIVE,
        std::cmp::Ordering::Equal => Signs::ZERO,
        std::cmp::Ordering::Greater => Signs::POSITIVE,
    };
    atom.signs + difference
}

impl Facts {
    /// The atoms among the conjuncts.
    pub fn of(condition: &Condition) -> Self {
        let mut facts = Self::default();
        condition.facts().for_each(|atom| facts.assume(atom));
        facts
    }

    pub fn assume(&mut self, atom: &Atom) {
        let body = atom.polynomial.offset().0;
        let before = body.as_variable().map(|variable| (variable, self.variable(variable)));
        if let Some((variable, known)) = before {
            if self.variables.len() <= variable as usize {
                self.variables.resize(variable as usize + 1, Signs::ANY);
            }
            self.variables[variable as usize] = known & implied(atom, &RBig::ZERO);
        }
        self.atoms.entry(body.clone()).or_default().push(atom.clone());
        self.trail.push((body.clone(), before));
    }

    /// Takes back every atom that differs from this one at most in its constant term and its signs.
    pub fn forget_body(&mut self, atom: &Atom) {
        let body = atom.polynomial.offset().0;
        self.atoms.remove(body);
        if let Some(known) = body.as_variable().and_then(|variable| self.variables.get_mut(variable as usize)) {
            *known = Signs::ANY;
        }
    }

    /// Runs `inside`, and then takes back what it assumed.
    pub fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.trail.len();
        let result = inside(self);
        for (body, before) in self.trail.drain(mark..).rev() {
            self.atoms.get_mut(&body).and_then(SmallVec::pop);
            if let Some((variable, known)) = before {
                self.variables[variable as usize] = known;
            }
        }
        result
    }

    /// Runs `inside` with the atoms among the conjuncts assumed.
    pub fn assuming<T>(&mut self, condition: &Condition, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.scoped(|facts| {
            condition.facts().for_each(|atom| facts.assume(atom));
            inside(facts)
        })
    }

    pub fn variable(&self, variable: Variable) -> Signs {
        self.variables.get(variable as usize).copied().unwrap_or(Signs::ANY)
    }

    pub fn monomial(&self, monomial: &Monomial) -> Signs {
        Signs::of_monomial(monomial, |x| self.variable(x))
    }

    /// The signs that the signs of the variables allow.
    pub fn termwise(&self, polynomial: &Polynomial) -> Signs {
        Signs::termwise(polynomial, |x| self.variable(x))
    }

    pub fn signs(&self, polynomial: &Shared) -> Signs {
        let (body, threshold) = polynomial.offset();
        let stated = self.atoms.get(body).into_iter().flatten();
        stated.fold(self.termwise(polynomial), |signs, atom| signs & implied(atom, threshold))
    }
}
