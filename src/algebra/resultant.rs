//! Resultants, discriminants and subresultants.
//!
//! Dense problems in few variables go by evaluation and interpolation modulo primes (Collins); the rest by the
//! subresultant chain (Ducos, with Lazard's optimisation).

use super::division::pseudo_reduce;
use super::modular::{Field, Reconstruction, Residues};
use crate::cancel::{Cancel, Stopped};
use crate::polynomial::size::{afford_terms, afford_words};
use crate::polynomial::{Monomial, Polynomial, Variable};

/// The most coefficients that the modular method interpolates.
const MAX_GRID: usize = 300_000;

impl Polynomial {
    /// The resultant in `variable`, which occurs in both, up to a nonzero constant.
    pub fn resultant(&self, other: &Self, variable: Variable, cancel: &Cancel) -> Result<Self, Stopped> {
        let (a, b) = if self.degree(variable) >= other.degree(variable) { (self, other) } else { (other, self) };
        if b.degree(variable) == 1 {
            return a.substitute_quotient(variable, &-b.coefficient(variable, 0), &b.coefficient(variable, 1), cancel);
        }
        let grid = Grid::new(a, b, variable);
        if grid.pays(a, b) {
            return grid.resultant(a, b, cancel);
        }
        Ok(a.subresultants(b, variable, cancel)?.pop().filter(|last| last.degree(variable) == 0).unwrap_or_default())
    }

    /// The discriminant in `variable`, of degree at least 2, up to a nonzero constant.
    pub fn discriminant(&self, variable: Variable, cancel: &Cancel) -> Result<Self, Stopped> {
        if let [c, b, a] = self.coefficients(variable).as_slice() {
            return Ok(&b.times(b, cancel)? - &a.times(c, cancel)?.scale(&4.into()));
        }
        let resultant = self.resultant(&self.derivative(variable), variable, cancel)?;
        resultant.cofactor(&self.leading_coefficient(variable), cancel)
    }

    /// `other`, whose degree is positive and at most ours, and then the regular subresultants by falling degree.
    /// Wherever neither leading coefficient vanishes, the gcd is the last of these whose leading coefficient does not.
    pub(super) fn subresultants(
        &self,
        other: &Self,
        variable: Variable,
        cancel: &Cancel,
    ) -> Result<Vec<Self>, Stopped> {
        let lead = |list: &[Self]| list[list.len() - 1].clone();
        let (mut b, mut a) = (self.coefficients(variable), other.coefficients(variable));
        let mut scale = lead(&a).pow((b.len() - a.len()) as u32, cancel)?;
        pseudo_reduce(&mut b, &a, drop, cancel)?;
        let mut chain = vec![other.clone()];
        while !b.is_empty() {
            afford_words(chain.iter().map(Self::words).sum())?;
            let gap = (a.len() - b.len()) as u32;
            let mut regular = b.clone();
            for _ in 1..gap {
                for coefficient in &mut regular {
                    *coefficient = coefficient.times(&lead(&b), cancel)?.cofactor(&scale, cancel)?;
                }
            }
            chain.push(Self::from_coefficients(variable, &regular));
            if b.len() == 1 {
                break;
            }
            let divisor = scale.pow(gap, cancel)?.times(&lead(&a), cancel)?;
            pseudo_reduce(&mut a, &b, drop, cancel)?;
            b = a.iter().map(|coefficient| coefficient.cofactor(&divisor, cancel)).collect::<Result<_, _>>()?;
            scale = lead(&regular);
            a = regular;
        }
        Ok(chain)
    }
}

/// How many coefficients each of the two polynomials, and their resultant, can have in one variable.
struct Axis {
    variable: Variable,
    lengths: [usize; 2],
    result_length: usize,
}

/// The dense layout of a resultant problem. The eliminated variable varies fastest, the first axis slowest.
pub(super) struct Grid {
    variable: Variable,
    lengths: [usize; 2],
    axes: Vec<Axis>,
}

impl Grid {
    pub(super) fn new(a: &Polynomial, b: &Polynomial, variable: Variable) -> Self {
        let (m, n) = (a.degree(variable) as usize, b.degree(variable) as usize);
        let mut others = [a.variables(), b.variables()].concat();
        others.sort_unstable();
        others.dedup();
        let axis = |other: Variable| {
            let joint = |p: &Polynomial| {
                p.integer_terms().iter().map(|t| t.0.degree(variable) + t.0.degree(other)).max().unwrap_or(0) as usize
            };
            let (in_a, in_b) = (a.degree(other) as usize, b.degree(other) as usize);
            let bound = (n * in_a + m * in_b).min(n * joint(a) + m * joint(b) - m * n);
            Axis { variable: other, lengths: [in_a + 1, in_b + 1], result_length: bound + 1 }
        };
        let axes = others.into_iter().filter(|&other| other != variable).map(axis).collect();
        Self { variable, lengths: [m + 1, n + 1], axes }
    }

    fn size(&self) -> usize {
        self.axes.iter().fold(1, |size, axis| size.saturating_mul(axis.result_length))
    }

