//! A model of a branch in rational numbers. Quotients and roots are worked out, so that new terms have values too.

use std::cell::RefCell;

use dashu::base::Abs;
use dashu::rational::RBig;

use crate::algebra::Point;
use crate::evidence::{Function, Symbol, Table, Universal};
use crate::polynomial::{Polynomial, Variable};
use crate::syntax::{Formula, Substitute, Term, Var};

#[derive(Clone, Copy)]
pub struct Model<'a> {
    pub table: &'a RefCell<Table>,
    pub point: &'a Point,
}

impl Model<'_> {
    pub fn symbol(&self, variable: Variable) -> Symbol {
        self.table.borrow().symbols()[variable as usize].clone()
    }

    /// Its value in the model, or a rational near that.
    pub fn value(&self, polynomial: &Polynomial) -> RBig {
        let values: Vec<_> =
            polynomial.variables().into_iter().map(|variable| (variable, self.value_of(variable))).collect();
        polynomial.specialise(|variable| values.iter().find(|it| it.0 == variable).map(|it| &it.1)).constant_term()
    }

    fn value_of(&self, variable: Variable) -> RBig {
        let Symbol { function, arguments } = self.symbol(variable);
        let first = arguments.first().map(|argument| self.value(argument)).unwrap_or_default();
        match function {
            Function::Inverse if !first.is_zero() => RBig::ONE / first,
            Function::Abs => first.abs(),
            Function::Root(index) if index % 2 == 1 || first >= RBig::ZERO => {
                let value = first.to_f64().value();
                let root = value.abs().powf(1.0 / f64::from(index)).copysign(value);
                RBig::simplest_from_f64(root).unwrap_or_default()
            }
            _ => self
                .point
                .value(variable)
                .map(|value| value.bounds())
                .map_or(RBig::ZERO, |(low, high)| (low + high) / RBig::from(2)),
        }
    }

    /// What the fact claims in the model, as a formula in its own variable alone.
    pub fn claim(&self, scope: &Universal) -> Option<Formula> {
        let value = |var: &Var| {
            let term = self.table.borrow_mut().term(&Term::var(var), &scope.bound).ok()?;
            Some((var.clone(), Term::rational(&self.value(&term))))
        };
        let values: Vec<_> =
            scope.body.free().iter().filter(|var| **var != scope.var).map(value).collect::<Option<_>>()?;
        let body = scope.body.substitute(&values).ok()?;
        Some(if scope.truth { body } else { !body })
    }
}
