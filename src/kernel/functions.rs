//! What the built-in functions are: one fact about each, which with their derivatives settles the rest.
//!
//! All else that is known of them is derived from these, in `tactic::functions`.

use std::sync::Arc;

use super::derivative::smoothness;
use super::{Proof, Refusal, Ruling, step};
use crate::syntax::Builtin::{Arcsin, Arctan, Cos, Div, E, Exp, Implicit, Ln, Pi, Sin, Tan, Tanh};
use crate::syntax::Comparison::{Equal, Greater, Less, LessEqual, NotEqual};
use crate::syntax::{Comparison, Formula, Modality, Ode, Operator, Problem, Rate, Sequent, Side, Term, TermKind};

#[cfg(test)]
mod tests;

/// Assumes the fact F about the function that `term` applies.
///
/// ```text
/// Γ, F ⊢ Δ
/// ────────
///  Γ ⊢ Δ
///
/// exp(x)   exp(0)=1                          π          0<π ∧ cos(π/2)=0
/// e        e=exp(1)                          sin(x)     sin(0)=0 ∧ cos(0)=1
/// ln(x)    x>0 → exp(ln x)=x                 cos(x)     0≤x ∧ x<π/2 → cos x>0
/// xʸ       x>0 → xʸ=exp(y·ln x)              tan(x)     cos x≠0 → tan x·cos x=sin x
/// tanh(x)  tanh x·(exp(2x)+1)=exp(2x)-1      arcsin(x)  x²≤1 → sin a=x ∧ -π/2≤a ∧ a≤π/2, for a=arcsin x
/// div(x,y) y≠0 → div(x,y)·y=x                arctan(x)  sin a=x·cos a ∧ -π/2<a ∧ a<π/2, for a=arctan x
/// ```
///
/// For an implicit function, see [`solution_fact`].
pub fn define(goal: &Sequent, term: &Term) -> Ruling {
    let fact = fact(term).ok_or(Refusal::Needs("a power, or a function that is not algebraic"))?;
    Proof::rule(step!("function", term), goal, [goal.with(Side::Left, fact)])
}

fn fact(term: &Term) -> Option<Formula> {
    let (own, zero, one) = (|| term.clone(), || Term::integer(0), || Term::integer(1));
    let (builtin, arguments) = match term.kind() {
        TermKind::Builtin(builtin, arguments) if term.is_well_formed() => (builtin, arguments),
        TermKind::Binary(Operator::Power, x, y) => {
            let value = Exp.of([y.clone() * Ln.of([x.clone()])]);
            return Some(Greater.of(x.clone(), zero()).implies(Equal.of(own(), value)));
        }
        _ => return None,
    };
    let (x, y, right_angle) = (|| arguments[0].clone(), || arguments[1].clone(), || Pi.of([]) / Term::integer(2));
    let within = |less: Comparison| less.of(-right_angle(), own()).and(less.of(own(), right_angle()));
    let growth = || Exp.of([Term::integer(2) * x()]);
    Some(match builtin {
        Exp => Equal.of(Exp.of([zero()]), one()),
        E => Equal.of(own(), Exp.of([one()])),
        Ln => Greater.of(x(), zero()).implies(Equal.of(Exp.of([own()]), x())),
        Tanh => Equal.of(own() * (growth() + one()), growth() - one()),
        Div => NotEqual.of(y(), zero()).implies(Equal.of(own() * y(), x())),
        Pi => Less.of(zero(), own()).and(Equal.of(Cos.of([right_angle()]), zero())),
        Sin => Equal.of(Sin.of([zero()]), zero()).and(Equal.of(Cos.of([zero()]), one())),
        Cos => LessEqual.of(zero(), x()).and(Less.of(x(), right_angle())).implies(Greater.of(own(), zero())),
        Tan => NotEqual.of(Cos.of([x()]), zero()).implies(Equal.of(own() * Cos.of([x()]), Sin.of([x()]))),
        Arcsin => LessEqual.of(x() * x(), one()).implies(Equal.of(Sin.of([own()]), x()).and(within(LessEqual))),
        Arctan => Equal.of(Sin.of([own()]), x() * Cos.of([own()])).and(within(Less)),
        Implicit(_, problem) => solution_fact(problem),
        _ => return None,
    })
}

/// For `y'=g, t'=1` from y₀ at t₀, with the functions f, and with D for "g is smooth":
///
/// ```text
/// f(t₀)=y₀ ∧ [y:=y₀; t:=t₀; {y'=g, t'=1 & D}]S ∧ [y:=y₀; t:=t₀; {y'=-g, t'=-1 & D}]S
/// ```
///
/// S says that f(t)=y, and that the solution lives at t. Within D, which is open, no two runs differ. If g has no such
/// D, only f(t₀)=y₀ is known. That a run gets to any time at all is left to prove.
fn solution_fact(problem: &Arc<Problem>) -> Formula {
    let Problem { ode, starts } = &**problem;
    let (clock, rates) = ode.rates.split_last().expect("a problem has a clock");
    let function = |rate: &Rate, time: &Term| Implicit(rate.var.clone(), Arc::clone(problem)).of([time.clone()]);
    let (now, start) = (Term::var(&clock.var), &starts[rates.len()]);
    let initial = rates.iter().zip(starts).map(|(rate, value)| Equal.of(function(rate, start), value.clone()));
    let Ok(domain) = smoothness(ode) else { return Formula::all(initial) };
    let follows = rates.iter().map(|rate| Equal.of(function(rate, &now), Term::var(&rate.var)));
    let post = Formula::all(follows.chain([Greater.of(function(clock, &now), Term::integer(0))]));
    let along = |ode: &Ode| Modality::Box.of(problem.before(ode.with_domain(domain.clone())), post.clone());
    Formula::all(initial).and(along(ode).and(along(&ode.reversed())))
}
