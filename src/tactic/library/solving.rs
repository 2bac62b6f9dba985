//! Replacing a differential equation by its solution.

use std::collections::BTreeSet;

use super::arithmetic::{facts_at, qe};
use super::assignments::{assign, assign_all, assignment, equate, execute, quantified_equation, substitute_under};
use super::linear::linear_solution;
use super::programs::differentiate;
use super::propositional::closing;
use super::quantifiers::instance;
use super::recast::evident;
use super::simplify::simplify_solved;
use super::solution::{integrated, polynomial_solution};
use super::system::system_at;
use crate::kernel::axioms::{Axiom, reads_rate, rewrite};
use crate::kernel::context::{congruent, context_at, monotone};
use crate::kernel::quantifiers::{rename_bound, skolemise};
use crate::kernel::sequent::{connective, rename, weaken};
use crate::kernel::solution::{self, Solution};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{
    Expr, Formula, FormulaKind, Modality, Ode, Operator, Polarity, Position, Program, Quantifier, Sequent, Substitute,
    Term, TermKind, Var, VarSet,
};
use crate::tactic::conventions::{Renaming, Rewriting};
use crate::tactic::{Derivation, Engine, Failure, Outcome};

const TIME: &str = "t_";

/// KeYmaera X's name for the time, where the postcondition has a `t_` of its own.
const CLOCK: &str = "kyxtime";

pub(super) fn solve(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Outcome {
    let (_, ode, post) = &system_at(goal, position)?;
    let formula = context_at(goal, position)?.formula;
    let is_literal = engine.conventions.rewriting == Rewriting::Literal;
    let rebinds_time = formula.mentioned().contains(&Var::new(TIME)) && !formula.free().contains(&Var::new(TIME));
    let time = match is_literal {
        true if rebinds_time => goal.mentioned().fresh(CLOCK),
        true if goal.mentioned().contains(&Var::new(TIME)) => {
            Renaming::Throughout.fresh(&goal.mentioned(), &Var::new(TIME))
        }
        _ => goal.free().union(formula.mentioned()).fresh(TIME),
    };
    let found = solution_of(engine, goal, position, &time)?;
    let mut prepared = Derivation::start(goal);
    if reads_rate(post, ode) {
        let inside = position.inside(&[1]);
        prepared =
            prepared.then(|goal| differentiate(goal, &inside))?.rule(|goal| rewrite(goal, position, Axiom::Effect))?;
        prepared = prepared.then(|goal| assign_all(goal, &inside, ode.rates.len(), assign))?;
    }
    if !is_literal {
        return prepared.then(|goal| match position.is_top() {
            true => put_in(engine, goal, position, &found, |goal, at| execute(engine.conventions, goal, at)),
            false => put_in(engine, goal, position, &found, assign),
        });
    }
    // KeYmaera X spends the first index that the formula lacks on a ghost of its own.
    let old_name = |var: &Var| {
        let ghost = Renaming::Throughout.fresh(formula.mentioned(), var);
        Renaming::Throughout.fresh(&goal.mentioned().union(&VarSet::of(&ghost)), var)
    };
    let execute = |goal: &Sequent, at: &Position| {
        let formula = context_at(goal, at)?.formula;
        let (var, value, rest) = assignment(&formula).ok_or(Failure::needs("an assignment"))?;
        // A variable that stands still gets its equation like any other.
        let stands_still = value.as_var() == Some(var) && rest.substitute(&[(var.clone(), -value.clone())]).is_err();
        match (substitute_under(engine.conventions, goal, at).filter(|_| !stands_still), value.as_var()) {
            (Some(substituted), _) => Ok(substituted),
            (None, Some(original)) if !ode.evolving().contains(var) => {
                without_copy(goal, at, [var, original, &old_name(original)])
            }
            (None, _) => equate(Renaming::Throughout, goal, at, Some(&old_name(var))),
        }
    };
    let solved = prepared
        .then(|goal| with_assumed_domain(goal, position))?
        .then(|goal| put_in(engine, goal, position, &found, execute))?;
    let solved = match ode.domain.is_constant(true) {
        true => solved,
        false => solved.then(|goal| simplify_solved(engine, goal, position, &[0, 1, 0, 0, 1]))?,
    };
    let solved = match position.is_top() {
        true => solved.then(|goal| simplify_solved(engine, goal, position, outcome_path(ode)))?,
        false => solved,
    };
    if rebinds_time {
        let outcome = outcome_path(ode);
        return solved.then(|goal| with_clock(goal, position, outcome).or_else(|_| Ok(Derivation::start(goal))));
    }
    if time.name() == TIME { Ok(solved) } else { solved.rule(|goal| rename(goal, &time, &Var::new(TIME))) }
}

/// Where the postcondition stands in what the kernel makes of a solution.
fn outcome_path(ode: &Ode) -> &'static [usize] {
    if ode.domain.is_constant(true) { &[0, 1] } else { &[0, 1, 1] }
}

