//! Normalising a satisfiability problem: simplify, and eliminate every variable that has a shortcut.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::project::{Projector, Reach, pull_exists};
use super::shortcut::{Occurrences, Shortcut};
use super::simplify::simplify;
use super::squares::halved;
use crate::arithmetic::condition::Condition;
use crate::arithmetic::condition::conjunction::Conjunction;
use crate::arithmetic::condition::facts::Facts;
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::Variable;
use crate::syntax::Quantifier;

/// A shortcut is taken if the conjuncts that it replaces grow by at most this factor, plus this many terms.
const GROWTH: (usize, usize) = (3, 40);

/// The work allowed for eliminating a variable that is confined to one conjunct.
const CONFINED: u64 = 400;

/// A condition that has a model just if the original has.
pub struct Reduced {
    pub condition: Condition,
    /// The eliminated variables in order, each with the conjuncts it was in.
    pub trail: Vec<(Variable, Condition)>,
}

impl Reduced {
    pub fn new(condition: &Condition, work: &Work) -> Result<Self, Stopped> {
        let mut reduced = Self { condition: condition.clone(), trail: Vec::new() };
        let mut projected = false;
        loop {
            let simplified = simplify(&reduced.condition, &mut Facts::default(), work)?;
            reduced.condition = pull_exists(&simplified, &mut Vec::new(), work)?;
            if reduced.sweep(&[Shortcut::Equation], work)? {
                projected = false;
            } else if !projected && reduced.condition.has_quantifier() {
                let projector = Projector { reach: Reach::Shortcuts, work };
                reduced.condition = projector.eliminate(&reduced.condition, &mut Facts::default())?;
                projected = true;
            } else if !reduced.sweep(&[Shortcut::Unbounded], work)?
                && !reduced.sweep(&[Shortcut::Monotone, Shortcut::Bounds], work)?
                && !reduced.drop_confined(work)?
                && !reduced.halve(work)?
            {
                return Ok(reduced);
            }
        }
    }

    /// Tries the shortcuts on every variable, those of low degree and with few occurrences first.
    fn sweep(&mut self, shortcuts: &[Shortcut], work: &Work) -> Result<bool, Stopped> {
        let mut weights: BTreeMap<Variable, (u32, usize)> = BTreeMap::new();
        for atom in self.condition.atoms() {
            for &(variable, degree) in atom.polynomial.degrees() {
                let weight = weights.entry(variable).or_default();
                *weight = (weight.0.max(degree), weight.1 + atom.polynomial.term_count());
            }
        }
        let ranked = |variable| (weights[&variable], Reverse(variable));
        let mut pending: BTreeSet<_> = self.condition.free_variables().into_iter().map(ranked).collect();
        let before = self.trail.len();
        let mut whole = Conjunction::of(&self.condition);
        while let Some((_, Reverse(variable))) = pending.pop_first() {
            let condition = whole.about(variable);
            work.spend(1 + condition.conjuncts().len() / 12)?;
            for &shortcut in shortcuts {
                let occurrences = Occurrences { variable, condition: &condition, facts: &whole.facts, work };
                let modest = |result: &Condition| result.size() <= GROWTH.0 * condition.size() + GROWTH.1;
                if let Some(result) = occurrences.eliminate(shortcut)?
                    && (shortcut == Shortcut::Equation || modest(&result))
                {
                    whole.remove(variable);
                    let result = simplify(&result, &mut whole.facts, work)?;
                    if result == Condition::FALSE {
                        self.condition = result;
                        return Ok(true);
                    }
                    if result == Condition::TRUE {
                        // Its neighbours may be unbounded now. Waiting would cost a sweep for each link of a chain.
                        pending.extend(condition.free_variables().into_iter().filter(|&x| x != variable).map(ranked));
                    }
                    whole.add(&result);
                    self.trail.push((variable, condition));
                    break;
                }
            }
        }
        self.condition = whole.into_condition();
        Ok(self.trail.len() > before)
    }

    fn halve(&mut self, work: &Work) -> Result<bool, Stopped> {
        let Some(halved) = halved(&self.condition, work)? else { return Ok(false) };
        self.condition = halved.condition;
        self.trail.push((halved.variable, halved.link));
        Ok(true)
    }

    /// Eliminates the variables that occur in one conjunct only, such as unused roots and choices, where that shortens it.
    fn drop_confined(&mut self, work: &Work) -> Result<bool, Stopped> {
        let before = self.trail.len();
        let mut whole = Conjunction::of(&self.condition);
        for variable in whole.confined().into_iter().rev() {
            let own = whole.about(variable);
            if own.disjuncts().len() < 2 || own.has_quantifier() || whole.count() == 1 {
                continue;
            }
            let quantified = Condition::quantified(Quantifier::Exists, variable, own.clone());
            // `own` is no atom, so the facts are those of the other conjuncts.
            let project = |work: &Work| {
                let projector = Projector { reach: Reach::VirtualSubstitution, work };
                whole.facts.scoped(|facts| projector.eliminate(&quantified, facts))
            };
            if let Some(result) =
                work.attempt(CONFINED, project)?.filter(|r| !r.has_quantifier() && r.size() < own.size())
            {
                whole.remove(variable);
                whole.add(&result);
                self.trail.push((variable, own));
            }
        }
        self.condition = whole.into_condition();
        Ok(self.trail.len() > before)
    }
}
