//! Proving a claim about a number by letting a variable run to it.

use super::steps::by_procedure;
use crate::kernel::context::monotone;
use crate::kernel::quantifiers::replace_equal;
use crate::kernel::sequent::{connective, cut, weaken};
use crate::kernel::solution::{Solution, solve};
use crate::syntax::Comparison::{Equal, GreaterEqual, LessEqual, NotEqual};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{Comparison, Formula, Hints, Modality, Ode, Place, Rate, Sequent, Substitute, Term, Var};
use crate::tactic::library::propositional::closing;
use crate::tactic::library::recast::from_premises;
use crate::tactic::library::rewriting::name_term;
use crate::tactic::{Derivation, Engine, Failure, Outcome};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
}

impl Direction {
    pub const BOTH: &[Self] = &[Self::Up, Self::Down];

    /// `term` or its negative.
    pub fn signed(self, term: Term) -> Term {
        if self == Self::Up { term } else { -term }
    }

    /// How a later value compares with an earlier one.
    pub fn onwards(self) -> Comparison {
        if self == Self::Up { GreaterEqual } else { LessEqual }
    }

    /// `{v'=1 & domain}`, or `{v'=-1 & domain}`.
    pub fn run(self, var: &Var, domain: Formula) -> Ode {
        Ode { rates: vec![Rate::equation(var.clone(), self.signed(Term::integer(1)))], domain, hints: Hints::default() }
    }
}

/// `formula` with `value` in place of `subject`.
pub fn with_value(formula: &Formula, subject: &Term, value: &Term) -> Result<Formula, Failure> {
    Ok(match subject.as_var() {
        Some(var) => formula.substitute(&[(var.clone(), value.clone())])?,
        None => formula.replace_terms(&mut |term| (term == subject).then(|| value.clone())),
    })
}

/// The variable that runs.
pub fn runner(goal: &Sequent, terms: [&Term; 2]) -> Var {
    goal.mentioned().union(&terms[0].free().union(terms[1].free())).fresh("v")
}

/// For the conclusion P(e) at `place`, leaves `v=start ⊢ [v'=1 & v≤e]P(v)` and its mirror image, as far as they are
/// among the `directions`. With only one of them, the assumptions must say that e lies that way.
pub fn unfolded(
    engine: &Engine<'_>,
    goal: &Sequent,
    place: Place,
    [subject, start]: [&Term; 2],
    directions: &[Direction],
) -> Outcome {
    let var = runner(goal, [subject, start]);
    let value = Term::var(&var);
    let general = with_value(&goal.right[place.index], subject, &value)?;
    let claim = |direction: &Direction| {
        let ends = [value.clone(), subject.clone()];
        let [low, high] = if *direction == Direction::Up { ends } else { [subject.clone(), value.clone()] };
        Modality::Box.of(direction.run(&var, LessEqual.of(low, high)).program(), general.clone())
    };
    let (claims, named): (Vec<_>, _) = (directions.iter().map(claim).collect(), goal.next_place(Left));
    // If P(e) failed, no run could get to e.
    let justify = |goal: &Sequent| {
        let solved = directions.iter().zip(named.index + 1..).try_fold(
            Derivation::start(goal),
            |done, (direction, index)| {
                let (run, time) = (Left.at(index), goal.mentioned().fresh("t_"));
                let values = vec![(var.clone(), value.clone() + direction.signed(Term::var(&time)))];
                done.rule(|goal| monotone(goal, &run.inside(&[1]), &NotEqual.of(value.clone(), subject.clone())))?
                    .on(1, |side| {
                        differs(engine, side, &goal.right[place.index], Equal.of(value.clone(), subject.clone()))
                    })?
                    .rule(|goal| {
                        solve(
                            goal,
                            &run.top(),
                            &Solution { time: time.clone(), values: values.clone() },
                            &engine.cancel,
                        )
                    })
            },
        )?;
        let is_needed = |other: Place, fact: &Formula| {
            other.side == Left && (other.index >= named.index || (directions.len() == 1 && !fact.is_compound()))
        };
        solved.rule(|goal| weaken(goal, &is_needed))?.then(|goal| by_procedure(engine, goal))
    };
    name_term(engine, goal, &var, start)?.then(|goal| from_premises(goal, place, &claims, justify))
}

/// Closes `P(v), ¬P(e) ⊢ v≠e`.
fn differs(engine: &Engine<'_>, goal: &Sequent, claim: &Formula, equation: Formula) -> Outcome {
    let denied = !claim.clone();
    let few = Derivation::by(weaken(goal, &|place, fact| place.index == 0 || *fact == denied))?;
    few.rule(|goal| cut(goal, &equation))?.each(|index, goal| match index {
        0 => Derivation::by(replace_equal(goal, goal.left.len() - 1, false, &Left.at(0).top()))?
            .rule(|goal| connective(goal, Left.at(1)))?
            .then(closing),
        _ => Derivation::by(weaken(goal, &|place, _| place.side == Right))?.then(|goal| by_procedure(engine, goal)),
    })
}
