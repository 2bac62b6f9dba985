//! Executing an assignment: by substitution, or else by an equation and a name for the old value.

use super::recast::to_the_end;
use crate::kernel::axioms::{Axiom, rewrite};
use crate::kernel::context::context_at;
use crate::kernel::quantifiers;
use crate::kernel::sequent::{rename, restate};
use crate::syntax::{
    Expr, Formula, FormulaKind, Modality, Polarity, Position, ProgramKind, Quantifier, Sequent, Term, Var,
};
use crate::tactic::conventions::Renaming;
use crate::tactic::{Conventions, Derivation, Failure, Outcome};

/// A value above this size, or a result above the next, is kept as an equation so that formulas cannot keep doubling.
pub const LARGEST_VALUE: usize = 400;
const LARGEST_GROWTH: usize = 20_000;

/// Executes the assignment at `position`, changing nothing outside it unless it is a whole formula.
pub fn assign(goal: &Sequent, position: &Position) -> Outcome {
    substitute(goal, position).map_or_else(|| as_equation(goal, position), Ok)
}

/// Like [`assign`], but the new value always keeps the name, and the old one is renamed throughout.
pub fn execute(conventions: &Conventions, goal: &Sequent, position: &Position) -> Outcome {
    substitute_under(conventions, goal, position).map_or_else(|| equate(conventions.renaming, goal, position, None), Ok)
}

pub fn assignment(formula: &Formula) -> Option<(&Var, &Term, &Formula)> {
    let FormulaKind::Modal(_, program, post) = formula.exposed() else { return None };
    let ProgramKind::Assign(var, value) = program.exposed() else { return None };
    Some((var, value, post))
}

/// Executes the assignment at `position` by substitution, if that is possible and wise.
pub fn substitute(goal: &Sequent, position: &Position) -> Option<Derivation> {
    let formula = goal.at(position)?;
    let (var, value, post) = assignment(&formula)?;
    if (value.size() > LARGEST_VALUE && post.free().contains(var)) || only_hinted_at(var, post) {
        return None;
    }
    substitute_within_bounds(goal, position, &formula)
}

fn substitute_within_bounds(goal: &Sequent, position: &Position, formula: &Formula) -> Option<Derivation> {
    let proof = rewrite(goal, position, Axiom::Assign).ok()?;
    (proof.premises()[0].at(position)?.size() <= formula.size().saturating_add(LARGEST_GROWTH)).then(|| proof.into())
}

/// [`substitute`], where these conventions do. KeYmaera X neither renames a quantifier nor looks into a named program.
pub fn substitute_under(conventions: &Conventions, goal: &Sequent, position: &Position) -> Option<Derivation> {
    if conventions.renaming == Renaming::Sparing {
        return substitute(goal, position);
    }
    let formula = goal.at(position)?;
    let (var, value, post) = assignment(&formula)?;
    let is_named =
        &mut |expr: &Expr| matches!(expr, Expr::Program(part) if matches!(part.kind(), ProgramKind::Defined(_)));
    if value.as_var() != Some(var) && !post.is_first_order() && Expr::from(post).contains(is_named) {
        return None;
    }
    let renames_nothing = |result: Formula| result.mentioned().without(formula.mentioned()).is_empty();
    substitute_within_bounds(goal, position, &formula)
        .filter(|step| step.goals()[0].at(position).is_some_and(renames_nothing))
}

/// Whether the value of `var` matters to a loop's annotation though not to the formula, so that it must not be dropped.
fn only_hinted_at(var: &Var, post: &Formula) -> bool {
    let FormulaKind::Modal(_, program, _) = post.exposed() else { return false };
    let hints_at = &mut |expr: &Expr| match expr {
        Expr::Program(part) => {
            matches!(part.kind(), ProgramKind::Loop(_, hints) if hints.0.iter().any(|hint| hint.free().contains(var)))
        }
        _ => false,
    };
    !post.free().contains(var) && post.mentioned().contains(var) && Expr::from(program).contains(hints_at)
}

pub fn as_equation(goal: &Sequent, position: &Position) -> Outcome {
    if position.is_top() {
        return Derivation::by(quantifiers::assign(goal, position.place));
    }
    quantified_equation(Renaming::Sparing, goal, position)
}

/// `∀x (x=e → P)` or `∃x (x=e ∧ P)`, in place. Either is right; the one that skolemises is easier to get rid of.
pub fn quantified_equation(renaming: Renaming, goal: &Sequent, position: &Position) -> Outcome {
    let context = context_at(goal, position)?;
    let is_diamond = matches!(context.formula.exposed(), FormulaKind::Modal(Modality::Diamond, ..));
    let is_existential = match renaming {
        Renaming::Sparing => is_diamond && context.polarity != Polarity::Positive,
        Renaming::Throughout => context.polarity == Polarity::Negative,
    };
    let quantifier = if is_existential { Quantifier::Exists } else { Quantifier::Forall };
    Derivation::by(rewrite(goal, position, Axiom::AssignEquation(quantifier)))
}

/// The assignment at `position` as an equation. Inside a formula, `old` may say what to call the old value.
pub fn equate(renaming: Renaming, goal: &Sequent, position: &Position, old: Option<&Var>) -> Outcome {
    let formula = context_at(goal, position)?.formula;
    let (var, value, post) = assignment(&formula).ok_or(Failure::needs("a modality with an assignment x:=e"))?;
    if position.is_top() {
        let equated = renaming.renumber(goal, var, as_equation(goal, position)?)?;
        return if renaming == Renaming::Sparing {
            Ok(equated)
        } else {
            equated.then(|goal| to_the_end(goal, position.place))
        };
    }
    let in_place = |goal: &Sequent| quantified_equation(renaming, goal, position);
    if !(value.free().contains(var) || (renaming == Renaming::Throughout && goal.reads(var))) {
        return in_place(goal);
    }
    let old = old.cloned().unwrap_or_else(|| renaming.fresh(&goal.mentioned(), var));
    // Renaming there and back unfolds the named programs of the postcondition.
    let refold = |goal: &Sequent| {
        let whole = &goal.side(position.place.side)[position.place.index];
        let folded = whole.replace_at(&position.inside(&[0, 1]).path, post.clone());
        restate(goal, position.place, folded.as_ref().filter(|folded| folded.same_as(whole)).unwrap_or(whole))
    };
    let apart = Derivation::by(quantifiers::rename_bound(goal, position, &old));
    let renamed = apart.and_then(|apart| apart.then(in_place)?.rule(|goal| rename(goal, var, &old))?.rule(refold));
    renamed.or_else(|_| in_place(goal))
}

/// Executes `count` nested assignments, from the inside out.
pub fn assign_all(
    goal: &Sequent,
    position: &Position,
    count: usize,
    assign: impl Fn(&Sequent, &Position) -> Outcome,
) -> Outcome {
    (0..count).rev().try_fold(Derivation::start(goal), |done, depth| {
        done.then(|goal| assign(goal, &position.inside(&vec![1; depth])))
    })
}