/// Makes `∀k (D(k) → P(k))` into `∀t_ (D(t_) → ∀k (k=t_ → P(k)))`, for a P that has a `t_` of its own at `outcome`.
fn with_clock(goal: &Sequent, position: &Position, outcome: &[usize]) -> Outcome {
    let (solved, time, needs) = (context_at(goal, position)?.formula, Var::new(TIME), || Failure::needs("a solution"));
    let FormulaKind::Quantified(quantifier, clock, body) = solved.kind() else { return Err(needs()) };
    let (inner, post) = (&outcome[1..], context_at(goal, &position.inside(outcome))?.formula);
    let frame = body
        .replace_at(inner, Formula::constant(true))
        .ok_or_else(needs)?
        .substitute(&[(clock.clone(), Term::var(&time))])?;
    let timed =
        frame.replace_at(inner, Modality::Box.of(Program::assign(clock, Term::var(&time)), post)).ok_or_else(needs)?;
    let (arbitrary, chosen) = if *quantifier == Quantifier::Forall { (Right, Left) } else { (Left, Right) };
    let replaced = Derivation::by(congruent(goal, position, &quantifier.of(&time, timed)))?.on(1, |goal| {
        let directions = Derivation::by(weaken(goal, &|place, _| place.side == Right))?
            .rule(|goal| connective(goal, Right.at(0)))?;
        directions.each(|index, goal| {
            let new = [Right, Left][index];
            let moment = Term::var(if new == arbitrary { &time } else { clock });
            let opened =
                Derivation::by(skolemise(goal, arbitrary.at(0)))?.then(|goal| instance(goal, chosen.at(0), &moment))?;
            opened.rule(|goal| rewrite(goal, &new.at(0).inside(inner), Axiom::Assign))?.then(closing)
        })
    })?;
    replaced.then(|goal| quantified_equation(Renaming::Throughout, goal, &position.inside(outcome)))
}

/// Executes `[copy:=original]P`, where P gives the original a new value, by calling it `old` everywhere else.
fn without_copy(goal: &Sequent, position: &Position, [copy, original, old]: [&Var; 3]) -> Outcome {
    let merged = Derivation::by(rename_bound(goal, position, original))
        .and_then(|same| same.then(|goal| assign(goal, position)));
    match merged {
        Ok(merged) => merged.rule(|goal| rename(goal, original, copy))?.rule(|goal| rename(goal, copy, old)),
        Err(_) => assign(goal, position),
    }
}

/// The solution of a linear system at `position`, in view of what is assumed there.
pub fn closed_form(
    engine: &Engine<'_>,
    goal: &Sequent,
    position: &Position,
    time: &Var,
) -> Result<Option<Solution>, Failure> {
    let (ode, mut facts) = (system_at(goal, position)?.1, facts_at(goal, position)?);
    facts.retain(|fact| !fact.free().intersects(&ode.written()));
    linear_solution(engine, &ode, time, &facts)
}

fn solution_of(engine: &Engine<'_>, goal: &Sequent, position: &Position, time: &Var) -> Result<Solution, Failure> {
    let ode = &system_at(goal, position)?.1;
    let Some(found) = polynomial_solution(ode, time, &engine.cancel)? else {
        let advice = if ode.has_inequality() { "`dI`, `dC` or `dRefine`" } else { "`ODE`, `dI` or `dC`" };
        let unsolvable = || {
            Failure::because(format!(
                "there is no polynomial solution, and none was found with `exp` or `sin`; try {advice}"
            ))
        };
        return closed_form(engine, goal, position, time)?.ok_or_else(unsolvable);
    };
    if engine.conventions.rewriting == Rewriting::Thorough {
        return Ok(found);
    }
    // Where values become equations, those that read fewer variables come first, and otherwise the later ones.
    let (mut literal, evolving) = (integrated(ode, time).unwrap_or(found), ode.evolving());
    literal.values.sort_by_key(|(var, value)| {
        let read = value.free().iter().filter(|read| evolving.contains(read)).count();
        (read, ode.rates.iter().rev().position(|rate| rate.var == *var))
    });
    Ok(literal)
}

