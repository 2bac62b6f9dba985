//! Finding the polynomial solution of a differential equation, for the kernel to check.

use dashu::rational::RBig;

use super::programs::{assign, assign_keeping_name};
use super::system::system_at;
use crate::algebra::{Polynomial, Variable};
use crate::arithmetic::Symbols;
use crate::cancel::{Cancel, Stopped};
use crate::kernel::axioms::{Axiom, reads_rate, rewrite};
use crate::kernel::context::context_at;
use crate::kernel::solution::{self, Solution};
use crate::syntax::{Ode, Position, Sequent, Var};
use crate::tactic::{Derivation, Engine, Failure, Outcome};

/// Solutions of a higher degree than this are of no use to the arithmetic.
const HIGHEST_DEGREE: usize = 32;

/// The solution as a polynomial in `time`, if there is one. It is the Taylor series, where that ends.
pub fn polynomial_solution(ode: &Ode, time: &Var, cancel: &Cancel) -> Result<Option<Solution>, Stopped> {
    let mut symbols = Symbols::default();
    let evolving = ode.evolving();
    let mut field = Vec::new();
    for rate in &ode.rates {
        field.push((symbols.variable(&rate.var), symbols.polynomial(&rate.term, cancel)?));
    }
    // Factors are written in the order in which their symbols were made, and time reads best last.
    let clock = Polynomial::variable(symbols.variable(time));
    let is_opaque = |index: &Variable| {
        symbols.meaning(*index).as_var().is_none() && symbols.meaning(*index).free().intersects(&evolving)
    };
    if ode.has_inequality() || field.iter().any(|(_, rate)| rate.variables().iter().any(is_opaque)) {
        return Ok(None);
    }
    let moves = |index: &Variable| field.iter().any(|(variable, _)| variable == index);
    let is_constant = |slope: Polynomial| !slope.variables().iter().any(moves);
    let is_linear = field
        .iter()
        .all(|(_, rate)| rate.variables().into_iter().filter(moves).all(|x| is_constant(rate.derivative(x))));
    let longest = if is_linear {
        field.len() + 1
    } else if is_triangular(&field) {
        HIGHEST_DEGREE
    } else {
        0
    };
    let mut values = Vec::new();
    for (rate, (variable, _)) in ode.rates.iter().zip(&field) {
        let (mut sum, mut next) = (Polynomial::zero(), Polynomial::variable(*variable));
        for degree in 1..=longest {
            if next.is_zero() {
                break;
            }
            sum = &sum + &next;
            let mut derivative = Polynomial::zero();
            for (other, speed) in &field {
                derivative = &derivative + &next.derivative(*other).times(speed, cancel)?;
            }
            next = (&derivative * &clock).scale(&(RBig::ONE / RBig::from(degree)));
        }
        if !next.is_zero() {
            return Ok(None);
        }
        values.push((rate.var.clone(), symbols.term(&sum)));
    }
    // What reads more variables comes first, so that assigning in this order rarely needs a copy.
    values
        .sort_by_key(|(_, value)| std::cmp::Reverse(value.free().iter().filter(|var| evolving.contains(var)).count()));
    Ok(Some(Solution { time: time.clone(), values }))
}

/// Whether no variable's rate depends on that variable, even indirectly.
fn is_triangular(field: &[(Variable, Polynomial)]) -> bool {
    let mut open: Vec<_> = field.iter().collect();
    while let Some(index) = open.iter().position(|(_, rate)| open.iter().all(|(other, _)| rate.degree(*other) == 0)) {
        open.swap_remove(index);
    }
    open.is_empty()
}

/// Replaces the differential equation at `position` by its solution.
pub(super) fn solve(engine: &Engine<'_>, goal: &Sequent, position: &Position) -> Outcome {
    let (_, ode, post) = &system_at(goal, position)?;
    let formula = context_at(goal, position)?.formula;
    let time = goal.free().union(formula.mentioned()).fresh("t_");
    let Some(found) = polynomial_solution(ode, &time, &engine.cancel)? else {
        let advice = if ode.has_inequality() { "`dI`, `dC` or `dRefine`" } else { "`ODE`, `dI` or `dC`" };
        return Err(Failure::because(format!("there is no polynomial solution; try {advice}")));
    };
    let mut prepared = Derivation::start(goal);
    if reads_rate(post, ode) {
        let inside = position.inside(&[1]);
        prepared = prepared
            .then(|goal| super::programs::differentiate(goal, &inside))?
            .rule(|goal| rewrite(goal, position, Axiom::Effect))?;
        prepared = prepared.then(|goal| assign_all(goal, &inside, ode.rates.len(), assign))?;
    }
    prepared.then(|goal| {
        let post = context_at(goal, &position.inside(&[1]))?.formula;
        let outcome = position.inside(if ode.domain.is_constant(true) { &[0, 1] } else { &[0, 1, 1] });
        Derivation::by(solution::solve(goal, position, &found, &engine.cancel))?.then(|goal| {
            // Where substitution would capture, the kernel leaves assignments in front of the postcondition.
            let is_post = |count: &usize| goal.at(&outcome.inside(&vec![1; *count])).is_some_and(|rest| rest == post);
            let count = (0..=2 * found.values.len()).find(is_post).unwrap_or(0);
            assign_all(goal, &outcome, count, if position.is_top() { assign_keeping_name } else { assign })
        })
    })
}

/// Executes `count` nested assignments, from the inside out.
pub(super) fn assign_all(
    goal: &Sequent,
    position: &Position,
    count: usize,
    assign: fn(&Sequent, &Position) -> Outcome,
) -> Outcome {
    (0..count).rev().try_fold(Derivation::start(goal), |done, depth| {
        done.then(|goal| assign(goal, &position.inside(&vec![1; depth])))
    })
}
