//! Rules that give a variable a new value, and rewriting with an equation.

use super::context::{context_at, replaced_at};
use super::proof::require;
use super::sequent::formula_at;
use super::{Proof, Refusal, Ruling, step};
use crate::syntax::Side::{Left, Right};
use crate::syntax::{
    Comparison, Fold, Formula, FormulaKind, Modality, Place, Position, Program, ProgramKind, Quantifier, Sequent,
    Substitute, Term, TermKind, Var, VarSet,
};

fn listed(mentioned: &VarSet) -> Result<&VarSet, Refusal> {
    require(!mentioned.is_everything(), || "no variable is fresh beside an undefined program".into())?;
    Ok(mentioned)
}

/// A variable that is not among those mentioned.
pub(super) fn fresh(mentioned: &VarSet, like: &Var) -> Result<Var, Refusal> {
    Ok(listed(mentioned)?.fresh_indexed(like))
}

/// A variable of which the goal says nothing.
fn fresh_in(goal: &Sequent, like: &Var) -> Result<Var, Refusal> {
    let in_compound = VarSet::union_of(goal.compound().map(|(_, formula)| formula.mentioned()));
    let in_compound = listed(&in_compound)?;
    Ok(like.renumbered(|var| in_compound.contains(var) || goal.compares(var)))
}

/// `goal` with `body` at `place`, and with `var` called `old` wherever else it is free.
fn with_old_name(goal: &Sequent, place: Place, body: &Formula, var: &Var, old: &Var) -> Result<Sequent, Refusal> {
    let mut readers = goal.readers(var).filter(|(other, _)| *other != place);
    readers.try_fold(goal.replaced(place, body.clone()), |renamed, (other, formula)| {
        Ok(renamed.replaced(other, formula.swap(&var.base(), old)?))
    })
}

/// Skolemisation. The bound variable keeps its name, and its old value gets the fresh name x₀.
///
/// ```text
/// Γ(x₀) ⊢ P(x), Δ(x₀)        Γ(x₀), P(x) ⊢ Δ(x₀)
/// ────────────────────       ────────────────────
/// Γ(x) ⊢ ∀x P(x), Δ(x)       Γ(x), ∃x P(x) ⊢ Δ(x)
/// ```
pub fn skolemise(goal: &Sequent, place: Place) -> Ruling {
    let (var, body) = match (place.side, formula_at(goal, place)?.exposed()) {
        (Right, FormulaKind::Quantified(Quantifier::Forall, var, body))
        | (Left, FormulaKind::Quantified(Quantifier::Exists, var, body)) => (var, body),
        _ => return Err(Refusal::Needs("∀x P on the right or ∃x P on the left")),
    };
    let premise = if goal.reads(var) {
        with_old_name(goal, place, body, var, &fresh_in(goal, var)?)?
    } else {
        goal.replaced(place, body.clone())
    };
    Proof::rule(step!("skolemisation", place), goal, [premise])
}

/// Assignment as an equation, for either modality on either side.
///
/// ```text
/// Γ(x₀), x=e(x₀) ⊢ P(x), Δ(x₀)
/// ────────────────────────────
/// Γ(x) ⊢ [x:=e(x)]P(x), Δ(x)
/// ```
pub fn assign(goal: &Sequent, place: Place) -> Ruling {
    let needs = Refusal::Needs("a formula [x:=e]P or ⟨x:=e⟩P");
    let FormulaKind::Modal(_, program, post) = formula_at(goal, place)?.exposed() else { return Err(needs) };
    let ProgramKind::Assign(var, value) = program.exposed() else { return Err(needs) };
    let premise = if goal.reads(var) {
        let old = fresh_in(goal, var)?;
        let target = if var.is_primed() { old.primed() } else { old.clone() };
        // The swap turns `x₀=e(x)` into `x=e(x₀)`.
        let equation = Comparison::Equal.of(Term::var(&target), value.clone()).swap(&var.base(), &old)?;
        with_old_name(goal, place, post, var, &old)?.with(Left, equation)
    } else {
        goal.replaced(place, post.clone()).with(Left, Comparison::Equal.of(Term::var(var), value.clone()))
    };
    Proof::rule(step!("assignment", place), goal, [premise])
}

