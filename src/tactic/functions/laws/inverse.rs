//! The laws of the functions that are defined through `exp`, `sin` and `cos`.
//!
//! The definitions would do. The other laws spare the arithmetic the way round through those functions.

use super::circular::{arch, at_landmark};
use super::exponential;
use super::law::{Along, Law, Use};
use crate::syntax::{Builtin, Operator, Term, TermKind};
use crate::tactic::functions::unfolding::Direction::{self, Down, Up};

/// The definition of the function that `term` applies, for its arguments.
pub fn definition(term: &Term) -> Option<Use> {
    Some(match term.kind() {
        TermKind::Binary(Operator::Power, base, exponent) => Law::definition("x^y").of(&[base, exponent]),
        TermKind::Builtin(Builtin::Div, parts) => Law::definition("div(x, y)").of(&[&parts[0], &parts[1]]),
        TermKind::Builtin(Builtin::E, _) => Law::definition("e").itself(),
        _ => match term.as_unary()? {
            (Builtin::Exp | Builtin::Sin | Builtin::Cos | Builtin::Implicit(..), _) => return None,
            (function, argument) => Law::definition(&format!("{function}(x)")).of(&[argument]),
        },
    })
}

/// The range and the sign of `tanh` or `arctan`.
pub fn shape(function: &Builtin) -> Law {
    let (f, is_tanh) = (format!("{function}(x)"), *function == Builtin::Tanh);
    let limit = if is_tanh { "1" } else { "pi/2" };
    let statement = format!("-{limit}<{f} & {f}<{limit} & (x>0 -> {f}>0) & (x<0 -> {f}<0) & (x=0 -> {f}=0)");
    Law::follows(&statement, move || {
        let known = match is_tanh {
            true => [exponential::positive(), exponential::sign()].map(|law| law.at(&["2*x"])).to_vec(),
            false => [arch(-1), arch(0), arch(1), at_landmark(0, 0)].map(|law| law.at(&[&f])).to_vec(),
        };
        [known, vec![Law::definition(&f).itself()]].concat()
    })
}

/// That `tanh` or `arctan` rises.
pub fn rising(function: &Builtin) -> Law {
    let is_tanh = *function == Builtin::Tanh;
    let [one, other] = ["x", "y"].map(|name| format!("{function}({name})"));
    Law::follows(&format!("x<y -> {one}<{other}"), move || {
        let known = match is_tanh {
            true => vec![exponential::rising().at(&["2*x", "2*y"]), exponential::positive().at(&["2*x"])],
            false => {
                let weakly = Law::along("x>=y -> arctan(x)>=arctan(y)", || Along::from_y(&[Up], []));
                let alike = [Builtin::Sin, Builtin::Cos].map(|wave| Law::congruence(&wave).at(&[&one, &other]));
                [[weakly.at(&["y", "x"]), arch(0).at(&[&one])], alike].concat()
            }
        };
        [known, ["x", "y"].map(|name| Law::definition(&one).at(&[name])).to_vec()].concat()
    })
}

/// That `tanh` or `arctan` is nearer to 0 than its argument, on one side of 0.
pub fn damped(function: &Builtin, side: Direction) -> Law {
    let (statement, directions): (_, &[_]) = match side {
        Up => (format!("x>=0 -> {function}(x)<=x"), &[Up]),
        Down => (format!("x<=0 -> {function}(x)>=x"), &[Down]),
    };
    let function = function.clone();
    Law::along(&statement, move || Along::from_zero(directions, shape(&function).at(&["0"]), []))
}

pub fn ln_between_tangents() -> Law {
    Law::follows("x>0 -> ln(x)<=x-1 & x*ln(x)>=x-1", || {
        [Law::definition("ln(x)").itself(), exponential::between_tangents().at(&["ln(x)"])]
    })
}
