//! The candidates that the text of a loop suggests: what it assumes, tests, sets and must show.

use super::actions::Action;
use super::subject::Loop;
use crate::automation::distinct::distinct;
use crate::automation::ode::deadline::Deadline;
use crate::automation::ode::shape::positive;
use crate::syntax::Comparison::{Equal, Greater, GreaterEqual, Less, LessEqual};
use crate::syntax::{Connective, Expr, Formula, FormulaKind, Operator, ProgramKind, Substitute, Term, TermKind, Var};
use crate::tactic::library::comparisons::without_units;
use crate::tactic::library::initial::old;
use crate::tactic::{Engine, Failure};

/// What may be spent on turning an assumption with a modality into arithmetic.
const SIMPLIFYING_BUDGET: u64 = 2_000_000;

/// A variable with more values than this is no mode.
const MOST_MODES: usize = 6;

/// `fact`, and then what follows from it by allowing equality, or one side of it.
pub fn weakenings(fact: Formula) -> Vec<Formula> {
    let FormulaKind::Compare(comparison, left, right) = fact.exposed() else { return vec![fact] };
    let weaker: &[_] = match comparison {
        Equal => &[GreaterEqual, LessEqual],
        Less => &[LessEqual],
        Greater => &[GreaterEqual],
        _ => &[],
    };
    [fact.clone()].into_iter().chain(weaker.iter().map(|weaker| weaker.of(left.clone(), right.clone()))).collect()
}

/// The postcondition and the assumptions, what a modality among them comes to, their weakenings, and signs.
pub fn stated(engine: &Engine<'_>, subject: &Loop<'_>) -> Result<Vec<Formula>, Failure> {
    let mut candidates = Vec::new();
    for fact in subject.post.conjuncts().into_iter().chain(subject.starting_facts()) {
        let plain =
            if fact.is_first_order() { Some(fact) } else { subject.simplified(engine, &fact, SIMPLIFYING_BUDGET)? };
        candidates.extend(plain.iter().flat_map(Formula::conjuncts).flat_map(weakenings));
    }
    candidates.extend(lockstep(subject));
    for var in subject.vars() {
        candidates.extend([GreaterEqual, LessEqual].map(|sign| sign.of(Term::var(var), Term::integer(0))));
    }
    Ok(candidates)
}

fn statements(subject: &Loop<'_>) -> Vec<ProgramKind> {
    let mut found = Vec::new();
    Expr::from(subject.body).visit(&mut |expr| {
        if let Expr::Program(program) = expr {
            found.push(program.kind().clone());
        }
    });
    found
}

/// Variables that start at known values and step by constants may keep in proportion.
fn lockstep(subject: &Loop<'_>) -> Vec<Formula> {
    // For each such assignment, how far its variable has come, and its step.
    let mut counters = Vec::new();
    for statement in statements(subject) {
        if let ProgramKind::Assign(var, value) = statement
            && let TermKind::Binary(operator @ (Operator::Add | Operator::Subtract), old, step) = value.exposed()
            && old.as_var() == Some(&var)
            && !step.free().intersects(subject.body.written())
        {
            let step = if *operator == Operator::Add { step.clone() } else { -step.clone() };
            counters.push((Term::var(&var) - subject.start_of(&var), step));
        }
    }
    let in_step =
        |pair: &[(Term, Term)]| Equal.of(pair[0].0.clone() * pair[1].1.clone(), pair[1].0.clone() * pair[0].1.clone());
    counters.windows(2).map(in_step).map(|fact| shortened(&fact)).collect()
}

/// For each variable that is only ever set to a few constants, the equations of which one holds.
pub fn modes(subject: &Loop<'_>) -> Vec<Vec<Formula>> {
    let statements = statements(subject);
    let values = |var: &Var| {
        let mut values = vec![subject.start_of(var)];
        for statement in &statements {
            match statement {
                ProgramKind::Assign(target, value) if target == var && !values.contains(value) => {
                    values.push(value.clone());
                }
                ProgramKind::Random(target) if target == var => return None,
                ProgramKind::Ode(ode) if ode.evolving().contains(var) => return None,
                _ => {}
            }
        }
        // A start that is not known may still be assumed to be one of the others.
        values.retain(|value| *value != old(Term::var(var)));
        let is_constant = |value: &Term| !value.free().intersects(subject.body.written());
        (values.len() <= MOST_MODES && values.iter().all(is_constant))
            .then(|| values.into_iter().map(|value| Equal.of(Term::var(var), value)).collect())
    };
    subject.vars().filter_map(values).collect()
}

/// The tests and the domains, and what the tests would ask if a round took no time. The test of a sampled controller
/// is often its invariant with a margin for one round.
pub fn tested(engine: &Engine<'_>, subject: &Loop<'_>, actions: &[Action]) -> Result<Vec<Formula>, Failure> {
    let (mut instants, mut domains) = (Vec::new(), Vec::new());
    for statement in statements(subject) {
        if let ProgramKind::Ode(ode) = statement {
            let period = Deadline::of(&ode).and_then(|deadline| deadline.limit.as_var().cloned());
            instants.extend(period.map(|period| (period, Term::integer(0))));
            domains.extend(ode.domain.conjuncts());
        }
    }
    let guards = distinct(actions.iter().flat_map(|action| action.guards.clone()));
    let mut candidates = Vec::new();
    for guard in guards.iter().filter_map(|guard| guard.substitute(&instants).ok()).chain(guards.clone()) {
        let guard = match guard.kind() {
            FormulaKind::Not(_) => positive(&guard, &engine.cancel)?,
            _ => guard,
        };
        candidates.extend(shortened(&guard).conjuncts().into_iter().flat_map(weakenings));
    }
    Ok([candidates, domains].concat())
}

/// The conditions under which the postcondition demands something.
pub fn occasions(subject: &Loop<'_>) -> Vec<Formula> {
    let of_part = |part: Formula| match part.exposed() {
        FormulaKind::Binary(Connective::Imply, condition, _) => vec![condition.clone()],
        FormulaKind::Binary(Connective::Or, one, other) => vec![!one.clone(), !other.clone()],
        _ => vec![],
    };
    subject.post.conjuncts().into_iter().flat_map(of_part).collect()
}

/// Without the sums with 0 and the products and quotients with 0 and 1 that a substitution has left.
pub fn shortened(formula: &Formula) -> Formula {
    let is_nothing = |term: &Term| matches!(term.kind(), TermKind::Binary(Operator::Divide, above, _) if without_units(above) == Term::integer(0));
    let plain = formula.replace_terms(&mut |term| is_nothing(term).then(|| Term::integer(0)));
    plain.replace_terms(&mut |term| Some(without_units(term)))
}
