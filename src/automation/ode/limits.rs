//! The constant bounds that the facts about an evolution put on a variable: as a speed limit does, or as lying on a
//! circle does to each part of a direction.

use dashu::rational::RBig;

use super::shape::positive;
use crate::cancel::Cancel;
use crate::kernel::invariance::against_zero;
use crate::polynomial::{Monomial, Polynomial, Symbols, Variable};
use crate::syntax::{Formula, VarSet};
use crate::tactic::Failure;

/// Guesses, for the caller to check.
#[derive(Default)]
pub struct Limits {
    pub values: Vec<Polynomial>,
    /// Whether they come from a sum of squares, and so hold on both sides.
    pub is_round: bool,
}

/// The limits on `symbol` that read no `evolving` variable.
pub fn limits(
    symbol: Variable,
    facts: &Formula,
    evolving: &VarSet,
    symbols: &mut Symbols,
    cancel: &Cancel,
) -> Result<Limits, Failure> {
    let mut limits = Limits::default();
    for fact in positive(facts, cancel)?.conjuncts() {
        let Ok((gap, _)) = against_zero(&fact) else { continue };
        let gap = symbols.polynomial(&gap, cancel)?;
        let Some(weight) = gap.leading_coefficient(symbol).as_constant().filter(|_| gap.degree(symbol) > 0) else {
            continue;
        };
        let rest = gap.coefficient(symbol, 0).scale(&-weight.pow(-1));
        let is_fixed = |other: &Variable| !symbols.meaning(*other).free().intersects(evolving);
        // The other squares of the sum only make this one smaller.
        let room = rest
            .terms()
            .filter(|(_, factor)| *factor > RBig::ZERO)
            .map(|(it, factor)| Polynomial::term(it.clone(), factor));
        match (gap.degree(symbol), &room.collect::<Vec<_>>()[..]) {
            (1, _) if rest.variables().iter().all(is_fixed) => limits.values.push(rest),
            (2, [room]) if gap.coefficient(symbol, 1).is_zero() && room.variables().iter().all(is_fixed) => {
                let Some(radius) = root(room) else { continue };
                limits.values.extend([-&radius, radius]);
                limits.is_round = true;
            }
            _ => {}
        }
    }
    Ok(limits)
}

/// The square root of a single term, with its factor rounded up.
fn root(square: &Polynomial) -> Option<Polynomial> {
    let (monomial, factor) = square.terms().next()?;
    let halves =
        monomial.powers().iter().map(|&(symbol, exponent)| (exponent % 2 == 0).then_some((symbol, exponent / 2)));
    let exact = |number: f64| RBig::simplest_from_f32(number.sqrt() as f32);
    let size = exact(factor.to_f64().value())?;
    let size = if &size * &size >= factor { size } else { size * RBig::from_parts(1001.into(), 1000_u32.into()) };
    Some(Polynomial::term(Monomial::from_powers(halves.collect::<Option<Vec<_>>>()?), size))
}
