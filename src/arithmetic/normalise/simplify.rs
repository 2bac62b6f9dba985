//! The simplifier: each part of a condition is rewritten under the atoms beside and above it (Dolzmann and Sturm,
//! "Simplification of Quantifier-free Formulae over Ordered Fields"), and factors of known sign are dropped.
//!
//! The result is equivalent wherever the facts hold.

use rustc_hash::FxHashSet;

use crate::arithmetic::condition::facts::{Facts, implied};
use crate::arithmetic::condition::shared::Shared;
use crate::arithmetic::condition::{Atom, Condition, Junction};
use crate::arithmetic::work::Work;
use crate::cancel::Stopped;
use crate::polynomial::{Polynomial, Sign, Signs};

/// A junction is gone over again while its parts yield new atoms, at most this often.
const MAX_PASSES: usize = 12;

pub fn simplify(condition: &Condition, facts: &mut Facts, work: &Work) -> Result<Condition, Stopped> {
    match condition {
        Condition::Constant(_) => Ok(condition.clone()),
        Condition::Atom(atom) => simplify_atom(atom, facts, work),
        Condition::Quantified(quantifier, variable, body) => {
            Ok(Condition::quantified(*quantifier, *variable, simplify(body, facts, work)?))
        }
        Condition::Junction(kind, _) => {
            let mut current = condition.clone();
            for _ in 0..MAX_PASSES {
                let (next, settled) = facts.scoped(|facts| pass(*kind, current.parts(*kind), facts, work))?;
                current = next;
                if settled {
                    break;
                }
            }
            Ok(current)
        }
    }
}

/// The junction with each part rewritten under the atoms beside it, and then simplified. Atoms must stay as they are.
pub fn rewrite_parts(
    kind: Junction,
    parts: &[Condition],
    facts: &mut Facts,
    work: &Work,
    rewrite: impl Fn(&Condition, &mut Facts) -> Result<Condition, Stopped>,
) -> Result<Condition, Stopped> {
    let parts: Result<Vec<_>, _> = facts.scoped(|facts| {
        parts.iter().filter_map(Condition::as_atom).for_each(|atom| facts.assume(&kind.assumption(atom)));
        parts.iter().map(|part| rewrite(part, facts)).collect()
    });
    simplify(&kind.of(parts?), facts, work)
}

/// The signs that a polynomial can have under the facts, looking at its factors too.
pub fn known_signs(polynomial: &Polynomial, facts: &Facts, work: &Work) -> Result<Signs, Stopped> {
    let termwise = facts.termwise(polynomial);
    if polynomial.is_constant() || termwise.strict().is_some() {
        return Ok(termwise);
    }
    let shared = Shared::new(polynomial.clone());
    let product =
        work.casual_factors(&shared)?.iter().fold(Signs::POSITIVE, |all, (f, k)| all * facts.signs(f).pow(*k));
    Ok((facts.signs(&shared) & product) * polynomial.leading_sign())
}

fn under_known(polynomial: &Shared, signs: Signs, known: Signs) -> Condition {
    if known.within(signs) { Condition::TRUE } else { Condition::atom(polynomial, signs & known) }
}

fn simplify_atom(atom: &Atom, facts: &Facts, work: &Work) -> Result<Condition, Stopped> {
    work.spend(1)?;
    let whole = under_known(&atom.polynomial, atom.signs, facts.signs(&atom.polynomial));
    let Condition::Atom(Atom { polynomial, mut signs }) = whole.clone() else { return Ok(whole) };
    if polynomial.total_degree() == 1 {
        return Ok(whole);
    }
    let factors = work.casual_factors(&polynomial)?;
    if matches!(&*factors, [(_, 1)]) {
        return Ok(whole);
    }
    // A factor that cannot change sign matters only where it is zero.
    let zero_passes = signs.contains(Sign::Zero);
    let at_zero = if zero_passes { Signs::ZERO } else { Signs::NONZERO };
    let (mut parts, mut changing) = (Vec::new(), Vec::new());
    for (factor, multiplicity) in factors.iter() {
        let known = facts.signs(factor);
        match known.pow(*multiplicity).direction() {
            None if signs.direction().is_some() => changing.push(factor),
            direction => {
                signs = signs * direction.unwrap_or(Sign::Positive);
                parts.push(under_known(factor, at_zero, known));
            }
        }
    }
    let rest = match changing.as_slice() {
        [] => return Ok(constant_sign_product(parts, zero_passes, signs.contains(Sign::Positive))),
        [only] => (*only).clone(),
        _ if changing.len() == factors.len() && factors.iter().all(|factor| factor.1 == 1) => return Ok(whole),
        _ => Shared::new(changing.iter().try_fold(Polynomial::one(), |product, f| product.times(f, &work.cancel))?),
    };
    parts.push(under_known(&rest, signs, facts.signs(&rest)));
    Ok(if zero_passes { Condition::any(parts) } else { Condition::all(parts) })
}

