//! The functions that have a meaning of their own. The kernel's `functions` says what that is.

use std::sync::Arc;

use super::{Ode, Program, Rate, Term, TermKind, Var};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    Abs,
    Min,
    Max,
    Sqrt,
    /// A quotient that is an unknown function of the dividend where the divisor is 0.
    Div,
    Exp,
    Ln,
    Sin,
    Cos,
    Tan,
    Tanh,
    Arcsin,
    Arctan,
    E,
    Pi,
    /// One variable of an initial value problem as a function of time, which is unknown beyond the solution's life.
    /// For the time itself, a function that is positive just during that life.
    Implicit(Var, Arc<Problem>),
}

/// An initial value problem. Its solution runs both ways, and lives while the right-hand sides are smooth.
#[derive(PartialEq, Eq, Hash)]
pub struct Problem {
    /// The last equation is `t'=1`. The variables are the problem's own, and mean nothing outside it.
    pub ode: Ode,
    /// The initial value for each equation.
    pub starts: Vec<Term>,
}

impl Builtin {
    /// Each with its name and the number of its arguments.
    pub const NAMED: [(Self, &str, usize); 15] = [
        (Self::Abs, "abs", 1),
        (Self::Min, "min", 2),
        (Self::Max, "max", 2),
        (Self::Sqrt, "sqrt", 1),
        (Self::Div, "div", 2),
        (Self::Exp, "exp", 1),
        (Self::Ln, "ln", 1),
        (Self::Sin, "sin", 1),
        (Self::Cos, "cos", 1),
        (Self::Tan, "tan", 1),
        (Self::Tanh, "tanh", 1),
        (Self::Arcsin, "arcsin", 1),
        (Self::Arctan, "arctan", 1),
        (Self::E, "e", 0),
        (Self::Pi, "pi", 0),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::NAMED.into_iter().find(|row| row.1 == name).map(|row| row.0)
    }

    pub fn arity(&self) -> usize {
        Self::NAMED.iter().find(|row| row.0 == *self).map_or(1, |row| row.2)
    }

    /// Whether the arithmetic knows it. To that, the others are unknown functions.
    pub fn is_algebraic(&self) -> bool {
        matches!(self, Self::Abs | Self::Min | Self::Max | Self::Sqrt)
    }

    pub fn of(self, arguments: impl Into<Vec<Term>>) -> Term {
        Term::new(TermKind::Builtin(self, arguments.into()))
    }
}

impl Problem {
    /// Assigns the initial values, and then runs `ode`.
    pub fn before(&self, ode: Ode) -> Program {
        let pairs = self.ode.rates.iter().zip(&self.starts);
        pairs.rfold(ode.program(), |rest, (rate, start)| Program::assign(&rate.var, start.clone()).then(rest))
    }

    pub fn program(&self) -> Program {
        self.before(self.ode.clone())
    }

    /// Whether it has an equation for `var`, and reads nothing from outside but constants.
    pub(super) fn defines(&self, var: &Var) -> bool {
        let Self { ode, starts } = self;
        let read = starts.iter().fold(self.program().free().clone(), |all, start| all.union(start.free()));
        let is_plain = ode.domain.is_constant(true) && ode.rates.iter().all(Rate::is_equation);
        let has_clock = ode.rates.last().is_some_and(|rate| rate.term == Term::integer(1));
        let is_complete = starts.len() == ode.rates.len() && ode.equation_for(var).is_some();
        is_plain && has_clock && is_complete && read.iter().all(Var::is_constant)
    }
}
