//! New variables in which a conjunction is easier: each old one becomes a new one times a power of one of them.
//!
//! That removes a variable for each physical unit, and it spreads a point at which all is tight, or the corner at
//! infinity, over a range of directions.

use std::cell::RefCell;

use dashu::rational::RBig;

use super::inference::{Rewriting, contradiction, power as power_of};
use super::projection::candidates;
use super::reductions::{Pivot, Refute, by_sign, with, without_signed_factors};
use super::refutation::{Found, Refutation, any, atom, factor};
use super::tidy::tidied;
use crate::algebra::{Equation, null_space};
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::evidence::{Fact, Function, Step, Table};
use crate::polynomial::{Polynomial, Signs, Variable};

pub struct Charts<'a> {
    pub table: &'a RefCell<Table>,
    pub work: &'a Work,
}

/// Weights under which every polynomial is homogeneous. That of `unit` is 1.
pub struct Scaling {
    pub unit: Variable,
    weights: Vec<(Variable, i32)>,
}

impl Scaling {
    pub fn find(atoms: &[Fact], work: &Work) -> Result<Option<Self>, Stopped> {
        let mut variables: Vec<_> = candidates(atoms).into_iter().map(|power| power.0).collect();
        // The last is preferred as the unit.
        let is_signed = |x: Variable| {
            [Signs::POSITIVE, Signs::NEGATIVE]
                .iter()
                .any(|it| atoms.contains(&Fact::sign(Polynomial::variable(x), *it)))
        };
        variables.sort_by_key(|&variable| is_signed(variable));
        let pairs = atoms.iter().flat_map(|fact| atom(fact).polynomial.integer_terms().windows(2));
        let equations = pairs.map(|pair| {
            let difference =
                |&x: &Variable| RBig::from(i64::from(pair[0].0.degree(x)) - i64::from(pair[1].0.degree(x)));
            Equation { coefficients: variables.iter().map(difference).enumerate().collect(), value: RBig::ZERO }
        });
        let symmetries = null_space(equations, variables.len(), &work.cancel)?;
        let mut options =
            symmetries.iter().rev().flat_map(|(_, weights)| (0..weights.len()).rev().map(move |unit| (unit, weights)));
        Ok(options.find_map(|(unit, weights)| {
            let whole = |weight: &RBig| {
                let ratio = Some(weight).filter(|_| !weights[unit].is_zero()).map(|weight| weight / &weights[unit])?;
                i32::try_from(ratio.numerator()).ok().filter(|_| ratio.is_int())
            };
            let weights: Vec<_> =
                variables.iter().copied().zip(weights.iter().map(whole).collect::<Option<Vec<_>>>()?).collect();
            let others: Vec<_> = weights.into_iter().filter(|it| it.0 != variables[unit] && it.1 != 0).collect();
            (!others.is_empty()).then_some(Self { unit: variables[unit], weights: others })
        }))
    }
}