/// The atom for a product none of whose factors changes sign, given the conditions on their being zero.
fn constant_sign_product(parts: Vec<Condition>, zero_passes: bool, nonzero_passes: bool) -> Condition {
    match (zero_passes, nonzero_passes) {
        (true, false) => Condition::any(parts),
        (false, true) => Condition::all(parts),
        _ => Condition::Constant(zero_passes),
    }
}

/// One pass over a junction, and whether another would find nothing new. A disjunction's atoms are handled as the
/// conjunction of their negations.
fn pass(kind: Junction, parts: &[Condition], facts: &mut Facts, work: &Work) -> Result<(Condition, bool), Stopped> {
    let assumed = |atom: &Atom| kind.assumption(atom);
    let decided = Ok((Condition::Constant(!kind.neutral()), true));
    let mut atoms: Vec<_> = parts.iter().filter_map(Condition::as_atom).map(assumed).collect();
    atoms.sort_by(|a, b| a.polynomial.offset().cmp(&b.polynomial.offset()));
    let mut others: Vec<_> = parts.iter().filter(|part| part.as_atom().is_none()).cloned().collect();
    let (mut kept, mut settled) = (Vec::new(), true);
    for atom in &atoms {
        let simplified = simplify_atom(atom, facts, work)?;
        for part in simplified.conjuncts() {
            match part {
                Condition::Constant(_) => return decided,
                Condition::Atom(new) => {
                    settled &= new.polynomial == atom.polynomial;
                    facts.assume(new);
                    keep(&mut kept, new);
                }
                _ => others.push(if kind == Junction::And { part.clone() } else { part.negated() }),
            }
        }
    }
    let mut result: Vec<_> = kept.iter().map(|atom| Condition::Atom(assumed(atom))).collect();
    #[allow(clippy::mutable_key_type, reason = "the cache inside a polynomial takes no part in its hash")]
    let mut seen = FxHashSet::default();
    for part in &others {
        let simplified = simplify(part, facts, work)?;
        for part in simplified.parts(kind) {
            match part {
                Condition::Constant(_) => return decided,
                Condition::Atom(atom) => {
                    settled = false;
                    facts.assume(&assumed(atom));
                }
                _ if !seen.insert(part.clone()) => continue,
                _ => {}
            }
            result.push(part.clone());
        }
    }
    Ok(match common_atoms(kind, &result) {
        Some(factored) => (factored, false),
        None => (kind.of(result), settled),
    })
}

/// Adds an atom, in place of the atoms on the same body that it implies.
fn keep(kept: &mut Vec<Atom>, new: &Atom) {
    let body = new.polynomial.offset().0;
    let start = kept.iter().rposition(|old| old.polynomial.offset().0 != body).map_or(0, |index| index + 1);
    let same_body = kept.split_off(start);
    kept.extend(same_body.into_iter().filter(|old| !implied(new, old.polynomial.offset().1).within(old.signs)));
    kept.push(new.clone());
}

/// `a & (b | c)` for `a & b | a & c`, and dually, if all parts share an atom.
pub fn common_atoms(kind: Junction, parts: &[Condition]) -> Option<Condition> {
    let (first, rest) = parts.split_first().filter(|split| !split.1.is_empty())?;
    let inner = kind.dual();
    let shared = |c: &&Condition| c.as_atom().is_some() && rest.iter().all(|part| part.parts(inner).contains(c));
    let common: Vec<_> = first.parts(inner).iter().filter(shared).cloned().collect();
    if common.is_empty() {
        return None;
    }
    let without = |part: &Condition| inner.of(part.parts(inner).iter().filter(|c| !common.contains(c)).cloned());
    let remainder = kind.of(parts.iter().map(without));
    Some(inner.of(common.into_iter().chain([remainder])))
}
