//! Takes a variable out of the hypotheses, and puts it back into the identity. Each variable multiplies the cost.

use std::collections::BTreeMap;

use dashu::rational::RBig;

use crate::algebra::{Equation, null_space};
use crate::cancel::{Cancel, Stopped};
use crate::evidence::{Atom, Base, Factor, Product, evaluated};
use crate::polynomial::{Monomial, Polynomial, Signs, Variable};

/// The hypothesis `atom` is `slope * variable` plus terms without that variable.
pub struct Removal {
    atom: usize,
    variable: Variable,
    slope: RBig,
    /// Without these, the hypothesis is an equation, which is solved. With them, it is u>0 for u = `slope * variable`,
    /// and every hypothesis is homogeneous under these weights, among which u has 1. Then u is the unit of measurement.
    weights: Option<BTreeMap<Variable, i64>>,
}

impl Removal {
    pub fn find(atoms: &[&Atom], cancel: &Cancel) -> Result<Option<Self>, Stopped> {
        let monomials = || atoms.iter().flat_map(|atom| atom.polynomial.integer_terms()).map(|term| &term.0);
        let highest = monomials().map(Monomial::total_degree).max().unwrap_or(0);
        let mut solved = None;
        for (atom, Atom { polynomial, signs }) in atoms.iter().copied().enumerate() {
            for (variable, _) in polynomial.degrees().into_iter().filter(|power| power.1 == 1) {
                cancel.spend(1 + monomials().count() as u64 / 16)?;
                let Some(slope) = polynomial.coefficient(variable, 1).as_constant() else { continue };
                // A solution that raises the degree costs more than the variable does.
                let growth = polynomial.total_degree() - 1;
                let stays_low = |of: &Monomial| {
                    of.total_degree().saturating_add(growth.saturating_mul(of.degree(variable))) <= highest
                };
                if *signs == Signs::ZERO && solved.is_none() && monomials().all(stays_low) {
                    solved = Some(Self { atom, variable, slope, weights: None });
                } else if *signs == Signs::POSITIVE
                    && polynomial.term_count() == 1
                    && let Some(weights) = weights(atoms, variable, cancel)?
                {
                    return Ok(Some(Self { atom, variable, slope, weights: Some(weights) }));
                }
            }
        }
        Ok(solved)
    }

    /// The atoms where the equation holds, or where the unit is 1.
    pub fn apply(&self, atoms: &[&Atom], cancel: &Cancel) -> Result<Vec<Atom>, Stopped> {
        let goal = Polynomial::integer(u8::from(self.weights.is_some()));
        let excess = (&atoms[self.atom].polynomial - &goal).scale(&(RBig::ONE / &self.slope));
        let value = &Polynomial::variable(self.variable) - &excess;
        let smaller = |atom: &&Atom| {
            Ok(Atom { polynomial: atom.polynomial.substitute(self.variable, &value, cancel)?, signs: atom.signs })
        };
        atoms.iter().map(smaller).collect()
    }

    /// An identity for `atoms`, from one for what [`Self::apply`] made of them.
    pub fn undo(
        &self,
        mut products: Vec<Product<usize>>,
        atoms: &[&Atom],
        cancel: &Cancel,
    ) -> Result<Vec<Product<usize>>, Stopped> {
        match &self.weights {
            Some(weights) => self.homogenise(&mut products, atoms, weights, cancel)?,
            None => products.push(self.remainder(&products, atoms, cancel)?),
        }
        Ok(products)
    }

    /// The products sum to a multiple of the equation. This is its negation.
    fn remainder(
        &self,
        products: &[Product<usize>],
        atoms: &[&Atom],
        cancel: &Cancel,
    ) -> Result<Product<usize>, Stopped> {
        let mut sum = Polynomial::zero();
        for factors in products {
            let (product, _) = evaluated(factors, |&index| Ok::<_, Stopped>(atoms[index]), cancel)?;
            sum = sum.plus(&product, cancel)?;
        }
        let multiplier = -sum.divide_exactly(&atoms[self.atom].polynomial, cancel)?.unwrap_or_default();
        Ok([Base::Any(multiplier), Base::Fact(self.atom)].map(|base| Factor { base, squared: false }).into())
    }

    /// Fills each polynomial, and then each product, with powers of the unit up to the greatest weight.
    fn homogenise(
        &self,
        products: &mut [Product<usize>],
        atoms: &[&Atom],
        weights: &BTreeMap<Variable, i64>,
        cancel: &Cancel,
    ) -> Result<(), Stopped> {
        let weight =
            |monomial: &Monomial| monomial.powers().iter().map(|(x, k)| weights[x] * i64::from(*k)).sum::<i64>();
        let heaviest = |of: &Polynomial| of.integer_terms().iter().map(|term| weight(&term.0)).max().unwrap_or(0);
        let mut totals = vec![0; products.len()];
        for (factors, total) in products.iter_mut().zip(&mut totals) {
            for Factor { base, squared } in factors {
                let own = match base {
                    Base::Fact(index) => heaviest(&atoms[*index].polynomial),
                    Base::Any(polynomial) => {
                        let (own, mut filled) = (heaviest(polynomial), Polynomial::zero());
                        for (monomial, coefficient) in polynomial.terms() {
                            let power = atoms[self.atom].polynomial.pow((own - weight(monomial)) as u32, cancel)?;
                            filled = filled.plus(&power.times_monomial(monomial).scale(&coefficient), cancel)?;
                        }
                        *polynomial = filled;
                        own
                    }
                };
                *total += if *squared { 2 * own } else { own };
            }
        }
        let greatest = totals.iter().copied().max().unwrap_or(0);
        let unit = |squared| Factor { base: Base::Fact(self.atom), squared };
        for (factors, total) in products.iter_mut().zip(totals) {
            let missing = (greatest - total) as usize;
            factors.extend([vec![unit(true); missing / 2], vec![unit(false); missing % 2]].concat());
        }
        Ok(())
    }
}

/// Small integer weights under which all atoms are homogeneous and `unit` has 1.
fn weights(atoms: &[&Atom], unit: Variable, cancel: &Cancel) -> Result<Option<BTreeMap<Variable, i64>>, Stopped> {
    let mut variables: Vec<Variable> = atoms.iter().flat_map(|atom| atom.polynomial.variables()).collect();
    variables.sort_by_key(|&variable| (variable == unit, variable));
    variables.dedup();
    let neighbours = atoms.iter().flat_map(|atom| atom.polynomial.integer_terms().windows(2));
    let equations = neighbours.map(|terms| {
        let difference = |&x: &Variable| RBig::from(i64::from(terms[0].0.degree(x)) - i64::from(terms[1].0.degree(x)));
        Equation { coefficients: variables.iter().map(difference).enumerate().collect(), value: RBig::ZERO }
    });
    let solution = null_space(equations, variables.len(), cancel)?.into_iter().find(|(one, _)| variables[*one] == unit);
    let small = |weight: RBig| i8::try_from(weight).ok().map(i64::from);
    Ok(solution.and_then(|(_, weights)| variables.iter().zip(weights).map(|(&x, w)| Some((x, small(w)?))).collect()))
}
