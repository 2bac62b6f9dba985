//! The untrusted search for a certificate: a linear program with a column for each nonnegative product and a row for
//! each monomial.
//!
//! Columns come by need: a term asks for products with the opposite term. Squares come by column generation: the
//! residual of the best fit, read as a matrix over monomials, has the squares that would help most as its eigenvectors.
//! Floating point picks a few columns, and an exact linear program weighs them.

use dashu::rational::RBig;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::algebra::nonnegative_combination;
use crate::arithmetic::condition::facts::Facts;
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::floating::least_squares::{Column, Fit};
use crate::floating::matrix::eigenpairs;
use crate::polynomial::{Monomial, Polynomial, Sign, Signs, Variable};

/// Stands, in the exact program, for the total weight of the strictly positive products.
const STRICTNESS: Variable = Variable::MAX;
/// The most monomials in a polynomial that is squared.
const MAX_BASIS: usize = 30;
const SQUARE_ROUNDS: usize = 150;
/// Unit eigenvectors are scaled by this and rounded to integers.
const RESOLUTION: f64 = 4096.0;

/// How far one search goes.
#[derive(Clone, Copy)]
pub struct Depth {
    /// The most hypotheses in one product.
    pub factors: usize,
    /// How far the total degree may exceed that of the hypotheses.
    pub extra_degree: u32,
    /// How often new products may ask for more.
    pub rounds: usize,
    pub columns: usize,
    /// Whether squares of polynomials are sought too, and not only those of monomials.
    pub squares: bool,
}

/// `weight * multiplier * root^2` times the hypotheses with the indices `factors`.
pub struct Product {
    pub weight: RBig,
    pub factors: Vec<usize>,
    pub multiplier: Monomial,
    pub root: Polynomial,
}

pub type Certificate = Vec<Product>;

/// A product of hypotheses, multiplied out.
pub struct Base {
    pub factors: Vec<usize>,
    pub polynomial: Polynomial,
    pub signs: Signs,
    pub degree: u32,
}

/// The nonnegative product `sign * multiplier * root^2` times a base.
struct Entry {
    base: usize,
    multiplier: Monomial,
    sign: Sign,
    root: Option<Polynomial>,
    strict: bool,
    coefficients: Column,
}

impl Entry {
    fn normalised(&self) -> Column {
        let length = self.coefficients.iter().map(|entry| entry.1 * entry.1).sum::<f64>().sqrt();
        let entries = self.coefficients.iter().map(|&(row, value)| (row, value / length));
        entries.chain(self.strict.then_some((0, 0.25))).collect()
    }
}

/// The squares over a basis of monomials, times a base.
struct Family {
    base: usize,
    sign: Sign,
    basis: Vec<Monomial>,
    /// The column of each product of two basis monomials with the base.
    products: Vec<Vec<Column>>,
}

pub struct Table<'a> {
    facts: &'a Facts,
    /// The first is the empty product.
    bases: &'a [Base],
    /// Row 0 is for strictness.
    rows: FxHashMap<Monomial, usize>,
    columns: Vec<Entry>,
    seen: FxHashSet<(usize, Monomial, Sign)>,
    asked: FxHashSet<(usize, Sign)>,
    /// Monomials that some product should bring in with the given sign.
    needs: Vec<(Monomial, Sign)>,
}

impl<'a> Table<'a> {
    pub(super) fn new(facts: &'a Facts, bases: &'a [Base]) -> Self {
        let (rows, columns, seen, asked, needs) = Default::default();
        Self { facts, bases, rows, columns, seen, asked, needs }
    }

    fn column(&mut self, base: usize, multiplier: &Monomial, sign: Sign) -> Column {
        let each = self.bases[base].polynomial.integer_terms().iter().map(|(term, coefficient)| {
            let next = self.rows.len() + 1;
            let value = coefficient.to_f64().value();
            (
                *self.rows.entry(term.times(multiplier)).or_insert(next),
                if sign == Sign::Negative { -value } else { value },
            )
        });
        each.collect()
    }

