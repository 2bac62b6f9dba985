//! From a definite solution in floating point to an exact identity with short numbers.
//!
//! An exact LDLᵀ factorisation has numbers whose length grows with the size of the matrix. So about half the margin is set
//! aside on the diagonal, and the Cholesky factor of the rest is rounded. The error that this makes in the identity is
//! moved exactly into a few entries, which the diagonal dominates: that is a sum of squares of one or two elements.

use std::collections::BTreeMap;

use dashu::base::{Abs, Signed};
use dashu::rational::RBig;

use super::correct::correction;
use super::part::Part;
use super::scale::{Scaling, power_of_two};
use super::shape::Shape;
use super::system::System;
use crate::cancel::{Cancel, Stopped};
use crate::evidence::{Base, Factor, Product};
use crate::floating::echelon::{Pivot, echelon};
use crate::floating::matrix::{Cholesky, Square};
use crate::floating::semidefinite::{Solution, cells};
use crate::polynomial::{Polynomial, Signs};

/// A smaller margin is no more than the error of the solver.
const LEAST_MARGIN: f64 = 1e-11;
/// How many binary digits beyond those of the margin are kept, in turn: few often do, and are short to write.
const SPARE_BITS: [i64; 3] = [4, 9, 20];

/// A part times `weight` times `base`, which is squared unless the part is an equation.
pub struct Summand<'a> {
    part: &'a Part,
    weight: RBig,
    base: Polynomial,
}

impl Summand<'_> {
    fn is_squared(&self) -> bool {
        self.part.signs != Signs::ZERO
    }

    /// In the original units, with integers in the base.
    pub fn product(self, scaling: &Scaling, cancel: &Cancel) -> Result<Product<usize>, Stopped> {
        let (base, squared) = (scaling.undo(&self.base, cancel)?, self.is_squared());
        let content = RBig::from(base.integer_content()) / base.denominator();
        let number = self.weight * &self.part.weight * if squared { &content * &content } else { content };
        let own = [(Polynomial::constant(number), false), (base.primitive(), squared)];
        let own = own.into_iter().filter(|(polynomial, _)| *polynomial != Polynomial::one());
        let own = own.map(|(polynomial, squared)| Factor { base: Base::Any(polynomial), squared });
        Ok(own.chain(self.part.factors.clone()).collect())
    }
}

/// Summands that add up to 0, with a positive weight on each element of each basis.
pub fn exactly<'a>(
    shape: &'a Shape,
    system: &System,
    solution: &Solution,
    cancel: &Cancel,
) -> Result<Option<Vec<Summand<'a>>>, Stopped> {
    if solution.margin.is_nan() || solution.margin < LEAST_MARGIN {
        return Ok(None);
    }
    let pivots = echelon(&system.rows, system.columns.len(), system.columns.len(), cancel)?;
    for spare in SPARE_BITS {
        if let Some(summands) = with_precision(shape, system, &pivots, solution, spare, cancel)? {
            return Ok(Some(summands));
        }
    }
    Ok(None)
}

fn combination(coefficients: impl Iterator<Item = RBig>, basis: &[Polynomial]) -> Polynomial {
    coefficients.zip(basis).fold(Polynomial::zero(), |sum, (coefficient, element)| &sum + &element.scale(&coefficient))
}

fn with_precision<'a>(
    shape: &'a Shape,
    system: &System,
    pivots: &[Pivot],
    solution: &Solution,
    spare_bits: i64,
    cancel: &Cancel,
) -> Result<Option<Vec<Summand<'a>>>, Stopped> {
    // A power of two between 3/8 and 3/4 of the margin.
    let reserve_exponent = (0.75 * solution.margin).log2().floor() as i64;
    let (reserve, grain) = (power_of_two(reserve_exponent), power_of_two(reserve_exponent - spare_bits));
    let float_grain = grain.to_f64().value();
    let rounded = |value: f64| RBig::try_from((value / float_grain).round()).unwrap_or_default() * &grain;

    let (mut summands, mut error) = (vec![], Polynomial::zero());
    for (part, matrix) in shape.inequalities.iter().zip(&solution.blocks).filter(|(_, matrix)| matrix.size > 1) {
        let lowered = matrix.plus(-reserve.to_f64().value(), &Square::diagonal(matrix.size, 1.0));
        let Some(factor) = Cholesky::of(&lowered) else { return Ok(None) };
        let mut squares = Polynomial::zero();
        for column in 0..matrix.size {
            let base =
                combination(factor.rows()[column..].iter().map(|row| rounded(row[column])), &part.basis[column..]);
            squares = squares.plus(&base.pow(2, cancel)?, cancel)?;
            summands.push(Summand { part, weight: RBig::ONE, base });
        }
        error = error.plus(&squares.times(&part.polynomial, cancel)?, cancel)?;
    }

    // The values of the unknowns beside those squares.
    let cells = cells(&shape.sizes());
    let start = |&(block, i, j): &(usize, usize, usize)| match &solution.blocks[block] {
        matrix if matrix.size == 1 => rounded(matrix[0][0]),
        _ if i == j => reserve.clone(),
        _ => RBig::ZERO,
    };
    let mut values: Vec<RBig> = cells.iter().map(start).chain(solution.free.iter().copied().map(rounded)).collect();
    for (value, column) in values.iter().zip(&system.columns).filter(|(value, _)| !value.is_zero()) {
        error = error.plus(&column.scale(value), cancel)?;
    }
    let Some(changes) = correction(system, pivots, &error, cancel)? else { return Ok(None) };
    pivots.iter().zip(changes).for_each(|(pivot, change)| values[pivot.column] += change);

    let mut free = values.split_off(cells.len()).into_iter();
    for part in &shape.equations {
        summands.push(Summand {
            part,
            weight: RBig::ONE,
            base: combination(free.by_ref().take(part.basis.len()), &part.basis),
        });
    }
    let Some(small) = dominated(shape, cells.into_iter().zip(values)) else { return Ok(None) };
    Ok(Some(summands.into_iter().chain(small).filter(|summand| !summand.base.is_zero()).collect()))
}

/// The matrices with these cells as sums of squares, if their diagonals strictly dominate.
fn dominated(shape: &Shape, values: impl Iterator<Item = ((usize, usize, usize), RBig)>) -> Option<Vec<Summand<'_>>> {
    let (mut summands, mut surplus) = (vec![], BTreeMap::<_, RBig>::new());
    for ((block, i, j), value) in values {
        let part = &shape.inequalities[block];
        if i == j {
            *surplus.entry((block, i)).or_default() += value;
        } else if !value.is_zero() {
            let base =
                if value.is_positive() { &part.basis[i] + &part.basis[j] } else { &part.basis[i] - &part.basis[j] };
            let weight = value.abs();
            [i, j].into_iter().for_each(|index| *surplus.entry((block, index)).or_default() -= &weight);
            summands.push(Summand { part, weight, base });
        }
    }
    for ((block, index), weight) in surplus {
        let part = &shape.inequalities[block];
        summands.push(weight.is_positive().then(|| Summand { part, weight, base: part.basis[index].clone() })?);
    }
    Some(summands)
}
