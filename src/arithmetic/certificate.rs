//! Refutes a conjunction by a certificate: products of its atoms and of monomials of known sign that, with
//! nonnegative weights, sum to the zero polynomial although one of them is positive (Handelman; Stengle).
//!
//! The search is driven by need: a term that could be positive asks for products with the opposite term. Floating
//! point picks a few of those, an exact linear program weighs them, and [`Hypotheses::check`] alone is trusted.

use dashu::rational::RBig;
use rustc_hash::{FxHashMap, FxHashSet};

use super::condition::{Atom, Condition};
use super::facts::Facts;
use super::least_squares::{self, Column};
use super::signs::Signs;
use super::work::Work;
use crate::algebra::{Monomial, Polynomial, Sign, Variable, nonnegative_combination};
use crate::cancel::Stopped;

/// Stands, in the linear program, for the total weight of the strictly positive products.
const STRICTNESS: Variable = Variable::MAX;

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
}

const DEPTHS: [Depth; 5] = [
    Depth { factors: 1, extra_degree: 0, rounds: 3, columns: 400 },
    Depth { factors: 2, extra_degree: 0, rounds: 3, columns: 1500 },
    Depth { factors: 2, extra_degree: 1, rounds: 3, columns: 5000 },
    Depth { factors: 3, extra_degree: 1, rounds: 4, columns: 15_000 },
    Depth { factors: 4, extra_degree: 2, rounds: 5, columns: 40_000 },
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

/// `sign * multiplier` times the hypotheses with these indices.
struct Product {
    factors: Vec<usize>,
    multiplier: Monomial,
    sign: Sign,
}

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
    fn check(&self, certificate: &[(RBig, Product)]) -> bool {
        let (mut sum, mut signs) = (Polynomial::zero(), Signs::ZERO);
        for (weight, Product { factors, multiplier, sign }) in certificate {
            let weight = if *sign == Sign::Negative { -weight } else { weight.clone() };
            signs = signs + self.signs(factors) * self.facts.monomial(multiplier) * Sign::of_rational(&weight);
            let start = Polynomial::term(multiplier.clone(), weight);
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

    fn search(&self, depth: Depth, work: &Work) -> Result<Option<Vec<(RBig, Product)>>, Stopped> {
        let degrees = self.atoms.iter().map(|atom| atom.polynomial.total_degree());
        let degree = degrees.max().unwrap_or(0) + depth.extra_degree;
        let bases = self.bases(depth, degree, work)?;
        let mut table = Table { facts: &self.facts, bases: &bases, ..Table::new(&self.facts) };
        let variables: Vec<_> =
            Condition::all(self.atoms.iter().cloned().map(Condition::Atom)).free_variables().into_iter().collect();
        for (index, base) in bases.iter().enumerate().filter(|(_, base)| !base.factors.is_empty()) {
            let lifted = depth.extra_degree > 0 && base.factors.len() == 1;
            let multipliers = variables.iter().filter(|_| lifted).map(|&variable| Monomial::power(variable, 1));
            if base.factors.iter().all(|&factor| factor == base.factors[0]) {
                for multiplier in multipliers.chain([Monomial::default()]) {
                    [Sign::Positive, Sign::Negative].map(|sign| table.add(index, &multiplier, sign));
                }
            }
        }
        let term_count: usize = bases.iter().map(|base| base.polynomial.term_count()).sum();
        for _ in 0..depth.rounds {
            let before = table.columns.len();
            for (monomial, wanted) in std::mem::take(&mut table.needs) {
                let added = table.columns.len();
                for (index, base) in bases.iter().enumerate().skip(1) {
                    let least = (monomial.total_degree() + base.degree).saturating_sub(degree);
                    for (term, coefficient) in base.polynomial.integer_terms() {
                        if let Some(multiplier) = monomial.divided(term).filter(|_| term.total_degree() >= least) {
                            table.add(index, &multiplier, wanted * Sign::of(coefficient));
                        }
                    }
                }
                work.spend(
                    1 + term_count / 60
                        + table.columns[added..].iter().map(|c| 6 + c.entries.len()).sum::<usize>() / 12,
                )?;
                if table.columns.len() > depth.columns {
                    break;
                }
            }
            if table.columns.len() == before || table.columns.len() > depth.columns {
                break;
            }
        }
        table.solve(work)
    }
}

/// A nonnegative product, with its coefficients by row.
struct Entry {
    base: usize,
    multiplier: Monomial,
    sign: Sign,
    strict: bool,
    entries: Column,
}

/// The linear program: a row for each monomial, after row 0 for strictness.
struct Table<'a> {
    facts: &'a Facts,
    bases: &'a [Base],
    rows: FxHashMap<Monomial, usize>,
    columns: Vec<Entry>,
    seen: FxHashSet<(usize, Monomial, Sign)>,
    asked: FxHashSet<(usize, Sign)>,
    /// Monomials that some product should bring in with the given sign.
    needs: Vec<(Monomial, Sign)>,
}

impl<'a> Table<'a> {
    fn new(facts: &'a Facts) -> Self {
        let (rows, columns, seen, asked, needs) = Default::default();
        Self { facts, bases: &[], rows, columns, seen, asked, needs }
    }

    /// Adds the product if it is known to be nonnegative, and notes what would cancel its terms.
    fn add(&mut self, base: usize, multiplier: &Monomial, sign: Sign) {
        let signs = self.bases[base].signs * self.facts.monomial(multiplier) * sign;
        if !signs.within(Signs::NONNEGATIVE) || !self.seen.insert((base, multiplier.clone(), sign)) {
            return;
        }
        let mut entries = Vec::new();
        for (term, coefficient) in self.bases[base].polynomial.integer_terms() {
            let (monomial, wanted) = (term.times(multiplier), -(Sign::of(coefficient) * sign));
            let count = self.rows.len();
            let row = *self.rows.entry(monomial.clone()).or_insert(count + 1);
            entries.push((row, coefficient.to_f64().value() * if sign == Sign::Negative { -1.0 } else { 1.0 }));
            if base > 0 && self.asked.insert((row, wanted)) {
                match (self.facts.monomial(&monomial) * wanted).within(Signs::NONNEGATIVE) {
                    true => self.add(0, &monomial, wanted),
                    false => self.needs.push((monomial, wanted)),
                }
            }
        }
        self.columns.push(Entry {
            base,
            multiplier: multiplier.clone(),
            sign,
            strict: signs == Signs::POSITIVE,
            entries,
        });
    }

    /// The columns that are left after dropping, again and again, those with a term that nothing cancels.
    fn usable(&self, work: &Work) -> Result<Vec<&Entry>, Stopped> {
        let mut usable: Vec<_> = self.columns.iter().collect();
        loop {
            let mut present = vec![[false; 2]; self.rows.len() + 1];
            let mut count = 0;
            for &(row, value) in usable.iter().flat_map(|column| &column.entries) {
                present[row][usize::from(value > 0.0)] = true;
                count += 1;
            }
            work.spend(1 + count / 200)?;
            let before = usable.len();
            usable.retain(|column| column.entries.iter().all(|entry| present[entry.0] == [true; 2]));
            if usable.len() == before {
                return Ok(usable);
            }
        }
    }

    fn solve(&self, work: &Work) -> Result<Option<Vec<(RBig, Product)>>, Stopped> {
        let usable = self.usable(work)?;
        let normalised = usable.iter().map(|column| {
            let length = column.entries.iter().map(|entry| entry.1 * entry.1).sum::<f64>().sqrt();
            let entries = column.entries.iter().map(|&(row, value)| (row, value / length));
            entries.chain(column.strict.then_some((0, 0.25))).collect()
        });
        let Some(support) = least_squares::support(&normalised.collect::<Vec<_>>(), self.rows.len() + 1, &work.cancel)?
        else {
            return Ok(None);
        };
        let strictness = Polynomial::variable(STRICTNESS);
        let exact = support.iter().map(|&index| {
            let Entry { base, multiplier, sign, strict, .. } = usable[index];
            let product = self.bases[*base].polynomial.times_monomial(multiplier);
            let product = if *sign == Sign::Negative { -product } else { product };
            if *strict { &product + &strictness } else { product }
        });
        let weights = nonnegative_combination(&exact.collect::<Vec<_>>(), &strictness, &work.cancel)?;
        let products = support.iter().map(|&index| {
            let Entry { base, multiplier, sign, .. } = usable[index];
            Product { factors: self.bases[*base].factors.clone(), multiplier: multiplier.clone(), sign: *sign }
        });
        Ok(weights.map(|weights| weights.into_iter().zip(products).collect()))
    }
}
