//! The search for an identity of hypotheses and sums of squares, by semidefinite programming.
//!
//! The identity is Σ g·(bᵀQb) + Σ h·q = 0. Each g is a product of inequalities, b a list of polynomials, Q an unknown
//! positive semidefinite matrix, h an equation, and q an unknown polynomial. It refutes the hypotheses if a g that is
//! strictly positive has a positive weight. Floating point finds the matrices; they can be rounded if they are definite,
//! and until they are, the lists b are cut down.

mod correct;
mod face;
mod part;
mod remove;
mod round;
mod scale;
mod shape;
mod symmetry;
mod system;
#[cfg(test)]
mod tests;

use crate::cancel::{Cancel, Stopped};
use crate::evidence::{Atom, Product, Rejection, by_identity};
use crate::floating::semidefinite::deepest;
use remove::Removal;
use scale::Scaling;
use shape::{Each, Level, Shape};
use system::System;

/// In the order of the usual cost.
const LADDER: [Level; 10] = [
    Level { extra_degree: 0, factors: 0..=1, each: Each::Own },
    Level { extra_degree: 0, factors: 2..=2, each: Each::Own },
    Level { extra_degree: 2, factors: 0..=3, each: Each::Linear },
    Level { extra_degree: 0, factors: 0..=2, each: Each::Total },
    Level { extra_degree: 2, factors: 0..=1, each: Each::Own },
    Level { extra_degree: 4, factors: 0..=4, each: Each::Linear },
    Level { extra_degree: 2, factors: 2..=3, each: Each::Own },
    Level { extra_degree: 4, factors: 0..=3, each: Each::Own },
    Level { extra_degree: 6, factors: 0..=3, each: Each::Own },
    Level { extra_degree: 8, factors: 0..=3, each: Each::Own },
];
pub const LEVELS: usize = LADDER.len();

/// How often the lists are cut down at most. Each time costs a semidefinite program, smaller than the one before.
const MAX_ROUNDS: usize = 12;

/// Products that [`by_identity`] accepts, in which `Base::Fact(i)` is `atoms[i]`. Higher levels cost more and find more.
pub fn refutation(atoms: &[&Atom], level: usize, cancel: &Cancel) -> Result<Option<Vec<Product<usize>>>, Stopped> {
    let Some(level) = LADDER.get(level) else { return Ok(None) };
    let Some(products) = simplified(atoms, level, cancel)? else { return Ok(None) };
    match by_identity(&products, &|&index| Ok(atoms[index]), cancel) {
        Ok(()) => Ok(Some(products)),
        Err(Rejection::Stopped(stopped)) => Err(stopped),
        Err(Rejection::Wrong(_)) => Ok(None),
    }
}

/// Searches with as few variables as can be.
fn simplified(atoms: &[&Atom], level: &Level, cancel: &Cancel) -> Result<Option<Vec<Product<usize>>>, Stopped> {
    let Some(removal) = Removal::find(atoms, cancel)? else { return search(atoms, level, cancel) };
    let smaller = removal.apply(atoms, cancel)?;
    let products = simplified(&Vec::from_iter(&smaller), level, cancel)?;
    products.map(|products| removal.undo(products, atoms, cancel)).transpose()
}

fn search(atoms: &[&Atom], level: &Level, cancel: &Cancel) -> Result<Option<Vec<Product<usize>>>, Stopped> {
    let scaling = Scaling::new(atoms, cancel)?;
    let Some(mut shape) = Shape::new(atoms, &scaling, level, cancel)? else { return Ok(None) };
    for _ in 0..MAX_ROUNDS {
        let Some(system) = System::pruned(&mut shape, cancel)? else { break };
        let Some(solution) = deepest(&shape.sizes(), system.free, &system.rows, cancel)? else { break };
        if let Some(summands) = round::exactly(&shape, &system, &solution, cancel)? {
            return summands
                .into_iter()
                .map(|summand| summand.product(&scaling, cancel))
                .collect::<Result<_, _>>()
                .map(Some);
        }
        if !face::reduce(&mut shape, &solution, cancel)? {
            break;
        }
    }
    Ok(None)
}