    /// Adds the product if it is known to be nonnegative, and notes what would cancel its terms.
    pub fn add(&mut self, base: usize, multiplier: &Monomial, sign: Sign) {
        let signs = self.bases[base].signs * self.facts.monomial(multiplier) * sign;
        if !signs.within(Signs::NONNEGATIVE) || !self.seen.insert((base, multiplier.clone(), sign)) {
            return;
        }
        let coefficients = self.column(base, multiplier, sign);
        for ((term, coefficient), &(row, _)) in self.bases[base].polynomial.integer_terms().iter().zip(&coefficients) {
            let wanted = -(Sign::of(coefficient) * sign);
            if base > 0 && self.asked.insert((row, wanted)) {
                let monomial = term.times(multiplier);
                match (self.facts.monomial(&monomial) * wanted).within(Signs::NONNEGATIVE) {
                    true => self.add(0, &monomial, wanted),
                    false => self.needs.push((monomial, wanted)),
                }
            }
        }
        let strict = signs == Signs::POSITIVE;
        self.columns.push(Entry { base, multiplier: multiplier.clone(), sign, root: None, strict, coefficients });
    }

    /// Adds the products up to a total degree that meet a need.
    pub(super) fn grow(&mut self, depth: Depth, degree: u32, work: &Work) -> Result<(), Stopped> {
        let term_count: usize = self.bases.iter().map(|base| base.polynomial.term_count()).sum();
        for _ in 0..depth.rounds {
            for (monomial, wanted) in std::mem::take(&mut self.needs) {
                let before = self.columns.len();
                if before > depth.columns {
                    return Ok(());
                }
                for (index, base) in self.bases.iter().enumerate().skip(1) {
                    let least = (monomial.total_degree() + base.degree).saturating_sub(degree);
                    for (term, coefficient) in base.polynomial.integer_terms() {
                        if let Some(multiplier) = monomial.divided(term).filter(|_| term.total_degree() >= least) {
                            self.add(index, &multiplier, wanted * Sign::of(coefficient));
                        }
                    }
                }
                let added: usize = self.columns[before..].iter().map(|column| 6 + column.coefficients.len()).sum();
                work.spend(1 + term_count / 60 + added / 12)?;
            }
        }
        Ok(())
    }

    /// Drops, again and again, the columns with a term that nothing cancels.
    fn prune(&mut self, work: &Work) -> Result<(), Stopped> {
        loop {
            let mut present = vec![[false; 2]; self.rows.len() + 1];
            let mut count = 0;
            for &(row, value) in self.columns.iter().flat_map(|column| &column.coefficients) {
                present[row][usize::from(value > 0.0)] = true;
                count += 1;
            }
            work.spend(1 + count / 200)?;
            let before = self.columns.len();
            self.columns.retain(|column| column.coefficients.iter().all(|entry| present[entry.0] == [true; 2]));
            if self.columns.len() == before {
                return Ok(());
            }
        }
    }

    /// Squares alone, and squares times single inequalities, up to a total degree.
    fn families(&mut self, degree: u32, work: &Work) -> Result<Vec<Family>, Stopped> {
        let halve = |m: &Monomial| Monomial::from_powers(m.powers().iter().map(|&(x, k)| (x, k / 2)));
        let singles = self.rows.keys().flat_map(|m| m.powers().iter().map(|power| Monomial::power(power.0, 1)));
        let mut halves: Vec<_> = self.rows.keys().map(halve).chain(singles).chain([Monomial::default()]).collect();
        halves.sort_by_key(|monomial| (monomial.total_degree(), monomial.clone()));
        halves.dedup();
        let mut families = Vec::new();
        for (base, Base { signs, factors, degree: own, polynomial }) in self.bases.iter().enumerate() {
            let fitting = halves.iter().filter(|monomial| 2 * monomial.total_degree() + own <= degree);
            let basis: Vec<_> = fitting.cloned().collect();
            if let Some(sign) =
                signs.direction().filter(|_| factors.len() < 2 && (2..=MAX_BASIS).contains(&basis.len()))
            {
                work.spend(basis.len().pow(2) * polynomial.term_count() / 8)?;
                let products =
                    basis.iter().map(|a| basis.iter().map(|b| self.column(base, &a.times(b), sign)).collect());
                families.push(Family { base, sign, products: products.collect(), basis });
            }
        }
        Ok(families)
    }

