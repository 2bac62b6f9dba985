//! Blow-up: a size u with u' ≥ k·u² becomes infinite within the time 1/(k·u).

use super::interval::Interval;
use super::terms::{Region, World};
use crate::syntax::{Builtin, Ode, Operator, Term, TermKind, Var};

/// A value within `factor·u^degree`.
#[derive(Clone, Copy)]
struct Growth {
    degree: u32,
    factor: Interval,
}

/// The size u = `sign·var`, which is at least `least` on the region. That is at least 1.
struct Size<'a> {
    world: &'a World,
    region: &'a Region,
    var: &'a Var,
    sign: Interval,
    least: Interval,
}

impl World {
    /// Whether no run can stay in the region for `time`.
    pub fn blows_up(&self, ode: &Ode, region: &Region, time: f64) -> bool {
        ode.rates.iter().any(|rate| {
            let range = region.range(&rate.var);
            let (sign, least) = (Interval::point(range.low.signum()), Interval::point(range.abs().low));
            least.low >= 1.0 && {
                let Growth { degree, factor } =
                    Size { world: self, region, var: &rate.var, sign, least }.of(&rate.term);
                degree >= 2 && (sign * factor * least * Interval::point(time)).low > 1.0
            }
        })
    }
}

impl Size<'_> {
    fn of(&self, term: &Term) -> Growth {
        let fixed = || Growth { degree: 0, factor: self.world.value(term, self.region) };
        let negated = |growth: Growth| Growth { factor: -growth.factor, ..growth };
        let times = |a: Growth, b: Growth| Growth { degree: a.degree + b.degree, factor: a.factor * b.factor };
        match term.kind() {
            TermKind::Var(var) if var == self.var => Growth { degree: 1, factor: self.sign },
            TermKind::Neg(inner) => negated(self.of(inner)),
            TermKind::Binary(Operator::Add, left, right) => self.sum(self.of(left), self.of(right)),
            TermKind::Binary(Operator::Subtract, left, right) => self.sum(self.of(left), negated(self.of(right))),
            TermKind::Binary(Operator::Multiply, left, right) => times(self.of(left), self.of(right)),
            TermKind::Binary(Operator::Power, base, exponent) if *exponent == Term::integer(2) => {
                times(self.of(base), self.of(base))
            }
            TermKind::Builtin(Builtin::Exp, arguments) => {
                let Growth { degree, factor } = self.of(&arguments[0]);
                let exponent = factor * self.least;
                if degree == 0 || exponent.low < 2.0 {
                    return fixed();
                }
                // exp(a·u)/u² rises from a·u=2 on.
                let low = (exponent.exp() * self.reciprocal().power(2)).low;
                Growth { degree: 2, factor: Interval { low, high: f64::INFINITY } }
            }
            _ => fixed(),
        }
    }

    fn reciprocal(&self) -> Interval {
        self.least.inverse().expect("the size is at least 1")
    }

    fn sum(&self, a: Growth, b: Growth) -> Growth {
        let (degree, shrink) = (a.degree.max(b.degree), Interval { low: 0.0, ..self.reciprocal() });
        let raised = |growth: Growth| growth.factor * shrink.power(degree - growth.degree);
        Growth { degree, factor: raised(a) + raised(b) }
    }
}
