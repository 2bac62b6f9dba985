//! A conjunction that is rewritten one variable at a time, at a cost that depends only on that variable's conjuncts.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Condition;
use super::facts::Facts;
use crate::polynomial::Variable;

#[derive(Default)]
pub struct Conjunction {
    /// A conjunct that is taken out leaves a gap, so that the others keep their places.
    parts: Vec<Option<Condition>>,
    count: usize,
    places: FxHashMap<Variable, Vec<usize>>,
    /// The atoms among the conjuncts.
    pub facts: Facts,
}

impl Conjunction {
    pub fn of(condition: &Condition) -> Self {
        let mut conjunction = Self::default();
        conjunction.add(condition);
        conjunction
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn add(&mut self, condition: &Condition) {
        for part in condition.conjuncts() {
            for variable in part.free_variables() {
                self.places.entry(variable).or_default().push(self.parts.len());
            }
            self.parts.push(Some(part.clone()));
            self.count += 1;
        }
        condition.facts().for_each(|atom| self.facts.assume(atom));
    }

    /// The conjuncts in which the variable is free.
    pub fn about(&self, variable: Variable) -> Condition {
        let places = self.places.get(&variable).into_iter().flatten();
        Condition::all(places.filter_map(|&place| self.parts[place].clone()))
    }

    /// The variables that are free in exactly one conjunct.
    pub fn confined(&self) -> BTreeSet<Variable> {
        let is_one = |places: &[usize]| places.iter().filter(|&&place| self.parts[place].is_some()).count() == 1;
        self.places.iter().filter(|(_, places)| is_one(places)).map(|(&variable, _)| variable).collect()
    }

    /// Takes out the conjuncts in which the variable is free.
    pub fn remove(&mut self, variable: Variable) {
        let places = self.places.remove(&variable).into_iter().flatten();
        for part in places.filter_map(|place| self.parts[place].take()) {
            self.count -= 1;
            // Every other atom on the same body has the variable too, so no fact is lost that remains.
            part.as_atom().into_iter().for_each(|atom| self.facts.forget_body(atom));
        }
    }

    pub fn into_condition(self) -> Condition {
        Condition::all(self.parts.into_iter().flatten())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::polynomial::{Polynomial, Signs};

    #[test]
    fn it_keeps_the_conjuncts_and_facts_that_a_plain_list_has() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut indexed, mut plain, mut seen) = (Conjunction::default(), Condition::TRUE, Vec::new());
        for _ in 0..300 {
            let mut atom = || {
                let terms = (0..random.usize(1..3)).map(|_| Polynomial::variable(random.u32(0..6)));
                let body = terms.reduce(|sum, term| &sum + &term).unwrap();
                let polynomial = if random.bool() { body } else { &body + &Polynomial::one() };
                Condition::sign(polynomial, if random.bool() { Signs::POSITIVE } else { Signs::NONZERO })
            };
            let added = Condition::all([atom(), atom().or(atom()), atom()]);
            seen.extend(added.polynomials());
            indexed.add(&added);
            let variable = random.u32(0..6);
            let (own, rest) = plain.and(added).separate(variable);
            assert_eq!(indexed.about(variable), own);
            indexed.remove(variable);
            let facts = Facts::of(&rest);
            assert!(seen.iter().all(|polynomial| indexed.facts.signs(polynomial) == facts.signs(polynomial)));
            assert_eq!(indexed.count(), rest.conjuncts().len());
            let is_confined = |&x: &Variable| rest.separate(x).0.conjuncts().len() == 1;
            assert_eq!(indexed.confined(), (0..6).filter(is_confined).collect());
            plain = rest;
        }
        assert_eq!(indexed.into_condition(), plain);
    }
}
