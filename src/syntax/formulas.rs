//! One side of a sequent. It keeps counts, so that a step on a goal with many facts need not visit them all.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use im::Vector;

use super::{Formula, FormulaKind};

#[derive(Clone, Default)]
pub struct Formulas(Arc<Counted>);

#[derive(Clone, Default)]
struct Counted {
    list: Vector<Formula>,
    malformed: usize,
    compound: usize,
}

impl Formula {
    /// Whether it is anything but a comparison, seen through definitions.
    pub fn is_compound(&self) -> bool {
        !matches!(self.exposed(), FormulaKind::Compare(..))
    }
}

impl Counted {
    fn count_in(&mut self, formula: &Formula) {
        self.malformed += usize::from(!formula.is_well_formed());
        self.compound += usize::from(formula.is_compound());
    }

    fn count_out(&mut self, formula: &Formula) {
        self.malformed -= usize::from(!formula.is_well_formed());
        self.compound -= usize::from(formula.is_compound());
    }
}

impl Formulas {
    pub(super) fn insert(&mut self, index: usize, formula: Formula) {
        let counted = Arc::make_mut(&mut self.0);
        counted.count_in(&formula);
        counted.list.insert(index, formula);
    }

    pub(super) fn remove(&mut self, index: usize) {
        let counted = Arc::make_mut(&mut self.0);
        let old = counted.list.remove(index);
        counted.count_out(&old);
    }

    pub(super) fn set(&mut self, index: usize, formula: Formula) {
        let counted = Arc::make_mut(&mut self.0);
        counted.count_in(&formula);
        let old = counted.list.set(index, formula);
        counted.count_out(&old);
    }

    pub(super) fn malformed(&self) -> Option<&Formula> {
        if self.0.malformed == 0 { None } else { self.iter().find(|formula| !formula.is_well_formed()) }
    }

    /// The compound formulas in order, with their indices.
    pub fn compound(&self) -> impl Iterator<Item = (usize, &Formula)> {
        // Rules add formulas at the end, so that is where the search starts.
        let backwards = self.iter().enumerate().rev().filter(|(_, formula)| formula.is_compound());
        backwards.take(self.0.compound).collect::<Vec<_>>().into_iter().rev()
    }
}

impl Deref for Formulas {
    type Target = Vector<Formula>;

    fn deref(&self) -> &Vector<Formula> {
        &self.0.list
    }
}

impl FromIterator<Formula> for Formulas {
    fn from_iter<I: IntoIterator<Item = Formula>>(formulas: I) -> Self {
        let mut counted = Counted::default();
        for formula in formulas {
            counted.count_in(&formula);
            counted.list.push_back(formula);
        }
        Self(Arc::new(counted))
    }
}

impl PartialEq for Formulas {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.list == other.0.list
    }
}

impl Eq for Formulas {}

impl Hash for Formulas {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.list.hash(state);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::{Comparison, Quantifier, Term, Var};

    #[test]
    fn the_counts_follow_every_change() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut formulas, mut plain) = (Formulas::default(), Vec::new());
        for round in 0..3_000 {
            let atom = Comparison::Less.of(Term::var(&Var::new("x")), Term::integer(round));
            let formula = match random.u8(0..200) {
                0 => Quantifier::Forall.of(&Var::constant("c"), atom),
                1..20 => !atom,
                _ => atom,
            };
            let (before, index) = (formulas.clone(), random.usize(0..=plain.len()));
            match random.u8(0..5) {
                0 if index < plain.len() => (formulas.remove(index), drop(plain.remove(index))),
                1 | 2 if index < plain.len() => (formulas.set(index, formula.clone()), plain[index] = formula),
                _ => (formulas.insert(index, formula.clone()), plain.insert(index, formula)),
            };
            assert!(formulas != before && formulas == plain.iter().cloned().collect());
            assert_eq!(formulas.malformed(), plain.iter().find(|formula| !formula.is_well_formed()));
            let compound = plain.iter().enumerate().filter(|(_, f)| !matches!(f.kind(), FormulaKind::Compare(..)));
            assert!(formulas.compound().eq(compound.clone()));
            let malformed = plain.iter().filter(|formula| !formula.is_well_formed());
            assert_eq!((formulas.0.compound, formulas.0.malformed), (compound.count(), malformed.count()));
        }
    }
}
