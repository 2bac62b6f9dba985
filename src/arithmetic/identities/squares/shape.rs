//! Which products of hypotheses, and which monomials beside them, an identity may use.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use dashu::rational::RBig;

use super::part::Part;
use super::scale::Scaling;
use super::symmetry::Symmetry;
use crate::cancel::{Cancel, Stopped};
use crate::evidence::{Atom, Base, Factor};
use crate::polynomial::{Monomial, Polynomial, Signs, Variable};

/// With more entries in all the matrices, a step of the solver takes about a second.
const MAX_CELLS: usize = 20_000;
/// A longer list has too many entries even if symmetries split it into a few.
const MAX_BASIS: usize = 400;
/// Enough for all pairs of 20 hypotheses.
const MAX_PRODUCTS: usize = 250;

pub struct Level {
    /// How far the degree of the identity exceeds that of the hypotheses, rounded up to be even.
    pub extra_degree: u32,
    /// How many inequalities the longest product has. With fewer, the level would repeat an earlier one.
    pub factors: RangeInclusive<usize>,
    pub each: Each,
}

/// The degree of the identity in each variable.
#[derive(PartialEq)]
pub enum Each {
    /// That of the hypotheses in this variable, raised like the total degree.
    Own,
    /// The same, but 1 stays 1. Such variables are often parameters, and cost little if no square holds them.
    Linear,
    /// The total degree.
    Total,
}

pub struct Shape {
    /// Their multipliers are sums of squares of combinations of the basis.
    pub inequalities: Vec<Part>,
    /// Their multipliers are combinations of the basis.
    pub equations: Vec<Part>,
}

/// Bounds on the degrees of the identity.
struct Degrees {
    total: u32,
    each: BTreeMap<Variable, u32>,
}

impl Degrees {
    /// `None` if they allow too many monomials, or if `level.each` makes no difference.
    fn new(hypotheses: &[Part], level: &Level) -> Option<Self> {
        let raised = |degree: u32| degree.next_multiple_of(2) + level.extra_degree;
        let total = raised(hypotheses.iter().map(|part| part.polynomial.total_degree()).max()?);
        // In ascending order, so that the highest degree of each variable stays.
        let mut powers: Vec<_> = hypotheses.iter().flat_map(|part| part.polynomial.degrees()).collect();
        powers.sort_unstable();
        let own = BTreeMap::from_iter(powers);
        let bound = |degree| match level.each {
            Each::Linear if degree == 1 => 1,
            Each::Total => total,
            _ => raised(degree),
        };
        let is_new = level.each == Each::Own || own.values().any(|&degree| bound(degree) != raised(degree));
        let degrees = Self { total, each: own.into_iter().map(|(x, degree)| (x, bound(degree))).collect() };
        (is_new && degrees.basis(&Polynomial::one(), 2).is_some()).then_some(degrees)
    }

    fn admit(&self, polynomial: &Polynomial) -> bool {
        polynomial.total_degree() <= self.total
            && polynomial.degrees().iter().all(|(x, degree)| *degree <= self.each[x])
    }

    /// The monomials whose `power` times `polynomial` keeps to the bounds, unless they are too many.
    fn basis(&self, polynomial: &Polynomial, power: u32) -> Option<Vec<Polynomial>> {
        let room = (self.total - polynomial.total_degree()) / power;
        let mut monomials = vec![Monomial::default()];
        for (&variable, most) in &self.each {
            let own_room = (most - polynomial.degree(variable)) / power;
            let multiples = |monomial: Monomial| {
                let highest = own_room.min(room - monomial.total_degree());
                (0..=highest).map(move |exponent| monomial.times(&Monomial::power(variable, exponent)))
            };
            monomials = monomials.into_iter().flat_map(multiples).take(MAX_BASIS + 1).collect();
            if monomials.len() > MAX_BASIS {
                return None;
            }
        }
        Some(monomials.into_iter().map(Polynomial::monomial).collect())
    }