/// Instantiation. The value is assigned and not substituted, so nothing can be captured.
///
/// ```text
/// Γ, [x:=e]P ⊢ Δ       Γ ⊢ [x:=e]P, Δ
/// ──────────────       ──────────────
///  Γ, ∀x P ⊢ Δ          Γ ⊢ ∃x P, Δ
/// ```
pub fn instantiate(goal: &Sequent, place: Place, value: &Term) -> Ruling {
    match (place.side, formula_at(goal, place)?.exposed()) {
        (Left, FormulaKind::Quantified(Quantifier::Forall, var, body))
        | (Right, FormulaKind::Quantified(Quantifier::Exists, var, body)) => {
            let instance = Modality::Box.of(Program::assign(var, value.clone()), body.clone());
            Proof::rule(step!("instantiation", place, value), goal, [goal.replaced(place, instance)])
        }
        _ => Err(Refusal::Needs("∀x P on the left or ∃x P on the right")),
    }
}

/// Bound renaming, in any context.
///
/// ```text
/// ∀x P(x) ↔ ∀y P(y)     ∃x P(x) ↔ ∃y P(y)     [x:=e]P(x) ↔ [y:=e]P(y)
/// ```
///
/// P(x) reads none of y, y' and x'.
pub fn rename_bound(goal: &Sequent, position: &Position, new: &Var) -> Ruling {
    let renamed = |old: &Var, scope: &Formula| {
        let is_apart = !scope.free().contains_pair(new) && !scope.free().contains(&old.primed());
        require(is_apart, || format!("`{old}` cannot be renamed to `{new}` here"))?;
        Ok::<_, Refusal>(scope.swap(old, new)?)
    };
    let needs = Refusal::Needs("a quantifier or an assignment");
    let result = match context_at(goal, position)?.formula.exposed() {
        FormulaKind::Quantified(quantifier, old, body) => quantifier.of(new, renamed(old, body)?),
        FormulaKind::Modal(modality, program, post) => match program.exposed() {
            ProgramKind::Assign(old, value) => modality.of(Program::assign(new, value.clone()), renamed(old, post)?),
            _ => return Err(needs),
        },
        _ => return Err(needs),
    };
    Proof::rule(step!("bound renaming", position, new), goal, [replaced_at(goal, position, result)?])
}

/// Rewrites with the equation that is assumed at index `equation`, from its right side if `backwards`.
///
/// ```text
/// Γ, a=b ⊢ P(b), Δ
/// ────────────────
/// Γ, a=b ⊢ P(a), Δ
/// ```
///
/// An occurrence stays as it is where a variable of `a=b` is bound, and inside a differential.
pub fn replace_equal(goal: &Sequent, equation: usize, backwards: bool, target: &Position) -> Ruling {
    let assumed = formula_at(goal, Left.at(equation))?;
    let FormulaKind::Compare(Comparison::Equal, left, right) = assumed.exposed() else {
        return Err(Refusal::Needs("an equation among the assumptions"));
    };
    let (from, to) = if backwards { (right, left) } else { (left, right) };
    let context = context_at(goal, target)?;
    require(!context.written.intersects(assumed.free()), || "a variable of the equation is bound there".into())?;
    let substituted = from.as_var().and_then(|var| context.formula.substitute(&[(var.clone(), to.clone())]).ok());
    let rewritten =
        substituted.unwrap_or_else(|| Replace { from, to, fixed: assumed.free() }.formula(&context.formula));
    Proof::rule(step!("equality", target, equation, backwards), goal, [replaced_at(goal, target, rewritten)?])
}

struct Replace<'a> {
    from: &'a Term,
    to: &'a Term,
    fixed: &'a VarSet,
}

impl Fold for Replace<'_> {
    fn term(&mut self, term: &Term) -> Term {
        match term.kind() {
            _ if term.exposed() == self.from.exposed() => self.to.clone(),
            TermKind::Differential(_) => term.clone(),
            _ => term.fold_children(self),
        }
    }

    fn formula(&mut self, formula: &Formula) -> Formula {
        match formula.kind() {
            FormulaKind::Quantified(_, var, _) if self.fixed.contains(var) => formula.clone(),
            FormulaKind::Modal(_, program, _) if program.written().intersects(self.fixed) => formula.clone(),
            _ => formula.fold_children(self),
        }
    }

    fn program(&mut self, program: &Program) -> Program {
        // A prime must not get into the right-hand side of an ODE.
        if self.fixed.has_primed() { program.clone() } else { program.fold_children(self) }
    }
}
