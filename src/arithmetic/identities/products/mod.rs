//! Refutes a conjunction by a certificate: products of its atoms, of monomials of known sign and of squares that, with
//! nonnegative weights, sum to the zero polynomial although one of them is positive (Handelman; Stengle).
//!
//! `table` finds a certificate, with floating point as a guide. The checker of evidence accepts it.

mod table;

use std::collections::BTreeSet;

use self::table::{Base, Certificate, Depth, Product, Table};
use crate::arithmetic::condition::facts::Facts;
use crate::arithmetic::condition::{Atom, Condition};
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::evidence::{self, Fact, Factor, Rejection, by_identity};
use crate::polynomial::{Monomial, Polynomial, Sign, Signs, Variable};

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

/// Whether an identity of the given level, below [`LEVELS`], shows the atoms among the conjuncts contradictory.
pub fn refutes(condition: &Condition, level: usize, work: &Work) -> Result<bool, Stopped> {
    Ok(found(&with_slacks(condition, work)?.0, level, work)?.is_some())
}

/// That identity. Each of its facts follows from one of the atoms, or two on one polynomial.
pub fn identity(
    condition: &Condition,
    level: usize,
    work: &Work,
) -> Result<Option<Vec<evidence::Product<Fact>>>, Stopped> {
    let (changed, shifts) = with_slacks(condition, work)?;
    let Some(mut products) = found(&changed, level, work)? else { return Ok(None) };
    let restored = |polynomial: &Polynomial| {
        shifts.iter().try_rfold(polynomial.clone(), |current, (variable, offset)| {
            current.substitute(*variable, &(&Polynomial::variable(*variable) - offset), &work.cancel)
        })
    };
    for factor in products.iter_mut().flatten() {
        factor.base = match &factor.base {
            evidence::Base::Fact(Fact::Atom(atom)) => {
                evidence::Base::Fact(Fact::sign(restored(&atom.polynomial)?, atom.signs))
            }
            evidence::Base::Any(polynomial) => evidence::Base::Any(restored(polynomial)?),
            other => other.clone(),
        };
    }
    Ok(Some(products))
}

fn found(condition: &Condition, level: usize, work: &Work) -> Result<Option<Vec<evidence::Product<Fact>>>, Stopped> {
    let hypotheses = Hypotheses::new(condition);
    let Some(certificate) = hypotheses.search(DEPTHS[level], work)? else { return Ok(None) };
    let used = certificate.iter().filter(|product| !product.weight.is_zero());
    let products: Vec<_> = used.map(|product| hypotheses.as_evidence(product)).collect();
    match by_identity(&products, &Fact::atom, &work.cancel) {
        Err(Rejection::Stopped(stopped)) => Err(stopped),
        outcome => Ok(outcome.is_ok().then_some(products)),
    }
}

/// The atoms after invertible linear changes of variables that turn linear bounds into signs of variables, and what was
/// added to each variable in turn.
fn with_slacks(condition: &Condition, work: &Work) -> Result<(Condition, Vec<(Variable, Polynomial)>), Stopped> {
    let mut shifts = Vec::new();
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
        shifts.push((variable, offset));
    }
    Ok((current, shifts))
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

    fn as_evidence(&self, Product { weight, factors, multiplier, root }: &Product) -> evidence::Product<Fact> {
        let atoms = factors.chunk_by(|a, b| a == b).map(|same| (&self.atoms[same[0]], same.len() as u32));
        let atoms = atoms.map(|(atom, exponent)| ((*atom.polynomial).clone(), atom.signs, exponent));
        let variables = multiplier.powers().iter().map(|&(x, k)| (Polynomial::variable(x), self.facts.variable(x), k));
        let (mut weight, mut product) = (weight.clone(), Vec::new());
        for (polynomial, signs, exponent) in atoms.chain(variables).chain([(root.clone(), Signs::ANY, 2)]) {
            let is_flipped = signs.direction() == Some(Sign::Negative) && exponent % 2 == 1;
            weight = if is_flipped { -weight } else { weight };
            let base = if signs == Signs::ANY {
                evidence::Base::Any(polynomial)
            } else {
                evidence::Base::Fact(Fact::sign(polynomial, signs))
            };
            let squares = std::iter::repeat_n(true, exponent as usize / 2).chain((exponent % 2 == 1).then_some(false));
            product.extend(squares.map(|squared| Factor { base: base.clone(), squared }));
        }
        product.insert(0, Factor { base: evidence::Base::Any(Polynomial::constant(weight)), squared: false });
        product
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
