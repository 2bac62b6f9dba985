//! Implicit functions whose closed forms are known. Their own variables are called like those of the goals.

use std::sync::{Arc, LazyLock};

use crate::kernel::tests::system;
use crate::parse::term;
use crate::syntax::{Builtin, Problem, Term, Var};

/// The system, the initial values, and the closed forms. The last of those is positive just during the life.
const PROBLEMS: [(&str, &[&str], &[&str]); 5] = [
    ("{y'=y^2,x'=1}", &["1", "0"], &["1/(1-x)", "1-x"]),
    // Its runs outlast its life.
    ("{y'=sqrt((1-t)^2),t'=1}", &["0", "0"], &["t-t^2/2", "1-t"]),
    ("{y'=1/y,t'=1}", &["1", "0"], &["sqrt(1+2*t)", "1+2*t"]),
    ("{x'=-y*x,y'=1}", &["1", "0"], &["exp(-(y^2)/2)", "1"]),
    ("{x'=y,y'=-x,t'=1}", &["0", "2", "1"], &["2*sin(t-1)", "2*cos(t-1)", "1"]),
];

pub struct Known {
    pub function: Builtin,
    /// The variable of `value` and `life`.
    pub time: Var,
    pub value: Term,
    pub life: Term,
}

/// The first is a hyperbola, which the exact semantics can follow.
pub static KNOWN: LazyLock<Vec<Known>> = LazyLock::new(|| {
    let mut known = Vec::new();
    for (ode, starts, values) in PROBLEMS {
        let problem = Arc::new(Problem { ode: system(ode), starts: starts.iter().map(|text| term(text)).collect() });
        let (clock, rates) = problem.ode.rates.split_last().unwrap();
        known.extend(rates.iter().zip(values).map(|(rate, value)| Known {
            function: Builtin::Implicit(rate.var.clone(), Arc::clone(&problem)),
            time: clock.var.clone(),
            value: term(value),
            life: term(values[rates.len()]),
        }));
    }
    known
});

/// The closed form of `function`, and whether `function` is only the life of that.
pub fn closed_form(function: &Builtin) -> Option<(&'static Known, bool)> {
    let Builtin::Implicit(var, problem) = function else { return None };
    KNOWN.iter().find_map(|known| match &known.function {
        Builtin::Implicit(own, other) if other == problem && (own == var || known.time == *var) => {
            Some((known, own != var))
        }
        _ => None,
    })
}