impl Charts<'_> {
    pub fn scaled(&self, scaling: &Scaling, atoms: &[Fact], refute: Refute<'_>) -> Found {
        by_sign(&Polynomial::variable(scaling.unit), atoms, |unit| match atom(unit).signs {
            Signs::ZERO => refute(with(atoms, unit)),
            _ => self.changed(unit, &scaling.weights, with(atoms, unit), refute),
        })
    }

    /// Splits on the signs of the variables and on which is the largest in size, and divides the others by it. `signs`
    /// are those that are settled. Where a variable is 0, the conjunction goes to `on_face`.
    pub fn by_direction(
        &self,
        atoms: &[Fact],
        variables: &[Variable],
        signs: &[Fact],
        refute: Refute<'_>,
        on_face: Refute<'_>,
    ) -> Found {
        let Some((&first, rest)) = variables.split_first() else {
            return self.largest(atoms, &signs[0], &signs[1..], signs, refute);
        };
        by_sign(&Polynomial::variable(first), atoms, |case| match atom(case).signs {
            Signs::ZERO => on_face(with(atoms, case)),
            _ => self.by_direction(&with(atoms, case), rest, &with(signs, case), refute, on_face),
        })
    }

    fn largest(&self, atoms: &[Fact], so_far: &Fact, rest: &[Fact], all: &[Fact], refute: Refute<'_>) -> Found {
        let Some((next, rest)) = rest.split_first() else {
            let others =
                all.iter().filter(|size| *size != so_far).filter_map(|size| atom(size).polynomial.main_variable());
            return self.changed(so_far, &others.map(|other| (other, 1)).collect::<Vec<_>>(), atoms.to_vec(), refute);
        };
        let stays = Fact::sign(&atom(so_far).polynomial - &atom(next).polynomial, Signs::NONNEGATIVE);
        Refutation::splitting(&stays, |case| {
            self.largest(&with(atoms, case), if *case == stays { so_far } else { next }, rest, all, refute)
        })
    }

    /// Puts `new·unit^weight` for each variable, where the comparison `unit` is strict.
    fn changed(&self, unit: &Fact, weights: &[(Variable, i32)], atoms: Vec<Fact>, refute: Refute<'_>) -> Found {
        let (size, cancel) = (&atom(unit).polynomial, &self.work.cancel);
        let Some((&(old, weight), rest)) = weights.split_first() else { return self.divided(atoms, refute) };
        let (old_value, power) = (Polynomial::variable(old), size.pow(weight.unsigned_abs(), cancel)?);
        if weight < 0 {
            return self.named(&old_value * &power, &mut |equation| {
                let pivot = Pivot { equation: equation.clone(), variable: old, slope: power.clone() };
                pivot
                    .eliminate_under(&atoms, Some((unit, weight.unsigned_abs())), self.work)?
                    .finish(|atoms| self.changed(unit, rest, atoms, refute))
            });
        }
        self.inverted(unit, &power, &mut |inverse, inverts| {
            self.named(&old_value * inverse, &mut |names| {
                let new = Polynomial::variable(atom(names).polynomial.main_variable().unwrap_or(old));
                let products =
                    vec![vec![factor(names), any(power.clone())], vec![factor(inverts), any(old_value.clone())]];
                let mut rewriting = Rewriting::of([]);
                let Some(equation) = rewriting.infer(&(&new * &power) - &old_value, vec![], products, cancel)? else {
                    return Ok(None);
                };
                let pivot = Pivot { equation, variable: old, slope: Polynomial::one() };
                rewriting.finish(|_| {
                    pivot.eliminate(&atoms, self.work, &mut |atoms| self.changed(unit, rest, atoms, refute))
                })
            })
        })
    }

    fn divided(&self, atoms: Vec<Fact>, refute: Refute<'_>) -> Found {
        let divided = without_signed_factors(&atoms, self.work)?.unwrap_or_else(|| Rewriting::of(atoms));
        divided.finish(|atoms| tidied(atoms, &self.work.cancel)?.finish(refute))
    }

    /// Goes on with the equation `new - value = 0` for a new symbol.
    fn named(&self, value: Polynomial, refute: &mut dyn FnMut(&Fact) -> Found) -> Found {
        let new = self.table.borrow_mut().value(Function::Root(1), vec![value]);
        self.defined(&new, refute)
    }

    fn defined(&self, symbol: &Polynomial, refute: &mut dyn FnMut(&Fact) -> Found) -> Found {
        let symbol = symbol.main_variable().unwrap_or_default();
        let Ok(definition) = self.table.borrow().definition(symbol) else { return Ok(None) };
        Refutation::branching(Step::Define(symbol), vec![definition], |_, definition| refute(definition))
    }

    /// Goes on with the inverse of a power of the unit, and the equation that says so.
    fn inverted(&self, unit: &Fact, power: &Polynomial, refute: &mut dyn FnMut(&Polynomial, &Fact) -> Found) -> Found {
        let inverse = self.table.borrow_mut().inverse(power.clone());
        self.defined(&inverse, &mut |definition| {
            let Fact::Either(cases) = definition else { return Ok(None) };
            Refutation::branching(Step::Cases(definition.clone()), cases.to_vec(), |index, case| match index {
                0 => contradiction(vec![factor(case)], vec![power_of(unit, power.total_degree())], &self.work.cancel),
                _ => refute(&inverse, case),
            })
        })
    }
}
