//! One side of a sequent. It keeps counts, so that a step on a goal with many facts need not visit them all.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

use im::Vector;
use rpds::RedBlackTreeMapSync;

use super::{Formula, FormulaKind, Var};

#[derive(Clone, Default)]
pub struct Formulas(Arc<Counted>);

#[derive(Clone, Default)]
struct Counted {
    list: Vector<Formula>,
    malformed: usize,
    compound: usize,
    /// Worked out when first needed, and kept up from then on.
    mentions: OnceLock<Mentions>,
}

/// How many comparisons mention each variable. Programs are left out, since each step would recount their variables.
#[derive(Clone, Default)]
struct Mentions(RedBlackTreeMapSync<Var, usize>);

impl Mentions {
    fn of(&self, var: &Var) -> usize {
        self.0.get(var).copied().unwrap_or(0)
    }

    fn count(&mut self, formula: &Formula, change: isize) {
        if !formula.is_compound() {
            for var in formula.mentioned().iter() {
                self.0.insert_mut(var.clone(), self.of(var).strict_add_signed(change));
            }
        }
    }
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
        self.mentions.get_mut().into_iter().for_each(|mentions| mentions.count(formula, 1));
    }

    fn count_out(&mut self, formula: &Formula) {
        self.malformed -= usize::from(!formula.is_well_formed());
        self.compound -= usize::from(formula.is_compound());
        self.mentions.get_mut().into_iter().for_each(|mentions| mentions.count(formula, -1));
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

    /// How many of the comparisons mention `var`.
    pub(super) fn mentions(&self, var: &Var) -> usize {
        let counted = || {
            let mut mentions = Mentions::default();
            self.iter().for_each(|formula| mentions.count(formula, 1));
            mentions
        };
        self.0.mentions.get_or_init(counted).of(var)
    }

    /// The formulas in which `var` is free with their indices, in no particular order.
    pub(super) fn readers(&self, var: &Var) -> impl Iterator<Item = (usize, &Formula)> {
        let mentions = |formula: &Formula| !formula.is_compound() && formula.mentioned().contains(var);
        let backwards = self.iter().enumerate().rev().filter(move |(_, formula)| mentions(formula));
        self.compound().chain(backwards.take(self.mentions(var))).filter(|(_, formula)| formula.free().contains(var))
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
    use crate::syntax::{Comparison, Quantifier, Term};

    #[test]
    fn the_counts_follow_every_change() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut formulas, mut plain) = (Formulas::default(), Vec::new());
        let vars = ["x", "y", "z", "unused"].map(Var::new);
        for round in 0..3_000 {
            let atom = Comparison::Less.of(Term::var(&vars[random.usize(0..3)]), Term::integer(round));
            let formula = match random.u8(0..200) {
                0 => Quantifier::Forall.of(&Var::constant("c"), atom),
                1..10 => !atom,
                10..20 => Quantifier::Forall.of(&vars[0], atom),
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
            // At first the mentions are not asked for, so that they are worked out for a side that is not empty.
            let Some(var) = vars.get(random.usize(0..4)).filter(|_| round > 100) else { continue };
            let mut readers: Vec<_> = formulas.readers(var).collect();
            readers.sort_by_key(|(index, _)| *index);
            let expected = plain.iter().enumerate().filter(|(_, formula)| formula.free().contains(var));
            assert!(readers.into_iter().eq(expected.clone()));
            assert_eq!(formulas.mentions(var), expected.filter(|(_, formula)| !formula.is_compound()).count());
        }
    }
}
