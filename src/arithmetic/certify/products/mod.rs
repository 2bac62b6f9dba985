//! Refutes a conjunction by a certificate: products of its atoms, of monomials of known sign and of squares that, with
//! nonnegative weights, sum to the zero polynomial although one of them is positive (Handelman; Stengle).
//!
//! `table` finds a certificate, with floating point as a guide. [`Hypotheses::check`] alone is trusted.

mod table;

use std::collections::BTreeSet;

use dashu::rational::RBig;

use self::table::Table;
use crate::arithmetic::condition::facts::Facts;
use crate::arithmetic::condition::{Atom, Condition};
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::{Monomial, Polynomial, Sign, Signs};

/// How far one search goes.
#[derive(Clone, Copy)]
struct Depth {
    /// The most hypotheses in one product.
    factors: usize,
    /// How far the total degree may exceed that of the hypotheses.
    extra_degree: u32,
    /// How often new products may ask for more.
    rounds: usize,
    columns: usize,
    /// Whether squares of polynomials are sought too, and not only those of monomials.
    squares: bool,
}

const DEPTHS: [Depth; 7] = [
    Depth { factors: 1, extra_degree: 0, rounds: 3, columns: 400, squares: false },
    Depth { factors: 2, extra_degree: 0, rounds: 3, columns: 1500, squares: false },
    Depth { factors: 2, extra_degree: 0, rounds: 3, columns: 1500, squares: true },
    Depth { factors: 2, extra_degree: 1, rounds: 3, columns: 5000, squares: false },
    Depth { factors: 3, extra_degree: 1, rounds: 4, columns: 15_000, squares: false },
    Depth { factors: 2, extra_degree: 2, rounds: 3, columns: 5000, squares: true },
    Depth { factors: 4, extra_degree: 2, rounds: 5, columns: 40_000, squares: false },
];

pub const LEVELS: usize = DEPTHS.len();

/// Whether a certificate of the given level, below [`LEVELS`], shows the atoms among the conjuncts contradictory.
pub fn refutes(condition: &Condition, level: usize, work: &Work) -> Result<bool, Stopped> {
    let hypotheses = Hypotheses::new(&with_slacks(condition, work)?);
    Ok(match hypotheses.search(DEPTHS[level], work)? {
        Some(certificate) => hypotheses.check(&certificate),
        None => false,
    })
}

/// The atoms after invertible linear changes of variables that turn linear bounds into signs of variables.
fn with_slacks(condition: &Condition, work: &Work) -> Result<Condition, Stopped> {
    let mut current = Condition::all(condition.facts().cloned().map(Condition::Atom));
    for _ in 0..current.conjuncts().len() {
        let facts = Facts::of(&current);
        let linear =
            current.facts().filter(|atom| atom.polynomial.total_degree() == 1 && atom.polynomial.term_count() > 1);
        let changes = linear.filter_map(Atom::upward).flat_map(|bound| {
            let facts = &facts;
            bound.variables().into_iter().filter_map(move |variable| {
                let slope = bound.coefficient(variable, 1).constant_term();
                let offset = bound.coefficient(variable, 0).scale(&-slope.pow(-1));
                let side = Sign::of_rational(&slope);
                // The variable's own sign must not get lost: it has none, or the bound implies it.
                let keeps_sign = (facts.termwise(&offset) * side).within(Signs::NONNEGATIVE);
                let own = facts.variable(variable).direction();
                (own.is_none() || own == Some(side) && keeps_sign).then_some((!keeps_sign, variable, offset))
            })
        });
        let Some((_, variable, offset)) = changes.min_by_key(|change| (change.0, change.2.term_count())) else { break };
        let value = &Polynomial::variable(variable) + &offset;
        current = current.map_atoms_with(variable, |atom| {
            Ok(Condition::sign(atom.polynomial.substitute(variable, &value, &work.cancel)?, atom.signs))
        })?;
    }
    Ok(current)
}

/// `weight * multiplier * root^2` times the hypotheses with the indices `factors`.
struct Product {
    weight: RBig,
    factors: Vec<usize>,
    multiplier: Monomial,
    root: Polynomial,
}

