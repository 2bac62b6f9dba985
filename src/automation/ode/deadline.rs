//! The limit on time that makes an evolution one cycle of a sampled controller.

use crate::syntax::Comparison::{Greater, GreaterEqual, Less, LessEqual};
use crate::syntax::{Formula, FormulaKind, Ode, Rate, Term, Var};

/// A part `clock<=limit` of the domain.
pub struct Deadline {
    pub clock: Var,
    pub limit: Term,
    part: Formula,
}

pub fn is_clock(rate: &Rate) -> bool {
    rate.is_equation() && rate.term.as_rational().is_some_and(|speed| speed.is_one())
}

impl Deadline {
    pub fn of(ode: &Ode) -> Option<Self> {
        ode.domain.conjuncts().into_iter().find_map(|part| {
            let (clock, limit) = match part.exposed() {
                FormulaKind::Compare(Less | LessEqual, clock, limit)
                | FormulaKind::Compare(Greater | GreaterEqual, limit, clock) => {
                    (clock.as_var()?.clone(), limit.clone())
                }
                _ => return None,
            };
            let ticks = ode.rates.iter().any(|rate| rate.var == clock && is_clock(rate));
            (ticks && !limit.free().intersects(&ode.written())).then_some(Self { clock, limit, part })
        })
    }

    /// `ode` without this limit.
    pub fn lifted(&self, ode: &Ode) -> Ode {
        ode.with_domain(Formula::all(ode.domain.conjuncts().into_iter().filter(|part| *part != self.part)))
    }
}
