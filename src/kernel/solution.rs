//! Replacing a differential equation by a solution, once that is checked.

use super::axioms::{only_equations, reads_no_rate};
use super::context::{context_at, replaced_at, unchanged_by};
use super::derivative::{Derivative, smoothness};
use super::proof::require;
use super::quantifiers::fresh;
use super::{Proof, Refusal, Ruling, step};
use crate::cancel::Cancel;
use crate::polynomial::Symbols;
use crate::syntax::Comparison::{Equal, GreaterEqual, LessEqual};
use crate::syntax::{
    Context, Formula, FormulaKind, Modality, Ode, Position, Program, ProgramKind, Quantifier, Sequent, Substitute,
    Term, Var, VarSet,
};

/// The value of each evolving variable after `time`, in terms of the values at the start.
#[derive(Clone)]
pub struct Solution {
    pub time: Var,
    pub values: Vec<(Var, Term)>,
}

/// The solution axioms, in any context.
///
/// ```text
/// [x'=f & Q]P ↔ ∀t (t≥0 → ∀s (0≤s∧s≤t → Q(y(s))) → P(y(t)))
/// ⟨x'=f & Q⟩P ↔ ∃t (t≥0 ∧ ∀s (0≤s∧s≤t → Q(y(s))) ∧ P(y(t)))
/// ```
///
/// A second premise is `Γ₀ ⊢ y(0)=x ∧ dy/dt=f(y)`, unless these are polynomial identities. Γ₀ reads neither t, nor x, nor
/// what the context binds. f and y are smooth everywhere, so there is no other solution. t is new, and P and Q do not
/// read x'.
pub fn solve(goal: &Sequent, position: &Position, solution: &Solution, cancel: &Cancel) -> Ruling {
    let needs = Refusal::Needs("a modality with a differential equation");
    let Context { formula, written, .. } = context_at(goal, position)?;
    let FormulaKind::Modal(modality, program, post) = formula.exposed() else { return Err(needs) };
    let ProgramKind::Ode(ode) = program.exposed() else { return Err(needs) };
    let time = &solution.time;
    require(time.is_plain() && !formula.free().contains(time), || format!("the time `{time}` must be a new variable"))?;
    reads_no_rate(&ode.domain.clone().and(post.clone()), ode)?;
    let equations = check(ode, solution, cancel)?;
    let facts = || unchanged_by(goal, position.place, &written.union(&ode.written()).union(&VarSet::of(time)));
    let solves = (!equations.is_empty()).then(|| Sequent::new(facts(), [Formula::all(equations)]));

    let taken = solution
        .values
        .iter()
        .fold(formula.mentioned().union(&VarSet::of(time)), |all, (_, value)| all.union(value.free()));
    let mut outcome = assigned(&solution.values, post, &taken)?;
    if !ode.domain.is_constant(true) {
        let earlier = taken.fresh("s_");
        let between =
            LessEqual.of(Term::integer(0), Term::var(&earlier)).and(LessEqual.of(Term::var(&earlier), Term::var(time)));
        let then = solution.at(&Term::var(&earlier))?;
        let inside = between.implies(assigned(&then, &ode.domain, &taken.union(&VarSet::of(&earlier)))?);
        outcome = modality.guard().of(Quantifier::Forall.of(&earlier, inside), outcome);
    }
    let forwards = GreaterEqual.of(Term::var(time), Term::integer(0));
    let solved = modality.quantifier().of(time, modality.guard().of(forwards, outcome));
    let step = solution
        .values
        .iter()
        .fold(step!("solution", position, time), |step, (var, value)| step.and([var]).and([value]));
    Proof::rule(step, goal, [replaced_at(goal, position, solved)?].into_iter().chain(solves).collect::<Vec<_>>())
}

impl Solution {
    fn at(&self, moment: &Term) -> Result<Vec<(Var, Term)>, Refusal> {
        let pair = [(self.time.clone(), moment.clone())];
        self.values.iter().map(|(var, value)| Ok((var.clone(), value.substitute(&pair)?))).collect()
    }
}

/// The equations that must hold for it to be a solution, without those that are polynomial identities.
fn check(ode: &Ode, solution: &Solution, cancel: &Cancel) -> Result<Vec<Formula>, Refusal> {
    only_equations(ode)?;
    let solved: VarSet = solution.values.iter().map(|(var, _)| var.clone()).collect();
    let complete = solved == ode.evolving() && solution.values.len() == ode.rates.len();
    require(complete, || "a solution gives one value for each evolving variable".into())?;
    let mut by_time = Derivative::new(VarSet::of(&solution.time), &|_| Some(Term::integer(1)));
    let mut differences = Vec::new();
    for ((var, value), (_, start)) in solution.values.iter().zip(solution.at(&Term::integer(0))?) {
        let rate = ode.equation_for(var).ok_or(Refusal::Needs("a differential equation"))?;
        differences.extend([start - Term::var(var), by_time.of(value)? - rate.substitute(&solution.values)?]);
    }
    let is_smooth = smoothness(ode)?.is_constant(true) && by_time.conditions.is_empty();
    require(is_smooth, || "the equations and their solution must be smooth everywhere".into())?;
    let (mut symbols, mut equations) = (Symbols::default(), Vec::new());
    for difference in differences {
        if !symbols.polynomial(&difference, cancel)?.is_zero() {
            equations.push(Equal.of(difference, Term::integer(0)));
        }
    }
    Ok(equations)
}

/// A formula that says `post` holds once all `values` are assigned at the same time.
fn assigned(values: &[(Var, Term)], post: &Formula, taken: &VarSet) -> Result<Formula, Refusal> {
    if let Ok(substituted) = post.substitute(values) {
        return Ok(substituted);
    }
    let (mut pending, mut taken, mut assignments) = (values.to_vec(), taken.clone(), Vec::new());
    pending.reverse();
    while let Some((var, value)) = pending.pop() {
        // A later value that reads this variable gets a copy of it, made before it changes.
        if pending.iter().any(|(_, later)| later.free().contains(&var)) {
            let copy = fresh(&taken, &var)?;
            taken = taken.union(&VarSet::of(&copy));
            for (_, later) in &mut pending {
                *later = later.substitute(&[(var.clone(), Term::var(&copy))])?;
            }
            assignments.push(Program::assign(&copy, Term::var(&var)));
        }
        assignments.push(Program::assign(&var, value));
    }
    Ok(assignments.into_iter().rev().fold(post.clone(), |post, assignment| Modality::Box.of(assignment, post)))
}