type Certificate = Vec<Product>;

/// A product of hypotheses, multiplied out.
struct Base {
    factors: Vec<usize>,
    polynomial: Polynomial,
    signs: Signs,
    degree: u32,
}

struct Hypotheses {
    facts: Facts,
    atoms: Vec<Atom>,
}

impl Hypotheses {
    fn new(condition: &Condition) -> Self {
        let facts = Facts::of(condition);
        let telling = |atom: &&Atom| !facts.termwise(&atom.polynomial).within(atom.signs);
        Self { atoms: condition.facts().filter(telling).cloned().collect(), facts }
    }

    /// The signs of a product of hypotheses; the indices ascend.
    fn signs(&self, factors: &[usize]) -> Signs {
        let powers = factors.chunk_by(|a, b| a == b).map(|same| self.atoms[same[0]].signs.pow(same.len() as u32));
        powers.fold(Signs::POSITIVE, |product, signs| product * signs)
    }

    /// The trusted part: every weighted product is nonnegative, one is positive, and their sum is zero.
    fn check(&self, certificate: &[Product]) -> bool {
        let (mut sum, mut signs) = (Polynomial::zero(), Signs::ZERO);
        for Product { weight, factors, multiplier, root } in certificate {
            let known = self.signs(factors) * self.facts.monomial(multiplier) * self.facts.termwise(root).pow(2);
            signs = signs + known * Sign::of_rational(weight);
            let start = (root * root).times_monomial(multiplier).scale(weight);
            sum = &sum + &factors.iter().fold(start, |product, &index| &product * &self.atoms[index].polynomial);
        }
        sum.is_zero() && signs == Signs::POSITIVE
    }

    fn bases(&self, depth: Depth, degree: u32, work: &Work) -> Result<Vec<Base>, Stopped> {
        let mut bases =
            vec![Base { factors: Vec::new(), polynomial: Polynomial::one(), signs: Signs::POSITIVE, degree: 0 }];
        let mut next = 0;
        while next < bases.len() && bases[next].factors.len() < depth.factors && bases.len() < depth.columns {
            for index in bases[next].factors.last().copied().unwrap_or(0)..self.atoms.len() {
                let (base, atom) = (&bases[next], &self.atoms[index]);
                // An equation takes any multiplier, so its products with others add nothing.
                let needless = next > 0 && (base.signs == Signs::ZERO || atom.signs == Signs::ZERO);
                if !needless && base.degree + atom.polynomial.total_degree() <= degree {
                    let factors = [base.factors.as_slice(), &[index]].concat();
                    let polynomial = base.polynomial.times(&atom.polynomial, &work.cancel)?;
                    bases.push(Base {
                        signs: self.signs(&factors),
                        degree: polynomial.total_degree(),
                        factors,
                        polynomial,
                    });
                }
            }
            next += 1;
        }
        bases.retain(|base| base.signs == Signs::ZERO || base.signs.direction().is_some());
        Ok(bases)
    }

    fn search(&self, depth: Depth, work: &Work) -> Result<Option<Certificate>, Stopped> {
        let highest = self.atoms.iter().map(|atom| atom.polynomial.total_degree()).max().unwrap_or(0);
        let degree = if depth.squares { highest.next_multiple_of(2) } else { highest } + depth.extra_degree;
        let bases = self.bases(depth, degree, work)?;
        let variables: BTreeSet<_> = self.atoms.iter().flat_map(|atom| atom.polynomial.variables()).collect();
        let mut table = Table::new(&self.facts, &bases);
        for (index, base) in bases.iter().enumerate().skip(1) {
            let lifted = degree > highest && base.factors.len() == 1;
            let multipliers = variables.iter().filter(|_| lifted).map(|&variable| Monomial::power(variable, 1));
            if depth.squares || base.factors.iter().all(|&factor| factor == base.factors[0]) {
                for multiplier in multipliers.chain([Monomial::default()]) {
                    table.add(index, &multiplier, Sign::Positive);
                    table.add(index, &multiplier, Sign::Negative);
                }
            }
        }
        table.grow(depth, degree, work)?;
        table.solve(depth.squares.then_some(degree), work)
    }
}
