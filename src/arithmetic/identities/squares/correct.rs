//! Solves the equations of the identity exactly, for the unknowns that floating point chose as pivots.

use std::collections::BTreeMap;

use dashu::integer::IBig;
use dashu::rational::RBig;

use super::system::System;
use crate::cancel::{Cancel, Stopped};
use crate::floating::echelon::Pivot;
use crate::polynomial::{Monomial, Polynomial, Variable};

/// The changes in the unknowns of `pivots` that cancel `error`.
pub fn correction(
    system: &System,
    pivots: &[Pivot],
    error: &Polynomial,
    cancel: &Cancel,
) -> Result<Option<Vec<RBig>>, Stopped> {
    // Each equation is a linear polynomial. Early pivots are high variables, and so are eliminated first.
    let unknowns = (0..).map(Polynomial::variable).zip(pivots.iter().rev().map(|pivot| &system.columns[pivot.column]));
    let mut equations: BTreeMap<_, Polynomial> = BTreeMap::new();
    for (unknown, column) in unknowns.chain([(Polynomial::one(), error)]) {
        for (monomial, coefficient) in column.terms() {
            let equation = equations.entry(monomial).or_default();
            *equation = equation.plus(&unknown.scale(&coefficient), cancel)?;
        }
    }
    // The dependent equations come last, and only check.
    let independent: Vec<_> =
        pivots.iter().filter_map(|pivot| equations.remove(&system.monomials[pivot.origin])).collect();
    let Some(triangle) = triangle(independent.into_iter().chain(equations.into_values()), cancel)? else {
        return Ok(None);
    };
    let mut changes = vec![RBig::ZERO; pivots.len()];
    for (&unknown, equation) in &triangle {
        let words = equation.coefficient_words();
        cancel.spend(equation.term_count() as u64 * (1 + words + words * words / 16))?;
        let value = |(monomial, coefficient): &(Monomial, IBig)| match monomial.powers() {
            [(other, _)] => &changes[*other as usize] * coefficient,
            _ => coefficient.clone().into(),
        };
        let rest = equation.integer_terms()[1..].iter().map(value).fold(RBig::ZERO, |sum, term| sum + term);
        changes[unknown as usize] = -rest / &equation.integer_terms()[0].1;
    }
    changes.reverse();
    Ok(Some(changes))
}

/// The equations by their highest unknowns, which then differ. `None` if they contradict each other.
fn triangle(
    equations: impl Iterator<Item = Polynomial>,
    cancel: &Cancel,
) -> Result<Option<BTreeMap<Variable, Polynomial>>, Stopped> {
    let mut triangle: BTreeMap<Variable, Polynomial> = BTreeMap::new();
    for mut equation in equations.map(Polynomial::primitive) {
        while let Some(earlier) = equation.main_variable().and_then(|unknown| triangle.get(&unknown)) {
            let lead = |of: &Polynomial| Polynomial::integer(of.integer_terms()[0].1.clone());
            let (ours, theirs) = (equation.times(&lead(earlier), cancel)?, earlier.times(&lead(&equation), cancel)?);
            let difference = ours.plus(&-theirs, cancel)?;
            // Taking out the content costs a division for each term.
            cancel.spend(difference.words() * (8 + difference.coefficient_words()) / 200)?;
            equation = difference.primitive();
        }
        match equation.main_variable() {
            Some(unknown) => drop(triangle.insert(unknown, equation)),
            None if equation.is_zero() => {}
            None => return Ok(None),
        }
    }
    Ok(Some(triangle))
}