    fn pays(&self, a: &Polynomial, b: &Polynomial) -> bool {
        let [m, n] = self.lengths.map(|length| length - 1);
        let pairs = a.term_count() * b.term_count();
        n > 2 && self.size() <= MAX_GRID.min(pairs.saturating_mul(m * n * n) / 4)
    }

    /// Collins's modular algorithm, with as many primes as the coefficients can need.
    pub(super) fn resultant(&self, a: &Polynomial, b: &Polynomial, cancel: &Cancel) -> Result<Polynomial, Stopped> {
        let norm_bits = |p: &Polynomial| p.height_bits() + p.term_count().ilog2() as usize;
        let bits = (self.lengths[1] - 1) * norm_bits(a) + (self.lengths[0] - 1) * norm_bits(b) + 1;
        afford_words((self.dense_length(0) + self.dense_length(1)) as u64)?;
        let mut known = Reconstruction::new(self.size());
        let mut fields = (0..).map(Field::large);
        let mut primes = 0;
        while 61 * primes <= bits {
            let field = fields.next().expect("there are enough primes");
            let images = [self.dense(field, a, 0), self.dense(field, b, 1)];
            if self.keeps_degrees(&images) {
                let image = self.interpolated(field, images, &self.axes, cancel)?;
                afford_terms(self.size(), primes as u64)?;
                cancel.spend(2 + (self.size() * (10 + primes)) as u64 / 120)?;
                known.include(field, &image);
                primes += 1;
            }
        }
        let terms = known.values.into_iter().enumerate().filter(|term| !term.1.is_zero()).map(|(mut index, value)| {
            let powers = self.axes.iter().rev().map(|axis| {
                let exponent = index % axis.result_length;
                index /= axis.result_length;
                (axis.variable, exponent as u32)
            });
            (Monomial::from_powers(powers), value)
        });
        Ok(Polynomial::from_integer_terms(terms.collect()))
    }

    fn dense_length(&self, side: usize) -> usize {
        self.axes.iter().map(|axis| axis.lengths[side]).product::<usize>() * self.lengths[side]
    }

    fn dense(&self, field: Field, polynomial: &Polynomial, side: usize) -> Residues {
        let mut dense = vec![0; self.dense_length(side)];
        for (monomial, coefficient) in polynomial.integer_terms() {
            let row = self
                .axes
                .iter()
                .fold(0, |row, axis| row * axis.lengths[side] + monomial.degree(axis.variable) as usize);
            dense[row * self.lengths[side] + monomial.degree(self.variable) as usize] = field.reduce(coefficient);
        }
        dense
    }

    fn keeps_degrees(&self, images: &[Residues; 2]) -> bool {
        images.iter().zip(self.lengths).all(|(image, length)| image.chunks(length).any(|row| row[length - 1] != 0))
    }

    fn interpolated(
        &self,
        field: Field,
        images: [Residues; 2],
        axes: &[Axis],
        cancel: &Cancel,
    ) -> Result<Residues, Stopped> {
        let Some((axis, inner)) = axes.split_first() else {
            cancel.spend(1 + (self.lengths[0] * self.lengths[1]) as u64 / 150)?;
            let [a, b] = images;
            return Ok(vec![field.resultant(a, b)]);
        };
        let (mut points, mut values) = (Vec::new(), Vec::new());
        let mut point = 0;
        while points.len() < axis.result_length {
            point += 1;
            let at = field.residue(point as u64);
            let evaluated = [0, 1].map(|side| {
                let width = images[side].len() / axis.lengths[side];
                images[side].chunks(width).rev().fold(vec![0; width], |mut sum, row| {
                    sum.iter_mut().zip(row).for_each(|(sum, &c)| *sum = field.add(field.mul(*sum, at), c));
                    sum
                })
            });
            cancel.spend((images[0].len() + images[1].len()) as u64 / 400)?;
            if self.keeps_degrees(&evaluated) {
                points.push(point);
                values.extend(self.interpolated(field, evaluated, inner, cancel)?);
            }
        }
        newton_interpolation(field, &points, &mut values, cancel)?;
        Ok(values)
    }
}

/// Turns rows of values, one for each of the ascending `points`, into rows of coefficients.
fn newton_interpolation(field: Field, points: &[usize], rows: &mut [u64], cancel: &Cancel) -> Result<(), Stopped> {
    let (count, width) = (points.len(), rows.len() / points.len());
    let mut inverses = vec![0, field.one];
    for k in 2..=points[count - 1] as u64 {
        inverses.push(field.neg(field.mul(field.residue(field.prime / k), inverses[(field.prime % k) as usize])));
    }
    for level in 1..count {
        cancel.spend(1 + ((count - level) * width) as u64 / 150)?;
        for row in (level..count).rev() {
            let inverse = inverses[points[row] - points[row - level]];
            for index in row * width..(row + 1) * width {
                rows[index] = field.mul(field.sub(rows[index], rows[index - width]), inverse);
            }
        }
    }
    for level in (0..count - 1).rev() {
        cancel.spend(((count - level) * width) as u64 / 400)?;
        let point = field.residue(points[level] as u64);
        for index in level * width..(count - 1) * width {
            rows[index] = field.sub(rows[index], field.mul(point, rows[index + width]));
        }
    }
    Ok(())
}
