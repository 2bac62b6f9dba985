//! Refuting a conjunction by a single identity.

use super::inference::{Rewriting, clash, scaled};
use super::oracle::condition;
use super::refutation::{Found, Refutation, atom, factor, mapped, negated};
use crate::algebra::nonnegative_combination;
use crate::arithmetic::identities::{products, squares};
use crate::arithmetic::work::Work;
use crate::cancel::Cancel;
use crate::evidence::{Fact, Step};
use crate::polynomial::{Polynomial, Signs, Variable};

/// Farkas' lemma for the linear comparisons, without those that say `≠`.
pub fn by_simplex(atoms: &[Fact], cancel: &Cancel) -> Found {
    // It stands for the total weight of what is strictly positive.
    let strictness = Polynomial::variable(Variable::MAX);
    let mut columns = vec![(&Polynomial::one() + &strictness, vec![], false)];
    for fact in atoms.iter().filter(|fact| atom(fact).polynomial.total_degree() == 1) {
        let polynomial = &atom(fact).polynomial;
        match atom(fact).signs {
            Signs::POSITIVE => columns.push((polynomial + &strictness, vec![factor(fact)], false)),
            Signs::NONNEGATIVE => columns.push((polynomial.clone(), vec![factor(fact)], false)),
            Signs::ZERO => columns
                .extend([(polynomial.clone(), vec![factor(fact)], false), (-polynomial, vec![factor(fact)], true)]),
            _ => {}
        }
    }
    let parts: Vec<_> = columns.iter().map(|column| column.0.clone()).collect();
    let Some(weights) = nonnegative_combination(&parts, &strictness, cancel)? else { return Ok(None) };
    let used = weights.into_iter().zip(columns).filter(|(weight, _)| !weight.is_zero());
    let products =
        used.map(|(weight, (_, product, is_negated))| scaled(if is_negated { -weight } else { weight }, product));
    Ok(Some(Refutation::closing(Step::Identity(products.collect()))))
}

/// The identity may use bounds in a weaker form or with another factor than the comparisons have them.
pub fn by_products(atoms: &[Fact], level: usize, work: &Work) -> Found {
    let Some(products) = products::identity(&condition(atoms), level, work)? else { return Ok(None) };
    let (identity, mut rewriting) = (Refutation::closing(Step::Identity(products)), Rewriting::of([]));
    for needed in identity.needs().iter().filter(|fact| !atoms.contains(fact)) {
        let reasons = atoms.iter().map(|fact| clash(&negated(needed), fact, &work.cancel));
        let Some(reason) = reasons.filter_map(Result::transpose).next().transpose()? else { return Ok(None) };
        rewriting.add(needed.clone(), reason);
    }
    rewriting.finish(|_| Ok(Some(identity)))
}

pub fn by_squares(atoms: &[Fact], level: usize, work: &Work) -> Found {
    let products = squares::refutation(&atoms.iter().map(atom).collect::<Vec<_>>(), level, &work.cancel)?;
    let named = |products| mapped(&Step::Identity(products), &mut |&index: &usize| atoms[index].clone(), &Clone::clone);
    Ok(products.map(named).map(Refutation::closing))
}

/// Tries `search` from `level` up to `levels`. If it is stopped, `level` says where to go on.
pub fn climbing(level: &mut usize, levels: usize, search: impl Fn(usize) -> Found) -> Found {
    while *level < levels {
        if let Some(found) = search(*level)? {
            return Ok(Some(found));
        }
        *level += 1;
    }
    Ok(None)
}