/// Where substitution would capture, the kernel leaves assignments in front of the postcondition, for `execute`.
fn put_in(
    engine: &Engine<'_>,
    goal: &Sequent,
    position: &Position,
    found: &Solution,
    execute: impl Fn(&Sequent, &Position) -> Outcome,
) -> Outcome {
    let (_, ode, post) = system_at(goal, position)?;
    let outcome = position.inside(outcome_path(&ode));
    let solved = Derivation::by(solution::solve(goal, position, found, &engine.cancel))?;
    let checked = solved.on(1, |goal| Failure::caught(qe(engine, goal))?.ok_or_else(|| unchecked(found)))?;
    checked.then(|goal| {
        let is_post = |count: &usize| goal.at(&outcome.inside(&vec![1; *count])).is_some_and(|rest| rest == post);
        assign_all(goal, &outcome, (0..=2 * found.values.len()).find(is_post).unwrap_or(0), &execute)
    })
}

/// A solution that was found fails its check only where it divides by 0.
fn unchecked(found: &Solution) -> Failure {
    let condition = |term: &Term| match term.kind() {
        TermKind::Binary(Operator::Divide, _, by) if by.as_rational().is_none() => Some(format!("`{by} != 0`")),
        _ => None,
    };
    let parts = found.values.iter().flat_map(|(_, value)| Expr::from(value).terms(|part| condition(part).is_some()));
    let divisors: BTreeSet<_> = parts.filter_map(|part| condition(&part)).collect();
    let needed = divisors.into_iter().collect::<Vec<_>>().join(" and ");
    Failure::because(format!("the solution needs {needed} among the assumptions; `cut` can split off the other case"))
}

/// Makes an assumed `[x'=f & Q]P` into `[x'=f & Q](Q∧P)`.
fn with_assumed_domain(goal: &Sequent, position: &Position) -> Outcome {
    let (modality, ode, post) = system_at(goal, position)?;
    if (modality, context_at(goal, position)?.polarity) != (Modality::Box, Polarity::Negative)
        || ode.domain.is_constant(true)
    {
        return Ok(Derivation::start(goal));
    }
    let both = Modality::Box.of(ode.clone().program(), ode.domain.and(post.clone()));
    Derivation::by(monotone(goal, position, &both))?.on(1, |goal| {
        let assumed = Derivation::by(rewrite(goal, &Right.at(0).top(), Axiom::Domain))?;
        assumed.rule(|goal| monotone(goal, &Right.at(0).inside(&[1]), &post))?.then(|goal| evident(goal, Right.at(0)))
    })
}

/// [`solve`]. Where conventions ask for it, a box to prove then assumes its domain only at the end.
pub(super) fn solve_at_end(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Outcome {
    let (solved, (modality, ode, _)) = (solve(engine, goal, position)?, system_at(goal, position)?);
    let is_to_prove = (modality, context_at(goal, position)?.polarity) == (Modality::Box, Polarity::Positive);
    if engine.conventions.rewriting == Rewriting::Thorough || !is_to_prove || ode.domain.is_constant(true) {
        return Ok(solved);
    }
    solved.then(|goal| {
        let (whole, body) = (context_at(goal, position)?.formula, position.inside(&[0]));
        let throughout = context_at(goal, &body.inside(&[1, 0]))?.formula;
        let (FormulaKind::Quantified(_, time, _), FormulaKind::Quantified(_, moment, inside)) =
            (whole.kind(), throughout.kind())
        else {
            return Ok(Derivation::start(goal));
        };
        let at_end = inside.substitute(&[(moment.clone(), Term::var(time))])?;
        let FormulaKind::Binary(_, _, domain) = at_end.kind() else { return Ok(Derivation::start(goal)) };
        let stronger =
            context_at(goal, &body)?.formula.replace_at(&[1, 0], domain.clone()).ok_or(Failure::needs("a domain"))?;
        Derivation::by(monotone(goal, &body, &stronger))?.on(1, |goal| {
            let alone = Derivation::by(weaken(goal, &|place, _| place.index == 0))?;
            let assumed =
                alone.rule(|goal| connective(goal, Right.at(0)))?.rule(|goal| connective(goal, Right.at(0)))?;
            let at_end = assumed.then(|goal| instance(goal, Left.at(2), &Term::var(time)))?;
            let in_time = at_end.rule(|goal| connective(goal, Left.at(2)))?.on(0, |goal| {
                Derivation::by(weaken(goal, &|place, _| place.index == 1))?.then(|goal| qe(engine, goal))
            })?;
            in_time.then(|goal| evident(goal, Left.at(0)))
        })
    })
}
