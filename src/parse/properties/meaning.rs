//! A toy meaning for formulas, in wrapping integers. It binds variables exactly as dL does, which is all that a
//! reader can get wrong about a definition, and it uses neither substitution nor the sets of variables.
//!
//! A quantifier ranges over two numbers, and a loop or an evolution takes one step or none.

use std::hash::BuildHasher;

use crate::syntax::{
    Connective, Formula, FormulaKind, Modality, Operator, Program, ProgramKind, Quantifier, Term, TermKind, Var,
};

#[derive(Clone)]
struct State {
    seed: u64,
    assigned: im::HashMap<Var, i64>,
}

/// In the state with this number.
pub fn holds(formula: &Formula, seed: u64) -> bool {
    State { seed, assigned: im::HashMap::new() }.holds(formula)
}

impl State {
    fn get(&self, var: &Var) -> i64 {
        let initial = || fastrand::Rng::with_seed(rustc_hash::FxBuildHasher.hash_one((self.seed, var))).i64(-3..=3);
        self.assigned.get(var).copied().unwrap_or_else(initial)
    }

    fn with(&self, var: &Var, value: i64) -> Self {
        Self { assigned: self.assigned.update(var.clone(), value), ..*self }
    }

    /// The value and the differential.
    fn measure(&self, term: &Term) -> (i64, i64) {
        match term.exposed() {
            TermKind::Number(value) => (value.numerator().try_into().unwrap(), 0),
            TermKind::Var(var) => (self.get(var), if var.is_plain() { self.get(&var.primed()) } else { 0 }),
            TermKind::Differential(inner) => (self.measure(inner).1, 0),
            TermKind::Binary(operator, left, right) => {
                // The only power is a square.
                let right = if *operator == Operator::Power { left } else { right };
                let ((a, da), (b, db)) = (self.measure(left), self.measure(right));
                match operator {
                    Operator::Add => (a.wrapping_add(b), da.wrapping_add(db)),
                    Operator::Subtract => (a.wrapping_sub(b), da.wrapping_sub(db)),
                    _ => (a.wrapping_mul(b), da.wrapping_mul(b).wrapping_add(a.wrapping_mul(db))),
                }
            }
            _ => unreachable!("no model has such a term"),
        }
    }

    fn holds(&self, formula: &Formula) -> bool {
        match formula.exposed() {
            FormulaKind::Constant(value) => *value,
            FormulaKind::Compare(comparison, a, b) => comparison.holds(self.measure(a).0.cmp(&self.measure(b).0)),
            FormulaKind::Binary(Connective::And, left, right) => self.holds(left) && self.holds(right),
            FormulaKind::Binary(Connective::Or, left, right) => self.holds(left) || self.holds(right),
            FormulaKind::Binary(Connective::Equiv, left, right) => self.holds(left) == self.holds(right),
            FormulaKind::Quantified(quantifier, var, body) => {
                let at = |value| self.with(var, value).holds(body);
                if *quantifier == Quantifier::Forall { at(-1) && at(2) } else { at(-1) || at(2) }
            }
            FormulaKind::Modal(Modality::Diamond, program, post) => self.reaches(program, &|end| end.holds(post)),
            FormulaKind::Modal(Modality::Box, program, post) => !self.reaches(program, &|end| !end.holds(post)),
            _ => unreachable!("no model has such a formula"),
        }
    }

    fn reaches(&self, program: &Program, goal: &dyn Fn(&Self) -> bool) -> bool {
        match program.exposed() {
            ProgramKind::Assign(var, term) => goal(&self.with(var, self.measure(term).0)),
            ProgramKind::Test(condition) => self.holds(condition) && goal(self),
            ProgramKind::Ode(ode) => {
                let (var, rate) = (&ode.rates[0].var, self.measure(&ode.rates[0].term).0);
                let start = self.with(&var.primed(), rate);
                goal(&start) || goal(&start.with(var, self.get(var).wrapping_add(rate)))
            }
            ProgramKind::Sequence(first, second) => self.reaches(first, &|between| between.reaches(second, goal)),
            ProgramKind::Choice(left, right) => self.reaches(left, goal) || self.reaches(right, goal),
            ProgramKind::Loop(body, _) => goal(self) || self.reaches(body, goal),
            ProgramKind::Dual(inner) => !self.reaches(inner, &|end| !goal(end)),
            _ => unreachable!("no model has such a program"),
        }
    }
}
