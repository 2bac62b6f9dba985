//! Smaller problems whose answers may settle a larger one.

use std::cmp::Reverse;

use crate::arithmetic::condition::Condition;
use crate::arithmetic::condition::facts::Facts;
use crate::arithmetic::normalise::project::cheapest_cases;
use crate::arithmetic::normalise::shortcut::{Occurrences, Shortcut};
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::{Signs, Variable};

/// So many cases make a disjunction large. Those that define `abs`, `min` and `max` have two.
const LARGE: usize = 3;

/// A step of a loop has three large disjunctions: the invariant before, the controller's test, and the invariant after.
const MOST_OMISSIONS: usize = 3;

/// A variable that virtual substitution can eliminate, and the cases that this leaves.
pub fn substitution_cases(condition: &Condition, work: &Work) -> Result<Option<(Variable, Vec<Condition>)>, Stopped> {
    let (variables, facts) = (condition.free_variables(), Facts::of(condition));
    let mut choice = None;
    for &variable in &variables {
        let (own, rest) = condition.separate(variable);
        let ends = Occurrences { variable, condition: &own, facts: &facts, work }.eliminate(Shortcut::EndPoints)?;
        choice = choice.or(ends.map(|ends| (variable, vec![rest.and(ends)])));
    }
    if choice.is_none()
        && let Some((cases, rest)) = cheapest_cases(variables.into_iter(), condition, &mut Facts::default(), work)?
    {
        let all = cases.iter(work).map(|case| Ok(rest.clone().and(case?))).collect::<Result<_, Stopped>>()?;
        choice = Some((cases.variable, all));
    }
    Ok(choice)
}

/// Parts of the conjunction that may be contradictory on their own: for each of the largest conjuncts, those over its
/// variables, and those that equations tie to them too.
pub fn relevant_subsets(condition: &Condition) -> Vec<Condition> {
    let mut goals: Vec<_> = condition.conjuncts().iter().collect();
    goals.sort_by_cached_key(|part| (part.has_quantifier(), part.size()));
    let mut subsets = Vec::new();
    for goal in goals.into_iter().rev().take(3) {
        let own = goal.free_variables();
        let equations = condition.facts().filter(|atom| atom.signs == Signs::ZERO);
        let tied = equations.flat_map(|atom| atom.polynomial.variables()).chain(own.iter().copied()).collect();
        for variables in [own, tied] {
            let inside = |part: &&Condition| part.free_variables().is_subset(&variables);
            let subset = Condition::all(condition.conjuncts().iter().filter(inside).cloned());
            if subset != *condition && !subsets.contains(&subset) {
                subsets.push(subset);
            }
        }
    }
    subsets
}

/// The conjunction without each of its large disjunctions in turn, if it has several. One that a refutation does not
/// need only multiplies the cases, while the absence of one that it needs mostly shows at once, by a model.
pub fn omissions(condition: &Condition) -> Vec<Condition> {
    let parts = condition.conjuncts();
    let mut splits: Vec<_> = parts.iter().filter(|part| part.disjuncts().len() >= LARGE).collect();
    splits.sort_by_cached_key(|part| Reverse(part.size()));
    splits.truncate(if splits.len() > 1 { MOST_OMISSIONS } else { 0 });
    splits.into_iter().map(|omitted| Condition::all(parts.iter().filter(|part| *part != omitted).cloned())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arithmetic::translate::formulas::Translator;
    use crate::cancel::Cancel;

    /// Only then does its refutation refute the whole. Leaving out one case of a disjunction instead
    /// would prove that case impossible.
    #[test]
    fn an_omission_drops_one_whole_conjunct_and_never_a_case() {
        let work = Work::new(&Cancel::default());
        let read = |text| Translator::new(&work).formula(&crate::parse::formula(text)).unwrap().holds;
        let whole = read("(a>0 | b>0 | c>0) & (d>0 | e>0 | f>0) & a+d<1");
        let (parts, smaller) = (whole.conjuncts(), omissions(&whole));
        assert_eq!(smaller.len(), 2);
        for kept in smaller.iter().map(Condition::conjuncts) {
            assert!(kept.len() + 1 == parts.len() && kept.iter().all(|part| parts.contains(part)));
        }
        assert!(omissions(&read("(a>0 | b>0 | c>0) & a<1 | (d>0 | e>0 | f>0) & d<1")).is_empty());
    }
}
