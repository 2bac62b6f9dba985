//! Rewriting that always helps: one comparison for each polynomial, in lowest terms, and none that another implies.

use rustc_hash::FxHashMap;

use super::inference::{Rewriting, clash};
use super::refutation::{Refutation, any, atom, factor, negated};
use crate::cancel::{Cancel, Stopped};
use crate::evidence::{Atom, Fact, Step};
use crate::polynomial::{Polynomial, Signs};

pub fn tidied(atoms: Vec<Fact>, cancel: &Cancel) -> Result<Rewriting, Stopped> {
    let mut rewriting = Rewriting::of([]);
    // The comparisons so far, by their polynomial without its constant term.
    let mut by_body: FxHashMap<Polynomial, Vec<Fact>> = FxHashMap::default();
    let mut pending: Vec<_> = atoms.into_iter().rev().collect();
    while let Some(fact) = pending.pop().filter(|_| !rewriting.is_closed()) {
        let Atom { polynomial, signs } = atom(&fact);
        cancel.spend(2 + polynomial.term_count() as u64 / 4)?;
        if polynomial.is_constant() {
            let closing = || Refutation::closing(Step::Identity(vec![vec![factor(&fact)], vec![any(-polynomial)]]));
            rewriting.close((!signs.contains(polynomial.leading_sign())).then(closing));
            continue;
        }
        let relatives = by_body.entry(polynomial.filtered(|monomial| !monomial.is_one()).normalised()).or_default();
        if is_implied(&fact, relatives, cancel)? {
            continue;
        }
        for other in std::mem::take(relatives) {
            rewriting.close(clash(&fact, &other, cancel)?);
            relatives.extend((!is_implied(&other, std::slice::from_ref(&fact), cancel)?).then_some(other));
        }
        let lowest = polynomial.clone().normalised();
        let twin = relatives.iter().position(|other| atom(other).polynomial.clone().normalised() == lowest);
        let is_lowest = *polynomial == lowest || signs.direction().is_some() && -polynomial == lowest;
        if !is_lowest {
            pending.extend(rewriting.infer(lowest, vec![], vec![vec![factor(&fact)]], cancel)?);
        } else if let Some(twin) = twin.filter(|_| !rewriting.is_closed()) {
            let (merged, refutation) = merged(&fact, &relatives.remove(twin), lowest);
            rewriting.add(merged.clone(), refutation);
            pending.push(merged);
        } else {
            relatives.push(fact);
        }
    }
    rewriting.atoms = by_body.into_values().flatten().collect();
    rewriting.atoms.sort_by(|a, b| atom(a).polynomial.cmp(&atom(b).polynomial));
    Ok(rewriting)
}

fn is_implied(fact: &Fact, others: &[Fact], cancel: &Cancel) -> Result<bool, Stopped> {
    others
        .iter()
        .try_fold(false, |found, other| Ok(found || other == fact || clash(&negated(fact), other, cancel)?.is_some()))
}

/// What two comparisons of one polynomial say together, when neither implies or contradicts the other.
fn merged(one: &Fact, other: &Fact, lowest: Polynomial) -> (Fact, Refutation) {
    let (weak, rest) = if atom(one).signs == Signs::NONZERO { (other, one) } else { (one, other) };
    if atom(rest).signs == Signs::NONZERO {
        let strict = Fact::sign(atom(weak).polynomial.clone(), Signs::POSITIVE);
        let refutation = Refutation::by_trichotomy(rest, weak, &negated(&strict));
        return (strict, refutation);
    }
    let equation = Fact::sign(lowest, Signs::ZERO);
    let refutation = Refutation::by_trichotomy(&negated(&equation), weak, rest);
    (equation, refutation)
}