    /// The products of up to `most` of the `parts` that keep to the bounds, short ones first.
    fn products(&self, parts: &[Part], most: usize, repeat: bool, cancel: &Cancel) -> Result<Vec<Part>, Stopped> {
        let one = Part::new(vec![], RBig::ONE, &Polynomial::one(), Signs::POSITIVE);
        // Each product comes with the first of the parts that may extend it.
        let (mut products, mut done) = (vec![(one, 0)], 0);
        while let Some((shorter, first)) = products.get(done).filter(|entry| entry.0.factors.len() < most).cloned() {
            for (index, part) in parts.iter().enumerate().skip(first) {
                let degree = shorter.polynomial.total_degree() + part.polynomial.total_degree();
                if degree <= self.total && products.len() < MAX_PRODUCTS {
                    let product = shorter.times(part, cancel)?;
                    products.extend(self.admit(&product.polynomial).then_some((product, index + usize::from(!repeat))));
                }
            }
            done += 1;
        }
        Ok(products.into_iter().map(|entry| entry.0).collect())
    }
}

/// The atoms that say something, with p≠0 as p²>0.
fn hypotheses(atoms: &[&Atom], scaling: &Scaling, cancel: &Cancel) -> Result<Vec<Part>, Stopped> {
    let is_trivial = |atom: &Atom| atom.polynomial.is_constant() && atom.signs.contains(atom.polynomial.leading_sign());
    let hypothesis = |(index, atom): (usize, &&Atom)| {
        let squared = atom.signs == Signs::NONZERO;
        let exponent = if squared { 2 } else { 1 };
        let polynomial = scaling.apply(&atom.polynomial, cancel)?.pow(exponent, cancel)?;
        let factors = vec![Factor { base: Base::Fact(index), squared }];
        Ok(Part::new(factors, RBig::ONE, &polynomial, atom.signs.pow(exponent)))
    };
    atoms.iter().enumerate().filter(|(_, atom)| !is_trivial(atom)).map(hypothesis).collect()
}

impl Shape {
    /// `None` if it would be too large, or the same as at an earlier level.
    pub fn new(atoms: &[&Atom], scaling: &Scaling, level: &Level, cancel: &Cancel) -> Result<Option<Self>, Stopped> {
        let hypotheses = hypotheses(atoms, scaling, cancel)?;
        let Some(degrees) = Degrees::new(&hypotheses, level) else { return Ok(None) };
        let having = |signs: &[Signs]| hypotheses.iter().filter(|part| signs.contains(&part.signs)).cloned().collect();
        let mut equations: Vec<Part> = having(&[Signs::ZERO]);
        let mut signed: Vec<Part> = having(&[Signs::POSITIVE, Signs::NONNEGATIVE]);
        // A square is no news as a factor of a sum of squares.
        signed.retain(|part| !part.factors[0].squared);
        let mut products = degrees.products(&signed, *level.factors.end(), false, cancel)?;
        if !products.iter().any(|part| level.factors.contains(&part.factors.len())) {
            return Ok(None);
        }
        for (parts, power) in [(&mut products, 2), (&mut equations, 1)] {
            for part in parts {
                let Some(basis) = degrees.basis(&part.polynomial, power) else { return Ok(None) };
                cancel.spend(basis.len() as u64)?;
                part.basis = basis;
            }
        }
        let symmetry = Symmetry::of(&hypotheses);
        equations.iter_mut().for_each(|part| symmetry.restrict(part));
        let mut inequalities: Vec<Part> = products.iter().flat_map(|part| symmetry.split(part)).collect();
        // Every strictly positive product gets a weight of its own, once.
        inequalities.retain(|part| !part.is_strict());
        inequalities.extend(degrees.products(&having(&[Signs::POSITIVE]), usize::MAX, true, cancel)?);
        let shape = Self { inequalities, equations };
        let cells: usize = shape.sizes().iter().map(|size| size * (size + 1) / 2).sum();
        Ok((cells <= MAX_CELLS).then_some(shape))
    }

    pub fn sizes(&self) -> Vec<usize> {
        self.inequalities.iter().map(|part| part.basis.len()).collect()
    }
}
