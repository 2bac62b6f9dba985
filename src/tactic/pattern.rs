//! Whether a formula is an instance of one that a script quotes with `~=`.
//!
//! Operators and numerals must agree. A variable matches a variable, and a constant or an unknown function any term.

use std::mem::discriminant;

use rustc_hash::FxHashMap;

use crate::syntax::{Expr, Formula, FormulaKind, ProgramKind, Term, TermKind, Var};

pub fn is_instance(pattern: &Formula, formula: &Formula) -> bool {
    Matcher::default().matches(&Expr::from(&pattern.unfold(&|_| true)), &Expr::from(&formula.unfold(&|_| true)))
}

/// What each open part of the pattern stands for.
#[derive(Default)]
struct Matcher(FxHashMap<Term, Term>);

impl Matcher {
    fn bind(&mut self, open: Term, value: Term) -> bool {
        *self.0.entry(open).or_insert_with(|| value.clone()) == value
    }

    fn rename(&mut self, open: &Var, var: &Var) -> bool {
        open.is_primed() == var.is_primed()
            && !var.is_constant()
            && self.bind(Term::var(&open.base()), Term::var(&var.base()))
    }

    fn matches(&mut self, pattern: &Expr, expr: &Expr) -> bool {
        let heads_agree = match (pattern, expr) {
            (Expr::Term(pattern), Expr::Term(term)) => match (pattern.kind(), term.kind()) {
                (TermKind::Var(open), _) if open.is_constant() => return self.bind(pattern.clone(), term.clone()),
                (TermKind::Apply(..), _) => return self.bind(pattern.clone(), term.clone()),
                (TermKind::Var(open), TermKind::Var(var)) => self.rename(open, var),
                (TermKind::Number(one), TermKind::Number(other)) => one == other,
                (TermKind::Binary(one, ..), TermKind::Binary(other, ..)) => one == other,
                (TermKind::Builtin(one, _), TermKind::Builtin(other, _)) => one == other,
                (one, other) => discriminant(one) == discriminant(other),
            },
            (Expr::Formula(pattern), Expr::Formula(formula)) => self.formulas_agree(pattern.kind(), formula.kind()),
            (Expr::Program(pattern), Expr::Program(program)) => self.programs_agree(pattern.kind(), program.kind()),
            _ => false,
        };
        let (open, parts) = (pattern.children(), expr.children());
        heads_agree && open.len() == parts.len() && open.iter().zip(&parts).all(|(open, part)| self.matches(open, part))
    }

    fn formulas_agree(&mut self, pattern: &FormulaKind, formula: &FormulaKind) -> bool {
        use FormulaKind::{Binary, Compare, Constant, Modal, Not, Predicate, Quantified};
        match (pattern, formula) {
            (Constant(one), Constant(other)) => one == other,
            (Compare(one, ..), Compare(other, ..)) => one == other,
            (Binary(one, ..), Binary(other, ..)) => one == other,
            (Quantified(one, open, _), Quantified(other, var, _)) => one == other && self.rename(open, var),
            (Modal(one, ..), Modal(other, ..)) => one == other,
            (Predicate(one, _), Predicate(other, _)) => one == other,
            (Not(_), Not(_)) => true,
            _ => false,
        }
    }

    fn programs_agree(&mut self, pattern: &ProgramKind, program: &ProgramKind) -> bool {
        use ProgramKind::{Abstract, Assign, Ode, Random};
        match (pattern, program) {
            (Assign(open, _), Assign(var, _)) | (Random(open), Random(var)) => self.rename(open, var),
            (Ode(one), Ode(other)) => one
                .rates
                .iter()
                .zip(&other.rates)
                .all(|(open, rate)| open.comparison == rate.comparison && self.rename(&open.var, &rate.var)),
            (Abstract(one), Abstract(other)) => one == other,
            _ => discriminant(pattern) == discriminant(program),
        }
    }
}
