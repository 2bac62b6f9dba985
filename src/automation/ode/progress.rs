//! `dV` as KeYmaera X has it: the script may prove by itself that there is a least rate of progress.

use super::compatible::unify_arithmetic;
use super::derive::{arithmetic, to_reach};
use super::literal::lie_derivative;
use super::shape::excess;
use super::variant::{by_variant, given_progress};
use crate::kernel::liveness::in_all_states;
use crate::kernel::ode::Evolution;
use crate::syntax::Comparison::{Greater, GreaterEqual, Less, LessEqual};
use crate::syntax::{Formula, FormulaKind, Place, Quantifier, Sequent, Side, Term};
use crate::tactic::library::recast::from_premises;
use crate::tactic::{Engine, Failure, Outcome};

/// What may be spent on the premise before it is left to the script.
const QUICK_BUDGET: u64 = 200_000;

/// Reaches an inequality by a variant, and leaves the premise on progress open unless it is quickly proved.
pub fn leaving_progress(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Outcome {
    let (claim, assumed) = (least_rate(engine, goal, place)?, goal.next_place(Side::Left));
    let premise = goal.replaced(place, claim.clone());
    let verdict = engine.limited(QUICK_BUDGET, |engine| Failure::caught(arithmetic(engine, &premise, place)))?;
    // Where the first derivative fails, a higher one may do.
    if matches!(verdict, Some(None))
        && let Some(closed) = Failure::caught(engine.search(goal, |engine| by_variant(engine, goal, place, None)))?
    {
        return Ok(closed);
    }
    let reach = |goal: &Sequent| engine.search(goal, |engine| given_progress(engine, goal, place, assumed));
    let reduced = from_premises(goal, place, &[claim], reach)?;
    match verdict.flatten() {
        Some(proved) => reduced.then(|_| Ok(proved.clone())),
        None => Ok(reduced),
    }
}

/// `∃eps (eps>0 ∧ ∀x ((Q ∧ p<0) ∧ facts → p'≥eps))`, where the facts come from the assumed boxes.
fn least_rate(engine: &Engine<'_>, goal: &Sequent, place: Place) -> Result<Formula, Failure> {
    let Evolution { ode, post, .. } = to_reach(goal, place)?;
    let (p, short_of) = match post.exposed() {
        FormulaKind::Compare(Greater, left, right) => (excess(left, right), LessEqual),
        FormulaKind::Compare(GreaterEqual, left, right) => (excess(left, right), Less),
        FormulaKind::Compare(Less, left, right) => (excess(right, left), LessEqual),
        FormulaKind::Compare(LessEqual, left, right) => (excess(right, left), Less),
        _ => return Err(Failure::needs("an inequality as the target")),
    };
    let slope = goal.mentioned().fresh("eps");
    let grows = GreaterEqual.of(lie_derivative(&p, ode, &engine.cancel)?, Term::var(&slope));
    let (_, facts) = unify_arithmetic(engine, goal, place)?;
    let region = facts.into_iter().fold(ode.domain.clone().and(short_of.of(p, Term::integer(0))), Formula::and);
    let is_positive = Greater.of(Term::var(&slope), Term::integer(0));
    Ok(Quantifier::Exists.of(&slope, is_positive.and(in_all_states(ode, region.implies(grows)))))
}
