//! `implicit Real s(Real t), c(Real t) = {{s:=0; c:=1; t:=0;}; {s'=c, c'=-s, t'=1}};`

use std::sync::Arc;

use super::tree::Tree;
use crate::error::Error;
use crate::syntax::{
    Builtin, Expr, Formula, FormulaKind, Hints, Modality, Ode, Problem, Program, ProgramKind, Rate, Term, TermKind, Var,
};

/// Each level multiplies the cost of a value by that of following an equation.
const MOST_NESTED: usize = 3;

const SHAPE: &str = "write it like `implicit Real f(Real t) = {{f:=1; t:=0;}; {f'=-t*f, t'=1}};`";

/// The function `name` of the definition whose body reads as `program`. The last of the `own` names is the time.
pub fn function(name: &str, own: &[Var], program: Program, body: &Tree<'_>) -> Result<Builtin, Error> {
    let problem = plain(program, own).and_then(|program| problem(&program, own));
    let problem = problem.map_err(|reason| body.error(reason).help(SHAPE))?;
    Ok(Builtin::Implicit(Var::new(name), Arc::new(problem)))
}

/// Without definitions, and with ordinary variables for the definition's own.
fn plain(program: Program, own: &[Var]) -> Result<Program, String> {
    let whole = Modality::Box.of(program, Formula::constant(true)).unfold(&|_| true);
    if let Some(var) = whole.mentioned().iter().find(|var| !var.is_constant() && !var.is_parameter()) {
        return Err(format!("an implicit definition cannot use the variable `{var}`"));
    }
    let is_unknown = |part: &Expr| matches!(part, Expr::Term(term) if matches!(term.kind(), TermKind::Apply(..)));
    if Expr::from(&whole).contains(&mut |part| is_unknown(part)) {
        return Err("an implicit definition cannot use a function that has no definition".into());
    }
    if nesting(&Expr::from(&whole)) >= MOST_NESTED {
        return Err(format!("implicit definitions may build on each other at most {MOST_NESTED} deep"));
    }
    let renamed = own.iter().try_fold(whole, |whole, var| whole.swap(var, &Var::new(var.name())));
    match renamed.as_ref().map(Formula::kind) {
        Ok(FormulaKind::Modal(_, program, _)) => Ok(program.clone()),
        _ => Err("an implicit definition cannot run an unknown program".into()),
    }
}

/// How deep implicit functions stand inside each other's definitions.
fn nesting(expr: &Expr) -> usize {
    let depth = |term: &Term| match term.as_unary() {
        Some((Builtin::Implicit(_, problem), _)) => 1 + nesting(&Expr::Program(problem.program())),
        _ => 0,
    };
    expr.terms(Term::is_transcendental).iter().map(depth).max().unwrap_or(0)
}

fn statements(program: &Program) -> Vec<&ProgramKind> {
    match program.kind() {
        ProgramKind::Sequence(first, second) => [statements(first), statements(second)].concat(),
        other => vec![other],
    }
}

fn problem(program: &Program, own: &[Var]) -> Result<Problem, String> {
    let misshapen = || "an implicit definition has initial values, and then one differential equation".to_owned();
    let statements = statements(program);
    let Some((ProgramKind::Ode(ode), assignments)) = statements.split_last() else { return Err(misshapen()) };
    if ode.has_inequality() || !ode.domain.is_constant(true) {
        return Err("an implicit definition has only equations, and no domain".into());
    }
    let mut initial: Vec<(&Var, &Term)> = Vec::new();
    for statement in assignments {
        let ProgramKind::Assign(var, value) = statement else { return Err(misshapen()) };
        if !var.is_plain() || initial.iter().any(|(earlier, _)| *earlier == var) {
            return Err(format!("`{}` has more than one initial value", var.name()));
        } else if !value.free().iter().all(Var::is_constant) {
            return Err(format!("the initial value of `{var}` may use only numbers, constants and functions"));
        }
        initial.push((var, value));
    }
    let (mut rates, mut starts) = (Vec::new(), Vec::new());
    for (index, var) in own.iter().map(|var| Var::new(var.name())).enumerate() {
        let is_time = index + 1 == own.len();
        let start = initial.iter().find(|(assigned, _)| **assigned == var).map(|(_, value)| (*value).clone());
        let (start, rate) = match (start, ode.equation_for(&var)) {
            (Some(start), Some(rate)) if !is_time => (start, rate.clone()),
            (Some(start), Some(rate)) if rate.as_rational().is_some_and(|rate| rate.is_one()) => {
                (start, Term::integer(1))
            }
            (None, None) if is_time => (Term::integer(0), Term::integer(1)),
            (Some(_), Some(_)) => return Err(format!("`{var}` is the time, so its equation must be `{var}'=1`")),
            _ if is_time => return Err(format!("`{var}` needs both an initial value and `{var}'=1`, or neither")),
            (None, _) => return Err(format!("`{var}` has no initial value")),
            (Some(_), _) => return Err(format!("`{var}` has no differential equation")),
        };
        starts.push(start);
        rates.push(Rate::equation(var, rate));
    }
    Ok(Problem { ode: Ode { rates, domain: Formula::constant(true), hints: Hints::default() }, starts })
}