    /// A certificate from the columns, and from squares up to the given degree.
    pub(super) fn solve(mut self, squares: Option<u32>, work: &Work) -> Result<Option<Certificate>, Stopped> {
        let families = match squares {
            Some(degree) => self.families(degree, work)?,
            None => self.prune(work).map(|()| Vec::new())?,
        };
        let mut fit = Fit::new(self.rows.len() + 1);
        self.columns.iter().for_each(|column| fit.add(column.normalised()));
        let mut checkpoint = f64::INFINITY;
        for round in 0..SQUARE_ROUNDS {
            fit.improve(&work.cancel)?;
            if let Some(support) = fit.support()
                && let Some(certificate) = self.weigh(&support, work)?
            {
                return Ok(Some(certificate));
            }
            let before = self.columns.len();
            for family in &families {
                self.columns.extend(family.helpful(&fit.residual, work)?);
            }
            let stalled = round % 6 == 0 && fit.error() > 0.7 * std::mem::replace(&mut checkpoint, fit.error());
            if stalled || self.columns.len() == before {
                break;
            }
            self.columns[before..].iter().for_each(|column| fit.add(column.normalised()));
        }
        Ok(None)
    }

    fn weigh(&self, support: &[usize], work: &Work) -> Result<Option<Certificate>, Stopped> {
        let strictness = Polynomial::variable(STRICTNESS);
        let chosen: Vec<_> = support.iter().map(|&index| &self.columns[index]).collect();
        let exact = chosen.iter().map(|entry| {
            let product = self.bases[entry.base].polynomial.times_monomial(&entry.multiplier);
            let product = entry.root.iter().fold(product, |product, root| &product * &(root * root));
            let product = if entry.sign == Sign::Negative { -product } else { product };
            if entry.strict { &product + &strictness } else { product }
        });
        let weights = nonnegative_combination(&exact.collect::<Vec<_>>(), &strictness, &work.cancel)?;
        let product = |(weight, entry): (RBig, &Entry)| Product {
            weight: if entry.sign == Sign::Negative { -weight } else { weight },
            factors: self.bases[entry.base].factors.clone(),
            multiplier: entry.multiplier.clone(),
            root: entry.root.clone().unwrap_or_else(Polynomial::one),
        };
        Ok(weights.map(|weights| weights.into_iter().zip(chosen).map(product).collect()))
    }
}

impl Family {
    /// The squares with a positive product with the residual. Each comes finely and coarsely rounded, since a
    /// certificate without slack needs its square exactly.
    fn helpful(&self, residual: &[f64], work: &Work) -> Result<Vec<Entry>, Stopped> {
        let size = self.basis.len();
        work.spend(2 + size.pow(3) / 50 + size.pow(2) * (10 + self.products[0][0].len()) / 60)?;
        let gain = |column: &Column| column.iter().map(|&(row, value)| value * residual[row]).sum::<f64>();
        let mut pairs = eigenpairs(self.products.iter().map(|row| row.iter().map(gain).collect()).collect());
        pairs.retain(|pair| pair.0 > 1e-13);
        pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut entries = Vec::new();
        for (_, vector) in pairs.iter().take(4) {
            let largest = vector.iter().fold(0.0, |largest: f64, entry| largest.max(entry.abs()));
            for scale in [RESOLUTION, 1.0 / largest, 6.0 / largest] {
                let rounded: Vec<_> = vector.iter().map(|entry| (entry * scale).round()).collect();
                let mut dense = vec![0.0; residual.len()];
                for (row, a) in self.products.iter().zip(&rounded) {
                    for (column, b) in row.iter().zip(&rounded) {
                        column.iter().for_each(|&(index, value)| dense[index] += a * b * value);
                    }
                }
                let terms = self.basis.iter().cloned().zip(rounded.iter().map(|&entry| (entry as i64).into()));
                let root = Some(Polynomial::from_integer_terms(terms.collect()));
                let coefficients: Column = dense.into_iter().enumerate().filter(|entry| entry.1 != 0.0).collect();
                if gain(&coefficients) > 0.0 {
                    let (base, sign) = (self.base, self.sign);
                    entries.push(Entry {
                        base,
                        multiplier: Monomial::default(),
                        sign,
                        root,
                        strict: false,
                        coefficients,
                    });
                }
            }
        }
        Ok(entries)
    }
}
