//! The questions that exploration puts to the arithmetic and to the prover, each within a budget.

use crate::arithmetic::{Counterexample, Verdict};
use crate::automation::engine;
use crate::cancel::{Cancel, Stopped};
use crate::error::Span;
use crate::kernel::solution::Solution;
use crate::parse::{Scope, Tactic};
use crate::syntax::{Comparison, Formula, FormulaKind, Ode, Sequent, Side, Substitute};
use crate::tactic::library::arithmetic::qe;
use crate::tactic::library::initial::remember;
use crate::tactic::library::solution::polynomial_solution;
use crate::tactic::library::{chase, linear};
use crate::tactic::{Derivation, Failure, functions};

/// The work spent on eliminating the quantifiers of a test.
const ELIMINATION: u64 = 2_000_000;

pub enum Search {
    Found(Counterexample),
    Impossible,
    Unknown,
}

/// Whether a first-order formula is valid, with all that is known of its functions.
pub fn decide(formula: &Formula, cancel: &Cancel) -> Result<Verdict, Stopped> {
    functions::decide(&engine(&Scope::default(), cancel), formula)
}

/// An equivalent of a first-order formula without quantifiers, wherever the assumptions hold, or why there is none.
pub fn eliminate(
    formula: &Formula,
    assumptions: &Formula,
    cancel: &Cancel,
) -> Result<Result<Formula, String>, Stopped> {
    functions::eliminate(&engine(&Scope::default(), cancel), formula, assumptions)
}

/// Looks for a state in which a first-order formula is true.
pub fn satisfy(formula: &Formula, budget: u64, cancel: &Cancel) -> Result<Search, Stopped> {
    let verdict =
        |cancel: &Cancel| cancel.spend(formula.size() as u64).and_then(|()| decide(&!formula.clone(), cancel));
    Ok(match cancel.within(budget, verdict)? {
        Some(Verdict::Invalid(state)) => Search::Found(state),
        Some(Verdict::Valid) => Search::Impossible,
        Some(Verdict::Unknown(_)) | None => Search::Unknown,
    })
}

pub fn is_valid(formula: &Formula, cancel: &Cancel) -> Result<bool, Stopped> {
    Ok(matches!(decide(formula, cancel)?, Verdict::Valid))
}

/// The result of a tactic, if it applies.
pub fn applied<T>(result: Result<T, Failure>) -> Result<Option<T>, Stopped> {
    match result {
        Err(Failure::Stopped(stopped)) => Err(stopped),
        result => Ok(result.ok()),
    }
}

/// Whether the automation gets the kernel to prove `formula`.
pub fn is_provable(formula: &Formula, cancel: &Cancel) -> Result<bool, Stopped> {
    let derivation = engine(&Scope::default(), cancel).prove(&Sequent::goal(formula.clone()));
    Ok(applied(derivation)?.is_some_and(|derivation| derivation.proof().proves(formula)))
}

/// Whether `script` has the kernel prove `goal`.
pub fn is_proved_by(scope: &Scope, goal: &Sequent, script: &str, cancel: &Cancel) -> Result<bool, Stopped> {
    let Ok(tactic) = Tactic::parse(&Span::new("the proof", script)) else { return Ok(false) };
    let engine = engine(scope, cancel);
    let outcome = (engine.automation.script)(&engine, &tactic, &Derivation::start(goal));
    Ok(applied(outcome)?.is_some_and(|derivation| derivation.is_closed() && derivation.proof().premises().is_empty()))
}

/// An equivalent without modalities, if all programs are loop-free and solvable.
pub fn first_order(formula: &Formula, cancel: &Cancel) -> Result<Option<Formula>, Stopped> {
    if formula.is_first_order() {
        return Ok(Some(formula.clone()));
    }
    let reduced = chase::first_order(&engine(&Scope::default(), cancel), formula);
    Ok(applied(reduced)?.map(|(result, _)| result).filter(Formula::is_first_order))
}

/// An equivalent without modalities where the `facts` hold, if all programs are loop-free, and solvable or linear.
pub fn in_closed_form(facts: &[Formula], formula: &Formula, cancel: &Cancel) -> Result<Option<Formula>, Stopped> {
    Ok(applied(chase::solved(&engine(&Scope::default(), cancel), facts, formula))?.filter(Formula::is_first_order))
}

/// Whether the kernel proves `formula` from the `facts`, once its linear systems are solved.
pub fn is_provable_in_closed_form(facts: &[Formula], formula: &Formula, cancel: &Cancel) -> Result<bool, Stopped> {
    let (scope, goal) = (Scope::default(), Sequent::new(facts.iter().cloned(), [formula.clone()]));
    let engine = engine(&scope, cancel);
    let solved = chase::chase(&engine, &goal, &Side::Right.at(0).top(), chase::Solving::All);
    Ok(applied(solved.and_then(|solved| solved.then(|goal| qe(&engine, goal))))?
        .is_some_and(|it| it.proof().premises().is_empty()))
}

/// An equivalent without modalities and quantifiers.
pub fn quantifier_free(formula: &Formula, cancel: &Cancel) -> Result<Option<Formula>, Stopped> {
    let result = cancel.within(ELIMINATION, |cancel| match first_order(formula, cancel)? {
        Some(formula) if formula.has_quantifier() => Ok(eliminate(&formula, &Formula::constant(true), cancel)?.ok()),
        other => Ok(other),
    });
    Ok(result?.flatten())
}

/// For compiling the tests of a program that is to run in floating point.
pub fn reducer(cancel: &Cancel) -> impl Fn(&Formula) -> Result<Option<Formula>, Stopped> {
    |formula| quantifier_free(formula, cancel)
}

pub fn solution(ode: &Ode, cancel: &Cancel) -> Result<Option<Solution>, Stopped> {
    polynomial_solution(ode, &ode.clone().program().mentioned().fresh("t_"), cancel)
}

/// A solution with `exp`, `sin` and `cos`, which may be wrong where the `facts` fail or a coefficient vanishes.
pub fn linear_solution(ode: &Ode, facts: &[Formula], cancel: &Cancel) -> Result<Option<Solution>, Stopped> {
    let (time, facts) = (
        ode.clone().program().mentioned().fresh("t_"),
        facts.iter().filter(|fact| fact.is_first_order()).cloned().collect::<Vec<_>>(),
    );
    Ok(applied(linear::linear_solution(&engine(&Scope::default(), cancel), ode, &time, &facts))?.flatten())
}

/// The assumptions of `goal` and the `invariant` as `loop` states them, with a name for each `old(x)`. The equations
/// for the names come last.
pub fn with_initial_names(
    goal: &Sequent,
    invariant: &Formula,
    cancel: &Cancel,
) -> Result<Option<(Vec<Formula>, Formula)>, Stopped> {
    let named = applied(remember(&engine(&Scope::default(), cancel), goal, invariant))?;
    Ok(named.map(|(named, invariant)| (named.goals()[0].left.iter().cloned().collect(), invariant)))
}

/// With the number for each variable that the `facts` fix. Elimination cannot put it in under a function.
pub fn with_numbers(formula: &Formula, facts: &[Formula]) -> Formula {
    let fixed = |fact: &Formula| match fact.exposed() {
        FormulaKind::Compare(Comparison::Equal, name, value) if value.as_rational().is_some() => {
            Some((name.as_var()?.clone(), value.clone()))
        }
        _ => None,
    };
    facts.iter().filter_map(fixed).fold(formula.clone(), |formula, pair| formula.substitute(&[pair]).unwrap_or(formula))
}
