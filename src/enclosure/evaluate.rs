//! The value of a term, in a state that is known within intervals.

use dashu::base::BitTest;
use dashu::rational::RBig;

use super::elementary::function_value;
use super::interval::{Interval, State};
use crate::kernel::derivative::differential;
use crate::syntax::{Builtin, Operator, Problem, Term, TermKind, Var};

/// Evaluation gives up on numbers of more bits than this.
const MOST_BITS: usize = 20_000;

/// Gives one variable of an initial value problem at some times, with the constants of a state.
pub type Solver<'a> = &'a dyn Fn(&Var, &Problem, &Interval, &State) -> Option<Interval>;

/// Contains the value of `term`. There is none if the value may be unspecified.
pub fn evaluate(term: &Term, state: &State, solver: Solver<'_>) -> Option<Interval> {
    let part = |term: &Term| evaluate(term, state, solver);
    let result = match term.kind() {
        TermKind::Number(number) => number.clone().into(),
        TermKind::Var(var) => state.get(var)?.clone(),
        TermKind::Neg(inner) => -&part(inner)?,
        TermKind::Binary(operator, left, right) => {
            let (left, right) = (part(left)?, part(right)?);
            match operator {
                Operator::Add => &left + &right,
                Operator::Subtract => &left - &right,
                Operator::Multiply => &left * &right,
                Operator::Divide => &left * &right.inverse()?,
                Operator::Power => match right.exact().and_then(|exponent| left.power(exponent)) {
                    Some(power) => power,
                    None => function_value(&Builtin::Exp, &[&right * &function_value(&Builtin::Ln, &[left])?])?,
                },
            }
        }
        TermKind::Builtin(Builtin::Implicit(var, problem), times) => solver(var, problem, &part(&times[0])?, state)?,
        TermKind::Builtin(builtin, arguments) => {
            function_value(builtin, &arguments.iter().map(part).collect::<Option<Vec<_>>>()?)?
        }
        TermKind::Defined(call) => part(call.body())?,
        TermKind::Differential(inner) => part(&differential(inner)?)?,
        TermKind::Apply(..) => return None,
    };
    let bits = |end: &RBig| end.numerator().bit_len() + end.denominator().bit_len();
    (bits(&result.low).max(bits(&result.high)) <= MOST_BITS).then_some(result)
}
