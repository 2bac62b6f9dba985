//! What is known at each step of a cycle. A guard need not repeat it.

use super::arena::with_values;
use super::steps::{Step, unguarded};
use crate::syntax::{Comparison, Formula, FormulaKind, Operator, Term, TermKind, Var};

/// What is still known after `step`, if `facts` were before it.
pub fn known_after(step: &Step, mut facts: Vec<Formula>) -> Vec<Formula> {
    let through = |steps: &[Step]| steps.iter().fold(facts.clone(), |facts, step| known_after(step, facts));
    match step {
        Step::Given(test) | Step::Needed(test) => facts.extend(test.conjuncts()),
        Step::Any(var) | Step::Pick(var) => return forget(var, facts),
        Step::Assign(var, value) if let Some(before) = undone(var, value) => {
            return facts.iter().map(|fact| with_values(fact, &[(var.clone(), before.clone())])).collect();
        }
        Step::Assign(var, value) => {
            facts = forget(var, facts);
            facts.extend((!value.free().contains(var)).then(|| Comparison::Equal.of(Term::var(var), value.clone())));
        }
        Step::Evolve(ode) => {
            return [ode.evolving().iter().fold(facts, |facts, var| forget(var, facts)), ode.domain.conjuncts()]
                .concat();
        }
        Step::Decide(_) => return through(&unguarded(std::slice::from_ref(step))),
        Step::Either(left, right) => {
            let (left, right) = (through(left), through(right));
            let only = |own: &[Formula], other: &[Formula]| {
                Formula::all(own.iter().filter(|fact| !other.contains(fact)).cloned())
            };
            let cases = [only(&left, &right), only(&right, &left)];
            facts = left.into_iter().filter(|fact| right.contains(fact)).collect();
            facts.extend(cases.iter().all(|case| !case.is_constant(true)).then(|| Formula::any(cases)));
        }
    }
    facts
}

/// The facts without `var`. If another variable has saved its value, they pass to that.
fn forget(var: &Var, facts: Vec<Formula>) -> Vec<Formula> {
    let copy = facts.iter().enumerate().find_map(|(index, fact)| match fact.kind() {
        FormulaKind::Compare(Comparison::Equal, copy, value)
            if value.as_var() == Some(var) && copy.as_var().is_some() =>
        {
            Some((index, copy.clone()))
        }
        _ => None,
    });
    let Some((equation, copy)) = copy else {
        return facts.into_iter().filter(|fact| !fact.free().contains(var)).collect();
    };
    let others = facts.iter().enumerate().filter(|(index, _)| *index != equation);
    others.map(|(_, fact)| with_values(fact, &[(var.clone(), copy.clone())])).collect()
}

/// The old value of `var` in terms of the new one, if `value` only shifts it.
fn undone(var: &Var, value: &Term) -> Option<Term> {
    let TermKind::Binary(operator, old, shift) = value.kind() else { return None };
    match operator {
        _ if old.as_var() != Some(var) || shift.free().contains(var) => None,
        Operator::Add => Some(old.clone() - shift.clone()),
        Operator::Subtract => Some(old.clone() + shift.clone()),
        _ => None,
    }
}
